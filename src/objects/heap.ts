import { Tombstone, cellBytesAt, headerOf, markGap } from './cells.js';
import { Shortage } from './fault.js';
import { FixedArea } from './fixed-area.js';
import { State, type Memory, type Range } from './memory.js';
import type { Rules } from './rules.js';
// prettier-ignore
import {
  CELL_ALIGNMENT, FILLER_HEADER, HEADER_BYTES, HeaderFlag, HeaderTag, POINTER_BOX_HEADER, cellBytes, header,
  isObjectHeader, roundToWord, slotCountOffset, smallWord,
} from './words.js';
import { clearForUse } from './zeroing.js';

/** Where immediates come from: the heap, or the static area while a program is loaded. */
export interface BoxAllocator {
  primitiveBox(): number;
  pointerBox(): number;
  /** The collectors see only the boxes from here up. */
  readonly start: number;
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
 * header, grow down from `state.end`. The heap is full when the two meet. With the fixed collector, the objects
 * lie apart, below all that.
 */
export class Heap implements BoxAllocator {
  state: HeapState;
  /** Where the first header goes: 4 below a multiple of 16. */
  readonly start: number;
  /** The most that objects and boxes may take together, and the most that can slide. */
  readonly size: number;
  readonly slidingSize: number;
  readonly fixed?: FixedArea;
  /** Of any object or box. */
  readonly lowestBase: number;
  /** The word that says where the next object goes. Its limit follows it. */
  readonly objectCursor: State;
  private readonly rules: Rules;

  constructor(
    private readonly memory: Memory,
    map: { readonly heap: Range; readonly fixed?: Range },
    options: { readonly initialHeapBytes: number; readonly rules: Rules },
  ) {
    const { start } = map.heap;
    const { initialHeapBytes } = options;
    this.start = start;
    this.rules = options.rules;
    this.slidingSize = map.heap.end - start;
    this.fixed =
      map.fixed &&
      new FixedArea(memory, map.fixed, Math.min(map.fixed.end - map.fixed.start, initialHeapBytes));
    this.size = this.fixed?.size ?? this.slidingSize;
    this.lowestBase = (this.fixed ?? this).start + HEADER_BYTES;
    this.objectCursor = this.fixed ? State.HoleAddress : State.AllocationAddress;
    const end = start + Math.min(this.slidingSize, initialHeapBytes);
    const totals = { objects: 0, pointerBoxes: 0, primitiveBoxes: 0, bytes: 0 };
    this.state = { end, aligned: [], totals, lastAddress: start, lastLimit: end };
    memory.set(State.AllocationAddress, start);
    memory.set(State.AllocationLimit, end);
  }

  /** Of the cells that slide. */
  get firstBase(): number {
    return this.start + HEADER_BYTES;
  }

  /** Whether an object is on the heap, and not static. */
  holds(base: number): boolean {
    return base >= this.lowestBase;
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
    const { fixed } = this;
    return (
      this.address - this.start + this.state.end - this.limit + (fixed ? fixed.state.used - fixed.room : 0)
    );
  }

  /** Everything allocated since the start. Translated code counts little, so the rest is derived. */
  get totals(): HeapState['totals'] {
    const { fixed, slidingTotals } = this;
    return fixed
      ? { ...slidingTotals, bytes: slidingTotals.bytes + fixed.state.taken - fixed.room }
      : slidingTotals;
  }

  private get slidingTotals(): HeapState['totals'] {
    const { totals, lastAddress, lastLimit } = this.state;
    return {
      objects: totals.objects + this.memory.get(State.RecentObjects),
      pointerBoxes: totals.pointerBoxes + this.memory.get(State.RecentPointerBoxes),
      primitiveBoxes: totals.primitiveBoxes + (lastLimit - this.limit) / 4,
      bytes: totals.bytes + this.address - lastAddress + lastLimit - this.limit,
    };
  }

  /** Where the objects lie, with dead cells among them. */
  get objectRange(): Range {
    const { fixed } = this;
    return fixed ? { start: fixed.start, end: fixed.top } : { start: this.start, end: this.address };
  }

