import { binary } from '../define.js';
import type { Extension } from '../instruction.js';

export function mulhu(a: number, b: number): number {
  // In halves, so that no product passes 2^53.
  const low = (a >>> 0) * (b & 0xffff);
  const high = (a >>> 0) * (b >>> 16);
  return ((high + Math.floor(low / 0x10000)) / 0x10000) | 0;
}

export function mulhsu(a: number, b: number): number {
  return (mulhu(a, b) - ((a >> 31) & b)) | 0;
}

export function mulh(a: number, b: number): number {
  return (mulhsu(a, b) - ((b >> 31) & a)) | 0;
}

export function div(a: number, b: number): number {
  return b === 0 ? -1 : (a / b) | 0;
}

export function divu(a: number, b: number): number {
  return b === 0 ? -1 : ((a >>> 0) / (b >>> 0)) | 0;
}

export function rem(a: number, b: number): number {
  return b === 0 ? a : (a % b) | 0;
}

export function remu(a: number, b: number): number {
  return b === 0 ? a : ((a >>> 0) % (b >>> 0)) | 0;
}

const MULTIPLY = [
  binary('mul', [1, 0], 'rd = the low 32 bits of rs1 × rs2', (a, b) => Math.imul(a, b)),
  binary('mulh', [1, 1], 'rd = the high 32 bits of rs1 × rs2, both signed', mulh),
  binary('mulhsu', [1, 2], 'rd = the high 32 bits of signed rs1 × unsigned rs2', mulhsu),
  binary('mulhu', [1, 3], 'rd = the high 32 bits of rs1 × rs2, both unsigned', mulhu),
];

const DIVIDE = [
  binary('div', [1, 4], 'rd = rs1 / rs2, signed, rounded towards zero; -1 if rs2 is 0', div),
  binary('divu', [1, 5], 'rd = rs1 / rs2, unsigned; all ones if rs2 is 0', divu),
  binary('rem', [1, 6], 'rd = the remainder of rs1 / rs2, with the sign of rs1; rs1 if rs2 is 0', rem),
  binary('remu', [1, 7], 'rd = the remainder of rs1 / rs2, unsigned; rs1 if rs2 is 0', remu),
];

export const M: Extension = {
  name: 'm',
  title: 'Multiplication and division',
  encodings: () => [...MULTIPLY, ...DIVIDE],
};
export const ZMMUL: Extension = {
  name: 'zmmul',
  title: 'The multiplications of M',
  encodings: () => MULTIPLY,
};
