// Small and boxed data: the fast paths of objects/tagged-words.ts for what is no pointer. Where an instruction has met
// both forms in no order, its code has no branch.
import { Seen } from '../../core/profile.js';
import { eitherData, isBig } from '../../core/wasm-layouts.js';
import { State } from '../../objects/memory.js';
import { WordTag } from '../../objects/words.js';
// prettier-ignore
import {
  add, and, eq, getLocal, load, ltu, rotr, sar, select, setLocal, shl, store, sub, xor, type Operand,
} from '../../wasm/expressions.js';
import type { ObjectEmitter } from './pointers.js';

export const DATA_WORDS = Seen.SmallData | Seen.PrimitiveBox;
export const ANY_DATA = DATA_WORDS | Seen.Erratic;

const isErraticData = (seen: number): boolean => (seen & ANY_DATA) === ANY_DATA;

export const reusesBoxes = ({ hart }: ObjectEmitter): boolean => hart.space.rules.boxes === 'reuse';

/**
 * A test that a word owns a heap box: that it lies a multiple of `spacing` above `first`, the word for the lowest
 * one. Rotating moves any remainder to the top. Serves the rule `boxes`.
 */
export function ownsBox(word: Operand, first: number, spacing: number): Operand {
  return ltu(rotr(sub(word, first), Math.log2(spacing)), 2 ** 31 / spacing);
}

const ownsPrimitive = ({ hart }: ObjectEmitter, word: Operand): Operand =>
  ownsBox(word, hart.space.heap.start + WordTag.Primitive, 4);

/**
 * The data in `word`, which is at `place`, shifted right by a multiple of 8 bits.
 * Serves `type-mismatch` and `frame-slot`.
 */
export function dataIn(
  emitter: ObjectEmitter,
  word: Operand,
  place: Operand,
  seen: number,
  shift: Operand = 0,
): Operand {
  const [small, boxed] = [sar(word, add(shift, 1)), sar(load(sub(word, WordTag.Primitive)), shift)];
  if (!(seen & Seen.PrimitiveBox)) return (emitter.exitIf(and(word, 1)), small);
  if (!(seen & Seen.SmallData)) return (emitter.exitIf(and(sub(word, WordTag.Primitive), 3)), boxed);
  if (seen & Seen.Erratic) return (emitter.require(and(xor(word, -1), 3)), eitherData(word, place, shift));
  const value = emitter.temporary();
  emitter.when(
    and(word, 1),
    () => (emitter.exitIf(and(word, 2)), emitter.emit(setLocal(value, boxed))),
    () => emitter.emit(setLocal(value, small)),
  );
  return getLocal(value);
}

/** The value of the word at `address`, which must be data. Serves `type-mismatch` and `frame-slot`. */
export function loadData(emitter: ObjectEmitter, address: Operand, seen: number): Operand {
  return dataIn(emitter, emitter.hold(load(address)), address, seen);
}

/** Serves `heap-overflow`. */
function freePrimitives(emitter: ObjectEmitter): Operand {
  const limit = emitter.hold(load(State.AllocationLimit));
  emitter.exitIf(eq(limit, load(State.AllocationAddress)));
  return limit;
}

/** The next box is filled in any case, and kept only for a big value. */
function storeErratic(emitter: ObjectEmitter, address: Operand, value: Operand, reuses: boolean): void {
  const limit = freePrimitives(emitter);
  const big = emitter.hold(sar(add(value, 1 << 30), 31));
  const old = reuses ? emitter.hold(and(load(address), big)) : 0;
  const owns = reuses ? ownsPrimitive(emitter, old) : 0;
  const boxed = emitter.hold(select(owns, old, add(limit, WordTag.Primitive - 4)));
  emitter.emit(
    store(boxed, -WordTag.Primitive, value),
    store(State.AllocationLimit, 0, add(limit, shl(select(owns, 0, big), 2))),
    store(address, 0, select(big, boxed, shl(value, 1))),
  );
}

function storeBoxed(emitter: ObjectEmitter, address: Operand, value: Operand, reuses: boolean): void {
  const make = (): void => {
    const box = emitter.hold(sub(freePrimitives(emitter), 4));
    emitter.emit(
      store(State.AllocationLimit, 0, box),
      store(box, 0, value),
      store(address, 0, add(box, WordTag.Primitive)),
    );
  };
  if (!reuses) return make();
  const old = emitter.hold(load(address));
  emitter.when(ownsPrimitive(emitter, old), () => emitter.emit(store(old, -WordTag.Primitive, value)), make);
}

/** Serves `heap-overflow`, and the rule `boxes`. */
export function storeData(
  emitter: ObjectEmitter,
  address: Operand,
  value: Operand,
  seen: number,
  mayOwnBox = true,
): void {
  const reuses = mayOwnBox && reusesBoxes(emitter);
  const storeSmall = (): void => emitter.emit(store(address, 0, shl(value, 1)));
  if (!(seen & Seen.PrimitiveBox)) return (emitter.exitIf(isBig(value)), storeSmall());
  if (isErraticData(seen) && typeof value !== 'number') return storeErratic(emitter, address, value, reuses);
  emitter.when(isBig(value), () => storeBoxed(emitter, address, value, reuses), storeSmall);
}
