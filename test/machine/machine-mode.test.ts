import { describe, expect, test } from 'vitest';
import { CUSTOM_CAUSES } from '../../src/core/traps.js';
import {
  MACHINE_MODE,
  addressOf,
  expectFault,
  expectHolds,
  expectRegisters,
  load,
  run,
  type Registers,
} from '../support/run.js';

const expectInMachineMode = (source: string, registers: Registers) =>
  expectRegisters(source, registers, MACHINE_MODE);

const TO_USER = 'la t0, 9f; csrw mepc, t0; csrw mstatus, zero; mret; 9:';
const HANDLE = 'la t0, handler; csrw mtvec, t0';
const EXIT = 'csrw mtvec, zero; li a7, 10; ecall';
const RESUME = 'csrr t6, mepc; addi t6, t6, 4; csrw mepc, t6; mret';
const REPORT = `handler: csrr s8, mcause; csrr s9, mepc; csrr s10, mtval; csrr s11, mstatus; ${EXIT}`;

describe('traps', () => {
  test.each([
    ['here: .insn 0xfe00707b', 2, 0xfe00707b],
    ['alci.d s0, 8; here: lw a0, 2(s0)', 4, undefined],
    ['alci.d s0, 8; here: sw a0, 2(s0)', 6, undefined],
    ['here: ebreak', 3, undefined],
    ['here: ecall', 8, 0],
    ['here: lw a0, 8(zero)', 24, 8],
    ['li t0, 100; here: sw a0, 4(t0)', 25, 104],
    ['alci s0, 4; here: lw a0, 4(s0)', 26, undefined],
    ['li t0, 64; here: jr t0', 30, 64],
    ['push 0, 4; mv s0, sp; pop; here: lw a0, 0(s0)', 48, undefined],
    ['here: pop', 49, 0],
    ['here: mret', 58, 0x30200073],
  ])('%s in user mode has cause %i', (user, cause, value) => {
    const machine = expectInMachineMode(`${HANDLE}; ${TO_USER} ${user}; ${REPORT}`, {
      s8: cause,
      s10: value ?? { kind: 'data' },
      s11: 0,
    });
    expect(machine.register('s9')).toMatchObject({ kind: 'code', value: addressOf(machine, 'here') });
    expect(machine.stats().traps).toBe(1);
  });

  test('our own causes are distinct, and in the ranges for custom use', () => {
    const causes = Object.values(CUSTOM_CAUSES);
    expect(new Set(causes).size).toBe(causes.length);
    expect(causes.filter((cause) => !((cause >= 24 && cause <= 31) || (cause >= 48 && cause <= 63)))).toEqual(
      [],
    );
  });

  test('mstatus keeps the mode and the interrupt bit across a trap', () => {
    expectInMachineMode(`${HANDLE}; csrsi mstatus, 8; ecall; ${REPORT}`, { s8: 11, s11: 0x1880 });
    expectInMachineMode(`j 1f; handler: ${RESUME}; 1: ${HANDLE}; csrsi mstatus, 8; ecall; csrr a0, mstatus`, {
      a0: 0x88,
    });
  });

  describe.each([
    ['no frame', '', ''],
    ['a growable frame', 'addi sp, sp, -16; sw s1, 0(sp)', 'lw s1, 0(sp); addi sp, sp, 16'],
    ['a push frame', 'push 1, 0; sv s1, 0', 'rst s1, 0; pop'],
  ])('a routine with %s goes on', (_, enter, leave) => {
    test.each([
      ['pushes', 'push 0, 0; sp ra, 0(frame); jal count; lp ra, 0(frame); pop'],
      ['lowers sp', 'addi sp, sp, -16; sw ra, 12(sp); jal count; lw ra, 12(sp); addi sp, sp, 16'],
      ['calls with no frame', 'csrw mscratch, ra; jal count; csrr ra, mscratch'],
    ])('after a handler that %s', (_, body) => {
      const source = `j boot; count: addi s2, s2, 1; ret; handler: ${body}; ${RESUME}
        user: ${enter}; lw a0, 0(zero); ecall; ${leave}; ret
        boot: li s1, 77; ${HANDLE}; ${TO_USER} jal user; jal user`;
      const machine = expectInMachineMode(source, { s1: 77, s2: 4 });
      expect([machine.privilege, machine.frames().length]).toEqual(['user', 1]);
    });
  });

  test('the step limit stops a loop of traps', () => {
    const machine = run(`${HANDLE}; handler: ebreak`, { ...MACHINE_MODE, maxSteps: 100 });
    expect([machine.outcome.status, machine.instructions, machine.stats().traps]).toEqual(['limit', 100, 97]);
  });

  test('mtvec and mepc take only code', () => {
    expectFault('li t0, 0x10000; here: csrw mtvec, t0', 'bad-jump-target', MACHINE_MODE);
    expectFault('alci t0, 8; csrw mepc, t0; here: mret', 'bad-jump-target', MACHINE_MODE);
    expectFault('la t0, here; addi t0, t0, 400; csrw mepc, t0; here: mret', 'bad-jump-target', MACHINE_MODE);
  });
});

