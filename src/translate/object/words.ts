// Boxing and unboxing: the fast paths of objects/tagged-words.ts.
import { Seen, secondKinds } from '../../core/profile.js';
import { State } from '../../objects/memory.js';
import { Kind, RETURN_ADDRESS } from '../../objects/pointers.js';
import {
  CELL_ALIGNMENT,
  HEADER_BYTES,
  HeaderTag,
  POINTER_BOX_HEADER,
  PointerBox,
  WordTag,
} from '../../objects/words.js';
import { DATA, only } from '../facts.js';
import {
  add,
  and,
  eq,
  extend16,
  extend8,
  getLocal,
  setLocal,
  isZero,
  load,
  lt,
  ltu,
  ne,
  or,
  rotl,
  sar,
  select,
  shl,
  shr,
  store,
  sub,
  xor,
  type Operand,
} from '../wasm/expressions.js';
import { FRAME_KIND, PLAIN_KINDS, refuseReturnAddress, requireKind, type ObjectEmitter } from './pointers.js';

export const DATA_WORDS = Seen.SmallData | Seen.PrimitiveBox;
const POINTER_WORDS = Seen.ObjectPointer | Seen.PointerBox;

const endsIn = (word: Operand, tag: number): Operand => eq(and(word, 0xf), tag);
export const isReserved = (word: Operand): Operand => endsIn(word, WordTag.Reserved);
const isBig = (value: Operand): Operand => lt(xor(value, shl(value, 1)), 0);
const isObjectTag = (tag: Operand): Operand => ltu(sub(and(tag, 0b111), Kind.Ordinary), 4);

function isDataWord(word: Operand, seen: number): Operand {
  if (!(seen & Seen.PrimitiveBox)) return isZero(and(word, 1));
  return seen & Seen.SmallData ? ne(and(word, 3), 3) : eq(and(word, 3), WordTag.Primitive);
}

/** Where both forms occur they tend to do so at random, so this takes no branch: small data reads address 0. */
function dataIn(word: Operand, seen: number): Operand {
  if (!(seen & Seen.PrimitiveBox)) return sar(word, 1);
  if (!(seen & Seen.SmallData)) return load(sub(word, 1));
  return select(and(word, 1), load(select(and(word, 1), sub(word, 1), 0)), sar(word, 1));
}

