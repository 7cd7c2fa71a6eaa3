// Jumps, calls and returns: the fast paths of core/object/control.ts.
import { HOST_RETURN } from '../../core/hart.js';
import { FrameWord } from '../../objects/frame-layout.js';
import { Kind, RETURN_ADDRESS } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { HEADER_BYTES } from '../../objects/words.js';
// prettier-ignore
import {
  add, and, eq, geu, load, ne, or, rotr, shl, shr, store, sub, type Operand,
} from '../../wasm/expressions.js';
import type { Step } from '../region.js';
import { requireFrameForCall, requireNoFrameForReturn } from './frames-on-demand.js';
import { flipColour, topBase } from './frames.js';
import { CODE_KIND, requireKind, type ObjectEmitter } from './pointers.js';
import { emitUpperPc } from './symbols.js';

const { Ra } = Register;

/** Serves `bad-return` and `frame-state`. */
function emitReturn(emitter: ObjectEmitter, step: Step): Operand {
  const { decoded, target } = step;
  emitter.exitIf(decoded.immediate);
  requireKind(emitter, Ra, 1 << RETURN_ADDRESS);
  if (decoded.instruction.mnemonic === 'rtlib') emitter.require(and(emitter.attribute(Ra), 1));
  const address = emitter.hold(emitter.value(Ra));
  emitter.exitIf(target === undefined ? eq(address, HOST_RETURN) : ne(address, target));
  // The frame under an empty stack has no header.
  if (emitter.hart.startedInMachineMode) emitter.require(load(topBase(emitter), FrameWord.Key));
  requireNoFrameForReturn(emitter, step);
  flipColour(emitter, 'ra');
  emitter.setData(Ra, 0);
  return address;
}

/**
 * The target of a `jalr` or `jlib`, and whether it lies in another code object.
 * Serves `bad-jump-target` and `privilege-violation`.
 */
function indirectTarget(
  emitter: ObjectEmitter,
  { decoded, flow, target }: Step,
): { address: Operand; leaves: Operand } {
  const { hart, block } = emitter;
  const { rs1, immediate, instruction } = decoded;
  const address = emitter.hold(and(add(emitter.value(rs1), immediate), ~1));
  const isOwn = emitter.hold(eq(emitter.tag(rs1), block.start | Kind.Code));
  const inOwnCode = (): void => {
    const outside = or(geu(sub(address, block.start), block.size), and(address, hart.misalignedBits & 2));
    emitter.exitIf(target === undefined ? outside : ne(address, target));
  };
  const inPublicPart = (): void => {
    requireKind(emitter, rs1, CODE_KIND);
    const base = emitter.hold(sub(emitter.tag(rs1), Kind.Code));
    const publicEnd = shl(shr(load(base, -HEADER_BYTES), 2), 1);
    emitter.exitIf(geu(rotr(sub(address, base), 2), shr(publicEnd, 2)));
  };
  // Only the interpreter knows the privilege, which a call into machine-mode code needs.
  const mayLeave =
    flow === 'call' && hart.code.all.length > 1 && !hart.code.all.some(({ info }) => info.machineMode);
  emitter.cases([
    instruction.mnemonic !== 'jlib' && [isOwn, inOwnCode],
    mayLeave && [eq(isOwn, 0), inPublicPart],
  ]);
  return { address, leaves: mayLeave ? eq(isOwn, 0) : 0 };
}

export function emitTransfer(emitter: ObjectEmitter, step: Step): Operand {
  const { decoded, upper, flow, next, target } = step;
  const { start } = emitter.block;
  if (flow === 'return') return emitReturn(emitter, step);
  const direct = target !== undefined && flow !== 'indirect-jump';
  const { address, leaves } = direct ? { address: target, leaves: 0 } : indirectTarget(emitter, step);
  if (flow === 'call') requireFrameForCall(emitter, step);
  if (upper && upper.rd !== decoded.rd) emitUpperPc(emitter, upper.rd, upper.immediate);
  if (flow !== 'call') {
    emitter.setFixedPointer(decoded.rd, next, { tag: start | Kind.Code, attribute: 0 });
    return address;
  }
  emitter.emit(store(topBase(emitter), FrameWord.LastCall, next - decoded.length));
  flipColour(emitter, 'ra');
  if (typeof leaves === 'number')
    emitter.setFixedPointer(Ra, next, { tag: start | RETURN_ADDRESS, attribute: leaves });
  else emitter.setPointer(Ra, next, start | RETURN_ADDRESS, leaves, { kinds: 1 << RETURN_ADDRESS });
  return address;
}
