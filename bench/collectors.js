// Measures how the collectors scale: each pair of rows differs by ten times in one dimension.
import { cpus } from 'node:os';

const dist = new URL(`../${process.env.ZOR_DIST ?? 'dist'}/`, import.meta.url);
const { assemble, createMachine } = await import(new URL('index.js', dist));

const ROUNDS = 7;
const CELL_BYTES = 16;

/** Dead bytes lie before every cell of the list, so that every cell has to move. */
const list = (cells, deadBytes) => ({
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

const PAIRS = [
  [
    ['heap: a list of 300,000 cells', list(300_000, CELL_BYTES)],
    ['heap: a list of 3,000,000 cells', list(3_000_000, CELL_BYTES)],
  ],
  [
    ['heap: 300,000 cells in 9.6 MB', list(300_000, CELL_BYTES)],
    ['heap: 300,000 cells in 96 MB', list(300_000, 19 * CELL_BYTES)],
  ],
  [
    ['keys: 20,000 frames', stack(20_000)],
    ['keys: 200,000 frames', stack(200_000)],
  ],
];

/** Processor time, which other load on the host disturbs less than it does the clock. */
function milliseconds({ work, source, isRight }) {
  let event;
  const machine = createMachine(assemble(source), { gc: 'off', onCollection: (each) => (event = each) });
  if (machine.run().status !== 'exited') throw new Error(machine.faultMessage());
  const before = process.cpuUsage();
  machine.collect(work);
  const { user, system } = process.cpuUsage(before);
  if (!isRight(event, machine)) throw new Error(`wrong result: ${JSON.stringify(event)}`);
  return (user + system) / 1000;
}

console.log(`${cpus()[0].model}, Node ${process.version}; the least of ${ROUNDS} rounds`);
for (const pair of PAIRS) {
  const rounds = Array.from({ length: ROUNDS }, () => pair.map(([, workload]) => milliseconds(workload)));
  const least = pair.map((_, index) => Math.min(...rounds.map((round) => round[index])));
  pair.forEach(([name], index) => {
    const ratio = index === 0 ? '' : `  ${(least[index] / least[0]).toFixed(1)} times as long`;
    console.log(`${name.padEnd(34)}${least[index].toFixed(1).padStart(7)} ms${ratio}`);
  });
}
