import { describe, expect, test } from 'vitest';
import { javaText, parseJavaFloat } from '../../src/core/services/java-numbers.js';
import { createFileSystem } from '../../src/index.js';
import { expectFault, expectRegisters, load, run } from '../support/run.js';
import { inDialect, messagesOf, ran, valuesOf } from './support.js';

const BUFFER = '.data; name: .string "f"; .align 2; text: .space 16; .text';
const SPACE = 'li a0, 32; %11';
const textOf = (files, path) => new TextDecoder().decode(files.readFile(path));

test.each([
  [0, '0.0'],
  [-0, '-0.0'],
  [100, '100.0'],
  [0.001, '0.001'],
  [0.0009999, '9.999E-4'],
  [9999999, '9999999.0'],
  [1e7, '1.0E7'],
  [1.4e-45, '1.4E-45'],
  [123456.789, '123456.79'],
  [-Infinity, '-Infinity'],
  [NaN, 'NaN'],
])('the float %s prints as %s', (value, text) => {
  expect(javaText(Math.fround(value), true)).toBe(text);
});

test('a float is rounded once, from its digits', () => {
  const read = (text) => parseJavaFloat(text, true);
  expect(['16777217', '16777217.0000000000000001', '-1.5e3f', '1e', '0x1p3'].map(read)).toEqual([
    16777216,
    16777218,
    -1500,
    undefined,
    undefined,
  ]);
});

