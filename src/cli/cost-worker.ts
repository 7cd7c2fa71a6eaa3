// Measures one run for `zor cost`.
import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../text/input-error.js';
import { Measurer } from '../timing/cost/measurement.js';
import type { Job, WorkerMessage } from './cost-pool.js';
import { openProgram } from './load-program.js';

const SLICE = 1 << 20;

const { program, core, options } = workerData as Job;
const send = (message: WorkerMessage): void => parentPort!.postMessage(message);

try {
  const measurer = new Measurer(await openProgram(program), core, { ...options, interactive: true });
  const { machine } = measurer;
  for (let status; (status = machine.run(SLICE).status) === 'paused' || status === 'waiting';) {
    send({ instructions: machine.instructions, wantsInput: status === 'waiting' });
    if (status === 'paused') continue;
    machine.provideInput((await once(parentPort!, 'message'))[0] as Uint8Array);
    machine.endInput();
  }
  send({ instructions: machine.instructions, measurement: measurer.result() });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  send({ instructions: 0, diagnostics: error.diagnostics });
}
