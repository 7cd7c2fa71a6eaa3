// Instructions in hot loops, on operands that the translator cannot know beforehand.
import { describe, expect, it } from 'vitest';
import { readElf } from '../../src/index.js';
import { gnuBuilder, lacksToolchain, tool } from '../elf/support.js';
import { MACHINE_MODE, addressOf } from '../support/run.js';
import { compared, expectAllTranslated, repeated } from './support.js';

const ROUNDS = 1500;
const SEED = 'li s8, 0x2545f491; li s9, 0x9e3779b9\n';
/** New values in s8 and s9, of which about half need a box. */
const SCRAMBLE =
  'add s9, s9, s8; slli t6, s8, 13; xor s8, s8, t6; srli t6, s8, 17; xor s8, s8, t6; rori s8, s8, 5';
const digest = (register) => `rori a1, a1, 7; xor a1, a1, ${register}`;
const hot = (setup, body) => `${SEED}${setup}\n${repeated(ROUNDS, `${SCRAMBLE}\n${body}`)}li a7, 10; ecall`;
/** Does `change` in the last round only. The way there is cold, so a jump leads back into translated code. */
const atLast = (change) => `addi t6, s11, -1; bnez t6, 9f; ${change}\n9: la t6, 8f; jr t6; ebreak\n8:`;

const AMO = ['swap', 'add', 'xor', 'and', 'or', 'min', 'max', 'minu', 'maxu'].map((name) => `amo${name}.w`);
const STATIC = '.data\n.space 64\ncell: .word 5, 6\n.text\nla s0, cell';

describe.each([false, true])('flat: %s', (flat) => {
  it.each([
    ...['clmul', 'clmulh', 'clmulr'].map((name) => `${name} t0, s8, s9`),
    ...['clmul', 'clmulh', 'clmulr'].map((name) => `sltu t0, zero, s11; neg t0, t0; ${name} t0, t0, t0`),
    ...['brev8', 'zip', 'unzip'].map((name) => `${name} t0, s8`),
  ])('%s', (instruction) => {
    expectAllTranslated(hot('', `${instruction}; ${digest('t0')}`), { flat });
  });

  it.each(AMO)('%s, also into one of its operands', (amo) => {
    const body = `sw s9, 0(s0); ${amo} t0, s8, (s0); ${digest('t0')}
      mv t0, s9; ${amo} t0, t0, (s0); ${digest('t0')}
      mv t0, s0; ${amo} t0, s8, (t0); ${digest('t0')}; ${amo} zero, s9, (s0); lw t0, 0(s0); ${digest('t0')}`;
    expectAllTranslated(hot(STATIC, body), { flat });
  });

  it('counts with lr.w and sc.w', () => {
    const body = 'mv t0, s0; lr.w t0, (t0); addi t0, t0, 1; sc.w t1, t0, (s0); add a2, a2, t1; lw a3, 0(s0)';
    const machine = expectAllTranslated(hot(STATIC, body), { flat });
    expect([machine.register('a2').value, machine.register('a3').value]).toEqual([0, 5 + ROUNDS]);
  });

  it.each([
    ['is spent', 'sc.w t1, s8, (s0)'],
    ['is of another word', 'addi t0, s0, 4; lr.w t0, (t0)'],
  ])('fails an sc.w whose reservation %s', (_, change) => {
    const body = `lr.w t0, (s0); ${atLast(change)} sc.w t1, s9, (s0); add a2, a2, t1`;
    expect(compared(hot(STATIC, body), { flat }).machine.register('a2').value).toBe(1);
  });

  it.each(['amoadd.w t0, s8, (s0)', 'lr.w t0, (s0)'])('stops a misaligned %s', (atomic) => {
    const { outcome } = compared(hot(STATIC, `${atLast('addi s0, s0, 2')} ${atomic}`), { flat });
    expect(outcome.fault.name).toBe('misaligned-access');
  });
});

describe('atomics on the object machine', () => {
  it.each([
    ['raw bytes', 'alci.d s0, 8'],
    ['a frame', 'addi sp, sp, -16; addi s0, sp, 4'],
    ['a push frame', 'push 1, 8; addi s0, sp, 4'],
  ])('reach %s', (_, setup) => {
    const body = `amoadd.w t0, s8, (s0); ${digest('t0')}; lr.w t0, (s0); sc.w t1, s9, (s0); ${digest('t0')}`;
    expectAllTranslated(hot(setup, body));
  });

  it('push a list with lr.w and sc.w, while the collector moves it', () => {
    const body = 'lr.w t0, (s0); alci t1, 4; sw t0, 0(t1); sc.w t2, t1, (s0); add a2, a2, t2';
    const { machine } = compared(hot('alci s0, 4', body), { gcEvery: 997 });
    expect([machine.register('a2').value, machine.register('t0').kind]).toEqual([0, 'ordinary']);
  });

  it('keep a pointer that turns up late', () => {
    const { machine } = compared(
      hot('alci s0, 8', `${atLast('sw s0, 0(s0)')} amoadd.w t0, s11, (s0); lw t1, 0(s0)`),
    );
    expect(machine.register('t1')).toMatchObject({ kind: 'ordinary', index: 1 });
  });

  it.each([
    ['out-of-bounds', 'alci s0, 8', 'addi s0, s0, 8'],
    ['type-mismatch', 'alci.d s0, 8', 'mv s8, s0'],
    ['write-protected', '.section .rodata\nfixed: .word 1\n.text\nalci s0, 8', 'la s0, fixed'],
    ['frame-slot', 'addi sp, sp, -16; sw ra, 12(sp); addi s0, sp, 8', 'addi s0, s0, 4'],
  ])('stop at %s', (name, setup, change) => {
    expect(compared(hot(setup, `${atLast(change)} amoswap.w t0, s8, (s0)`)).outcome.fault.name).toBe(name);
  });
});

