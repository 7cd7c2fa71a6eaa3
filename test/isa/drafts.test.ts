import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { DRAFTS } from '../../src/isa/catalogue.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { formsOfEncoding } from '../../src/isa/encode.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { lacks } from '../support/tools.js';
import { BIT_DEFINITIONS } from './bit-definitions.js';
import { differences, evaluate, operandTriples, randomWords, wordFor, wordsOf } from './support.js';

const draft = (name) => DRAFTS.find((extension) => extension.name === name);
const xbdraft = instructionSet('+xbdraft');
const xbmi = instructionSet('+xbmi');

describe.each(DRAFTS)('$name, bit by bit', ({ name, encodings }) => {
  const triples = operandTriples(200);

  it.each(encodings().filter((encoding) => encoding.effect))('$mnemonic', ({ mnemonic, effect }) => {
    const definition = BIT_DEFINITIONS[name][mnemonic] ?? BIT_DEFINITIONS[name][mnemonic.replace(/i$/, '')];
    expect(
      triples.find((operands) => !Object.is(effect.compute(...operands), definition(...operands))),
    ).toBeUndefined();
  });
});

describe('the examples of draft 0.37', () => {
  const CRC_CHECK = (instruction) =>
    ~[...'123456789'].reduce(
      (state, digit) =>
        evaluate(`xor a0, a0, a1; ${instruction} a0, a0`, xbdraft, state, digit.charCodeAt(0)),
      -1,
    ) >>> 0;

  it.each([
    [
      'a prefix sum of bits',
      'zip a0, a0; zip a0, a0; slli a1, a0, 4; c.add a0, a1; slli a1, a0, 8; c.add a0, a1; slli a1, a0, 16; c.add a0, a1',
      [0b10110010],
      0x43321110,
    ],
    [
      'the indices of set bits',
      'zip a0, a0; zip a0, a0; slli a1, a0, 1; or a0, a0, a1; slli a1, a0, 2; or a0, a0, a1; and a1, a0, a2; bext a0, a1, a0',
      [0b10110010, 0, 0x87654321],
      0x8652,
    ],
    ['the tenth set bit', 'bdep a0, a1, a0; ctz a0, a0', [0x55555555, 0x200], 18],
    ['an absolute value', 'sub a1, zero, a0; max a0, a0, a1', [-5], 5],
    ['leading ones', 'c.not a0; clz a0, a0', [0xfff00001], 12],
    ['a multiplexer', 'c.neg a2; c.and a0, a2; andc a1, a1, a2; c.or a0, a1', [11, 22, 1], 11],
    [
      'sheep and goats',
      'bext a2, a0, a1; c.not a1; bext a0, a0, a1; pcnt a1, a1; ror a0, a0, a1; c.or a0, a2',
      [0x12345678, 0x0f0f0f0f],
      0x13572468,
    ],
    ['a compressed reversal', 'c.brev a0', [0x87654321], 0x84c2a6e1],
    ['nibbles fanned out', 'zip4 a0, a0; nswap.b a0, a0', [0x1234], 0x10203040],
    ['cmix, with the mask in the middle', 'cmix a0, a0, a1, a2', [0x1234, 0xff00, 0x5678], 0x1278],
    ['cmov, with the condition in the middle', 'cmov a0, a0, a1, a2', [1, 0, 3], 3],
    ['fsl, with the amount in the middle', 'fsl a0, a0, a1, a2', [0x12345678, 8, 0xabcdef01], 0x345678ab],
  ])('%s', (_, lines, inputs, result) => {
    expect(evaluate(lines, xbdraft, ...inputs)).toBe(result);
  });

  it.each([
    ['sll a0, a0, a1', 'fsl a0, a0, a1, zero'],
    ['srl a0, a0, a1', 'fsr a0, a0, a1, zero'],
    ['sra a0, a0, a1', 'srai t0, a0, 31; fsr a0, a0, a1, t0'],
    ['slo a0, a0, a1', 'addi t0, zero, -1; fsl a0, a0, a1, t0'],
    ['sro a0, a0, a1', 'addi t0, zero, -1; fsr a0, a0, a1, t0'],
    ['ror a0, a0, a1', 'fsr a0, a0, a1, a0'],
    ['rol a0, a0, a1', 'fsl a0, a0, a1, a0'],
    ['crc32.w a0, a0', 'brev a0, a0; clmulh a1, a0, a3; xor a1, a1, a0; clmul a0, a1, a2; brev a0, a0'],
  ])('%s equals %s', (left, right) => {
    const results = (lines) =>
      randomWords(64, 7).map((value, i) => evaluate(lines, xbdraft, value, i % 32, 0x04c11db7, 0x04d101df));
    expect(results(left)).toEqual(results(right));
  });

  it('gives the standard check values of both CRCs', () => {
    expect([CRC_CHECK('crc32.b'), CRC_CHECK('crc32c.b')]).toEqual([0xcbf43926, 0xe3069283]);
  });

  // prettier-ignore
  it.each([
    ['grevi', { 'brev.p': 1, 'pswap.n': 2, 'brev.n': 3, 'nswap.b': 4, 'pswap.b': 6, 'brev.b': 7, 'bswap.h': 8, 'nswap.h': 12, 'pswap.h': 14, 'brev.h': 15, hswap: 16, bswap: 24, nswap: 28, pswap: 30, brev: 31 }],
    ['shfli', { 'zip.n': 1, 'unzip.n': 1, 'zip2.b': 2, 'unzip2.b': 2, 'zip.b': 3, 'zip4.h': 4, 'unzip4.h': 4, 'zip2.h': 6, 'zip.h': 7, zip8: 8, unzip8: 8, zip4: 12, zip2: 14, zip: 15 }],
    ['unshfli', { 'unzip.b': 3, 'unzip2.h': 6, 'unzip.h': 7, unzip4: 12, unzip2: 14, unzip: 15 }],
  ])('names the control values of %s as its tables do', (mnemonic, names) => {
    for (const [name, control] of Object.entries(names)) {
      expect(disassemble(decode(wordFor(`${name} a0, a1`, xbdraft), xbdraft))).toBe(`${mnemonic} a0, a1, ${control}`);
    }
  });

  it('has its compressed encodings', () => {
    expect(['c.neg s0', 'c.not s1', 'c.brev a5'].map((line) => wordFor(line, xbdraft))).toEqual([
      0x6001, 0x6481, 0x6b81,
    ]);
  });
});

