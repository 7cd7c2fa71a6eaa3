// What the debugger shows of a timing model.
import type { Machine } from '../../run/machine.js';
import { LONGEST_DIAGRAM } from '../../run/settings/reporting.js';
import { refuse } from '../../text/input-error.js';
import { counted } from '../../text/numbers.js';
import { diagramRows } from '../../timing/diagram.js';
import type { TimingModel } from '../../timing/model.js';
import { timingSummary } from '../../timing/summary.js';
import { modelOf } from '../../timing/timing.js';
import { PipelinePicture } from './pipeline.js';
import { linesOf, span, type Line } from './text.js';

export const TEXT_WIDTH = 132;

const NOTHING_YET = [[span('no instruction has run yet', 'faint')]];

export const requireModel = (machine: Machine): TimingModel =>
  modelOf(machine) ?? refuse('no cycles are being counted', 'start the debugger with --timing vio');

/** The last instructions that have run. */
export function pipelineLines(machine: Machine, count: number): Line[] {
  const model = requireModel(machine);
  if (count < 1 || count > LONGEST_DIAGRAM)
    refuse(`a diagram has from 1 to ${counted(LONGEST_DIAGRAM, 'instruction')}`);
  const rows = diagramRows(model, count);
  return rows.length > 0 ? new PipelinePicture(machine, model, rows, TEXT_WIDTH).whole() : NOTHING_YET;
}

export function pipelinePane(
  machine: Machine,
  columns: number,
  height: number,
): { note: string; lines: Line[] } {
  const model = requireModel(machine);
  const rows = diagramRows(model, height);
  const { core, caches } = model.report();
  const hits = Object.entries(caches).map(
    ([name, { accesses, misses }]) =>
      ` ${name[0].toUpperCase()} ${Math.floor(100 * (1 - misses / accesses))}%`,
  );
  return {
    note: `${core} · ${counted(model.cycles, 'cycle')}${hits.length > 0 ? ` · hits${hits.join('')}` : ''}`,
    lines: rows.length > 0 ? new PipelinePicture(machine, model, rows, columns).latest(height) : NOTHING_YET,
  };
}

export function cycleLines(machine: Machine): Line[] {
  const model = requireModel(machine);
  return linesOf(timingSummary(model.report(), machine.instructions, model.cycles));
}
