// The loop's loads and stores on the object machine, through sp, ordinary objects and growable frames.
import { FrameWord, KEY_SHIFT } from '../../objects/frame-layout.js';
import { LocalEntry } from '../../objects/local-bounds.js';
import { REGISTER_BYTES, RegisterField, State } from '../../objects/memory.js';
import { JUMP_MARK, Kind, READ_ONLY, RETURN_ADDRESS } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import {
  BOX_LOCAL_SHIFT,
  CELL_ALIGNMENT,
  HEADER_BYTES,
  POINTER_BOX_HEADER,
  PointerBox,
  WordTag,
} from '../../objects/words.js';
// prettier-ignore
import {
  add, and, choose, eq, geu, isZero, load, lt, ltu, ne, or, select, shl, shr, store, sub, xor, type Operand,
} from '../../wasm/expressions.js';
import { SlotField } from '../code-block.js';
import { Seen } from '../profile.js';
// prettier-ignore
import {
  OWNS_FRAME, cachedSizeIn, eitherData, endsIn, isBig, isObjectTag, isPlainPointer, isReservedWord,
  kindInHeader, spOf,
} from '../wasm-layouts.js';
import { accessOffset, extended, lastByte } from './flat-cases.js';
import { OnAccess } from './shortcut.js';
import type { LoopWriter } from './writer.js';

export const seenFirst = (tag: Operand): Operand => shl(1, and(tag, 0b111));
export const seenSecond = (tag: Operand): Operand => shl(0x100, and(tag, 0b111));

/** Adds a word of data to the instruction's history. */
function noteForm(loop: LoopWriter, word: Operand): void {
  loop.emit(store(loop.slot, SlotField.Immediate, or(shl(loop.immediate, 1), and(word, 1)), 2));
}

const seenData = (word: Operand): Operand => or(shl(Seen.SmallData, and(word, 1)), seenSecond(0));

interface Place {
  readonly address: Operand;
  /** The base of the routine's own frame, if the access goes there through sp, and otherwise 0. */
  readonly ownFrame: Operand;
  /** Adds what the access met to its profile. */
  readonly note: (seen: Operand) => void;
}

/**
 * Serves `not-a-pointer`, `null-dereference`, `code-access`, `out-of-bounds`, `misaligned-access`, `use-after-free`,
 * `write-protected`, `dangling-reference` and `frame-state`, and the rules `public-area` and `locals`.
 */
function locate(loop: LoopWriter, writes: boolean): Place {
  const { body } = loop;
  const immediate = loop.hold(accessOffset(loop));
  const [address, ownFrame] = [loop.variable(add(loop.a, immediate)), loop.variable(0)];
  const [tag, last] = [loop.hold(loop.tag(loop.rs1)), loop.hold(lastByte(loop))];
  const [base, seen] = [loop.hold(and(tag, ~0xf)), loop.variable(seenFirst(tag))];
  const attribute = load(loop.rs1, RegisterField.Attribute);
  const located = body.open('block');
  loop.when(loop.has(OnAccess.ThroughSp), () => {
    const [frame, position] = [loop.variable(base), loop.variable(immediate)];
    loop.exitIf(lt(immediate, 0));
    loop.when(OWNS_FRAME, () => {
      loop.exitIf(load(base, FrameWord.Shape));
      ownFrame.set(base);
      position.set(sub(address.get, base));
      body.branchIf(lt(position.get, 0), located);
      ownFrame.set(0);
      frame.set(load(base, FrameWord.Caller));
    });
    loop.exitIf(geu(add(position.get, last), shr(load(frame.get, FrameWord.PublicBytes), 1)));
    address.set(add(spOf(frame.get), position.get));
    body.branch(located);
  });
  const index = loop.hold(sub(address.get, base));
  // A sealed or freed object has the attribute 0.
  loop.when(eq(and(tag, writes ? 0xf : 0xe), Kind.Ordinary), () => {
    loop.exitIf(geu(or(index, last), attribute));
    body.branch(located);
  });
  // A word of raw bytes, in a data-only or split object, needs nothing more. C's doubles pass through these.
  loop.when(eq(and(tag, 0xe), Kind.DataOnly), () => {
    loop.exitIf(or(or(ne(last, 3), and(index, 3)), geu(or(index, 3), attribute)));
    if (writes) loop.exitIf(loop.tag(loop.rs2));
    loop.note(or(seen.get, seenSecond(0)));
    if (!writes) return loop.giveData(load(address.get));
    loop.emit(store(address.get, 0, loop.b));
    loop.next();
  });
  loop.exitIf(ne(and(tag, 0xf), Kind.Frame));
  loop.exitIf(ne(or(shl(attribute, KEY_SHIFT), WordTag.FrameHeader), load(base, FrameWord.Key)));
  loop.exitIf(geu(xor(index, -1), shr(load(base, FrameWord.Size), 1)));
  const local = loop.hold(load(loop.rs1, RegisterField.Local));
  loop.when(local, () => {
    const entry = loop.hold(add(load(State.LocalTable), shl(local, Math.log2(LocalEntry.Bytes))));
    const places = load(add(entry, shl(and(add(last, 1), 6), 1)), LocalEntry.Places);
    loop.exitIf(geu(sub(index, load(entry, LocalEntry.Low)), places));
    seen.set(or(seen.get, Seen.Narrowed));
  });
  body.close();
  loop.exitIf(and(address.get, last));
  return { address: address.get, ownFrame: ownFrame.get, note: (more) => loop.note(or(seen.get, more)) };
}

