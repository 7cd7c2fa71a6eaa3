import { describe, expect, it } from 'vitest';
import { overlap } from '../../src/isa/clash.js';
import { csrName, csrNumber } from '../../src/isa/csr-names.js';
import { decode, decodeAs, whyIllegal } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { formsOf, operandProblem, whyUnavailable } from '../../src/isa/encode.js';
import { instructionSet, withoutObjects } from '../../src/isa/instruction-set.js';
import { registerName, registerNumber } from '../../src/isa/registers.js';
import { AUTHORS_WORDS } from './authors-words.js';
import { differences, randomWords, wordFor, wordsOf } from './support.js';

const standard = instructionSet();
const record = (mnemonic, set = standard) => formsOf(mnemonic, set)[0].encoding;

describe.each(['', '+zbp,+zbt', '+xbdraft', '+xbmi,+zbp,+zbt'])("the set '%s'", (isaString) => {
  const set = instructionSet(isaString);

  it('has no two encodings that overlap', () => {
    const pairs = set.encodings.flatMap((a, i) =>
      set.encodings
        .slice(0, i)
        .filter((b) => overlap(a, b))
        .map((b) => [a.mnemonic, b.mnemonic]),
    );
    expect(pairs).toEqual([]);
  });

  it('decodes every word of a record as that record', () => {
    for (const encoding of set.encodings) {
      const found = wordsOf(encoding).map((word) => decode(word, set).encoding);
      expect(found, encoding.mnemonic).toContain(encoding);
      expect(found.filter((each) => each !== encoding && each.specialCaseOf !== encoding.mnemonic)).toEqual(
        [],
      );
    }
  });

  it('reads its own disassembly back to the same word', () => {
    const halfwords = Array.from({ length: 0x10000 }, (_, word) => word);
    const words = [
      ...halfwords,
      ...randomWords(30_000, 6).map((word) => (word | 3) >>> 0),
      ...set.encodings.flatMap((each) => wordsOf(each)),
    ];
    const legal = words.filter((word) => decode(word, set));
    const lines = legal.map((word) => disassemble(decode(word, set)));
    expect(
      differences(
        lines,
        lines.map((line) => wordFor(line, set)),
        legal,
      ),
    ).toEqual([]);
  });
});

it('has special cases that compute what their general forms do', () => {
  const set = instructionSet('+zbp');
  const inputs = randomWords(200, 5);
  const results = ({ instruction: { effect }, rs2, immediate }) =>
    inputs.map((a) => effect.compute(a, effect.second === 'rs2' ? rs2 : immediate, 0));
  const cases = set.encodings.filter(
    (each) => each.effect?.kind === 'arithmetic' && formsOf(each.specialCaseOf, set).length > 0,
  );
  expect(cases.length).toBe(6);
  for (const special of cases) {
    const general = record(special.specialCaseOf, set);
    expect(special.match & general.format.mask, special.mnemonic).toBe(general.match);
    expect(results(decodeAs(special.match, special))).toEqual(results(decodeAs(special.match, general)));
  }
});

it('sees an overlap where there is one', () => {
  expect(overlap(record('andn'), record('andc', instructionSet('+xbdraft')))).toBe(true);
  expect(overlap(record('c.addi'), { ...record('c.nop'), specialCaseOf: undefined })).toBe(true);
});

