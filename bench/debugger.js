// Measures the debugger: key presses in a real terminal, a step back, the size of history, and the speed of `c`.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import { URL, fileURLToPath } from 'node:url';
import { PseudoTerminal } from '../scripts/pseudo-terminal.js';

const dist = new URL(`../${process.env.ZOR_DIST ?? 'dist'}/`, import.meta.url);
const zor = fileURLToPath(new URL('zor.js', dist));
const { assemble, createDebugger } = await import(new URL('index.js', dist));

const OBJECTS = 100_000;
const FRAMES = 10_000;
const ROUNDS = 20;
const FRAME_END = '[?2026l';

/** A list of `objects` cells, `frames` frames, and then a loop that walks the list, calls, and makes garbage. */
const workload = (objects, frames, laps) => `
main:   li    s1, ${objects}
1:      alci  t0, 8
        sw    s0, 4(t0)
        mv    s0, t0
        addi  s1, s1, -1
        bnez  s1, 1b
        li    s1, ${frames - 1}
dive:   addi  sp, sp, -16
        sw    s0, 0(sp)
        beqz  s1, deep
        addi  s1, s1, -1
        jal   dive
deep:   li    s2, ${laps}
        mv    s3, s0
lap:    lw    a0, 0(s3)
        jal   mix
        andi  a0, a0, 1023
        sw    a0, 0(s3)
        lw    s3, 4(s3)
        bnez  s3, 1f
        mv    s3, s0
1:      andi  t0, s2, 15
        bnez  t0, 2f
        alci  t1, 8
        slli  t0, s2, 13
        bnez  t0, 2f
rarely: nop
2:      addi  s2, s2, -1
        bnez  s2, lap
        li    a7, 10
        ecall
mix:    slli  t0, a0, 3
        xor   a0, a0, t0
        add   a0, a0, s2
        ret
`;

const folder = mkdtempSync(join(tmpdir(), 'zor-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

function saved(name, source) {
  writeFileSync(join(folder, name), source);
  return join(folder, name);
}

async function timed(action) {
  const started = performance.now();
  await action();
  return performance.now() - started;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const spread = (times) => `median ${median(times).toFixed(1)} ms, worst ${Math.max(...times).toFixed(1)} ms`;
const mebibytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MiB`;

/** Sends a key through tmux's control mode, which reports the output in lines that may break anywhere. */
async function answerTo(client, key, wanted) {
  client.stdin.write(`send-keys ${key}\n`);
  for (let output = ''; !output.replace(/\n%output %\d+ /g, '').includes(wanted);) {
    await once(client.stdout, 'readable', { signal: globalThis.AbortSignal.timeout(60_000) });
    output += client.stdout.read() ?? '';
  }
}

/** From handing a key to the terminal until the whole of the next frame has come back from it. */
async function keyPresses(columns, rows) {
  const terminal = new PseudoTerminal(
    [process.execPath, zor, 'debug', saved('keys.s', workload(OBJECTS, FRAMES, 1e6))],
    { columns, rows },
  );
  try {
    await terminal.waitFor('q quit');
    terminal.type(':break deep\nc');
    await terminal.waitFor(/100,000 of 100,000 live/);
    await terminal.waitFor('10,000 frames');
    const client = terminal.control();
    const times = [];
    for (let round = 0; round < ROUNDS; round++) {
      for (const key of [
        's',
        's',
        'r',
        'Tab',
        'Tab',
        'End',
        'Tab',
        'End',
        'Enter',
        'x',
        'Left',
        'Home',
        'Tab',
      ]) {
        await setTimeout(round + times.length === 0 ? 500 : 30);
        client.stdout.read();
        times.push(await timed(() => answerTo(client, key, FRAME_END)));
      }
      terminal.type('\x1b');
      await setTimeout(100);
    }
    client.stdin.end();
    const slow = times.toSorted((a, b) => a - b)[Math.floor(0.95 * times.length)];
    console.log(`key press at ${columns}x${rows}: ${spread(times)}, 95th percentile ${slow.toFixed(1)} ms`);
  } finally {
    terminal.close();
  }
}

async function stepsBack() {
  const session = createDebugger(assemble(workload(OBJECTS, FRAMES, 1e9)));
  await session.execute('goto 100,000,000');
  await session.execute('break rarely');
  const times = [];
  let largest = 0;
  session.subscribe(({ history }) => (largest = Math.max(largest, history.bytes)));
  for (let round = 0; round < ROUNDS; round++) {
    // A breakpoint that `c` meets, since `goto` would leave a checkpoint just before its target.
    await session.execute('continue');
    const target = session.state.instructions;
    if (target < 100_000_000) throw new Error('the breakpoint came too early');
    times.push(await timed(() => session.execute('back')));
    if (session.state.instructions !== target - 1) throw new Error('the step back went astray');
  }
  console.log(`step back, from 100 million instructions on: ${spread(times)}`);
  await session.execute('delete all');
  await session.execute('goto 2,000,000,000');
  const jumps = [];
  for (let round = 1; round <= ROUNDS; round++)
    jumps.push(await timed(() => session.execute(`goto ${((round * 7) % 20) * 99_999_989}`)));
  console.log(`jump to anywhere in 2,000 million: ${spread(jumps)}`);
  console.log(
    `history at its largest: ${mebibytes(largest)} of ${mebibytes(session.state.history.capBytes)}`,
  );
}

/** Whole runs in turn: `zor run` as a process, and `c` from the key press to the exit on the screen. */
async function continueSpeed(name, file) {
  const ratios = [];
  for (let round = 0; round < 3; round++) {
    const plain = await timed(() => {
      if (spawnSync(process.execPath, [zor, 'run', file]).status !== 0) throw new Error(`${name} failed`);
    });
    const terminal = new PseudoTerminal([process.execPath, zor, 'debug', file]);
    try {
      await terminal.waitFor('q quit');
      const client = terminal.control();
      await setTimeout(200);
      const debugged = await timed(() => answerTo(client, 'c', 'exited'));
      client.stdin.end();
      ratios.push(plain / debugged);
    } finally {
      terminal.close();
    }
  }
  console.log(`c against zor run, ${name}: ${median(ratios).toFixed(2)} of its speed`);
}

const PARTS = {
  async keys() {
    await keyPresses(80, 24);
    await keyPresses(160, 48);
  },
  history: stepsBack,
  async speed() {
    await continueSpeed('a small heap', saved('small.s', workload(100, 10, 3e8)));
    await continueSpeed('100,000 objects', saved('large.s', workload(OBJECTS, FRAMES, 3e8)));
  },
};

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[name]();
