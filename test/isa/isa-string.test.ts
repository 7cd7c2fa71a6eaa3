import fc from 'fast-check';
import { expect, it } from 'vitest';
import { EXTENSIONS } from '../../src/isa/catalogue.js';
import { clashBetween } from '../../src/isa/clash.js';
import { formsOf } from '../../src/isa/encode.js';
import { instructionSet, withoutObjects } from '../../src/isa/instruction-set.js';
import { InputError } from '../../src/text/input-error.js';

const DEFAULT = 'rv32imafdc_zicsr_zifencei_zba_zbb_zbc_zbs_zbkb_zri_zor';

it.each([
  ['', DEFAULT],
  ['rv32i', 'rv32i'],
  ['rv32gc', 'rv32imafdc_zicsr_zifencei'],
  ['rv32id', 'rv32ifd_zicsr'],
  ['-d', DEFAULT.replace('fd', 'f')],
  ['-f', DEFAULT.replace('fd', '')],
  [' RV32IMAC_Zba_Zor ', 'rv32imac_zba_zor'],
  ['rv32ib', 'rv32i_zba_zbb_zbs'],
  ['rv32imzbb', 'rv32im_zbb'],
  ['rv32i2p1_m2p0_c2p0_zicsr2p0_zmmul1p0_zbt0p93', 'rv32imc_zicsr_zmmul_zbt'],
  ['rv32im,+zbt,-m', 'rv32i_zbt'],
  ['zbt', `${DEFAULT}_zbt`],
  ['+zbp', `${DEFAULT}_zbp`],
  ['+zbp+zbt', `${DEFAULT}_zbp_zbt`],
  ['-m', DEFAULT.replace('im', 'i')],
  ['+zbp, -zbb', `${DEFAULT.replace('_zbb', '')}_zbp`],
  ['+xbmi', `${DEFAULT.replace('_zbb', '')}_xbmi`],
  ['+xbdraft', 'rv32imafdc_zicsr_zifencei_zba_zbc_zri_zor_xbdraft'],
])("'%s' is %s", (isaString, name) => {
  expect(instructionSet(isaString).name).toBe(name);
  expect(instructionSet(name)).toBe(instructionSet(isaString));
});

it.each([
  ['rv64i', 'starts with rv32i'],
  ['rv32e', 'starts with rv32i'],
  ['rv32imafdq', "there is no extension 'q'"],
  ['+xbdarft', "did you mean 'xbdraft'?"],
  ['+bzb', "no extension 'bzb'"],
  ['rv32ih', 'the extensions are i, m, a'],
  ['rv32iv', 'it has zve32x'],
  ['+', 'must follow'],
  ['-i', 'cannot be turned off'],
  ['rv32i_zbs_xbdraft', /Xbdraft and Zbs cannot be used together: 'bext' is "rd = the bits of rs1 under/],
  ['+xbdraft,+zbb', /'andn' is "rd = ~\(rs1 & rs2\)" in Xbdraft, but "rd = rs1 & ~rs2" in Zbb/],
  ['+xbdraft,+zbt', "it is 'cmix rd, rs2, rs1, rs3' in Zbt, but 'cmix rd, rs1, rs2, rs3' in Xbdraft"],
  ['+zbp,+xbdraft', 'Zbp and Xbdraft cannot be used together'],
  ['rv32ib_xbmi', "each has an encoding of its own for 'clz'; they also both define ctz"],
  ['+xbmi,+xbdraft', 'Xbdraft and Xbmi cannot be used together'],
])("'%s' is refused with its reason", (isaString, reason) => {
  expect(() => instructionSet(isaString)).toThrow(InputError);
  expect(() => instructionSet(isaString)).toThrow(reason);
});

it('finds a clash of encodings under different names', () => {
  const m = EXTENSIONS.find((extension) => extension.name === 'm');
  const times = { ...m.encodings()[0], mnemonic: 'times' };
  expect(clashBetween({ name: 'xtimes', title: '', encodings: () => [times] }, m)).toBe(
    "'times' and 'mul' share an encoding",
  );
});

it('answers any string with a set or an InputError', () => {
  const piece = fc.oneof(
    fc.constantFrom('rv32i', '+', '-', '_', ',', '2p0', ...EXTENSIONS.map(({ name }) => name)),
    fc.string({ maxLength: 2 }),
  );
  const check = (pieces) => {
    try {
      return instructionSet(pieces.join('')).has('i');
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(fc.array(piece), check), { seed: 1, numRuns: 1000 });
});

it('keeps an instruction while any extension that has it is on', () => {
  expect(['rol', 'clz'].map((mnemonic) => formsOf(mnemonic, instructionSet('-zbb')).length)).toEqual([1, 0]);
});

it('gives the flat machine everything but Zor', () => {
  expect(withoutObjects(instructionSet('+zbt')).name).toBe(`${DEFAULT.replace('_zor', '')}_zbt`);
});

it('reports its letters in misa', () => {
  expect(instructionSet('rv32im').misa).toBe(0x40101100);
  expect(instructionSet().misa).toBe(0x4090112f);
});
