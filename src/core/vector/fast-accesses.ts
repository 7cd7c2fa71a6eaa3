// The fast path for one element, or for several end to end. It lets through only what each of them is sure to pass.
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
import { copy, copyElement, hold, repeat, when, type VectorWriter } from './simd.js';

interface Run {
  readonly address: Operand;
  /** Where it lies in the registers. */
  readonly registers: Operand;
  /** In bytes. */
  readonly length: Operand;
  readonly widthShift: Operand;
  readonly writes: boolean;
  readonly isElement?: boolean;
}

const { Staging } = VectorPlace;
const MEMORY_PAGES = '\x3f\0';

/** Whether the first and the last byte of the run, from `start`, are not both below `limit`. */
const isOutside = (start: Operand, { length }: Run, limit: Operand): Operand =>
  or(geu(start, limit), geu(add(start, sub(length, 1)), limit));

function moveBytes(
  w: VectorWriter,
  place: Operand,
  { registers, length, widthShift, writes, isElement }: Run,
): void {
  const [to, from] = writes ? [place, registers] : [registers, place];
  if (isElement) copyElement(w, to, from, widthShift);
  else copy(w, to, from, length);
}

/** A copy touches a few bytes beyond its end. */
function checkSlack(w: VectorWriter, place: Operand, { length, isElement }: Run): void {
  if (!isElement) w.exitIf(geu(shr(add(add(place, length), 16), 16), MEMORY_PAGES));
}

const inWindow = ({ address }: Run): Operand => sub(address, load(State.WindowStart));

/** Serves `access-fault`. */
function checkWindow(w: VectorWriter, run: Run): void {
  w.exitIf(isOutside(hold(w, inWindow(run)), run, load(State.WindowSize)));
  if (run.writes) {
    repeat(w, add(and(run.address, GRANULE_BYTES - 1), run.length), GRANULE_BYTES, (at) =>
      w.exitIf(ne(load(shr(add(run.address, at), GRANULE_SHIFT), STORE_MAP_START, 1), GRANULE_BYTES)),
    );
  }
  checkSlack(w, add(inWindow(run), WINDOW_START), run);
}

/** Serves `not-a-pointer`, `code-access`, `out-of-bounds`, `use-after-free`, `write-protected` and `dangling-reference`. */
function checkPointer(w: VectorWriter, run: Run): void {
  const { tag, attribute, local } = w;
  const base = hold(w, and(tag, ~0xf));
  const index = hold(w, sub(run.address, base));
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

function forEachWord(w: VectorWriter, run: Run, visit: (place: Operand, at: Operand) => void): void {
  const first = and(run.address, ~3);
  if (run.isElement) visit(hold(w, first), 0);
  else repeat(w, add(and(run.address, 3), run.length), 4, (at) => visit(hold(w, add(first, at)), at));
}

/** Serves `type-mismatch`, `frame-slot` and `heap-overflow`. */
function checkTagged(w: VectorWriter, run: Run): void {
  forEachWord(w, run, (place) => w.exitIf(eq(and(load(place), 3), 3)));
  const room = sub(load(State.AllocationLimit), load(State.AllocationAddress));
  // The handler reserves a box for each element that may need one.
  if (run.writes) w.exitIf(ltu(room, shl(load(VectorPlace.Vl), 2)));
}

/** The data of the words goes through the staging area. */
function moveTagged(w: VectorWriter, run: Run): void {
  forEachWord(w, run, (place, at) => w.body.emit(store(at, Staging, eitherData(load(place), place))));
  moveBytes(w, add(and(run.address, 3), Staging), run);
  if (run.writes) forEachWord(w, run, (place, at) => storeWord(w, place, hold(w, load(at, Staging)), run));
}

const isRaw = ({ tag }: VectorWriter): Operand => geu(and(tag, 0b111), Kind.DataOnly);

export function checkRun(w: VectorWriter, run: Run): void {
  // Serves `misaligned-access`.
  w.exitIf(and(run.address, sub(shl(1, run.widthShift), 1)));
  if (!w.hasObjects) return checkWindow(w, run);
  checkPointer(w, run);
  when(
    w,
    isRaw(w),
    () => checkSlack(w, run.address, run),
    () => checkTagged(w, run),
  );
}

/** Only after `checkRun`. */
export function moveRun(w: VectorWriter, run: Run): void {
  if (!w.hasObjects) return moveBytes(w, hold(w, add(inWindow(run), WINDOW_START)), run);
  when(
    w,
    isRaw(w),
    () => moveBytes(w, run.address, run),
    () => moveTagged(w, run),
  );
}
