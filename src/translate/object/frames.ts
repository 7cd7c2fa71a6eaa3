// Making, resizing and removing frames: the fast paths of objects/stacks.ts and core/object/frames.ts.
import { OWNS_FRAME, flippedColour, frameKeyAt, spOf } from '../../core/wasm-layouts.js';
import {
  FRAME_HEADER_BYTES,
  FrameWord,
  KEY_SHIFT,
  Shape,
  fixedFrameBytes,
  keyWord,
} from '../../objects/frame-layout.js';
import { State } from '../../objects/memory.js';
import { Kind } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { smallWord } from '../../objects/words.js';
import { alignUp } from '../../text/numbers.js';
// prettier-ignore
import {
  add, and, eq, getLocal, geu, load, lt, ltu, ne, or, setLocal, shl, shr, store, sub, xor, zero16,
  type Operand,
} from '../../wasm/expressions.js';
import type { FrameFacts } from '../facts.js';
import type { Step } from '../region.js';
import { FRAME_KIND, forgetChecks, type ObjectEmitter } from './pointers.js';

const { Sp } = Register;

/** Up to this many bytes are cleared without a loop. */
const UNROLLED_BYTES = 192;

/** Frames are resized here by no more than this, so that no address can wrap round. */
export const LARGEST_CHANGE = 1 << 24;

/** Whether the colours differ. */
export function ownsFrame({ facts }: ObjectEmitter): Operand {
  return facts.owned === undefined ? OWNS_FRAME : Number(facts.owned);
}

/** Serves `frame-state`. */
export function requireOwnership(emitter: ObjectEmitter, owned: boolean): void {
  if (owned) emitter.require(ownsFrame(emitter));
  else emitter.exitIf(ownsFrame(emitter));
  emitter.facts.owned = owned;
}

export function flipColour(emitter: ObjectEmitter, which: 'ra' | 'frame'): void {
  emitter.emit(flippedColour(which));
  emitter.facts.owned = !emitter.facts.owned;
}

export function topBase(emitter: ObjectEmitter): Operand {
  const { frame } = emitter.facts;
  return emitter.hold(frame?.exact ? add(emitter.value(Sp), frame.size) : sub(emitter.tag(Sp), Kind.Frame));
}

/** Whether the routine is taken to own the top frame: as the facts say, or as it was when last interpreted. */
export function expectsOwnFrame(emitter: ObjectEmitter, { prepared }: Step, otherwise: boolean): boolean {
  return emitter.facts.owned ?? prepared.lastFrame?.owned ?? otherwise;
}

/** Checks that the routine owns the top frame, and that its shape is the one expected. Serves `frame-state`. */
export function ownFrame(emitter: ObjectEmitter, { prepared }: Step): FrameFacts {
  requireOwnership(emitter, true);
  if (emitter.facts.frame) return emitter.facts.frame;
  const seenShape = prepared.lastFrame?.shape ?? 0;
  const fixed = (seenShape & Shape.Fixed) !== 0;
  const shape = fixed ? seenShape & ~(Shape.Interrupted | Shape.Borrowed) : 0;
  emitter.exitIf(
    or(xor(load(topBase(emitter), FrameWord.Shape), shape), fixed ? 0 : and(emitter.value(Sp), 3)),
  );
  return (emitter.facts.frame = {
    shape,
    size: fixed ? fixedFrameBytes(shape) : 0,
    exact: fixed,
    publicBytes: 0,
  });
}

/** Serves `out-of-bounds` and `frame-state`. */
export function requireSize(
  emitter: ObjectEmitter,
  frame: FrameFacts,
  size: number,
  exact: boolean,
): FrameFacts {
  if (!exact && frame.size >= size) return frame;
  const actual = frame.exact ? frame.size : sub(topBase(emitter), emitter.value(Sp));
  emitter.exitIf(exact ? ne(actual, size) : lt(actual, size));
  return (emitter.facts.frame = { ...frame, size, exact: exact || frame.exact });
}

