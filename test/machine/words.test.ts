import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Machine } from '../../src/index.js';
import { MACHINE_MODE, addressOf, expectFault, expectRegisters, run } from '../support/run.js';

const baseOf = (machine: Machine, name: string) => (machine.register(name) as { base: number }).base;
const wordsAt = ({ hart }: Machine, address: number, count = 1) =>
  Array.from({ length: count }, (_, index) => hart.memory.get(address + 4 * index) >>> 0);

describe('bit layouts', () => {
  test('a header stands below a 16-aligned base, with the size in bytes above its tag', () => {
    const machine = run('alci s0, 10; alci.d s1, 7; alci s2, 2, 5');
    const bases = ['s0', 's1', 's2'].map((name) => baseOf(machine, name));
    expect(bases.map((base) => base % 16)).toEqual([0, 0, 0]);
    expect(bases.flatMap((base) => wordsAt(machine, base - 4))).toEqual([
      (10 << 2) | 0,
      (7 << 2) | 1,
      (5 << 2) | 2,
    ]);
  });

  test('a split object has raw bytes, then π, then its slots', () => {
    const machine = run('alci s0, 2, 5; li t0, -1; sw t0, 0(s0); sp s0, 1(s0)');
    const base = baseOf(machine, 's0');
    expect(wordsAt(machine, base, 5)).toEqual([0xffffffff, 0, 2 << 1, 0, base | 0b0011]);
  });

  test('bit 30 of a header is the seal, and bit 31 the mark of free', () => {
    const machine = run('alci s0, 8; seal s0; alci a0, 8; li a7, 0x5a01; ecall', MACHINE_MODE);
    expect(['s0', 'a0'].flatMap((name) => wordsAt(machine, baseOf(machine, name) - 4))).toEqual([
      0x40000020, 0x80000020,
    ]);
  });

  test("a code object's header has its end and its public end", () => {
    const machine = run('@app:\nmain\nprivate\nmain: cpfc\nnop');
    expect(wordsAt(machine, baseOf(machine, 'gp') - 8, 2)).toEqual([(12 << 1) | 3, (4 << 1) | 3]);
  });

  test('each form of tagged word', () => {
    const machine = run(
      `alci s0, 20; li t0, -3; sw t0, 0(s0); li t0, 0x40000001; sw t0, 4(s0); sw s0, 8(s0)
       addi t0, s0, 6; sw t0, 12(s0); li t0, 9; li t1, 7; ciop t0, t0, t1; sw t0, 16(s0)`,
      MACHINE_MODE,
    );
    const base = baseOf(machine, 's0');
    const [small, primitive, pointer, boxed, io] = wordsAt(machine, base, 5);
    expect([small, pointer, io]).toEqual([0xfffffffa, base | 0b0011, (9 << 20) | (7 << 5) | 0b01111]);
    expect([primitive & 0b11, ...wordsAt(machine, primitive & ~3)]).toEqual([0b01, 0x40000001]);
    const [tag, index] = wordsAt(machine, boxed & ~15, 2);
    expect([boxed & 0xf, tag & ~15, index]).toEqual([0b0111, base, 6]);
  });

  test('a frame header, a return slot, and a stored frame pointer with its key', () => {
    const machine = run(`
      main: jal leaf; jal leaf; jal f; back: nop
      leaf: push 0, 0; pop; ret
      f: addi sp, sp, -16; sw ra, 12(sp); sw sp, 0(sp); called: jal g
      g: push 1, 4; ebreak`);
    const [fixed, growable, entry] = machine.frames();
    expect(wordsAt(machine, growable.base, 8)).toEqual([
      (2 << 6) | 0b11111,
      0,
      16 << 1,
      4 << 1,
      entry.base,
      0,
      addressOf(machine, 'f'),
      addressOf(machine, 'called'),
    ]);
    expect(wordsAt(machine, fixed.base)).toEqual([(2 << 6) | 0b111111]);
    const [pointer, , , slot] = wordsAt(machine, growable.sp, 4);
    expect(slot).toBe((addressOf(machine, 'back') << 4) | 0b1011);
    expect(wordsAt(machine, pointer & ~15, 3)).toEqual([growable.base | 1, -16 >>> 0, 2]);
  });
});

