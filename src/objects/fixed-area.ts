import { Tombstone, markGap } from './cells.js';
import { State, type Memory, type Range } from './memory.js';
import { CELL_ALIGNMENT, HEADER_BYTES } from './words.js';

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
}

/** A hole is a dead cell, and this word of it names the next of its class. */
const NEXT_HOLE = 4;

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
    this.state = { top: start, holes: [], allowance, used: 0, taken: 0 };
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

  /** After a collection. `runs` has the start and the end of each stretch of live cells, from the lowest. */
  restart(runs: readonly number[], liveBytes: number, allowance: number): void {
    this.close();
    const { state } = this;
    Object.assign(state, { top: runs.at(-1) ?? this.start, holes: [], allowance, used: liveBytes });
    // Backwards, so that each list starts with its lowest hole, and the top of the area stays free.
    for (let run = runs.length - 2; run >= 0; run -= 2) {
      const start = run > 0 ? runs[run - 1] : this.start;
      this.addHole(start, runs[run] - start);
    }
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
