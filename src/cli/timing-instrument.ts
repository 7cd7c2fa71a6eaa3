// What `zor run --timing` and `--pipeline` print.
import { PipelinePicture } from '../debug/views/pipeline.js';
import { plainText } from '../debug/views/text.js';
import { TEXT_WIDTH } from '../debug/views/timing.js';
import type { Machine } from '../run/machine.js';
import type { ReportingSettings } from '../run/settings/reporting.js';
import { counted } from '../text/numbers.js';
import { diagramRows, type DiagramRow } from '../timing/diagram.js';
import { timingSummary } from '../timing/summary.js';
import { DIAGRAM_MARGIN, keepHistory, modelOf } from '../timing/timing.js';

/** Returns what gives the messages at the end of the run. */
export function watchTiming(
  machine: Machine,
  { pipeline, stats, report }: ReportingSettings,
): () => string[] {
  const model = modelOf(machine)!;
  // A report alone is for scripts.
  const summary = (): string[] =>
    stats || report === undefined ? [timingSummary(model.report(), machine.instructions, model.cycles)] : [];
  if (!pipeline) return summary;

  const { first, last } = pipeline;
  let rows: DiagramRow[] | undefined;
  const follow = (): void => {
    if (machine.instructions === Math.max(0, first - DIAGRAM_MARGIN - 1)) keepHistory(model);
    if (machine.instructions !== last + DIAGRAM_MARGIN) return;
    rows = diagramRows(model);
    model.pipeline.recorder = undefined;
  };
  follow();
  machine.processor.observe({ retired: follow });
  return () => {
    const wanted = (rows ?? diagramRows(model)).filter(({ number }) => number >= first && number <= last);
    const diagram =
      wanted.length > 0
        ? plainText(new PipelinePicture(machine, model, wanted, TEXT_WIDTH).whole())
        : `--pipeline has nothing to show: the run had only ${counted(machine.instructions, 'instruction')}`;
    return [diagram, ...summary()];
  };
}
