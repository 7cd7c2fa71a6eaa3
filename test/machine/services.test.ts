import { describe, expect, test } from 'vitest';
import { expectFault, expectHolds, expectRegisters, run } from '../support/run.js';

const call = (number: number) => `li a7, ${number}; ecall`;

describe.each([false, true])('host services, with flat %s', (flat) => {
  const buffer = `li a0, 8; ${call(9)}; mv s0, a0`;

  test.each([
    [1, -5, '-5'],
    [11, 0x141, 'A'],
    [34, -2, '0xfffffffe'],
    [35, 5, `${'0'.repeat(29)}101`],
    [36, -1, '4294967295'],
  ])('%i prints %i as %s', (number, value, text) => {
    expect(run(`li a0, ${value}; ${call(number)}`, { flat }).output).toBe(text);
  });

  test('strings go to the stream that is asked for', () => {
    const write = (descriptor: number) => `li a0, ${descriptor}; la a1, text; li a2, 2; ${call(64)}`;
    const source = `.data; text: .asciz "añb"; .text; la a0, text; ${call(4)}; la a0, text; addi a1, a0, 1; li a0, 2; li a2, 2; ${call(64)}; mv s0, a0; ${write(7)}`;
    expect(expectRegisters(source, { s0: 2, a0: -9 }, { flat })).toMatchObject({
      output: 'añb',
      errorOutput: 'ñ',
    });
  });

  test.each([
    [10, 0],
    [93, 7],
    [94, 7],
  ])('%i exits with %i', (number, exitCode) => {
    expect(run(`li a0, 7; ${call(number)}; ebreak`, { flat }).outcome).toEqual({
      status: 'exited',
      exitCode,
    });
  });

  test('integers are read by lines, and characters end with -1', () => {
    const source = `${call(5)}; mv s0, a0; ecall; mv s1, a0; ${call(12)}; mv s2, a0; ecall; mv s3, a0; ${call(5)}`;
    expectRegisters(source, { s0: -42, s1: 0, s2: 122, s3: -1, a0: 0 }, { flat, input: ' -42\r\nnone\nz' });
  });

  test('read string leaves room for its zero', () => {
    const source = `${buffer}; li a1, 8; ${call(8)}; ${call(4)}; ${call(8)}; ${call(4)}`;
    expect(run(source, { flat, input: 'abcdefghi\njk' }).output).toBe('abcdefghi\n');
  });

  test('read fills its buffer, and gives 0 at the end', () => {
    const read = `li a0, 0; mv a1, s0; li a2, 8; ${call(63)}`;
    expectRegisters(
      `${buffer}; ${read}; mv s1, a0; ${read}; mv s2, a0; lw s3, 0(s0); ${read}`,
      { s1: 8, s2: 4, s3: 0x66656463, a0: 0 },
      { flat, input: 'ab\n1234\ncdef' },
    );
  });

  test('a read waits for a whole line, however the input arrives', () => {
    const machine = run(call(5), { flat, interactive: true }, (each) => {
      for (const piece of ['1', '2', '3\n']) {
        expect(each.run().status).toBe('waiting');
        each.provideInput(piece);
      }
      each.run();
    });
    expectHolds(machine, { a0: 123 });
  });

  test('an unknown service hints at a7 when a0 looks like the number', () => {
    expect(expectFault('li a0, 10; here: ecall', 'unknown-service', { flat }).faultMessage()).toContain(
      'the number goes in a7',
    );
  });
});

describe('services check their pointers, and do nothing by halves', () => {
  test.each([
    ['a string with no end', '.data; s: .ascii "abcd"; .text; la a0, s; li a7, 4', 'out-of-bounds'],
    ['a null string', 'li a7, 4', 'null-dereference'],
    ['a write of a pointer', 'alci a1, 8; sw a1, 4(a1); li a0, 1; li a2, 8; li a7, 64', 'type-mismatch'],
    ['a buffer smaller than claimed', 'alci a1, 8; li a2, 9; li a7, 63', 'out-of-bounds'],
    ['a huge buffer', 'alci a1, 8; li a2, -1; li a7, 63', 'out-of-bounds'],
    [
      'a constant buffer',
      '.section .rodata; s: .zero 8; .text; la a0, s; li a1, 8; li a7, 8',
      'write-protected',
    ],
    [
      'a buffer over a return slot',
      'addi sp, sp, -16; sw ra, 8(sp); mv a0, sp; li a1, 16; li a7, 8',
      'frame-slot',
    ],
    ['a dead buffer', 'push 0, 8; mv a0, sp; pop; li a1, 8; li a7, 8', 'dangling-reference'],
    ['a negative size', 'li a0, -1; li a7, 9', 'bad-allocation'],
  ])('%s', (_, source, fault) => {
    expect(expectFault(`${source}; here: ecall`, fault, { input: 'x\n' }).output).toBe('');
  });

  test('a read whose bytes need boxes collects first', () => {
    const source = `alci s0, 16; .rept 6; alci t0, 4; .endr; mv a1, s0; li a2, 16; ${call(63)}; lw a1, 12(s0)`;
    const machine = expectRegisters(
      source,
      { a0: 16, a1: 0x706f6e6d },
      { heap: 128, input: 'abcdefghijklmnop' },
    );
    expect(machine.stats()).toMatchObject({ heapCollections: 1, boxedPrimitives: 4 });
  });
});

