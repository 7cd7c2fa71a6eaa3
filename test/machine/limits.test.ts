// The exact edges of rules, where a check that is off by one would go unnoticed.
import { expect, test } from 'vitest';
import { LocalBounds, LocalEntry, localTableBytes } from '../../src/objects/local-bounds.js';
import { Memory } from '../../src/objects/memory.js';
import { MACHINE_MODE, expectFault, expectRegisters } from '../support/run.js';

test('a device whose size is given in pages ends with its last page', () => {
  expectFault(
    'li t0, 1; li t1, 3; ciop s1, t0, t1; li t0, 4096; add s1, s1, t0; lb t0, -1(s1); here: lb t0, 0(s1)',
    'out-of-bounds',
    MACHINE_MODE,
  );
});

test('lp.r refuses data in a slot', () => {
  expectFault('push 1, 0; li t0, 5; sv t0, 0; mv s1, sp; here: lp.r t0, zero(s1)', 'type-mismatch');
});

test.each(['alci t0, 8', 'li t0, 64'])('mtvec takes nothing but code: %s', (value) => {
  expectFault(`${value}; here: csrw mtvec, t0`, 'bad-jump-target', MACHINE_MODE);
});

test('a sweep poisons a dangling pointer in ra', () => {
  const source = `addi sp, sp, -16; jal 1f; 1: addi sp, sp, -16; addi sp, sp, 16
    addi sp, sp, -16; mv ra, sp; addi sp, sp, 16; addi sp, sp, -16; ${'nop; '.repeat(12)} here: lw t0, 0(ra)`;
  expectFault(source, 'dangling-reference');
});

test('a frame that shrinks into a word keeps the bytes above sp', () => {
  expectRegisters(
    'addi sp, sp, -8; li t0, 0x11223344; sw t0, 0(sp); addi sp, sp, 1; addi sp, sp, -1; lw t0, 0(sp)',
    { t0: 0x11223300 },
  );
});

test('the table of variables never grows past its room', () => {
  const code = { start: 0, end: 16 };
  const area = { start: 0, end: localTableBytes(code) };
  const bounds = new LocalBounds(new Memory(area.end), {}, area, code, 0);
  let [size, highest] = [0, 0];
  for (let number; (number = bounds.numberOfMade(0, {}, 0, ++size)) !== 0;) highest = number;
  expect(highest).toBeGreaterThan(100_000);
  expect(bounds.table + (highest + 1) * LocalEntry.Bytes).toBeLessThanOrEqual(area.end);
});

test.each(['sliding', 'fixed'])('the %s heap grows for an object beyond its threshold', (collector) => {
  expectRegisters(
    'li t0, 40000; alc s1, t0; qsz t1, s1',
    { t1: 40000 },
    { gcThreshold: 64, rule: { collector } },
  );
});
