import { describe, expect, test } from 'vitest';
import { reportOf } from '../../src/index.js';
import { workspace } from '../cli/workspace.js';
import { expectFault, expectHolds, expectRegisters, load, run } from '../support/run.js';

const under = (name, choice) => ({ rule: { [name]: choice } });
const C = { rules: 'c' };

describe('public-area', () => {
  const reading = (
    offset,
  ) => `addi sp, sp, -16; li t0, 7; sw t0, 0(sp); sw ra, 12(sp); mv t1, sp; sw t0, 8(t1); jal leaf; li a7, 10; ecall
    leaf: here: lw a0, ${offset}(sp); ret`;

  test('none closes it', () => {
    expectRegisters(reading(0), { a0: 7 });
    expectFault(reading(0), 'frame-state', under('public-area', 'none'));
  });

  test('frame opens all but the return slot', () => {
    expectFault(reading(8), 'frame-state');
    expectRegisters(reading(8), { a0: 7 }, under('public-area', 'frame'));
    expectFault(reading(12), 'frame-slot', under('public-area', 'frame'));
  });
});

describe('misaligned=allow', () => {
  const allow = under('misaligned', 'allow');

  test.each(['alci', 'alci.d'])('moves data across the words of an %s object', (make) => {
    const source = `${make} s0, 12; li t0, 0x89abcdef; sw t0, 1(s0); sh t0, 7(s0); lw a0, 1(s0); lh a1, 3(s0); lw a2, 0(s0); lw a3, 6(s0)`;
    expectRegisters(source, { a0: 0x89abcdef, a1: 0xffff89ab, a2: 0xabcdef00, a3: 0x00cdef00 }, allow);
  });

  test.each([
    ['alci s0, 8; here: sw s0, 2(s0)', 'misaligned-access'],
    ['alci s0, 8; addi t0, s0, 2; here: amoadd.w t1, t1, (t0)', 'misaligned-access'],
    ['alci s0, 8; sw s0, 4(s0); here: lw t0, 1(s0)', 'type-mismatch'],
    ['alci s0, 8; here: lw t0, 5(s0)', 'out-of-bounds'],
    ['addi sp, sp, -16; sw ra, 12(sp); here: sh zero, 11(sp)', 'frame-slot'],
  ])('still refuses %s', (source, fault) => void expectFault(source, fault, allow));
});

test('zeroing=off leaves data, but no pointer, and the allocating services still clear', () => {
  const source = `addi sp, sp, -16; li t0, 7; sw t0, 0(sp); sw sp, 4(sp); addi sp, sp, 16; addi sp, sp, -16; lw a1, 0(sp); lw a2, 4(sp)
    li s1, 20; 1: li a0, 12; li a7, 9; ecall; lw t1, 8(a0); or a3, a3, t1; sw t0, 8(a0); alci t1, 12; lw t1, 8(t1); or a4, a4, t1; addi s1, s1, -1; bnez s1, 1b`;
  expectHolds(run(source, { ...under('zeroing', 'off'), heap: 48 }), { a1: 7, a2: 0, a3: 0, a4: 7 });
});

describe('boxes=reuse', () => {
  const reuse = under('boxes', 'reuse');

  test('makes one box for a word, however often it is stored to', () => {
    const source = `alci s0, 8; li s1, 100; lui t0, 0x70000
      1: add t1, t0, s1; sw t1, 0(s0); add t1, s0, s1; sw t1, 4(s0); addi s1, s1, -1; bnez s1, 1b
      lw a0, 0(s0); lw a1, 4(s0)`;
    const holds = { a0: 0x70000001, a1: { index: 1 } };
    expect(expectRegisters(source, holds).stats()).toMatchObject({
      boxedPrimitives: 100,
      boxedPointers: 100,
    });
    expect(expectRegisters(source, holds, reuse).stats()).toMatchObject({
      boxedPrimitives: 1,
      boxedPointers: 1,
    });
  });

  test("leaves a static object's first box, which no collector sees", () => {
    expectRegisters(
      'la s0, x; alci t0, 8; addi t0, t0, 4; sw t0, 0(s0); li t0, 0; lw t0, 0(s0); lw a0, 0(t0); .data; x: .word x + 4',
      { a0: 0 },
      reuse,
    );
  });

  test('cannot put another frame into a jump buffer', () => {
    const source = `addi sp, sp, -16; alci s0, 8; mv a0, s0; jal set; jal other
      set: li a7, 0x5a03; ecall; ret
      other: addi sp, sp, -16; sw sp, 0(s0); mv a0, s0; jal jump
      jump: li a7, 0x5a04; here: ecall`;
    expectFault(source, 'bad-return', reuse);
  });
});

describe('the c preset', () => {
  test("gives a pointer's bytes as data, and keeps the rest of them when one is stored to", () => {
    const source = `alci s0, 8; addi t0, s0, 5; sw t0, 0(s0); sw s0, 4(s0); lbu a0, 0(s0); andi a0, a0, 15
      lhu t1, 6(s0); srli t2, s0, 16; sub a1, t1, t2; sb a1, 0(s0); lw a3, 0(s0); andi t0, t0, -256; sub a2, a3, t0`;
    expectRegisters(source, { a0: 5, a1: 0, a2: 0, a3: { kind: 'data' } }, C);
  });

  test.each([
    ['xori a0, s0, 15', 10],
    ['li t0, 3; xor a0, t0, s0', 6],
    ['li t0, 3; andn a0, s0, t0', 4],
    ['bseti a0, s0, 3', 13],
    ['li t0, 32; bclr a0, s0, t0', 4],
    ['binvi a0, s0, 1', 7],
    ['minu a0, s0, s1', 0],
    ['max a0, s1, s0', 5],
    ['maxu a0, zero, s0', 5],
    ['xori a0, s0, 16'],
    ['ori a0, s0, 62'],
    ['li t0, -1; or a0, t0, s0'],
    ['xor a0, s0, s1'],
    ['li t0, -4; andn a0, s0, t0'],
    ['andn a0, t0, s0'],
    ['bseti a0, s0, 4'],
    ['bset a0, t0, s0'],
    ['minu a0, s0, zero'],
    ['slli t0, s0, 0; minu a0, t0, t0'],
  ])('%s keeps a pointer only as the rule says', (operation, index) => {
    const source = `alci s1, 16; addi s0, s1, 5; ${operation}; mv a1, a0; li a0, 0`;
    expectRegisters(source, { a1: index === undefined ? { kind: 'data' } : { kind: 'ordinary', index } }, C);
    expectRegisters(source, { a1: { kind: 'data' } });
  });
});