it.each([
  ['clz a0, a0', [0b1010], 28],
  ['ctz a0, a0', [0b1010], 1],
  ['pcnt a0, a0', [0b1010], 2],
  ['slo a0, a0, a1', [0xa, 7], 0x57f],
  ['sro a0, a0, a1', [0xa, 7], 0xfe000000],
  ['sloi a0, a0, 3', [0xa], 0x57],
  ['sroi a0, a0, 3', [0xa], 0xe0000001],
  ['rol a0, a0, a1', [0xa, 7], 0x500],
  ['rori a0, a0, 3', [0xa], 0x40000001],
  // The thesis prints these four with a digit dropped or added, and xorn without its negation.
  ['andc a0, a0, a1', [0x12b8ac, 0x4532], 0x12b88c],
  ['andn a0, a0, a1', [0x12b8ac, 0x4532], 0xffffffdf],
  ['orn a0, a0, a1', [0x12b8ac, 0x4532], 0xffed0241],
  ['xorn a0, a0, a1', [0x12b8ac, 0x4532], ~0x12fd9e >>> 0],
  ['shfli a0, a0, 4', [0xa5a56969], 0xaa556699],
  ['unshfli a0, a0, 2', [0x99996969], 0xa5a56969],
  ['grevi a0, a0, 31', [0x87654321], 0x84c2a6e1],
  ['bext a0, a0, a1', [0xabc, 0xf00], 0xa],
  ['bdep a0, a0, a1', [0xabc, 0xf00], 0xc00],
])("the Brno thesis's %s", (line, inputs, result) => {
  expect(evaluate(line, xbdraft, ...inputs)).toBe(result);
});

