// The services that runtime/ needs on the object machine.
import { checkWritable } from '../../objects/access-rules.js';
import { Area } from '../../objects/access.js';
import { headerOf, isFreed } from '../../objects/cells.js';
import { Fault } from '../../objects/fault.js';
import { passesKeyCheck } from '../../objects/frame-access-rules.js';
import { Shape, frameShape, frameSize } from '../../objects/frame-layout.js';
import {
  JUMP_MARK,
  Kind,
  baseOf,
  isObject,
  isReturnAddress,
  jumpMarkOf,
  kindOf,
} from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { permit } from '../../objects/word-rules.js';
import {
  CELL_ALIGNMENT,
  HeaderTag,
  MAX_OBJECT_BYTES,
  cellBytes,
  headerSize,
  roundToWord,
} from '../../objects/words.js';
import { counted } from '../../text/numbers.js';
import { allocateBlock, refreshRegisters, sizeAsData } from '../object/allocation.js';
import { permitPops } from '../object/frames.js';
import type { ObjectHart } from '../object/hart.js';
import { checkTouchesNoReturnSlot } from '../object/return-slots.js';

const { A0, A1, Ra, Sp, Result, Scratch } = Register;
const MAX_ALIGNMENT = 1 << 20;

function allocate(hart: ObjectHart): void {
  const [size, alignment] = [A0, A1].map((register) => sizeAsData(hart, register) >>> 0);
  if (size > MAX_OBJECT_BYTES || alignment > MAX_ALIGNMENT || alignment & (alignment - 1))
    hart.registers.setData(A0, 0);
  else allocateBlock(hart, A0, size, alignment, hart.space.provenance ? hart.userAddress() : hart.pc);
}

/** The rule behind `invalid-free`: the pointer must be the start of a live heap object. Returns its base. */
function heapBlock({ registers, memory, space }: ObjectHart, register: number): number {
  const tag = registers.tag(register);
  const base = baseOf(tag);
  const invalid = (reason: string): Fault => new Fault('invalid-free', reason, { register });
  if (tag === 0) throw invalid('the value is data, not a pointer');
  if (!isObject(tag) || !space.heap.holds(base)) throw invalid('the object is not on the heap');
  if (isFreed(memory, base)) throw invalid('the object has already been freed');
  const index = registers.value(register) - base;
  if (index !== 0)
    throw invalid(`the pointer is ${counted(Math.abs(index), 'byte')} from the start of its object`);
  return base;
}

export function free(hart: ObjectHart, register: number = A0): void {
  const { registers, space } = hart;
  if (registers.tag(register) === 0 && registers.value(register) === 0) return;
  const base = heapBlock(hart, register);
  checkWritable(
    hart.access.begin(register, 0, 1, true, false),
    registers.tag(register),
    headerOf(hart.memory, base),
    hart.machineMode,
  );
  hart.events.freeing?.(base);
  space.heap.free(base, hart.instructions);
  space.provenance?.recordFreed(base, hart.userAddress());
  refreshRegisters(hart, base);
}

export const blockSize = (hart: ObjectHart, register: number): number =>
  headerSize(headerOf(hart.memory, heapBlock(hart, register)));

/** `source` is the register to be stored there, or x0 for a load. */
function jumpBufferWord(hart: ObjectHart, index: number, source: number): number {
  const access = hart.locate(A0, 4 * index, 4, source !== Register.Zero, false);
  if (access.area !== Area.Tagged) throw access.fault('type-mismatch', 'a jump buffer needs tagged words');
  checkTouchesNoReturnSlot(hart, access);
  access.source = source;
  permit(hart.space, access);
  return access.address;
}

function requireCalledStub({ stacks, registers }: ObjectHart): void {
  if (stacks.ownsTop || stacks.top === stacks.root || !isReturnAddress(registers.tag(Ra))) {
    throw new Fault('frame-state', 'this service is for a routine that was called and has made no frame');
  }
}

/**
 * Saves the caller's frame and return address. The address stays marked as one, which no store of a user's
 * can imitate, and its box follows the frame's, which no later box can. So longjmp resumes only at a setjmp.
 */
