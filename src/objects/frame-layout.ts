// A frame's header stands at its base and its contents lie below, so that it can grow while copies of sp
// stay valid. Every word of the header but the first has a low bit of 0, so none can pass for a header.
import type { Memory } from './memory.js';
import { WordTag, isFrameHeader, roundToWord, smallValue } from './words.js';

export enum FrameWord {
  Key = 0,
  /** Small data, as are the two sizes. */
  OldKey = 4,
  /** From sp to the base. */
  Size = 8,
  PublicBytes = 12,
  /** The base of the frame below. */
  Caller = 16,
  Shape = 20,
  /** Two code addresses, for call stacks. */
  PushedAt = 24,
  LastCall = 28,
}

export const FRAME_HEADER_BYTES = 32;
export const KEY_SHIFT = 6;

export enum KeyFlag {
  /** The sheet's r bit, which we read as "rigid". */
  Fixed = 1 << 5,
  /** The gc bit: a sweep is renumbering this frame, and its old key is valid too. */
  Renumbering = 1 << 31,
}

/** A frame made by lowering sp has shape 0. */
export enum Shape {
  Fixed = 1 << 1,
  Terminal = 1 << 2,
  Gate = 1 << 3,
  /** Made on demand, for the entry routine or machine-mode code. */
  OnDemand = 1 << 4,
  /** Its owner was stopped by a trap. */
  Interrupted = 1 << 5,
  /** Pushed by a trap handler on an interrupted frame, whose owner gets that back at the pop. */
  Borrowed = 1 << 6,
}

export const fixedShape = (flags: number, slots: number, dataBytes: number): number =>
  Shape.Fixed | flags | (slots << 8) | (dataBytes << 16);
export const shapeSlots = (shape: number): number => (shape >>> 8) & 0xff;
export const shapeDataBytes = (shape: number): number => shape >>> 16;

// From the base down, a fixed frame has its hidden slots, its slots, padding, and its data bytes at sp.
export const RETURN_SLOT_OFFSET = -4;
export const GATE_SLOT_OFFSET = -8;
const hiddenSlots = (shape: number): number => (shape & Shape.Terminal ? 0 : shape & Shape.Gate ? 2 : 1);
export const slotOffset = (shape: number, slot: number): number => -4 * (hiddenSlots(shape) + 1 + slot);
export const fixedFrameBytes = (shape: number): number =>
  (roundToWord(shapeDataBytes(shape)) + 4 * (shapeSlots(shape) + hiddenSlots(shape)) + 15) & -16;

export const keyWord = (key: number, shape: number): number =>
  (key << KEY_SHIFT) | (shape & Shape.Fixed ? KeyFlag.Fixed : 0) | WordTag.FrameHeader;
export const keyIn = (word: number): number => (word >>> KEY_SHIFT) & 0xffffff;

export const frameKey = (memory: Memory, base: number): number => keyIn(memory.get(base + FrameWord.Key));
export const frameShape = (memory: Memory, base: number): number => memory.get(base + FrameWord.Shape);
export const frameSize = (memory: Memory, base: number): number =>
  smallValue(memory.get(base + FrameWord.Size));
export const frameCaller = (memory: Memory, base: number): number => memory.get(base + FrameWord.Caller);
/** How far the frame's owner has stored through sp. */
export const storedBytes = (memory: Memory, base: number): number =>
  smallValue(memory.get(base + FrameWord.PublicBytes));

/** δ: the bytes that loads and stores reach, from the frame's sp up. */
export function frameDataBytes(memory: Memory, base: number): number {
  const shape = frameShape(memory, base);
  return shape & Shape.Fixed ? shapeDataBytes(shape) : frameSize(memory, base);
}

/** The key that is valid beside the frame's own while a sweep renumbers it. */
export function frameOldKey(memory: Memory, base: number): number | undefined {
  const renumbering = memory.get(base + FrameWord.Key) & KeyFlag.Renumbering;
  return renumbering ? smallValue(memory.get(base + FrameWord.OldKey)) : undefined;
}

/** Whether a live header with this key stands at this base. */
export function isLiveFrame(memory: Memory, base: number, key: number): boolean {
  const word = memory.get(base + FrameWord.Key);
  return isFrameHeader(word) && (keyIn(word) === key || frameOldKey(memory, base) === key);
}
