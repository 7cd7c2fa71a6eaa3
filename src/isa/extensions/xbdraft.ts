import { arithmetic, borrow, once, renamed, unary } from '../define.js';
import { code, format, OPCODE, R_TYPE, RD, RS1, RS2, RS3 } from '../format.js';
import type { Encoding, Extension, Instruction } from '../instruction.js';
import { gather, scatter } from '../permute.js';
import { compressed, popular } from './c.js';
import { BASIC_BITS } from './zbb.js';
import { CARRY_LESS } from './zbc.js';
import { namedControls, numbered, permutations, type NamedControl } from './zbp.js';
import { ternaries } from './zbt.js';

const REVERSALS: Record<number, string> = { 1: 'brev', 2: 'pswap', 4: 'nswap', 8: 'bswap', 16: 'hswap' };

function draftPermutations(): Instruction[] {
  // A shuffle of one stage is its own inverse, and this draft encodes both names as `shfli`.
  const isOneStage = ([, control]: NamedControl): boolean => (control & (control - 1)) === 0;
  const unzips = namedControls('shuffle', numbered('unzip'));
  return permutations({
    grevi: namedControls('butterfly', (unit) => REVERSALS[unit]),
    shfli: [...namedControls('shuffle', numbered('zip')), ...unzips.filter(isOneStage)],
    unshfli: unzips.filter((name) => !isOneStage(name)),
  });
}

function checksums(name: string, funct5: number, polynomial: number): Instruction[] {
  return [...'bhw'].map((suffix, size) => {
    const bits = 8 << size;
    const meaning = `rd = the ${name.toUpperCase()} state in rs1, advanced by ${bits} bits`;
    const advance = (state: number): number => {
      for (let bit = 0; bit < bits; bit++) state = (state >>> 1) ^ (polynomial & -(state & 1));
      return state;
    };
    const description = `XOR the data into the state first. The reflected polynomial is 0x${polynomial.toString(16)}.`;
    return unary(`${name}.${suffix}`, [0b0110000, funct5 + size, 1], meaning, advance, { description });
  });
}

// prettier-ignore
function records(): Encoding[] {
  const [cpop, andn, xnor] = borrow(BASIC_BITS, 'cpop', 'andn', 'xnor');
  const permuting = draftPermutations();
  const inOrder = format([RD, RS1, RS2, RS3]);
  const brno = { description: "The Brno core's meaning, which is not Zbb's. No draft encodes it, so it has a custom opcode." };
  const rd = popular('rd', 9);
  return [
    ...borrow(BASIC_BITS, 'clz', 'ctz', 'rol', 'ror', 'rori', 'min', 'minu', 'max', 'maxu'),
    ...borrow(CARRY_LESS, 'clmul', 'clmulh'),
    renamed(cpop, 'pcnt'),
    renamed(andn, 'andc'),
    arithmetic('andn', R_TYPE, code(OPCODE.custom2, 7), 'rd = ~(rs1 & rs2)', (a, b) => ~(a & b), brno),
    arithmetic('orn', R_TYPE, code(OPCODE.custom2, 6), 'rd = ~(rs1 | rs2)', (a, b) => ~(a | b), brno),
    renamed(xnor, 'xorn'),
    ...permuting,
    arithmetic('bext', R_TYPE, code(OPCODE.op, 6, 0b0000100), 'rd = the bits of rs1 under the mask rs2, packed at the low end', gather),
    arithmetic('bdep', R_TYPE, code(OPCODE.op, 6, 0b0100100), 'rd = the low bits of rs1, spread out under the mask rs2', scatter),
    ...checksums('crc32', 0b10000, 0xedb88320),
    ...checksums('crc32c', 0b11000, 0x82f63b78),
    ...ternaries(inOrder, inOrder),
    compressed('c.neg', [1, 3], [rd], "sub rd', zero, rd'", { inPlace: 'rs2' }),
    compressed('c.not', [1, 3, 1 << 10], [rd], "xori rd', rd', -1", { inPlace: 'rs1', fixed: { immediate: -1 } }),
    compressed('c.brev', [1, 3, 2 << 10], [rd], "grevi rd', rd', 31", { inPlace: 'rs1', fixed: { immediate: 31 }, expandsTo: borrow(permuting, 'grevi')[0] }),
  ];
}

export const XBDRAFT: Extension = {
  name: 'xbdraft',
  title: 'Bit manipulation, draft 0.37, and the Brno core',
  encodings: once(records),
};
