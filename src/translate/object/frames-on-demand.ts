// The empty frames that the machine makes for a routine which has none. Only exits tell that an instruction meets one.
import { readsStackPointer } from '../../core/object/handlers.js';
import { Seen } from '../../core/profile.js';
import { FrameWord, Shape } from '../../objects/frame-layout.js';
import { Register } from '../../objects/registers.js';
import { isZero, load, ne, or, store, type Operand } from '../../wasm/expressions.js';
import type { Step } from '../region.js';
import { ownsFrame, pop, push, requireOwnership, resize, topBase } from './frames.js';
import type { ObjectEmitter } from './pointers.js';

const { Sp } = Register;

/** Gives the routine such a frame if it has none, and `check` passes. Serves `frame-state`. */
function provideFrame(emitter: ObjectEmitter, check: () => void): void {
  emitter.cases(
    [
      [ownsFrame(emitter), () => {}],
      [1, () => (check(), push(emitter, 0, Shape.OnDemand))],
    ],
    true,
  );
  emitter.facts.owned = true;
  emitter.facts.frame = undefined;
}

/**
 * The entry routine gets one when it calls. Below that frame there is no header.
 * Serves `frame-state`.
 */
export function requireFrameForCall(emitter: ObjectEmitter, { seen }: Step): void {
  if (!(seen & Seen.Unruly)) return requireOwnership(emitter, true);
  provideFrame(emitter, () => emitter.exitIf(load(topBase(emitter), FrameWord.Key)));
}

/** A compiled leaf gets one when it takes the address of a stack parameter. Arithmetic cannot fault afterwards. */
export function provideFrameForParameters(emitter: ObjectEmitter, { decoded, seen }: Step): void {
  if (
    !(seen & Seen.Unruly) ||
    decoded.instruction.effect.kind !== 'arithmetic' ||
    !readsStackPointer(decoded)
  )
    return;
  if (emitter.hart.space.stackParameters(emitter.address) !== undefined) provideFrame(emitter, () => {});
}

/** Returns its base. Serves `frame-state`. */
export function requireFrameOnDemand(emitter: ObjectEmitter): Operand {
  requireOwnership(emitter, true);
  const base = topBase(emitter);
  emitter.exitIf(or(ne(load(base, FrameWord.Shape), Shape.OnDemand), ne(base, emitter.value(Sp))));
  return base;
}

export const expectsFrameOnDemand = ({ facts }: ObjectEmitter, { prepared: { lastFrame } }: Step): boolean =>
  !facts.frame && facts.owned !== false && lastFrame?.owned === true && lastFrame.shape === Shape.OnDemand;

/** Lowering sp makes it an ordinary one. */
export function growFrameOnDemand(emitter: ObjectEmitter, growth: number): void {
  const base = requireFrameOnDemand(emitter);
  resize(emitter, { shape: 0, size: 0, exact: true, publicBytes: 0, returnSlot: -1 }, growth);
  emitter.emit(store(base, FrameWord.Shape, 0), store(base, FrameWord.PushedAt, emitter.address));
}

/** A return closes it. This is the return's last check. Serves `frame-state`. */
export function requireNoFrameForReturn(emitter: ObjectEmitter, { seen }: Step): void {
  if (!(seen & Seen.Unruly) || emitter.hart.startedInMachineMode) return requireOwnership(emitter, false);
  const close = (): void => {
    requireFrameOnDemand(emitter);
    pop(emitter, undefined);
  };
  emitter.cases(
    [
      [isZero(ownsFrame(emitter)), () => {}],
      [1, close],
    ],
    true,
  );
  emitter.facts.owned = false;
  emitter.facts.frame = undefined;
}
