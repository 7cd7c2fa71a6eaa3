// Runs the measurements of `zor cost`, each in a thread of its own.
import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { MachineOptions } from '../run/machine.js';
import { InputError, type Diagnostic } from '../text/input-error.js';
import { grouped } from '../text/numbers.js';
import type { Core } from '../timing/core.js';
import type { Measurement } from '../timing/cost/measurement.js';
import type { FileOptions } from './file-options.js';
import type { Built } from './load-program.js';
import { ProgressLine } from './progress-line.js';

export interface Job {
  readonly program: Built;
  readonly core: Core;
  readonly options: MachineOptions;
  readonly files: FileOptions;
}

export interface Result extends Measurement {
  /** About a file that the program missed. */
  readonly hint?: string;
}

export interface WorkerMessage {
  readonly instructions: number;
  readonly wantsInput?: boolean;
  readonly measurement?: Result;
  readonly diagnostics?: readonly Diagnostic[];
}

export class CostPool {
  private readonly progress = new ProgressLine();
  private readonly waiting: (() => void)[] = [];
  private readonly running = new Map<Worker, Job>();
  private readonly dropped = new Set<Job>();
  private closed = false;
  private counts = { asked: 0, done: 0, instructions: 0 };

  /** `input` gives all that every run may read, once one asks. */
  constructor(
    private idle: number,
    private readonly input: () => Promise<Uint8Array>,
  ) {}

  /** Gives nothing if the job is dropped. */
  async measure(job: Job): Promise<Result | undefined> {
    this.counts.asked++;
    if (this.idle > 0) this.idle--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return this.closed || this.dropped.has(job) ? undefined : await this.work(job);
    } finally {
      this.counts.done++;
      if (this.waiting.length > 0) this.waiting.shift()!();
      else this.idle++;
    }
  }

  drop(job: Job): void {
    this.dropped.add(job);
    for (const [worker, running] of this.running) if (running === job) void worker.terminate();
  }

  close(): void {
    this.closed = true;
    for (const job of this.running.values()) this.drop(job);
    this.progress.clear();
  }

  private async work(job: Job): Promise<Result | undefined> {
    const worker = new Worker(new URL('cost-worker.js', import.meta.url), { workerData: job });
    const ended = new AbortController();
    worker.once('exit', () => ended.abort());
    this.running.set(worker, job);
    let reported = 0;
    try {
      for await (const [message] of on(worker, 'message', { signal: ended.signal })) {
        const { instructions, wantsInput, measurement, diagnostics } = message as WorkerMessage;
        if (diagnostics) throw new InputError(diagnostics);
        this.advance(instructions - reported);
        reported = instructions;
        if (measurement) return measurement;
        if (wantsInput) worker.postMessage(await this.input());
      }
    } catch (error) {
      if (!this.dropped.has(job)) throw error;
    } finally {
      this.running.delete(worker);
      await worker.terminate();
    }
    return undefined;
  }

  private advance(instructions: number): void {
    const { counts } = this;
    const millions = grouped(Math.round((counts.instructions += instructions) / 1e6));
    if (!this.closed)
      this.progress.show(`${counts.done} of ${counts.asked} runs done, ${millions} million instructions`);
  }
}
