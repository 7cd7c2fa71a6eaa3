import { expect, test } from 'vitest';
import { createMachine, reportOf } from '../../src/index.js';
import { parseCore } from '../../src/timing/core-file.js';
import { diagramRows } from '../../src/timing/diagram.js';
import { keepHistory, modelOf, timingOf } from '../../src/timing/timing.js';
import { build, visible } from '../support/run.js';
import { recordRun, simulate } from './plain-model.js';

const SEEDS = Number(process.env.TIMING_SEEDS ?? 120);

function dice(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  const below = (limit) =>
    Math.floor((((state = Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
  return { below, pick: (...choices) => choices[below(choices.length)] };
}

/** s0 has data, s1 has pointers, and s2 and s3 are always pointers to 16 bytes or more. */
function randomProgram({ below, pick }, flat) {
  const data = () => pick('a0', 'a1', 'a2', 'a3');
  const pointer = () => pick('s2', 's3');
  const place = (width) =>
    pick(`${width * below(256 / width)}(s0)`, `${width * below(8 / width)}(${pointer()})`);
  let labels = 0;
  // prettier-ignore
  const statement = () => pick(
    () => `${pick('add', 'xor', 'mul', 'sub', 'divu')} ${data()}, ${data()}, ${data()}`,
    () => `li ${data()}, ${pick(3, 0x40000001, -1, 0x87654321)}`,
    () => `lw ${data()}, ${place(4)}`,
    () => `${pick('lb', 'lhu')} ${data()}, ${place(2)}`,
    () => `sw ${data()}, ${place(4)}`,
    () => pick(`sb ${data()}, ${place(1)}`, `sh ${data()}, ${place(2)}`),
    () => `amoxor.w ${data()}, ${data()}, (${pointer()})`,
    () => `lw ${pointer()}, ${4 * below(3)}(s1)`,
    () => `sw ${pointer()}, ${4 * below(3)}(s1)`,
    () => `addi ${pointer()}, ${pick('s0', 'sp')}, ${4 * below(8)}`,
    () => (flat ? 'nop' : `alci ${pointer()}, ${16 + 4 * below(30)}`),
    () => `jal ${pick('leaf', 'framed')}`,
    () => { const label = `l${labels++}`; return `${pick(`blt ${data()}, ${data()},`, `beqz ${data()},`, 'j')} ${label}; ${block(below(3))}; ${label}:`; },
  )();
  const block = (length) => Array.from({ length }, statement).join('; ');
  const loop = () => `li s4, ${1 + below(4)}; 1: ${block(3 + below(10))}; addi s4, s4, -1; bnez s4, 1b`;
  return `.data; numbers: .zero 256; pointers: .word numbers, numbers + 8, numbers + 64; .text
    .option ${pick('rvc', 'norvc')}
    leaf: add a0, a0, a1; ret
    framed: addi sp, sp, -48; sw ra, 44(sp); jal leaf; lw ra, 44(sp); addi sp, sp, 48; ret
    main: addi sp, sp, -64; la s0, numbers; la s1, pointers; mv s2, s0; mv s3, s0
    ${loop()}; ${loop()}; ${loop()}; li a7, 10; ecall`.replaceAll(';', '\n');
}

function randomCore({ below, pick }) {
  const stages = Array.from({ length: 2 + below(7) }, (_, stage) => `S${stage}`);
  const from = (first, last = stages.length - 1) => first + below(last - first + 1);
  const execute = from(1);
  const [memory, branch] = [from(execute), from(execute)];
  const roles = {
    execute,
    memory,
    branch,
    attribute: from(memory),
    jump: from(0, branch),
    predict: from(0, branch),
  };
  const cache = () => ({
    size: pick('perfect', 64, 128, 512),
    line: pick(4, 16),
    ways: pick(1, 2, 4),
    miss: from(1, 9),
  });
  const writable = () => ({
    ...cache(),
    writes: pick('back', 'no-fetch', 'through'),
    'write-cycles': from(1, 4),
  });
  const core = {
    pipeline: {
      stages,
      ...Object.fromEntries(Object.entries(roles).map(([role, at]) => [role, stages[at]])),
    },
    latency: { multiply: from(1, 3), divide: from(1, 6), atomic: from(1, 2) },
    prediction: { kind: pick('none', 'static', 'two-bit'), entries: pick(2, 64) },
    'instruction-cache': cache(),
    'data-cache': writable(),
    'attribute-cache': writable(),
    objects: {
      bus: pick(4, 32),
      'clear-start': below(2),
      'clear-cycles': below(3),
      'split-stores': pick(true, false),
    },
  };
  return parseCore(JSON.stringify(core), 'random.yaml');
}

test('the fast model agrees with the plain one, on random programs and random cores', () => {
  const causes = new Set();
  for (let seed = 1; seed <= SEEDS; seed++) {
    const random = dice(seed);
    const flat = seed % 4 === 0;
    const boxes = random.pick('fresh', 'reuse');
    const [program, core] = [build(randomProgram(random, flat)), randomCore(random)];
    const options = { flat, rule: { boxes }, heap: '64k', stack: '4k' };
    const untimed = createMachine(program, options);
    const plain = simulate(recordRun(untimed), core, { reusesBoxes: boxes === 'reuse' });

    const machine = createMachine(program, { ...options, timing: timingOf(core) });
    keepHistory(modelOf(machine)!);
    expect(machine.run(), machine.faultMessage()).toEqual({ status: 'exited', exitCode: 0 });
    expect(visible(machine)).toEqual(visible(untimed));
    const { cycles, timing } = reportOf(machine);
    const stalls = Object.entries(timing!.stalls).filter(
      ([cause, count]) => count > 0 && cause !== 'pipeline-fill',
    );
    expect({ cycles, stalls: Object.fromEntries(stalls) }, `seed ${seed}`).toEqual({
      cycles: plain.cycles,
      stalls: plain.stalls,
    });
    for (const [cause] of stalls) causes.add(cause);

    // The diagram draws a miss on the wrong path at its branch, and one in the execute stage at the start of that.
    const { pipeline } = core;
    if (core['instruction-cache'].size !== 'perfect' || pipeline.memory === pipeline.execute) continue;
    const drawn = diagramRows(modelOf(machine)!).map(({ entered }) => entered.slice(0, -1));
    expect(drawn, `seed ${seed}`).toEqual(plain.entered);
    causes.add('a diagram');
  }
  expect(causes.size).toBe(14);
});
