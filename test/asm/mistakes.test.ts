import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { LIMITS } from '../../src/asm/limits.js';
import { code, mistakes, withFiles } from './support.js';

const told = (source, options?) =>
  mistakes(source, options)
    .map(({ line, column, message, hint }) => `${line}:${column} ${message}${hint ? ` (${hint})` : ''}`)
    .join('\n');

describe('mistakes', () => {
  it('come all at once, in order, with the line, a caret and a suggestion', () => {
    const text = 'main:\tj lopo\n\taddd a0, a0, a0 # sum\nloop:\tmv a0, t9\n';
    expect(() => assemble({ name: 'bad.s', text })).toThrow(
      [
        "bad.s:1:9: error: 'lopo' is not defined",
        '    main:   j lopo',
        '              ^',
        "  hint: did you mean 'loop'?",
        "bad.s:2:2: error: unknown instruction 'addd'",
        '            addd a0, a0, a0 # sum',
        '            ^',
        "  hint: did you mean 'add'?",
        "bad.s:3:14: error: 't9' is not a register",
      ].join('\n'),
    );
  });

  it.each([
    ['addi a0, a0, 2048', '1:14 imm must be from -2048 to 2047, not 2048 (put a larger'],
    ['slli a0, a0, N\nN = 32', '1:14 shamt must be from 0 to 31, not 32'],
    ['addi a0, a0, a1', "1:14 'a1' is a register, but a number"],
    ['add a0, a1', "1:1 'add' takes 3 operands, not 2 (write 'add rd, rs1, rs2'"],
    ['ret a0', "1:5 'ret' takes no operands, not 1"],
    ['mul a0, a0, 3', "1:13 operand 3 of 'mul' must be a register"],
    ['x: sw a0, x', "1:11 operand 2 of 'sw' must be an address such as 0(a0)"],
    ['lw a0, 4(q1)', "1:10 'q1' is not a register"],
    ['x: lw a0, x(a1)', "1:11 'x' is an address"],
    ['add a0,, a1', "1:8 expected an operand, found ','"],
    ['lw a0, t0(sp)', 'rs1 must be a register other than x2'],
    ['amoadd.w a0, a1, 4(a2)', 'no offset but 0'],
    ['lcp a0, 0(a0)', 'must be another register'],
    ['c.lw t0, 0(a0)', 'one of x8 to x15'],
    ['li a0, 1 << 32', 'does not fit in 32 bits'],
    ['li a0, 09', 'a leading 0 makes a number octal'],
    ['li a0, 1 / 0', '1:10 division by zero'],
    ['li a0, (1', "1:10 expected ')'"],
    ["li a0, 'ab'", 'single quotes hold one character'],
    ['li a0, –1', 'type a plain -'],
    ['csrr a0, mcuase', "did you mean 'mcause'"],
    ['lui a0, %lo(x)', "'%lo' belongs in a 12-bit"],
    ['x: addi a0, a0, %pcrel_lo(x)', "takes the label of an 'auipc'"],
    ['j 1f', "no label '1:' after"],
    ['j far; .space 1 << 20; far:', "'call' and 'tail' reach any address"],
    ['j . + 3', 'odd address'],
    ['ld a0, 0(a1)', '64-bit'],
    ['fadd.s f0, a1, f2', "operand 2 of 'fadd.s' must be a floating-point register"],
    ['fadd.s f0, f1, f2, rnd', 'must be rne, rtz, rdn, rup, rmm or dyn'],
    ['add a0, a0, a0; mv a0, fa0', 'not a floating-point one'],
    ['fadd.h f0, f1, f2', 'only single and double precision'],
    ['main\nnop', "label needs a ':'"],
    ['a: nop\na: nop', "2:1 'a' is already defined, at program.s:1"],
    ['.equiv a, 1\n.equiv a, 2', 'already defined'],
    ['a = b\nb = a\nli a0, a', 'in terms of itself'],
    ['.wrod 1', "did you mean '.word'"],
    ['.byte 256', '1:7 256 does not fit in a byte'],
    ['x: .half x', 'an address needs 4 bytes'],
    ['.ascii "abc', '1:8 this string has no closing quote'],
    ['.space -1', 'cannot be negative'],
    ['a: .space b - a + 1; b:', 'depends on itself'],
    ['nop; nop; .org 4', 'move backwards'],
    ['.byte "ab"', "1:7 'ab' is not defined (here double quotes hold a name; text needs '.ascii'"],
    ['"a b": nop\n"a b": nop', "2:1 'a b' is already defined, at program.s:1"],
    ['j ""', '1:3 a name in quotes cannot be empty'],
    ['"a\\33[2J": nop', '1:1 a name in quotes cannot be empty, or hold a control character'],
    ['.weakref a, b\ncall a\ncall b', "3:6 'b' is not defined"],
    ['.weakref a, a\ncall a', 'in terms of itself'],
    [`.octa 0x1${'0'.repeat(32)}`, '1:7 this number needs more than 128 bits'],
    ['.octa 1 << 63', '1:7 expressions have only 64 bits'],
    ['.float 1.5.5', '1:8 this is not a decimal number'],
    ['.fill n\nn = -1', '1:7 a size cannot be negative'],
    [
      '.reloc ., R_RISCV_JALL, 0',
      "1:11 '.reloc' does not take the type 'R_RISCV_JALL' (did you mean 'R_RISCV_JAL'",
    ],
    ['nop\n.reloc 2, R_RISCV_32, 0', '2:8 the 4 bytes to relocate must lie in this section'],
    [
      'nop\n.reloc x, R_RISCV_32, 0\n.data\nx: .word 0',
      '2:8 the 4 bytes to relocate must lie in this section',
    ],
    [
      '.altmacro\n.macro m a\n.endm\nm %later\nlater = 1',
      "4:1 what follows '%' must be a number that is known",
    ],
    ['.altmacro\n.macro m a\n.endm\nm <a', "4:1 this argument's '<' has no '>'"],
    ['call t0, __riscv_save_3', "compile without -msave-restore, or link this source with 'zor cc'"],
    ['call __divdi3', "it is in GCC's library: link this source with 'zor cc'"],
    ['.file "a.c"\ncall printf', "if it is the C library's, link this source with 'zor cc'"],
    ['la.tls.gd a0, x', 'compile with -ftls-model=local-exec'],
    ['  .size f, nowhere\nf: nop', "1:3 'nowhere' is not defined"],
    ['.balign 3', 'power of two'],
    ['.rept N\n.endr\nN = 1', 'known at this line'],
    ['nop\n.if 1', "2:1 this '.if' has no '.endif'"],
    ['.else', "no '.if' before it"],
    ['.macro m\nnop', "1:1 this block has no '.endm'"],
    ['.macro m a:req\n.endm\nm', "needs a value for 'a'"],
    ['.macro m a\n.endm\nm 1, 2', 'takes 1 argument, not 2'],
    ['nop\n  /* open', "2:3 this comment has no closing '*/'"],
    ['.error "too small"', '1:1 too small'],
    ['.attribute arch, "rv64i2p1"', '64-bit'],
    ['.data\nmain: nop', "'main' is not in a code section"],
    ['.include "none.s"', "1:11 cannot find the file 'none.s'"],
  ])('in %j are told as %j', (source, expected) => expect(told(source)).toContain(expected));

  it.each([
    ['mul a0, a0, a0', '-m', '--isa +m'],
    ['lw a0, a1(a2)', '-zri', '--isa +zri'],
    ['csrr a0, mepc', 'rv32i', '--isa +zicsr'],
    ['c.nop', '-c', '--isa +c'],
    ['lcp a0, 0(a1)', '-zor', '--isa +zor'],
  ])('name the extension that %j needs', (source, isa, flag) =>
    expect(told(source, { isa })).toContain(flag),
  );

  it('show the expansion of a macro, and where it was called', () => {
    expect(mistakes('.macro load n\n  slli a0, a0, \\n\n.endm\nload 99')).toMatchObject([
      {
        line: 2,
        column: 16,
        sourceLine: '  slli a0, a0, 99',
        notes: ["in macro 'load', called at program.s:4"],
      },
    ]);
  });

  it('explain a comment that starts with a semicolon', () => {
    expect(mistakes('nop ; add one')[0].notes[0]).toContain("a comment starts with '#'");
  });

  it('keep escape sequences out of the terminal', () => {
    expect(() => assemble('.error "\\e[2J" # \x1b[2J')).toThrow(/^[ -~\n]*$/);
  });

  it.each([
    ['', 'the file is empty'],
    [' \r\n', 'the file is empty'],
    ['# only this', 'the program has no instructions'],
    [Uint8Array.of(0x7f, 69, 76, 70, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0), 'this is a binary file, not text'],
  ])('refuse the file %j', (text, message) => {
    expect(mistakes({ name: 'x.s', text })).toMatchObject([{ file: 'x.s', message }]);
  });
});