describe.each([true, false])('with flat %s', (flat) => {
  test("RARS's reads take a line each", () => {
    const source = `${BUFFER}; %12; %11; %5; %1; la a0, text; li a1, 5; %8; %4; %8; %4; %6; %2; %7; %3; %8; %4`;
    const input = 'éa\n +42 \nabcdefgh\nab\r\n1.5\n-.1\n';
    expect(ran('rars', source, { flat, input }).output).toBe('é42abcdab\n1.5-0.1\n');
  });

  test.each([
    ['%5', '12x\n', "the line is '12x'"],
    ['%5', '2147483648\n', 'a 32-bit integer'],
    ['%7', '', 'the input has ended'],
    ['%12', '\n', 'the line is empty'],
    ['%42', '', 'must be above 0'],
    ['%51', '', 'opens a dialog'],
    ['%33', '', 'plays a sound'],
    ['%214', '', 'no service of RARS'],
  ])('RARS refuses %s with the input %j', (source, input, reason) => {
    expect(ran('rars', source, { flat, input }).outcome.fault.reason).toContain(reason);
  });

  test("a seed gives Java's numbers, and a replay the same", () => {
    const draw = (service) => `li a0, 3; li a1, 10; %${service}`;
    const seed = 'li a0, 3; li a1, 42; %40';
    const source = [`${draw(41)}; %1`, `${draw(42)}; %1`, `${draw(43)}; %2`, `${draw(44)}; %3`]
      .map((step) => `${seed}; ${step}; ${SPACE}`)
      .join('; ');
    expect(ran(undefined, source, { flat }).output).toBe('-1170105035 0 0.7275637 0.7275636800328681 ');
    const machine = load(inDialect('rars', `${draw(41)}; mv s0, a0; ${draw(41)}`), { flat });
    machine.run(5);
    const saved = machine.snapshot();
    const [first, second] = [0, 1].map(
      () => (machine.restore(saved), machine.run(), valuesOf(machine, 'a0')),
    );
    expect(second).toEqual(first);
    expect(first).not.toEqual(valuesOf(machine, 's0'));
  });

  test('time counts instructions and sleep', () => {
    const source = 'li t0, 1500; 1: addi t0, t0, -1; bnez t0, 1b; li a0, 0x7fffffff; %32; %32; %30';
    expect(valuesOf(ran(undefined, source, { flat }), 'a0', 'a1')).toEqual([1, 1]);
  });

  test("RARS's files fail with -1, and leave a0 where there is no result", () => {
    const files = createFileSystem({ f: 'hello' });
    const source = `${BUFFER}; la a0, name; %1024; mv s0, a0; li a1, 1; %62; mv a0, s0; la a1, text; li a2, 9; %63; mv s1, a0
      mv a0, s0; %64; mv s2, a0; mv a0, s0; %57; mv s3, a0; %63; mv s4, a0; la a0, text; %4
      li a1, 16; %17; la t0, text; sub s5, a0, t0; li a1, 1; %17`;
    const machine = ran('rars', source, { flat, files });
    expect(valuesOf(machine, 's1', 's2', 's3', 's4', 's5', 'a0').map((it) => it | 0)).toEqual([
      4, -1, 3, -1, 0, -1,
    ]);
    expect(machine.output).toBe('ello');
  });

  test('RARS and Venus pass arguments in a0 and a1', () => {
    const options = { flat, commandLine: ['p.s', 'one', 'three'] };
    expect(ran('rars', '%1; lw a0, 4(a1); %4; lw a0, 8(a1); %1', options).output).toBe('2three0');
    const source = 'mv s0 a1; mv a1 a0; li a0 1; ecall; lw a1 0 s0; li a0 4; ecall';
    expect(ran('venus', source, options).output).toBe('3p.s');
    expect(valuesOf(ran('rars', 'nop', { flat }), 'a0', 'a1')).toEqual([0, 0]);
  });

  const HANDLER = `%10; handler: csrr a0, ucause; %1; ${SPACE}; csrr t0, uepc; addi t0, t0, 4; csrw t0, uepc; uret`;
  const trapping = (body) =>
    inDialect(
      'rars',
      `${BUFFER}; la t0, handler; csrw t0, utvec; csrsi ustatus, 1; la s0, text; ${body}; ${HANDLER}`,
    );

  test("RARS's traps stay in user mode, and take no service", () => {
    const body =
      'lw t1, 8(zero); sw t1, 8(zero); lw t1, 1(s0); sh t1, 1(s0); %999; csrr t1, 0x123; ebreak; csrr s1, ustatus';
    const machine = run(trapping(body), { flat });
    expect([machine.output, machine.privilege, ...valuesOf(machine, 's1')]).toEqual([
      '5 7 4 6 8 2 ',
      'user',
      1,
    ]);
  });

  test.each([
    ['csrci ustatus, 1; here: lw t1, 8(zero)', flat ? 'access-fault' : 'null-dereference'],
    ['li t1, 0xffff0000; here: lw t1, (t1)', flat ? 'access-fault' : 'not-a-pointer'],
    ['li a7, 5; here: ecall', 'type-mismatch'],
    ...(flat
      ? []
      : [
          ['here: lw t1, 16(s0)', 'out-of-bounds'],
          ['li t1, 0x10010000; here: lw t1, (t1)', 'not-a-pointer'],
        ]),
  ])("RARS's handler does not hide %s", (body, name) => {
    const machine = load(trapping(body), { flat });
    expect([machine.run().fault?.name, machine.output]).toEqual([name, '']);
  });

  const venus = (number) => `li a0 ${number}; ecall`;
  const allocator = (number) => `li a6 ${number}; ${venus(0x3cc)}`;

  test('Venus prints, converts and exits', () => {
    const source = `.data; n: .string "-12"; .text; la a1 n; ${venus(4)}; ${venus(5)}; mv a1 a0; ${venus(34)}
      li a1 0x3b1; ${venus(11)}; li a7 9; li a1 7; ${venus(9)}; sb a1 6 a0; ${venus(17)}`;
    const machine = run(inDialect('venus', source), { flat });
    expect([machine.output, machine.outcome.exitCode]).toEqual(['-120xFFFFFFF4α', 7]);
    expect(ran('venus', 'li a0 9', { flat }).outcome.exitCode).toBe(9);
  });

  test('Venus reads a file from its start, and writes to its end', () => {
    const files = createFileSystem({ f: 'abc' });
    const source = `${BUFFER}; la a1 name; li a2 3; ${venus(13)}; mv a1 a0; la a2 text; li a3 2; ${venus(14)}
      li a3 1; li a4 2; ${venus(15)}; mv s0 a0; li a3 9; ${venus(14)}; mv s1 a0; ${venus(14)}; mv s2 a0
      ${venus(16)}; mv s3 a0; ${venus(18)}`;
    const machine = ran('venus', source, { flat, files });
    expect(valuesOf(machine, 's0', 's1', 's2', 's3', 'a0').map((it) => it | 0)).toEqual([1, 3, -1, 0, -1]);
    expect(textOf(files, 'f')).toBe('abcab');
  });

  test("Venus's realloc keeps data and pointers, and its calloc clears what was freed", () => {
    const source = `${BUFFER}; li a1 8; ${allocator(1)}; la t0 name; sw t0 0 a0; li t0 0x7fffffff; sw t0 4 a0
      mv a1 a0; li a2 16; ${allocator(3)}; lw t0 0 a0; lbu s0 0 t0; lw s1 4 a0; mv s5 a0
      li a1 2; li a2 4; ${allocator(2)}; lw s2 4 a0; ${allocator(5)}; mv s3 a0
      mv a1 s5; ${allocator(4)}; li a1 0; ${allocator(4)}; ${allocator(1)}; mv s4 a0; ${allocator(5)}`;
    expectRegisters(
      inDialect('venus', source),
      { s0: 102, s1: 0x7fffffff, s2: 0, s3: 2, s4: 0, a0: 1 },
      { flat },
    );
    const twice = `li a1 8; ${allocator(1)}; mv a1 a0; ${allocator(4)}; here: ecall`;
    expectFault(inDialect('venus', twice), 'invalid-free', { flat });
  });

  test('Ripes prints in its own ways', () => {
    const floats = [0x40490fdb, 0x49742400, 0x3727c5ac, 0xff800000].map(
      (bits) => `li a0 ${bits}; %2; ${SPACE}`,
    );
    const machine = ran('ripes', `${floats.join('; ')}; li a0 42; %34; %35; %31; %1`, { flat });
    expect(machine.output).toMatch(/^3\.14159 1e\+06 1e-05 -inf 0x002a0b0{26}101010\d\d$/);
  });

  test('Ripes reads the console by lines, and has flags of its own', () => {
    const files = createFileSystem({ f: 'abc' });
    const source = `${BUFFER}; la a1 text; li a2 16; %63; mv a2 a0; la a0 name; li a1 0x2001; %1024; la a1 text; %64`;
    ran('ripes', source, { flat, files, input: 'de\nf\n' });
    expect(textOf(files, 'f')).toBe('abcde\n');
  });
});

