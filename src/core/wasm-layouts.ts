// The layouts of words, frames and pointers as WebAssembly, for the interpreter's shortcuts and for translated code.
// An operand may be used more than once, so it must be cheap.
import { FrameWord, KEY_SHIFT } from '../objects/frame-layout.js';
import { State } from '../objects/memory.js';
import { Kind } from '../objects/pointers.js';
import { WordTag } from '../objects/words.js';
// prettier-ignore
import {
  add, and, isZero, load, lt, ltu, or, sar, select, shl, shr, store, sub, xor, type Bytes, type Operand,
} from '../wasm/expressions.js';

/** The difference is usually wanted next, as an address. */
export const endsIn = (word: Operand, tag: number): Operand => isZero(and(sub(word, tag), 0xf));
export const isReservedWord = (word: Operand): Operand => endsIn(word, WordTag.Reserved);
export const isBig = (value: Operand): Operand => lt(add(value, 1 << 30), 0);
export const isObjectTag = (tag: Operand): Operand => ltu(sub(and(tag, 0b111), Kind.Ordinary), 4);

/** For an unmarked pointer with index 0, tag − value is its kind. Frame and io pointers need a box. */
export const isPlainPointer = (value: Operand, tag: Operand): Operand =>
  ltu(or(sub(sub(tag, value), Kind.Ordinary), shl(value, 28)), Kind.Code - Kind.Ordinary + 1);

/** The data in the word at `address`, shifted right by `shift`, with no branch: small data is read again. */
export const eitherData = (word: Operand, address: Operand, shift: Operand = 0): Operand =>
  sar(load(select(and(word, 1), sub(word, WordTag.Primitive), address)), add(and(xor(word, -1), 1), shift));

/** What a register keeps of a header. */
export const cachedSizeIn = (header: Operand): Operand => select(shr(header, 30), 0, shr(header, 2));

/** Header tags 1, 2 and 3 are data-only, split and code, in the order of their kinds. */
export const kindInHeader = (header: Operand, isConstant: Operand): Operand =>
  select(and(header, 3), add(and(header, 3), Kind.DataOnly - 1), add(isConstant, Kind.Ordinary));

/** Whether the colours differ. */
export const OWNS_FRAME = ltu(sub(load(State.Colours), 1), 2);

export const flippedColour = (which: 'ra' | 'frame'): Bytes =>
  store(State.Colours, 0, xor(load(State.Colours), which === 'ra' ? 1 : 2));

export const spOf = (frame: Operand): Operand => sub(frame, shr(load(frame, FrameWord.Size), 1));
export const frameKeyAt = (frame: Operand): Operand =>
  and(shr(load(frame, FrameWord.Key), KEY_SHIFT), 0xffffff);
