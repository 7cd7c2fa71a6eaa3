import type { MachineState } from '../../core/snapshot.js';
import type { CollectorEvent } from '../../objects/events.js';

export interface LoggedEvent {
  readonly instruction: number;
  readonly event: CollectorEvent;
}

export interface Checkpoint {
  readonly instruction: number;
  readonly state: MachineState;
  readonly events: readonly LoggedEvent[];
  readonly bytes: number;
}

/** Thinning looks at every checkpoint, so their number is bounded as well as their size. */
const MOST_CHECKPOINTS = 512;

/** Copies of the machine from which any instruction can be reached by replay. The first is never dropped. */
export class Checkpoints {
  bytes: number;
  private readonly all: Checkpoint[];

  constructor(
    first: Checkpoint,
    readonly capBytes: number,
  ) {
    this.all = [first];
    this.bytes = first.bytes;
  }

  get count(): number {
    return this.all.length;
  }

  atOrBefore(instruction: number): Checkpoint {
    return this.all.findLast((each) => each.instruction <= instruction) ?? this.all[0];
  }

  /** Takes the copy only once there is room for it, so that the cap holds at every moment. */
  add(instruction: number, bytes: number, capture: () => Checkpoint): void {
    if (this.atOrBefore(instruction).instruction === instruction) return;
    if (this.all[0].bytes + bytes > this.capBytes) return;
    while (this.bytes + bytes > this.capBytes || this.count >= MOST_CHECKPOINTS) {
      this.remove(this.leastMissed(instruction));
    }
    this.all.splice(this.all.indexOf(this.atOrBefore(instruction)) + 1, 0, capture());
    this.bytes += bytes;
  }

  dropAfter(instruction: number): void {
    while (this.all[this.count - 1].instruction > instruction) this.remove(this.count - 1);
  }

  /** The one that leaves the smallest gap for its distance: history is dense near `now` and sparse far off. */
  private leastMissed(now: number): number {
    let best = 1;
    let least = Infinity;
    for (let index = 1; index < this.count; index++) {
      const { instruction } = this.all[index];
      const next = this.all.at(index + 1)?.instruction ?? Math.max(now, instruction + 1);
      const loss = (next - this.all[index - 1].instruction) / Math.sqrt(Math.abs(now - instruction) + 1);
      if (loss < least) [best, least] = [index, loss];
    }
    return best;
  }

  private remove(index: number): void {
    this.bytes -= this.all.splice(index, 1)[0].bytes;
  }
}
