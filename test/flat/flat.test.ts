import { describe, expect, test } from 'vitest';
import type { MachineOptions } from '../../src/index.js';
import { addressOf, build, expectFault, expectRegisters, load, run, type Registers } from '../support/run.js';

const FLAT = { flat: true };
const expectFlat = (source: string, registers: Registers, options: MachineOptions = {}) =>
  expectRegisters(source, registers, { ...FLAT, ...options });

test('an overrun and a dangling pointer go through', () => {
  expectFlat('.data; a: .word 1; b: .word 99; .text; la t0, a; lw a0, 4(t0)', { a0: 99 });
  expectFlat('addi sp, sp, -16; mv s0, sp; li t0, 5; sw t0, 0(sp); addi sp, sp, 16; lw a0, 0(s0)', { a0: 5 });
});

test('loads and stores may be misaligned, across pages too, but not atomics', () => {
  const source =
    'li t1, -4096; and s0, sp, t1; li t0, 0x81828384; sw t0, -1(s0); lw a0, -1(s0); lh a1, -1(s0); lhu a2, 1(s0); lb a3, 0(s0); li t1, 1; lw.r a4, t1(s0)';
  expectFlat(source, { a0: 0x81828384, a1: -0x7c7c, a2: 0x8182, a3: -0x7d, a4: 0x8182 });
  expectFault('addi t0, sp, -2; here: amoadd.w a0, a0, (t0)', 'misaligned-access', FLAT);
});

test.each([3, 4])('running off the end of %i instructions exits, and runs no data', (count) => {
  expect(run(`.data; .word 0x00100073; .text; ${'nop; '.repeat(count)}`, FLAT).outcome).toEqual({
    status: 'exited',
    exitCode: 0,
  });
});

test('memory ends to the byte', () => {
  const end = 'li t1, 4095; or s0, sp, t1';
  expectFlat(`${end}; li t0, 7; sb t0, 0(s0); lbu a0, 0(s0)`, { a0: 7 });
  for (const access of ['lh a0, 0(s0)', 'sw s0, -2(s0)', 'sb a0, 1(s0)'])
    expectFault(`${end}; sb zero, 0(s0); here: ${access}`, 'access-fault', FLAT);
  expect(run('jr zero', FLAT).outcome).toMatchObject({ fault: { name: 'access-fault', address: 0 } });
});

test('returning from the entry exits with a0, and argv lies at sp', () => {
  const machine = run('lw a0, 8(sp); li a7, 4; ecall; lw a0, 0(sp); ret', {
    ...FLAT,
    commandLine: ['name', 'first'],
  });
  expect(machine).toMatchObject({ output: 'first', outcome: { exitCode: 2 }, privilege: 'machine' });
});

describe('self-modifying code', () => {
  test.each([
    ['a word', 'lw t1, new; sw t1, 0(t0); fence.i'],
    ['a word, with no fence.i', 'lw t1, new; sw t1, 0(t0)'],
    ['the upper half', 'la t1, new; lh t1, 2(t1); sh t1, 2(t0)'],
    ['an atomic', 'lw t1, new; amoswap.w zero, t1, (t0)'],
  ])('a hot loop sees %s', (_, patch) => {
    const source = `li s0, 20; old: addi a0, a0, 1; addi s0, s0, -1; li t0, 10; bne s0, t0, 1f; la t0, old; ${patch}
      1: bnez s0, old; j end; new: addi a0, a0, 100; end:`;
    expectFlat(source, { a0: 1010 });
  });

  test('the very next instruction can be replaced', () => {
    expectFlat(
      'li s0, 9; 1: la t0, next; slli t1, s0, 20; addi t1, t1, 0x593; sw t1, 0(t0); next: nop; add a0, a0, a1; addi s0, s0, -1; bnez s0, 1b',
      { a0: 45 },
    );
  });

  const generated = `li s0, 9; addi s1, sp, -64; li t0, 0x8067; sw t0, 4(s1)
    1: slli t1, s0, 20; addi t1, t1, 0x593; sw t1, 0(s1); jalr s1; add a0, a0, a1; addi s0, s0, -1; bnez s0, 1b`;

  test('code can be made on the stack, again and again', () => {
    expectFlat(generated, { a0: 45 });
  });

  test('going back in time brings the old code back', () => {
    const machine = run(generated, FLAT, (each) => {
      each.run(26);
      const past = each.snapshot();
      each.run(30);
      each.restore(past);
      each.run();
    });
    expect(machine.register('a0').value).toBe(45);
  });
});

