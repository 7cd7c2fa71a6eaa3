// Each figure here was counted from the tables of docs/timing.md, and not taken from a run.
import { describe, expect, test } from 'vitest';
import { reportOf } from '../../src/index.js';
import { PERFECT_VIO, stallsOf, timed } from './support.js';

const CORES = ['three-stage', 'five-stage', PERFECT_VIO];
const DATA = '.data; .balign 64; words: .zero 4096; .text; la s0, words';

describe.each([false, true])('with flat: %s', (flat) => {
  test.each([
    ['three-stage', 7],
    ['five-stage', 9],
    [PERFECT_VIO, 10],
  ])('five instructions that forward their results only fill the pipeline (%#)', (core, cycles) => {
    const machine = timed('li a0, 1; add a1, a0, a0; add a2, a1, a0; sub a3, a2, a1; xor a0, a3, a3', core, {
      flat,
    });
    machine.run();
    expect(reportOf(machine)).toMatchObject({ cycles, stats: { cycles } });
  });

  // prettier-ignore
  test.each([
    ['a use directly after a load', 'lw t0, 0(s0); addi t1, t0, 1', 'load-use', [1, 1, 1]],
    ['a use as the second operand', 'lb t0, 0(s0); sub t1, zero, t0', 'load-use', [1, 1, 1]],
    ['a store of what was just loaded', 'lw t0, 0(s0); sw t0, 4(s0)', 'load-use', [1, 1, 1]],
    ['a use one instruction later', 'lw t0, 0(s0); nop; addi t1, t0, 1', 'load-use', [0, 0, 0]],
    ['a load into x0', 'lw zero, 0(s0); add t1, zero, zero', 'load-use', [0, 0, 0]],
    ['a constant that looks like the register', 'lw t0, 0(s0); addi t1, zero, 5; lw t0, 0(s0); lui t0, 40', 'load-use', [0, 0, 0]],
    ['a taken branch', 'beqz zero, 1f; nop; 1:', 'branches', [1, 2, 2]],
    ['a taken branch to the next instruction', 'beqz zero, 1f; 1:', 'branches', [1, 2, 2]],
    ['a branch that is not taken', 'bnez zero, 1f; 1:', 'branches', [0, 0, 0]],
    ['a jump', 'j 1f; nop; 1:', 'branches', [1, 2, 1]],
    ['a call and its return', 'jal f; j 1f; f: ret; 1:', 'branches', [3, 6, 4]],
    ['a loop of ten turns', 'li t0, 10; 1: addi t0, t0, -1; bnez t0, 1b', 'branches', [9, 18, 18]],
    ['a division and a remainder', 'div t0, t1, t2; remu t0, t0, t2', 'long-operations', [62, 62, 62]],
    ['a use of a single that was just loaded', 'flw ft0, 0(s0); fneg.s ft1, ft0', 'load-use', [1, 1, 1]],
    ['a floating-point register with the same number', 'lw t0, 0(s0); fneg.s f5, f5', 'load-use', [0, 0, 0]],
    ['a sum, a root and the two words of a double', 'fadd.d ft0, ft0, ft0; fsqrt.s ft1, ft1; fsd ft0, 8(s0)', 'long-operations', [35, 35, 35]],
    ['an atomic', 'amoadd.w t0, zero, (s0)', 'long-operations', [1, 1, 1]],
  ])('%s', (_, source, cause, cycles) => {
    const expected = cycles.map((count) => (count === 0 ? {} : { [cause]: count }));
    expect(CORES.map((core) => stallsOf(DATA, source, core, { flat }))).toEqual(expected);
  });

  const TWO_LOOPS = 'li t1, 3; 2: li t0, 4; 1: addi t0, t0, -1; bnez t0, 1b; addi t1, t1, -1; bnez t1, 2b';
  const DEEP =
    'pipeline: { stages: [A, B, C, D, E, F, G], execute: C, memory: F, attribute: G, branch: D, jump: B }';
  const SMALL_CACHE = 'data-cache: { size: 64, line: 16, miss: 7, ways: ';
  const A_B_A_C_A = 'lw t0, 0(s0); lw t0, 64(s0); lw t0, 0(s0); lw t0, 128(s0); lw t0, 0(s0)';
  const THROUGH = `${SMALL_CACHE} 1, writes: through, write-cycles: 4 }`;

  // prettier-ignore
  test.each([
    ['no prediction: 9 + 2 taken', 'prediction: { kind: none }', TWO_LOOPS, { branches: 22 }],
    ['static: 3 + 1 exits', 'prediction: { kind: static }', TWO_LOOPS, { branches: 8 }],
    ['two-bit: those, and each first turn', 'prediction: { kind: two-bit }', TWO_LOOPS, { branches: 12 }],
    ['static, in decode: and 1 for each of the 11 taken', 'prediction: { kind: static }\npipeline: { predict: ID }', TWO_LOOPS, { branches: 19 }],
    ['a deep memory stage', DEEP, 'lw t0, 0(s0); nop; addi t0, t0, 1', { 'load-use': 2 }],
    ['a late branch', DEEP, 'beqz zero, 1f; 1:', { branches: 3 }],
    ['a result that replaces a load', DEEP, 'lw t0, 0(s0); li t0, 1; addi t0, t0, 1', {}],
    ['a multiplication hides a load', `${DEEP}\nlatency: { multiply: 3 }`, 'lw t0, 0(s0); mul t1, t1, t1; addi t0, t0, 1', { 'long-operations': 2 }],
    ['one miss for a line', `${SMALL_CACHE} 1 }`, 'lw t0, 0(s0); lw t1, 12(s0); sw t0, 4(s0); sw t0, 16(s0)', { 'data-cache': 14 }],
    ['one way: each conflicts', `${SMALL_CACHE} 1 }`, A_B_A_C_A, { 'data-cache': 35 }],
    ['two ways: the least recently used goes', `${SMALL_CACHE} 2 }`, A_B_A_C_A, { 'data-cache': 21 }],
    ['a miss does not hide a hazard', `${SMALL_CACHE} 1 }`, 'lw t0, 0(s0); addi t0, t0, 1', { 'data-cache': 7, 'load-use': 1 }],
    ['writes through wait for the buffer', THROUGH, 'sw t0, 0(s0); sw t0, 64(s0); nop; sw t0, 128(s0)', { 'data-cache': 3 + 2 }],
    ['writes to one bus word join', THROUGH, 'sw t0, 0(s0); sw t0, 4(s0)', {}],
    ['a write may take its line for nothing', `${SMALL_CACHE} 1, writes: no-fetch }`, 'sw t0, 0(s0); lw t0, 0(s0)', {}],
    ['a write through fetches no line', THROUGH, 'sw t0, 0(s0); lw t0, 0(s0)', { 'data-cache': 7 }],
  ])('%s', (_, core, source, stalls) => {
    expect(stallsOf(DATA, source, core, { flat })).toEqual(stalls);
  });

  test('a loop misses once for each line if it fits the instruction cache, and at each turn if not', () => {
    const loop = 'li t0, 3; .balign 16; 1: .rept 13; nop; .endr; addi t0, t0, -1; bnez t0, 1b; nop';
    const misses = [64, 32].map((size) => {
      const machine = timed(loop, `instruction-cache: { size: ${size}, line: 16, ways: 1, miss: 5 }`, {
        flat,
      });
      machine.run();
      return reportOf(machine).timing!.stalls['instruction-cache'] / 5;
    });
    expect(misses).toEqual([1 + 4, 1 + 3 * 4]);
  });

  test('the cycle counter reads the stalls, and instret does not', () => {
    const source = 'rdcycle s1; rdinstret s2; div t0, t0, t0; j 1f; 1: rdcycle s3; rdinstret s4';
    const machine = timed(source, 'five-stage', { flat });
    machine.run();
    const values = ['s1', 's2', 's3', 's4'].map((name) => machine.register(name));
    expect(values).toMatchObject([0, 1, 4 + 31 + 2, 5].map((value) => ({ value })));
  });

  test('a trap flushes the pipeline, and so does the return from it', () => {
    const setUp =
      'la t0, handler; csrw mtvec, t0; j 1f; handler: csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0; mret; 1:';
    for (const trap of ['ecall', 'ebreak', '.word 0xffffffff'])
      expect(stallsOf(setUp, trap, 'five-stage', { flat, privilege: 'machine' })).toEqual({ branches: 4 });
  });
});