describe('limits', () => {
  const doubling = (first, next, count) =>
    first + Array.from({ length: count }, (_, i) => next(i + 1, i)).join('');

  it.each([
    ['.space 0x7fffffffffff', '256 MiB'],
    ['.bss; .space 200 << 20; .space 200 << 20', '256 MiB'],
    ['.fill 1 << 28, 8, 1', '256 MiB'],
    ['.word 1 : 100000000', '256 MiB'],
    ['.space N; N = 1 << 40', '256 MiB'],
    ['.org 0x80000000', '256 MiB'],
    ['.rept 10000; .byte 1; .align 16; .endr', '256 MiB'],
    ['.align 17', 'from 0 to 16'],
    [`.rept ${LIMITS.expandedStatements + 1}; nop; .endr`, '2,000,000 statements'],
    ['.rept 1 << 60; .endr', '2,000,000 statements'],
    ['.rept 1000000; .rept 1000000; nop; .endr; .endr', '2,000,000 statements'],
    ['.macro m; m; m; .endm; m', '256 deep'],
    ['.macro m x; m \\x\\x; .endm; m a', '1 MiB'],
    [`.rept 100000; .ascii "${'x'.repeat(1000)}"; .endr`, '64 MiB'],
    [`li a0, ${'('.repeat(100_000)}1`, '500 deep'],
    [`x: .word ${'x - '.repeat(100_000)}x`, '500 deep'],
  ])('stop case %#', (source, limit) => {
    expect(mistakes(source)).toMatchObject([{ line: 1, message: expect.stringContaining(limit) }]);
  });

  it('stop definitions that double', () => {
    const text = doubling('#define A0 xxxxxxxx\n', (i, j) => `#define A${i} A${j} A${j}\n`, 60);
    expect(mistakes({ name: 'x.S', text: `${text}A60` })[0].message).toContain('expand past the limit');
    const names = doubling('.eqv A0 x x\n', (i, j) => `.eqv A${i} A${j} A${j}\n`, 60);
    expect(mistakes(names)[0].message).toContain('past the limit');
  });

  it('work out shared definitions once', () => {
    const text = doubling('', (i, j) => `v${i} = v${j} - v${j} + v${j}\n`, 60);
    expect(code(`li a0, v60\n${text}v0 = 5`)).toEqual(code('li a0, 5'));
  });

  it('name the files of an include cycle', () => {
    const files = { 'a.s': '.include "./b.s"', 'b.s': 'nop\n.include "a.s"' };
    const found = mistakes({ name: 'a.s', text: files['a.s'] }, withFiles(files));
    expect(found).toMatchObject([
      { file: 'b.s', line: 2, message: "'a.s' includes itself: a.s → b.s → a.s" },
    ]);
  });

  it('tell a repeated mistake once, and stop after a hundred', () => {
    expect(mistakes('.rept 1000000; bad; .endr')).toHaveLength(1);
    expect(mistakes('bad\n'.repeat(5000)).slice(99)).toMatchObject([
      { line: 100 },
      { message: 'stopped after 100 errors' },
    ]);
  });

  it('allow a million statements', () => {
    expect(assemble('.rept 1000000; nop; .endr').sections[0].size).toBe(4_000_000);
  });
});
