// The loop's cases on the object machine: arithmetic on pointers, calls and frames.
import { FRAME_HEADER_BYTES, FrameWord, KEY_SHIFT } from '../../objects/frame-layout.js';
import { REGISTER_BYTES, RegisterField, State } from '../../objects/memory.js';
import { Kind, RETURN_ADDRESS } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { WordTag } from '../../objects/words.js';
// prettier-ignore
import {
  add, and, eq, ge, getLocal, increment64, isZero, load, lt, ltu, ne, or, sar, select, shl, shr, store, sub,
  zero16, type Operand,
} from '../../wasm/expressions.js';
import { SLOT_BYTES } from '../code-block.js';
import { OWNS_FRAME, endsIn, flippedColour, frameKeyAt, spOf } from '../wasm-layouts.js';
import { targetSlot } from './flat-cases.js';
import { loadCase, pointAt, seenFirst, seenSecond, storeCase } from './object-accesses.js';
import { CALLS, COMPRESSED, EXPECTED_SHIFT, Fast, Field, OnPointer } from './shortcut.js';
import { Local, type LoopCases, type LoopWriter } from './writer.js';

const [RA, SP] = [Register.Ra * REGISTER_BYTES, Register.Sp * REGISTER_BYTES];
const topBase = sub(load(SP, RegisterField.Tag), Kind.Frame);
const codeTag = (kind: number): Operand => or(load(State.BlockStart), kind);

/** Serves the rule `locals`. */
function countFramePointer(loop: LoopWriter, tag: Operand): void {
  const { packed, immediate } = loop;
  const index = sub(getLocal(Local.Result), and(tag, ~0xf));
  const isExpected = or(
    ne(and(packed, COMPRESSED - 1), Fast.AddExpecting),
    eq(index, sar(immediate, EXPECTED_SHIFT)),
  );
  const number = add(shr(sub(loop.slot, load(State.BlockSlots)), Math.log2(SLOT_BYTES)), 1);
  loop.when(
    select(loop.has(OnPointer.Narrows), isExpected, 0),
    () => loop.emit(store(loop.rd, RegisterField.Local, number), increment64(State.NarrowedPointers)),
    () => loop.emit(increment64(State.UncertainPointers)),
  );
}

/** Serves `not-a-pointer`, as `pointerRule` decides it, and `frame-state`. */
function onPointer(loop: LoopWriter): void {
  const [left, right] = [loop.hold(loop.tag(loop.rs1)), loop.hold(loop.tag(loop.rs2))];
  loop.exitIf(loop.has(OnPointer.NeedsHandler));
  loop.when(loop.has(OnPointer.ReadsSp), () => loop.exitIf(isZero(OWNS_FRAME)));
  loop.note(or(seenFirst(left), seenSecond(right)));
  const [source, other, keeps] = [
    loop.variable(loop.rs1),
    loop.variable(loop.b),
    loop.variable(OnPointer.KeepsLeft),
  ];
  loop.when(right, () => {
    source.set(loop.rs2);
    other.set(loop.a);
    keeps.set(select(left, 0, OnPointer.KeepsRight));
  });
  const refuses = select(loop.has(OnPointer.NeedsNegative), ge(other.get, 0), 0);
  loop.when(or(isZero(and(loop.packed, keeps.get)), refuses), () => loop.giveData(getLocal(Local.Result)));
  const tag = loop.hold(or(left, right));
  loop.exitIf(endsIn(tag, RETURN_ADDRESS));
  const [attribute, local] = [RegisterField.Attribute, RegisterField.Local].map((field) =>
    load(source.get, field),
  );
  loop.setRegister(loop.hold(loop.rd), getLocal(Local.Result), tag, attribute, local);
  loop.when(select(loop.has(OnPointer.Counts), eq(and(tag, 0b111), Kind.Frame), 0), () =>
    countFramePointer(loop, tag),
  );
  loop.next();
}

/** Serves `frame-state`. */
function link(loop: LoopWriter, slot: Operand): void {
  const kind = loop.variable(Kind.Code);
  loop.when(loop.has(CALLS), () => {
    loop.exitIf(isZero(OWNS_FRAME));
    loop.emit(store(topBase, FrameWord.LastCall, loop.pc), flippedColour('ra'));
    kind.set(RETURN_ADDRESS);
    loop.countCall();
  });
  loop.setRegister(loop.hold(loop.rd), loop.nextPc, or(load(State.BlockStart), kind.get), 0);
  loop.goTo(slot);
}

