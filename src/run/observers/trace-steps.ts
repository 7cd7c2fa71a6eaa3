// Running one instruction at a time, for the tools that look at each.
import type { Machine, Outcome } from '../machine.js';

export interface Watcher {
  before(): void;
  /** `ran` is false when the instruction faulted, waits for input, or was not there. */
  after(ran: boolean, outcome: Outcome): void;
}

/** As `machine.run(count)`. */
export function runWatched(machine: Machine, watchers: readonly Watcher[], count: number): Outcome {
  let outcome = machine.outcome;
  for (let left = count; left > 0 && outcome.status === 'paused'; left--) {
    const { instructions } = machine;
    for (const watcher of watchers) watcher.before();
    outcome = machine.step();
    for (const watcher of watchers) watcher.after(machine.instructions > instructions, outcome);
  }
  return outcome;
}