describe('CSRs', () => {
  test('mscratch holds a pointer, and keeps its object alive', () => {
    expectInMachineMode(
      'alci t1, 64; alci t0, 4; li t1, 8; sw t1, 0(t0); csrrw t0, mscratch, t0; nop; csrr t2, mscratch; lw a0, 0(t2)',
      { t0: 0, a0: 8 },
    );
  });

  test('a frame pointer in mscratch dangles like any other', () => {
    const source =
      'push 0, 4; csrw mscratch, sp; pop; .rept 7; push 0, 4; pop; .endr; push 0, 4; csrr t0, mscratch; here: lw a0, 0(t0)';
    expectFault(source, 'dangling-reference', { ...MACHINE_MODE, keyBits: 3 });
  });

  test('user mode reads the counters and the pop counter', () => {
    const machine = run('push 0, 0; pop; rdcycle a0; rdinstret a1; rdtime a2; rdcycleh a3; csrr a4, 0xcc0');
    expectHolds(machine, { a0: 2, a1: 3, a2: 4, a3: 0, a4: 1 });
  });

  test('an instruction that traps takes a cycle and does not retire', () => {
    expectInMachineMode(`${HANDLE}; ebreak; handler: rdcycle a0; rdinstret a1`, { a0: 4, a1: 4 });
  });

  test('counters can be set, carry, and be stopped', () => {
    expectInMachineMode('li t0, -1; csrw minstret, t0; csrr a0, minstret; csrr a1, minstreth', {
      a0: -1,
      a1: 1,
    });
    expectInMachineMode('csrwi mcountinhibit, 1; csrr t0, mcycle; csrr t1, mcycle; sub a0, t1, t0', {
      a0: 0,
    });
  });

  test.each([
    ['here: csrr a0, 0x7ff', 'illegal-instruction'],
    ['here: csrw 0xcc0, zero', 'illegal-instruction'],
    [`${TO_USER} here: csrr a0, mstatus`, 'privilege-violation'],
    [`csrw mcounteren, zero; ${TO_USER} here: rdcycle a0`, 'privilege-violation'],
  ])('%s is refused', (source, fault) => {
    expectFault(source, fault, MACHINE_MODE);
  });

  test('PMP registers hold their values and restrict nothing', () => {
    expectInMachineMode(
      `li t0, -1; csrw pmpaddr0, t0; csrwi pmpcfg0, 0x18; csrr a0, pmpcfg0; alci s0, 4; ${TO_USER} sw a0, 0(s0); lw a1, 0(s0)`,
      { a0: 0x18, a1: 0x18 },
    );
  });
});

