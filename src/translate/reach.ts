// Remembering which offsets from a register have passed their checks, so that they are not checked again.
import { Seen } from '../core/profile.js';
import type { Decoded } from '../isa/instruction.js';
import { add, type Operand } from '../wasm/expressions.js';
import type { Emitter } from './emitter.js';
import type { Reach } from './facts.js';
import type { Step } from './region.js';

/** The address that a load or store names, and its offset from rs1 if that is fixed. */
export function effectiveAddress(
  emitter: Emitter,
  { rs1, rs2, immediate }: Decoded,
  indexed: boolean,
): { address: Operand; offset?: number } {
  const offset = indexed ? emitter.value(rs2) : immediate;
  return { address: emitter.hold(add(emitter.value(rs1), offset)), offset: indexed ? undefined : immediate };
}

/** So many instructions are searched for more accesses through the same register. */
const LOOK_AHEAD = 24;

/**
 * The offsets that this access and those soon after it are sure to reach, for one check to vouch for all. If it
 * fails for a later one, this instruction merely goes to the interpreter.
 */
export function spanAhead(
  emitter: Emitter,
  { decoded, seen }: Step,
  width: number,
): { low: number; high: number } {
  const { rs1, immediate } = decoded;
  const span = { low: immediate, high: immediate + width };
  let node = decoded.rd === rs1 || seen & Seen.Unruly ? undefined : emitter.next;
  for (let count = 0; count < LOOK_AHEAD && node?.step?.flow === 'next'; count++, node = node.successors[0]) {
    const later = node.step.decoded;
    const { effect } = later.instruction;
    if ((effect.kind === 'load' || effect.kind === 'store') && !effect.indexed && later.rs1 === rs1) {
      span.low = Math.min(span.low, later.immediate);
      span.high = Math.max(span.high, later.immediate + effect.width);
    }
    if (later.rd === rs1) break;
  }
  return span;
}

export function isWithinReach(reach: Reach | undefined, offset: number | undefined, width: number): boolean {
  return reach !== undefined && offset !== undefined && offset >= reach.low && offset + width <= reach.high;
}

/** Two places in one object vouch for all between them. */
export function extendReach(
  emitter: Emitter,
  register: number,
  offset: number | undefined,
  width: number,
  provesAlignment: boolean,
): void {
  if (offset === undefined) return;
  const { low = offset, high = offset + width, aligned = false } = emitter.known(register).reach ?? {};
  const reach = {
    low: Math.min(low, offset),
    high: Math.max(high, offset + width),
    aligned: aligned || (provesAlignment && width === 4 && offset % 4 === 0),
  };
  emitter.learn(register, { reach });
}

/** Keeps offsets far from wrapping round. */
const LONGEST_MOVE = 1 << 16;

export function movedReach(reach: Reach | undefined, distance: number): Reach | undefined {
  if (!reach || Math.abs(distance) > LONGEST_MOVE) return undefined;
  return {
    low: reach.low - distance,
    high: reach.high - distance,
    aligned: reach.aligned && distance % 4 === 0,
  };
}
