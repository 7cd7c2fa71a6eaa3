// Measures how the collectors scale, where each pair of rows differs by ten times in one dimension, and then
// the least heap that each needs for a long run of mixed sizes.
import { cpus } from 'node:os';
import { assemble, createMachine, leastOfRounds, processorMilliseconds } from './library.js';

const ROUNDS = 7;
const CELL_BYTES = 16;

/** Dead bytes lie before every cell of the list, so that every cell has to move. */
const list = (collector, cells, deadBytes) => ({
  collector,
  work: 'collect-heap',
  source: `
        li    s1, ${cells}
1:      alci  t0, ${deadBytes - 4}
        alci  t0, 8
        sw    s0, 4(t0)
        mv    s0, t0
        addi  s1, s1, -1
        bnez  s1, 1b`,
  isRight: (event) => event.liveObjects === cells && event.freedBytes === cells * deadBytes,
});

/** Two pops come between one frame and the next, so every key changes. Each frame holds a pointer to itself. */
const stack = (frames) => ({
  work: 'sweep-keys',
  source: `
        li    s1, ${frames}
dive:   addi  sp, sp, -16
        sw    sp, 0(sp)
        jal   leaf
        jal   leaf
        addi  s1, s1, -1
        beqz  s1, stop
        jal   dive
leaf:   pusht 0, 0
        pop
        ret
stop:   li    a7, 10
        ecall`,
  isRight: (event, machine) => event.keysFreed === frames - 1 && machine.register('sp').key === frames - 1,
});

const COLLECTORS = ['sliding', 'fixed'];

const PAIRS = [
  ...COLLECTORS.flatMap((collector) => [
    [
      [`${collector}: a list of 300,000 cells`, list(collector, 300_000, CELL_BYTES)],
      [`${collector}: a list of 3,000,000 cells`, list(collector, 3_000_000, CELL_BYTES)],
    ],
    [
      [`${collector}: 300,000 cells in 9.6 MB`, list(collector, 300_000, CELL_BYTES)],
      [`${collector}: 300,000 cells in 96 MB`, list(collector, 300_000, 19 * CELL_BYTES)],
    ],
  ]),
  [
    ['keys: 20,000 frames', stack(20_000)],
    ['keys: 200,000 frames', stack(200_000)],
  ],
];

/**
 * Replaces random entries of a table, one in `rare` of them in its second half, which so lives longer. Sizes are
 * spread evenly over the doublings from 8 bytes up, and each object holds a box.
 */
const mixed = (rounds, entries, doublings, rare) => `
        li    t0, ${8 * entries}; alc s0, t0; li s1, ${rounds}; li s2, 1; li s4, ${entries}; li s5, ${doublings}; li s6, ${rare}
1:      slli  t0, s2, 13; xor s2, s2, t0; srli t0, s2, 17; xor s2, s2, t0; slli t0, s2, 5; xor s2, s2, t0
        remu  t0, s2, s4; remu t1, s1, s6; bnez t1, 2f; add t0, t0, s4
2:      srli  t1, s2, 24; remu t1, t1, s5; srli t2, s2, 12; andi t2, t2, 255; addi t2, t2, 256; sll t1, t2, t1
        srli  t1, t1, 5; alc t1, t1; addi t2, t1, 4; sw t2, 0(t1); sh2add t0, t0, s0; sw t1, 0(t0)
        addi  s1, s1, -1; bnez s1, 1b`;

const MIXED = [
  ['8 to 256 bytes, 40,000 live', mixed(2_000_000, 20_000, 5, 2)],
  ['8 bytes to 4 KiB, some long-lived', mixed(1_000_000, 5000, 9, 50)],
  ['8 bytes to 256 KiB, 400 live', mixed(40_000, 200, 15, 10)],
];

function milliseconds({ collector, work, source, isRight }) {
  let event;
  const options = { gc: 'off', rule: { collector }, onCollection: (each) => (event = each) };
  const machine = createMachine(assemble(source), options);
  if (machine.run().status !== 'exited') throw new Error(machine.faultMessage());
  const time = processorMilliseconds(() => machine.collect(work));
  if (!isRight(event, machine)) throw new Error(`wrong result: ${JSON.stringify(event)}`);
  return time;
}

/** No collector can do with less than the most that is live. From there it goes up by a tenth at a time. */
function compare(name, source) {
  const program = assemble(source);
  const run = (collector, heap) => {
    const machine = createMachine(program, { rule: { collector }, heap });
    return machine.run().status === 'exited' && machine;
  };
  const live = run('sliding').stats().peakLiveBytes;
  let ratio = 1;
  while (!run('fixed', Math.ceil((ratio += 0.1) * live)));
  const [sliding, fixed] = leastOfRounds(
    3,
    COLLECTORS.map((collector) => () => processorMilliseconds(() => run(collector))),
  );
  const size = `${(live / 1e6).toFixed(1)} MB live`;
  console.log(
    `${name.padEnd(36)}${size.padStart(13)}  fixed fits ${ratio.toFixed(1)} times that, and takes ${(fixed / sliding).toFixed(2)} times as long`,
  );
}

console.log(`${cpus()[0].model}, Node ${process.version}; the least of ${ROUNDS} rounds`);
for (const pair of process.argv.includes('--mixed') ? [] : PAIRS) {
  const least = leastOfRounds(
    ROUNDS,
    pair.map(
      ([, workload]) =>
        () =>
          milliseconds(workload),
    ),
  );
  pair.forEach(([name], index) => {
    const ratio = index === 0 ? '' : `  ${(least[index] / least[0]).toFixed(1)} times as long`;
    console.log(`${name.padEnd(36)}${least[index].toFixed(1).padStart(7)} ms${ratio}`);
  });
}
for (const [name, source] of MIXED) compare(name, source);
