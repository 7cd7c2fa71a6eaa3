// Measures one run for `zor cost`.
import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../text/input-error.js';
import { Measurer } from '../timing/cost/measurement.js';
import type { Job, WorkerMessage } from './cost-pool.js';
import { HostFiles } from './file-options.js';
import { openProgram } from './load-program.js';

const SLICE = 1 << 20;

const { program, core, options, files } = workerData as Job;
const send = (message: WorkerMessage): void => parentPort!.postMessage(message);

try {
  const hostFiles = new HostFiles(files);
  const measurer = new Measurer(await openProgram(program), core, {
    ...options,
    ...hostFiles.surroundings,
    interactive: true,
  });
  const { machine } = measurer;
  for (let status; (status = machine.run(SLICE).status) === 'paused' || status === 'waiting';) {
    send({ instructions: machine.instructions, wantsInput: status === 'waiting' });
    if (status === 'paused') continue;
    machine.provideInput((await once(parentPort!, 'message'))[0] as Uint8Array);
    machine.endInput();
  }
  send({ instructions: machine.instructions, measurement: { ...measurer.result(), hint: hostFiles.hint } });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  send({ instructions: 0, diagnostics: error.diagnostics });
}
