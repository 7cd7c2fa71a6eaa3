// The speed of the timing model with its caches on, beside the interpreter's, and whether its memory grows.
//   npm run bench:timing -- [--millions N] [WORKLOAD | FILE.elf]...
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createMachine, createTiming, readElf } from '../dist/index.js';
import { chooseWorkloads } from './workloads.js';

const WARM_UP = 3e6;
/** Millions of instructions a second; or a tenth of the interpreter's rate, if that is less. */
const GOAL = 10;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

function hostBytes() {
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** By the process's CPU time, which other load disturbs less than it does the wall clock. */
function measure(file, options, count) {
  const machine = createMachine(readElf(readFileSync(file), file), options);
  machine.run(WARM_UP);
  const [before, bytes, started] = [machine.instructions, hostBytes(), process.cpuUsage()];
  machine.run(count);
  const { user, system } = process.cpuUsage(started);
  const growth = hostBytes() - bytes;
  return { rate: (machine.instructions - before) / (user + system), growth };
}

const printRow = (name, ...cells) =>
  console.log(name.padEnd(22) + cells.map((cell) => cell.padStart(13)).join(''));

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { millions: { type: 'string', default: '40' } },
});
const scratch = mkdtempSync(join(tmpdir(), 'zor-bench-'));
try {
  const count = 1e6 * Number(values.millions);
  if (!(count > 0)) throw new Error('--millions takes a number above 0');
  console.log(
    `Millions of instructions a CPU second, over ${values.millions} million, and the host's memory after them`,
  );
  printRow('', 'interpreter', 'timing vio', 'of the goal', 'growth, KiB');
  for (const { name, objects, flat } of chooseWorkloads(positionals, true, scratch)) {
    for (const isFlat of [false, true]) {
      const file = isFlat ? flat : objects;
      const plain = measure(file, { flat: isFlat, engine: 'interpreter' }, count);
      const { rate, growth } = measure(file, { flat: isFlat, timing: createTiming('vio') }, count);
      const figures = [plain.rate, rate, rate / Math.min(GOAL, plain.rate / 10)].map((each) =>
        each.toFixed(1),
      );
      printRow(`${name}${isFlat ? ', flat' : ''}`, ...figures, (growth / 1024).toFixed(0));
    }
  }
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