describe('stacks', () => {
  test('two coroutines keep their frames, objects and return addresses', () => {
    const source = `
      main: alcb s0; alcb s1; push 1, 0; alci t0, 4; li t1, 'a'; sw t1, 0(t0); sv t0, 0; li s2, 3
      sp frame, 0(s0); lp frame, 0(s1); jal other
      again: rst t0, 0; lw a0, 0(t0); li t0, 0; li a7, 11; ecall; jal yield; addi s2, s2, -1; bnez s2, again; li a7, 10; ecall
      other: push 1, 0; alci t0, 4; li t1, 'b'; sw t1, 0(t0); sv t0, 0
      sp frame, 0(s1); lp frame, 0(s0); la t0, 1f; csrw mscratch, t0; j again
      1: rst t0, 0; lw a0, 0(t0); li t0, 0; ecall; jal yield; j 1b
      yield: push 0, 0; sp ra, 0(frame); sp frame, 0(s0); lp frame, 0(s1); mv t0, s0; mv s0, s1; mv s1, t0
      csrrw t0, mscratch, zero; beqz t0, 2f; jr t0
      2: lp ra, 0(frame); pop; ret`;
    expect(expectRegisters(source, { s2: 0 }, { ...MACHINE_MODE, keyBits: 3 }).output).toBe('ababab');
  });

  test('a pointer into a parked stack works', () => {
    expectInMachineMode(
      'alcb s0; alcb s1; push 0, 4; mv s2, sp; sp frame, 0(s0); lp frame, 0(s1); li t0, 3; sw t0, 0(s2); lp frame, 0(s0); lw a0, 0(sp)',
      { a0: 3 },
    );
  });

  test('data in x2 starts a fresh stack, and drops the old one unless it is parked', () => {
    expectFault(
      'push 0, 4; mv s0, sp; li sp, 0x800; push 0, 4; here: lw a0, 0(s0)',
      'dangling-reference',
      MACHINE_MODE,
    );
    expectInMachineMode(
      'alcb s1; push 0, 4; mv s0, sp; sp frame, 0(s1); li sp, 0x800; push 0, 8; qsz a0, s0',
      { a0: 4 },
    );
  });

  test.each([
    'li sp, 0x805',
    'li sp, 0x80000400',
    'li sp, 0x8000',
    'li sp, 0x8000; addi sp, sp, -16; sw ra, 12(sp)',
    'la sp, top',
  ])('boot code may start with %s', (boot) => {
    const source = `.data; .zero 1000; top: .word 0; .text; j 1f; f: ret; 1: ${boot}; jal f; push 0, 4; qsz a0, sp`;
    expectInMachineMode(source, { a0: 4 });
  });

  test("only machine mode, and only x2, can use a bumper's slot", () => {
    expectFault(`alcb s0; ${TO_USER} here: lp frame, 0(s0)`, 'privilege-violation', MACHINE_MODE);
    expectFault(`alcb s0; ${TO_USER} here: sp frame, 0(s0)`, 'privilege-violation', MACHINE_MODE);
    expectFault('alcb s0; here: lp a0, 0(s0)', 'type-mismatch', MACHINE_MODE);
    expectFault('alcb s0; here: sp zero, 0(s0)', 'type-mismatch', MACHINE_MODE);
  });

  test('machine mode keeps a return address in any word, and user mode gets a plain pointer from it', () => {
    expectInMachineMode(`alci s0, 4; sw ra, 0(s0); li ra, 0; lw ra, 0(s0); li a0, 5; ret`, { a0: 5 });
    expectFault(`alci s0, 4; sw ra, 0(s0); ${TO_USER} lw ra, 0(s0); here: ret`, 'bad-return', MACHINE_MODE);
  });
});

describe('sealing', () => {
  const chain = 'alci s0, 8; alci s1, 8; alci s2, 8; sw s1, 0(s0); sw s2, 0(s1); seal s0';

  test.each([
    ['the object', 'here: sw zero, 4(s0)'],
    ['what it points at', 'lw t0, 0(s0); here: sb zero, 4(t0)'],
    ['what that points at', 'lw t0, 0(s0); lw t0, 0(t0); here: sw zero, 4(t0)'],
    [
      'a pointer that was moved, stored and loaded',
      'lw t0, 0(s0); addi t0, t0, 4; sw t0, 4(s2); lw t0, 4(s2); here: sw zero, 0(t0)',
    ],
    ['the object from free', 'mv a0, s0; li a7, 0x5a01; here: ecall'],
  ])('it protects %s', (_, attempt) => {
    expectFault(`${chain}; ${TO_USER} ${attempt}`, 'write-protected', MACHINE_MODE);
  });

  test('machine mode still writes, as do pointers that did not come through the seal', () => {
    expectInMachineMode(
      `${chain}; li t1, 4; sw t1, 4(s0); ${TO_USER} sw t1, 4(s1); lw a0, 4(s0); lw a1, 4(s1)`,
      { a0: 4, a1: 4 },
    );
  });

  test('sealing a static stops code that has already stored to it', () => {
    const source = `.data; count: .word 0; .text; li s1, 9; here0: la t1, count; here: sw s1, 0(t1); addi s1, s1, -1; bnez s1, here0
      seal t1; ${TO_USER} j here0`;
    expectFault(source, 'write-protected', MACHINE_MODE);
  });

  test('constant data does not pass its protection on', () => {
    expectRegisters(
      '.data; v: .word 0; .section .rodata; k: .word v; .text; lw t0, k; li t1, 2; sw t1, 0(t0); lw a0, v',
      { a0: 2 },
    );
  });
});

