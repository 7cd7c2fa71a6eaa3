import type { CacheShape, WritableCacheShape } from './core.js';

const EMPTY = -1;

export interface CacheState {
  readonly lines: Int32Array;
  readonly accesses: number;
  readonly misses: number;
  readonly lastWriteAt: number;
  readonly lastWritten: number;
}

/** Which lines a cache holds. It has no data, so it cannot change a result. */
export class Cache {
  readonly perfect: boolean;
  readonly missCycles: number;
  readonly writesThrough: boolean;
  readonly fetchesForWrites: boolean;
  readonly writeCycles: number;
  readonly lineShift: number;
  accesses = 0;
  misses = 0;
  /** Each set's lines, the most recently used first. */
  private readonly lines: Int32Array;
  private readonly ways: number;
  private readonly setMask: number;
  private lastWriteAt = -Infinity;
  /** The bus word of that write, while the next may still join it. */
  private lastWritten = EMPTY;

  constructor(shape: CacheShape & Partial<WritableCacheShape>) {
    const { size, line, ways } = shape;
    this.perfect = size === 'perfect';
    this.missCycles = shape.miss;
    this.writesThrough = !this.perfect && shape.writes === 'through';
    this.fetchesForWrites = shape.writes === 'back';
    this.writeCycles = shape['write-cycles'] ?? 1;
    this.lineShift = 31 - Math.clz32(line);
    this.lines = new Int32Array(size === 'perfect' ? 0 : size / line).fill(EMPTY);
    this.ways = ways;
    this.setMask = this.lines.length / ways - 1;
  }

  get stateBytes(): number {
    return this.lines.byteLength;
  }

  /** Returns whether the line was there. It is there afterwards. */
  access(address: number): boolean {
    const { lines } = this;
    const line = address >>> this.lineShift;
    const first = (line & this.setMask) * this.ways;
    this.accesses++;
    let displaced = lines[first];
    if (displaced === line) return true;
    lines[first] = line;
    for (let way = first + 1, end = first + this.ways; way < end; way++) {
      const held = lines[way];
      lines[way] = displaced;
      if (held === line) return true;
      displaced = held;
    }
    this.misses++;
    return false;
  }

  /** As `access`, but nothing is fetched, so it is no miss. */
  claim(address: number): void {
    if (!this.access(address)) this.misses--;
  }

  /** Hands a write to the one buffer before memory, and returns how long it waits for the last to leave. */
  writeThrough(busWord: number, tick: number): number {
    const since = tick - this.lastWriteAt;
    const joins = since === 1 && busWord === this.lastWritten;
    this.lastWriteAt = tick;
    this.lastWritten = busWord;
    return joins ? 0 : Math.max(0, this.writeCycles - Math.max(1, since));
  }

  empty(): void {
    this.lines.fill(EMPTY);
  }

  capture(): CacheState {
    const { accesses, misses, lastWriteAt, lastWritten } = this;
    return { lines: this.lines.slice(), accesses, misses, lastWriteAt, lastWritten };
  }

  restore({ lines, ...counters }: CacheState): void {
    this.lines.set(lines);
    Object.assign(this, counters);
  }
}