/** Points rd into the object, or the code, at `base`. */
export function pointAt(loop: LoopWriter, base: Operand, index: Operand): void {
  const header = loop.hold(load(base, -HEADER_BYTES));
  const kind = kindInHeader(header, ltu(base, load(State.VariablesStart)));
  loop.setRegister(loop.hold(loop.rd), add(base, index), or(base, kind), cachedSizeIn(header));
}

/** Serves `bad-return`, `use-after-free` and `write-protected`. */
function openPointerBox(loop: LoopWriter, box: Operand): void {
  const tag = loop.hold(load(box, PointerBox.Tag));
  loop.exitIf(and(tag, READ_ONLY));
  const base = loop.hold(and(tag, ~0xf));
  const attribute = loop.variable(load(box, PointerBox.Attribute));
  loop.when(isObjectTag(tag), () => attribute.set(cachedSizeIn(loop.hold(load(base, -HEADER_BYTES)))));
  const local = select(endsIn(tag, Kind.Frame), shr(load(box, -HEADER_BYTES), BOX_LOCAL_SHIFT), 0);
  loop.setRegister(loop.hold(loop.rd), add(base, load(box, PointerBox.Index)), tag, attribute.get, local);
}

/** Serves `frame-slot` and `bad-return`. */
function loadReturnAddress(loop: LoopWriter, word: Operand, { ownFrame }: Place): void {
  const address = loop.hold(and(shr(word, 4), ~1));
  loop.exitIf(or(ne(loop.rd, Register.Ra * REGISTER_BYTES), isZero(ownFrame)));
  loop.exitIf(
    or(
      ne(and(word, 0xf), WordTag.Reserved),
      geu(sub(address, load(State.BlockStart)), load(State.BlockSize)),
    ),
  );
  loop.setRegister(loop.rd, address, or(load(State.BlockStart), RETURN_ADDRESS), and(shr(word, 4), 1));
}

/** Serves `type-mismatch` and `frame-slot`. */
export function loadCase(loop: LoopWriter): void {
  const place = locate(loop, false);
  const word = loop.hold(load(and(place.address, ~3)));
  loop.when(ne(and(word, 3), 3), () => {
    noteForm(loop, word);
    place.note(seenData(word));
    const value = loop.hold(eitherData(word, and(place.address, ~3)));
    loop.when(eq(lastByte(loop), 3), () => loop.giveData(value));
    loop.giveData(extended(loop, shr(value, shl(place.address, 3))));
  });
  loop.exitIf(ne(lastByte(loop), 3));
  const cell = loop.hold(and(word, ~0xf));
  const done = (seen: Seen): void => {
    place.note(or(seenSecond(loop.tag(loop.rd)), seen));
    loop.next();
  };
  loop.when(endsIn(word, WordTag.Object), () => (pointAt(loop, cell, 0), done(Seen.ObjectPointer)));
  loop.when(endsIn(word, WordTag.PointerBox), () => (openPointerBox(loop, cell), done(Seen.PointerBox)));
  loadReturnAddress(loop, word, place);
  done(Seen.OtherWord);
}

/** The word for a value. `old` may have a box to give. Serves `heap-overflow`, and the rule `boxes`. */
function packData(loop: LoopWriter, value: Operand, old: Operand): Operand {
  const word = loop.variable(shl(value, 1));
  loop.when(isBig(value), () => {
    word.set(old);
    loop.when(or(ne(and(old, 3), WordTag.Primitive), ltu(old, load(State.ReusableBoxes))), () => {
      const limit = loop.hold(load(State.AllocationLimit));
      loop.exitIf(eq(limit, load(State.AllocationAddress)));
      loop.emit(store(State.AllocationLimit, 0, sub(limit, 4)));
      word.set(add(limit, WordTag.Primitive - 4));
    });
    loop.emit(store(word.get, -WordTag.Primitive, value));
  });
  return word.get;
}

