// What each instruction has met so far. The translator emits fast paths for these cases only.
import { Area, type Access } from '../objects/access.js';
import type { Memory } from '../objects/memory.js';
import { kindOf } from '../objects/pointers.js';
import { isObjectPointer, isPointerBox, isPrimitiveBox, isSmall } from '../objects/words.js';

/** The low 16 bits say which kinds were in the first operand, and in the second or a load's result. */
export enum Seen {
  // The tagged word that a load or store left behind.
  SmallData = 1 << 17,
  PrimitiveBox = 1 << 18,
  ObjectPointer = 1 << 19,
  PointerBox = 1 << 20,
  OtherWord = 1 << 21,
  /** A copy of sp has reached a frame made by push, or a public area. */
  UnusualFrame = 1 << 22,
  /** What an instruction that has not run is taken to have met. */
  Everything = (1 << 23) - 1,
  /** A load has passed the read-only mark on, or a pointer with that mark was loaded or stored. */
  ReadOnly = 1 << 23,
  /** Translated code has left too often at this instruction, for a case that it has no fast path for. */
  Unruly = 1 << 24,
  /** An access has gone through a pointer to a local variable. */
  Narrowed = 1 << 25,
  /** Small and boxed data have alternated of late. Only the translator's own copy of a profile has this. */
  Erratic = 1 << 26,
}

export const seenOperands = (firstTag: number, secondTag: number): number =>
  (1 << kindOf(firstTag)) | (0x100 << kindOf(secondTag));
export const firstKinds = (seen: number): number => seen & 0xff;
export const withFirstKinds = (seen: number, kinds: number): number => (seen & ~0xff) | kinds;
export const secondKinds = (seen: number): number => (seen >> 8) & 0xff;

export function seenAccess(memory: Memory, access: Access): number {
  if (access.area !== Area.Tagged) return 0;
  const word = memory.get(access.address);
  if (isSmall(word)) return Seen.SmallData;
  if (isPrimitiveBox(word)) return Seen.PrimitiveBox;
  if (isObjectPointer(word)) return Seen.ObjectPointer;
  return isPointerBox(word) ? Seen.PointerBox : Seen.OtherWord;
}
