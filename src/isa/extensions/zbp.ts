import { binary, borrow, once, withImmediate, type Compute } from '../define.js';
import { format, RD, RS1, type Format } from '../format.js';
import type { Extension, Instruction } from '../instruction.js';
import { unsigned } from '../operand.js';
import { orCombine, reverse, shuffle, unshuffle } from '../permute.js';
import { BASIC_BITS } from './zbb.js';
import { CRYPTOGRAPHY_BITS } from './zbkb.js';

/** A mnemonic for one control value. */
export type NamedControl = readonly [mnemonic: string, control: number];

const GROUP_SUFFIXES = { 2: '.p', 4: '.n', 8: '.b', 16: '.h', 32: '' };

/**
 * The drafts name a control value after the units of bits that move and the groups within which they move:
 * `rev4.h` reverses the nibbles of each halfword. A shuffle has one stage fewer than a reversal.
 */
export function namedControls(
  network: 'butterfly' | 'shuffle',
  stem: (unit: number) => string,
): NamedControl[] {
  return Object.entries(GROUP_SUFFIXES).flatMap(([group, suffix]) => {
    const span = Number(group) / (network === 'shuffle' ? 2 : 1);
    return [1, 2, 4, 8, 16]
      .filter((unit) => unit < span)
      .map((unit): NamedControl => [stem(unit) + suffix, span - unit]);
  });
}

export function numbered(stem: string): (unit: number) => string {
  return (unit) => (unit === 1 ? stem : stem + unit);
}

function controlled(highBit: number, names: readonly NamedControl[]): Format {
  const control = unsigned('control', { [20 + highBit]: `${highBit}:0` });
  const alternatives = names.map(([mnemonic, immediate]) => ({
    mnemonic,
    arguments: [RD, RS1],
    implied: { immediate },
  }));
  return format([RD, RS1, control], { alternatives });
}

/** The instructions that draft 0.37 has too, but for the names of their control values. */
// prettier-ignore
export function permutations(names: Record<'grevi' | 'shfli' | 'unshfli', readonly NamedControl[]>): Instruction[] {
  return [
    ...withImmediate(binary('slo', [0b0010000, 1], 'rd = rs1 << (rs2 mod 32), shifting in ones', (a, b) => ~(~a << b)), 'sloi'),
    ...withImmediate(binary('sro', [0b0010000, 5], 'rd = rs1 >> (rs2 mod 32), shifting in ones', (a, b) => ~(~a >>> b)), 'sroi'),
    ...withImmediate(binary('grev', [0b0110100, 5], 'bit i of rd = bit (i ^ (rs2 mod 32)) of rs1', reverse), 'grevi', controlled(4, names.grevi)),
    ...withImmediate(binary('shfl', [0b0000100, 1], 'rd = rs1 shuffled by the stages in rs2 mod 16', shuffle, {
      description: "Stage k swaps bits k and k + 1 of every bit's index. The stages run from 3 down to 0.",
    }), 'shfli', controlled(3, names.shfli)),
    ...withImmediate(binary('unshfl', [0b0000100, 5], 'rd = rs1 unshuffled by the stages in rs2 mod 16', unshuffle, {
      description: 'The inverse of a shuffle: its stages run from 0 up to 3.',
    }), 'unshfli', controlled(3, names.unshfli)),
  ];
}

function crossbar(width: number): Compute {
  const ones = (1 << width) - 1;
  return (table, indexes) => {
    let result = 0;
    for (let at = 0; at < 32; at += width) {
      const from = ((indexes >>> at) & ones) * width;
      if (from < 32) result |= ((table >>> from) & ones) << at;
    }
    return result;
  };
}

// prettier-ignore
function records(): Instruction[] {
  const ratified = [...CRYPTOGRAPHY_BITS, ...borrow(BASIC_BITS, 'orc.b', 'zext.h')];
  const names = (network: 'butterfly' | 'shuffle', stem: string): NamedControl[] =>
    namedControls(network, numbered(stem)).filter(([name]) => !ratified.some(({ mnemonic }) => mnemonic === name));
  const lookUp = (element: string): string => `each ${element} of rd = the ${element} of rs1 that rs2's ${element} numbers, or 0`;
  return [
    ...ratified,
    ...permutations({ grevi: names('butterfly', 'rev'), shfli: names('shuffle', 'zip'), unshfli: names('shuffle', 'unzip') }),
    ...withImmediate(binary('gorc', [0b0010100, 5], 'bit i of rd = the OR of bits (i ^ k) of rs1, for each subset k of rs2 mod 32', orCombine), 'gorci', controlled(4, names('butterfly', 'orc'))),
    binary('packu', [0b0100100, 4], 'rd = the high halfword of rs2 above that of rs1', (a, b) => (a >>> 16) | (b & 0xffff0000)),
    binary('xperm.n', [0b0010100, 2], lookUp('nibble'), crossbar(4)),
    binary('xperm.b', [0b0010100, 4], lookUp('byte'), crossbar(8)),
    binary('xperm.h', [0b0010100, 6], lookUp('halfword'), crossbar(16)),
  ];
}

export const ZBP: Extension = { name: 'zbp', title: 'Bit permutation, draft 0.93', encodings: once(records) };