describe('the services for C', () => {
  const malloc = (size: number, alignment = 0) => `li a0, ${size}; li a1, ${alignment}; ${call(0x5a00)}`;
  const free = call(0x5a01);

  test('allocate gives exact bounds, or null for an impossible request', () => {
    expectRegisters(`${malloc(13, 256)}; qsz s0, a0; andi s1, a0, 255; ${call(0x5a02)}`, {
      s0: 13,
      s1: 0,
      a0: 13,
    });
    expectRegisters(malloc(-1), { a0: 0 });
    expectRegisters(malloc(8, 24), { a0: 0 });
  });

  test('every copy of a freed pointer faults, after any number of collections', () => {
    const source = `alci s0, 4; ${malloc(600)}; addi t0, a0, 8; sw t0, 0(s0); ${free}; li s1, 20
      1: ${malloc(600)}; ${free}; addi s1, s1, -1; bnez s1, 1b; lw t0, 0(s0); here: lw a0, 0(t0)`;
    expect(expectFault(source, 'use-after-free', { heap: 1024 }).stats().heapCollections).toBe(20);
  });

  test.each([
    ['an interior pointer', `${malloc(8)}; addi a0, a0, 4`],
    ['a static', '.data; s: .word 1; .text; la a0, s'],
    ['a frame', 'push 0, 4; mv a0, sp'],
    ['data', 'li a0, 64'],
  ])('free refuses %s', (_, source) => {
    expectFault(`${source}; li a7, 0x5a01; here: ecall`, 'invalid-free');
  });

  test('free of null does nothing', () => {
    expectRegisters(`${free}; li s0, 1`, { s0: 1 });
  });

  test('the command line arrives as argc and argv', () => {
    const source = `${call(0x5a05)}; mv s0, a0; lw s1, 8(a1); lw a0, 4(a1); ${call(4)}`;
    expect(expectRegisters(source, { s0: 2, s1: 0 }, { commandLine: ['name', 'an argument'] }).output).toBe(
      'an argument',
    );
  });

  const stubs = `j end; setjmp: mv a0, s0; ${call(0x5a03)}; ret; longjmp: mv a0, s0; li a7, 0x5a04; here: ecall; ret`;

  test('longjmp pops frames, and works again after keys are renumbered', () => {
    const source = `alci s0, 8; .rept 5; push 0, 0; pop; .endr; addi sp, sp, -16; jal setjmp
      add s2, s2, a0; addi s1, s1, 1; li t0, 20; beq s1, t0, 1f; jal deep
      1: ${stubs}; deep: push 0, 4; mv s3, sp; li a1, 2; jal longjmp; end:`;
    const machine = expectRegisters(source, { s2: 38 }, { keyBits: 3 });
    expect(machine.register('s3')).not.toMatchObject({ state: 'live' });
    expect(machine.frames()).toHaveLength(1);
  });

  test('longjmp into a routine that has returned faults', () => {
    const source = `alci s0, 8; jal f; jal longjmp; ${stubs}; f: push 0, 0; sp ra, 0(frame); jal setjmp; lp ra, 0(frame); pop; ret; end:`;
    expectFault(source, 'dangling-reference');
  });

  test.each([
    ['an empty buffer', ''],
    ['a code pointer', 'jal setjmp; la t0, here; sw t0, 4(s0)'],
    ['a copied address', 'jal setjmp; lw t0, 4(s0); sw t0, 4(s0)'],
    ['a replaced frame', 'jal setjmp; sw sp, 0(s0)'],
  ])('longjmp refuses %s', (_, tamper) => {
    expectFault(`alci s0, 8; push 0, 0; ${tamper}; jal longjmp; ${stubs}; end:`, 'bad-return');
  });
});
