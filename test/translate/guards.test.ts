// Guards of translated code that random programs seldom put to the test. Each meets its case once it is warm.
import { expect, test } from 'vitest';
import { MACHINE_MODE } from '../support/run.js';
import { compared, repeated } from './support.js';

/** `subject` is reached by an indirect jump, so nothing is known there. The last round does `change` first. */
const warmThen = (prepare, change, subject, setUp = '') =>
  `${setUp}\n${repeated(200, `${prepare}; addi t6, s11, -1; bnez t6, 9f; ${change}\n9: la t6, 8f; jr t6; ebreak\n8: ${subject}`)}li a0, 0; li a7, 93; ecall`;

const RETURN_ADDRESS = 'jal 1f; 1: addi sp, sp, -16';
const BIG = 'li a0, 0x7fffffff';

test.each([
  [
    'stores a return address where it stored data',
    'frame-slot',
    warmThen('li ra, 1', RETURN_ADDRESS, 'sb ra, 0(s1)', 'alci s1, 8'),
  ],
  [
    'stores a return address where it stored anything',
    'frame-slot',
    warmThen(
      'andi ra, s11, 1; beqz ra, 2f; addi ra, s1, 4; 2:',
      RETURN_ADDRESS,
      'sw ra, 0(s1)',
      'alci s1, 8',
    ),
  ],
  [
    'stores on a return slot through sp',
    'frame-slot',
    warmThen('li a0, 1', `${RETURN_ADDRESS}; sw ra, 4(sp)`, 'sw a0, 4(sp)', 'addi sp, sp, -16'),
  ],
  [
    'stores to a constant that it has just read',
    'write-protected',
    warmThen('alci s1, 8', '.section .rodata; k: .word 1; .text; la s1, k', 'lw t0, 0(s1); sw t0, 0(s1)'),
  ],
  [
    'reads past the data of a frame made by push',
    'out-of-bounds',
    warmThen('addi s1, sp, 8', 'addi s1, sp, 12', 'lw t0, 0(s1)', 'push 0, 14'),
  ],
  [
    'grows a frame past the stack',
    'stack-overflow',
    warmThen('andi a0, s11, 4', 'li a0, 0x200000', 'sub sp, sp, a0; add sp, sp, a0', 'addi sp, sp, -16'),
  ],
  ['jumps beyond its code', 'bad-jump-target', warmThen('la s1, 7f', 'addi s1, s1, 2000', 'jr s1; 7:')],
  [
    'takes a device as an alignment',
    'bad-allocation',
    warmThen('li a0, 8; li a1, 16', 'li t0, 1; ciop a1, t0, zero', 'li a7, 0x5a00; ecall'),
    MACHINE_MODE,
  ],
  [
    'boxes data when the heap is full',
    'heap-overflow',
    warmThen(
      `${BIG}; sw zero, 0(s1)`,
      'sw a0, 0(s1); sw a0, 4(s1); sw a0, 8(s1); sw a0, 12(s1)',
      'sw a0, 0(s1); sw a0, 16(s1)',
      'alci s1, 236',
    ),
    { heap: 256 },
  ],
])('warm code that %s faults with %s', (_, name, source, settings?) => {
  expect(compared(source, settings).outcome).toMatchObject({ status: 'faulted', fault: { name } });
});

test.each([
  [
    'copies a return address',
    warmThen('la ra, 8f; li a0, 0', RETURN_ADDRESS, 'add s1, a0, ra; add s2, ra, a0'),
    {},
  ],
  [
    'picks a return address',
    warmThen('la ra, 8f; mv a0, ra', RETURN_ADDRESS, 'minu s1, ra, a0'),
    { rules: 'c' },
  ],
  [
    'picks a return address on its right',
    warmThen('la ra, 8f; mv a0, ra', RETURN_ADDRESS, 'minu s1, a0, ra'),
    { rules: 'c' },
  ],
])('warm code that %s gets a plain code pointer', (_, source, settings) => {
  expect(compared(source, settings).machine.register('s1').kind).toBe('code');
});

test('warm code that allocates by a service goes to a trap handler once there is one', () => {
  const source = `${warmThen('li a0, 8', 'la t0, handler; csrw mtvec, t0', 'li a7, 9; ecall')}
    handler: csrw mtvec, zero; li a7, 93; ecall`;
  expect(compared(source, MACHINE_MODE).outcome).toEqual({ status: 'exited', exitCode: 8 });
});

test("a warm epilogue loads the host's return address", () => {
  const source = `li s1, 40; li a0, 5
    down: addi sp, sp, -16; sw ra, 12(sp); addi s1, s1, -1; beqz s1, 1f; jal down
    1: lw ra, 12(sp); mv s2, ra; addi sp, sp, 16; ret`;
  expect(compared(source).outcome).toEqual({ status: 'exited', exitCode: 5 });
});

test('a warm return onto an empty stack owns no frame', () => {
  const source = `${repeated(40, 'jal f')}addi sp, sp, -16; ebreak
    f: addi t6, s11, -1; bnez t6, 9f; lui sp, 4
    9: la t6, 8f; jr t6; ebreak
    8: ret`;
  expect(compared(source, MACHINE_MODE).machine.frames()).toHaveLength(1);
});

test('a warm access refuses a pointer whose frame another has replaced, even one with key 0', () => {
  const source = `push 0, 16; mv s1, sp; pop; push 0, 16; mv s2, sp
    ${warmThen('mv a1, s2', 'mv a1, s1', 'lw t0, 0(a1)')}`;
  expect(compared(source, { sweepEvery: 50 }).outcome.fault.name).toBe('dangling-reference');
});

test('an inlined routine returns to where ra says', () => {
  const setUp = 'jal 1f; li a0, 7; li a7, 93; ecall; 1: addi sp, sp, -16; sw ra, 12(sp)';
  const source = `${warmThen('nop', 'lw ra, 12(sp); csrw mscratch, ra', 'jal f', setUp)}
    f: csrr t0, mscratch; bnez t0, 1f; csrw mscratch, ra
    1: csrr ra, mscratch; ret`;
  expect(compared(source, MACHINE_MODE).outcome).toEqual({ status: 'exited', exitCode: 7 });
});

test("warm code that grows a frame on demand leaves its caller's alone", () => {
  const source = warmThen('mv t2, sp', 'jal 1f; 1:', 'addi sp, sp, -16; addi sp, sp, 16');
  expect(compared(source).machine.frames()).toHaveLength(1);
});

test('a warm call gets a frame on demand only in the entry routine', () => {
  const source = `${warmThen('nop', 'jal 1f; 1:', 'jal f; addi sp, sp, -16; addi sp, sp, 16')}; f: ret`;
  expect(compared(source).outcome.fault.name).toBe('frame-state');
});

test('a warm routine that had no frame cannot return with one', () => {
  const source = `addi sp, sp, -16; sw zero, 0(sp); ${repeated(40, 'jal f')}ebreak
    f: addi t6, s11, -1; bnez t6, 9f; addi sp, sp, -16; sw zero, 0(sp)
    9: la t6, 8f; jr t6; ebreak
    8: lw t0, 0(sp); ret`;
  expect(compared(source).outcome.fault.name).toBe('frame-state');
});

test('a translated return takes no offset', () => {
  const { outcome } = compared(`jal f; ebreak; ebreak; f: jalr zero, 4(ra); ${'nop; '.repeat(8)}`, {
    hotThreshold: 0,
  });
  expect(outcome.fault.name).toBe('bad-return');
});