describe('boxing', () => {
  test.each([
    ['sw', 0, 0x3fffffff, 0],
    ['sw', 0, -0x40000000, 0],
    ['sw', 0, 0x40000000, 1],
    ['sw', 0, -0x40000001, 1],
    ['sh', 0, 0x8000, 0],
    ['sh', 2, 0x3fff, 0],
    ['sh', 2, 0xc000, 0],
    ['sh', 2, 0x4000, 1],
    ['sh', 2, 0x8000, 1],
    ['sb', 2, 0x80, 0],
    ['sb', 3, 0x3f, 0],
    ['sb', 3, 0xc0, 0],
    ['sb', 3, 0x40, 1],
    ['sb', 3, 0x80, 1],
  ])('%s at byte %i of %i makes %i boxes', (store, offset, value, boxes) => {
    const machine = expectRegisters(`alci s0, 4; li t0, ${value}; ${store} t0, ${offset}(s0); lw a0, 0(s0)`, {
      a0: value << (8 * offset),
    });
    expect(machine.stats().boxedPrimitives).toBe(boxes);
  });

  test.each([
    ['every sw of a big value makes a box', 'alci s0, 4', 'sw t0, 0(s0); sw t0, 0(s0)', 2],
    ['sb and sh change a box in place', 'alci s0, 4', 'sw t0, 0(s0); sb t0, 3(s0); sh t0, 2(s0)', 1],
    ['raw bytes need none', 'alci.d s0, 4', 'sw t0, 0(s0)', 0],
  ])('%s', (_, make, stores, boxes) => {
    expect(run(`${make}; li t0, 0x40404040; ${stores}`).stats().boxedPrimitives).toBe(boxes);
  });

  test('a box belongs to one word', () => {
    const source =
      'alci s0, 8; li t0, 0x40000000; sw t0, 0(s0); lw t0, 0(s0); sw t0, 4(s0); li t0, 1; sb t0, 0(s0); lw a0, 0(s0); lw a1, 4(s0)';
    expectRegisters(source, { a0: 0x40000001, a1: 0x40000000 });
  });

  test.each([
    ['mv t0, s0', 0, { kind: 'ordinary', index: 0 }],
    ['addi t0, s0, -9', 1, { kind: 'ordinary', index: -9 }],
    ['cpfc; mv t0, gp', 0, { kind: 'code', index: 0 }],
    ['cpfc; addi t0, gp, 8', 1, { kind: 'code', index: 8 }],
    ['mv t0, ra', 0, { kind: 'code', index: 0 }],
    ['push 0, 0; mv t0, sp', 1, { kind: 'frame', state: 'live' }],
    ['li t0, 4095; li t1, 8; ciop t0, t0, t1', 0, { kind: 'io', base: 4095 * 16 }],
    ['li t0, 4096; li t1, 8; ciop t0, t0, t1', 1, { kind: 'io', base: 4096 * 16 }],
  ])('the pointer from %s needs %i boxes, and loads as it was', (make, boxes, a0) => {
    const machine = expectRegisters(`alci s0, 4; ${make}; sw t0, 0(s0); lw a0, 0(s0)`, { a0 }, MACHINE_MODE);
    expect(machine.stats().boxedPointers).toBe(boxes);
  });

  test('sb and sh destroy a pointer, and its bytes cannot be loaded', () => {
    expectRegisters(
      'alci s0, 8; sw s0, 0(s0); sw s0, 4(s0); li t0, 7; sb t0, 1(s0); sh t0, 6(s0); lw a0, 0(s0); lw a1, 4(s0)',
      { a0: 0x700, a1: 0x70000 },
    );
    expectFault('alci s0, 4; sw s0, 0(s0); here: lbu a0, 3(s0)', 'type-mismatch');
  });

  test('static words are boxed as they need, and can be changed', () => {
    const source = `.data; big: .word 0x7fffffff, 5; link: .word big + 4
      .text; la s0, big; sb zero, 0(s0); lw a0, 0(s0); lw t0, link; lw a1, 0(t0)`;
    expectRegisters(source, { a0: 0x7fffff00, a1: 5 });
  });

  test('tagged words behave as plain bytes under any loads and stores', () => {
    const access = fc.record({
      width: fc.constantFrom('b', 'h', 'w'),
      place: fc.nat(7),
      value: fc.integer(),
    });
    const property = fc.property(fc.array(access, { minLength: 8, maxLength: 24 }), (accesses) => {
      const body = accesses.map(({ width, place, value }) => {
        const offset = place & -{ b: 1, h: 2, w: 4 }[width];
        const loads = `l${width} a0, ${offset}(s0); ecall; lbu a0, 3(s0); ecall; lhu a0, 6(s0); ecall; lw a0, 0(s0); ecall`;
        return `li t0, ${value}; s${width} t0, ${offset}(s0); ${loads}`;
      });
      const output = (make: string, flat = false) =>
        run(`${make}; li a7, 34; ${body.join('\n')}`, { flat }).output;
      const plain = output('addi s0, sp, -16', true);
      expect(plain).toHaveLength(40 * accesses.length);
      for (const make of ['alci s0, 8', 'addi sp, sp, -8; mv s0, sp']) expect(output(make)).toBe(plain);
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });
});

describe('pointer arithmetic', () => {
  const prelude = 'alci s0, 64; addi s0, s0, 20; li t0, 2; li t1, -16';

  test.each([
    ['addi a0, s0, -100', -80],
    ['add a0, s0, t0', 22],
    ['add a0, t0, s0', 22],
    ['sub a0, s0, t0', 18],
    ['sh1add a0, t0, s0', 24],
    ['sh2add a0, t0, s0', 28],
    ['sh3add a0, t0, s0', 36],
    ['andi a0, s0, -8', 16],
    ['and a0, t1, s0', 16],
    ['ori a0, s0, 15', 31],
    ['or a0, t0, s0', 22],
    ['c.mv a0, s0; c.addi a0, 1', 21],
  ])('%s keeps the pointer, with index %i', (instruction, index) => {
    expectRegisters(`${prelude}; ${instruction}`, { a0: { kind: 'ordinary', index } });
  });

  test.each([
    'add a0, s0, s0',
    'sub a0, t0, s0',
    'sub a0, s0, s0',
    'sh2add a0, s0, t0',
    'andi a0, s0, 15',
    'and a0, s0, s0',
    'ori a0, s0, 16',
    'or a0, s0, t1',
    'andn a0, s0, t0',
    'maxu a0, s0, t0',
    'bclri a0, s0, 0',
  ])('%s gives data', (instruction) => {
    expectRegisters(`${prelude}; ${instruction}`, { a0: { kind: 'data' } });
  });

  test('comparisons and differences see base + index', () => {
    expectRegisters(
      `${prelude}; addi s1, s0, 12; sub a0, s1, s0; sltu a1, s0, s1; andi a2, s0, 15; snez a3, s0`,
      { a0: 12, a1: 1, a2: 4, a3: 1 },
    );
  });

  test('srli and slli keep a frame pointer only as an adjacent pair', () => {
    const align = (between: string, shift = 4) =>
      `addi sp, sp, -32; addi a0, sp, 7; srli a0, a0, 4; ${between}; slli a0, a0, ${shift}`;
    expectRegisters(align(''), { a0: { kind: 'frame', index: -32 } });
    expectRegisters(`.option rvc; ${align('')}`, { a0: { kind: 'frame', index: -32 } });
    expectRegisters(align('nop'), { a0: { kind: 'data' } });
    expectRegisters(align('', 3), { a0: { kind: 'data' } });
  });
});

describe('atomics', () => {
  test('they move and advance pointers, and box big values', () => {
    const source = `alci s0, 4; alci s1, 16; li t0, 8; amoswap.w zero, s1, (s0); amoadd.w a0, t0, (s0)
      li t0, 0x3fffffff; amoswap.w a1, t0, (s0); amoadd.w zero, t0, (s0); lw a2, 0(s0)`;
    expectRegisters(source, {
      a0: { kind: 'ordinary', index: 0 },
      a1: { kind: 'ordinary', index: 8 },
      a2: 0x7ffffffe,
    });
  });

  test('a reservation follows its object, and serves one sc.w at that word', () => {
    const source = `alci t1, 64; alci s0, 8; li t0, 5; lr.w a0, (s0); li t1, 0; sc.w a1, t0, (s0); sc.w a2, zero, (s0)
      lr.w a3, (s0); addi s1, s0, 4; sc.w a4, t0, (s1)`;
    expectRegisters(source, { a1: 0, a2: 1, a3: 5, a4: 1 });
  });
});