describe('tohost', () => {
  const DATA =
    '.data; .align 3; tohost: .dword 0; fromhost: .dword 0; block: .dword 64, 1, 0, 2; text: .ascii "hi"; .text';

  test.each([
    [1, 0],
    [7, 3],
    [2 * 256 + 1, 255],
  ])('%i exits with %i', (word, exitCode) => {
    expect(run(`${DATA}; li t0, ${word}; sw t0, tohost, t1; ebreak`, FLAT).outcome).toEqual({
      status: 'exited',
      exitCode,
    });
  });

  test('an even word is the address of a call', () => {
    const source = `${DATA}; la s0, block; la t0, text; sw t0, 16(s0); sw s0, tohost, t1; lw a0, fromhost; lw a1, 0(s0); lw a2, tohost`;
    expect(expectFlat(source, { a0: 1, a1: 2, a2: 0 }).output).toBe('hi');
  });
});

describe('Linux calls', () => {
  test('writev gathers its parts', () => {
    const source =
      '.data; parts: .word text + 2, 2, text, 1; text: .ascii "abcd"; .text; li a0, 1; la a1, parts; li a2, 2; li a7, 66; ecall';
    expect(expectFlat(source, { a0: 3 }).output).toBe('cda');
  });

  test('brk moves within the heap only', () => {
    const source =
      'li a7, 214; ecall; mv s0, a0; addi a0, a0, 100; ecall; sub s1, a0, s0; li a0, -1; ecall; sub s2, a0, s0';
    expectFlat(source, { s1: 100, s2: 100 });
  });

  test.each([
    ['close', 57, 1, 0],
    ['close of no file', 57, 3, -9],
    ['lseek', 62, 0, -29],
    ['ioctl', 29, 1, -25],
    ['fstat', 80, 1, -38],
  ])('%s answers for the console, or for no file', (_, number, descriptor, result) => {
    expectFlat(`li a0, ${descriptor}; li a7, ${number}; ecall`, { a0: result });
  });
});

describe('privilege', () => {
  test.each([
    ['csrr a0, mstatus', 2],
    ['mret', 2],
    ['ecall', 8],
    ['lw a0, 4(zero)', 5],
    ['sw a0, 4(zero)', 7],
  ])('%s in user mode traps with the standard cause %i', (instruction, cause) => {
    const source = `la t0, handler; csrw mtvec, t0; la t0, here; csrw mepc, t0; mret; here: ${instruction}; handler: csrr a0, mcause; csrr a1, mepc`;
    const machine = expectFlat(source, { a0: cause });
    expect(machine.register('a1').value).toBe(addressOf(machine, 'here'));
  });

  test('there is no pop counter', () => {
    expectFault('here: csrr a0, 0xcc0', 'illegal-instruction', FLAT);
  });
});

describe('--isa', () => {
  test.each([
    ['mul a0, a0, a0', 'rv32i', 'M'],
    ['clz a0, a0', '-zbb', 'Zbb'],
    ['lw.r a0, a0(a1)', 'rv32imac', 'Zri'],
    ['alci a0, 8', undefined, 'Zor'],
  ])('%s under %s names the missing extension', (instruction, isa, name) => {
    const machine = expectFault(build(`here: ${instruction}`), 'illegal-instruction', { ...FLAT, isa });
    expect(machine.faultMessage()).toContain(`needs the ${name} extension`);
  });

  test('misa shows the set', () => {
    expectFlat('csrr a0, misa', { a0: 0x40101100 }, { isa: 'rv32im_zicsr' });
  });

  test("without C a jump's target is a multiple of 4", () => {
    expectFault('la t0, here; here: jalr ra, 2(t0)', 'misaligned-access', { ...FLAT, isa: '-c' });
  });
});

test('readMemory reads flat memory only', () => {
  const source = '.data; text: .ascii "abc"; .text; nop';
  const machine = load(source, FLAT);
  expect([...machine.readMemory(addressOf(machine, 'text'), 3)]).toEqual([97, 98, 99]);
  expect(() => load(source).readMemory(0x10000, 1)).toThrow('no flat memory');
});
