// Each active element of a vector access obeys the scalar rules.
import { describe, expect, test } from 'vitest';
import { expectFault, expectRegisters, load, run } from '../support/run.js';
import { ISA } from './support.js';

const VECTORS = { isa: ISA };
const C_RULES = { ...VECTORS, rules: 'c' };

/** s0 points at 12 bytes that hold 1, 2 and a number too large for a tagged word; v8 holds 4 more such. */
const SET_UP = `
  alci s0, 12; li t0, 1; sw t0, 0(s0); li t0, 2; sw t0, 4(s0); li t0, 0x7abcdef0; sw t0, 8(s0)
  vsetivli zero, 4, e32, m1, ta, ma; vid.v v8; li t0, 0x60000000; vadd.vx v8, v8, t0
  vid.v v4; vsll.vi v4, v4, 2; li t1, 4`;

const wordsOf = (machine, register) => [...new Int32Array(machine.vectors().registers[register].buffer)];

describe('a fault changes nothing, and names its element', () => {
  test.each([
    ['vle32.v v8, (s0)', 'element 3'],
    ['vse32.v v8, (s0)', 'element 3'],
    ['vlse32.v v8, (s0), t1', 'element 3'],
    ['vsse32.v v8, (s0), t1', 'element 3'],
    ['vluxei32.v v8, (s0), v4', 'element 3'],
    ['vsoxei32.v v8, (s0), v4', 'element 3'],
    ['vlseg2e32.v v8, (s0)', 'element 1, field 1'],
    ['vssseg2e32.v v8, (s0), t1', 'element 2, field 1'],
    ['vsuxseg3ei32.v v8, (s0), v4', 'element 1, field 2'],
    ['vl1re16.v v8, (s0)', 'element 6'],
    ['vs1r.v v8, (s0)', 'element 12'],
  ])('%s', (line, place) => {
    const { outcome } = expectFault(`${SET_UP}\nhere: ${line}`, 'out-of-bounds', VECTORS);
    expect(outcome.fault.reason).toMatch(new RegExp(`^${place}: `));
  });

  test.each([
    ['not-a-pointer', 'li s0, 0x10000; here: vle8.v v8, (s0)'],
    ['null-dereference', 'vmv.v.x v4, s0; here: vluxei32.v v8, (zero), v4'],
    ['code-access', 'la s0, here; here: vle8.v v8, (s0)'],
    ['misaligned-access', 'addi s0, s0, 1; here: vle16.v v8, (s0)'],
    ['type-mismatch', 'sw s0, 4(s0); vsetivli zero, 3, e32; here: vle32.v v8, (s0)'],
    ['type-mismatch', 'sw s0, 0(s0); here: vle8.v v8, (s0)'],
    ['write-protected', '.section .rodata; fixed: .zero 16; .text; la s0, fixed; here: vse32.v v8, (s0)'],
    ['frame-slot', 'addi sp, sp, -16; sw ra, 12(sp); mv s0, sp; here: vse32.v v8, (s0)'],
    ['frame-state', 'here: vle8.v v8, (sp)'],
    ['frame-state', 'here: vmv.x.s sp, v8'],
    [
      'dangling-reference',
      'jal t; here: vle8.v v8, (s0); t: addi sp, sp, -16; mv s0, sp; addi sp, sp, 16; ret',
    ],
  ])('%s: %s', (fault, lines) => void expectFault(`${SET_UP}; ${lines}`, fault, VECTORS));

  test('no vector reaches a device', () => {
    const source = 'li a0, 1; li a1, 8; ciop s0, a0, a1; vsetivli zero, 1, e8; here: vse8.v v8, (s0)';
    expectFault(source, 'access-fault', { ...VECTORS, privilege: 'machine' });
  });

  test('a store that lacks heap for its boxes writes none of them', () => {
    const source = `.data; table: .zero 64; .text; la s0, table; li t0, 0x60000000
      vsetivli zero, 16, e32, m4; vmv.v.x v8, t0; here: vse32.v v8, (s0)`;
    expectFault(source, 'heap-overflow', { ...VECTORS, heap: 48 });
  });

  test('on the flat machine too', () => {
    const source =
      'li t1, 0x40000000; addi a0, sp, -4; vsetivli zero, 2, e32; vid.v v8; here: vsse32.v v8, (a0), t1';
    const { outcome } = expectFault(source, 'access-fault', { ...VECTORS, flat: true });
    expect(outcome.fault.reason).toMatch(/^element 1: /);
  });

  test("a handler finds the element's address in mtval, and 0 in vstart", () => {
    const source = `la t0, handler; csrw mtvec, t0; ${SET_UP}; vle32.v v8, (s0)
      handler: csrr a1, mtval; sub a1, a1, s0; csrr a2, vstart; csrw mtvec, zero; li a7, 10; ecall`;
    expectRegisters(
      source,
      { a1: 12, a2: 0 },
      {
        ...VECTORS,
        privilege: 'machine',
      },
    );
  });
});

