// `setjmp` and `longjmp`: fast paths of core/services/c-runtime.ts, for a buffer that is an ordinary object.
import { flippedColour, spOf } from '../../core/wasm-layouts.js';
import { FrameWord, KEY_SHIFT } from '../../objects/frame-layout.js';
import { State } from '../../objects/memory.js';
import { JUMP_MARK, Kind, RETURN_ADDRESS } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import {
  CELL_ALIGNMENT,
  HEADER_BYTES,
  POINTER_BOX_HEADER,
  PointerBox,
  WordTag,
} from '../../objects/words.js';
// prettier-ignore
import {
  add, and, getLocal, geu, load, ltu, ne, or, select, setLocal, shl, store, sub, xor, type Operand,
} from '../../wasm/expressions.js';
import { only } from '../facts.js';
import { openObject } from './accesses.js';
import { requireOwnership, topBase } from './frames.js';
import { FRAME_KIND, forgetChecks, requireKind, type ObjectEmitter } from './pointers.js';
import { takeCell } from './words.js';

const { A0, A1, Ra, Sp } = Register;

/** The address of the buffer's two words. Serves `frame-state`, `out-of-bounds`, `misaligned-access` and `write-protected`. */
function jumpBuffer(emitter: ObjectEmitter): Operand {
  requireOwnership(emitter, false);
  requireKind(emitter, Ra, 1 << RETURN_ADDRESS);
  emitter.require(load(topBase(emitter), FrameWord.Key));
  const { base, size } = openObject(emitter, A0, only(Kind.Ordinary));
  emitter.exitIf(or(ne(emitter.value(A0), base), ltu(size, 8)));
  return base;
}

/** Serves `frame-slot`, and the rule `sweep-barriers`. */
export function setJump(emitter: ObjectEmitter): void {
  const buffer = jumpBuffer(emitter);
  emitter.exitIf(or(load(State.SweepActive), or(load(buffer), load(buffer, 4))));
  const cell = takeCell(emitter, State.AllocationAddress, 2 * CELL_ALIGNMENT, State.RecentPointerBoxes);
  emitter.emit(store(State.RecentPointerBoxes, 0, add(load(State.RecentPointerBoxes), 1)));
  [Sp, Ra].forEach((register, index) => {
    const [box, tag] = [
      emitter.hold(add(cell, index * CELL_ALIGNMENT + HEADER_BYTES)),
      emitter.tag(register),
    ];
    emitter.emit(
      store(box, -HEADER_BYTES, POINTER_BOX_HEADER),
      store(box, PointerBox.Tag, tag),
      store(box, PointerBox.Index, sub(emitter.value(register), and(tag, ~0xf))),
      store(box, PointerBox.Attribute, or(emitter.attribute(register), register === Sp ? JUMP_MARK : 0)),
      store(buffer, 4 * index, add(box, WordTag.PointerBox)),
    );
  });
  emitter.setData(A0, 0);
}

/** Serves `stack-overflow`. */
function popDownTo(emitter: ObjectEmitter, frame: Operand): void {
  const top = emitter.temporary();
  emitter.emit(setLocal(top, topBase(emitter)));
  emitter.when(ne(getLocal(top), frame), () => {
    const counter = emitter.hold(add(load(State.PopCounter), 1));
    emitter.exitIf(or(geu(counter, emitter.hart.stacks.highestKey + 1), load(State.WatchedFrame)));
    emitter.emit(store(State.PopCounter, 0, counter), store(State.PushKey, 0, counter));
    const again = emitter.body.open('loop');
    emitter.emit(
      store(getLocal(top), FrameWord.Key, 0),
      setLocal(top, load(getLocal(top), FrameWord.Caller)),
      flippedColour('ra'),
      flippedColour('frame'),
    );
    emitter.body.branchIf(ne(getLocal(top), frame), again);
    emitter.body.close();
  });
}

/** To a growable frame that has kept its size. Serves `bad-return`, `dangling-reference` and `frame-state`. */
export function longJump(emitter: ObjectEmitter): void {
  const buffer = jumpBuffer(emitter);
  const box = emitter.hold(sub(load(buffer), WordTag.PointerBox));
  emitter.exitIf(or(and(box, 0xf), ne(load(buffer, 4), add(box, CELL_ALIGNMENT + WordTag.PointerBox))));
  const frame = emitter.hold(sub(load(box, PointerBox.Tag), Kind.Frame));
  const code = emitter.hold(sub(load(box, CELL_ALIGNMENT + PointerBox.Tag), RETURN_ADDRESS));
  emitter.exitIf(and(or(frame, code), 0xf));
  const key = emitter.hold(xor(load(box, PointerBox.Attribute), JUMP_MARK));
  emitter.exitIf(
    or(geu(key, JUMP_MARK), ne(load(frame, FrameWord.Key), or(shl(key, KEY_SHIFT), WordTag.FrameHeader))),
  );
  const sp = emitter.hold(spOf(frame));
  const stackEnd = add(load(State.StackLimit), emitter.hart.stacks.stackBytes);
  emitter.exitIf(or(ltu(frame, topBase(emitter)), geu(frame, stackEnd)));
  emitter.exitIf(ne(sp, add(frame, load(box, PointerBox.Index))));
  popDownTo(emitter, frame);
  emitter.setPointer(Sp, sp, add(frame, Kind.Frame), key, { kinds: FRAME_KIND });
  const field = (offset: PointerBox): Operand => load(box, CELL_ALIGNMENT + offset);
  emitter.setPointer(
    Ra,
    add(code, field(PointerBox.Index)),
    add(code, RETURN_ADDRESS),
    field(PointerBox.Attribute),
    {
      kinds: 1 << RETURN_ADDRESS,
    },
  );
  emitter.setData(A0, select(emitter.value(A1), emitter.value(A1), 1));
  emitter.facts.frame = undefined;
  forgetChecks(emitter, FRAME_KIND);
}
