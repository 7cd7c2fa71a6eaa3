import { cellBytesAt, firstSlot, headerOf, slotCount } from '../objects/cells.js';
import type { HeapState } from '../objects/heap.js';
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
  WordTag,
  cellAddress,
  headerSize,
  headerTag,
  isObjectPointer,
  isPointerBox,
  isPrimitiveBox,
  isSmall,
  primitiveAddress,
} from '../objects/words.js';
import { lastAtOrBelow } from '../text/search.js';
import type { MarkBitmap } from './mark-bitmap.js';
import type { Marker } from './marker.js';
import type { Traffic } from './traffic.js';

/**
 * Slides the marked cells to the bottom of the heap and the marked primitives to its top. Sliding needs no
 * second space, and keeps the order of addresses, which programs can see by comparing pointers.
 */
export class Compactor {
  /** What will be in use afterwards. */
  readonly cellBytes: number;
  readonly primitiveBytes: number;

  private readonly cells: MarkBitmap;
  private readonly primitives: MarkBitmap;
  private readonly traffic: Traffic;
  private readonly firstBase: number;
  private readonly oldEnd: number;
  private newEnd = 0;

  /** The old bases of the surviving over-aligned objects, and the padding up to and including each one's. */
  private readonly alignedBases: number[] = [];
  private readonly padding: number[] = [];
  private readonly aligned: HeapState['aligned'] = [];

  constructor(
    private readonly space: ObjectSpace,
    marker: Marker,
  ) {
    this.traffic = marker.traffic;
    this.cells = marker.cells;
    this.primitives = marker.primitives;
    this.firstBase = space.heap.firstBase;
    this.oldEnd = space.heap.state.end;
    const liveBytes = this.cells.count * CELL_ALIGNMENT;
    this.primitiveBytes = this.primitives.count * 4;
    this.planAlignment();
    this.cellBytes = liveBytes + (this.padding.at(-1) ?? 0);
  }

  /** The new base of the first live cell at or after `base`. */
  forward(base: number): number {
    const slid = this.firstBase + (this.cells.rank((base - this.firstBase) >>> 4) << 4);
    return this.padding.length === 0
      ? slid
      : slid + (this.padding[lastAtOrBelow(this.alignedBases, base)] ?? 0);
  }

  /** `fixedRuns` are the objects that stay where they are. Their boxes move too. */
  compact(roots: readonly Range[], fixedRuns: readonly number[], newEnd: number): void {
    const { heap } = this.space;
    this.newEnd = newEnd;
    this.updateRegisters();
    for (const { start, end } of roots) this.updateWords(start, end);
    for (let run = 0; run < fixedRuns.length; run += 2)
      this.updateCells(fixedRuns[run] + HEADER_BYTES, fixedRuns[run + 1]);
    this.slideCells();
    this.slidePrimitives();
    heap.restart(heap.start + this.cellBytes, newEnd - this.primitiveBytes, newEnd, this.aligned);
  }

  private planAlignment(): void {
    for (const { base, alignment } of this.space.heap.state.aligned) {
      if (!this.cells.has((base - this.firstBase) >>> 4)) continue;
      const unaligned = this.forward(base);
      const gap = -unaligned & (alignment - 1);
      this.alignedBases.push(base);
      this.padding.push((this.padding.at(-1) ?? 0) + gap);
      this.aligned.push({ base: unaligned + gap, alignment });
    }
  }

  private forwardTag(tag: number): number {
    return isObject(tag) && tag >= this.firstBase ? this.forward(baseOf(tag)) | (tag & 0xf) : tag;
  }

  private updateRegisters(): void {
    const { registers } = this.space;
    for (let register = 1; register < ROOT_REGISTERS; register++) {
      const tag = registers.tag(register);
      const moved = this.forwardTag(tag);
      if (moved !== tag)
        registers.set(
          register,
          registers.value(register) + moved - tag,
          moved,
          registers.attribute(register),
        );
    }
  }

