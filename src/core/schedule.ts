import type { Collector } from '../gc/collector.js';
import type { Hart } from './hart.js';

export interface ScheduleOptions {
  /** Instructions between a heap collection with a step of the key sweep, and the next. */
  readonly collectEvery?: number;
  /** Makes each of those gaps random, from 1 to twice as long, and the work done then random too. */
  readonly seed?: number;
  /** Instructions between steps of the key sweep. */
  readonly sweepEvery?: number;
}

export type CollectorWork = 'collect-heap' | 'sweep-keys' | 'step-sweep';

/** A debugger's change to registers or memory. */
export type Edit = (hart: Hart) => void;

/** What the user asked for, after so many instructions. A replay does it again. */
export interface Intervention {
  readonly instruction: number;
  readonly work: CollectorWork | Edit;
}

export interface ScheduleState {
  nextCollection: number;
  nextSweepStep: number;
  random: number;
  interventionsDone: number;
}

const STEADY_WORK: readonly CollectorWork[] = ['collect-heap', 'step-sweep'];

const RANDOM_WORK: readonly (readonly CollectorWork[])[] = [
  STEADY_WORK,
  STEADY_WORK,
  ['step-sweep', 'collect-heap'],
  ['collect-heap'],
  ['step-sweep'],
  ['step-sweep'],
  ['step-sweep', 'step-sweep', 'step-sweep'],
  ['step-sweep', 'collect-heap', 'step-sweep'],
];

/** Work that is due at an instruction count, not because something ran out. */
export class Schedule {
  state: ScheduleState;

  constructor(
    private readonly hart: Hart,
    private readonly interventions: Intervention[],
    private readonly collector?: Collector,
    private readonly options: ScheduleOptions = {},
  ) {
    const nextSweepStep = options.sweepEvery ?? Infinity;
    this.state = { nextCollection: 0, nextSweepStep, random: options.seed ?? 0, interventionsDone: 0 };
    this.state.nextCollection = this.gap();
  }

  /** Does what is due, and returns the instruction count at which more will be. */
  catchUp(instructions: number): number {
    const { state, options } = this;
    if (instructions >= state.nextCollection) {
      const work = options.seed === undefined ? STEADY_WORK : RANDOM_WORK[this.random(RANDOM_WORK.length)];
      for (const piece of work) this.perform(piece);
      state.nextCollection = instructions + this.gap();
    }
    if (instructions >= state.nextSweepStep) {
      this.perform('step-sweep');
      state.nextSweepStep = instructions + (options.sweepEvery ?? Infinity);
    }
    // These come last, because a run may pause after the work above, and be asked for more there.
    this.replayInterventions(instructions);
    const nextIntervention = this.interventions.at(state.interventionsDone)?.instruction ?? Infinity;
    return Math.min(state.nextCollection, state.nextSweepStep, nextIntervention);
  }

  /** Work done in the past replaces whatever was asked for after it. */
  intervene(instruction: number, work: Intervention['work']): void {
    this.interventions.length = this.state.interventionsDone;
    this.interventions.push({ instruction, work });
    this.catchUp(instruction);
  }

  replayInterventions(instructions: number): void {
    const { interventions, state } = this;
    while ((interventions.at(state.interventionsDone)?.instruction ?? Infinity) <= instructions) {
      this.perform(interventions[state.interventionsDone++].work);
    }
  }

  private perform(work: Intervention['work']): void {
    if (typeof work === 'function') work(this.hart);
    else if (work === 'collect-heap') this.collector?.collectHeap();
    else if (work === 'sweep-keys') this.collector?.sweepKeys();
    else this.collector?.stepSweep();
  }

  private gap(): number {
    const { collectEvery = Infinity, seed } = this.options;
    return seed === undefined || collectEvery === Infinity ? collectEvery : 1 + this.random(2 * collectEvery);
  }

  /** SplitMix32. */
  private random(limit: number): number {
    let mixed = (this.state.random = (this.state.random + 0x9e3779b9) | 0);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32) * limit);
  }
}
