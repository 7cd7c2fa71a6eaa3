// Boxing and unboxing: the fast paths of objects/tagged-words.ts.
import { Seen, secondKinds } from '../../core/profile.js';
import {
  cachedSizeIn,
  eitherData,
  endsIn,
  isBig,
  isObjectTag,
  isPlainPointer,
  kindInHeader,
} from '../../core/wasm-layouts.js';
import { State } from '../../objects/memory.js';
import { JUMP_MARK, Kind, RETURN_ADDRESS } from '../../objects/pointers.js';
import {
  BOX_LOCAL_SHIFT,
  CELL_ALIGNMENT,
  HEADER_BYTES,
  HeaderTag,
  POINTER_BOX_HEADER,
  PointerBox,
  WordTag,
} from '../../objects/words.js';
// prettier-ignore
import {
  add, and, choose, eq, extend16, extend8, getLocal, geu, isZero, load, ltu, ne, or, rotl, sar, select,
  setLocal, shl, shr, store, sub, xor, type Operand,
} from '../../wasm/expressions.js';
import { DATA, only } from '../facts.js';
import { FRAME_KIND, PLAIN_KINDS, refuseReturnAddress, requireKind, type ObjectEmitter } from './pointers.js';

export const DATA_WORDS = Seen.SmallData | Seen.PrimitiveBox;
const POINTER_WORDS = Seen.ObjectPointer | Seen.PointerBox;

function isDataWord(word: Operand, seen: number): Operand {
  if (!(seen & Seen.PrimitiveBox)) return isZero(and(word, 1));
  return seen & Seen.SmallData ? ne(and(word, 3), 3) : eq(and(word, 3), WordTag.Primitive);
}

function dataIn(word: Operand, seen: number): Operand {
  if (!(seen & Seen.PrimitiveBox)) return sar(word, 1);
  if (!(seen & Seen.SmallData)) return load(sub(word, 1));
  return eitherData(word);
}

/** The one kind of pointer that a load has given so far, if there is just one. */
function soleKind(seen: number): Kind | undefined {
  const kinds = secondKinds(seen) & ~DATA;
  return kinds === 0 || kinds & (kinds - 1) || seen & Seen.ReadOnly ? undefined : Math.log2(kinds);
}

const HEADER_TAGS: Partial<Record<Kind, HeaderTag>> = {
  [Kind.Ordinary]: HeaderTag.Ordinary,
  [Kind.Constant]: HeaderTag.Ordinary,
  [Kind.DataOnly]: HeaderTag.DataOnly,
  [Kind.Split]: HeaderTag.Split,
  [Kind.Code]: HeaderTag.Code,
};

/** Serves `write-protected` and `use-after-free`. */
function unpackObjectPointer(emitter: ObjectEmitter, rd: number, word: Operand, seen: number): void {
  const base = emitter.hold(sub(word, WordTag.Object));
  const header = emitter.hold(load(base, -HEADER_BYTES));
  const isConstant = ltu(base, emitter.hart.space.map.variables.start);
  const sole = soleKind(seen) ?? Kind.Data;
  const expected = HEADER_TAGS[sole];
  if (expected === undefined) {
    const kind = kindInHeader(header, isConstant);
    return emitter.setPointer(rd, base, or(base, kind), cachedSizeIn(header), { kinds: 0b111_1100 });
  }
  emitter.exitIf(ne(and(header, 3), expected));
  if (expected === HeaderTag.Ordinary)
    emitter.exitIf(sole === Kind.Constant ? isZero(isConstant) : isConstant);
  emitter.setPointer(rd, base, add(base, sole), cachedSizeIn(header), { kinds: only(sole) });
}

