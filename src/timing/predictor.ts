import type { Core } from './core.js';

const WEAKLY_NOT_TAKEN = 1;
const STRONGLY_TAKEN = 3;

export class Predictor {
  /** Empty unless prediction is two-bit. */
  readonly counters: Uint8Array;
  private readonly takesBackward: boolean;

  constructor({ kind, entries }: Core['prediction']) {
    this.counters = new Uint8Array(kind === 'two-bit' ? entries : 0).fill(WEAKLY_NOT_TAKEN);
    this.takesBackward = kind === 'static';
  }

  /** Says whether the branch was expected to be taken, and learns whether it was. */
  predict(address: number, offset: number, taken: boolean): boolean {
    const { counters } = this;
    if (counters.length === 0) return this.takesBackward && offset <= 0;
    const index = (address >>> 2) & (counters.length - 1);
    const counter = counters[index];
    counters[index] = taken ? Math.min(STRONGLY_TAKEN, counter + 1) : Math.max(0, counter - 1);
    return counter > WEAKLY_NOT_TAKEN;
  }
}
