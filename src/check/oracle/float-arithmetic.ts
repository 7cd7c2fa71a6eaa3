// What each floating-point operation makes of its operands' bits.
import type { FloatEffect } from '../../isa/instruction.js';
import * as exact from './rounding.js';

export interface FloatResult {
  readonly bits: bigint;
  readonly flags: number;
}

const [INEXACT, INVALID] = [1, 16];
const BOX = 0xffffffffn << 32n;
const view = new DataView(new ArrayBuffer(8));

class Format {
  readonly sign: bigint;
  readonly quiet: bigint;
  readonly nan: bigint;

  constructor(
    readonly double: boolean,
    readonly precision: exact.Precision,
  ) {
    this.sign = double ? 1n << 63n : 1n << 31n;
    this.quiet = 1n << BigInt(precision.digits - 2);
    this.nan = this.sign - this.quiet;
  }

  unboxed(register: bigint): bigint {
    if (this.double) return register;
    return register >= BOX ? register - BOX : this.nan;
  }

  boxed(bits: bigint): bigint {
    return this.double ? bits : bits | BOX;
  }

  valueOf(bits: bigint): number {
    view.setBigUint64(0, bits);
    return this.double ? view.getFloat64(0) : view.getFloat32(4);
  }

  bitsOf(value: number): bigint {
    if (Number.isNaN(value)) return this.nan;
    if (this.double) view.setFloat64(0, value);
    else view.setFloat32(0, value);
    return view.getBigUint64(0) >> (this.double ? 0n : 32n);
  }

  signals(bits: bigint): boolean {
    return Number.isNaN(this.valueOf(bits)) && (bits & this.quiet) === 0n;
  }

  /** In the order of the bits of `fclass`. */
  classes(bits: bigint): boolean[] {
    const value = this.valueOf(bits);
    const size = Math.abs(value);
    const normal = (bits & ~this.sign) >= 2n * this.quiet;
    const sizes = [size === 0, size > 0 && !normal, normal && size < Infinity, size === Infinity];
    const signed = (negative: boolean): boolean[] => sizes.map((is) => is && bits >= this.sign === negative);
    return [...signed(true).reverse(), ...signed(false), this.signals(bits), Number.isNaN(value)];
  }
}

const [SINGLE, DOUBLE] = [new Format(false, exact.SINGLE), new Format(true, exact.DOUBLE)];

function toInteger(value: number, mode: number, least: number, greatest: number): FloatResult {
  const [below, above] = [Math.floor(value), Math.ceil(value)];
  const nearest = (tie: number): number =>
    value === below + 0.5 ? tie : value < below + 0.5 ? below : above;
  const even = below % 2 === 0 ? below : above;
  const whole = [nearest(even), Math.trunc(value), below, above, nearest(value < 0 ? below : above)][mode];
  if (whole < least) return { bits: BigInt(least), flags: INVALID };
  if (whole <= greatest) return { bits: BigInt(whole), flags: whole === value ? 0 : INEXACT };
  return { bits: BigInt(greatest), flags: INVALID };
}

export function floatResult(
  { operation, double }: FloatEffect,
  registers: readonly bigint[],
  mode: number,
): FloatResult {
  const to = double ? DOUBLE : SINGLE;
  const from = double === (operation === 'convert') ? SINGLE : DOUBLE;
  const { precision, sign } = to;
  const bits = registers.map((register) => from.unboxed(register));
  const [a, b, c] = bits.map((each) => from.valueOf(each));
  const signalled = bits.some((each) => from.signals(each)) ? INVALID : 0;
  const unordered = Number.isNaN(a) || Number.isNaN(b) ? INVALID : 0;
  const number = ({ value, flags }: exact.Rounded): FloatResult => ({
    bits: to.boxed(to.bitsOf(value)),
    flags: flags | signalled,
  });
  const withSign = (source: bigint): FloatResult => ({
    bits: to.boxed((bits[0] & ~sign) | (source & sign)),
    flags: 0,
  });
  const among = (pick: (...values: number[]) => number): FloatResult => {
    const numbers = [a, b].filter((value) => !Number.isNaN(value));
    return number({ value: numbers.length > 0 ? pick(...numbers) : NaN, flags: 0 });
  };
  // prettier-ignore
  switch (operation) {
    case 'add': return number(exact.multiplyAdd(a, 1, b, precision, mode));
    case 'sub': return number(exact.multiplyAdd(a, 1, -b, precision, mode));
    case 'mul': return number(exact.multiply(a, b, precision, mode));
    case 'div': return number(exact.divide(a, b, precision, mode));
    case 'sqrt': return number(exact.squareRoot(a, precision, mode));
    case 'madd': return number(exact.multiplyAdd(a, b, c, precision, mode));
    case 'msub': return number(exact.multiplyAdd(a, b, -c, precision, mode));
    case 'nmsub': return number(exact.multiplyAdd(-a, b, c, precision, mode));
    case 'nmadd': return number(exact.multiplyAdd(-a, b, -c, precision, mode));
    case 'convert': return number(exact.convert(a, precision, mode));
    case 'from-signed': return number(exact.convert(Number(registers[0]) | 0, precision, mode));
    case 'from-unsigned': return number(exact.convert(Number(registers[0]), precision, mode));
    case 'to-signed': return toInteger(a, mode, -0x80000000, 0x7fffffff);
    case 'to-unsigned': return toInteger(a, mode, 0, 0xffffffff);
    case 'sgnj': return withSign(bits[1]);
    case 'sgnjn': return withSign(~bits[1]);
    case 'sgnjx': return withSign(bits[0] ^ bits[1]);
    case 'min': return among(Math.min);
    case 'max': return among(Math.max);
    case 'eq': return { bits: BigInt(a === b), flags: signalled };
    case 'lt': return { bits: BigInt(a < b), flags: unordered };
    case 'le': return { bits: BigInt(a <= b), flags: unordered };
    case 'class': return { bits: 1n << BigInt(to.classes(bits[0]).indexOf(true)), flags: 0 };
    case 'to-bits': return { bits: registers[0], flags: 0 };
    case 'from-bits': return { bits: to.boxed(registers[0]), flags: 0 };
  }
}