/** Serves `bad-return` and `use-after-free`. */
function unpackPointerBox(emitter: ObjectEmitter, rd: number, word: Operand, seen: number): void {
  const field = (offset: PointerBox): Operand => load(sub(word, WordTag.PointerBox), offset);
  const tag = emitter.hold(field(PointerBox.Tag));
  const sole = soleKind(seen);
  emitter.exitIf(sole === undefined ? endsIn(tag, RETURN_ADDRESS) : ne(and(tag, 0xf), sole));
  const base = emitter.hold(sole === undefined ? and(tag, ~0xf) : sub(tag, sole));
  const attribute = emitter.temporary();
  const fromHeader = (): void =>
    emitter.emit(setLocal(attribute, cachedSizeIn(emitter.hold(load(base, -HEADER_BYTES)))));
  const isObject = isObjectTag(sole ?? tag);
  if (isObject !== 1) emitter.emit(setLocal(attribute, field(PointerBox.Attribute)));
  if (isObject !== 0) emitter.body.when(isObject, fromHeader);
  // What lies below a static box is no header, but then the pointer leads into no frame.
  const local = shr(load(sub(word, WordTag.PointerBox + HEADER_BYTES)), BOX_LOCAL_SHIFT);
  const kinds = sole === undefined ? PLAIN_KINDS & ~DATA : only(sole);
  emitter.setPointer(rd, add(base, field(PointerBox.Index)), tag, getLocal(attribute), { kinds }, local);
}

/**
 * Loads the tagged word at `address`. With `pointersOnly`, the only data that it takes is null.
 * Serves `type-mismatch` and `frame-slot`.
 */
export function loadWord(
  emitter: ObjectEmitter,
  rd: number,
  address: Operand,
  seen: number,
  pointersOnly = false,
): void {
  const word = emitter.hold(load(address));
  emitter.cases(
    [
      (seen & Seen.ObjectPointer) !== 0 && [
        endsIn(word, WordTag.Object),
        () => unpackObjectPointer(emitter, rd, word, seen),
      ],
      (seen & Seen.PointerBox) !== 0 && [
        endsIn(word, WordTag.PointerBox),
        () => unpackPointerBox(emitter, rd, word, seen),
      ],
      (seen & DATA_WORDS) !== 0 && [
        pointersOnly ? isZero(word) : isDataWord(word, seen),
        () => emitter.setData(rd, pointersOnly ? 0 : dataIn(word, seen)),
      ],
    ],
    true,
  );
}

/** The value of the word at `address`, which must be data. Serves `type-mismatch` and `frame-slot`. */
export function loadData(emitter: ObjectEmitter, address: Operand, seen: number): Operand {
  const word = emitter.hold(load(address));
  emitter.require(isDataWord(word, seen));
  return dataIn(word, seen);
}

/** The integer view of an object pointer or an immediate pointer. */
function pointerView(word: Operand): Operand {
  const field = (offset: PointerBox): Operand => load(sub(word, WordTag.PointerBox), offset);
  const boxed = add(and(field(PointerBox.Tag), ~0xf), field(PointerBox.Index));
  return choose(endsIn(word, WordTag.PointerBox), boxed, sub(word, WordTag.Object));
}

const isPointerWord = (word: Operand): Operand => eq(and(word, 0b1011), WordTag.Object);
const showsPointerBytes = ({ hart }: ObjectEmitter): boolean => hart.space.rules['pointer-bytes'] === 'data';

/** Serves `type-mismatch` and `frame-slot`, under the rule `pointer-bytes`. */
function loadView(emitter: ObjectEmitter, address: Operand, seen: number): Operand {
  if (!(seen & POINTER_WORDS) || !showsPointerBytes(emitter)) return loadData(emitter, address, seen);
  const word = emitter.hold(load(address));
  emitter.require(or(isPointerWord(word), isDataWord(word, DATA_WORDS)));
  return choose(isPointerWord(word), pointerView(word), dataIn(word, DATA_WORDS));
}

export function loadPart(
  emitter: ObjectEmitter,
  rd: number,
  address: Operand,
  width: number,
  signed: boolean,
  seen: number,
): void {
  const shifted = shr(loadView(emitter, and(address, ~3), seen), shl(address, 3));
  const extend = width === 1 ? extend8 : extend16;
  emitter.setData(rd, signed ? extend(shifted) : and(shifted, width === 1 ? 0xff : 0xffff));
}

