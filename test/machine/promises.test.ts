import { describe, expect, test } from 'vitest';
import { FAULT_NAMES } from '../../src/objects/fault.js';
import { expectFault, expectRegisters, run, visible } from '../support/run.js';

describe('1. no forging', () => {
  test.each([
    ['xor', 'xori t0, s0, 0'],
    ['a product', 'li t1, 1; mul t0, s0, t1'],
    ['a shift there and back', 'srli t0, s0, 2; slli t0, t0, 2'],
    ['a positive mask', 'li t1, 0x7fffffff; and t0, s0, t1'],
    ['a sum of two pointers, less one', 'add t0, s0, s0; xori t1, s0, 0; sub t0, t0, t1'],
    ['a pointer word stored as data', 'xori t0, s0, 3; sw t0, 0(s0); lw t0, 0(s0)'],
    [
      'a pointer word built byte by byte',
      'xori t0, s0, 3; sh t0, 0(s0); srli t0, t0, 16; sh t0, 2(s0); lw t0, 0(s0)',
    ],
    ['raw bytes', 'alci.d t1, 4; xori t0, s0, 3; sw t0, 0(t1); lw t0, 0(t1)'],
    ['a pointer with one byte replaced', 'sw s0, 0(s0); li t0, 3; sb t0, 0(s0); lw t0, 0(s0)'],
    ['an atomic xor', 'sw s0, 0(s0); amoxor.w zero, zero, (s0); lw t0, 0(s0)'],
  ])('%s gives data', (_, forge) => {
    expectFault(`alci s0, 16; ${forge}; here: lw a0, 0(t0)`, 'not-a-pointer');
  });

  test('data is no jump target', () => {
    expectFault('la t0, here; xori t0, t0, 0; here: jr t0', 'bad-jump-target');
  });

  test('no stored word passes for a frame header', () => {
    const source = `
      main: jal outer; jal wide
      outer: addi sp, sp, -16; sw ra, 12(sp); jal leak; lw ra, 12(sp); addi sp, sp, 16; ret
      leak: addi sp, sp, -16; mv s0, sp; addi sp, sp, 16; ret
      wide: addi sp, sp, -256; mv t0, sp; addi t1, sp, 256; li t2, 0x1f
      1: sw t2, 0(t0); addi t0, t0, 4; bne t0, t1, 1b
      here: lw a0, 0(s0)`;
    expectFault(source, 'dangling-reference');
  });
});

describe('2. bounds', () => {
  const makers = {
    ordinary: 'alci s0, 10',
    'data-only': 'alci.d s0, 10',
    split: 'alci s0, 2, 10',
    static: '.data; a: .zero 16; b: .zero 10; c: .zero 16; .text; la s0, b',
    'push frame': 'push 2, 10; mv s0, sp',
    'growable frame': 'addi sp, sp, -10; mv s0, sp',
  };
  describe.each(Object.entries(makers))('%s', (_, make) => {
    test('the first and last bytes can be reached', () => {
      expectRegisters(`${make}; li t0, 7; sb t0, 0(s0); sb t0, 9(s0); lbu a0, 0(s0); lbu a1, 9(s0)`, {
        a0: 7,
        a1: 7,
      });
    });
    test.each([
      'lbu a0, 10(s0)',
      'sb a0, 10(s0)',
      'lb a0, -1(s0)',
      'sb a0, -1(s0)',
      'lw a0, 8(s0)',
      'sw a0, 8(s0)',
    ])('%s faults', (access) => void expectFault(`${make}; here: ${access}`, 'out-of-bounds'));
    test.each([0x7ffffffc, -0x80000000])('an index of %i does not wrap into bounds', (index) => {
      expectFault(`${make}; li t0, ${index}; add s0, s0, t0; here: lw a0, 4(s0)`, 'out-of-bounds');
    });
  });

  test("a pointer moved to another object's address still has its own bounds", () => {
    expectFault(
      'alci s0, 8; alci s1, 8; sub t0, s1, s0; add t0, s0, t0; here: lw a0, 0(t0)',
      'out-of-bounds',
    );
  });

  test('a loop is stopped at the first word too far', () => {
    const machine = expectFault(
      'alci s0, 400; here: sw a0, 0(s0); addi s0, s0, 4; addi a0, a0, 1; j here',
      'out-of-bounds',
    );
    expect(machine.register('a0').value).toBe(100);
  });
});