/** Clears `bytes`, a multiple of 16, from `start`. */
export function clear(emitter: ObjectEmitter, start: Operand, bytes: Operand): void {
  if (typeof bytes === 'number' && bytes <= UNROLLED_BYTES) {
    for (let offset = 0; offset < bytes; offset += 16) emitter.emit(zero16(start, offset));
    return;
  }
  const stride = typeof bytes === 'number' ? 64 : 16;
  const end = emitter.hold(add(start, bytes));
  const cursor = emitter.temporary();
  const head = typeof bytes === 'number' ? bytes % stride : 0;
  clear(emitter, start, head);
  emitter.emit(setLocal(cursor, add(start, head)));
  const again = emitter.body.open('loop');
  clear(emitter, getLocal(cursor), stride);
  emitter.emit(setLocal(cursor, add(getLocal(cursor), stride)));
  emitter.body.branchIf(ltu(getLocal(cursor), end), again);
  emitter.body.close();
}

/**
 * Checks room for `bytes` below `top`, and clears them and a little more, which no one can see.
 * Serves `stack-overflow`, and the rule `zeroing`.
 */
function claim(emitter: ObjectEmitter, top: Operand, bytes: number): void {
  const start = emitter.hold(sub(top, alignUp(bytes, 16)));
  emitter.exitIf(lt(start, load(State.StackLimit)));
  clear(emitter, start, alignUp(bytes, 16));
}

/** Serves `frame-state`. */
export function push(emitter: ObjectEmitter, size: number, shape: number): void {
  requireOwnership(emitter, false);
  const callerSp = emitter.value(Sp);
  const caller = topBase(emitter);
  const base = emitter.hold(and(sub(callerSp, FRAME_HEADER_BYTES), -16));
  claim(emitter, base, size);
  const key = emitter.hold(load(State.PushKey));
  emitter.emit(
    zero16(sub(and(callerSp, ~3), 16), 0),
    zero16(base, 0),
    store(base, FrameWord.Key, or(shl(key, KEY_SHIFT), keyWord(0, shape))),
    store(base, FrameWord.Size, smallWord(size)),
    store(base, FrameWord.Caller, caller),
    store(base, FrameWord.Shape, shape),
    store(base, FrameWord.PushedAt, emitter.address),
    store(base, FrameWord.LastCall, 0),
  );
  flipColour(emitter, 'frame');
  emitter.setPointer(Sp, sub(base, size), add(base, Kind.Frame), key, { kinds: FRAME_KIND });
  emitter.facts.frame = {
    shape,
    size,
    exact: true,
    publicBytes: 0,
    returnSlot: -1,
    caller: emitter.facts.frame,
  };
}

function pointSpAt(emitter: ObjectEmitter, base: Operand, sp: Operand): void {
  const key = frameKeyAt(base);
  emitter.setPointer(Sp, sp, add(base, Kind.Frame), key, { kinds: FRAME_KIND });
}

/** `known` is of the frame below. Serves `stack-overflow` and `dangling-reference`. */
export function pop(emitter: ObjectEmitter, known: FrameFacts | undefined): void {
  const base = topBase(emitter);
  const counter = emitter.hold(add(load(State.PopCounter), 1));
  emitter.exitIf(geu(counter, emitter.hart.stacks.highestKey + 1));
  emitter.flushValues();
  // A frame that is being renumbered has the top bit of its header set, and may be watched under its old key.
  const header = load(base, FrameWord.Key);
  const isWatched = (): void =>
    emitter.exitIf(or(eq(shr(header, KEY_SHIFT), load(State.WatchedKey)), lt(header, 0)));
  emitter.body.when(eq(base, load(State.WatchedFrame)), isWatched);

  const caller = emitter.hold(load(base, FrameWord.Caller));
  emitter.emit(
    store(State.PopCounter, 0, counter),
    store(State.PushKey, 0, counter),
    store(base, FrameWord.Key, 0),
  );
  flipColour(emitter, 'frame');
  pointSpAt(emitter, caller, known?.exact ? sub(caller, known.size) : spOf(caller));
  emitter.facts.frame = known;
  forgetChecks(emitter, FRAME_KIND);
}

