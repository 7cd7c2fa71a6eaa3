// Reading objects, static or on the heap, by their base.
import type { Memory } from './memory.js';
import { JUMP_MARK, Kind, kindOf } from './pointers.js';
// prettier-ignore
import {
  CELL_ALIGNMENT, FILLER_HEADER, HEADER_BYTES, HeaderFlag, HeaderTag, PointerBox, cellAddress, cellBytes,
  header, headerSize, headerTag, isPointerBox, isPointerBoxHeader, slotCountOffset, smallValue,
} from './words.js';

/** A freed object's contents are gone. These words take their place. */
export enum Tombstone {
  CellBytes = 0,
  /** A 64-bit float: the count of instructions before the one that freed it. */
  FreedAfter = 4,
}

export function headerOf(memory: Memory, base: number): number {
  return memory.get(base - HEADER_BYTES);
}

export function isFreed(memory: Memory, base: number): boolean {
  return (headerOf(memory, base) & HeaderFlag.Freed) !== 0;
}

export function slotCount(memory: Memory, base: number): number {
  const word = headerOf(memory, base);
  if (headerTag(word) !== HeaderTag.Split || word & HeaderFlag.Freed) return 0;
  return smallValue(memory.get(base + slotCountOffset(headerSize(word))));
}

export function firstSlot(memory: Memory, base: number): number {
  return base + slotCountOffset(headerSize(headerOf(memory, base))) + 4;
}

/** Makes these bytes a dead cell, so that the heap can still be walked from cell to cell. */
export function markGap(memory: Memory, base: number, bytes: number): void {
  memory.set(base - HEADER_BYTES, FILLER_HEADER);
  memory.set(base + Tombstone.CellBytes, bytes);
}

/** The distance from this cell's base to the next one's. */
export function cellBytesAt(memory: Memory, base: number): number {
  const word = headerOf(memory, base);
  if (word & HeaderFlag.Freed) return memory.get(base + Tombstone.CellBytes);
  if (isPointerBoxHeader(word)) return CELL_ALIGNMENT;
  return cellBytes(headerTag(word), headerSize(word), slotCount(memory, base));
}

/** `setjmp` makes these for itself, so the program cannot free them. */
export function isJumpBuffer(memory: Memory, base: number): boolean {
  const word = memory.get(base);
  if (headerOf(memory, base) !== header(HeaderTag.Ordinary, 8) || !isPointerBox(word)) return false;
  const field = (offset: PointerBox): number => memory.get(cellAddress(word) + offset);
  return kindOf(field(PointerBox.Tag)) === Kind.Frame && (field(PointerBox.Attribute) & JUMP_MARK) !== 0;
}