describe('Zor and Zri', () => {
  it.each(Object.entries(AUTHORS_WORDS))("%s has the authors' words", (mnemonic, words) => {
    for (const [operands, word] of Object.entries(words)) {
      expect(wordFor(`${mnemonic} ${operands}`, standard), operands).toBe(word);
      expect(decode(word, standard).instruction.mnemonic).toBe(mnemonic);
    }
  });

  it.each([
    ['sv a0, 5', 0x0451050b, 'sv', { rs1: 2, rs2: 10, immediate: 5 }],
    ['rst a0, 31', 0x07f1050b, 'rst', { rd: 10, rs1: 2, immediate: 31 }],
    ['sp a0, a1(a2)', 0x00b6050b, 'sp.r', { rs1: 12, rs2: 11, rs3: 10 }],
    ['push 8, 7', 0x0e31740b, 'push', { rd: 2, immediate: 8, extra: 7 }],
    ['pusht 1, 3', 0x0601708b, 'alci', { rd: 2, immediate: 1, extra: 3 }],
    ['alci.p a0, a1, 4095', 0xfff5d50b, 'alci.p', { rd: 10, rs1: 11, immediate: 4095 }],
    ['pop frame', 0x1801010b, 'pop', {}],
    ['jlib ra, 4(s0)', 0x0044300b, 'jlib', { rs1: 8, immediate: 4 }],
    ['jlib ra, s0, 4', 0x0044308b, 'jlib', { rs1: 8, immediate: 4 }],
    ['alc a0, a1', 0x0005852b, 'alc-sized', { rd: 10, rs1: 11 }],
    ['alc.d a0, a1', 0x0005952b, 'alc.d-sized', { rd: 10, rs1: 11 }],
    ['alci a0, 4095', 0xfff0252b, 'alci-sized', { rd: 10, immediate: 4095 }],
    ['alci.d a0, 1', 0x0010352b, 'alci.d-sized', { rd: 10, immediate: 1 }],
    ['qsz a0, a1', 0x0005c52b, 'qsz', { rd: 10, rs1: 11 }],
    ['gcp a0', 0x1200050b, 'gcp', { rd: 10 }],
    ['rtlib', 0x2200000b, 'rtlib', {}],
    ['cpfc', 0x2400000b, 'cpfc', {}],
    ['check', 0x2600000b, 'check', {}],
    ['alcb a0', 0xfc000573, 'alcb', { rd: 10 }],
    ['seal a0', 0xfc010573, 'seal', { rd: 10 }],
    ['unsl a0', 0xfc018573, 'unsl', { rd: 10 }],
    ['qptr a0, a1', 0xfd658573, 'qptr', { rd: 10, rs1: 11 }],
  ])('%s has its operands in their roles', (line, word, operation, roles) => {
    expect(wordFor(line, standard)).toBe(word);
    const absent = { rd: 0, rs1: 0, rs2: 0, rs3: 0, immediate: 0, extra: 0 };
    expect(decode(word, standard)).toMatchObject({
      ...absent,
      ...roles,
      instruction: { effect: { operation } },
    });
  });

  it.each(['lw.r a0, a1(zero)', 'sb.r a0, a1(zero)', 'lp.r a0, a1(zero)', 'sp.r a0, a1(zero)'])(
    'refuses x2 as the base in %s',
    (line) => {
      const word = wordFor(line, standard) | (2 << 15);
      expect(decode(word, standard)).toBeUndefined();
      expect(whyIllegal(word, standard)).toMatch(/x2 .* base/);
    },
  );

  it.each([
    'alc zero, a0, a1',
    'alci.p zero, a0, 1',
    'alci.d zero, a0, 1',
    'alc zero, a0',
    'alc.d zero, a0',
    'alci zero, 4',
    'alci.d zero, 4',
  ])('refuses x2 as the destination in %s', (line) => {
    const word = wordFor(line, standard) | (2 << 7);
    expect(decode(word, standard)).toBeUndefined();
    expect(whyIllegal(word, standard)).toMatch(/x2 .* destination/);
  });
});

