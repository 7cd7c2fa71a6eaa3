// The services that runtime/ needs on the object machine.
import { checkWritable } from '../../objects/access-rules.js';
import { headerOf, isFreed } from '../../objects/cells.js';
import { Fault } from '../../objects/fault.js';
import { Shape, frameShape, frameSize, isLiveFrame } from '../../objects/frame-layout.js';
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
import {
  CELL_ALIGNMENT,
  HeaderTag,
  MAX_OBJECT_BYTES,
  cellBytes,
  headerSize,
  isReserved,
} from '../../objects/words.js';
import { counted } from '../../text/numbers.js';
import { refreshRegisters } from '../object/allocation.js';
import type { ObjectHart } from '../object/hart.js';

const { A0, A1, Ra, Sp, Result, Scratch } = Register;
const MAX_ALIGNMENT = 1 << 20;

function allocate(hart: ObjectHart): void {
  const { registers, space } = hart;
  const size = registers.value(A0) >>> 0;
  const alignment = registers.value(A1) >>> 0;
  if (size > MAX_OBJECT_BYTES || alignment > MAX_ALIGNMENT || alignment & (alignment - 1)) {
    return registers.setData(A0, 0);
  }
  const base = space.heap.allocateAligned(size, alignment);
  space.provenance?.recordMade(base, hart.userAddress(), hart.instructions);
  space.tagged.pointAt(A0, base);
  hart.observer?.allocated?.(base);
}

/** The rule behind `invalid-free`: a0 must be the start of a live heap object. Returns its base. */
function heapBlock({ registers, memory, space }: ObjectHart): number {
  const tag = registers.tag(A0);
  const base = baseOf(tag);
  const invalid = (reason: string): Fault => new Fault('invalid-free', reason, { register: A0 });
  if (tag === 0) throw invalid('the value is data, not a pointer');
  if (!isObject(tag) || base < space.heap.firstBase) throw invalid('the object is not on the heap');
  if (isFreed(memory, base)) throw invalid('the object has already been freed');
  const index = registers.value(A0) - base;
  if (index !== 0)
    throw invalid(`the pointer is ${counted(Math.abs(index), 'byte')} from the start of its object`);
  return base;
}

function free(hart: ObjectHart): void {
  const { registers, space } = hart;
  if (registers.tag(A0) === 0 && registers.value(A0) === 0) return;
  const base = heapBlock(hart);
  checkWritable(
    hart.access.begin(A0, 0, 1, true, false),
    registers.tag(A0),
    headerOf(hart.memory, base),
    hart.machineMode,
  );
  space.heap.free(base, hart.instructions);
  space.provenance?.recordFreed(base, hart.userAddress());
  refreshRegisters(hart, base);
}

function blockSize(hart: ObjectHart): void {
  hart.registers.setData(A0, headerSize(headerOf(hart.memory, heapBlock(hart))));
}

function jumpBufferWord(hart: ObjectHart, index: number, writes: boolean): number {
  const access = hart.locate(A0, 4 * index, 4, writes, false);
  if (!hart.isTagged(access)) throw access.fault('type-mismatch', 'a jump buffer needs tagged words');
  if (isReserved(hart.memory.get(access.address)))
    throw access.fault('frame-slot', 'that word is a return slot');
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
  const [frameWord, addressWord] = [0, 1].map((index) => jumpBufferWord(hart, index, true));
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
  const [frameWord, addressWord] = [0, 1].map((index) => memory.get(jumpBufferWord(hart, index, false)));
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
  if (!isLiveFrame(memory, frame, registers.attribute(Result))) {
    throw new Fault('dangling-reference', 'the routine that called setjmp has returned', {
      register: Result,
    });
  }
  if (frame < stacks.top || frame > stacks.root) {
    throw new Fault('frame-state', 'the jump buffer was saved on another stack', { register: A0 });
  }
  stacks.checkRoom(frame, size);
  if (frame !== stacks.top) stacks.advancePopCounter();
  while (stacks.top !== frame) {
    hart.observer?.popping?.(stacks.top);
    stacks.removeTop();
    stacks.flipRaColour();
  }
  if (size !== frameSize(memory, frame) && !(frameShape(memory, frame) & (Shape.Fixed | Shape.OnDemand)))
    stacks.resize(size);
  registers.move(Ra, Scratch);
  registers.setData(A0, registers.value(A1) || 1);
}

function commandLine(hart: ObjectHart): void {
  const { registers, memory, space } = hart;
  const texts = hart.commandLine.map((text) => new TextEncoder().encode(`${text}\0`));
  const listBytes = 4 * (texts.length + 1);
  // Each word of a string may need a box.
  const needed = (bytes: number): number => cellBytes(HeaderTag.Ordinary, bytes, 0) + bytes;
  space.heap.reserve(texts.reduce((sum, text) => sum + needed(text.length), needed(listBytes)));
  const list = hart.allocate(Result, HeaderTag.Ordinary, listBytes, 0);
  texts.forEach((text, index) => {
    hart.allocate(Scratch, HeaderTag.Ordinary, text.length, 0);
    hart.storeBytes(Scratch, text);
    memory.set(list + 4 * index, space.tagged.pack(Scratch));
  });
  registers.setData(A0, texts.length);
  registers.copy(A1, Result);
}

export enum CService {
  Allocate = 0x5a00,
  Free = 0x5a01,
  BlockSize = 0x5a02,
  SetJump = 0x5a03,
  LongJump = 0x5a04,
  CommandLine = 0x5a05,
}

export const C_SERVICES: ReadonlyMap<number, (hart: ObjectHart) => void> = new Map([
  [CService.Allocate, allocate],
  [CService.Free, free],
  [CService.BlockSize, blockSize],
  [CService.SetJump, setJump],
  [CService.LongJump, longJump],
  [CService.CommandLine, commandLine],
]);
