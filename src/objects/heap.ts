import { Tombstone, cellBytesAt, headerOf } from './cells.js';
import { Shortage } from './fault.js';
import { State, type Memory } from './memory.js';
import {
  CELL_ALIGNMENT,
  FILLER_HEADER,
  HEADER_BYTES,
  HeaderFlag,
  HeaderTag,
  POINTER_BOX_HEADER,
  cellBytes,
  header,
  slotCountOffset,
  smallWord,
} from './words.js';

/** Where immediates come from: the heap, or the static area while a program is loaded. */
export interface BoxAllocator {
  primitiveBox(): number;
  pointerBox(): number;
}

export interface HeapState {
  /** Where the immediate primitives end. It grows with the live data, up to the heap's size. */
  end: number;
  /** Objects that must stay aligned to more than 16 bytes, by rising base. */
  aligned: { base: number; alignment: number }[];
  /** What was allocated up to the last collection, and where that left the two allocation pointers. */
  totals: { objects: number; pointerBoxes: number; primitiveBoxes: number; bytes: number };
  lastAddress: number;
  lastLimit: number;
}

/**
 * Objects and immediate pointers are cells that grow up from `start`; immediate primitives, which have no
 * header, grow down from `state.end`. The heap is full when the two meet.
 */
export class Heap implements BoxAllocator {
  state: HeapState;

  /** `start` is where the first header goes: 4 below a multiple of 16. */
  constructor(
    private readonly memory: Memory,
    readonly start: number,
    readonly size: number,
    initialExtent: number,
  ) {
    const end = start + Math.min(size, initialExtent);
    const totals = { objects: 0, pointerBoxes: 0, primitiveBoxes: 0, bytes: 0 };
    this.state = { end, aligned: [], totals, lastAddress: start, lastLimit: end };
    memory.set(State.AllocationAddress, start);
    memory.set(State.AllocationLimit, end);
  }

  get firstBase(): number {
    return this.start + HEADER_BYTES;
  }

  /** Where the next cell's header goes. */
  get address(): number {
    return this.memory.get(State.AllocationAddress);
  }

  /** The lowest immediate primitive. */
  get limit(): number {
    return this.memory.get(State.AllocationLimit);
  }

  get usedBytes(): number {
    return this.address - this.start + this.state.end - this.limit;
  }

  /** Everything allocated since the start. Translated code counts little, so the rest is derived. */
  get totals(): HeapState['totals'] {
    const { totals, lastAddress, lastLimit } = this.state;
    return {
      objects: totals.objects + this.memory.get(State.RecentObjects),
      pointerBoxes: totals.pointerBoxes + this.memory.get(State.RecentPointerBoxes),
      primitiveBoxes: totals.primitiveBoxes + (lastLimit - this.limit) / 4,
      bytes: totals.bytes + this.address - lastAddress + lastLimit - this.limit,
    };
  }

  /** Makes sure that the allocations of an instruction cannot fail halfway. */
  reserve(bytes: number): void {
    if (this.limit - this.address < bytes) throw new Shortage('heap', bytes);
  }

  /** Returns the base of a new, zeroed object. */
  allocate(tag: HeaderTag, dataBytes: number, slots: number): number {
    const bytes = cellBytes(tag, dataBytes, slots);
    const base = this.takeCell(bytes, header(tag, dataBytes));
    this.memory.zero(base, base + bytes - HEADER_BYTES);
    if (tag === HeaderTag.Split) this.memory.set(base + slotCountOffset(dataBytes), smallWord(slots));
    this.memory.add(State.RecentObjects, 1);
    return base;
  }

  allocateAligned(dataBytes: number, alignment: number): number {
    if (alignment <= CELL_ALIGNMENT) return this.allocate(HeaderTag.Ordinary, dataBytes, 0);
    const gap = -(this.address + HEADER_BYTES) & (alignment - 1);
    // Room for the widest gap, or whether the heap overflows would depend on when it was last collected.
    this.reserve(alignment - CELL_ALIGNMENT + cellBytes(HeaderTag.Ordinary, dataBytes, 0));
    if (gap > 0) this.fillGap(this.takeCell(gap, FILLER_HEADER), gap);
    const base = this.allocate(HeaderTag.Ordinary, dataBytes, 0);
    this.state.aligned.push({ base, alignment });
    return base;
  }

  /** So that the heap can still be walked from cell to cell. */
  fillGap(base: number, bytes: number): void {
    // What lay here before may depend on the engine, and equal states must have equal bytes.
    this.memory.zero(base, base + bytes - HEADER_BYTES);
    this.memory.set(base - HEADER_BYTES, FILLER_HEADER);
    this.memory.set(base + Tombstone.CellBytes, bytes);
  }

  primitiveBox(): number {
    this.reserve(4);
    this.memory.add(State.AllocationLimit, -4);
    return this.limit;
  }

  pointerBox(): number {
    const base = this.takeCell(CELL_ALIGNMENT, POINTER_BOX_HEADER);
    this.memory.add(State.RecentPointerBoxes, 1);
    return base;
  }

  /** The object keeps its cell until the next collection, and after that only what a tombstone needs. */
  free(base: number, instructions: number): void {
    const { memory } = this;
    memory.set(base + Tombstone.CellBytes, cellBytesAt(memory, base));
    memory.view.setFloat64(base + Tombstone.FreedAfter, instructions, true);
    memory.set(base - HEADER_BYTES, (headerOf(memory, base) & ~HeaderFlag.Sealed) | HeaderFlag.Freed);
  }

  /** For the collector, once it has moved everything. */
  restart(address: number, limit: number, end: number, aligned: HeapState['aligned']): void {
    this.state = { end, aligned, totals: this.totals, lastAddress: address, lastLimit: limit };
    this.memory.set(State.AllocationAddress, address);
    this.memory.set(State.AllocationLimit, limit);
    this.memory.set(State.RecentObjects, 0);
    this.memory.set(State.RecentPointerBoxes, 0);
  }

  private takeCell(bytes: number, headerWord: number): number {
    this.reserve(bytes);
    const { address } = this;
    this.memory.set(address, headerWord);
    this.memory.set(State.AllocationAddress, address + bytes);
    return address + HEADER_BYTES;
  }
}
