// The interpreter's loop, against the handlers.
import { deepStrictEqual } from 'node:assert';
import { describe, expect, it } from 'vitest';
import { ARITHMETIC } from '../../src/core/shortcuts/shortcut.js';
import { load } from '../support/run.js';
import { repeated } from './support.js';

const ROUNDS = 40;
const SCRAMBLE = 'add s9, s9, s8; slli t6, s8, 13; xor s8, s8, t6; srli t6, s8, 17; xor s8, s8, t6';
const UNARY = /^(clz|ctz|[sz]ext|rev8)/;

/** Each instruction of the loop takes its handler the first time only, and the states are equal after every round. */
function expectOnlyShortcuts(setup, body, settings = {}, rest = '') {
  const source = `li s8, 0x2545f491; li s9, 0x9e3779b9; ${setup}
    ${repeated(ROUNDS, `${SCRAMBLE}; ${body}`)} li a7, 10; ecall; ${rest}`;
  const [quick, plain] = [0, 1].map(() => load(source, { ...settings, engine: 'interpreter' }));
  const handled = new Map();
  quick.processor.observe({ attempting: () => handled.set(quick.pc, (handled.get(quick.pc) ?? 0) + 1) });
  while (quick.outcome.status === 'paused') {
    quick.run(23);
    while (plain.instructions < quick.instructions) plain.processor.step();
    deepStrictEqual(quick.snapshot(), plain.snapshot());
  }
  expect(quick.outcome.status).toBe('exited');
  expect(Math.max(...handled.values())).toBe(1);
}

describe.each([false, true])('flat: %s', (flat) => {
  it('arithmetic', () => {
    const all = ARITHMETIC.map((name) => `${name} t0, s8${UNARY.test(name) ? '' : ', s9'}; add s7, s7, t0`);
    expectOnlyShortcuts('', `${all.join('; ')}; sltiu t0, s8, -5; rori t1, s8, 9; div t2, s8, zero`, {
      flat,
    });
  });

  it('loads and stores of every width', () => {
    const moves = 'sw s8, 0(s0); sh s9, 6(s0); sb s9, 11(s0); sb s8, 9(s0); sw s11, 12(s0)';
    const loads = 'lw a0, 0(s0); lh a1, 2(s0); lhu a2, 6(s0); lb a3, 11(s0); lbu a4, 1(s0); lw a5, 12(s0)';
    expectOnlyShortcuts('', `la s0, cell; ${moves}; ${loads}`, { flat }, '.data; .space 64; cell: .space 16');
  });

  it('calls, frames and stack arguments', () => {
    const callee = `f: addi sp, sp, -16; sw ra, 12(sp); lw a0, 16(sp); addi sp, sp, -32; sw a0, 4(sp)
      la t0, g; jalr t0; addi sp, sp, 32; lw ra, 12(sp); addi sp, sp, 16; ret; g: lw a1, 4(sp); sw s9, 0(sp); ret`;
    expectOnlyShortcuts('addi sp, sp, -16; sw s8, 0(sp)', 'sw s8, 0(sp); call f', { flat }, callee);
  });
});

it.each(['sheet', 'c'])('pointers, plain and boxed, under %s', (rules) => {
  const body = `andi t0, s8, 12; add t1, s0, t0; sw t1, 0(s1); sh2add t2, s11, sp; sw t2, 4(s1); sw s0, 8(s1)
    lw a0, 0(s1); lw a1, 4(s1); lw a2, 8(s1); sw s8, 0(a0); andi a3, a0, -8; sub a4, a0, s0; mv a5, sp; sw s9, 4(a5)`;
  expectOnlyShortcuts('addi sp, sp, -16; alci s0, 16; alci s1, 12', body, { rules });
});

it('the flat machine runs code from more pages than it keeps decoded', () => {
  const write = 'li t1, 0x00150513; sw t1, 0(t0); li t1, 0x00008067; sw t1, 4(t0)';
  const round = `mv t0, s0; li s1, 1100; 1: ${write}; jalr t0; li t1, 4096; add t0, t0, t1; addi s1, s1, -1; bnez s1, 1b`;
  const machine = load(
    `li a0, 1100 * 4096; li a7, 9; ecall; mv s0, a0; li a0, 0; ${repeated(2, round)} li a7, 93; ecall`,
    {
      flat: true,
      heap: '8m',
    },
  );
  expect(machine.run()).toMatchObject({ status: 'exited', exitCode: 2200 & 0xff });
});
