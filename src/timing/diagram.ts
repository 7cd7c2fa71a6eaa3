// From the history of a model to the cycles at which each instruction was in each stage.
import { lastAtOrBelow } from '../text/search.js';
import { Cause } from './causes.js';
import type { Passage } from './history.js';
import type { TimingModel } from './model.js';
import { Stall } from './pipeline.js';
import { DIAGRAM_MARGIN } from './timing.js';

/** From the first to the one after the last. */
type Interval = readonly [number, number];

export interface DiagramRow {
  /** The instruction's place in the run, from 1. */
  readonly number: number;
  readonly passage: Passage;
  /** The cycle, from 1, at which it entered each stage, and then the one at which it had left the last. */
  readonly entered: readonly number[];
  /** The cycles in which the pipeline waited for this instruction. */
  readonly stalled: readonly Interval[];
  /** What it cost, with the flush behind it. */
  readonly costs: ReadonlyMap<Cause, number>;
}

const cyclesOf = ({ delays }: Passage, stall: Stall): number =>
  delays.reduce((sum, delay) => sum + (delay.stall === stall ? delay.cycles : 0), 0);

interface Ticks {
  readonly entered: number[];
  /** Its interlock and its hold. */
  readonly waits: readonly Interval[];
}

function ticksOf({ pipeline, core }: TimingModel, passages: readonly Passage[]): Ticks[] {
  const { execute } = pipeline.at;
  const all: Ticks[] = [];
  for (let [index, last] = [passages.length - 1, pipeline.tick]; index >= 0; index--) {
    const start = last - cyclesOf(passages[index], Stall.Hold);
    const ready = start - cyclesOf(passages[index], Stall.Interlock);
    const entered = Array.from({ length: core.pipeline.stages.length + 1 }, (_, stage) =>
      stage <= execute ? start : last + stage - execute,
    );
    all[index] = {
      entered,
      waits: [
        [ready, start],
        [start + 1, last + 1],
      ],
    };
    last = ready - 1 - cyclesOf(passages[index], Stall.Flush);
  }
  // The stages before execute stand still during any instruction's wait.
  const waits = all.flatMap((each) => each.waits).filter(([first, end]) => end > first);
  const firstOfWait = new Map(waits.map(([first, end]) => [end, first]));
  for (const { entered } of all) {
    for (let stage = execute - 1; stage >= 0; stage--) {
      let tick = entered[stage + 1];
      while (firstOfWait.has(tick)) tick = firstOfWait.get(tick)!;
      entered[stage] = tick - 1;
    }
  }
  return all;
}

/** The last instructions that the model remembers, the oldest first. */
export function diagramRows(model: TimingModel, count = Infinity): DiagramRow[] {
  const passages = model.history?.passages().slice(-count - DIAGRAM_MARGIN) ?? [];
  const ticks = ticksOf(model, passages);
  const freezes = passages
    .flatMap(({ delays }, row) =>
      delays
        .filter(({ stall }) => stall === Stall.Freeze)
        .map(({ cycles, stage }) => ({ row, cycles, tick: ticks[row].entered[stage] })),
    )
    .sort((a, b) => a.tick - b.tick);
  const freezeTicks = freezes.map(({ tick }) => tick);
  // What a tick must add to become a cycle, before each freeze and after the last.
  const shifts = [model.spent - model.pipeline.tick + model.pipeline.at.execute];
  for (const { cycles } of freezes.toReversed()) shifts.unshift(shifts[0] - cycles);
  const cycleOf = (tick: number): number => tick + shifts[lastAtOrBelow(freezeTicks, tick - 1) + 1];

  const stalled = ticks.map(({ waits }) =>
    waits.flatMap(([first, end]): Interval[] =>
      end > first ? [[cycleOf(first), cycleOf(end - 1) + 1]] : [],
    ),
  );
  freezes.forEach(({ row, tick }, index) =>
    stalled[row].push([tick + shifts[index] + 1, tick + shifts[index + 1] + 1]),
  );

  return passages
    .map((passage, row) => {
      const costs = new Map<Cause, number>();
      for (const { cause, cycles, stall } of passage.delays)
        if (stall !== Stall.Flush) costs.set(cause, (costs.get(cause) ?? 0) + cycles);
      const flush = row + 1 < passages.length ? cyclesOf(passages[row + 1], Stall.Flush) : model.comingFlush;
      if (flush > 0) costs.set(Cause.Branches, flush);
      const number = model.instructions - passages.length + row + 1;
      return { number, passage, entered: ticks[row].entered.map(cycleOf), stalled: stalled[row], costs };
    })
    .slice(-count);
}
