import { describe, expect, test } from 'vitest';
import { assemble, createMachine, readElf, writeElf } from '../../src/index.js';
import { dataOf, inDialect, messagesOf, ran, valuesOf } from './support.js';

const FLAT = { flat: true };
const data = (dialect, text) => inDialect(dialect, `nop\n.data\n${text}`);
const words = (dialect, text) => [...new Int32Array(inDialect(dialect, text).sections[0].bytes.buffer)];
const symbols = (program) => Object.fromEntries(program.symbols.map(({ name, address }) => [name, address]));

test.each([
  ['gnu', '.byte 50 -8', [42]],
  ['gnu', '.byte 1; .half 2', [1, 2, 0]],
  ['rars', '.byte 50 -8, 3 +4 010', [50, 248, 3, 4, 8]],
  ['rars', '.eqv TOP 30; .byte TOP -5', [30, 251]],
  ['rars', '.eqv BOTH 3 -1; .byte BOTH', [3, 255]],
  ['rars', '.byte 50 - 8 (3 -1)', [42, 2]],
  ['rars', '.byte 1; .half 2', [1, 0, 2, 0]],
  ['rars', '.string "a" "b"', [97, 0, 98, 0]],
  ['venus', '.byte 010 -1; .half 2', [10, 255, 2, 0]],
  ['venus', '#define N 7\n# define nothing\n.byte N', [7]],
  ['ripes', '.byte 1; .align 4; .byte 2', [1, 0, 0, 0, 2]],
  ['ripes', '.byte 2*3+1 10-2-3 -3+1 (2*3)+1', [8, 11, 252, 7]],
])('in %s, %s', (dialect, text, bytes) => {
  const program = data(dialect, text);
  expect([dataOf(program), program.warnings]).toEqual([bytes, undefined]);
});

test.each([
  ['ripes', 'lw a0 -4 sp; sb a1 3 t0', 'lw a0, -4(sp); sb a1, 3(t0)'],
  ['venus', '.equ N 8; lhu a0 N sp; x: sw a1 x t0', 'lhu a0, 8(sp); x: sw a1, x, t0'],
  ['venus', 'li a0 0x1000', 'lui a0, 1; addi a0, a0, 0'],
  ['rars', 'mv a0, a1; x: call x', 'add a0, zero, a1; x: call ra, x'],
  [undefined, 'addi, a0, zero, 15', 'addi a0, zero, 15'],
])('in %s, %s is %s', (dialect, text, plain) => {
  expect(words(dialect, text)).toEqual(words('gnu', plain));
});

test('a dialect starts where its tool does', () => {
  const source = 'li s0, 1\nmain: li s1, 1\n_start: nop';
  const start = (dialect, text = source) => valuesOf(ran(dialect, text), 's0', 's1');
  expect(['gnu', 'rars', 'venus', 'ripes'].map((name) => start(name))).toEqual([
    [0, 0],
    [1, 1],
    [1, 1],
    [1, 1],
  ]);
  expect(start('venus', `.globl main\n${source}`)).toEqual([0, 1]);
});

test('.import takes a file once, after the one that names it', () => {
  const files = {
    'a.s': '.import b.s\n.globl f\nf: li a0, 5\nret',
    'b.s': '.import "a.s"\n.globl g\ng: j f',
  };
  const program = inDialect('venus', '.import a.s\n.import <b.s>\njal g\nmv a1 a0\nli a0 17\necall', {
    readFile: (path) => files[path],
  });
  expect(createMachine(program).run()).toEqual({ status: 'exited', exitCode: 5 });
});

test.each([
  ['rars', '@a:\nprivate\nnop', 'RARS has no code objects'],
  ['rars', String.raw`.string "\\u \u0041 \u37"`, 'program.s:1:21: error'],
  ['ripes', 'li a0 LED_MATRIX_0_BASE', 'zor has only a console'],
  [undefined, 'lw a0 0 t0', '--dialect ripes'],
  ['spim', 'nop', "there is no dialect 'spim'"],
])('in %s, %s is refused', (dialect, text, message) => {
  expect(() => inDialect(dialect, text)).toThrow(message);
});

