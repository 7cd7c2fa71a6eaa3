import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { CollectorEvent } from '../../src/index.js';
import { MACHINE_MODE, expectFault, expectHolds, expectRegisters, load, run } from '../support/run.js';

const GARBAGE = 'li t5, 30; 8: alci t6, 100; addi t5, t5, -1; bnez t5, 8b';

describe('roots', () => {
  test.each([
    ['a register', 'mv s0, t0', 'mv t0, s0'],
    ['a pointer far outside its object', 'addi s0, t0, 2000', 'addi t0, s0, -2000'],
    ['a static', 'sw t0, global, t1', 'lw t0, global'],
    ['a growable frame', 'addi sp, sp, -16; sw t0, 4(sp)', 'lw t0, 4(sp)'],
    ["a frame's slot", 'push 1, 0; sv t0, 0', 'rst t0, 0'],
    ["a gate frame's hidden slot", 'pushg 0, 0; mv gp, t0; sv gp, 0; li gp, 0', 'rst gp, 0; mv t0, gp'],
    ["an object's slot", 'alci s0, 2, 3; sp t0, 1(s0)', 'lp t0, 1(s0)'],
    ['an immediate pointer', 'alci s0, 4; addi t0, t0, 9; sw t0, 0(s0)', 'lw t0, 0(s0); addi t0, t0, -9'],
    ['a CSR', 'csrw mtval, t0', 'csrr t0, mtval'],
    [
      'a parked stack',
      'alcb s0; alcb s1; push 1, 0; sv t0, 0; sp frame, 0(s0); lp frame, 0(s1)',
      'lp frame, 0(s0); rst t0, 0',
    ],
  ])('%s keeps an object and its box, and follows them', (_, keep, fetch) => {
    const source = `.data; global: .word 0; .text
      alci t0, 200; li t1, 0x77777777; sw t1, 0(t0); alci t0, 4; li t1, 0x5eadbeef; sw t1, 0(t0)
      ${keep}; li t0, 0; ${GARBAGE}; ${fetch}; lw a0, 0(t0)`;
    expect(
      expectRegisters(source, { a0: 0x5eadbeef }, { ...MACHINE_MODE, heap: 512 }).stats().heapCollections,
    ).toBeGreaterThan(5);
  });
});

test('cycles and boxes are reclaimed, and raw bytes are not traced', () => {
  const events: CollectorEvent[] = [];
  const machine = load(
    `alci.d s0, 4; alci t0, 8; alci t1, 8; sw t0, 0(t1); addi t2, t1, 4; sw t2, 0(t0); li t2, 1 << 30; sw t2, 4(t0)
     xori t0, t0, 3; sw t0, 0(s0); li t1, 0`,
    { onCollection: (event) => events.push(event) },
  );
  machine.run();
  machine.collect();
  expect(events).toMatchObject([
    { kind: 'heap-collection', liveBytes: 16, freedBytes: 52, liveObjects: 1, liveBoxes: 0 },
  ]);
  expect(machine.objects()).toMatchObject([{ kind: 'data-only' }]);
});

test.each([
  ['sw of a big value', 'sw t0, 0(s0)', 'boxedPrimitives'],
  ['sb to byte 3', 'sw zero, 0(s0); sb t0, 3(s0)', 'boxedPrimitives'],
  ['an atomic', 'amoswap.w t1, t0, (s0)', 'boxedPrimitives'],
  ['sw of an interior pointer', 'addi t1, s0, 1; sw t1, 0(s0)', 'boxedPointers'],
  ['sw of sp', 'sw sp, 0(s0)', 'boxedPointers'],
] as const)('%s starts a collection when it runs out of room', (_, store, boxes) => {
  const source = `alci s0, 4; alci s0, 4; li t0, 0x40404040; li s1, 200; 1: ${store}; addi s1, s1, -1; bnez s1, 1b`;
  const stats = expectRegisters(source, { s1: 0 }, { heap: 128 }).stats();
  expect(stats[boxes]).toBe(200);
  expect(stats.heapCollections).toBeGreaterThan(5);
});