/** A test that a word owns a heap box of one kind. Serves the rule `boxes`. */
function ownsBox(emitter: ObjectEmitter, word: Operand, isOfKind: Operand): Operand {
  return and(isOfKind, geu(word, emitter.hart.space.heap.start));
}

const reusesBoxes = ({ hart }: ObjectEmitter): boolean => hart.space.rules.boxes === 'reuse';

/**
 * Takes no branch, like `dataIn`: the next box is filled in any case, and kept only for a big value.
 * Serves `heap-overflow`.
 */
export function storeData(
  emitter: ObjectEmitter,
  address: Operand,
  value: Operand,
  seen: number,
  mayOwnBox = true,
): void {
  if (!(seen & Seen.PrimitiveBox) || isBig(value) === 0) {
    emitter.exitIf(isBig(value));
    return emitter.emit(store(address, 0, shl(value, 1)));
  }
  const limit = emitter.hold(load(State.AllocationLimit));
  emitter.exitIf(eq(limit, load(State.AllocationAddress)));
  const big = emitter.hold(shr(xor(value, shl(value, 1)), 31));
  const old = mayOwnBox && reusesBoxes(emitter) ? emitter.hold(load(address)) : 0;
  const reuses =
    old === 0 ? 0 : emitter.hold(and(big, ownsBox(emitter, old, eq(and(old, 3), WordTag.Primitive))));
  const box = emitter.hold(select(reuses, sub(old, WordTag.Primitive), sub(limit, 4)));
  emitter.emit(
    store(box, 0, value),
    store(State.AllocationLimit, 0, sub(limit, shl(sub(big, reuses), 2))),
    store(address, 0, select(big, add(box, WordTag.Primitive), shl(value, 1))),
  );
}

/**
 * Takes `bytes` for a cell, and returns the address of its header. It is the instruction's last check.
 * Serves `heap-overflow`.
 */
export function takeCell(emitter: ObjectEmitter, cursor: State, bytes: Operand, counter: State): Operand {
  const cell = emitter.hold(load(cursor));
  const end = emitter.hold(add(cell, bytes));
  emitter.exitIf(ltu(load(cursor + 4), end));
  emitter.emit(store(cursor, 0, end), store(counter, 0, add(load(counter), 1)));
  return cell;
}

/** The box for a pointer that goes to `address`, which then names it. Serves the rule `boxes`. */
function pointerBoxFor(emitter: ObjectEmitter, address: Operand): Operand {
  const box = emitter.temporary();
  const make = (): void => {
    const cell = takeCell(emitter, State.AllocationAddress, CELL_ALIGNMENT, State.RecentPointerBoxes);
    emitter.emit(
      setLocal(box, add(cell, HEADER_BYTES)),
      store(address, 0, add(getLocal(box), WordTag.PointerBox)),
    );
  };
  if (!reusesBoxes(emitter)) return (make(), getLocal(box));
  const old = emitter.hold(load(address));
  emitter.emit(setLocal(box, sub(old, WordTag.PointerBox)));
  const isUnmarked = isZero(and(load(getLocal(box), PointerBox.Attribute), JUMP_MARK));
  emitter.cases([
    [choose(ownsBox(emitter, old, endsIn(old, WordTag.PointerBox)), isUnmarked, 0), () => {}],
    [1, make],
  ]);
  return getLocal(box);
}

