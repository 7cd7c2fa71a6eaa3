// Remembering which offsets from a register have passed their checks, so that they are not checked again.
import type { Decoded } from '../isa/instruction.js';
import { add, type Operand } from '../wasm/expressions.js';
import type { Emitter } from './emitter.js';
import type { Reach } from './facts.js';

/** The address that a load or store names, and its offset from rs1 if that is fixed. */
export function effectiveAddress(
  emitter: Emitter,
  { rs1, rs2, immediate }: Decoded,
  indexed: boolean,
): { address: Operand; offset?: number } {
  const offset = indexed ? emitter.value(rs2) : immediate;
  return { address: emitter.hold(add(emitter.value(rs1), offset)), offset: indexed ? undefined : immediate };
}

export function isWithinReach(
  reach: Reach | undefined,
  offset: number | undefined,
  width: number,
  needsAlignment: boolean,
): boolean {
  if (!reach || offset === undefined || offset < reach.low || offset + width > reach.high) return false;
  return !needsAlignment || width === 1 || (reach.aligned && offset % width === 0);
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
