// The fast path for elements that lie end to end. It lets through only what each of them is sure to pass.
import { VectorPlace } from '../../isa/vector/layout.js';
import { FrameWord, KEY_SHIFT } from '../../objects/frame-layout.js';
import { LocalEntry } from '../../objects/local-bounds.js';
import { State } from '../../objects/memory.js';
import { Kind, READ_ONLY } from '../../objects/pointers.js';
import { WordTag } from '../../objects/words.js';
// prettier-ignore
import {
  add, and, eq, geu, isZero, load, ltu, ne, or, shl, shr, store, sub, xor, type Operand,
} from '../../wasm/expressions.js';
import { GRANULE_BYTES, GRANULE_SHIFT, STORE_MAP_START, WINDOW_START } from '../flat/memory.js';
import { eitherData, isBig, isObjectTag } from '../wasm-layouts.js';
import { copy, hold, repeat, type VectorWriter } from './simd.js';

interface Run {
  /** Where the first register lies. */
  readonly registers: Operand;
  /** In bytes. */
  readonly length: Operand;
  readonly widthShift: Operand;
  readonly writes: boolean;
}

const { Staging } = VectorPlace;
const MEMORY_PAGES = '\x3f\0';

/** Whether the first and the last byte of the run, from `start`, are not both below `limit`. */
const isOutside = (start: Operand, { length }: Run, limit: Operand): Operand =>
  or(geu(start, limit), geu(add(start, sub(length, 1)), limit));

function moveBytes(w: VectorWriter, place: Operand, { registers, length, writes }: Run): void {
  if (writes) copy(w, place, registers, length);
  else copy(w, registers, place, length);
}

function moveRaw(w: VectorWriter, place: Operand, run: Run): void {
  // A copy touches a few bytes beyond its end.
  w.exitIf(geu(shr(add(add(place, run.length), 16), 16), MEMORY_PAGES));
  moveBytes(w, place, run);
}

/** Serves `access-fault`. */
function onFlatMachine(w: VectorWriter, run: Run): void {
  const inWindow = hold(w, sub(w.scalar, load(State.WindowStart)));
  w.exitIf(isOutside(inWindow, run, load(State.WindowSize)));
  if (run.writes) {
    repeat(w, add(and(w.scalar, GRANULE_BYTES - 1), run.length), GRANULE_BYTES, (at) =>
      w.exitIf(ne(load(shr(add(w.scalar, at), GRANULE_SHIFT), STORE_MAP_START, 1), GRANULE_BYTES)),
    );
  }
  moveRaw(w, hold(w, add(inWindow, WINDOW_START)), run);
}

/** Serves `not-a-pointer`, `code-access`, `out-of-bounds`, `use-after-free`, `write-protected` and `dangling-reference`. */
function checkPointer(w: VectorWriter, run: Run): void {
  const { tag, attribute, local } = w;
  const base = hold(w, and(tag, ~0xf));
  const index = hold(w, sub(w.scalar, base));
  if (run.writes) w.exitIf(or(and(tag, READ_ONLY), eq(and(tag, 0xf), Kind.Constant)));
  const inFrame = (): void => {
    const size = hold(w, shr(load(base, FrameWord.Size), 1));
    w.exitIf(ne(or(shl(attribute, KEY_SHIFT), WordTag.FrameHeader), load(base, FrameWord.Key)));
    w.exitIf(isOutside(hold(w, add(index, size)), run, size));
    w.body.when(local, () => {
      const entry = hold(w, add(load(State.LocalTable), shl(local, Math.log2(LocalEntry.Bytes))));
      w.exitIf(
        isOutside(hold(w, sub(index, load(entry, LocalEntry.Low))), run, load(entry, LocalEntry.Places)),
      );
    });
  };
  // A sealed or freed object has the attribute 0.
  const inObject = (): void => w.exitIf(or(isZero(isObjectTag(tag)), isOutside(index, run, attribute)));
  w.body.when(eq(and(tag, 0b111), Kind.Frame), inFrame, inObject);
}

/** Serves the rule `boxes`. Stores of less than a word change a box in place. */
function storeWord(w: VectorWriter, place: Operand, value: Operand, { widthShift }: Run): void {
  const old = hold(w, load(place));
  const mayReuse = or(ltu(widthShift, 2), and(isBig(value), geu(old, load(State.ReusableBoxes))));
  const inNewBox = (): void => {
    const box = hold(w, sub(load(State.AllocationLimit), 4));
    w.body.emit(
      store(State.AllocationLimit, 0, box),
      store(box, 0, value),
      store(place, 0, or(box, WordTag.Primitive)),
    );
  };
  w.body.when(
    and(old, mayReuse),
    () => w.body.emit(store(xor(old, WordTag.Primitive), 0, value)),
    () => w.body.when(isBig(value), inNewBox, () => w.body.emit(store(place, 0, shl(value, 1)))),
  );
}

/** The data of the words goes through the staging area. Serves `type-mismatch`, `frame-slot` and `heap-overflow`. */
function moveTagged(w: VectorWriter, run: Run): void {
  const first = hold(w, and(w.scalar, ~3));
  const span = hold(w, add(and(w.scalar, 3), run.length));
  repeat(w, span, 4, (at) => {
    const place = hold(w, add(first, at));
    const word = hold(w, load(place));
    w.exitIf(eq(and(word, 3), 3));
    w.body.emit(store(at, Staging, eitherData(word, place)));
  });
  if (run.writes)
    w.exitIf(ltu(sub(load(State.AllocationLimit), load(State.AllocationAddress)), add(span, 4)));
  moveBytes(w, add(and(w.scalar, 3), Staging), run);
  if (run.writes)
    repeat(w, span, 4, (at) => storeWord(w, hold(w, add(first, at)), hold(w, load(at, Staging)), run));
}

export function writeAccess(w: VectorWriter, run: Run): void {
  // Serves `misaligned-access`.
  w.exitIf(or(isZero(run.length), and(w.scalar, sub(shl(1, run.widthShift), 1))));
  if (!w.hasObjects) return onFlatMachine(w, run);
  checkPointer(w, run);
  w.body.when(
    geu(and(w.tag, 0b111), Kind.DataOnly),
    () => moveRaw(w, w.scalar, run),
    () => moveTagged(w, run),
  );
}
