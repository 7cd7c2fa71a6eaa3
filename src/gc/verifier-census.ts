// The verifier's own reading of memory. It shares the bit layouts with the collectors, and no traversal.
import { Tombstone } from '../objects/cells.js';
import { FRAME_HEADER_BYTES, FrameWord, KeyFlag, keyIn } from '../objects/frame-layout.js';
import type { ObjectSpace } from '../objects/space.js';
// prettier-ignore
import {
  CELL_ALIGNMENT, FILLER_HEADER, HEADER_BYTES, HeaderFlag, HeaderTag, headerSize, headerTag, isFrameHeader,
  isPointerBoxHeader, isSmall, roundToWord, smallValue,
} from '../objects/words.js';
import { hex } from '../text/numbers.js';

/** Memory is not as the machine leaves it. */
export class Damage {
  constructor(readonly what: string) {}
}

export enum Cell {
  None,
  Object,
  PointerBox,
  Gap,
}

/** Where the cells and the frames are, whether or not anything points at them. */
export class Census {
  /** The bases of all frames, stack by stack, the newest first. */
  readonly frames = new Set<number>();
  private cells = new Uint8Array(0);
  private fixedGranules = 0;
  granules = 0;

  constructor(private readonly space: ObjectSpace) {}

  take(): void {
    this.walkHeap();
    this.frames.clear();
    this.space.stacks.state.stacks.forEach(({ root }, number) => this.walkStack(number, root));
  }

  /** Counts 16 bytes at a time through the objects that never move, and on through the cells that slide. */
  granuleOf(base: number): number {
    const { firstBase, lowestBase } = this.space.heap;
    if (base >= firstBase) return this.fixedGranules + (base - firstBase) / CELL_ALIGNMENT;
    const granule = (base - lowestBase) / CELL_ALIGNMENT;
    return granule < this.fixedGranules ? granule : -1;
  }

  cellAt(base: number): Cell {
    const granule = this.granuleOf(base);
    return granule >= 0 && granule < this.granules ? this.cells[granule] : Cell.None;
  }

  /** The space that a cell takes. */
  neededBytes(base: number): number {
    const { memory } = this.space;
    const header = memory.get(base - HEADER_BYTES);
    if (header & HeaderFlag.Freed) return memory.get(base + Tombstone.CellBytes);
    if (isPointerBoxHeader(header)) return CELL_ALIGNMENT;
    let payload = headerSize(header);
    if (headerTag(header) === HeaderTag.Split) {
      const count = memory.get(base + roundToWord(payload));
      if (!(isSmall(count) && count >= 0)) throw new Damage(`the object at ${hex(base)} has no slot count`);
      payload = roundToWord(payload) + 4 + 4 * smallValue(count);
    }
    return Math.ceil((HEADER_BYTES + payload) / CELL_ALIGNMENT) * CELL_ALIGNMENT;
  }

  isLive(base: number, key: number): boolean {
    const { memory } = this.space;
    const word = memory.get(base + FrameWord.Key);
    if (!this.frames.has(base)) {
      if (isFrameHeader(word)) throw new Damage(`a header stands at ${hex(base)}, where no frame is`);
      return false;
    }
    if (keyIn(word) === key) return true;
    return (word & KeyFlag.Renumbering) !== 0 && smallValue(memory.get(base + FrameWord.OldKey)) === key;
  }

  private walkHeap(): void {
    const { heap } = this.space;
    const { fixed } = heap;
    if (!(heap.start <= heap.address && heap.address <= heap.limit && heap.limit <= heap.state.end))
      throw new Damage('the cells and the immediate primitives overlap');
    this.fixedGranules = fixed ? (fixed.top - fixed.start) / CELL_ALIGNMENT : 0;
    this.granules = this.granuleOf(heap.address + HEADER_BYTES);
    if (this.cells.length < this.granules) this.cells = new Uint8Array(2 * this.granules);
    else this.cells.fill(Cell.None, 0, this.granules);
    this.walkCells(heap.start, heap.address);
    if (!fixed) return;
    this.walkCells(fixed.start, fixed.address);
    this.walkCells(fixed.address + fixed.room, fixed.top);
  }

  private walkCells(firstHeader: number, endOfCells: number): void {
    const end = endOfCells + HEADER_BYTES;
    for (let base = firstHeader + HEADER_BYTES; base < end;) {
      const header = this.space.memory.get(base - HEADER_BYTES);
      const isBox = isPointerBoxHeader(header);
      const bytes = this.neededBytes(base);
      const fits = bytes > 0 && bytes % CELL_ALIGNMENT === 0 && base + bytes <= end;
      if (!fits || (headerTag(header) === HeaderTag.Code && !isBox))
        throw new Damage(`the cell at ${hex(base)} has the impossible header ${hex(header)}`);
      this.cells[this.granuleOf(base)] = isBox
        ? Cell.PointerBox
        : header === FILLER_HEADER
          ? Cell.Gap
          : Cell.Object;
      base += bytes;
    }
  }

  private walkStack(number: number, root: number): void {
    const { memory, stacks } = this.space;
    for (let offset = 0; offset < FRAME_HEADER_BYTES; offset += 4) {
      // The words that say where the host's frame has been are free to change.
      if (offset <= FrameWord.Caller && memory.get(root + offset) !== 0)
        throw new Damage(`the bottom of stack ${number} is not empty`);
    }
    let floor = root + FRAME_HEADER_BYTES - stacks.stackBytes;
    for (let base = stacks.topOf(number); base !== root; base = memory.get(base + FrameWord.Caller)) {
      const inPlace = base >= floor && base <= root - FRAME_HEADER_BYTES && base % CELL_ALIGNMENT === 0;
      if (!inPlace || !isFrameHeader(memory.get(base + FrameWord.Key)))
        throw new Damage(`the chain of frames leads to ${hex(base)}, where no header stands`);
      const size = memory.get(base + FrameWord.Size);
      if (!isSmall(size) || size < 0 || base - smallValue(size) < floor)
        throw new Damage(`the frame at ${hex(base)} has an impossible size`);
      if (keyIn(memory.get(base + FrameWord.Key)) > stacks.popCounter)
        throw new Damage(`the key of the frame at ${hex(base)} is above the pop counter`);
      this.frames.add(base);
      floor = base + FRAME_HEADER_BYTES;
    }
  }
}
