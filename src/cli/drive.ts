// Runs a machine against the process's console, in slices, so that Ctrl-C is heard and output is timely.
import { fstatSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { InputLog } from '../core/console.js';
import type { Machine, Outcome } from '../run/machine.js';
import { InputError } from '../text/input-error.js';
import { INPUT_LIMITS, inMebibytes } from './input-files.js';
import { ClosedPipe, type Sink } from './terminal.js';
import { tuneV8 } from './v8-tuning.js';

const BUFFER_BYTES = 1 << 16;

/** One buffer for several sinks, so that what goes to one terminal stays in order. */
export class OutputBuffer {
  /** A reader has gone, so the run should stop. */
  closed = false;
  private readonly bytes = Buffer.allocUnsafe(BUFFER_BYTES);
  private length = 0;
  private sink?: Sink;
  private lastByte = new Map<Sink, number>();

  write(sink: Sink, data: string | Uint8Array): void {
    const longest = typeof data === 'string' ? 3 * data.length : data.length;
    if (sink !== this.sink || this.length + longest > BUFFER_BYTES) this.flush();
    this.sink = sink;
    if (longest > BUFFER_BYTES) {
      this.send(typeof data === 'string' ? Buffer.from(data) : data);
    } else if (typeof data === 'string') {
      this.length += this.bytes.write(data, this.length);
    } else {
      this.bytes.set(data, this.length);
      this.length += data.length;
    }
  }

  flush(): void {
    const pending = this.bytes.subarray(0, this.length);
    this.length = 0;
    if (pending.length > 0) this.send(pending);
  }

  isMidLine(sink: Sink): boolean {
    return (this.lastByte.get(sink) ?? 10) !== 10;
  }

  private send(bytes: Uint8Array): void {
    this.lastByte.set(this.sink!, bytes[bytes.length - 1]);
    try {
      this.sink!.write(bytes);
    } catch (error) {
      if (!(error instanceof ClosedPipe)) throw error;
      this.closed = true;
    }
  }
}

export function inputKind(): 'file' | 'pipe' | 'terminal' {
  try {
    const status = fstatSync(0);
    return status.isFile() ? 'file' : status.isCharacterDevice() ? 'terminal' : 'pipe';
  } catch {
    return 'pipe';
  }
}

/** A read waits this long for a pipe to fill its buffer. After that the writer is taken to be in a conversation. */
const PATIENCE_MILLISECONDS = 500;

/** Standard input is not touched until the program asks for it. */
class ConsoleInput {
  private chunks?: AsyncIterator<Uint8Array>;
  private next?: Promise<IteratorResult<Uint8Array> | undefined>;
  private total = 0;

  async feed(machine: Machine): Promise<void> {
    this.chunks ??= process.stdin[Symbol.asyncIterator]();
    // Input that cannot be read, such as a closed descriptor, is input that has ended.
    this.next ??= this.chunks.next().catch(() => undefined);
    if (await this.fallsSilent(machine.hart.console.input)) return;
    const next = await this.next;
    this.next = undefined;
    if (!next || next.done) return machine.endInput();
    this.total += next.value.length;
    if (this.total > INPUT_LIMITS.console) {
      throw new InputError({
        message: `the program has read more than the limit of ${inMebibytes(INPUT_LIMITS.console)} of input`,
      });
    }
    machine.provideInput(next.value);
  }

  /** If so, a read gets what has come so far. */
  private async fallsSilent({ pauses, length }: InputLog): Promise<boolean> {
    if (inputKind() !== 'pipe' || length === (pauses.at(-1) ?? 0)) return false;
    const isSilent =
      pauses.length > 0 ||
      (await Promise.race([
        this.next!.then(() => false),
        setTimeout(PATIENCE_MILLISECONDS, true, { ref: false }),
      ]));
    if (isSilent) pauses.push(length);
    return isSilent;
  }

  close(): void {
    if (this.chunks) process.stdin.destroy();
  }
}

/** An instruction may take a nanosecond or, with a collection after it, many milliseconds. */
const SLICE = { first: 256, longest: 1 << 24, milliseconds: 25 };
const LONG_RUN_INSTRUCTIONS = 30_000;

/** Returns the last outcome, which is `paused` or `waiting` if the run was stopped from outside. */
export async function drive(machine: Machine, output: OutputBuffer): Promise<Outcome> {
  const input = new ConsoleInput();
  let interrupted = false;
  let needsTuning = machine.processor.accelerator !== undefined;
  let wake = (): void => {};
  const interrupt = (): void => {
    interrupted = true;
    wake();
  };
  process.on('SIGINT', interrupt);
  try {
    for (let slice = SLICE.first; ;) {
      const started = Date.now();
      const outcome = machine.run(slice);
      output.flush();
      if (output.closed || (outcome.status !== 'paused' && outcome.status !== 'waiting')) return outcome;
      if (outcome.status === 'paused') {
        const quick = Date.now() - started < SLICE.milliseconds;
        if (needsTuning && machine.instructions >= LONG_RUN_INSTRUCTIONS) {
          tuneV8();
          needsTuning = false;
        }
        slice = quick ? Math.min(2 * slice, SLICE.longest) : Math.ceil(slice / 4);
      }
      await new Promise<void>((resolve, reject) => {
        wake = resolve;
        if (outcome.status === 'paused') setImmediate(resolve);
        else input.feed(machine).then(resolve, reject);
      });
      if (interrupted) return outcome;
    }
  } finally {
    process.off('SIGINT', interrupt);
    output.flush();
    input.close();
  }
}