describe('the Paderborn paper', () => {
  // Its 8-bit rotation and count are placed in the top byte.
  it.each([
    ['parity a0, a0', [0b10101100], 0],
    ['bswap a0, a0', [0x89abcdef], 0xefcdab89],
    ['rotl a0, a0, a1', [0b10110000 << 24, 2], 0xc0000002],
    ['popcnt a0, a0', [0b10110000], 3],
    ['clz a0, a0', [0b00001000 << 24], 4],
    ['clz a0, a0', [0b00000111 << 24], 5],
    ['brev a0, a0, a1', [0b1010, 1], 0b0101],
    ['brev a0, a0, a1', [0b11000011, 2], 0b00111100],
  ])('has its example of %s', (line, inputs, result) => {
    expect(evaluate(line, xbmi, ...inputs)).toBe(result);
  });

  it.each([
    ['brev zero, zero, zero', 64, 0b001],
    ['bswap zero, zero', 0, 0b110],
    ['clz zero, zero', 64, 0b111],
    ['ctz zero, zero', 0, 0b111],
    ['parity zero, zero', 0, 0b100],
    ['pdep zero, zero, zero', 0, 0b010],
    ['pext zero, zero, zero', 64, 0b010],
    ['popcnt zero, zero', 0, 0b011],
    ['rotl zero, zero, zero', 64, 0b000],
    ['rotr zero, zero, zero', 0, 0b000],
  ])('has its encoding of %s', (line, funct7, funct3) => {
    expect(wordFor(line, xbmi)).toBe(funct7 * 2 ** 25 + funct3 * 2 ** 12 + 0b1101011);
  });
});

describe.skipIf(lacks('llvm-mc-14'))('against llvm-mc 14', () => {
  function llvmWords(lines) {
    const features =
      '-mattr=+zbb,+zbc,+zbkb,+experimental-zbp,+experimental-zbt,+experimental-zbe,+experimental-zbr';
    const output = execFileSync('llvm-mc-14', ['-triple=riscv32', features, '-show-encoding'], {
      input: lines.join('\n'),
      encoding: 'utf8',
    });
    return [...output.matchAll(/encoding: \[(.*)\]/g)].map(([, bytes]) =>
      Buffer.from(bytes.split(',').map(Number)).readUInt32LE(),
    );
  }

  /** Sample words of a draft's 32-bit records, with their text. LLVM dropped the shifts of ones. */
  function samples(name, isWanted) {
    const set = instructionSet(name);
    const words = draft(name)
      .encodings()
      .filter(({ mnemonic }) => !/^s[lr]oi?$|^c\./.test(mnemonic))
      .flatMap((each) => wordsOf(each));
    return words.map((word) => [disassemble(decode(word, set)), word]).filter(([line]) => isWanted(line));
  }

  function expectSameWords(pairs, translate = (line) => line) {
    const lines = pairs.map(([line]) => translate(line));
    expect(lines.length).toBeGreaterThan(40);
    expect(
      differences(
        lines,
        pairs.map(([, word]) => word),
        llvmWords(lines),
      ),
    ).toEqual([]);
  }

  // LLVM stops the constant of fsri at 31, where the draft's field has six bits.
  it.each(['zbp', 'zbt'])('%s has the same words', (name) => {
    expectSameWords(samples(name, (line) => !line.startsWith('fsri') || Number(line.split(' ').at(-1)) < 32));
  });

  it('zbp has the same names for control values', () => {
    const names = draft('zbp')
      .encodings()
      .flatMap(formsOfEncoding)
      .filter((form) => form.implied);
    expectSameWords(
      names
        .map((form) => `${form.mnemonic} a0, a1`)
        .map((line) => [line, wordFor(line, instructionSet('zbp'))]),
    );
  });

  it("xbdraft has the later drafts' words", () => {
    const later = { pcnt: 'cpop', andc: 'andn', xorn: 'xnor', bext: 'bcompress', bdep: 'bdecompress' };
    expectSameWords(
      samples('xbdraft', (line) => !/^(andn|orn) /.test(line)),
      (line) =>
        line
          .replace(/^\w+/, (name) => later[name] ?? name)
          .replace(/^(cm(?:ix|ov) \w+), (\w+), (\w+)/, '$1, $3, $2')
          .replace(/^(fs[lr] \w+, \w+), (\w+), (\w+)/, '$1, $3, $2'),
    );
  });
});