describe('3. no dangling access', () => {
  const escape = (keep: string, calls: number, fetch: string) => `
    .data; global: .word 0
    .text
    main: alci s1, 4; alci s2, 1, 0; jal leak; li s3, ${calls}
    1: beqz s3, 2f; jal leaf; addi s3, s3, -1; j 1b
    2: jal use
    leak: addi sp, sp, -16; mv t0, sp; ${keep}; li t0, 0; addi sp, sp, 16; ret
    leaf: addi sp, sp, -16; addi sp, sp, 16; ret
    use: addi sp, sp, -16; ${fetch}; here: lw a0, 0(t0)`;

  test.each([
    ['a register', 'mv s0, t0', 'mv t0, s0'],
    ['an object', 'sw t0, 0(s1)', 'lw t0, 0(s1)'],
    ['a slot', 'sp t0, 0(s2)', 'lp t0, 0(s2)'],
    ['a static', 'sw t0, global, t1', 'lw t0, global'],
  ])('a pointer kept in %s stays dead, wherever the keys have got to', (_, keep, fetch) => {
    for (let calls = 0; calls < 16; calls++)
      expectFault(escape(keep, calls, fetch), 'dangling-reference', { keyBits: 3 });
  });

  test('sp cannot be set from a dead frame', () => {
    expectFault(
      'addi sp, sp, -16; mv s0, sp; addi sp, sp, 16; addi sp, sp, -16; here: mv sp, s0',
      'dangling-reference',
    );
  });
});

describe('4. private frames', () => {
  const caller =
    'main: addi sp, sp, -32; sw ra, 28(sp); mv t0, sp; li t1, 99; sw t1, 8(t0); li t0, 0; jal spy';
  test.each([
    ['a load through sp', 'here: lw a0, 8(sp)', 'frame-state'],
    ['a copy of sp', 'here: mv t0, sp', 'frame-state'],
    ['a stored sp', 'alci t0, 4; here: sw sp, 0(t0)', 'frame-state'],
    ['raising sp', 'here: addi sp, sp, 16', 'frame-state'],
    ['a pop', 'here: pop', 'frame-state'],
    ['running past its own frame', 'addi sp, sp, -16; here: lw a0, 24(sp)', 'out-of-bounds'],
    ['running below its own frame', 'addi sp, sp, -16; here: lw a0, -4(sp)', 'out-of-bounds'],
    ['raising sp past its own frame', 'addi sp, sp, -16; here: addi sp, sp, 32', 'frame-state'],
    [
      'a jump buffer',
      'alci s0, 8; mv a0, s0; li a7, 0x5a03; ecall; lw t0, 0(s0); here: lw a0, 8(t0)',
      'dangling-reference',
    ],
  ])("a callee does not reach its caller's frame by %s", (_, attempt, fault) => {
    expectFault(`${caller}; spy: ${attempt}`, fault);
  });

  test('it does through a pointer that it was given', () => {
    expectRegisters(
      'push 0, 4; mv a0, sp; jal set; lw a1, 0(sp); j end; set: li t0, 6; sw t0, 0(a0); ret; end:',
      { a1: 6 },
    );
  });
});

describe('5. honest returns', () => {
  test.each([
    ['a moved return address', 'addi ra, ra, 4; here: ret', 'bad-return'],
    ['a return with an offset', 'here: jalr zero, 4(ra)', 'bad-return'],
    ['a copy of the return address', 'mv t0, ra; mv ra, t0; here: ret', 'bad-return'],
    ['a plain code pointer', 'la ra, main; here: ret', 'bad-return'],
    ['a return address on the heap', 'alci t0, 4; here: sw ra, 0(t0)', 'frame-slot'],
    [
      'a return address stored through a copy of sp',
      'addi sp, sp, -16; mv t0, sp; here: sw ra, 0(t0)',
      'frame-slot',
    ],
    ['half a return address', 'addi sp, sp, -16; here: sh ra, 0(sp)', 'frame-slot'],
    ['an overwritten return slot', 'addi sp, sp, -16; sw ra, 12(sp); here: sw zero, 12(sp)', 'frame-slot'],
    ['a return slot loaded into t0', 'addi sp, sp, -16; sw ra, 12(sp); here: lw t0, 12(sp)', 'frame-slot'],
    ["the caller's return slot", 'here: lw ra, 12(a0)', 'frame-slot'],
    ['a return that leaves its frame', 'addi sp, sp, -16; here: ret', 'frame-state'],
  ])('%s is refused', (_, attempt, fault) => {
    expectFault(`main: addi sp, sp, -16; sw ra, 12(sp); mv a0, sp; jal f; nop; nop; f: ${attempt}`, fault);
  });

  test('a return address works once', () => {
    expectFault('main: jal f; here: ret; f: ret', 'bad-return');
  });

  test('ra may be a scratch register between its save and its restore', () => {
    const source =
      'jal f; j end; f: addi sp, sp, -16; sw ra, 12(sp); li ra, 5; add a0, ra, ra; lw ra, 12(sp); addi sp, sp, 16; ret; end:';
    expectRegisters(source, { a0: 10 });
  });
});

