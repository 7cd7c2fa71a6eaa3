import { Tombstone, cellBytesAt, firstSlot, headerOf, slotCount } from '../objects/cells.js';
import type { Range } from '../objects/memory.js';
import { baseOf, isObject } from '../objects/pointers.js';
import { ROOT_REGISTERS } from '../objects/registers.js';
import type { ObjectSpace } from '../objects/space.js';
import {
  CELL_ALIGNMENT,
  HeaderFlag,
  HeaderTag,
  PointerBox,
  cellAddress,
  headerSize,
  headerTag,
  isObjectPointer,
  isPointerBox,
  isPrimitiveBox,
  isSmall,
  primitiveAddress,
} from '../objects/words.js';
import { MarkBitmap } from './mark-bitmap.js';

/** Finds everything on the heap that the roots reach, with a work list instead of recursion. */
export class Marker {
  /** Cells, by 16 bytes from the first base. */
  readonly cells = new MarkBitmap();
  /** Immediate primitives, by words from the heap's end down. */
  readonly primitives = new MarkBitmap();
  liveObjects = 0;
  livePointerBoxes = 0;

  private pending = new Int32Array(16);
  private pendingCount = 0;
  private readonly firstBase: number;
  private lastPrimitive = 0;

  constructor(private readonly space: ObjectSpace) {
    this.firstBase = space.heap.firstBase;
  }

  markFrom(roots: readonly Range[]): void {
    const { heap, registers } = this.space;
    this.cells.reset((heap.address - heap.start) / CELL_ALIGNMENT);
    this.primitives.reset((heap.state.end - heap.limit) / 4);
    this.lastPrimitive = heap.state.end - 4;
    this.liveObjects = this.livePointerBoxes = 0;
    for (let register = 1; register < ROOT_REGISTERS; register++) this.markTag(registers.tag(register));
    for (const { start, end } of roots) this.markWords(start, end);
    while (this.pendingCount > 0) this.markContents(this.pending[--this.pendingCount]);
  }

  private markWords(start: number, end: number): void {
    const { words } = this.space.memory;
    for (let index = start >>> 2, last = (end + 3) >>> 2; index < last; index++) {
      const word = words[index];
      if (isSmall(word) || word < this.firstBase - 4) continue;
      if (isPrimitiveBox(word)) {
        this.primitives.mark((this.lastPrimitive - primitiveAddress(word)) >>> 2, 1);
      } else if (isObjectPointer(word)) {
        this.markObject(cellAddress(word));
      } else if (isPointerBox(word)) {
        this.cells.mark((word - this.firstBase) >>> 4, 1);
        this.livePointerBoxes++;
        this.markTag(words[(cellAddress(word) + PointerBox.Tag) >>> 2]);
      }
    }
  }

  private markTag(tag: number): void {
    if (isObject(tag) && tag >= this.firstBase) this.markObject(baseOf(tag));
  }

  private markObject(base: number): void {
    const granule = (base - this.firstBase) >>> 4;
    if (this.cells.has(granule)) return;
    const { memory } = this.space;
    const headerWord = headerOf(memory, base);
    // A freed object that is still pointed at shrinks to a tombstone, so that the pointer faults for ever.
    if (headerWord & HeaderFlag.Freed) memory.set(base + Tombstone.CellBytes, CELL_ALIGNMENT);
    this.cells.mark(granule, cellBytesAt(memory, base) >>> 4);
    this.liveObjects++;
    if (headerWord & HeaderFlag.Freed || headerTag(headerWord) === HeaderTag.DataOnly) return;
    if (this.pendingCount === this.pending.length) {
      const larger = new Int32Array(2 * this.pendingCount);
      larger.set(this.pending);
      this.pending = larger;
    }
    this.pending[this.pendingCount++] = base;
  }

  private markContents(base: number): void {
    const { memory } = this.space;
    const headerWord = headerOf(memory, base);
    if (headerTag(headerWord) === HeaderTag.Ordinary)
      return this.markWords(base, base + headerSize(headerWord));
    const slots = firstSlot(memory, base);
    this.markWords(slots, slots + 4 * slotCount(memory, base));
  }
}