test('heap-overflow comes only when live data fills the heap', () => {
  const source = 'here: alci t0, 12; sw s0, 0(t0); mv s0, t0; addi a0, a0, 1; j here';
  const machine = expectFault(source, 'heap-overflow', { heap: 1024, gcThreshold: 64 });
  expectHolds(machine, { a0: 64 });
  expect(machine.stats().peakLiveBytes).toBe(1024);
});

test('with the collector off, garbage fills it', () => {
  expect(
    expectFault('here: alci t0, 12; j here', 'heap-overflow', { heap: 1024, gc: 'off' }).stats(),
  ).toMatchObject({ heapCollections: 0, objectsAllocated: 64 });
});

test.each([
  ['a list of 300,000 cells', 'alci t0, 1, 4; sp s0, 0(t0)', 'lp s0, 0(s0)'],
  ['as long a list through immediate pointers', 'alci t0, 8; sw s0, 4(t0); addi t0, t0, 4', 'lw s0, 0(s0)'],
])('%s needs no recursion', (_, cons, next) => {
  const source = `li s1, 300000; 1: ${cons}; mv s0, t0; addi s1, s1, -1; bnez s1, 1b; 2: addi a0, a0, 1; ${next}; bnez s0, 2b`;
  const machine = expectRegisters(source, { a0: 300000 }, { heap: '16m' });
  expect(machine.stats().peakLiveBytes).toBeGreaterThan(3_000_000);
  // The extent grows with the live data, so collections get rarer.
  expect(machine.stats().heapCollections).toBeLessThan(5);
});

test('objects keep their order, contents and alignment as others die around them', () => {
  const block = fc.record({
    size: fc.integer({ min: 4, max: 90 }),
    alignment: fc.constantFrom(0, 32, 64, 256),
    cell: fc.nat(5),
  });
  const property = fc.property(fc.array(block, { minLength: 10, maxLength: 30 }), (blocks) => {
    const source = blocks.map(
      ({ size, alignment, cell }, index) =>
        `li a0, ${size}; li a1, ${alignment}; li a7, 0x5a00; ecall; li t0, ${0x40000000 + index}; sw t0, 0(a0); mv s${cell}, a0`,
    );
    const machine = run(
      source.join('\n'),
      { gcEvery: 11, verifyHeap: true },
      (each) => (each.run(), each.collect()),
    );
    const kept = blocks
      .map((each, index) => ({ ...each, index }))
      .filter(({ cell, index }) => blocks.findLastIndex((each) => each.cell === cell) === index);
    const bases = kept.map(({ cell }) => machine.register(`s${cell}`).value);
    expect(bases).toEqual(bases.toSorted((a, b) => a - b));
    expect(machine.objects().map(({ base }) => base)).toEqual(bases);
    machine.objects().forEach((object, position) => {
      const { size, alignment, index } = kept[position];
      expect([
        object.size,
        object.base % (alignment || 16),
        machine.contents(object).data[0].value.value,
      ]).toEqual([size, 0, 0x40000000 + index]);
    });
  });
  fc.assert(property, { seed: 2, numRuns: 25 });
});

test('an aligned object fits or not, whatever garbage came before it', () => {
  const after = (live: number, garbage: number) =>
    `alci s0, ${live}; alci t0, ${garbage}; li t0, 0; li a0, 12; li a1, 256; li a7, 0x5a00; here: ecall`;
  for (const garbage of [0, 100, 200]) {
    expectRegisters(after(764, garbage), { a0: { kind: 'ordinary' } }, { heap: 1024 });
    expectFault(after(780, garbage), 'heap-overflow', { heap: 1024 });
  }
});

test.each([
  ['keeps its place while the heap has room', '128k', 2016],
  ['shrinks to a tombstone in a tight heap', 4032, 16],
])('a freed object lets go of what it held, and %s', (_, heap, bytes) => {
  const machine = run(
    'alci a0, 2000; alci t0, 2000; sw t0, 100(a0); li t0, 0; li a7, 0x5a01; ecall',
    { heap },
    (each) => (each.run(), each.collect()),
  );
  expect(machine.stats().peakLiveBytes).toBe(bytes);
  expect(machine.objects()).toMatchObject([{ freed: true, size: 2000 }]);
});
