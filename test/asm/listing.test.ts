import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { listWords } from '../../src/asm/listing.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { bytesOf, code, listProgram } from './support.js';

const set = instructionSet();
const word = fc.integer({ min: 0, max: 2 ** 32 - 1 }).map((n) => Math.imul(n, 0x9e3779b1) >>> 0);

function expectRoundTrip(program, isa = '') {
  const again = assemble(listProgram(program, instructionSet(isa)), { isa });
  for (const { name } of program.sections) expect(bytesOf(again, name)).toEqual(bytesOf(program, name));
  return again;
}

describe('listWords', () => {
  it('gives an instruction a line', () => {
    expect(listWords([0x0804708b, 0x4505, 0x45054505, 0xfe000ee3, 0xffffffff, 0], set).split('\n')).toEqual([
      ...['alci s0, 1, 4', 'c.li a0, 1', 'c.li a0, 1', 'c.li a0, 1', 'beq zero, zero, .-4'],
      ...['.word 0xffffffff', '.word 0x00000000', ''],
    ]);
  });

  it.each(['', '+zbp,+zbt'])('assembles to the same words for every record of the set %j', (isa) => {
    const chosen = instructionSet(isa);
    const noise = fc.sample(word, { seed: 1, numRuns: 40 });
    for (const { match, format, mnemonic } of chosen.encodings) {
      const words = noise.map((bits) => (((bits & ~format.mask) | match) >>> 0) % 2 ** (8 * format.length));
      const expected = words.flatMap((each) => {
        const length = listWords([each], chosen).startsWith('.word') ? 4 : format.length;
        return Array.from({ length }, (_, i) => (each >>> (8 * i)) & 255);
      });
      expect(code(listWords(words, chosen), { isa }), mnemonic).toEqual(expected);
    }
  });
});

describe('listProgram', () => {
  it('names targets, and shows addresses, words and objects', () => {
    const program = assemble('main: la a0, text\n1: bnez a0, 1b\n.data\ntext: .string "hi"');
    expect(listProgram(program, set)).toMatchInlineSnapshot(`
      "        .text
      main:
              auipc   a0, 0x0                     # 00010000  00000517  -> text
              addi    a0, a0, 16                  # 00010004  01050513
      .L10008:
              bne     a0, zero, .L10008           # 00010008  00051063

              .section .data, "aw"
      text:
              .byte   0x68, 0x69, 0x00            # 00010010  |hi.|
      "
    `);
  });

  it('keeps code objects', () => {
    const program = assemble('main: nop\n@a>\ng\nf\nprivate\nf: c.nop\ng: j f\n@b:\nprivate\nf: ret');
    expect(expectRoundTrip(program).codeObjects).toEqual(program.codeObjects);
  });

  it('keeps sections of code in their order', () => {
    const program = assemble('nop');
    const [text] = program.sections;
    const start = { ...text, name: '.text.init', address: 0x1000, bytes: Uint8Array.from(code('ret')) };
    expect(code(listProgram({ ...program, sections: [start, text] }, set))).toEqual(code('ret; nop'));
  });

  it('makes any symbol a usable label', () => {
    const program = assemble('a: j b\nb: j c\nc: j d\nd: j a');
    const names = ['sp', '1 \x1b[2J\n', 'twin', 'twin'];
    const odd = { ...program, symbols: program.symbols.map((symbol, i) => ({ ...symbol, name: names[i] })) };
    expectRoundTrip(odd);
    expect(listProgram(odd, set)).toMatch(/^[ -~\n]*$/);
  });

  it.each(['', 'rv32i'])('assembles to the same bytes, whatever they are, for the set %j', (isa) => {
    const line = fc.oneof(
      word.map((bits) => `.4byte ${bits}`),
      word.map((bits) => `.insn ${(bits | 3) >>> 0}`),
      word.map((bits) => `.byte ${bits & 255}`),
      fc.constant('LABEL:'),
      fc.integer({ min: -9, max: 9 }).map((n) => `.4byte 0x63; beq a0, a1, . + ${2 * n}`),
    );
    const property = fc.property(fc.array(line, { maxLength: 40 }), (lines) => {
      const source = lines.map((text, i) => text.replace('LABEL', `l${i}`)).join('\n');
      expectRoundTrip(assemble(`nop\n${source}`), isa);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});
