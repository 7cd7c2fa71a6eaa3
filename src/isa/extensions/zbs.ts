import { binary, withImmediate } from '../define.js';
import type { Extension } from '../instruction.js';

// prettier-ignore
const SINGLE_BIT = [
  ...withImmediate(binary('bclr', [0b0100100, 1], 'rd = rs1 with bit (rs2 mod 32) cleared', (a, b) => a & ~(1 << b)), 'bclri'),
  ...withImmediate(binary('bext', [0b0100100, 5], 'rd = bit (rs2 mod 32) of rs1', (a, b) => (a >>> b) & 1), 'bexti'),
  ...withImmediate(binary('binv', [0b0110100, 1], 'rd = rs1 with bit (rs2 mod 32) inverted', (a, b) => a ^ (1 << b)), 'binvi'),
  ...withImmediate(binary('bset', [0b0010100, 1], 'rd = rs1 with bit (rs2 mod 32) set', (a, b) => a | (1 << b)), 'bseti'),
];

export const ZBS: Extension = { name: 'zbs', title: 'Single-bit instructions', encodings: () => SINGLE_BIT };