describe('with no dialect', () => {
  test.each([
    ['%12; %5; %1; %12; %5', 'y\n42\n', '0', 'the rest of a line'],
    ['%5; %1', '12x\n', '12', "the line '12x' was read as the number 12"],
    ['li a0, 0x40490fdb; %2', '', 'NaN', 'holds no float'],
    [`${BUFFER}; la a0, text; li a1, 16; %17`, '', '', "Linux's result"],
  ])('%s has its old result and one warning, which gnu silences', (source, input, output, message) => {
    const [machine, named] = [undefined, 'gnu'].map((dialect) => ran(dialect, source, { input }));
    expect([machine.output, named.output, named.warnings]).toEqual([output, output, []]);
    expect(messagesOf(machine)).toEqual([expect.stringContaining(message)]);
  });

  test('whole lines of numbers, and the end of input, get no warning', () => {
    const machine = ran(undefined, '%5; %1; %6; %2; %5; %1', { input: '-7\r\n2.5' });
    expect([machine.output, machine.warnings]).toEqual(['-72.50', []]);
  });

  test('an unknown call gives ENOSYS on the flat machine, unless a classroom tool may have meant it', () => {
    const result = (dialect, number, flat = true) => {
      const machine = ran(dialect, `%${number}`, { flat });
      return machine.outcome.fault?.name ?? [machine.register('a0').value, machine.warnings.length];
    };
    expect([result(undefined, 99), result(undefined, 999), result('gnu', 59)]).toEqual([
      [-38, 0],
      [-38, 1],
      [-38, 0],
    ]);
    expect([result(undefined, 0), result(undefined, 55), result(undefined, 99, false)]).toEqual(
      Array(3).fill('unknown-service'),
    );
  });

  test('read takes a line of what is typed', () => {
    const machine = load(inDialect(undefined, `${BUFFER}; la a1, text; li a2, 16; %63; %93`), {
      interactive: true,
    });
    machine.provideInput('ab\ncd\n');
    expect(machine.run().exitCode).toBe(3);
  });
});
