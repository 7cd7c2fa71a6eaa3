import { Tombstone, cellBytesAt, firstSlot, headerOf, slotCount } from '../objects/cells.js';
import type { Range } from '../objects/memory.js';
import { baseOf, isObject } from '../objects/pointers.js';
import { ROOT_REGISTERS } from '../objects/registers.js';
import type { ObjectSpace } from '../objects/space.js';
import {
  CELL_ALIGNMENT,
  HEADER_BYTES,
  HeaderFlag,
  HeaderTag,
  PointerBox,
  cellAddress,
  header,
  headerSize,
  headerTag,
  isObjectPointer,
  isPointerBox,
  isPrimitiveBox,
  isSmall,
  primitiveAddress,
} from '../objects/words.js';
import { MarkBitmap } from './mark-bitmap.js';

const ROUND = 256;

/** Up to this header, an object without slots fits 16 bytes. */
const ONE_GRANULE_HEADER = header(HeaderTag.DataOnly, CELL_ALIGNMENT - HEADER_BYTES);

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
    for (let register = 1; register < ROOT_REGISTERS; register++) {
      const tag = registers.tag(register);
      if (isObject(tag) && tag >= this.firstBase) this.markObject(baseOf(tag));
    }
    for (const { start, end } of roots) this.markWords(start, end);
    // In rounds, because V8's code for a loop that it optimised while it ran is poor.
    while (this.pendingCount > 0) this.markPending(ROUND);
  }

  private markPending(most: number): void {
    const { memory } = this.space;
    for (let count = 0; count < most && this.pendingCount > 0; count++) {
      const base = this.pending[--this.pendingCount];
      const headerWord = headerOf(memory, base);
      const ordinary = headerTag(headerWord) === HeaderTag.Ordinary;
      const start = ordinary ? base : firstSlot(memory, base);
      this.markWords(start, start + (ordinary ? headerSize(headerWord) : 4 * slotCount(memory, base)));
    }
  }

  private markWords(start: number, end: number): void {
    const { words } = this.space.memory;
    const { firstBase } = this;
    for (let index = start >> 2, last = (end + 3) >> 2; index < last; index++) {
      let word = words[index];
      if (isSmall(word) || word < firstBase - 4) continue;
      if (isPrimitiveBox(word)) {
        this.primitives.markOne((this.lastPrimitive - primitiveAddress(word)) >> 2);
        continue;
      }
      if (isPointerBox(word)) {
        this.cells.markOne((word - firstBase) >> 4);
        this.livePointerBoxes++;
        word = words[(cellAddress(word) + PointerBox.Tag) >> 2];
        if (!isObject(word) || word < firstBase) continue;
      } else if (!isObjectPointer(word)) {
        continue;
      }
      this.markObject(cellAddress(word));
    }
  }

  private markObject(base: number): void {
    const granule = (base - this.firstBase) >> 4;
    if (!this.cells.markOne(granule)) return;
    const { memory } = this.space;
    const headerWord = headerOf(memory, base);
    this.liveObjects++;
    // A freed object that is still pointed at shrinks to a tombstone, so that the pointer faults for ever.
    if (headerWord & HeaderFlag.Freed) return memory.set(base + Tombstone.CellBytes, CELL_ALIGNMENT);
    if (headerWord > ONE_GRANULE_HEADER || headerTag(headerWord) === HeaderTag.Split) {
      this.cells.mark(granule, cellBytesAt(memory, base) >> 4);
    }
    if (headerTag(headerWord) === HeaderTag.DataOnly) return;
    if (this.pendingCount === this.pending.length) this.growPending();
    this.pending[this.pendingCount++] = base;
  }

  private growPending(): void {
    const larger = new Int32Array(2 * this.pendingCount);
    larger.set(this.pending);
    this.pending = larger;
  }
}