describe('with no dialect', () => {
  test.each([
    ['.byte 50 -8\n.byte 1 -2', [50, 248, 1, 254], '--dialect gnu'],
    ['.byte 1, 50 -8', [1, 42], '--dialect rars'],
    ['.eqv TOP 30; .byte TOP -5', [25], '--dialect rars'],
  ])('%s keeps its reading, with one warning', (text, bytes, flag) => {
    const program = data(undefined, text);
    expect(dataOf(program)).toEqual(bytes);
    expect(program.warnings).toMatchObject([{ line: 3, hint: expect.stringContaining(flag) }]);
  });

  test.each([
    ['setup: li s0, 64\nmain: nop', 2],
    ['main: nop\nsw a0, 4, t0', 2],
    ['j main\nf: ret\nmain: nop', undefined],
    ['f: ret\nmain: call f', undefined],
    ['.globl f\nf: ret\nmain: nop', undefined],
    ['nop\n_start: nop', undefined],
    ['x: .word 50 - 8, 50-8, -8\nmain: sw a0, x, t0', undefined],
  ])('%j has a warning at line %s', (text, line) => {
    expect(assemble(text).warnings?.[0].line).toBe(line);
  });

  test.each([true, false])("a section's name reaches all of its data, with flat %s", (flat) => {
    const source =
      '.section block, "a"; .word 21; more: .word 4; .text; la t0, block; lw s0, 0(t0); lw s1, 4(t0); lw s2, more';
    expect(valuesOf(ran(undefined, source, { flat }), 's0', 's1', 's2')).toEqual([21, 4, 4]);
    expect(valuesOf(ran(undefined, `${source}; .data; block: .word 1, 2`, { flat }), 's0')).toEqual([1]);
  });
});

describe('an address after .data or .text', () => {
  const source = `.text 0x400100\nmain: lw s0, b; lw s1, d; la s2, main\n.data 0x10020001\na: .byte 1\nb: .word 7
    .data 0x10010000\nc: .word 8\n.text\nj 1f\n.text 0x400200\n1: nop\n.data\nd: .word 9`;

  test.each([undefined, 'rars'])('is honoured on the flat machine, in dialect %s', (dialect) => {
    const machine = ran(dialect, source, FLAT);
    expect(symbols(machine.sourceMap.program)).toEqual({
      main: 0x400100,
      a: 0x10020001,
      b: 0x10020004,
      c: 0x10010000,
      d: 0x10010004,
    });
    expect([machine.outcome.status, ...valuesOf(machine, 's0', 's1', 's2')]).toEqual([
      'exited',
      7,
      9,
      0x400100,
    ]);
    expect(machine.warnings).toEqual([]);
  });

  test('is not on the object machine, which says so, of an ELF file too', () => {
    const machine = createMachine(readElf(writeElf(assemble(source)), 'a.elf'));
    machine.run();
    expect(valuesOf(machine, 's0', 's1')).toEqual([7, 9]);
    expect(messagesOf(machine)).toEqual([
      expect.stringMatching(/^1: the object machine has no fixed addresses/),
    ]);
  });

  test('gives way in all places if it is wrong in many', () => {
    const program = assemble(`nop\n${'.data 0x20000\n.word 1\n'.repeat(500)}`);
    expect(program.warnings.map(({ message }) => message.slice(0, 13))).toEqual([
      'the address 0',
      'every address',
    ]);
    expect(program.sections.at(-1).address).toBeLessThan(0x20000);
  });

  test('may lie far from the code', () => {
    const machine = ran(undefined, 'lui t0, 0x90000; lw s0, 0(t0); .data 0x90000000; .word 5', FLAT);
    expect(valuesOf(machine, 's0')).toEqual([5]);
  });

  test.each([
    ['.data 0x20000; a: .word 1; .data 0x20000; b: .word 2', 'another part'],
    ['.data 0x10000; a: .word 1; b: .word 2', 'another part'],
    ['.data 0xffff0000; a: .word 1; b: .word 2', 'ends below it'],
    ['.text 0x8000; nop; .data; a: .word 1; b: .word 2', 'must follow the code'],
    ['.text 0x20001; nop; .data; a: .word 1; b: .word 2', 'multiple of 4'],
  ])('that cannot be had gives way, with a warning: %s', (text, why) => {
    const machine = ran(undefined, `lw s0, a; lw s1, b; ${text}`, FLAT);
    expect([machine.outcome.status, ...valuesOf(machine, 's0', 's1')]).toEqual(['exited', 1, 2]);
    expect(messagesOf(machine)).toEqual([expect.stringContaining(why)]);
  });
});

describe('an ELF file', () => {
  const versionOf = (bytes) => /"version":(\d)/.exec(Buffer.from(bytes).toString('latin1'))[1];

  test.each([true, false])('remembers its dialect, with flat %s', (flat) => {
    const elf = writeElf(
      inDialect('venus', '.globl main; nop; main: li a0 1; li a1 58; ecall; li a0 3; ret'),
    );
    const machine = createMachine(readElf(elf, 'a.elf'), { flat });
    expect([machine.run(), machine.output]).toEqual([{ status: 'exited', exitCode: 3 }, '58']);
    expect([versionOf(elf), versionOf(writeElf(assemble('nop')))]).toEqual(['2', '1']);
  });

  test('cannot be run in another', () => {
    expect(() => createMachine(inDialect('venus', 'nop'), { dialect: 'rars' })).toThrow(
      'built in dialect venus',
    );
    expect(() => createMachine(assemble('nop'), { dialect: 'rars' })).toThrow('built without one');
    expect(createMachine(assemble('nop'), { dialect: 'gnu' }).run().status).toBe('exited');
  });
});
