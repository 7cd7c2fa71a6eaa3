import type { Cause } from './causes.js';
import { Stall, type Port, type Recorder } from './pipeline.js';
import type { Site } from './sites.js';

export interface Delay {
  readonly cause: Cause;
  readonly cycles: number;
  readonly stall: Stall;
  readonly stage: number;
}

/** One instruction's way through the pipeline. It does not change once the next has begun. */
export interface Passage {
  readonly site: Site;
  delays: readonly Delay[];
  /** A bit for each `Port`. */
  used: number;
  missed: number;
}

const NO_DELAYS: readonly Delay[] = [];

/** Keeps the last so many passages. */
export class History implements Recorder {
  private ring: Passage[] = [];
  private newest = -1;
  /** It belongs to the passage that is about to begin. */
  private flush = NO_DELAYS;

  constructor(private readonly capacity: number) {}

  begin(site: Site): void {
    this.newest = (this.newest + 1) % this.capacity;
    this.ring[this.newest] = { site, delays: this.flush, used: 0, missed: 0 };
    this.flush = NO_DELAYS;
  }

  stalled(cause: Cause, cycles: number, stall: Stall, stage: number): void {
    const delay = { cause, cycles, stall, stage };
    if (stall === Stall.Flush) return void (this.flush = [delay]);
    const passage = this.ring[this.newest];
    const last = passage.delays.at(-1);
    // Clearing a large object may miss a million times.
    const continues = last?.cause === cause && last.stall === stall && last.stage === stage;
    passage.delays = continues
      ? [...passage.delays.slice(0, -1), { ...delay, cycles: last.cycles + cycles }]
      : [...passage.delays, delay];
  }

  touched(port: Port, hit: boolean): void {
    const passage = this.ring[this.newest];
    passage.used |= 1 << port;
    if (!hit) passage.missed |= 1 << port;
  }

  /** The oldest first. */
  passages(): Passage[] {
    return [...this.ring.slice(this.newest + 1), ...this.ring.slice(0, this.newest + 1)];
  }

  restore(passages: readonly Passage[]): void {
    this.ring = passages.slice(-this.capacity);
    this.newest = this.ring.length - 1;
  }
}
