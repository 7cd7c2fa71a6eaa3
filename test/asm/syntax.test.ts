import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { PSEUDO_INSTRUCTIONS } from '../../src/asm/instructions/pseudo-table.js';
import { addressOf, bytesOf, code, data, mistakes, withFiles } from './support.js';

const same = (pairs: string[][], name = 'test.s') =>
  it.each(pairs)('reads %j as %j', (text, plain) => expect(code({ name, text })).toEqual(code(plain)));

describe('instructions', () => {
  it('gives known words', () => {
    expect(code('addi a0, a1, -1')).toEqual([0x13, 0x85, 0xf5, 0xff]);
    expect(code('alci s0, 1, 4')).toEqual([0x8b, 0x70, 0x04, 0x08]);
    expect(code('c.li a0, 1')).toEqual([0x05, 0x45]);
  });

  same([
    ['ADDI A0, Sp, 1', 'addi a0, sp, 1'],
    ['add rix, frame, rcd; add root, core, ctxt; mv bm, cnst', 'add x1,x2,x3; add x3,x3,x4; mv x26,x27'],
    ['sp sp, 0(sp)', 'sp x2, 0(x2)'],
    ['lw a0, t1(s0); sb a0, t1(s0); lp a0, t1(s0)', 'lw.r a0, t1(s0); sb.r a0, t1(s0); lp.r a0, t1(s0)'],
    ['jlib ra, 4(s0); jlib s0, 4', 'jlib 4(s0); jlib 4(s0)'],
    ['pusht 1, 3', 'alci frame, 1, 3'],
    ['lcp a0, 2(s0)', 'lp a0, 2(s0); sp zero, 2(s0)'],
    ['scp a0, 2(s0)', 'sp a0, 2(s0); li a0, 0'],
    ['lcp.r a0, t0(s0); scp a0, t0(s0)', 'lp.r a0, t0(s0); sp.r zero, t0(s0); sp.r a0, t0(s0); li a0, 0'],
    ['ror a0, a0, 3; bset a0, a0, 3', 'rori a0, a0, 3; bseti a0, a0, 3'],
    ['beq a0, a1, 8; j -4; j 0x10000', 'beq a0, a1, .+8; j .-4; j .-8'],
    ['li a0, 1_000 + 0o17 + 0XfUL // so', 'li a0, 1030'],
    ['li\u00a0a0,\u20031', 'li a0, 1'],
    ['größe: j größe', 'j .'],
    ['nop\n.end\nanything', 'nop'],
  ]);

  it('has a meaning for every pseudo-instruction, and assembles each', () => {
    const example = {
      rd: 'a0',
      fd: 'fa0',
      fs: 'fa1',
      ft: 'fa2',
      target: 'here',
      symbol: 'here',
      csr: 'mepc',
      marker: '%tprel_add(here)',
    };
    for (const { syntax, mnemonic, meaning, expansion } of PSEUDO_INSTRUCTIONS) {
      const fill = (text) =>
        text.replace(
          /\b([rf][dst]\d?|target|symbol|csr|marker|imm|offset|value|position|length)\b/g,
          (name) =>
            name in example
              ? example[name]
              : name[0] === 'r'
                ? { rs: 'a1', rt: 'a2', rs1: 'a3', rs2: 'a4' }[name]
                : '4',
        );
      const bytes = code(`here: ${fill(syntax)}`, { isa: mnemonic === 'bfext' ? 'rv32i_xbdraft' : '-zbb' });
      if (!expansion.includes('…')) expect(bytes, syntax).toEqual(code(`here: ${fill(expansion)}`));
      expect(meaning, mnemonic).toMatch(/\w+ /);
    }
  });

  it('takes the instructions of a draft from its records', () => {
    expect(code('cmov a0, a1, a2, a3', { isa: '+zbt' })).toEqual([0x33, 0x55, 0xb6, 0x6e]);
    expect(mistakes('cmov a0, a1, a2, a3')[0].message).toContain('--isa +zbt');
  });

  it('compresses only when asked, and when the set allows', () => {
    expect(code('addi a0, a0, 1')).toHaveLength(4);
    expect(code('.option rvc; addi a0, a0, 1; .option norvc; nop')).toHaveLength(6);
    expect(code('.attribute arch, "rv32i2p1_c2p0"; nop')).toHaveLength(2);
    expect(code('.attribute arch, "rv32i2p1_zicsr2p0"; nop')).toHaveLength(4);
    expect(code('.option rvc; nop', { isa: '-c' })).toHaveLength(4);
  });
});

