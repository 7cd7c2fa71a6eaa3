import { describe, expect, test } from 'vitest';
import { Random } from '../../src/check/stress/random.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { differences, gnuWords } from '../isa/support.js';
import { build } from '../support/run.js';
import { lacks, scratchFolder } from '../support/tools.js';
import { FORMS, GNU_ISA, ISA, lineFor } from './support.js';

function ourWords(lines) {
  const { bytes } = build(lines.join('\n'), { isa: ISA }).sections.find(({ kind }) => kind === 'code');
  return [...new Uint32Array(bytes.slice().buffer)];
}

const random = new Random(17, 0);
const anyValue = ({ min, max, except }) => {
  const value = random.between(min, max);
  return except.includes(value) ? 0 : value;
};
const LINES = FORMS.flatMap((form) =>
  [({ min }) => min, ({ max }) => max, anyValue, anyValue].map((choose) => lineFor(form, choose)),
);

test('disassembly assembles back to the same word', () => {
  const words = ourWords(LINES);
  const texts = words.map((word) => disassemble(decode(word, instructionSet(ISA))));
  expect(differences(texts, ourWords(texts), words)).toEqual([]);
});

describe.skipIf(lacks('riscv64-unknown-elf-as'))('against GNU as', () => {
  const folder = scratchFolder();

  test('every form of every instruction has the same word', () => {
    expect(differences(LINES, ourWords(LINES), gnuWords(folder, LINES, GNU_ISA))).toEqual([]);
  });

  test('comparisons that have no record expand alike', () => {
    const lines = ['', 'u'].flatMap((sign) => [
      ...['lt', 'ge'].flatMap((relation) =>
        [-15, 0, 1, 16].flatMap((imm) =>
          ['', ', v0.t'].map((mask) => `vms${relation}${sign}.vi v4, v8, ${imm}${mask}`),
        ),
      ),
      ...['v4, v8, a1', 'v4, v8, a1, v0.t', 'v0, v8, a1, v0.t, v12', 'v4, v8, a1, v0.t, v12'].map(
        (operands) => `vmsge${sign}.vx ${operands}`,
      ),
    ]);
    const ours = ourWords(lines);
    // It reads one word for each line, and some lines make several.
    const padded = [...lines, ...new Array(ours.length - lines.length).fill('')];
    const texts = (words) => words.map((word) => disassemble(decode(word, instructionSet(ISA))));
    expect(texts(ours)).toEqual(texts(gnuWords(folder, padded, GNU_ISA)));
  });
});
