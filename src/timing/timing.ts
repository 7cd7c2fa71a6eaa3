import type { Machine, Timing } from '../run/machine.js';
import { LONGEST_DIAGRAM } from '../run/settings/reporting.js';
import { refuse } from '../text/input-error.js';
import type { Core } from './core.js';
import { History } from './history.js';
import { TimingModel } from './model.js';

/** A diagram looks this far beyond its own instructions, since those in the pipeline with them hold them up. */
export const DIAGRAM_MARGIN = 16;

export function keepHistory(model: TimingModel): void {
  model.pipeline.recorder = model.history = new History(LONGEST_DIAGRAM + 2 * DIAGRAM_MARGIN);
}

export function timingOf(core: Core): Timing {
  return {
    attach(machine, keepsHistory) {
      if (machine.hart.vector)
        refuse(
          'the timing model has no vector unit',
          'take zve32x out of --isa, or count instructions with zor run --stats',
        );
      const model = new TimingModel(core, machine.hart, machine.objectHart);
      if (keepsHistory) keepHistory(model);
      machine.processor.observe(model.observer);
      return model;
    },
  };
}

export const modelOf = ({ hart }: Machine): TimingModel | undefined => hart.clock as TimingModel | undefined;