  /** By rising address, with those that are garbage but not yet collected. */
  *objectBases(from = this.lowestBase): Generator<number> {
    const { memory, fixed } = this;
    const { end } = this.objectRange;
    for (let base = from; base <= end;) {
      if (fixed?.address === base - HEADER_BYTES && fixed.room > 0) {
        base += fixed.room;
        continue;
      }
      if (isObjectHeader(headerOf(memory, base))) yield base;
      // A weakened machine may have overwritten a header.
      base += Math.max(CELL_ALIGNMENT, cellBytesAt(memory, base));
    }
  }

  hasRoom(boxBytes: number, objectBytes: number): boolean {
    const { fixed } = this;
    const room = this.limit - this.address;
    return fixed ? room >= boxBytes && fixed.makeRoom(objectBytes) : room >= boxBytes + objectBytes;
  }

  /** Makes sure that the allocations of an instruction cannot fail halfway. */
  reserve(boxBytes: number, objectBytes = 0): void {
    if (this.hasRoom(boxBytes, objectBytes)) return;
    throw this.fixed
      ? new Shortage('heap', boxBytes, objectBytes)
      : new Shortage('heap', boxBytes + objectBytes);
  }

  /** Returns the base of a new object. */
  allocate(tag: HeaderTag, dataBytes: number, slots: number): number {
    const bytes = cellBytes(tag, dataBytes, slots);
    this.reserve(0, bytes);
    const base = this.takeCell(this.objectCursor, bytes, header(tag, dataBytes));
    clearForUse(this.memory, this.rules, base, base + bytes - HEADER_BYTES);
    if (tag === HeaderTag.Split) this.memory.set(base + slotCountOffset(dataBytes), smallWord(slots));
    this.memory.add(State.RecentObjects, 1);
    return base;
  }

  /** For the C runtime, whose `calloc` counts on zeros under any rule. */
  allocateBlock(dataBytes: number, alignment: number): number {
    const { memory } = this;
    const widestGap = Math.max(0, alignment - CELL_ALIGNMENT);
    // Room for the widest gap, or whether the heap overflows would depend on when it was last collected.
    this.reserve(0, widestGap + cellBytes(HeaderTag.Ordinary, dataBytes, 0));
    const gap = -(memory.get(this.objectCursor) + HEADER_BYTES) & widestGap;
    if (gap > 0) this.fillGap(this.takeCell(this.objectCursor, gap, FILLER_HEADER), gap);
    const base = this.allocate(HeaderTag.Ordinary, dataBytes, 0);
    if (this.rules.zeroing === 'off') memory.zero(base, base + roundToWord(dataBytes));
    if (widestGap > 0 && !this.fixed) this.state.aligned.push({ base, alignment });
    return base;
  }

  fillGap(base: number, bytes: number): void {
    // What lay here before may depend on the engine, and equal states must have equal bytes.
    this.memory.zero(base, base + bytes - HEADER_BYTES);
    markGap(this.memory, base, bytes);
  }

  primitiveBox(): number {
    this.reserve(4);
    this.memory.add(State.AllocationLimit, -4);
    return this.limit;
  }

  pointerBox(): number {
    this.reserve(CELL_ALIGNMENT);
    const base = this.takeCell(State.AllocationAddress, CELL_ALIGNMENT, POINTER_BOX_HEADER);
    this.memory.add(State.RecentPointerBoxes, 1);
    return base;
  }

  /** The object keeps its cell for as long as anything points at it. */
  free(base: number, instructions: number): void {
    const { memory } = this;
    memory.set(base + Tombstone.CellBytes, cellBytesAt(memory, base));
    memory.view.setFloat64(base + Tombstone.FreedAfter, instructions, true);
    memory.set(base - HEADER_BYTES, (headerOf(memory, base) & ~HeaderFlag.Sealed) | HeaderFlag.Freed);
  }

  /** For the collector, once it has moved everything. */
  restart(address: number, limit: number, end: number, aligned: HeapState['aligned']): void {
    this.state = { end, aligned, totals: this.slidingTotals, lastAddress: address, lastLimit: limit };
    this.memory.set(State.AllocationAddress, address);
    this.memory.set(State.AllocationLimit, limit);
    this.memory.set(State.RecentObjects, 0);
    this.memory.set(State.RecentPointerBoxes, 0);
  }

  private takeCell(cursor: State, bytes: number, headerWord: number): number {
    const address = this.memory.get(cursor);
    this.memory.set(address, headerWord);
    this.memory.set(cursor, address + bytes);
    return address + HEADER_BYTES;
  }
}