describe('devices', () => {
  const open = (device: number, bytes: number) => `li t0, ${device}; li t1, 2 * ${bytes}; ciop s0, t0, t1`;
  const echo = `${open(1, 2)}; 1: lbu s1, 1(s0); lbu t0, 0(s0); sb t0, 0(s0); j 1b`;

  test.each([
    [undefined, 'a\nb\r\n'],
    ['as-typed', 'a\nb\r\n'],
    ['cr', 'a\rb\r'],
  ] as const)(
    'with --uart-return %s the console is always ready, and the end of input ends the run',
    (uartReturn, output) => {
      const machine = expectRegisters(echo, { s1: 0b11 }, { ...MACHINE_MODE, input: 'a\nb\r\n', uartReturn });
      expect(machine).toMatchObject({ output, outcome: { exitCode: 0 } });
    },
  );

  test('a program with @core> starts in machine mode, and reads carriage returns', () => {
    expect(run(`@core>\nstart\nprivate\nstart: ${echo.replaceAll(';', '\n')}`, { input: 'a\n' }).output).toBe(
      'a\r',
    );
  });

  test('user mode may use an io pointer that it is given', () => {
    expect(expectInMachineMode(`${open(1, 1)}; ${TO_USER} li t0, 'u'; sb t0, 0(s0)`, {}).output).toBe('u');
  });

  test.each([
    [1, 'lbu a0, 4(s0)', 'out-of-bounds'],
    [1, 'lp a0, 0(s0)', 'out-of-bounds'],
    [1, 'lh a0, 1(s0)', 'misaligned-access'],
    [1, 'sw s0, 0(s0)', 'type-mismatch'],
    [1, 'amoadd.w a0, a0, (s0)', 'type-mismatch'],
    [5, 'lbu a0, 0(s0)', 'access-fault'],
  ])('device %i refuses %s', (device, access, fault) => {
    expectFault(`${open(device, 4)}; here: ${access}`, fault, { ...MACHINE_MODE, input: 'x' });
  });

  test("a user's device sees each access once, even when the run is replayed", () => {
    const seen: unknown[] = [];
    const device = {
      load: (...access: number[]) => seen.push(access) * 0x40,
      store: (...access: number[]) => void seen.push(access),
    };
    const source = `${open(2, 8)}; li t0, -1; sh t0, 6(s0); lb a0, 1(s0); alci t0, 0; lw t0, 0(t0)`;
    const machine = load(source, { ...MACHINE_MODE, devices: { 2: device } });
    machine.run();
    expect(machine.faultMessage()).toContain('made');
    expect(seen).toEqual([
      [6, 2, 0xffff],
      [1, 1],
    ]);
    expectHolds(machine, { a0: -0x80 });
    expect(() => load(source, { devices: { 1: device } })).toThrow('from 2 up');
  });
});

describe('swapping sp with mscratch', () => {
  const SWAP = 'csrrw sp, mscratch, sp';
  const COUNT = 'addi sp, sp, -16; sw ra, 12(sp); jal count; lw ra, 12(sp); addi sp, sp, 16';
  const KERNEL = `handler: ${SWAP}; ${COUNT}; ${SWAP}; bnez a7, 1f; ${RESUME}; 1: ${EXIT}; count: addi s1, s1, 1; ret`;
  const USER = `addi sp, sp, -16; li t0, 7; sw t0, 0(sp); li s2, 100
    2: ecall; jal leaf; addi s2, s2, -1; bnez s2, 2b
    lw s3, 0(sp); li a7, 1; ecall; leaf: ecall; ret`;

  test.each(['li t0, 0x80001000', 'alci t0, 256; addi t0, t0, 256'])(
    'gives a handler one stack of its own, after %s',
    (top) => {
      expectInMachineMode(`${top}; csrw mscratch, t0; ${HANDLE}; ${TO_USER} ${USER}; ${KERNEL}`, {
        s1: 201,
        s3: 7,
      });
    },
  );

  test.each([
    [`${SWAP}; csrr t0, mscratch; addi t0, t0, 4; csrw mscratch, t0; here: ${SWAP}`, 'frame-state'],
    [`push 0, 4; csrw mscratch, sp; pop; here: ${SWAP}`, 'dangling-reference'],
    [`${TO_USER} here: ${SWAP}`, 'privilege-violation'],
  ])('%s is a %s', (source, name) => expectFault(source, name, MACHINE_MODE));
});
