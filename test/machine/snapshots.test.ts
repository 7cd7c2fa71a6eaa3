import { deepStrictEqual } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { reportOf } from '../../src/index.js';
import { expectSameState, load, run } from '../support/run.js';

const ECHO = (allocate: string) => `
  main: li a7, 12; ecall; bltz a0, end; jal keep; li a7, 11; ecall; j main
  keep: addi sp, sp, -16; mv t1, a0; ${allocate}; slli t0, t1, 24; sw t0, 0(a0); sw s0, 4(a0); sw sp, 8(a0)
  mv s0, a0; lbu a0, 3(s0); addi sp, sp, 16; ret
  end:`;

describe.each([
  ['the object machine', ECHO('alci a0, 64; alci a0, 12'), { gcThreshold: 128, keyBits: 3 }],
  ['a random schedule', ECHO('alci a0, 12'), { gcEvery: 4, gcSeed: 9, sweepCells: 2 }],
  ['the flat machine', ECHO('li a0, 3000; li a7, 9; ecall'), { flat: true }],
])('%s', (_, source, settings) => {
  const options = { ...settings, input: 'snapshots repeat no output' };

  test('going back and running on gives the same state, and no output twice', () => {
    const straight = run(source, options);
    expect(straight.output).toBe(options.input);
    const travelled = run(source, options, (machine) => {
      while (machine.outcome.status === 'paused') {
        const before = machine.snapshot();
        machine.run(90);
        machine.restore(before);
        deepStrictEqual(machine.snapshot(), before);
        machine.run(37);
      }
    });
    expectSameState(travelled, straight);
  });

  test('single steps give the same state as one run', () => {
    const stepped = load(source, options);
    while (stepped.step().status === 'paused');
    expectSameState(stepped, run(source, options));
  });

  test('the step limit is exact', () => {
    for (const maxSteps of [0, 1, 50, 203]) {
      expect(reportOf(run(source, { ...options, maxSteps }))).toMatchObject({
        status: 'limit',
        exitCode: 124,
        instructions: maxSteps,
      });
    }
  });
});

test('a frame from an abandoned future does not revive a pointer', () => {
  const machine = load('main: jal f; nop; f: push 0, 4; mv s0, sp; pop; nop; push 0, 4', {
    keyBits: 3,
    disable: ['poisoning'],
  });
  machine.run(4);
  const past = machine.snapshot();
  machine.run(2);
  machine.collect('sweep-keys');
  machine.restore(past);
  expect(machine.register('s0')).toMatchObject({ state: 'dangling' });
});
