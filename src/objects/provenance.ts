import type { Memory } from './memory.js';

/** The fields of an object's record. */
export enum ProvenanceField {
  /** A 64-bit float: the count of instructions before the one that made the object. */
  MadeAfter = 0,
  MadeAt = 8,
  FreedAt = 12,
}

/** An instruction of the run: its address, and how many ran before it. */
export interface Moment {
  readonly address: number;
  readonly instruction: number;
}

/**
 * Where and when each heap object was made. It is no part of the architecture, so it lives outside the heap,
 * at a fixed distance from each base, and only the debugger and the replay after a fault pay for it.
 */
export class Provenance {
  constructor(
    private readonly memory: Memory,
    readonly distance: number,
  ) {}

  recordMade(base: number, address: number, instruction: number): void {
    this.memory.view.setFloat64(base + this.distance + ProvenanceField.MadeAfter, instruction, true);
    this.memory.set(base + this.distance + ProvenanceField.MadeAt, address);
  }

  recordFreed(base: number, address: number): void {
    this.memory.set(base + this.distance + ProvenanceField.FreedAt, address);
  }

  made(base: number): Moment {
    return {
      address: this.memory.get(base + this.distance + ProvenanceField.MadeAt),
      instruction: this.memory.view.getFloat64(base + this.distance + ProvenanceField.MadeAfter, true),
    };
  }

  freedAt(base: number): number {
    return this.memory.get(base + this.distance + ProvenanceField.FreedAt);
  }

  /** Follows the cells that start at base `from` and take `bytes`. */
  move(to: number, from: number, bytes: number): void {
    this.memory.bytes.copyWithin(to + this.distance, from + this.distance, from + this.distance + bytes);
  }
}