describe('names', () => {
  same([
    [
      'li a0, N; li a1, BIG; lw a0, N(sp); alci s0, N, N\nN = 3\nBIG = 0x12345',
      'li a0,3; li a1,0x12345; lw a0,3(sp); alci s0,3,3',
    ],
    ['li a0, N; .set N, 1; li a0, N; .set N, N + 1; li a0, N', 'li a0, 1; li a0, 1; li a0, 2'],
    ['.set y, 1; .eqv x, y + 1; .set y, 5; li a0, x * 2', 'li a0, 12'],
    ['.equ count, t0; addi count, count, 1', 'addi t0, t0, 1'],
    ['.equ frame, 16; addi sp, sp, -frame; lw a0, frame(sp)', 'addi sp, sp, -16; lw a0, 16(sp)'],
    ['root: la a0, root; s1: j s1; la a0, root + 4', 'a: la a0, a; b: j b; la a0, a+4'],
    ['a: .loop: j .loop\nb: j .loop\n.loop: j .only\nc: .only: nop', 'j .; j .+4; j .+4; nop'],
    ['csrr a0, MINE\n.equ MINE, 0x7c0', 'csrr a0, 0x7c0'],
    ['li a0, end - start\nstart: beqz a0, end\nend:', 'li a0, 4; beqz a0, .+4'],
    ['.weak maybe; lui a0, %hi(maybe); addi a0, a0, %lo(maybe)', 'lui a0, 0; mv a0, a0'],
  ]);

  const files = (...texts) => texts.map((text, i) => ({ name: `${i}.s`, text }));

  it('keeps the labels of files apart, but finds one that only another file has', () => {
    const program = assemble(files('loop: j loop', 'loop: j loop\nmain: j helper', 'helper: j .'));
    expect(bytesOf(program)).toEqual(code('j .; j .; j .+4; j .'));
    expect(program.entry).toBe(0x10008);
    expect(mistakes(files('x: nop', 'x: nop', 'j x'))[0].message).toBe(
      "'x' is ambiguous: it is defined at 0.s:1 and 1.s:1",
    );
  });

  it('prefers a global to a weak definition, and refuses two globals', () => {
    expect(code(files('.weak f; j f; f: nop', '.globl f; f: ret'))).toEqual(code('j .+8; nop; ret'));
    expect(mistakes(files('.globl f; f: nop', '.globl f; f: ret'))[0]).toMatchObject({ file: '1.s' });
  });

  it('enters at _start, else main, else the first instruction', () => {
    expect(assemble('main: nop\n_start: nop').entry).toBe(0x10004);
    expect(assemble('nop\nmain: nop').entry).toBe(0x10004);
    expect(assemble('greeting: .string "abc"\nbegin: nop').entry).toBe(0x10004);
  });

  it('takes constants from its options', () => {
    expect(code('.ifdef FAST; li a0, FAST; .endif', { defines: { FAST: '7' } })).toEqual(code('li a0, 7'));
  });
});

describe('RARS', () => {
  same([
    [
      'addi t0 t0 -1\nlw t1 -4(sp)\nsw t1 (t0)\nlui t0 %hi(4096)',
      'addi t0,t0,-1; lw t1,-4(sp); sw t1,0(t0); lui t0,1',
    ],
    [
      '.eqv CTR t2\n.eqv LIMIT 20\n.eqv CLEAR add CTR, zero, zero\nCLEAR\nli CTR, LIMIT',
      'add t2,zero,zero; li t2,20',
    ],
    [
      '.macro done\nli a7, 10\n.end_macro\n.macro done(%n)\nli a0, %n\n.end_macro\ndone\ndone(3)\ndone 4',
      'li a7,10; li a0,3; li a0,4',
    ],
    [
      '.macro spin (%r, %by)\nloop: addi %r, %r, %by\nbnez %r, loop\n.end_macro\nspin(a0, -1)\nspin (a1 2)',
      'addi a0,a0,-1; bnez a0,.-4; addi a1,a1,2; bnez a1,.-4',
    ],
    ['.macro one\nnop\n.end_macro\n.macro twice(%body)\n%body\n%body\n.end_macro\ntwice(one)', 'nop; nop'],
    ['csrw t0, mtvec; b .', 'csrw mtvec, t0; j .'],
  ]);

  it('gives each call of a macro its own string', () => {
    const program = assemble(`
      .macro print(%text)
      .data
      label: .string %text
      .text
      la a0, label
      .end_macro
      print("a, b)")
      print("label")`);
    expect(String.fromCharCode(...bytesOf(program, '.data'))).toBe('a, b)\0label\0');
  });

  it('reads lists without commas, over lines, and with counts', () => {
    expect(data('.byte 1 -2 3\n4, 5\n.byte 7 : 2')).toEqual([1, 254, 3, 4, 5, 7, 7]);
    expect(data('.byte 5 - 2, 5 -2')).toEqual([3, 3]);
    expect(data('x: .string\n"a"\n"b"')).toEqual([97, 0, 98, 0]);
  });

  it('aligns halves and words with their labels, until .align 0', () => {
    const program = assemble('nop\n.data\na: .byte 1\nb:\n.word 2');
    expect(addressOf(program, 'b') - addressOf(program, 'a')).toBe(4);
    expect(data('.byte 1\n.half 2')).toEqual([1, 0, 2, 0]);
    expect(data('.align 0\n.byte 1\n.half 2')).toEqual([1, 2, 0]);
    expect(data('.byte 1\n.2byte 2\n.4byte 3')).toEqual([1, 2, 0, 3, 0, 0, 0]);
    expect(code('c.nop; .word 0x13')).toHaveLength(6);
  });
});