describe('what is not active is not checked', () => {
  test('a masked-off element', () => {
    const source = `${SET_UP}; vmv.v.i v0, 0b0101; vse32.v v8, (s0), v0.t; vle32.v v4, (s0), v0.t; lw a1, 4(s0); lw a2, 8(s0)`;
    const machine = expectRegisters(source, { a1: 2, a2: 0x60000002 }, VECTORS);
    expect(wordsOf(machine, 4)).toEqual([0x60000000, 4, 0x60000002, 12]);
  });

  test('an element below vstart, and any when vl is 0', () => {
    const source = `${SET_UP}; addi s1, s0, -4; csrwi vstart, 1; vle32.v v4, (s1); csrr a1, vstart
      vsetivli zero, 0, e8; vse8.v v8, (zero)`;
    expect(wordsOf(expectRegisters(source, { a1: 0 }, VECTORS), 4)).toEqual([0, 1, 2, 0x7abcdef0]);
  });
});

describe('a fault-only-first load', () => {
  test.each([
    ["stops at the object's end", 'vle32ff.v v8, (s0)', 3, [1, 2, 0x7abcdef0, 0x60000003]],
    [
      'stops before a pointer',
      'sw s0, 4(s0); vle32ff.v v8, (s0)',
      1,
      [1, 0x60000001, 0x60000002, 0x60000003],
    ],
    ['takes only whole segments', 'vlseg2e32ff.v v8, (s0)', 1, [1, 0x60000001, 0x60000002, 0x60000003]],
  ])('%s', (_, lines, vl, words) => {
    expect(wordsOf(expectRegisters(`${SET_UP}; ${lines}; csrr a1, vl`, { a1: vl }, VECTORS), 8)).toEqual(
      words,
    );
  });

  test('faults at element 0', () => {
    expectFault(`${SET_UP}; addi s0, s0, 12; here: vle8ff.v v8, (s0)`, 'out-of-bounds', VECTORS);
  });
});

describe('vector registers hold only data', () => {
  test('a pointer that goes through one comes back as its integer view', () => {
    expectFault(
      `${SET_UP}; vmv.s.x v8, s0; vmv.x.s s1, v8; bne s0, s1, 1f; here: lw a0, 0(s1); 1:`,
      'not-a-pointer',
      VECTORS,
    );
  });

  test('so does one that is loaded under pointer-bytes=data', () => {
    const source = `${SET_UP}; sw s0, 0(s0); vsetivli zero, 3, e32; vle32.v v8, (s0); vse32.v v8, (s0)
      lw s1, 0(s0); bne s0, s1, 1f; here: lw a0, 0(s1); 1:`;
    const machine = run(source, C_RULES);
    expect(machine.outcome.fault.name).toBe('not-a-pointer');
  });
});

test("a store through sp opens the caller's public area, as sw does", () => {
  const source = `mv s1, ra; addi sp, sp, -32; sw ra, 28(sp); addi sp, sp, -16; vsetivli zero, 4, e32; vid.v v8
    vse32.v v8, (sp); jal 1f; li a7, 10; ecall; 1: vle32.v v4, (sp); lw a1, 12(sp); ret`;
  expect(wordsOf(expectRegisters(source, { a1: 3 }, VECTORS), 4)).toEqual([0, 1, 2, 3]);
});

test('a plug-in sees each element, and can refuse the last before the first is stored', () => {
  const seen = [];
  const access = (event) => {
    seen.push(event);
    if (seen.length === 3) event.refuse('mine', 'no');
  };
  const source =
    '.data; table: .zero 12; .text; la s0, table; vsetivli zero, 3, e32; vmv.v.i v8, 7; vse32.v v8, (s0)';
  const machine = load(source, { ...VECTORS, plugins: [{ access }] });
  expect(machine.run()).toMatchObject({ fault: { name: 'mine', reason: 'element 2: no' } });
  expect(machine.contents(machine.objects()[0]).data.map(({ value }) => value.value)).toEqual([0, 0, 0]);
});
