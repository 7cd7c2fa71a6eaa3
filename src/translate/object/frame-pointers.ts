// Accesses through a copy of sp that has met a frame made by push, or a public area. Others take the shorter
// path in accesses.ts.
import { spOf } from '../../core/wasm-layouts.js';
import { FrameWord, KEY_SHIFT, KeyFlag, Shape } from '../../objects/frame-layout.js';
import { WordTag } from '../../objects/words.js';
// prettier-ignore
import {
  add, and, getLocal, geu, load, ltu, ne, or, select, setLocal, shl, shr, sub, type Operand,
} from '../../wasm/expressions.js';
import type { Step } from '../region.js';
import { FRAME_KIND, baseIn, requireKind, type ObjectEmitter } from './pointers.js';

interface OpenFrame {
  readonly base: Operand;
  readonly shape: Operand;
  readonly sp: Operand;
}

/** Serves `dangling-reference`. */
function openFrame(emitter: ObjectEmitter, register: number): OpenFrame {
  requireKind(emitter, register, FRAME_KIND);
  const base = emitter.hold(baseIn(emitter, register));
  const expected = or(shl(emitter.attribute(register), KEY_SHIFT), WordTag.FrameHeader | KeyFlag.Fixed);
  emitter.exitIf(ne(expected, or(load(base, FrameWord.Key), KeyFlag.Fixed)));
  return { base, shape: emitter.hold(load(base, FrameWord.Shape)), sp: emitter.hold(spOf(base)) };
}

/**
 * Puts in the local `place` where an access to `address` lands. A store to a public area must go to the stack
 * parameters of the function that this instruction last reached.
 * Serves `out-of-bounds`, `misaligned-access` and `write-protected`, and the rule `public-area`.
 */
export function locateInAnyFrame(
  emitter: ObjectEmitter,
  { decoded, prepared: { lastPush } }: Step,
  address: Operand,
  width: number,
  writes: boolean,
  place: number,
): void {
  const { base, shape, sp } = openFrame(emitter, decoded.rs1);
  const parameterBytes =
    writes && lastPush !== undefined ? emitter.hart.space.stackParameters(lastPush) : undefined;
  const size = emitter.hold(select(and(shape, Shape.Fixed), shr(shape, 16), sub(base, sp)));
  const position = emitter.hold(sub(address, sp));
  const inside = (): void => {
    emitter.exitIf(ltu(size, add(position, width)));
    emitter.emit(setLocal(place, address));
  };
  const inPublicArea = (): void => {
    const caller = emitter.hold(load(base, FrameWord.Caller));
    const open = emitter.hold(shr(load(caller, FrameWord.PublicBytes), 1));
    const beyond = emitter.hold(sub(position, size));
    emitter.exitIf(or(geu(beyond, open), ltu(open, add(beyond, width))));
    if (writes)
      emitter.exitIf(
        or(
          ne(load(base, FrameWord.PushedAt), lastPush!),
          ltu(Math.min(parameterBytes!, 1 << 30), add(beyond, width)),
        ),
      );
    emitter.emit(setLocal(place, add(spOf(caller), beyond)));
  };
  emitter.cases([
    [ltu(position, size), inside],
    (!writes || parameterBytes !== undefined) && [1, inPublicArea],
  ]);
  emitter.exitIf(and(getLocal(place), width - 1));
}

/** Serves `out-of-bounds`. */
export function frameSlotAddress(emitter: ObjectEmitter, register: number, offset: Operand): Operand {
  const { base, shape, sp } = openFrame(emitter, register);
  const slot = emitter.hold(add(sub(emitter.value(register), sp), offset));
  emitter.exitIf(geu(slot, and(shr(shape, 8), 0xff)));
  const hidden = select(and(shape, Shape.Terminal), 0, select(and(shape, Shape.Gate), 2, 1));
  return emitter.hold(sub(base, shl(add(add(hidden, 1), slot), 2)));
}
