// Runs programs on both engines beside QEMU and, where it is installed, Spike. It checks that all agree, and
// prints each one's time as a multiple of QEMU's.
//   npm run bench -- [--rounds N] [--rules sheet|c] [--no-interpreter] [--no-own] [WORKLOAD | FILE.elf]...
// FILE.elf comes from `zor cc`, and FILE.flat.elf beside it from `zor cc --flat`. FILE.args may hold its arguments,
// one on each line, and FILE.input its standard input. Spike gets no program that has either.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { measureOverheads } from './overheads.js';
import { QEMU, installed, spikeCommand, timed, zorCommand } from './processes.js';
import { chooseWorkloads } from './workloads.js';

/** The interpreter's time is estimated from this many instructions. */
const INTERPRETED_INSTRUCTIONS = 300_000_000;

/** CoreMark prints how long it took, which differs between machines. */
const comparable = (output) => output.replace(/^.*\b(ticks|secs?|CoreMark 1\.0)\b.*$/gim, '');

/** The time that the whole program would take the interpreter. */
function interpreterSeconds(workload, command, instructions, expected) {
  const { name } = workload;
  const limit = ['--engine', 'interpreter', '--max-steps', String(INTERPRETED_INSTRUCTIONS)];
  const status = instructions <= INTERPRETED_INSTRUCTIONS ? 0 : 124;
  const run = timed(command.toSpliced(3, 0, ...limit), status, workload);
  if (!expected.startsWith(comparable(run.output)))
    throw new Error(`${name}: the interpreter's output differs from QEMU's`);
  return (run.seconds * instructions) / run.instructions;
}

function measure(workload, options, scratch) {
  const { name, objects, flat, words, input } = workload;
  const spike = words || input ? undefined : spikeCommand(flat, scratch);
  const own = words ? ['--dir', '.:ro', '--', ...words] : [];
  const commands = {
    qemu: [QEMU, flat, ...(words ?? [])],
    objects: zorCommand('run', objects, ...options.rules, '--report', join(scratch, 'report.json'), ...own),
    flat: zorCommand('run', '--flat', flat, ...own),
    ...(spike && { spike }),
  };
  const seconds = {};
  const record = (runner, time) => (seconds[runner] = Math.min(seconds[runner] ?? Infinity, time));
  let expected;
  let instructions;
  // Spike and the interpreter take many times as long as the rest, so they run once.
  for (let round = 0; round < options.rounds; round++) {
    for (const [runner, command] of Object.entries(commands)) {
      if (runner === 'spike' && round > 0) continue;
      const run = timed(command, 0, workload);
      expected ??= comparable(run.output);
      if (comparable(run.output) !== expected)
        throw new Error(`${name}: the output of ${runner} differs from QEMU's`);
      record(runner, run.seconds);
      instructions ??= run.instructions;
    }
    if (options.interpreter && round === 0)
      record('interpreter', interpreterSeconds(workload, commands.objects, instructions, expected));
  }
  return { instructions, seconds };
}

const COLUMNS = ['objects', 'flat', 'interpreter', 'spike'];

function printRow(name, ...cells) {
  console.log(name.padEnd(18) + cells.map((cell) => cell.padStart(13)).join(''));
}

const shown = (ratio) => (Number.isNaN(ratio) ? '-' : ratio.toFixed(ratio < 10 ? 2 : 1));

function main(scratch) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rounds: { type: 'string', default: '2' },
      'no-interpreter': { type: 'boolean' },
      rules: { type: 'string' },
      'no-own': { type: 'boolean' },
    },
  });
  const rules = values.rules ? ['--rules', values.rules] : [];
  const options = { rules, rounds: Number(values.rounds), interpreter: !values['no-interpreter'] };
  if (!(options.rounds >= 1)) throw new Error('--rounds takes a number from 1 up');
  if (!installed(QEMU)) throw new Error(`the benchmark needs ${QEMU}: apt-get install qemu-user`);

  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}\n`);
  if (positionals.length === 0) measureOverheads(scratch);
  console.log("Whole-process time, as a multiple of QEMU's");
  printRow('', 'instructions', 'QEMU, s', ...COLUMNS);
  const rows = [];
  for (const workload of chooseWorkloads(positionals, !values['no-own'], scratch, values.rules)) {
    const { instructions, seconds } = measure(workload, options, scratch);
    rows.push(COLUMNS.map((column) => seconds[column] / seconds.qemu));
    printRow(
      workload.name,
      `${(instructions / 1e6).toFixed(0)} M`,
      seconds.qemu.toFixed(2),
      ...rows.at(-1).map(shown),
    );
  }
  const mean = (column) => Math.exp(rows.reduce((sum, row) => sum + Math.log(row[column]), 0) / rows.length);
  printRow('geometric mean', '', '', ...COLUMNS.map((_, column) => shown(mean(column))));
}

const scratch = mkdtempSync(join(tmpdir(), 'zor-bench-'));
try {
  main(scratch);
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