function setJump(hart: ObjectHart): void {
  const { registers, memory, space } = hart;
  requireCalledStub(hart);
  const [frameWord, addressWord] = [Sp, Ra].map((source, index) => jumpBufferWord(hart, index, source));
  space.heap.reserve(2 * cellBytes(HeaderTag.Code, 12, 0));
  registers.move(Scratch, Sp);
  registers.setAttribute(Scratch, registers.attribute(Sp) | JUMP_MARK);
  memory.set(frameWord, space.tagged.pack(Scratch));
  memory.set(addressWord, space.tagged.pack(Ra));
  registers.setData(A0, 0);
}

/** Pops frames down to the saved one, and leaves the stub about to return from that setjmp. */
function longJump(hart: ObjectHart): void {
  const { registers, memory, space, stacks } = hart;
  requireCalledStub(hart);
  const [frameWord, addressWord] = [0, 1].map((index) =>
    memory.get(jumpBufferWord(hart, index, Register.Zero)),
  );
  for (const word of [frameWord, addressWord]) space.tagged.noteOpened(word);
  space.tagged.unpack(Result, frameWord);
  space.tagged.unpack(Scratch, addressWord);
  const frame = baseOf(registers.tag(Result));
  const size = (frame - registers.value(Result)) | 0;
  const saved = isReturnAddress(registers.tag(Scratch)) && addressWord - frameWord === CELL_ALIGNMENT;
  if (!saved || kindOf(registers.tag(Result)) !== Kind.Frame) {
    throw new Fault('bad-return', 'the jump buffer holds no place that setjmp saved', { register: A0 });
  }
  const key = registers.attribute(Result);
  registers.setAttribute(Result, key ^ jumpMarkOf(key));
  if (!passesKeyCheck(space, Result)) {
    throw new Fault('dangling-reference', 'the routine that called setjmp has returned', {
      register: Result,
    });
  }
  if (frame < stacks.top || frame > stacks.root) {
    throw new Fault('frame-state', 'the jump buffer was saved on another stack', { register: A0 });
  }
  stacks.checkRoom(frame, size);
  permitPops(hart, frame);
  if (frame !== stacks.top) stacks.advancePopCounter();
  while (stacks.top !== frame) {
    stacks.removeTop();
    stacks.flipRaColour();
  }
  if (size !== frameSize(memory, frame) && !(frameShape(memory, frame) & (Shape.Fixed | Shape.OnDemand)))
    stacks.resize(size);
  registers.move(Ra, Scratch);
  registers.setData(A0, registers.value(A1) || 1);
}

/** The vector and its strings are made whole, as the loader makes statics, so the program has accessed nothing. */
function giveStrings(hart: ObjectHart, strings: readonly string[]): void {
  const { registers, memory, space } = hart;
  const texts = strings.map((text) => new TextEncoder().encode(`${text}\0`));
  const sizes = [4 * (texts.length + 1), ...texts.map(({ length }) => length)];
  const sum = (bytesFor: (size: number) => number): number =>
    sizes.reduce((total, size) => total + bytesFor(size), 0);
  // Each word of a string may need a box.
  space.heap.reserve(
    sum(roundToWord),
    sum((size) => cellBytes(HeaderTag.Ordinary, size, 0)),
  );
  for (const size of sizes) hart.events.allocating?.(HeaderTag.Ordinary, size, 0);
  const list = hart.adopt(A1, space.heap.allocateBlock(sizes[0], 0));
  texts.forEach((text, index) => {
    const base = hart.adopt(Scratch, space.heap.allocateBlock(text.length, 0));
    text.forEach((byte, offset) => space.tagged.storePart(base + offset, 1, byte));
    memory.set(list + 4 * index, space.tagged.pack(Scratch));
  });
  registers.setData(A0, texts.length);
}

/** An empty one costs no object. */
function environment(hart: ObjectHart): void {
  if (hart.environment.length > 0) giveStrings(hart, hart.environment);
  else hart.registers.setData(A0, 0);
}

export enum CService {
  Allocate = 0x5a00,
  Free = 0x5a01,
  BlockSize = 0x5a02,
  SetJump = 0x5a03,
  LongJump = 0x5a04,
  CommandLine = 0x5a05,
  Environment = 0x5a06,
}

export const C_SERVICES: ReadonlyMap<number, (hart: ObjectHart) => void> = new Map([
  [CService.Allocate, allocate],
  [CService.Free, free],
  [CService.BlockSize, (hart) => hart.registers.setData(A0, blockSize(hart, A0))],
  [CService.SetJump, setJump],
  [CService.LongJump, longJump],
  [CService.CommandLine, (hart) => giveStrings(hart, hart.commandLine)],
  [CService.Environment, environment],
]);