/** Serves `heap-overflow`, and the rules `boxes` and `sweep-barriers`. */
function packPointer(loop: LoopWriter, tag: Operand, old: Operand): Operand {
  const kind = loop.hold(and(tag, 0xf));
  const box = loop.variable(and(old, ~0xf));
  loop.exitIf(or(geu(kind, Kind.Io), select(eq(kind, Kind.Frame), load(State.SweepActive), 0)));
  const owns = and(endsIn(old, WordTag.PointerBox), geu(old, load(State.ReusableBoxes)));
  loop.when(choose(owns, and(load(box.get, PointerBox.Attribute), JUMP_MARK), 1), () => {
    const end = loop.hold(add(load(State.AllocationAddress), CELL_ALIGNMENT));
    loop.exitIf(ltu(load(State.AllocationLimit), end));
    loop.emit(
      store(State.AllocationAddress, 0, end),
      store(State.RecentPointerBoxes, 0, add(load(State.RecentPointerBoxes), 1)),
    );
    box.set(add(end, HEADER_BYTES - CELL_ALIGNMENT));
  });
  const local = select(eq(kind, Kind.Frame), load(loop.rs2, RegisterField.Local), 0);
  loop.emit(
    store(box.get, -HEADER_BYTES, or(shl(local, BOX_LOCAL_SHIFT), POINTER_BOX_HEADER)),
    store(box.get, PointerBox.Tag, tag),
    store(box.get, PointerBox.Index, sub(loop.b, sub(tag, kind))),
    store(
      box.get,
      PointerBox.Attribute,
      select(isObjectTag(kind), 0, load(loop.rs2, RegisterField.Attribute)),
    ),
  );
  return add(box.get, WordTag.PointerBox);
}

/** Serves `frame-slot`, and the rules `pointer-bytes` and `public-area`. */
export function storeCase(loop: LoopWriter): void {
  const { body, b: value } = loop;
  const { address, ownFrame, note } = locate(loop, true);
  const place = loop.hold(and(address, ~3));
  const [old, tag] = [loop.hold(load(place)), loop.hold(loop.tag(loop.rs2))];
  const stored = body.open('block');
  const put = (word: Operand, seen: Operand): void => {
    loop.emit(store(place, 0, word));
    note(seen);
    body.branch(stored);
  };
  loop.when(ne(lastByte(loop), 3), () => {
    loop.exitIf(or(tag, eq(and(old, 3), 3)));
    const shift = loop.hold(shl(address, 3));
    const mask = loop.hold(shl(select(lastByte(loop), 0xffff, 0xff), shift));
    const rest = loop.hold(eitherData(old, place));
    const merged = loop.hold(xor(rest, and(xor(rest, shl(value, shift)), mask)));
    loop.when(
      and(old, 1),
      () => (loop.emit(store(old, -WordTag.Primitive, merged)), put(old, seenData(old))),
    );
    const word = packData(loop, merged, old);
    put(word, seenData(word));
  });
  loop.when(endsIn(tag, RETURN_ADDRESS), () => {
    loop.exitIf(isZero(ownFrame));
    const payload = or(value, and(load(loop.rs2, RegisterField.Attribute), 1));
    loop.emit(store(place, 0, or(shl(payload, 4), WordTag.Reserved)));
    note(or(seenSecond(tag), Seen.OtherWord));
    loop.next();
  });
  loop.exitIf(isReservedWord(old));
  loop.when(isZero(tag), () => {
    const word = packData(loop, value, old);
    noteForm(loop, word);
    put(word, seenData(word));
  });
  loop.when(isPlainPointer(value, tag), () =>
    put(add(value, WordTag.Object), or(seenSecond(tag), Seen.ObjectPointer)),
  );
  put(packPointer(loop, tag, old), or(seenSecond(tag), Seen.PointerBox));
  body.close();
  loop.when(ownFrame, () => {
    // sp need not be aligned, so the area may end with the frame.
    const end = loop.hold(shl(and(add(add(accessOffset(loop), lastByte(loop)), 4), ~3), 1));
    const size = loop.hold(load(ownFrame, FrameWord.Size));
    const reached = loop.hold(select(lt(end, size), end, size));
    loop.when(lt(load(ownFrame, FrameWord.PublicBytes), reached), () =>
      loop.emit(store(ownFrame, FrameWord.PublicBytes, reached)),
    );
  });
  loop.next();
}