describe('the small holes', () => {
  test('a load that cannot move sp takes nothing from a device', () => {
    const source = `li t0, 1; li t1, 4; ciop s0, t0, t1; li s1, 7
      1: addi sp, sp, -16; addi sp, sp, 16; addi s1, s1, -1; bnez s1, 1b
      addi sp, sp, -16; lbu sp, 0(s0); lbu a1, 0(s0)`;
    expectRegisters(source, { a1: 66 }, { privilege: 'machine', keyBits: 3, input: 'ABC' });
  });

  test('a reservation dies with its frame', () => {
    const source = (between) =>
      `addi sp, sp, -16; mv s0, sp; lr.w t0, (s0); ${between}; mv s0, sp; sc.w a1, t0, (s0)`;
    expectRegisters(source('nop'), { a1: 0 });
    expectRegisters(source('addi sp, sp, 16; addi sp, sp, -16'), { a1: 1 });
  });

  test.each([
    ['mv a0, s0; li a1, 16; li a7, 0x5a00', 'bad-allocation'],
    ['li a0, 4; mv a1, s0; li a7, 0x5a00', 'bad-allocation'],
    ['mv a0, s0; mv a1, s0; li a7, 8', 'type-mismatch'],
    ['li a0, 0; mv a1, s0; mv a2, s0; li a7, 63', 'type-mismatch'],
    ['li a0, 1; mv a1, s0; mv a2, s0; li a7, 64', 'type-mismatch'],
  ])('no service takes a pointer as a size: %s', (setUp, fault) => {
    expectFault(`alci s0, 16; ${setUp}; here: ecall`, fault);
  });

  describe.each(['sliding', 'fixed'])('pointers into a freed object keep their order (%s)', (collector) => {
    const freed = 'li t0, 1000; alc a0, t0; addi s0, a0, 500; li a7, 0x5a01; ecall';
    const churn =
      'li s2, 200; 1: alci s1, 60; sltu t0, s1, s0; sltu t1, s1, a0; xor t0, t0, t1; or a1, a1, t0; addi s2, s2, -1; bnez s2, 1b';

    test.each(['8k', 1536])('in a heap of %s', (heap) => {
      expectRegisters(
        `${freed}; ${churn}`,
        { a1: 0, s0: { state: 'freed', index: 500 } },
        { heap, ...under('collector', collector) },
      );
    });

    test('and stale ones do not fill the heap', () => {
      const source = `alci s0, 400; li s1, 100; 1: li t0, 2000; alc a0, t0; sw a0, 0(s0); addi s0, s0, 4; li a7, 0x5a01; ecall; addi s1, s1, -1; bnez s1, 1b`;
      expectRegisters(source, { s1: 0 }, { heap: '16k', ...under('collector', collector) });
    });
  });
});

describe('choosing rules', () => {
  test('a choice with no fast paths gets neither shortcuts nor translation', () => {
    const machine = load('li s0, 9; 1: addi s0, s0, -1; bnez s0, 1b', {
      ...under('public-area', 'none'),
      engine: 'translator',
    });
    const attempts = [];
    machine.processor.observe({ attempting: () => attempts.push(machine.pc) });
    machine.run();
    expect(attempts.length).toBeGreaterThanOrEqual(machine.instructions);
  });

  test('--rule beats the preset and --disable, and the report names the result', () => {
    const machine = load('nop', {
      rules: 'c',
      disable: ['keys', 'bounds'],
      rule: { collector: 'sliding', keys: 'on' },
    });
    expect(reportOf(machine)).toMatchObject({
      disabledChecks: ['bounds'],
      rules: { bounds: 'off', keys: 'on', collector: 'sliding', 'pointer-bytes': 'data' },
    });
  });

  const { zor, write } = workspace({ 'p.s': 'alci s0, 8\nlw a0, 1(s0)\n' });

  test('flags add to the rules of a configuration, and an unsafe choice warns', () => {
    write('c.yaml', 'rule:\n  misaligned: allow\n  zeroing: off\n');
    const { status, stdout, stderr } = zor('run p.s --config c.yaml --rule boxes=reuse --report -');
    expect([status, JSON.parse(stdout).rules]).toMatchObject([
      0,
      { misaligned: 'allow', zeroing: 'off', boxes: 'reuse' },
    ]);
    expect(stderr).toMatch(/^WARNING: --rule zeroing=off: this machine is NOT memory-safe/);
  });

  test.each([
    ['--rule misalined=allow', "did you mean 'misaligned'"],
    ['--rule misaligned=alow', 'misaligned takes fault or allow'],
    ['--rule misaligned', 'takes NAME=CHOICE'],
    ['--rule __proto__=on', 'names no rule'],
    ['--rules C99', 'takes sheet or c'],
  ])('%s is refused', (flags, message) => {
    expect(zor(`run p.s ${flags}`)).toMatchObject({ status: 125, stderr: expect.stringContaining(message) });
  });
});