  private updateWords(start: number, end: number): void {
    const { words } = this.space.memory;
    let updated = 0;
    for (let index = start >>> 2, last = (end + 3) >>> 2; index < last; index++) {
      const word = words[index];
      if (isSmall(word) || word < this.firstBase - 4) continue;
      if (isPrimitiveBox(word)) {
        const rank = this.primitives.rank((this.oldEnd - 4 - primitiveAddress(word)) >>> 2);
        words[index] = (this.newEnd - 4 - 4 * rank) | WordTag.Primitive;
        updated++;
      } else if (isObjectPointer(word) || isPointerBox(word)) {
        words[index] = this.forward(cellAddress(word)) | (word & 0xf);
        updated++;
      }
    }
    // A new address is found in the marks.
    this.traffic.add(((end + 3) >>> 2) - (start >>> 2) + updated, updated);
  }

  private updateCells(firstBase: number, end: number): void {
    for (let base = firstBase; base < end; base += cellBytesAt(this.space.memory, base))
      this.updateCell(base);
  }

  private updateCell(base: number): void {
    const { memory } = this.space;
    const headerWord = headerOf(memory, base);
    this.traffic.read++;
    if (headerWord & HeaderFlag.Freed) return;
    const tag = headerTag(headerWord);
    if (tag === HeaderTag.Ordinary) {
      this.updateWords(base, base + headerSize(headerWord));
    } else if (tag === HeaderTag.Split) {
      const slots = firstSlot(memory, base);
      this.updateWords(slots, slots + 4 * slotCount(memory, base));
    } else if (tag === HeaderTag.Code) {
      this.traffic.add(1, 1);
      memory.set(base + PointerBox.Tag, this.forwardTag(memory.get(base + PointerBox.Tag)));
    }
  }

  private slideCells(): void {
    const { heap } = this.space;
    const granules = (heap.address - heap.start) >>> 4;
    let free = this.firstBase;
    let nextAligned = 0;
    for (let granule = this.cells.next(0, true); granule < granules;) {
      const runStart = this.firstBase + (granule << 4);
      const to = this.forward(runStart);
      if (this.alignedBases[nextAligned] === runStart) nextAligned++;
      // A run of cells moves as one, up to the next dead cell or the next one that may need padding.
      const runEnd = Math.min(
        this.firstBase + (this.cells.next(granule, false) << 4),
        nextAligned < this.alignedBases.length
          ? this.alignedBases[nextAligned]
          : heap.state.end + HEADER_BYTES,
      );
      this.updateCells(runStart, runEnd);
      if (to > free) heap.fillGap(free, to - free);
      if (to < runStart) this.moveCells(to, runStart, runEnd - runStart);
      free = to + runEnd - runStart;
      granule = this.cells.next((runEnd - this.firstBase) >>> 4, true);
    }
  }

  private moveCells(to: number, from: number, bytes: number): void {
    const { words } = this.space.memory;
    const target = (to - HEADER_BYTES) >>> 2;
    const source = (from - HEADER_BYTES) >>> 2;
    const count = bytes >>> 2;
    this.traffic.add(count, count);
    if (count > 32) words.copyWithin(target, source, source + count);
    else for (let index = 0; index < count; index++) words[target + index] = words[source + index];
    if (!this.space.heap.fixed) this.space.provenance?.move(to, from, bytes);
  }

  private slidePrimitives(): void {
    const { memory, heap } = this.space;
    const { words } = memory;
    const top = this.oldEnd >>> 2;
    const granules = top - (heap.limit >>> 2);
    let free = top;
    for (let at = this.primitives.next(0, true); at < granules; at = this.primitives.next(at + 1, true)) {
      words[--free] = words[top - 1 - at];
    }
    this.traffic.add(top - free, top - free);
    if (this.newEnd !== this.oldEnd) words.copyWithin((this.newEnd - this.primitiveBytes) >>> 2, free, top);
  }
}
