// The trace, the collection log and the profile of `zor run`. Loaded only when one is asked for.
import type { ReportingSettings } from '../run/settings/reporting.js';
import type { Machine, Outcome } from '../run/machine.js';
import { Profiler, formatProfile, type Profile } from '../run/observers/profile.js';
import { runWatched } from '../run/observers/trace-steps.js';
import { collectionLogLine, traceLine } from '../run/observers/trace-text.js';
import { Tracer } from '../run/observers/trace.js';
import type { OutputBuffer } from './drive.js';
import { OutputFile } from './output-file.js';
import { standardError } from './terminal.js';

export class Instruments {
  private readonly traceFile?: OutputFile;
  private readonly tracer?: Tracer;
  private readonly profiler?: Profiler;

  constructor(
    private readonly machine: Machine,
    { trace, traceFile, traceFormat, gcLog, profile }: ReportingSettings,
    output: OutputBuffer,
  ) {
    if (trace ?? (traceFile ?? traceFormat) !== undefined) {
      this.traceFile = traceFile === undefined ? undefined : new OutputFile(traceFile);
      const format =
        (traceFormat ?? (traceFile?.endsWith('.jsonl') ? 'jsonl' : 'text')) === 'jsonl'
          ? JSON.stringify
          : traceLine;
      this.tracer = new Tracer(machine, (record) =>
        output.write(this.traceFile ?? standardError, `${format(record)}\n`),
      );
    }
    if (profile) this.profiler = new Profiler(machine);
    if (!machine.objectHart) return;
    machine.objectHart.collector.onEvent = (event) => {
      this.tracer?.collected(event);
      if (gcLog) output.write(standardError, `${collectionLogLine(event, machine.instructions)}\n`);
    };
  }

  run(count: number): Outcome {
    const watchers = [this.tracer, this.profiler].filter((watcher) => watcher !== undefined);
    return watchers.length > 0 ? runWatched(this.machine, watchers, count) : this.machine.run(count);
  }

  finish(): { profile?: Profile; message?: string } {
    this.traceFile?.finish();
    const profile = this.profiler?.profile();
    return { profile, message: profile && formatProfile(profile) };
  }
}
