// Running forwards until something holds, and finding the last moment at which it held.
import type { Machine } from '../../run/machine.js';
import type { Task, Timeline } from '../history/timeline.js';

export interface Quest<Found> {
  /** The addresses at which `check` may find something; `everywhere` makes the machine go step by step. */
  readonly landmarks: readonly number[] | 'everywhere';
  readonly check: () => Found | undefined;
}

const STEPS_PER_BATCH = 2000;

/** Stopping at a landmark costs as much as this many steps, so where they lie closer, it is quicker to step. */
const STEPS_PER_STOP = 64;

/** Runs at least one instruction, and on until `check` finds something, the count is `end` or the program ends. */
export function* runUntil<Found>(
  timeline: Timeline,
  { landmarks, check }: Quest<Found>,
  end = Infinity,
): Task<Found | undefined> {
  const { machine } = timeline;
  const going = (): boolean => timeline.now < end && !timeline.ended;
  const everywhere = landmarks === 'everywhere';
  let steps = everywhere ? STEPS_PER_BATCH : 1;
  while (going()) {
    const from = timeline.now;
    let status: string;
    let found: Found | undefined;
    if (everywhere || steps > 0) {
      const started = performance.now();
      // The first step is checked wherever it lands.
      const quest = { landmarks: steps === 1 ? ('everywhere' as const) : landmarks, check };
      [status, found] = stepUntil(machine, quest, Math.min(from + steps, end, timeline.limit));
      timeline.spent(performance.now() - started);
      if (!everywhere && status !== 'waiting') steps = 0;
    } else {
      timeline.arm(landmarks);
      status = timeline.advance(end).status;
      if (status === 'breakpoint' || (timeline.now === end && landmarks.includes(machine.pc)))
        found = check();
      if (status === 'breakpoint' && timeline.now - from < STEPS_PER_STOP) steps = STEPS_PER_BATCH;
    }
    if (found !== undefined) return found;
    if (going()) yield status === 'waiting' ? 'input' : 'busy';
  }
  return undefined;
}

function stepUntil<Found>(
  { processor, hart }: Machine,
  { landmarks, check }: Quest<Found>,
  end: number,
): [status: string, found?: Found] {
  while (hart.instructions < end) {
    const { status } = processor.step();
    if (status !== 'paused') return [status];
    const found = landmarks === 'everywhere' || landmarks.includes(hart.pc >>> 0) ? check() : undefined;
    if (found !== undefined) return [status, found];
  }
  return ['paused'];
}

export interface Sighting<Found> {
  readonly instruction: number;
  readonly found: Found;
}

const FIRST_WINDOW = 256;
const WINDOW_GROWTH = 4;

/**
 * Goes to the latest sighting, or to the start if there is none. `scan` runs from where the machine stands
 * to `end`, and returns its last sighting. The windows grow, so the cost is in proportion to the distance.
 */
export function* searchBack<Found>(
  timeline: Timeline,
  scan: (end: number) => Task<Sighting<Found> | undefined>,
): Task<Found | undefined> {
  for (let end = timeline.now, window = FIRST_WINDOW; end > 0; window *= WINDOW_GROWTH) {
    const start = Math.max(0, end - window);
    yield* timeline.seek(start);
    const sighting = yield* scan(end);
    if (sighting) {
      yield* timeline.seek(sighting.instruction);
      return sighting.found;
    }
    end = start;
  }
  yield* timeline.seek(0);
  return undefined;
}

/** Goes to the last moment before now at which `check` finds something. */
export function runBackUntil<Found>(
  timeline: Timeline,
  { landmarks, check }: Quest<Found>,
): Task<Found | undefined> {
  return searchBack(timeline, function* (end) {
    let last: Sighting<Found> | undefined;
    const note = (): undefined => {
      const found = check();
      if (found !== undefined) last = { instruction: timeline.now, found };
    };
    note();
    yield* runUntil(timeline, { landmarks, check: note }, end - 1);
    return last;
  });
}