function setSize(emitter: ObjectEmitter, base: Operand, sp: Operand): void {
  emitter.emit(store(base, FrameWord.Size, shl(sub(base, sp), 1)), store(base, FrameWord.PublicBytes, 0));
  pointSpAt(emitter, base, sp);
}

/**
 * Moves sp to a place that is not known beforehand, if that leaves some of the frame.
 * Serves `frame-state` and `stack-overflow`.
 */
export function resizeTo(emitter: ObjectEmitter, { shape, caller }: FrameFacts, sp: Operand): void {
  const base = topBase(emitter);
  const old = emitter.hold(emitter.value(Sp));
  emitter.exitIf(or(or(shape, and(sp, 3)), geu(sub(sub(base, sp), 1), LARGEST_CHANGE)));
  emitter.exitIf(lt(sub(sp, 16), load(State.StackLimit)));
  const grow = (): void => {
    const bytes = emitter.hold(and(add(sub(old, sp), 15), -16));
    clear(emitter, emitter.hold(sub(old, bytes)), bytes);
    setSize(emitter, base, sp);
  };
  emitter.cases(
    [
      [ltu(sp, old), grow],
      [ne(sp, old), () => setSize(emitter, base, sp)],
      [1, () => {}],
    ],
    true,
  );
  emitter.facts.frame = { shape: 0, size: 4, exact: false, publicBytes: 0, caller };
  forgetChecks(emitter, FRAME_KIND);
}

export function resize(emitter: ObjectEmitter, frame: FrameFacts, growth: number): void {
  const base = topBase(emitter);
  const sp = emitter.hold(sub(emitter.value(Sp), growth));
  if (growth > 0) claim(emitter, emitter.value(Sp), growth);
  setSize(emitter, base, sp);
  const { returnSlot } = frame;
  const moved = returnSlot === undefined || returnSlot < 0 ? returnSlot : Math.max(-1, returnSlot + growth);
  emitter.facts.frame = { ...frame, size: frame.size + growth, publicBytes: 0, returnSlot: moved };
  if (growth < 0) forgetChecks(emitter, FRAME_KIND);
}

/**
 * Lowers sp by `growth`, or raises it if that is negative. Returns false for what it leaves to the interpreter.
 * Serves `frame-state`.
 */
export function moveStackPointer(emitter: ObjectEmitter, step: Step, growth: number): boolean {
  if (growth % 4 !== 0 || Math.abs(growth) > LARGEST_CHANGE) return false;
  if (growth === 0) return true;
  if (growth > 0 && !expectsOwnFrame(emitter, step, false)) {
    push(emitter, growth, 0);
    return true;
  }
  const frame = ownFrame(emitter, step);
  const size = frame.exact ? frame.size : (step.prepared.lastFrame?.size ?? -growth);
  emitter.exitIf(frame.shape);
  if (growth > 0) resize(emitter, frame, growth);
  else if (size === -growth) pop(emitter, requireSize(emitter, frame, size, true).caller);
  else resize(emitter, requireSize(emitter, frame, 4 - growth, false), growth);
  return true;
}

/** sp is a keyed pointer like any other, once the routine is known to own a frame. Serves `frame-state`. */
export function useStackPointer(emitter: ObjectEmitter): void {
  requireOwnership(emitter, true);
  const { frame } = emitter.facts;
  const reach =
    frame?.shape === 0 && frame.size > 0 ? { low: 0, high: frame.size, aligned: true } : undefined;
  emitter.learn(Sp, { kinds: FRAME_KIND, reach, live: frame?.shape === 0 || undefined, variable: 0 });
}
