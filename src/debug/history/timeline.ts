import type { Stop } from '../../core/processor.js';
import type { CollectorWork, Edit } from '../../core/schedule.js';
import type { CollectorEvent } from '../../objects/events.js';
import type { Machine } from '../../run/machine.js';
import { Checkpoints, type Checkpoint, type LoggedEvent } from './checkpoints.js';

/** Long work is a generator. It yields `busy` so that it can be interrupted, and `input` when it needs some. */
export type Task<Result> = Generator<'busy' | 'input', Result>;

/** How long the machine runs before the clock is read again. */
const SLICE_MILLISECONDS = 4;
const SHORTEST_SLICE = 64;

/** Bounds the wait for an interrupt when a program turns from fast work to slow. */
const LONGEST_SLICE = 1 << 21;

/** A step back replays at most about this long, unless the heap is so large that copies must be rarer. */
const CHECKPOINT_MILLISECONDS = 25;

/** A replay may be slower than the first run, before its code is translated again. */
const CHECKPOINT_INSTRUCTIONS = 1 << 24;

/** The program runs at least this many times as long as it is being copied. */
const RUN_PER_COPY = 8;

/** A long replay leaves a checkpoint this far before its target, since one step back is seldom the last. */
const LANDING_DISTANCE = 20_000;

/** Passing a breakpoint is slow, but taking it out discards translated code. */
const MOST_BREAKPOINTS_PASSED = 200;

const RECENT_EVENTS = 100;
const CHECKPOINT_OVERHEAD_BYTES = 4096;

/** Moves a machine to any instruction of its run. The state at n includes the collector work due at n. */
export class Timeline {
  readonly checkpoints: Checkpoints;
  /** The furthest instruction reached. */
  frontier = 0;
  /** How often the machine has been restored, for those who cache what they read from it. */
  jumps = 0;
  /** How often forced collector work has changed the run's future. */
  rewrites = 0;
  events: readonly LoggedEvent[] = [];

  private armed = '';
  private slice = 4096;
  private copyMilliseconds = 0;
  private millisecondsSinceCopy = 0;

  constructor(
    readonly machine: Machine,
    capBytes: number,
  ) {
    this.checkpoints = new Checkpoints(this.capture(), capBytes);
  }

  get now(): number {
    return this.machine.instructions;
  }

  get limit(): number {
    return this.machine.settings.maxSteps ?? Infinity;
  }

  get ended(): boolean {
    return this.machine.processor.ending !== undefined || this.now >= this.limit;
  }

  record(event: CollectorEvent): void {
    this.events = [...this.events.slice(1 - RECENT_EVENTS), { instruction: this.now, event }];
  }

  /** Sets the addresses at which `advance` stops. */
  arm(addresses: readonly number[]): void {
    const wanted = addresses.join();
    if (wanted !== this.armed) this.machine.processor.setBreakpoints(addresses);
    this.armed = wanted;
  }

  /** Runs one slice, to `end` at most, with `run` if something must listen in. */
  advance(end: number, run = (until: number): Stop => this.machine.processor.run(until)): Stop {
    const until = Math.min(end, this.limit, this.now + this.slice);
    const whole = until - this.now === this.slice;
    const started = performance.now();
    const stop = run(until);
    const elapsed = performance.now() - started;
    if (elapsed > SLICE_MILLISECONDS || (whole && this.now === until)) {
      const fitting = Math.floor(this.slice * Math.min(2, SLICE_MILLISECONDS / elapsed));
      this.slice = Math.max(SHORTEST_SLICE, Math.min(LONGEST_SLICE, fitting));
    }
    this.spent(elapsed);
    return stop;
  }

  /** Notes that the program has run for so long, and takes a checkpoint if one is due. */
  spent(milliseconds: number): void {
    this.frontier = Math.max(this.frontier, this.now);
    this.millisecondsSinceCopy += milliseconds;
    if (this.millisecondsSinceCopy < RUN_PER_COPY * this.copyMilliseconds) return;
    const distance = this.now - this.checkpoints.atOrBefore(this.now).instruction;
    if (this.millisecondsSinceCopy >= CHECKPOINT_MILLISECONDS || distance >= CHECKPOINT_INSTRUCTIONS) {
      this.checkpoint();
    }
  }

  /** Does the collector work that is due now, so that the state is the same however it was reached. */
  settle(): void {
    const { processor } = this.machine;
    this.frontier = Math.max(this.frontier, this.now);
    if (!processor.ending) processor.schedule?.catchUp(this.now);
  }

  /** Goes to just before instruction `target`, or to the program's end if that comes first. */
  *seek(target: number): Task<void> {
    const nearest = this.checkpoints.atOrBefore(target);
    const { ending } = this.machine.processor;
    if (target < this.now || nearest.instruction > this.now || (ending && target === this.now)) {
      this.restore(nearest);
    }
    if (target - this.now > 10 * LANDING_DISTANCE) {
      yield* this.replay(target - LANDING_DISTANCE);
      if (this.millisecondsSinceCopy > this.copyMilliseconds) this.checkpoint();
    }
    yield* this.replay(target);
    this.settle();
  }

  /** Forced collector work, or an edit, becomes part of the run, so the future that had none is forgotten. */
  intervene(work: CollectorWork | Edit): void {
    this.checkpoints.dropAfter(this.now);
    this.frontier = this.now;
    this.rewrites++;
    if (typeof work === 'function') this.machine.processor.schedule?.intervene(this.now, work);
    else this.machine.collect(work);
  }

  private *replay(target: number): Task<void> {
    let passed = 0;
    while (this.now < target && !this.ended) {
      const { status } = this.advance(target);
      if (status === 'breakpoint' && ++passed > MOST_BREAKPOINTS_PASSED) this.arm([]);
      yield status === 'waiting' ? 'input' : 'busy';
    }
  }

  private checkpoint(): void {
    if (this.machine.processor.ending) return;
    this.checkpoints.add(this.now, this.usedBytes(), () => this.capture());
    this.millisecondsSinceCopy = 0;
  }

  private usedBytes(): number {
    const { hart } = this.machine;
    const overhead =
      CHECKPOINT_OVERHEAD_BYTES + (hart.clock?.stateBytes ?? 0) + (hart.vector?.bytes.length ?? 0);
    return hart.usedRanges().reduce((sum, { start, end }) => sum + end - start, overhead);
  }

  private capture(): Checkpoint {
    const started = performance.now();
    const state = this.machine.snapshot();
    // One copy that the host held up must not make checkpoints rare.
    this.copyMilliseconds = Math.min(performance.now() - started, 2 * this.copyMilliseconds + 1);
    return { instruction: this.now, state, events: this.events, bytes: this.usedBytes() };
  }

  private restore({ state, events }: Checkpoint): void {
    this.machine.restore(state);
    this.events = events;
    this.millisecondsSinceCopy = 0;
    this.jumps++;
  }
}