it.each(['sb s8, 1(s0)', 'sh s8, 2(s0)'])('destroys a pointer with %s', (store) => {
  const body = `andi t0, s11, 1; add t0, s0, t0; sw t0, 0(s0); ${store}; lw t0, 0(s0); ${digest('t0')}`;
  expectAllTranslated(hot('alci s0, 4', body));
});

it('gives the entry routine a frame on demand, and grows it', () => {
  const body =
    'call count; addi sp, sp, -8; sw s11, 4(sp); call count; lw t0, 4(sp); add a2, a2, t0; addi sp, sp, 8';
  const machine = expectAllTranslated(`${hot('', body)}\ncount: addi a3, a3, 1; ret`);
  expect(['a2', 'a3'].map((name) => machine.register(name).value)).toEqual([
    (ROUNDS * (ROUNDS + 1)) / 2,
    2 * ROUNDS,
  ]);
});

it('gives no other routine a frame on demand', () => {
  const shared = 'shared: call count; addi sp, sp, -8; addi sp, sp, 8; jr s1\ncount: ret';
  const body = `la s1, 2f; la s2, shared; ${atLast('jalr s2')} jr s2\n2:`;
  expect(compared(`${hot('', body)}\n${shared}`).outcome.fault.name).toBe('frame-state');
});

it("allocates for RARS's service", () => {
  const machine = expectAllTranslated(
    hot('', 'andi a0, s11, 15; addi a0, a0, 4; li a7, 9; ecall; sw s0, 0(a0); qsz a2, a0'),
  );
  expect(machine.register('a2').value).toBe(5);
});

describe('sealed objects', () => {
  // s0 is sealed. It holds data, a code pointer, and pointers to s1, whole and with an index, and to raw bytes.
  const GRAPH = `alci s0, 20; alci s1, 8; alci.d s2, 6; sw s8, 0(s1); sw s1, 4(s1); sw s9, 0(s2)
    sw s9, 0(s0); sw s1, 4(s0); addi t0, s1, 4; sw t0, 8(s0); sw s2, 12(s0); auipc t0, 0; sw t0, 16(s0); seal s0`;
  const marks = (machine, ...names) => names.map((name) => machine.register(name).readOnly === true);

  it('pass the mark on to pointers, but not to data or code', () => {
    const body = `lw a2, 0(s0); lw a3, 4(s0); lw a4, 8(s0); lw a4, 0(a4); lw a5, 16(s0); lw a6, 12(s0)
      lh t0, 2(a6); ${digest('t0')}; lbu t0, 3(a3); ${digest('t0')}; qsz t0, s0; qsz t1, a6; add s3, t0, t1`;
    const machine = expectAllTranslated(hot(GRAPH, body), MACHINE_MODE);
    expect(marks(machine, 'a2', 'a3', 'a4', 'a5', 'a6')).toEqual([false, true, true, false, true]);
    expect(machine.register('s3').value).toBe(26);
  });

  it('share one load with open objects and frames', () => {
    const body =
      'mv t0, s0; mv s0, s1; mv s1, s3; mv s3, t0; lw a2, 4(s0); sw a2, 8(sp); lw a3, 8(sp); mv a5, a4; mv a4, a3';
    const machine = expectAllTranslated(
      hot(`${GRAPH}; addi sp, sp, -16; sw s1, 4(sp); mv s3, sp`, body),
      MACHINE_MODE,
    );
    expect(marks(machine, 'a4', 'a5')).toEqual([true, false]);
  });

  it('pass the mark on from slots', () => {
    const setup = 'alci s0, 2, 5; alci s1, 1, 0; sp s1, 0(s1); sp s1, 1(s0); seal s0';
    const machine = expectAllTranslated(
      hot(setup, 'lp a2, 0(s0); lp a3, 1(s0); lp a4, 0(a3); qpi a5, s0'),
      MACHINE_MODE,
    );
    expect(marks(machine, 'a2', 'a3', 'a4')).toEqual([false, true, true]);
    expect(machine.register('a5').value).toBe(2);
  });

  it.each([
    ['out-of-bounds', 'addi a3, a3, 8', 'lbu t0, 0(a3)'],
    ['misaligned-access', 'addi a3, a3, 2', 'lw t0, 0(a3)'],
    ['use-after-free', 'mv a0, s1; li a7, 0x5a01; ecall', 'lw t0, 0(a3)'],
    ['write-protected', 'mv s1, a3', 'sw s11, 0(s1)'],
  ])('stop a read-only pointer at %s', (name, change, access) => {
    const { outcome } = compared(
      hot(`${GRAPH}; sw zero, 0(s1)`, `lw a3, 4(s0); ${atLast(change)} ${access}`),
      MACHINE_MODE,
    );
    expect(outcome.fault.name).toBe(name);
  });
});

