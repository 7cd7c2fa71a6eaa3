// Hands a campaign's batches to worker threads, and adds their results up in the order of the programs.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import {
  addCoverage,
  noCoverage,
  type Batch,
  type BatchResult,
  type Coverage,
} from '../check/stress/campaign.js';
import type { CampaignSettings } from '../check/stress/trial.js';
import { tuneV8 } from './v8-tuning.js';

export interface WorkerData {
  readonly settings: CampaignSettings;
  /** Shared memory, for the number of the program in hand. */
  readonly running: Float64Array;
}

export interface PoolOptions {
  readonly workers: number;
  /** All the programs. Its count may be infinite. */
  readonly programs: Batch;
  /** Asked after each batch, with the results so far. */
  readonly goOn: (coverage: Coverage) => boolean;
}

export interface PoolResult extends BatchResult {
  /** The program that failed never came back. */
  readonly hung?: boolean;
}

/** Far more than a batch takes on any computer, as each program has a step limit. */
const HANG_MILLISECONDS = 120_000;

/** The default young generation is small for a worker, and most of what a program leaves dies at once. */
const YOUNG_GENERATION_MEGABYTES = 96;

/**
 * Thousands of tiny runs are not what V8 is tuned for. With less inlining it spends less of a short campaign on
 * compiling. And it would guess that parts of a machine live long, which keeps whole dead machines from being freed young.
 */
const V8_FLAGS = ['--max-inlined-bytecode-size-cumulative=150', '--no-allocation-site-pretenuring'];

async function ask(worker: Worker, batch: Batch, running: Float64Array): Promise<PoolResult> {
  worker.postMessage(batch);
  try {
    const [result] = await once(worker, 'message', { signal: AbortSignal.timeout(HANG_MILLISECONDS) });
    return result as BatchResult;
  } catch (error) {
    if ((error as Error).name !== 'AbortError') throw error;
    return { coverage: noCoverage(), failed: running[0], hung: true };
  }
}

/** The result ends at the failure with the lowest number, whichever worker meets one first. */
export async function runPool(
  settings: CampaignSettings,
  { workers, programs, goOn }: PoolOptions,
): Promise<PoolResult> {
  tuneV8(V8_FLAGS);
  const size = settings.engine === 'translator' ? 2 : 25;
  const batches = Math.ceil(programs.count / size);
  const coverage = noCoverage();
  const early = new Map<number, PoolResult>();
  let [begun, added] = [0, 0];
  let stopping = false;
  let failure: PoolResult | undefined;

  const take = (number: number, result: PoolResult): void => {
    early.set(number, result);
    for (let next; !failure && (next = early.get(added)); early.delete(added++)) {
      addCoverage(coverage, next.coverage);
      if (next.failed !== undefined) failure = next;
    }
    stopping ||= result.failed !== undefined || !goOn(coverage);
  };
  const work = async (): Promise<void> => {
    const running = new Float64Array(new SharedArrayBuffer(8));
    const worker = new Worker(new URL('stress-worker.js', import.meta.url), {
      workerData: { settings, running } satisfies WorkerData,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MEGABYTES },
    });
    try {
      while (!stopping && begun < batches) {
        const number = begun++;
        const first = programs.first + number * size * programs.stride;
        const count = Math.min(size, programs.count - number * size);
        take(number, await ask(worker, { first, stride: programs.stride, count }, running));
      }
    } finally {
      stopping = true;
      await worker.terminate();
    }
  };
  await Promise.all(Array.from({ length: Math.min(workers, batches) }, work));
  return { ...failure, coverage };
}
