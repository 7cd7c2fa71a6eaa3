// The costs beside running: start-up, assembly, and host memory.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { timed, zorCommand } from './processes.js';

const START_UP_ROUNDS = 15;
const HEAP_MEGABYTES = 128;

/** The commands take turns, so that a busy moment does not fall on one alone. */
function fastest(commands, rounds) {
  const best = commands.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    commands.forEach((command, index) => (best[index] = Math.min(best[index], timed(command).seconds)));
  }
  return best;
}

const longSource = (lines) =>
  Array.from(
    { length: lines / 4 },
    (_, n) => `l${n}: addi t0, t0, ${n % 2000}\n xor t1, t1, t0\n li t2, ${n}\n beqz t1, l${n}\n`,
  ).join('');

/** Fills nine tenths of the heap with a live list, and then makes several heaps of garbage. */
const FULL_HEAP = `
        li    s1, ${Math.floor((0.9 * HEAP_MEGABYTES * 2 ** 20) / 16)}
1:      alci  t0, 8
        sw    s0, 0(t0)
        mv    s0, t0
        addi  s1, s1, -1
        bnez  s1, 1b
        li    s1, 100000
2:      alci  t0, 1000
        addi  s1, s1, -1
        bnez  s1, 2b`;

const PRINT_PEAK_MEMORY = `data:text/javascript,import { writeSync } from 'node:fs'; process.on('exit', () => writeSync(1, String(process.resourceUsage().maxRSS)))`;

export function measureOverheads(scratch) {
  const file = (name, text) => {
    writeFileSync(join(scratch, name), text);
    return join(scratch, name);
  };
  const oneLine = zorCommand('run', file('one-line.s', 'li a0, 0\n'));
  const [node, automatic, interpreter] = fastest(
    [[process.execPath, '-e', '0'], oneLine, [...oneLine, '--engine', 'interpreter']],
    START_UP_ROUNDS,
  );
  console.log(
    `A one-line program takes ${(automatic / node).toFixed(2)} times as long as node -e 0 (${(interpreter / node).toFixed(2)} with --engine interpreter)`,
  );

  const assembling = (lines) =>
    zorCommand('asm', file(`${lines}.s`, longSource(lines)), '-o', join(scratch, 'long.elf'));
  const [short, long] = fastest([assembling(100_000), assembling(1_000_000)], 2).map(
    (seconds) => seconds - automatic,
  );
  console.log(`Assembling 1,000,000 lines takes ${(long / short).toFixed(1)} times as long as 100,000`);

  const [program, ...words] = zorCommand(
    'run',
    file('full-heap.s', FULL_HEAP),
    '--heap',
    `${HEAP_MEGABYTES}m`,
  );
  const peak = Number(timed([program, '--import', PRINT_PEAK_MEMORY, ...words]).output) / 1024;
  console.log(
    `With a full heap of ${HEAP_MEGABYTES} MiB, the host uses ${(peak - HEAP_MEGABYTES).toFixed(0)} MiB more\n`,
  );
}