describe('illegal words', () => {
  it.each([
    [0x02b50533, '-m', "'mul' needs the M extension, which is off: turn it on with --isa +m"],
    [0x8082, '-c', "'c.jr' needs the C extension"],
    [0x6401, 'rv32i_xbdraft', "'c.not' needs the C extension"],
    [0x6eb61533, '', "'cmix' needs the Zbt extension, which is off: turn it on with --isa +zbt"],
    [0x00b57553, '-f', "'fadd.s' needs the F extension"],
    [0x00b55553, '', "'fadd.s' has no rounding mode 5"],
    [0x12340000, '', '0x0000 is not an instruction'],
    [0x02051513, '', '0x02051513 is not an instruction'], // slli by 32
    [0x1502, '', '0x1502 is not an instruction'], // c.slli by 32
    [0x4002, '', '0x4002 is not an instruction'], // c.lwsp into x0
    [0x6101, '', 'Xbdraft'], // c.addi16sp of 0 is that draft's c.neg
    [-1, '', '0xffffffff is not an instruction'],
  ])('%i in %j is explained', (word, isaString, reason) => {
    expect(decode(word, instructionSet(isaString))).toBeUndefined();
    expect(whyIllegal(word, instructionSet(isaString))).toContain(reason);
  });

  it('names the flat machine for an object instruction', () => {
    expect(whyIllegal(0x1800000b, withoutObjects(standard))).toMatch(/'pop' needs the Zor .*--flat/);
  });

  it('names the extensions that have a mnemonic', () => {
    expect(whyUnavailable('bswap', standard)).toContain('--isa +xbdraft or --isa +xbmi');
    expect(whyUnavailable('andn', instructionSet('rv32i'))).toMatch(/--isa \+zbb$/);
    expect(whyUnavailable('frobnicate', standard)).toBeUndefined();
  });
});

describe('disassembly', () => {
  const nameOf = (address) => (address === 0x1008 ? 'done' : undefined);

  it.each([
    ['c.li a0, -3', 'li a0, -3'],
    ['c.mv a0, a1', 'mv a0, a1'],
    ['c.jr ra', 'ret'],
    ['c.nop', 'nop'],
    ['c.lui a0, 0xfffe0', 'lui a0, 0xfffe0'],
    ['c.lwsp a0, 8(sp)', 'lw a0, 8(sp)'],
    ['jal zero, .+8', 'j done'],
    ['bge zero, a0, .-16', 'blez a0, 0x00000ff0'],
    ['csrrs a0, popcounter, zero', 'csrr a0, popcounter'],
    ['alci frame, 1, 2', 'pusht 1, 2'],
    ['amoadd.w.aqrl a0, a1, (a2)', 'amoadd.w.aqrl a0, a1, (a2)'],
  ])('shows %s to people as %s', (line, friendly) => {
    expect(
      disassemble(decode(wordFor(line, standard), standard), { address: 0x1000, nameOf, friendly: true }),
    ).toBe(friendly);
  });

  it('keeps a target without a label relative', () => {
    expect(disassemble(decode(0x0080006f, standard), { address: 0x1000, nameOf })).toBe('jal zero, done');
    expect(disassemble(decode(0x0080006f, standard), { address: 0x2000, nameOf })).toBe('jal zero, .+8');
  });

  it("keeps a fence's reserved fields", () => {
    expect(disassemble(decode(0x0ff0008f, standard))).toBe('.insn 0x0ff0008f # fence iorw, iorw');
  });
});

it('says which values an operand takes', () => {
  const [rd, offset] = record('c.lw').format.operands;
  expect(operandProblem(offset, 124)).toBeUndefined();
  expect(operandProblem(offset, 6)).toBe('offset must be a multiple of 4 from 0 to 124');
  expect(operandProblem(rd, 7)).toContain('x8 to x15');
});

it('knows registers and CSRs by all their names', () => {
  expect(
    ['rix', 'FRAME', 'rcd', 'root', 'core', 'ctxt', 'fp', 'bm', 'cnst', 'X31'].map(registerNumber),
  ).toEqual([1, 2, 3, 3, 3, 4, 8, 26, 27, 31]);
  expect(['x32', 'constructor', ''].map(registerNumber)).toEqual([undefined, undefined, undefined]);
  expect(registerName(27)).toBe('s11');
  expect([csrNumber('popcounter'), csrNumber('MBADADDR'), csrName(0x343)]).toEqual([0xcc0, 0x343, 'mtval']);
});
