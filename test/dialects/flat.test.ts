import { describe, expect, test } from 'vitest';
import { expectFault, load, run } from '../support/run.js';
import { inDialect, ran, valuesOf } from './support.js';

const FLAT = { flat: true };

test.each([
  ['rars', 'li a0, 5; %9', [0x400000, 0x10010000, 0x7fffeff4, 0x10008000, 0x7fffeff8, 0x10040008]],
  [
    'venus',
    'mv s2 a1; li a0 9; li a1 5; ecall',
    [0, 0x10000000, 0x7fffffdc, 0x10000000, 0x7fffffdc, 0x10008005],
  ],
  ['ripes', 'la a0 z; .bss; z: .zero 4; .text', [0, 0x10000000, 0x7ffffff0, 0x10000000, 0, 0x11000000]],
])('%s has its memory map', (dialect, allocate, expected) => {
  const source = `x: la s0, x; la s1, y; mv s3, a1; ${allocate}; ${dialect === 'ripes' ? '' : allocate}; .data; y: .word 1`;
  const machine = ran(dialect, source, { flat: true, commandLine: ['p.s', 'one'] });
  expect(valuesOf(machine, 's0', 's1', 'sp', 'gp', 's3', 'a0')).toEqual(expected);
});

test('in Ripes every address is memory, on each engine and after going back', () => {
  const source = `li t0 0x90000ffe; li t1 0x12345678; lw s0 0 t0; li t2 40
    1: sw t1 0 t0; sw t2 0x400 zero; sw t1 -4 zero; addi t2 t2 -1; bnez t2 1b; lw s1 0 t0; lw s2 0x400 zero; lw s3 -4 zero`;
  const machine = run(inDialect('ripes', source), FLAT, (each) => {
    const start = each.snapshot();
    each.run();
    each.restore(start);
    each.run();
  });
  expect(valuesOf(machine, 's0', 's1', 's2', 's3')).toEqual([0, 0x12345678, 1, 0x12345678]);
});

test("Venus's malloc takes the first hole that fits, and splits it", () => {
  const call = (number, a1) => `${a1}; li a6 ${number}; li a0 0x3cc; ecall`;
  const source = `${call(1, 'li a1 100')}; mv s0 a0; ${call(1, 'li a1 3')}; mv s1 a0; ${call(4, 'mv a1 s0')}
    ${call(1, 'li a1 8')}; mv s2 a0; ${call(1, 'li a1 60')}; mv s3 a0; ${call(1, 'li a1 1')}`;
  const offsets = valuesOf(ran('venus', source, FLAT), 's0', 's1', 's2', 's3', 'a0').map(
    (it) => it - 0x10008000,
  );
  expect(offsets).toEqual([48, 172, 48, 80, 199]);
});

test('the room for pages outside the window ends in a fault', () => {
  const machine = ran('ripes', 'li t0 0x80000000; li t1 4096; 1: sb t1 0 t0; add t0 t0 t1; j 1b', FLAT);
  expect(machine.faultMessage()).toContain('only 64 MiB can be written');
});

test.each([
  ['rars', 'mv t0, gp', 'srli t1, t2, 5; add t0, t0, t1; here: lw t1, (t0)', 'misaligned-access'],
  ['rars', 'mv t0, gp', 'srli t1, t2, 5; add t0, t0, t1; here: sh t1, (t0)', 'misaligned-access'],
  ['venus', 'addi sp sp -128; addi t0 sp 124', 'here: sw t1 0 t0; addi t0 t0 -4', 'access-fault'],
  ['venus', 'li a0 9; li a1 128; ecall', 'here: lw t1 0 a0; addi a0 a0 4', 'access-fault'],
])('%s stops a hot loop where its tool would: %s; %s', (dialect, start, body, name) => {
  const machine = expectFault(inDialect(dialect, `${start}; 1: ${body}; addi t2, t2, 1; j 1b`), name, FLAT);
  expect(valuesOf(machine, 't2')).toEqual([32]);
});

test.each([
  ['rars', 0xffff0004, 'RARS'],
  ['ripes', 0xf0000000, 'Ripes'],
  [undefined, 0xffff0000, 'RARS'],
])('in dialect %s, a device is refused by name', (dialect, address, tool) => {
  expect(ran(dialect, `li t0, ${address}; sw zero, 0(t0)`, FLAT).faultMessage()).toContain(
    `${tool} has its displays`,
  );
});

describe('tohost', () => {
  const low = (value) => `li t1, ${value}; sw t1, tohost, t0`;
  const high = (value) => `li t1, ${value}; sw t1, tohost + 4, t0`;
  const WAIT = '1: lw t1, tohost; bnez t1, 1b';
  const WORDS = '.data; .align 3; tohost: .dword 0; fromhost: .dword 0';
  const host = (source, options = {}) =>
    run(inDialect(undefined, `${source}; 2: j 2b; ${WORDS}`), { ...FLAT, maxSteps: 500, ...options });
  const PRINT = high(0x01010000);

  test.each([
    ['low half first', (byte) => `${low(byte)}; ${PRINT}; ${WAIT}`],
    ['high half first', (byte) => `${PRINT}; ${low(byte)}; ${WAIT}`],
    ['with no wait', (byte) => `${low(byte)}; fence; j 1f; nop; 1: ${PRINT}`],
  ])('prints odd, even and zero bytes, %s', (_, print) => {
    const machine = host(`${[65, 66, 0, 67].map(print).join('; ')}; ${low(7)}; ${high(0)}`);
    expect([machine.output, machine.outcome.exitCode]).toEqual(['AB\0C', 3]);
  });

  test('reads a character', () => {
    const machine = host(`${low(0)}; ${high(0x01000000)}; lw s0, fromhost; lw s1, fromhost + 4; ${low(1)}`, {
      input: 'x',
    });
    expect(valuesOf(machine, 's0', 's1')).toEqual([0x178, 0x01000000]);
  });

  test('exits at once when only its low word is written, whatever lies behind it', () => {
    const machine = load(inDialect(undefined, `${low(11)}; 1: j 1b; .data; tohost: .word 0, 99`), FLAT);
    expect([machine.run().exitCode, machine.instructions]).toEqual([5, 3]);
  });
});
