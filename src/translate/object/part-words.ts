// Bytes and halves of tagged words.
import { Seen } from '../../core/profile.js';
import { endsIn } from '../../core/wasm-layouts.js';
import { PointerBox, WordTag } from '../../objects/words.js';
// prettier-ignore
import {
  add, and, choose, eq, extend16, extend8, isZero, load, ltu, sar, shl, shr, store, sub, xor, type Operand,
} from '../../wasm/expressions.js';
import { dataIn, storeData } from './data-words.js';
import type { ObjectEmitter } from './pointers.js';
import { POINTER_WORDS } from './words.js';

/** The integer view of an object pointer or an immediate pointer. */
function pointerView(word: Operand): Operand {
  const field = (offset: PointerBox): Operand => load(sub(word, WordTag.PointerBox), offset);
  const boxed = add(and(field(PointerBox.Tag), ~0xf), field(PointerBox.Index));
  return choose(endsIn(word, WordTag.PointerBox), boxed, sub(word, WordTag.Object));
}

const isPointerWord = (word: Operand): Operand => eq(and(word, 0b1011), WordTag.Object);
const showsPointerBytes = ({ hart }: ObjectEmitter): boolean => hart.space.rules['pointer-bytes'] === 'data';

/** Where a part lies: the address of its word, and its place in that, in bits. A shift ignores all but 5 bits. */
export interface Part {
  readonly place: Operand;
  readonly shift: Operand;
}

/** `remainder` is that of the address by 4, if it is known. */
export function partAt(emitter: ObjectEmitter, address: Operand, remainder: number | undefined): Part {
  return remainder === undefined
    ? { place: emitter.hold(and(address, ~3)), shift: shl(address, 3) }
    : { place: emitter.hold(sub(address, remainder)), shift: 8 * remainder };
}

/**
 * The form of a word of text depends on its last character, so it is always taken to be erratic.
 * Serves `type-mismatch` and `frame-slot`, under the rule `pointer-bytes`.
 */
export function loadPart(
  emitter: ObjectEmitter,
  rd: number,
  { place, shift }: Part,
  width: number,
  signed: boolean,
  seen: number,
): void {
  const word = emitter.hold(load(place));
  const give = (bits: Operand): void =>
    emitter.setData(
      rd,
      signed ? (width === 1 ? extend8 : extend16)(bits) : and(bits, width === 1 ? 0xff : 0xffff),
    );
  emitter.cases(
    [
      (seen & POINTER_WORDS) !== 0 &&
        showsPointerBytes(emitter) && [isPointerWord(word), () => give(shr(pointerView(word), shift))],
      [1, () => give(dataIn(emitter, word, place, seen | Seen.Erratic, shift))],
    ],
    true,
  );
}

/**
 * Stores a byte or a half of data. A box is changed in place.
 * Serves `frame-slot`, and the rule `pointer-bytes`.
 */
export function storePart(
  emitter: ObjectEmitter,
  { place, shift }: Part,
  value: Operand,
  width: number,
  seen: number,
): void {
  const word = emitter.hold(load(place));
  const merge = (old: Operand): void => {
    const change = shl(and(xor(shr(old, shift), value), width === 1 ? 0xff : 0xffff), shift);
    const merged = emitter.hold(xor(old, change));
    // Only the top byte can make small data big, and then the word stays boxed.
    const staysSmall = old === small && typeof shift === 'number' && (shift & 31) + 8 * width < 32;
    if (staysSmall) emitter.emit(store(place, 0, shl(merged, 1)));
    else storeData(emitter, place, merged, seen & ~Seen.Erratic, false);
  };
  const small = sar(word, 1);
  const byte = and(shr(shift, 3), 3);
  emitter.cases([
    [isZero(and(word, 1)), () => merge(small)],
    (seen & Seen.PrimitiveBox) !== 0 && [
      isZero(and(sub(word, WordTag.Primitive), 3)),
      () => emitter.emit(store(add(sub(word, WordTag.Primitive), byte), 0, value, width)),
    ],
    // The profile does not tell of a pointer that a store destroys, but the exits that it causes do.
    (seen & Seen.Unruly) !== 0 && [
      isPointerWord(word),
      () => {
        if (!showsPointerBytes(emitter)) return merge(0);
        const view = emitter.hold(pointerView(word));
        const marks = ltu(sub(and(xor(view, value), 0xff), 1), 0xf);
        if (width === 1) emitter.exitIf(and(marks, isZero(byte)));
        merge(view);
      },
    ],
  ]);
}
