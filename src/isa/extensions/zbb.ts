import { arithmetic, binary, unary, withImmediate } from '../define.js';
import { code, OPCODE, UNARY } from '../format.js';
import type { Extension, Instruction } from '../instruction.js';

export function ctz(a: number): number {
  return a === 0 ? 32 : 31 - Math.clz32(a & -a);
}

export function cpop(a: number): number {
  const pairs = a - ((a >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function minu(a: number, b: number): number {
  return a >>> 0 < b >>> 0 ? a : b;
}

export function maxu(a: number, b: number): number {
  return a >>> 0 < b >>> 0 ? b : a;
}

export function rol(a: number, b: number): number {
  return (a << b) | (a >>> -b);
}

export function ror(a: number, b: number): number {
  return (a >>> b) | (a << -b);
}

function orcB(a: number): number {
  const tops = (((a & 0x7f7f7f7f) + 0x7f7f7f7f) | a) & 0x80808080;
  return Math.imul(tops >>> 7, 0xff);
}

export function rev8(a: number): number {
  return (a << 24) | ((a & 0xff00) << 8) | ((a >>> 8) & 0xff00) | (a >>> 24);
}

// prettier-ignore
export const BASIC_BITS: readonly Instruction[] = [
  binary('andn', [0b0100000, 7], 'rd = rs1 & ~rs2', (a, b) => a & ~b),
  binary('orn', [0b0100000, 6], 'rd = rs1 | ~rs2', (a, b) => a | ~b),
  binary('xnor', [0b0100000, 4], 'rd = ~(rs1 ^ rs2)', (a, b) => ~(a ^ b)),
  unary('clz', [0b0110000, 0, 1], 'rd = the number of zeros above the highest one of rs1; 32 for 0', (a) => Math.clz32(a)),
  unary('ctz', [0b0110000, 1, 1], 'rd = the number of zeros below the lowest one of rs1; 32 for 0', ctz),
  unary('cpop', [0b0110000, 2, 1], 'rd = the number of ones in rs1', cpop),
  binary('min', [0b0000101, 4], 'rd = the lesser of rs1 and rs2, signed', (a, b) => (a < b ? a : b)),
  binary('minu', [0b0000101, 5], 'rd = the lesser of rs1 and rs2, unsigned', minu),
  binary('max', [0b0000101, 6], 'rd = the greater of rs1 and rs2, signed', (a, b) => (a < b ? b : a)),
  binary('maxu', [0b0000101, 7], 'rd = the greater of rs1 and rs2, unsigned', maxu),
  unary('sext.b', [0b0110000, 4, 1], 'rd = the low byte of rs1, sign-extended', (a) => (a << 24) >> 24),
  unary('sext.h', [0b0110000, 5, 1], 'rd = the low halfword of rs1, sign-extended', (a) => (a << 16) >> 16),
  arithmetic('zext.h', UNARY, code(OPCODE.op, 4, 0b0000100), 'rd = the low halfword of rs1, zero-extended', (a) => a & 0xffff, { specialCaseOf: 'pack' }),
  binary('rol', [0b0110000, 1], 'rd = rs1 rotated left by rs2 mod 32', rol),
  ...withImmediate(binary('ror', [0b0110000, 5], 'rd = rs1 rotated right by rs2 mod 32', ror), 'rori'),
  unary('orc.b', [0b0010100, 7, 5], 'rd = rs1 with each non-zero byte made 0xff', orcB, { specialCaseOf: 'gorci' }),
  unary('rev8', [0b0110100, 24, 5], 'rd = rs1 with its bytes in reverse order', rev8, { specialCaseOf: 'grevi' }),
];

export const ZBB: Extension = { name: 'zbb', title: 'Basic bit manipulation', encodings: () => BASIC_BITS };