describe('rarer directives', () => {
  same([
    ['nop\n.subsection 1\nret\n.subsection 0\nebreak', 'nop; ebreak; ret'],
    ['.asciiz "a"; .string8 "b"', '.ascii "a\\0b\\0"'],
    ['.dc.b 1, 2; .dc.w 3; .dc.l 4', '.byte 1, 2; .2byte 3; .4byte 4'],
  ]);
});

describe('the C preprocessor', () => {
  same(
    [
      ['#define N 3 // three\n#define ADD(r, n) addi r, r, (n)\nADD(a0, N + 1) # N', 'addi a0, a0, 4'],
      ['#define TWO(x) \\\n  x; /* again */ \\\n  x\nTWO(nop)', 'nop; nop'],
      ['#define REG(n) a ## n\n#define ALL(op, ...) op __VA_ARGS__\nALL(mv, REG(0), REG(1))', 'mv a0, a1'],
      ['#define S(x) #x\n.ascii S(a b.)', '.ascii "a b."'],
      ['#if defined(A) || __riscv_xlen == 32 && 1 << 2 + 1 == 8\nnop\n#elif 1\nret\n#else\nx\n#endif', 'nop'],
      ['#if (0 ? 1 : 2) == 2 ? 0 ? 0 : 1 : 0\nnop\n#else\nx\n#endif', 'nop'],
      ['#if N && 8 / N || (N ? 8 % N : 1) || 1 / 0\nnop\n#else\nx\n#endif', 'nop'],
      ['#define A\n#undef A\n#ifndef A\n# if 0\nx\n# else\nnop\n# endif\n#endif /* A */', 'nop'],
      [
        '# if it is zero, stop\n# define the table\n# else go on\n# include the rest\n# error handling\nnop',
        'nop',
      ],
      ['#define nop nop; nop\n#define N 1\nnop\n.ascii "N"', 'nop; nop; .byte 78'],
      ['#define DO(code...) code\n#define RUN DO\nRUN(mv a0, // to\n a1)\nnop', 'mv a0, a1; nop'],
      ['#define THRICE(x) .rept 3; x; .endr\nTHRICE(ret)', 'ret; ret; ret'],
    ],
    'test.S',
  );

  it('includes headers, guarded or once', () => {
    const options = {
      ...withFiles({
        'src/a.h': '#ifndef A\n#define A 1\n#include <b.h>\n#endif',
        'lib/b.h': '#pragma once\n#include "../src/a.h"\nnop',
      }),
      includePaths: ['lib'],
      defines: { B: '2' },
    };
    const text = '#include "a.h"\n#include "b.h"\nli a0, A + B';
    expect(code({ name: 'src/main.S', text }, options)).toEqual(code('nop; li a0, 3'));
  });

  it('is off in other files', () => {
    expect(mistakes('#define N 1\nli a0, N')[0].hint).toContain("ends in '.S'");
  });
});

describe('includes and lines', () => {
  it('reads text and bytes from beside the including file', () => {
    const options = withFiles({ 'a/b/one.s': '.incbin "../raw", 1, 2', 'a/raw': Uint8Array.of(0, 1, 2, 3) });
    expect(code({ name: 'a/main.s', text: '.include "b/one.s"' }, options)).toEqual([1, 2]);
  });

  it('counts the expansion of a macro as the line of its call', () => {
    const options = withFiles({ 'lib.s': '.macro two\nnop\nnop\n.endm\nret' });
    const { lines, files } = assemble('.include "lib.s"\n\ntwo\nli a0, 0x12345\n', options);
    expect(files.map(({ name }) => name)).toEqual(['program.s', 'lib.s']);
    expect(lines).toEqual({
      addresses: Uint32Array.of(0x10000, 0x10004, 0x1000c, 0x10014),
      files: Uint32Array.of(1, 0, 0, 0),
      lines: Uint32Array.of(5, 3, 4, 0),
    });
  });
});

describe('far branches', () => {
  same([
    ['beq a0, a1, far; .space 4088; far:', '.insn b 0x63, 0, a0, a1, .+4092; .space 4088'],
    ['beq a0, a1, far; .space 4092; far:', 'bne a0, a1, .+8; j far; .space 4092; far:'],
    ['far: .space 4100; bltu a0, a1, far', 'far: .space 4100; bgeu a0, a1, .+8; j far'],
  ]);

  it('settles a chain in which each branch pushes the one before out of reach', () => {
    const count = 300;
    const link = (i) => `b${i}: beqz a0, to${i}\n${i > 0 ? `to${i - 1}:` : ''} .space 4084\n`;
    const chain = Array.from({ length: count }, (_, i) => link(i)).join('');
    const program = assemble(`${chain}.space 8\nto${count - 1}: ret`);
    const first = bytesOf(program).slice(0, 8);
    expect(first).toEqual(code(`bnez a0, .+8; j .+${addressOf(program, 'to0') - 0x10004}`));
  });
});
