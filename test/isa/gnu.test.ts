import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { csrNames, csrNumber } from '../../src/isa/csr-names.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { compress } from '../../src/isa/encode.js';
import { spell } from '../../src/isa/format.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { lacks, scratchFolder } from '../support/tools.js';
import { differences, gnuBuild, gnuWords, operandTriples, RATIFIED, wordFor, wordsOf } from './support.js';

const folder = scratchFolder();
const set = instructionSet(RATIFIED);
const WITHOUT_C = RATIFIED.replace('fdc', 'fd');
const BINUTILS = ['as', 'ld', 'objcopy'].map((tool) => `riscv64-unknown-elf-${tool}`);

const textOf = (word) => disassemble(decode(word, set));
const halfwords = Array.from({ length: 0x10000 }, (_, word) => word).filter(
  (word) => (word & 3) !== 3 && decode(word, set),
);

// GNU as has no way to write an empty fence set or an exact conversion's rounding mode, and lacks our CSR.
const fullWords = set.encodings
  .filter((encoding) => encoding.format.length === 4)
  .flatMap((encoding) => wordsOf(encoding))
  .filter((word) => !/^fence.* 0|^fcvt\.d\..*,.*,|popcounter/.test(textOf(word)));

/** The 32-bit instruction that a compressed one stands for. */
function expansionOf(halfword) {
  const decoded = decode(halfword, set);
  const { mnemonic, format } = decoded.instruction;
  return spell(mnemonic, format.syntaxes[0].arguments, ({ kind, role, spelling }) => {
    const value = decoded[role];
    if (spelling) return spelling.text(value);
    return (
      { register: `x${value}`, upper: `${value >>> 12}`, target: `.${value < 0 ? '' : '+'}${value}` }[kind] ??
      `${value}`
    );
  });
}

describe.skipIf(lacks(...BINUTILS))('against GNU as', () => {
  it('has the same 32-bit words', () => {
    const lines = fullWords.map(textOf);
    expect(differences(lines, fullWords, gnuWords(folder, lines, WITHOUT_C))).toEqual([]);
  });

  it('has the same word for every compressed instruction', () => {
    const lines = halfwords.map(textOf);
    expect(differences(lines, halfwords, gnuWords(folder, lines))).toEqual([]);
  });

  it('compresses the same instructions in the same way', () => {
    const swapped = ['add', 'and', 'or', 'xor', 'sub'].flatMap((name) => [
      `${name} a0, a1, a0`,
      `${name} a0, a1, zero`,
      `${name} t0, t1, t0`,
    ]);
    // GNU as compresses these only when they are written as pseudo-instructions, such as `ret`.
    const isPseudoOnly = (line) => /^jalr |^jal (zero|x0|ra|x1),/.test(line);
    const lines = [...halfwords.map(expansionOf), ...fullWords.map(textOf), ...swapped].filter(
      (line) => !isPseudoOnly(line),
    );
    const ours = lines.map((line) => wordFor(line, set)).map((word) => compress(word) ?? word);
    expect(differences(lines, ours, gnuWords(folder, lines))).toEqual([]);
  });

  it('compresses jumps as it does their pseudo-instructions', () => {
    const words = [
      'jalr zero, 0(ra)',
      'jalr zero, 0(a0)',
      'jalr ra, 0(a0)',
      'jalr ra, 4(a0)',
      'jal zero, .-2048',
      'jal t0, .+4',
    ].map((line) => wordFor(line, set));
    const lines = words.map((word) => disassemble(decode(word, set), { friendly: true }));
    expect(
      differences(
        lines,
        words.map((word) => compress(word) ?? word),
        gnuWords(folder, lines),
      ),
    ).toEqual([]);
  });

  it('makes c.jal of a near call, which GNU as leaves to its linker', () => {
    expect(compress(wordFor('jal ra, .+2046', set))).toBe(gnuWords(folder, ['c.jal .+2046'])[0]);
    expect(compress(wordFor('jal ra, .+2048', set))).toBeUndefined();
  });

  it('has the same CSR numbers', () => {
    const former = ['sptbr', 'sbadaddr', 'mbadaddr'];
    const unratified = ['popcounter', 'vnlcr'];
    const names = csrNames().filter((name) => ![...former, ...unratified].includes(name));
    const theirs = gnuWords(
      folder,
      names.map((name) => `csrr a0, ${name}`),
    );
    expect(
      differences(
        names,
        names.map(csrNumber),
        theirs.map((word) => word >>> 20),
      ),
    ).toEqual([]);
  });
});

describe.skipIf(lacks(...BINUTILS, 'qemu-riscv32'))('against qemu-riscv32', () => {
  const pairs = operandTriples(1000);

  /** Lines that take a1 and a2 to a0, each with what we expect of it. */
  function casesOf(encoding) {
    const { mnemonic, effect, format } = encoding;
    if (effect?.kind === 'branch')
      return [[`li a0, 1; ${mnemonic} a1, a2, 2f; li a0, 0; 2:`, (a, b) => Number(effect.taken(a, b))]];
    if (effect?.kind === 'atomic' && !encoding.variantOf)
      return [[`sw a1, (s1); ${mnemonic} zero, a2, (s1); lw a0, (s1)`, effect.combine]];
    if (effect?.kind !== 'arithmetic') return [];
    if (effect.second === 'rs2') return [[`${mnemonic} a0, a1, a2`, effect.compute]];
    const constant = format.operands[2];
    if (!constant) return [[`${mnemonic} a0, a1`, (a) => effect.compute(a, 0, 0)]];
    return [constant.min, constant.min >> 3, 0, 1, 13, constant.max].map((b) => [
      `${mnemonic} a0, a1, ${b}`,
      (a) => effect.compute(a, b, 0),
    ]);
  }

  it('computes the same on edge and random operands', () => {
    const cases = set.encodings.flatMap(casesOf);
    const size = cases.length * pairs.length * 4;
    const loops = cases.map(
      ([line]) =>
        `la s0, pairs; 1: lw a1, (s0); lw a2, 4(s0); ${line}; sw a0, (s1); addi s1, s1, 4; addi s0, s0, 8; bne s0, s2, 1b`,
    );
    const source = `la s1, results; la s2, pairs_end
      ${loops.join('\n')}
      la s0, results; 1: li a0, 1; mv a1, s0; sub a2, s1, s0; li a7, 64; ecall; add s0, s0, a0; bne s0, s1, 1b
      li a0, 0; li a7, 93; ecall
      .data; pairs: .word ${pairs.flatMap(([a, b]) => [a, b]).join()}; pairs_end:
      .bss; .balign 4; results: .space ${size}`;
    const output = execFileSync('qemu-riscv32', ['-cpu', 'rv32,zbkb=true', gnuBuild(folder, source)], {
      maxBuffer: size,
    });
    expect(output.length).toBe(size);
    const wrong = cases.flatMap(([line, compute], row) =>
      pairs
        .filter(([a, b], i) => !Object.is(compute(a, b, 0), output.readInt32LE((row * pairs.length + i) * 4)))
        .slice(0, 1)
        .map(([a, b]) => `${line} on ${a}, ${b}`),
    );
    expect(wrong).toEqual([]);
  });
});
