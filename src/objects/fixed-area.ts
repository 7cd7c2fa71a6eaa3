import { Tombstone, cellBytesAt, headerOf, isFreed, isJumpBuffer, markGap } from './cells.js';
import { State, type Memory, type Range } from './memory.js';
import { CELL_ALIGNMENT, FILLER_HEADER, HEADER_BYTES } from './words.js';

export interface FixedAreaState {
  /** Where the cells and holes end, unless the open hole lies beyond. */
  top: number;
  /** The first hole of each size class, by its base, or 0. */
  holes: number[];
  /** How many more bytes may be opened before a collection. */
  allowance: number;
  /** The bytes in use and the bytes ever taken, if the open hole is counted whole. */
  used: number;
  taken: number;
  /** The bytes of lost blocks whose addresses are not yet given out again, and the stretches that they make. */
  spared: number;
  sparedStretches: number;
}

/** A hole is a dead cell, and this word of it names the next of its class. */
const NEXT_HOLE = 4;

/** In that word, it marks a dead cell that is no hole. */
const SPARED = -1;

/** Small holes have a class for each size, and larger ones a class for each doubling. */
const EXACT_BYTES = 512;
const classOf = (bytes: number): number =>
  bytes < EXACT_BYTES ? bytes >> 4 : (EXACT_BYTES >> 4) + Math.clz32(EXACT_BYTES) - Math.clz32(bytes);
const CLASSES = classOf(2 ** 30) + 1;

/** Opening a hole costs as much as a dozen allocations, so smaller ones wait until a quarter of the area is in use. */
const WORTHWHILE_BYTES = 256;

/** At most this much is opened at a time, so that one large object does not lead small ones past their holes. */
const LARGEST_GRANT = 32 << 10;
const GRANTS_IN_AREA = 1024;

/** How many holes of its own class an object tries before it takes a larger one. */
const SHORT_SEARCH = 8;

/** Objects that never move. They are taken one after another from an open hole, as cheaply as on a sliding heap. */
export class FixedArea {
  state: FixedAreaState;
  readonly start: number;
  readonly size: number;
  private readonly grant: number;

  constructor(
    private readonly memory: Memory,
    { start, end }: Range,
    allowance: number,
  ) {
    this.start = start;
    this.size = end - start;
    this.grant = Math.min(LARGEST_GRANT, (this.size / GRANTS_IN_AREA) & -CELL_ALIGNMENT);
    this.state = { top: start, holes: [], allowance, used: 0, taken: 0, spared: 0, sparedStretches: 0 };
    this.open(start, 0);
  }

  /** Where the next cell's header goes. */
  get address(): number {
    return this.memory.get(State.HoleAddress);
  }

  get room(): number {
    return this.memory.get(State.HoleLimit) - this.address;
  }

  get top(): number {
    return Math.max(this.state.top, this.address);
  }

  /** Opens a hole with room for `bytes`, if the open one has none. Returns whether that is possible without a collection. */
  makeRoom(bytes: number): boolean {
    if (this.room >= bytes) return true;
    this.close();
    const { state, start, size } = this;
    if (state.allowance < bytes) return false;
    const wanted = Math.min(state.allowance, Math.max(bytes, this.grant));
    const roomy = state.top - start < size / 4;
    const unused = start + size - state.top;
    if (this.openHole(roomy ? Math.max(bytes, WORTHWHILE_BYTES) : bytes, wanted, SHORT_SEARCH)) return true;
    if (unused < bytes) return this.openHole(bytes, wanted, Infinity);
    this.open(state.top, Math.min(unused, wanted));
    return true;
  }

  /**
   * After marking, and before any box moves. `runs` has the start and the end of each stretch of live cells, from the
   * lowest. With `sparesLost`, a block that was never freed keeps its address from others, as C promises.
   */
  restart(runs: readonly number[], liveBytes: number, allowance: number, sparesLost: boolean): void {
    this.close();
    const { state } = this;
    Object.assign(state, { holes: [], allowance, used: liveBytes, spared: 0, sparedStretches: 0 });
    const kept = sparesLost ? this.withSpared(runs) : runs;
    state.top = kept.at(-1) ?? this.start;
    // Backwards, so that each list starts with its lowest hole, and the top of the area stays free.
    for (let run = kept.length - 2; run >= 0; run -= 2) {
      const start = run > 0 ? kept[run - 1] : this.start;
      this.addHole(start, kept[run] - start);
    }
  }

  private withSpared(runs: readonly number[]): number[] {
    const { memory, state } = this;
    const kept: number[] = [];
    for (let run = 0, address = this.start; run <= runs.length; address = runs[run + 1], run += 2) {
      for (let stretch = 0, end = runs[run] ?? state.top; address < end;) {
        const base = address + HEADER_BYTES;
        const bytes = Math.max(CELL_ALIGNMENT, cellBytesAt(memory, base));
        address += bytes;
        if (!this.isLost(base)) {
          stretch = 0;
          continue;
        }
        if (stretch === 0) {
          stretch = base;
          kept.push(base - HEADER_BYTES, address);
          state.sparedStretches++;
        }
        kept[kept.length - 1] = address;
        markGap(memory, stretch, address + HEADER_BYTES - stretch);
        memory.set(stretch + NEXT_HOLE, SPARED);
        state.spared += bytes;
      }
      if (run < runs.length) kept.push(runs[run], runs[run + 1]);
    }
    return kept;
  }

  private isLost(base: number): boolean {
    const { memory } = this;
    if (headerOf(memory, base) === FILLER_HEADER) return memory.get(base + NEXT_HOLE) === SPARED;
    return !isFreed(memory, base) && !isJumpBuffer(memory, base);
  }

  private openHole(least: number, wanted: number, patience: number): boolean {
    const { memory } = this;
    const { holes } = this.state;
    for (let sizeClass = classOf(least); sizeClass < holes.length; sizeClass++) {
      for (let [before, base, tries] = [0, holes[sizeClass], 0]; base !== 0 && tries < patience; tries++) {
        const [bytes, next] = [memory.get(base + Tombstone.CellBytes), memory.get(base + NEXT_HOLE)];
        if (bytes >= least) {
          if (before === 0) holes[sizeClass] = next;
          else memory.set(before + NEXT_HOLE, next);
          this.open(base - HEADER_BYTES, Math.min(bytes, wanted));
          this.addHole(this.address + this.room, bytes - this.room);
          return true;
        }
        [before, base] = [base, next];
      }
    }
    return false;
  }

  private open(address: number, bytes: number): void {
    this.memory.set(State.HoleAddress, address);
    this.memory.set(State.HoleLimit, address + bytes);
    this.account(bytes);
  }

  private close(): void {
    const { state, address, room } = this;
    if (address >= state.top) state.top = address;
    else this.addHole(address, room);
    this.account(-room);
    this.open(this.start, 0);
  }

  private account(bytes: number): void {
    this.state.allowance -= bytes;
    this.state.used += bytes;
    this.state.taken += bytes;
  }

  private addHole(address: number, bytes: number): void {
    if (bytes === 0) return;
    const { state, memory } = this;
    if (state.holes.length === 0) state.holes = new Array<number>(CLASSES).fill(0);
    const base = address + HEADER_BYTES;
    markGap(memory, base, bytes);
    memory.set(base + NEXT_HOLE, state.holes[classOf(bytes)]);
    state.holes[classOf(bytes)] = base;
  }
}