/** Serves the rule `sweep-barriers`, by leaving a frame pointer to the interpreter while a sweep goes on. */
function storePointerBox(emitter: ObjectEmitter, address: Operand, source: number, tag: Operand): void {
  const value = emitter.value(source);
  const { kinds } = emitter.known(source);
  const kind = kinds & (kinds - 1) ? emitter.hold(and(tag, 0xf)) : Math.log2(kinds);
  emitter.exitIf(eq(and(kind, 0b111), Kind.Io));
  emitter.exitIf(select(eq(and(kind, 0b111), Kind.Frame), load(State.SweepActive), 0));
  const box = pointerBoxFor(emitter, address);
  const local = emitter.local(source);
  const narrowed = local === 0 ? 0 : select(eq(and(kind, 0b111), Kind.Frame), shl(local, BOX_LOCAL_SHIFT), 0);
  emitter.emit(
    store(box, -HEADER_BYTES, or(narrowed, POINTER_BOX_HEADER)),
    store(box, PointerBox.Tag, tag),
    store(box, PointerBox.Index, add(sub(value, tag), kind)),
    store(box, PointerBox.Attribute, select(isObjectTag(kind), 0, emitter.attribute(source))),
  );
}

/**
 * Stores a register in the tagged word at `address`. With `pointersOnly`, the only data that it takes is null.
 * Serves `type-mismatch` and `frame-slot`.
 */
export function storeWord(
  emitter: ObjectEmitter,
  address: Operand,
  source: number,
  seen: number,
  pointersOnly = false,
): void {
  refuseReturnAddress(emitter, source);
  const met = secondKinds(seen);
  if (!(seen & POINTER_WORDS)) emitter.requireData(source);
  else if (!(seen & (DATA_WORDS | Seen.ReadOnly)) && !(met & (met - 1))) requireKind(emitter, source, met);
  const value = emitter.value(source);
  const tag = emitter.hold(emitter.tag(source));
  const pointers = emitter.isData(source) ? 0 : seen;
  const plain = emitter.hold(
    pointers & POINTER_WORDS && emitter.mayBe(source, ~FRAME_KIND) ? isPlainPointer(value, tag) : 0,
  );
  const isPointer = emitter.mayBe(source, DATA) ? ne(tag, 0) : 1;
  emitter.cases([
    (seen & DATA_WORDS) !== 0 && [
      isPointer === 1 ? 0 : isZero(pointersOnly ? or(tag, value) : tag),
      () => storeData(emitter, address, pointersOnly ? 0 : value, seen),
    ],
    (pointers & Seen.ObjectPointer) !== 0 && [
      plain,
      () => emitter.emit(store(address, 0, add(value, WordTag.Object))),
    ],
    (pointers & Seen.PointerBox) !== 0 && [
      and(isZero(plain), isPointer),
      () => storePointerBox(emitter, address, source, tag),
    ],
  ]);
}

/**
 * Stores a byte or a half of data. A box is changed in place.
 * Serves `frame-slot`, and the rule `pointer-bytes`.
 */
export function storePart(
  emitter: ObjectEmitter,
  address: Operand,
  value: Operand,
  width: number,
  seen: number,
): void {
  const place = emitter.hold(and(address, ~3));
  const word = emitter.hold(load(place));
  const mask = width === 1 ? 0xff : 0xffff;
  const merge = (old: Operand): void => {
    const shift = emitter.hold(shl(address, 3));
    const merged = or(and(old, rotl(~mask, shift)), shl(and(value, mask), shift));
    storeData(emitter, place, emitter.hold(merged), seen, false);
  };
  emitter.cases([
    [isZero(and(word, 1)), () => merge(sar(word, 1))],
    (seen & Seen.PrimitiveBox) !== 0 && [
      eq(and(word, 3), WordTag.Primitive),
      () => emitter.emit(store(add(sub(word, 1), and(address, 3)), 0, value, width)),
    ],
    // The profile does not tell of a pointer that a store destroys, but the exits that it causes do.
    (seen & Seen.Unruly) !== 0 && [
      isPointerWord(word),
      () => {
        if (!showsPointerBytes(emitter)) return merge(0);
        const view = emitter.hold(pointerView(word));
        const marks = ltu(sub(and(xor(view, value), 0xff), 1), 0xf);
        if (width === 1) emitter.exitIf(and(marks, isZero(and(address, 3))));
        merge(view);
      },
    ],
  ]);
}
