// Programs for the authors' board, in the form that their preprocessor gives.
import { expect, test } from 'vitest';
import { MACHINE_MODE, build, expectFault, load, run } from '../support/run.js';

const lowered = (body, publicBytes = 'lib.open - lib.first') => `
  .globl core.start
  .section core, "xa"
  .word core.open - core.first
  .word core.end - core.first - 4
core.first: j core.start
core.open:
core.start: la s0, lib; ccp s0, s0; la s1, cell; ccp s1, s1
  ${body}
  li a7, 93; ecall
core.end:
  .section cell, "a"
  .word 0
  .word cell.end - cell_
cell_: .word 40
cell.end:
  .section lib, "xa"
  .align 3
  .word ${publicBytes}, 0
lib.first: j lib.one; j lib.two
lib.open:
lib.one: addi a0, a0, 1; ret
lib.two: addi a0, a0, 2; ret`;

test('a section with a header is an object, and the program starts at core in machine mode', () => {
  const machine = run(lowered('lw a0, 0(s1); jalr ra, 4(s0); sw a0, 0(s1); qsz s2, s1'));
  expect([machine.outcome, machine.register('s2').value]).toEqual([{ status: 'exited', exitCode: 42 }, 4]);
  expect(machine.place().routine).toBe('core.start');
});

test('such objects have their bounds and their private parts', () => {
  expectFault(lowered('here: lw a0, 4(s1)'), 'out-of-bounds');
  expectFault(lowered('here: jalr ra, 8(s0)'), 'bad-jump-target');
  expect(() => build(lowered('nop', '400'))).toThrow(/^test.s:19:.*public part, which cannot be 400/);
});

test('in any other source, the first words of a section are data', () => {
  const source = '.section cell, "a"; .word 42, 0; .text; main: lw a0, cell; ret';
  expect(run(source).outcome).toEqual({ status: 'exited', exitCode: 42 });
});

const open = (device) => `li t0, ${device}; li t1, 16; ciop s0, t0, t1`;
const STORES =
  'li t0, 0x1234; sh t0, 0(s0); li t0, 0xab; sb t0, 1(s0); sb t0, 0(s0); sb zero, 2(s0); sw zero, 0(s0); lw a0, 0(s0); ret';

test.each([
  [2, 'display: 1234\ndisplay: 12ab\n'],
  [3, ''],
])('device %i reads as 0, and shows %j', (device, shown) => {
  const machine = run(`${open(device)}; ${STORES}`, MACHINE_MODE);
  expect([machine.outcome, machine.output, machine.errorOutput]).toEqual([
    { status: 'exited', exitCode: 0 },
    '',
    shown,
  ]);
});

test('the display goes back in time with the rest', () => {
  const machine = load(`${open(2)}; ${STORES}`, MACHINE_MODE);
  const start = machine.snapshot();
  machine.run();
  const end = machine.snapshot();
  machine.restore(start);
  machine.run();
  expect([machine.snapshot(), machine.errorOutput]).toEqual([end, 'display: 1234\ndisplay: 12ab\n']);
});
