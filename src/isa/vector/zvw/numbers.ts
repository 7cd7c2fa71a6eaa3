// Zvw's number formats. A complex number, SC16, is a word with its real part in the low half.
import type { VectorUnit } from '../unit.js';

export const real = (complex: number): number => (complex << 16) >> 16;
export const imaginary = (complex: number): number => complex >> 16;
export const complex = (realPart: number, imaginaryPart: number): number =>
  (imaginaryPart << 16) | (realPart & 0xffff);

/** How far a signed number of this width can be shifted left. */
export const spareSignBits = (value: number, bits: number): number =>
  Math.clz32(value ^ (value >> 31)) - 33 + bits;

/** Shifted right under vxrm, and saturated. */
export function narrow(unit: VectorUnit, value: number, shift: number, bits: number): number {
  return unit.saturate(unit.shiftRounding(value, shift), bits);
}

/** As `shiftRounding`, for products and sums of more than 53 bits. Rounding looks only at the low bits. */
export function shiftWide(unit: VectorUnit, value: bigint, shift: number): bigint {
  const low = BigInt.asUintN(shift + 1, value);
  return ((value - low) >> BigInt(shift)) + BigInt(unit.shiftRounding(Number(low), shift));
}

export function narrowWide(unit: VectorUnit, value: bigint, shift: number, bits: number): number {
  return unit.saturate(Number(shiftWide(unit, value, shift)), bits);
}