describe('a flat store just behind the code', () => {
  // The last instruction and the variable share a granule of the store map.
  const program = (change) => `la s0, cell; li s1, 0x00a50513
    ${repeated(ROUNDS, `${atLast(change)} sw s1, 0(s0); call last`)} li a7, 93; ecall
    .balign 64\nlast: addi a0, a0, 1; ret\n.data\ncell: .word 0`;

  it('is translated', () => {
    const machine = expectAllTranslated(program('nop'), { flat: true });
    expect(machine.register('s0').value >> 6).toBe(addressOf(machine, 'last') >> 6);
  });

  it('is seen when it moves on to the code', () => {
    expect(compared(program('la s0, last'), { flat: true }).machine.register('a0').value).toBe(
      ROUNDS - 1 + 10,
    );
  });
});

describe.skipIf(lacksToolchain)('instructions that a linker has relaxed', () => {
  const build = gnuBuilder();
  const relaxed = (body) => {
    const data = '.section .sdata, "aw"\n.space 64\ncount: .word 6\npair: .word 1, 2\n.space 64';
    const text = `${data}\n.text\n.globl _start\n_start: ${repeated(ROUNDS, body)}ret\n`;
    const { path, bytes } = build({ 'test.s': text }, '-Wl,--emit-relocs');
    expect(tool('objdump', '-d', path)).toMatch(/\(gp\)/);
    return readElf(bytes, 'test.elf');
  };

  it('load, store and take addresses', () => {
    const body =
      'lw a1, count; addi a1, a1, 1; sw a1, count, t0; la a2, pair; lbu a3, 4(a2); sw a2, pair, t0';
    const machine = expectAllTranslated(relaxed(body));
    expect(['a1', 'a3'].map((name) => machine.register(name).value)).toEqual([6 + ROUNDS, 2]);
  });

  it('keep their bounds', () => {
    const program = relaxed(`lw a1, count; ${atLast('lw a1, count + 4')}`);
    expect(compared(program, { hotThreshold: 0 }).outcome.fault.name).toBe('out-of-bounds');
  });
});

describe('setjmp and longjmp', () => {
  const STUBS = `setjmp: alci s0, 8; mv a0, s0; li a7, 0x5a03; ecall; ret
    longjmp: mv a0, s0; li a7, 0x5a04; here: ecall; ret
    down: addi sp, sp, -16; sw ra, 12(sp); mv s1, sp; addi a2, a2, -1; bltz a2, 1f; jal down; 1: jal longjmp`;
  const jumping = (change) =>
    `${hot('addi sp, sp, -32', `jal setjmp; add s2, s2, a0; bnez a0, 7f; ${change}; andi a2, s8, 3; andi a1, s9, 1; jal down; 7:`)}; ${STUBS}`;

  it('run in translated code, over any number of frames', () => {
    expect(expectAllTranslated(jumping('nop')).register('s2').value).toBe(ROUNDS);
  });

  it.each([
    ['bad-return', 'sw sp, 0(s0)'],
    ['bad-return', 'lw t0, 4(s0); sw t0, 4(s0)'],
    ['out-of-bounds', 'alci s0, 4'],
    ['dangling-reference', 'jal gone'],
  ])('still fault with %s after %s', (name, change) => {
    const gone = 'gone: addi sp, sp, -16; sw ra, 12(sp); jal setjmp; lw ra, 12(sp); addi sp, sp, 16; ret';
    const { machine, outcome } = compared(`${jumping(atLast(change))}; ${gone}`);
    expect(outcome.fault).toMatchObject({ name, address: addressOf(machine, 'here') });
  });
});

describe('one check for several accesses', () => {
  it.each([
    ['alci s0, 24; addi s0, s0, 8', 'alci s0, 20; addi s0, s0, 8', 'far'],
    ['alci s0, 24; addi s0, s0, 8', 'addi s0, s0, -4', 'near'],
    ['addi sp, sp, -24; addi s0, sp, 8', 'addi s0, s0, -4', 'near'],
    ['addi sp, sp, -24; addi s0, sp, 8', 'addi s0, s0, 4', 'far'],
  ])('after %s and %s, the fault is at the one that is out of bounds', (setup, change, label) => {
    const body = `${atLast(change)} sw s8, 0(s0); near: lbu a0, -7(s0); far: sw s9, 12(s0)`;
    const { machine, outcome } = compared(hot(setup, body));
    expect(outcome.fault).toMatchObject({ name: 'out-of-bounds', address: addressOf(machine, label) });
  });
});
