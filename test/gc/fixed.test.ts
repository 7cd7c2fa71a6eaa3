import { expect, test } from 'vitest';
import { expectFault, expectRegisters, run } from '../support/run.js';

const FIXED = { rule: { collector: 'fixed' } };

/** Replaces random entries of a table with objects of random sizes, each holding a box and its own address. */
const churn = (rounds, entries, sizeMask) => `
      li t0, ${4 * entries}; alc s0, t0; li s1, ${rounds}; li s2, 12345; li s3, 1103515245; li s4, ${entries}; li s5, ${sizeMask}
1:    mul s2, s2, s3; addi s2, s2, 1013; srli t0, s2, 20; remu t0, t0, s4; sh2add t0, t0, s0
      lw t1, 0(t0); beqz t1, 2f
      lw t2, 0(t1); lw t3, 4(t1); bne t2, t1, wrong; lw t3, -4(t3); bne t3, t1, wrong
2:    srli t1, s2, 8; and t1, t1, s5; srli t2, s2, 5; andi t2, t2, 7; srl t1, t1, t2; addi t1, t1, 12; alc t1, t1
      slli t2, t1, 0; sw t2, 0(t1); addi t2, t1, 4; sw t2, 4(t1); sw t1, 0(t0)
      addi s1, s1, -1; bnez s1, 1b
      li a0, 0; ret
wrong: li a0, 1; ret`;

test('an object keeps its address, where a sliding one does not', () => {
  const settings = { heap: '32k', gcThreshold: '1k', verifyHeap: true };
  const fixed = run(churn(3000, 40, 1023), { ...settings, ...FIXED });
  expect(fixed.outcome.exitCode).toBe(0);
  expect(fixed.stats().heapCollections).toBeGreaterThan(20);
  expect(run(churn(3000, 40, 1023), settings).outcome.exitCode).toBe(1);
});

test.each([
  [500, 255],
  [200, 4095],
])('a long run of mixed sizes fits twice its live data (%i objects, to %i bytes)', (entries, sizeMask) => {
  const source = churn(30_000, entries, sizeMask);
  const { peakLiveBytes } = run(source, { ...FIXED, heap: '4m', gcThreshold: '4k' }).stats();
  expect(run(source, { ...FIXED, heap: 2 * peakLiveBytes }).outcome).toEqual({
    status: 'exited',
    exitCode: 0,
  });
});

test('a freed object faults for as long as anything points to it', () => {
  const source =
    'alci a0, 40; li a7, 0x5a01; ecall; li s1, 100; 1: alci t0, 40; addi s1, s1, -1; bnez s1, 1b; here: lw t0, 0(a0)';
  expectFault(source, 'use-after-free', { ...FIXED, heap: 512 });
});

test('an aligned block is aligned in any hole', () => {
  const source =
    'li s1, 60; 1: alci s2, 20; li a0, 24; li a1, 128; li a7, 0x5a00; ecall; andi t0, a0, 127; or s3, s3, t0; addi s1, s1, -1; bnez s1, 1b';
  expectRegisters(source, { s3: 0 }, { ...FIXED, heap: '1k' });
});

test('a heap that is free only in pieces says so', () => {
  const source = `li s2, 30
    1: alci t0, 100; sw s0, 0(t0); mv s0, t0; alci t1, 4; sw s1, 0(t1); mv s1, t1; addi s2, s2, -1; bnez s2, 1b
    li s0, 0; li t0, 2000; alc t0, t0`;
  const machine = run(source, { ...FIXED, heap: '4k' });
  expect(machine.outcome.fault).toMatchObject({
    name: 'heap-overflow',
    reason: expect.stringContaining('smaller pieces'),
  });
});