describe('the object machine', () => {
  // Words 0, 1 and 2 of s0 hold a pointer, an immediate primitive and an immediate pointer.
  const OBJECTS = `alci s0, 28; alci s1, 12; alci.d s2, 12; li s3, 0x40000000; addi s4, s1, 4
    sw s1, 0(s0); sw s3, 4(s0); sw s4, 8(s0)`;

  // prettier-ignore
  test.each([
    ['a checked access is free', 'sw zero, 12(s0); lw t0, 12(s0)', {}],
    ['a loaded pointer as a base', 'lw t0, 0(s0); lw t1, 0(t0)', { 'load-use': 1, 'attribute-fetch': 1 }],
    ['the same, one instruction later', 'lw t0, 0(s0); nop; lw t1, 0(t0)', { 'attribute-fetch': 1 }],
    ['the same, two later', 'lw t0, 0(s0); nop; nop; lw t1, 0(t0)', {}],
    ['a loaded pointer as a value', 'lw t0, 0(s0); beqz t0, 1f; 1:', { 'load-use': 1 }],
    ['its size', 'lw t0, 0(s0); nop; qsz t1, t0', { 'attribute-fetch': 1 }],
    ['an immediate primitive', 'lw t0, 4(s0); addi t0, t0, 1', { 'load-use': 1, 'box-opening': 1 }],
    ['a byte of one', 'lb t0, 7(s0); nop; addi t0, t0, 1', { 'box-opening': 1 }],
    ['one that is not needed yet', 'lw t0, 4(s0)', {}],
    ['an immediate pointer that is not needed yet', 'lw t0, 8(s0)', { 'box-opening': 1 }],
    ['an immediate pointer as a base', 'lw t0, 8(s0); lw t1, 0(t0)', { 'load-use': 1, 'box-opening': 2 }],
    ['making boxes', 'sw s3, 12(s0); sw s4, 16(s0)', {}],
    ['stores to even bytes and the lower half', 'sb zero, 12(s0); sb zero, 14(s0); sh zero, 12(s0)', {}],
    ['stores to odd bytes and the upper half', 'sb zero, 13(s0); sb zero, 15(s0); sh zero, 14(s0)', { 'partial-stores': 3 }],
    ['the same in raw bytes', 'sb zero, 1(s2); sh zero, 2(s2)', {}],
    ['accesses through sp', 'addi sp, sp, -16; sw zero, 0(sp); lw t0, 0(sp)', { zeroing: 1 }],
    ['accesses through a copy of sp', 'addi sp, sp, -16; mv t1, sp; sw zero, 0(t1); lw t0, 0(t1)', { zeroing: 1, 'key-checks': 2 }],
    ['a pop', 'addi sp, sp, -16; addi sp, sp, 16', { zeroing: 1, headers: 1 }],
  ])('%s', (_, source, stalls) => {
    expect(stallsOf(OBJECTS, source, PERFECT_VIO)).toEqual(stalls);
  });

  const WORD_BUS = `${PERFECT_VIO}objects: { bus: 4, clear-cycles: 2, clear-start: 1 }`;
  const ONE_LINE = 'attribute-cache: { size: 4, line: 4, ways: 1, miss: 9 }';
  const FRAME = 'addi sp, sp, -16; mv t1, sp; lw t0, 0(t1); addi sp, sp, 16';

  // prettier-ignore
  test.each([
    ['an allocation clears its cell', WORD_BUS, {}, 'alci t0, 40', { zeroing: 1 + 2 * 11 }],
    ['so does the service', WORD_BUS, {}, 'li a0, 40; li a7, 9; ecall', { zeroing: 1 + 2 * 11 }],
    ['a frame is cleared as it grows', WORD_BUS, {}, 'addi sp, sp, -16; addi sp, sp, -32', { zeroing: 1 + 2 * 4 + 1 + 2 * 8 }],
    ['a rule that is off costs nothing', WORD_BUS, { rule: { keys: 'off', zeroing: 'off' } }, FRAME, {}],
    ['reuse reads the word, and writes it too if it had no box', PERFECT_VIO, { rule: { boxes: 'reuse' } }, 'sw s3, 4(s0); sw s3, 12(s0)', { 'box-making': 1 }],
    ['without an attribute stage a header takes a pass of its own', 'three-stage', {}, 'lw t0, 0(s0); lw t1, 0(t0)', { 'load-use': 1, 'attribute-fetch': 1 }],
    ['a header misses once', ONE_LINE, {}, 'lw t0, 0(s0); lw t0, 0(s0)', { 'attribute-cache': 9 }],
    ['an atomic opens one box and makes another', ONE_LINE, {}, 'addi t1, s0, 4; lw t0, 4(s0); amoor.w t0, zero, (t1)', { 'attribute-cache': 18, 'box-making': 1, 'long-operations': 1 }],
    ['each word of a double has a box of its own', ONE_LINE, {}, 'li t0, 0x40000000; sw t0, 8(s0); fld ft0, 4(s0)', { 'attribute-cache': 27, 'long-operations': 1 }],
    ['a box and its header miss apart', ONE_LINE, {}, 'lw t0, 0(s0); lw t0, 8(s0)', { 'attribute-cache': 27, 'box-opening': 1 }],
  ])('%s', (_, core, options, source, stalls) => {
    expect(stallsOf(OBJECTS, source, core, options)).toEqual(stalls);
  });

  function collectionCycles(core, liveWords, gaps) {
    const machine = timed(`alci s0, ${4 * liveWords}; 1: j 1b`, core);
    machine.run(2);
    for (const gap of gaps) {
      machine.collect();
      machine.run(gap);
    }
    return reportOf(machine).timing!.stalls.collection;
  }

  test('a collection reads each live word twice: to mark, and to update', () => {
    const cycles = (words) => collectionCycles('collection: { read: 3, write: 1000 }', words, [1]);
    expect(cycles(103) - cycles(3)).toBe(100 * 2 * 3);
  });

  test('a hidden collector stops the program only while it is still busy', () => {
    const work = collectionCycles('collection: { mode: pause }', 100, [1]);
    const hidden = (gaps) => collectionCycles('collection: { mode: hidden }', 100, gaps);
    // Each turn of the loop takes three cycles.
    expect([hidden([1]), hidden([10, 1]), hidden([work, 1])]).toEqual([0, work - 30, 0]);
  });
});
