// The trace, the collection log, the profile and the cycles of `zor run`. Loaded only when one is asked for.
import type { Machine } from '../run/machine.js';
import { Profiler, formatProfile, type Profile } from '../run/observers/profile.js';
import { collectionLogLine, traceLine } from '../run/observers/trace-text.js';
import { Tracer, type TraceRecord } from '../run/observers/trace.js';
import type { ReportingSettings } from '../run/settings/reporting.js';
import { printableJson } from '../text/printable.js';
import type { OutputBuffer } from './drive.js';
import { OutputFile } from './output-file.js';
import { standardError } from './terminal.js';
import { watchTiming } from './timing-instrument.js';

export class Instruments {
  private readonly traceFile?: OutputFile;
  private readonly profiler?: Profiler;
  private readonly timingMessages?: () => string[];

  constructor(machine: Machine, settings: ReportingSettings, output: OutputBuffer) {
    const { trace, traceFile, traceFormat, gcLog, profile, timing } = settings;
    if (timing !== undefined) this.timingMessages = watchTiming(machine, settings);
    if (trace ?? (traceFile ?? traceFormat) !== undefined) {
      this.traceFile = traceFile === undefined ? undefined : new OutputFile(traceFile);
      const format =
        (traceFormat ?? (traceFile?.endsWith('.jsonl') ? 'jsonl' : 'text')) === 'jsonl'
          ? printableJson
          : traceLine;
      const write = (record: TraceRecord): void =>
        output.write(this.traceFile ?? standardError, `${format(record)}\n`);
      machine.processor.observe(new Tracer(machine, write));
    }
    if (profile) machine.processor.observe((this.profiler = new Profiler(machine)));
    if (gcLog) {
      machine.processor.observe({
        collected: (event) =>
          output.write(standardError, `${collectionLogLine(event, machine.instructions)}\n`),
      });
    }
  }

  finish(): { profile?: Profile; message?: string } {
    this.traceFile?.finish();
    const profile = this.profiler?.profile();
    const messages = [...(profile ? [formatProfile(profile)] : []), ...(this.timingMessages?.() ?? [])];
    return { profile, message: messages.join('\n\n') };
  }
}
