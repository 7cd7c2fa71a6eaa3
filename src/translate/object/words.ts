// Whole words, which may be pointers: the fast paths of objects/tagged-words.ts.
import { Seen, secondKinds } from '../../core/profile.js';
import { cachedSizeIn, endsIn, isObjectTag, isPlainPointer, kindInHeader } from '../../core/wasm-layouts.js';
import { State } from '../../objects/memory.js';
import { JUMP_MARK, Kind, RETURN_ADDRESS } from '../../objects/pointers.js';
// prettier-ignore
import {
  BOX_LOCAL_SHIFT, CELL_ALIGNMENT, HEADER_BYTES, HeaderFlag, HeaderTag, POINTER_BOX_HEADER, PointerBox,
  WordTag,
} from '../../objects/words.js';
// prettier-ignore
import {
  add, and, eq, getLocal, isZero, load, ltu, or, setLocal, shl, shr, store, sub, type Operand,
} from '../../wasm/expressions.js';
import { DATA, FRAME_POINTERS, only, type Kinds } from '../facts.js';
import { DATA_WORDS, dataIn, ownsBox, reusesBoxes, storeData } from './data-words.js';
// prettier-ignore
import {
  CODE_KIND, PLAIN_KINDS, baseIn, endsInOneOf, narrow, refuseReturnAddress, requireKind, withMarked,
  type ObjectEmitter,
} from './pointers.js';

export const POINTER_WORDS = Seen.ObjectPointer | Seen.PointerBox;

const OBJECTS: Kinds = only(Kind.Ordinary) | only(Kind.Constant) | only(Kind.DataOnly) | only(Kind.Split);

/** The kinds of pointer that have been moved so far, if none had the read-only mark. */
const movedKinds = (seen: number): Kinds | undefined =>
  seen & Seen.ReadOnly ? undefined : secondKinds(seen) & ~DATA || undefined;
const soleKind = (kinds: Kinds | undefined): Kind | undefined =>
  !kinds || kinds & (kinds - 1) ? undefined : Math.log2(kinds);

const HEADER_TAGS: Partial<Record<Kind, HeaderTag>> = {
  [Kind.Ordinary]: HeaderTag.Ordinary,
  [Kind.Constant]: HeaderTag.Ordinary,
  [Kind.DataOnly]: HeaderTag.DataOnly,
  [Kind.Split]: HeaderTag.Split,
  [Kind.Code]: HeaderTag.Code,
};

/** What a register keeps of the header at `base`, which must have the tag `expected`, if one is given. Serves `use-after-free` and `write-protected`. */
function sizeAt(emitter: ObjectEmitter, base: Operand, expected?: HeaderTag): Operand {
  const header = emitter.hold(sub(load(base, -HEADER_BYTES), expected ?? 0));
  const tagBits = expected === undefined ? 0 : 3;
  const size = emitter.temporary();
  emitter.emit(setLocal(size, shr(header, 2)));
  emitter.when(and(header, HeaderFlag.Sealed | HeaderFlag.Freed | tagBits), () => {
    if (tagBits) emitter.exitIf(and(header, tagBits));
    emitter.emit(setLocal(size, 0));
  });
  return getLocal(size);
}

/** Serves `write-protected` and `use-after-free`. */
function unpackObjectPointer(emitter: ObjectEmitter, rd: number, word: Operand, seen: number): void {
  const base = emitter.hold(sub(word, WordTag.Object));
  const isConstant = ltu(base, emitter.hart.space.map.variables.start);
  const moved = (movedKinds(seen) ?? 0) & (OBJECTS | CODE_KIND);
  const sole = soleKind(moved);
  if (sole !== undefined) {
    if (HEADER_TAGS[sole] === HeaderTag.Ordinary)
      emitter.exitIf(sole === Kind.Constant ? isZero(isConstant) : isConstant);
    return emitter.setPointer(rd, base, add(base, sole), sizeAt(emitter, base, HEADER_TAGS[sole]), {
      kinds: moved,
      index: 0,
    });
  }
  if (moved === (only(Kind.Ordinary) | only(Kind.Constant))) {
    const size = sizeAt(emitter, base, HeaderTag.Ordinary);
    return emitter.setPointer(rd, base, add(add(base, isConstant), Kind.Ordinary), size, {
      kinds: moved,
      index: 0,
    });
  }
  const header = emitter.hold(load(base, -HEADER_BYTES));
  const tag = or(base, kindInHeader(header, isConstant));
  emitter.setPointer(rd, base, tag, cachedSizeIn(header), { kinds: OBJECTS | CODE_KIND, index: 0 });
}

/** Serves `bad-return` and `use-after-free`. */
function unpackPointerBox(emitter: ObjectEmitter, rd: number, word: Operand, seen: number): void {
  const box = emitter.hold(sub(word, WordTag.PointerBox));
  const tag = emitter.hold(load(box, PointerBox.Tag));
  const moved = movedKinds(seen);
  const sole = soleKind(moved);
  const kinds =
    sole !== undefined ? only(sole) : moved && !(moved & ~OBJECTS) ? OBJECTS : PLAIN_KINDS & ~DATA;
  if (sole === undefined && kinds !== OBJECTS) emitter.exitIf(endsIn(tag, RETURN_ADDRESS));
  else emitter.require(endsInOneOf(tag, kinds));
  const base = emitter.hold(sole === undefined ? and(tag, ~0xf) : sub(tag, sole));
  const attribute = emitter.temporary();
  emitter.when(
    kinds & ~OBJECTS ? kinds & OBJECTS && isObjectTag(tag) : 1,
    () => emitter.emit(setLocal(attribute, sizeAt(emitter, base))),
    () => emitter.emit(setLocal(attribute, load(box, PointerBox.Attribute))),
  );
  // What lies below a static box is no header, but then the pointer leads into no frame.
  const local = shr(load(box, -HEADER_BYTES), BOX_LOCAL_SHIFT);
  emitter.setPointer(rd, add(base, load(box, PointerBox.Index)), tag, getLocal(attribute), { kinds }, local);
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
        pointersOnly ? isZero(word) : 1,
        () => emitter.setData(rd, pointersOnly ? 0 : dataIn(emitter, word, address, seen)),
      ],
    ],
    true,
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

