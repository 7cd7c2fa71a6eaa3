import type { Timing } from '../run/machine.js';
import type { ReportingSettings } from '../run/settings/reporting.js';
import { refuse } from '../text/input-error.js';
import { withConfig } from './machine-options.js';

/** What `--timing` asks for. Without it, none of src/timing is loaded. */
export async function timingFor(
  flags: Pick<ReportingSettings, 'timing' | 'pipeline'>,
): Promise<Timing | undefined> {
  const { timing, pipeline } = await withConfig(flags);
  if (timing === undefined) return pipeline && refuse('--pipeline needs a core', 'add --timing vio');
  const { readCore } = await import('./core-file.js');
  const { timingOf } = await import('../timing/timing.js');
  return timingOf(await readCore(timing));
}