/** Serves `bad-return` and `frame-state`. The frame under an empty stack has no header. */
function returnToCaller(loop: LoopWriter): void {
  loop.exitIf(or(ne(loop.tag(RA), codeTag(RETURN_ADDRESS)), OWNS_FRAME));
  loop.exitIf(isZero(load(topBase, FrameWord.Key)));
  const slot = targetSlot(loop);
  loop.emit(flippedColour('ra'));
  loop.setRegister(RA, 0, 0);
  loop.goTo(slot, 'return');
}

/** Clears from `start` up to `end`, and a little more below, which no one can see. Serves `stack-overflow`, and the rule `zeroing`. */
function claim(loop: LoopWriter, start: Operand, end: Operand): void {
  loop.exitIf(lt(sub(start, 16), load(State.StackLimit)));
  const cursor = loop.variable(end);
  const again = loop.body.open('loop');
  cursor.set(sub(cursor.get, 16));
  loop.emit(zero16(cursor.get, 0));
  loop.body.branchIf(ltu(start, cursor.get), again);
  loop.body.close();
}

function pointSpAt(loop: LoopWriter, base: Operand): void {
  loop.setRegister(SP, spOf(base), add(base, Kind.Frame), frameKeyAt(base));
  loop.next();
}

function push(loop: LoopWriter, caller: Operand): void {
  const base = loop.hold(and(sub(loop.a, FRAME_HEADER_BYTES), -16));
  claim(loop, loop.hold(sub(base, loop.immediate)), and(loop.a, ~3));
  loop.emit(
    store(base, FrameWord.Key, or(shl(load(State.PushKey), KEY_SHIFT), WordTag.FrameHeader)),
    store(base, FrameWord.Size, shl(loop.immediate, 1)),
    store(base, FrameWord.Caller, caller),
    store(base, FrameWord.PushedAt, loop.pc),
    flippedColour('frame'),
  );
  pointSpAt(loop, base);
}

/** Serves `stack-overflow` and `dangling-reference`. */
function pop(loop: LoopWriter, base: Operand): void {
  const counter = loop.hold(add(load(State.PopCounter), 1));
  loop.exitIf(or(ltu(load(State.HighestKey), counter), eq(base, load(State.WatchedFrame))));
  loop.emit(
    store(State.PopCounter, 0, counter),
    store(State.PushKey, 0, counter),
    store(base, FrameWord.Key, 0),
    flippedColour('frame'),
  );
  pointSpAt(loop, loop.hold(load(base, FrameWord.Caller)));
}

/** The immediate is by how much the frame grows. Serves `frame-state`. */
function moveSp(loop: LoopWriter): void {
  const { a: sp, immediate: growth } = loop;
  const base = loop.hold(topBase);
  loop.when(isZero(OWNS_FRAME), () => {
    loop.exitIf(lt(growth, 0));
    push(loop, base);
  });
  const size = loop.hold(add(sub(base, sp), growth));
  loop.exitIf(or(or(load(base, FrameWord.Shape), and(sp, 3)), lt(size, 0)));
  loop.when(isZero(size), () => pop(loop, base));
  loop.when(lt(0, growth), () => claim(loop, loop.hold(sub(sp, growth)), sp));
  loop.emit(store(base, FrameWord.Size, shl(size, 1)), store(base, FrameWord.PublicBytes, 0));
  pointSpAt(loop, base);
}

export const OBJECT_CASES: LoopCases = {
  onPointer,
  cases: {
    [Fast.Load]: loadCase,
    [Fast.Store]: storeCase,
    [Fast.MoveSp]: moveSp,
    [Fast.Return]: returnToCaller,
    [Fast.Link]: (loop) => link(loop, loop.immediate),
    /** Serves `bad-jump-target`. */
    [Fast.Indirect](loop) {
      loop.exitIf(ne(loop.tag(loop.rs1), codeTag(Kind.Code)));
      link(loop, targetSlot(loop));
    },
    [Fast.CodePointer](loop) {
      loop.setRegister(loop.hold(loop.rd), loop.immediate, codeTag(Kind.Code), 0);
      loop.next();
    },
    [Fast.StaticPointer](loop) {
      pointAt(loop, loop.immediate, sar(loop.packed, Field.Rs1));
      loop.next();
    },
  },
};