describe('6. no stale data', () => {
  const dirtyThenSum = `
    addi t1, s0, 64; li t2, -1
    1: lw t0, 0(s0); or a0, a0, t0; sw t2, 0(s0); addi s0, s0, 4; bne s0, t1, 1b`;

  test.each([
    ['alci s0, 64', ''],
    ['alci.d s0, 64', ''],
    ['alci s0, 3, 64; lp t0, 2(s0); or a0, a0, t0; sp s0, 2(s0)', ''],
    ['push 2, 64; rst t0, 1; or a0, a0, t0; sv s1, 1; mv s0, sp', 'pop'],
    ['addi sp, sp, -64; mv s0, sp', 'addi sp, sp, 64'],
  ])('reused memory reads as zero after %s', (make, drop) => {
    expectRegisters(
      `li s1, 12; 2: ${make}; ${dirtyThenSum}; ${drop}; addi s1, s1, -1; bnez s1, 2b`,
      { a0: 0 },
      { heap: 256 },
    );
  });

  test('bytes that a frame gave up are zero when it grows again', () => {
    const regrow = (value: number) =>
      `addi sp, sp, -8; li t0, ${value}; sw t0, 0(sp); addi sp, sp, 1; addi sp, sp, -1; lw a0, 0(sp)`;
    expectRegisters(regrow(0x01020304), { a0: 0x01020300 });
    expectRegisters(regrow(0x71020304), { a0: 0x71020300 });
  });

  test.each(['lw a0, 0(t0)', 'lbu a0, 0(t0)', 'sw a0, 0(t0)', 'amoadd.w a0, a0, (t0)'])(
    'code refuses %s',
    (access) => {
      expectFault(`la t0, here; here: ${access}`, 'code-access');
    },
  );
});

test('7. every collector schedule gives the same output and the same fault', () => {
  const source = `
    main: push 0, 0; li s1, 40
    1: jal cell; addi s1, s1, -1; bnez s1, 1b
    2: lw t0, 4(s0); lw a0, -4(t0); li a7, 34; ecall; mv s2, s0; lw s0, 0(s0); bnez s0, 2b
    lw t0, 8(s2); here: lw a0, 0(t0)
    cell: addi sp, sp, -16; alci t0, 40; alci t0, 12; alci t1, 4; slli t2, s1, 26; sw t2, 0(t1); addi t1, t1, 4
    sw s0, 0(t0); sw t1, 4(t0); sw sp, 8(t0); mv s0, t0; addi sp, sp, 16; ret`;
  const calm = expectFault(source, 'dangling-reference', { gc: 'off' });
  expect(calm.output).toMatch(/^0x040000000x08000000.*0xa0000000$/);
  const schedules = [
    { heap: 3000 },
    { keyBits: 3 },
    { gcEvery: 7 },
    { sweepEvery: 1, sweepCells: 3 },
    { gcThreshold: 16 },
  ];
  for (const schedule of [...schedules, ...[1, 2, 3].map((gcSeed) => ({ gcSeed, gcEvery: 5, keyBits: 4 }))]) {
    const machine = run(source, schedule);
    expect(visible(machine)).toEqual(visible(calm));
    expect(machine.stats().heapCollections + machine.stats().keySweeps).toBeGreaterThan(0);
  }
});

describe('8. precise faults', () => {
  const programs = {
    'illegal-instruction': ['here: .word 0xffffffff'],
    'privilege-violation': ['here: csrrw a0, mscratch, a1'],
    breakpoint: ['here: ebreak'],
    'misaligned-access': ['alci s0, 8; li a0, -1; here: sw a0, 2(s0)'],
    'null-dereference': ['here: sw sp, 0(zero)'],
    'not-a-pointer': ['li a0, 64; here: lw a0, 0(a0)'],
    'out-of-bounds': ['alci s0, 6; li a0, 0x7fffffff; here: sw a0, 4(s0)'],
    'type-mismatch': ['alci.d s0, 4; here: amoswap.w a0, s0, (s0)'],
    'write-protected': ['.section .rodata; k: .word 3; .text; la s0, k; here: amoadd.w a0, s0, (s0)'],
    'code-access': ['la a0, here; here: lw a0, 0(a0)'],
    'bad-jump-target': ['alci t0, 8; here: jalr t0'],
    'code-check': ['here: check'],
    'dangling-reference': ['push 0, 4; mv s0, sp; pop; here: sw sp, 0(s0)'],
    'frame-state': ['jal here; here: jal here'],
    'frame-slot': ['addi sp, sp, -4; sw ra, 0(sp); here: amoswap.w a0, a1, (sp)'],
    'bad-return': ['jal f; here: ret; f: ret'],
    'bad-allocation': ['here: alc a0, sp'],
    'heap-overflow': ['here: alci a0, 1024', { heap: 1024 }],
    'stack-overflow': ['addi sp, sp, -16; here: addi sp, sp, -2048', { stack: 1024 }],
    'unknown-service': ['li a7, 12345; here: ecall'],
    'use-after-free': ['alci a0, 8; li a7, 0x5a01; ecall; here: lw a0, 0(a0)'],
    'invalid-free': ['alci a0, 8; li a7, 0x5a01; ecall; here: ecall'],
    'access-fault': ['li a0, 4; here: lw a0, 0(a0)', { flat: true }],
  } as const;

  test.each(FAULT_NAMES)('%s changes nothing', (name) => {
    const [source, options] = programs[name];
    expectFault(source, name, options);
  });
});