/** Where the header lies of the box for a pointer that goes to `address`, which then names it. Serves the rule `boxes`. */
function pointerCellFor(emitter: ObjectEmitter, address: Operand): Operand {
  const { body } = emitter;
  const TO_WORD = HEADER_BYTES + WordTag.PointerBox;
  const cell = emitter.temporary();
  emitter.flushValues();
  const found = body.open('block');
  if (reusesBoxes(emitter)) {
    const old = emitter.hold(load(address));
    emitter.emit(setLocal(cell, sub(old, TO_WORD)));
    emitter.when(ownsBox(old, emitter.hart.space.heap.start + TO_WORD, CELL_ALIGNMENT), () =>
      body.branchIf(isZero(and(load(getLocal(cell), HEADER_BYTES + PointerBox.Attribute), JUMP_MARK)), found),
    );
  }
  const taken = takeCell(emitter, State.AllocationAddress, CELL_ALIGNMENT, State.RecentPointerBoxes);
  emitter.emit(setLocal(cell, taken), store(address, 0, add(taken, TO_WORD)));
  body.close();
  return getLocal(cell);
}

/** Serves the rule `sweep-barriers`, by leaving a frame pointer to the interpreter while a sweep goes on. */
function storePointerBox(emitter: ObjectEmitter, address: Operand, source: number): void {
  const [value, tag] = [emitter.value(source), emitter.tag(source)];
  const has = (kinds: Kinds, kind: Kind): Operand =>
    !emitter.mayBe(source, kinds) ? 0 : emitter.mayBe(source, ~kinds) ? eq(and(tag, 0b111), kind) : 1;
  emitter.exitIf(has(withMarked(only(Kind.Io)), Kind.Io));
  const isFrame = has(FRAME_POINTERS, Kind.Frame);
  const [local, attribute] = [emitter.temporary(), emitter.temporary()];
  emitter.emit(setLocal(local, 0), setLocal(attribute, 0));
  const keepAttribute = (): void => emitter.emit(setLocal(attribute, emitter.attribute(source)));
  emitter.when(
    isFrame,
    () => {
      emitter.exitIf(load(State.SweepActive));
      emitter.emit(setLocal(local, shl(emitter.local(source), BOX_LOCAL_SHIFT)));
      keepAttribute();
    },
    () => emitter.when(has(CODE_KIND, Kind.Code), keepAttribute),
  );
  const cell = pointerCellFor(emitter, address);
  emitter.emit(
    store(cell, 0, or(getLocal(local), POINTER_BOX_HEADER)),
    store(cell, HEADER_BYTES + PointerBox.Tag, tag),
    store(cell, HEADER_BYTES + PointerBox.Index, sub(value, baseIn(emitter, source))),
    store(cell, HEADER_BYTES + PointerBox.Attribute, getLocal(attribute)),
  );
}

/** Serves `type-mismatch`. */
function storePointer(emitter: ObjectEmitter, address: Operand, source: number, seen: number): void {
  const moved = movedKinds(seen);
  if (moved && (soleKind(moved) !== undefined || !(moved & ~OBJECTS)))
    requireKind(emitter, source, soleKind(moved) === undefined ? OBJECTS : moved);
  else requireKind(emitter, source, ~DATA);
  const { kinds, index } = emitter.known(source);
  const [value, tag] = [emitter.value(source), emitter.tag(source)];
  const PLAIN = OBJECTS | CODE_KIND;
  const isAtBase = index === undefined ? eq(value, baseIn(emitter, source)) : Number(index === 0);
  const isPlain = kinds & ~PLAIN ? kinds & PLAIN && isPlainPointer(value, tag) : isAtBase;
  const storePlain = (): void => emitter.emit(store(address, 0, add(value, WordTag.Object)));
  if (!(seen & Seen.PointerBox)) return (emitter.require(isPlain), storePlain());
  emitter.when(isPlain, storePlain, () => storePointerBox(emitter, address, source));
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
  const value = emitter.value(source);
  const asData = (): void => {
    emitter.requireData(source);
    if (pointersOnly) emitter.exitIf(value);
    storeData(emitter, address, pointersOnly ? 0 : value, seen);
  };
  if (!(seen & POINTER_WORDS) || emitter.isData(source)) return asData();
  emitter.pinTag(source);
  if (!(seen & DATA_WORDS) || !emitter.mayBe(source, DATA))
    return storePointer(emitter, address, source, seen);
  emitter.cases([
    [
      emitter.tag(source),
      () => (narrow(emitter, source, ~DATA), storePointer(emitter, address, source, seen)),
    ],
    [1, () => (narrow(emitter, source, DATA), asData())],
  ]);
}
