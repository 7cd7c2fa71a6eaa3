import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csrNumber } from '../../src/isa/csr-names.js';
import { decode } from '../../src/isa/decode.js';
import { encode, formsOf } from '../../src/isa/encode.js';
import { operandsOf } from '../../src/isa/format.js';
import { accepts, fenceSet, readOperand } from '../../src/isa/operand.js';
import { registerNumber } from '../../src/isa/registers.js';

export const RATIFIED = 'rv32imafdc_zicsr_zifencei_zba_zbb_zbc_zbs_zbkb';

export function randomWords(count, seed) {
  return fc.sample(fc.noBias(fc.integer()), { numRuns: count, seed });
}

// prettier-ignore
export const EDGES = [
  0, 1, 2, 7, 15, 31, 32, 33, 63, 64, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, 0xffff, 0x10000, 0x01000100, 0x7fffffff,
  -0x80000000, -0x7fffffff, -0x10000, -2, -1,
];

/** Every pair of edge values, then random ones; each with a random third. */
export function operandTriples(randomCount) {
  const [a, b] = [randomWords(randomCount, 1), randomWords(randomCount, 2)];
  const pairs = [
    ...EDGES.flatMap((x) => EDGES.map((y) => [x, y])),
    ...a.map((x, i) => [x, b[i] >> (i % 32)]),
  ];
  const c = randomWords(pairs.length, 3);
  return pairs.map((pair, i) => [...pair, c[i]]);
}

/** Legal words of a record: all bits clear, all set, each bit alone, and random ones. */
export function wordsOf(encoding, randomCount = 20) {
  const fillings = [
    0,
    -1,
    ...Array.from({ length: 32 }, (_, bit) => 1 << bit),
    ...randomWords(randomCount, 4),
  ];
  const { operands } = encoding.format;
  const words = fillings
    .filter((bits) => operands.every((operand) => accepts(operand, readOperand(bits, operand))))
    .map((bits) =>
      encode({ encoding }, Object.fromEntries(operands.map((each) => [each.role, readOperand(bits, each)]))),
    );
  return [...new Set(words)];
}

const READERS = {
  register: registerNumber,
  number: Number,
  upper: Number,
  target: (text) => Number(text.slice(1)),
  csr: (text) => csrNumber(text) ?? Number(text),
  fence: fenceSet,
};

/** The least that reads a line of disassembly through the forms, so that these tests need no assembler. */
export function wordFor(line, set) {
  const [mnemonic, ...texts] = line.split(/[\s,()]+/).filter(Boolean);
  if (mnemonic === '.insn') return Number(texts[0]);
  for (const form of formsOf(mnemonic, set)) {
    const operands = operandsOf(form.arguments);
    if (
      operands.length !== texts.length ||
      form.arguments.some((each) => 'base' in each) !== line.includes('(')
    )
      continue;
    const values = operands.map((operand, i) => (operand.spelling?.value ?? READERS[operand.kind])(texts[i]));
    if (operands.every((operand, i) => accepts(operand, values[i]))) {
      return encode(form, Object.fromEntries(operands.map((operand, i) => [operand.role, values[i]])));
    }
  }
  throw new Error(`no form fits '${line}'`);
}

/** Runs lines of arithmetic through the encoder, decoder and `compute`. Returns a0, unsigned. */
export function evaluate(lines, set, ...inputs) {
  const registers = new Array(32).fill(0);
  inputs.forEach((value, i) => (registers[10 + i] = value | 0));
  for (const line of lines.split('; ')) {
    const { instruction, rd, rs1, rs2, rs3, immediate } = decode(wordFor(line, set), set);
    const { second, compute } = instruction.effect;
    registers[rd] = compute(registers[rs1], second === 'rs2' ? registers[rs2] : immediate, registers[rs3]);
  }
  return registers[10] >>> 0;
}

/** Builds a static executable with GNU as and ld, and returns its path. */
export function gnuBuild(folder, source, isa = RATIFIED) {
  const [text, object, elf] = ['test.s', 'test.o', 'test.elf'].map((name) => join(folder, name));
  writeFileSync(text, `.globl _start\n_start:\n${source}\n`);
  execFileSync('riscv64-unknown-elf-as', [`-march=${isa}`, '-mabi=ilp32', '-mno-relax', text, '-o', object], {
    stdio: 'pipe',
  });
  execFileSync('riscv64-unknown-elf-ld', ['-melf32lriscv', '-Ttext=0x200000', object, '-o', elf]);
  return elf;
}

/** The word that GNU as makes of each line. */
export function gnuWords(folder, lines, isa = RATIFIED) {
  const binary = join(folder, 'test.bin');
  execFileSync('riscv64-unknown-elf-objcopy', [
    '-Obinary',
    '-j.text',
    gnuBuild(folder, lines.join('\n'), isa),
    binary,
  ]);
  const bytes = readFileSync(binary);
  let at = 0;
  return lines.map(() => {
    const length = (bytes[at] & 3) === 3 ? 4 : 2;
    return bytes.readUIntLE((at += length) - length, length);
  });
}

/** The first few lines whose words differ, in a form that makes a readable failure. */
export function differences(lines, ours, theirs) {
  return lines
    .flatMap((line, i) =>
      ours[i] === theirs[i] ? [] : [`${line}: ${ours[i]?.toString(16)}, not ${theirs[i]?.toString(16)}`],
    )
    .slice(0, 20);
}
