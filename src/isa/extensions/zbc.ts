import { binary } from '../define.js';
import type { Extension } from '../instruction.js';

export function clmul(a: number, b: number): number {
  let product = 0;
  for (let bit = 0; bit < 32; bit++) if ((b >>> bit) & 1) product ^= a << bit;
  return product;
}

export function clmulr(a: number, b: number): number {
  let product = 0;
  for (let bit = 0; bit < 32; bit++) if ((b >>> bit) & 1) product ^= a >>> (31 - bit);
  return product;
}

export function clmulh(a: number, b: number): number {
  return clmulr(a, b) >>> 1;
}

export const CARRY_LESS = [
  binary('clmul', [0b0000101, 1], 'rd = bits 31 to 0 of the carry-less product of rs1 and rs2', clmul),
  binary('clmulr', [0b0000101, 2], 'rd = bits 62 to 31 of the carry-less product of rs1 and rs2', clmulr),
  binary('clmulh', [0b0000101, 3], 'rd = bits 63 to 32 of the carry-less product of rs1 and rs2', clmulh),
];

export const ZBC: Extension = {
  name: 'zbc',
  title: 'Carry-less multiplication',
  encodings: () => CARRY_LESS,
};
