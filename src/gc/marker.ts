import { Tombstone, cellBytesAt, firstSlot, headerOf, isFreed, slotCount } from '../objects/cells.js';
import type { Range } from '../objects/memory.js';
import { baseOf, isObject } from '../objects/pointers.js';
import { ROOT_REGISTERS } from '../objects/registers.js';
import type { ObjectSpace } from '../objects/space.js';
// prettier-ignore
import {
  CELL_ALIGNMENT, HEADER_BYTES, HeaderFlag, HeaderTag, PointerBox, cellAddress, header, headerSize,
  headerTag, isObjectPointer, isPointerBox, isPrimitiveBox, isSmall, primitiveAddress,
} from '../objects/words.js';
import { MarkBitmap } from './mark-bitmap.js';
import { Traffic } from './traffic.js';

const ROUND = 256;

/** Up to this header, an object without slots fits 16 bytes. */
const ONE_GRANULE_HEADER = header(HeaderTag.DataOnly, CELL_ALIGNMENT - HEADER_BYTES);

/** Finds everything on the heap that the roots reach, with a work list instead of recursion. */
export class Marker {
  /** Cells, by 16 bytes from the first base. */
  readonly cells = new MarkBitmap();
  /** Immediate primitives, by words from the heap's end down. */
  readonly primitives = new MarkBitmap();
  /** Objects that never move, by 16 bytes from the lowest base. */
  private readonly fixed = new MarkBitmap();
  /** Of the whole collection: the compactor adds its own. */
  readonly traffic = new Traffic();
  liveObjects = 0;
  livePointerBoxes = 0;
  fixedBytes = 0;
  liveBytes = 0;
  /** Whether a freed object of more than one granule was reached. */
  keptFreedBytes = false;

  private pending = new Int32Array(16);
  private pendingCount = 0;
  private readonly firstBase: number;
  private readonly lowestBase: number;
  private lastPrimitive = 0;
  /** While freed objects shrink: the highest index that a pointer to each one has. */
  private highestIndexes?: Map<number, number>;

  constructor(private readonly space: ObjectSpace) {
    this.firstBase = space.heap.firstBase;
    this.lowestBase = space.heap.lowestBase;
  }

  markFrom(roots: readonly Range[], shrinksFreed: boolean, deadRegisters: readonly number[] = []): void {
    const { heap, registers } = this.space;
    this.cells.reset((heap.address - heap.start) / CELL_ALIGNMENT);
    this.fixed.reset(heap.fixed ? (heap.fixed.top - heap.fixed.start) / CELL_ALIGNMENT : 0);
    this.primitives.reset((heap.state.end - heap.limit) / 4);
    this.lastPrimitive = heap.state.end - 4;
    this.liveObjects = this.livePointerBoxes = 0;
    this.keptFreedBytes = false;
    this.highestIndexes = shrinksFreed ? new Map() : undefined;
    for (let register = 1; register < ROOT_REGISTERS; register++) {
      const tag = registers.tag(register);
      if (!isObject(tag) || tag < this.lowestBase || deadRegisters.includes(register)) continue;
      this.noteIndex(baseOf(tag), registers.value(register) - baseOf(tag));
      this.markObject(baseOf(tag));
    }
    for (const { start, end } of roots) this.markWords(start, end);
    // In rounds, because V8's code for a loop that it optimised while it ran is poor.
    while (this.pendingCount > 0) this.markPending(ROUND);
    this.highestIndexes?.forEach((index, base) => this.shrink(base, index));
    for (const marks of [this.fixed, this.cells, this.primitives]) marks.finish();
    // Each object's header and each immediate pointer's base has been read.
    const liveCells = this.liveObjects + this.livePointerBoxes;
    this.traffic.add(2 * liveCells + this.primitives.count, liveCells + this.primitives.count);
    this.fixedBytes = this.fixed.count * CELL_ALIGNMENT;
    this.liveBytes = this.fixedBytes + this.cells.count * CELL_ALIGNMENT + this.primitives.count * 4;
  }

  /** The objects that were not reached, and never freed. */
  *lostObjects(): Generator<number> {
    const { heap, memory } = this.space;
    for (const base of heap.objectBases()) {
      if (!this.objectMarks.has((base - this.lowestBase) >> 4) && !isFreed(memory, base)) yield base;
    }
  }

  /** Where each stretch of live objects that never move starts and ends. */
  fixedRuns(): number[] {
    const { fixed } = this;
    const runs: number[] = [];
    for (let granule = fixed.next(0, true); granule < fixed.granules; granule = fixed.next(granule, true)) {
      const start = granule;
      granule = fixed.next(start, false);
      runs.push(
        this.lowestBase - HEADER_BYTES + (start << 4),
        this.lowestBase - HEADER_BYTES + (granule << 4),
      );
    }
    return runs;
  }

  private get objectMarks(): MarkBitmap {
    return this.lowestBase < this.firstBase ? this.fixed : this.cells;
  }

  private noteIndex(base: number, index: number): void {
    const { highestIndexes } = this;
    if (highestIndexes && isFreed(this.space.memory, base))
      highestIndexes.set(base, Math.max(index, highestIndexes.get(base) ?? 0));
  }

  /** What is left still covers every pointer into the object, so none can come to equal or pass another object's. */
  private shrink(base: number, highestIndex: number): void {
    const { memory } = this.space;
    const bytes = Math.min(cellBytesAt(memory, base), (highestIndex | (CELL_ALIGNMENT - 1)) + 1);
    memory.set(base + Tombstone.CellBytes, bytes);
    this.objectMarks.mark((base - this.lowestBase) >> 4, bytes >> 4);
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
    const { firstBase, lowestBase } = this;
    this.traffic.read += ((end + 3) >> 2) - (start >> 2);
    for (let index = start >> 2, last = (end + 3) >> 2; index < last; index++) {
      let word = words[index];
      if (isSmall(word) || word < lowestBase - 4) continue;
      if (isPrimitiveBox(word)) {
        this.primitives.markOne((this.lastPrimitive - primitiveAddress(word)) >> 2);
        continue;
      }
      if (isPointerBox(word)) {
        this.cells.markOne((word - firstBase) >> 4);
        this.livePointerBoxes++;
        const box = cellAddress(word);
        word = words[(box + PointerBox.Tag) >> 2];
        if (!isObject(word) || word < lowestBase) continue;
        if (this.highestIndexes) this.noteIndex(cellAddress(word), words[(box + PointerBox.Index) >> 2]);
      } else if (!isObjectPointer(word)) {
        continue;
      }
      this.markObject(cellAddress(word));
    }
  }

  private markObject(base: number): void {
    const granule = (base - this.lowestBase) >> 4;
    const marks = this.objectMarks;
    if (!marks.markOne(granule)) return;
    const { memory } = this.space;
    const headerWord = headerOf(memory, base);
    this.liveObjects++;
    // A freed object that is still pointed at keeps its place, so that the pointer faults for ever.
    if (headerWord & HeaderFlag.Freed) {
      if (this.highestIndexes) return this.noteIndex(base, 0);
      this.keptFreedBytes ||= cellBytesAt(memory, base) > CELL_ALIGNMENT;
      return marks.mark(granule, cellBytesAt(memory, base) >> 4);
    }
    if (headerWord > ONE_GRANULE_HEADER || headerTag(headerWord) === HeaderTag.Split) {
      marks.mark(granule, cellBytesAt(memory, base) >> 4);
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