function cachedSize(header: Operand): Operand {
  return select(shr(header, 30), 0, shr(header, 2));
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

function unpackObjectPointer(emitter: ObjectEmitter, rd: number, word: Operand, seen: number): void {
  const base = emitter.hold(sub(word, WordTag.Object));
  const header = emitter.hold(load(base, -HEADER_BYTES));
  const isConstant = ltu(base, emitter.hart.space.map.variables.start);
  const sole = soleKind(seen) ?? Kind.Data;
  const expected = HEADER_TAGS[sole];
  if (expected === undefined) {
    // Header tags 1, 2 and 3 are data-only, split and code, in the order of their kinds.
    const kind = select(
      and(header, 3),
      add(and(header, 3), Kind.DataOnly - 1),
      add(isConstant, Kind.Ordinary),
    );
    return emitter.setPointer(rd, base, or(base, kind), cachedSize(header), { kinds: 0b111_1100 });
  }
  emitter.exitIf(ne(and(header, 3), expected));
  if (expected === HeaderTag.Ordinary)
    emitter.exitIf(sole === Kind.Constant ? isZero(isConstant) : isConstant);
  emitter.setPointer(rd, base, add(base, sole), cachedSize(header), { kinds: only(sole) });
}

function unpackPointerBox(emitter: ObjectEmitter, rd: number, word: Operand, seen: number): void {
  const field = (offset: PointerBox): Operand => load(sub(word, WordTag.PointerBox), offset);
  const tag = emitter.hold(field(PointerBox.Tag));
  const sole = soleKind(seen);
  emitter.exitIf(sole === undefined ? endsIn(tag, RETURN_ADDRESS) : ne(and(tag, 0xf), sole));
  const base = emitter.hold(sole === undefined ? and(tag, ~0xf) : sub(tag, sole));
  const attribute = emitter.temporary();
  const fromHeader = (): void =>
    emitter.emit(setLocal(attribute, cachedSize(emitter.hold(load(base, -HEADER_BYTES)))));
  const isObject = isObjectTag(sole ?? tag);
  if (isObject !== 1) emitter.emit(setLocal(attribute, field(PointerBox.Attribute)));
  if (isObject !== 0) emitter.body.when(isObject, fromHeader);
  const kinds = sole === undefined ? PLAIN_KINDS & ~DATA : only(sole);
  emitter.setPointer(rd, add(base, field(PointerBox.Index)), tag, getLocal(attribute), { kinds });
}

/** Loads the tagged word at `address`. With `pointersOnly`, the only data that it takes is null. */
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

/** The value of the word at `address`, which must be data. */
export function loadData(emitter: ObjectEmitter, address: Operand, seen: number): Operand {
  const word = emitter.hold(load(address));
  emitter.require(isDataWord(word, seen));
  return dataIn(word, seen);
}

export function loadPart(
  emitter: ObjectEmitter,
  rd: number,
  address: Operand,
  width: number,
  signed: boolean,
  seen: number,
): void {
  const shifted = shr(loadData(emitter, and(address, ~3), seen), shl(address, 3));
  const extend = width === 1 ? extend8 : extend16;
  emitter.setData(rd, signed ? extend(shifted) : and(shifted, width === 1 ? 0xff : 0xffff));
}

/** Takes no branch, like `dataIn`: the next box is filled in any case, and kept only for a big value. */
export function storeData(emitter: ObjectEmitter, address: Operand, value: Operand, seen: number): void {
  if (!(seen & Seen.PrimitiveBox) || isBig(value) === 0) {
    emitter.exitIf(isBig(value));
    return emitter.emit(store(address, 0, shl(value, 1)));
  }
  const limit = emitter.hold(load(State.AllocationLimit));
  emitter.exitIf(eq(limit, load(State.AllocationAddress)));
  const big = emitter.hold(shr(xor(value, shl(value, 1)), 31));
  emitter.emit(
    store(limit, -4, value),
    store(State.AllocationLimit, 0, sub(limit, shl(big, 2))),
    store(address, 0, select(big, sub(limit, 4 - WordTag.Primitive), shl(value, 1))),
  );
}

/** Takes `bytes` for a cell, and returns the address of its header. It is the instruction's last check. */
export function takeCell(emitter: ObjectEmitter, bytes: Operand, counter: State): Operand {
  const cell = emitter.hold(load(State.AllocationAddress));
  const end = emitter.hold(add(cell, bytes));
  emitter.exitIf(ltu(load(State.AllocationLimit), end));
  emitter.emit(store(State.AllocationAddress, 0, end), store(counter, 0, add(load(counter), 1)));
  return cell;
}

function storePointerBox(emitter: ObjectEmitter, address: Operand, source: number, tag: Operand): void {
  const value = emitter.value(source);
  const { kinds } = emitter.known(source);
  const kind = kinds & (kinds - 1) ? emitter.hold(and(tag, 0xf)) : Math.log2(kinds);
  emitter.exitIf(eq(and(kind, 0b111), Kind.Io));
  // The key sweep's store barrier is the interpreter's.
  emitter.exitIf(select(eq(and(kind, 0b111), Kind.Frame), load(State.SweepActive), 0));
  const cell = takeCell(emitter, CELL_ALIGNMENT, State.RecentPointerBoxes);
  emitter.emit(
    store(cell, 0, POINTER_BOX_HEADER),
    store(cell, HEADER_BYTES + PointerBox.Tag, tag),
    store(cell, HEADER_BYTES + PointerBox.Index, add(sub(value, tag), kind)),
    store(cell, HEADER_BYTES + PointerBox.Attribute, select(isObjectTag(kind), 0, emitter.attribute(source))),
    store(address, 0, add(cell, HEADER_BYTES + WordTag.PointerBox)),
  );
}

/** Stores a register in the tagged word at `address`. With `pointersOnly`, the only data that it takes is null. */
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
  // For an unmarked pointer with index 0, tag − value is its kind. Frame and io pointers need a box.
  const isPlain = and(
    ltu(sub(sub(tag, value), Kind.Ordinary), Kind.Code - Kind.Ordinary + 1),
    isZero(and(value, 0xf)),
  );
  const plain = emitter.hold(pointers & POINTER_WORDS && emitter.mayBe(source, ~FRAME_KIND) ? isPlain : 0);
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

/** Stores a byte or a half of data. A box is changed in place. */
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
    storeData(emitter, place, emitter.hold(merged), seen);
  };
  emitter.cases([
    [isZero(and(word, 1)), () => merge(sar(word, 1))],
    (seen & Seen.PrimitiveBox) !== 0 && [
      eq(and(word, 3), WordTag.Primitive),
      () => emitter.emit(store(add(sub(word, 1), and(address, 3)), 0, value, width)),
    ],
    // The profile does not tell of a pointer that a store destroys, but the exits that it causes do.
    (seen & Seen.Unruly) !== 0 && [eq(and(word, 0b1011), WordTag.Object), () => merge(0)],
  ]);
}
