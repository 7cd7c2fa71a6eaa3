// IEEE 754 arithmetic on whole numbers, for every operand and rounding mode. Each result is found exactly, and then rounded.
import { Rounding } from '../../isa/extensions/f.js';
import { FloatFlag } from './registers.js';

export interface Precision {
  /** Bits of the significand, with the hidden one. */
  readonly digits: number;
  /** The exponents of the least and the greatest normal number. */
  readonly least: number;
  readonly greatest: number;
}

export const SINGLE: Precision = { digits: 24, least: -126, greatest: 127 };
export const DOUBLE: Precision = { digits: 53, least: -1022, greatest: 1023 };

/** A double holds any result of either precision. */
export interface Rounded {
  readonly value: number;
  readonly flags: number;
}

/** whole × 2 ** exponent */
interface Exact {
  readonly whole: bigint;
  readonly exponent: number;
}

const scratch = new DataView(new ArrayBuffer(8));
const INVALID: Rounded = { value: NaN, flags: FloatFlag.Invalid };

const unrounded = (value: number): Rounded => ({ value, flags: 0 });
const isOrdinary = (value: number): boolean => value !== 0 && Number.isFinite(value);

function exactly(finite: number): Exact {
  scratch.setFloat64(0, finite);
  const field = (scratch.getUint16(0) >> 4) & 0x7ff;
  const size = BigInt.asUintN(52, scratch.getBigUint64(0)) | (field === 0 ? 0n : 1n << 52n);
  return { whole: finite < 0 ? -size : size, exponent: Math.max(field, 1) - 1075 };
}

/** Made from its bits, since the host's `**` need not be exact. */
function powerOfTwo(exponent: number): number {
  scratch.setBigUint64(
    0,
    exponent < DOUBLE.least ? 1n << BigInt(exponent + 1074) : BigInt(exponent + 1023) << 52n,
  );
  return scratch.getFloat64(0);
}

/** Whether a size that lies `past` a half, or short of it, goes up to the next whole number. */
export function roundsAway(mode: Rounding, negative: boolean, odd: boolean, past: number): boolean {
  if (mode === Rounding.NearestEven) return past > 0 || (past === 0 && odd);
  if (mode === Rounding.NearestAway) return past >= 0;
  return mode === (negative ? Rounding.Down : Rounding.Up);
}

function round({ whole, exponent }: Exact, { digits, least, greatest }: Precision, mode: Rounding): Rounded {
  const negative = whole < 0n;
  const size = negative ? -whole : whole;
  const top = exponent + size.toString(2).length - 1;
  /** In units of 2 ** last. */
  const roundTo = (last: number): { units: number; inexact: boolean } => {
    const dropped = BigInt(last - exponent);
    const kept = size >> dropped;
    const rest = dropped > 0n ? size - (kept << dropped) : 0n;
    if (rest === 0n) return { units: Number(kept), inexact: false };
    const away = roundsAway(mode, negative, (kept & 1n) === 1n, Number(2n * rest - (1n << dropped)));
    return { units: Number(kept) + Number(away), inexact: true };
  };
  const full = roundTo(top - digits + 1);
  const roundedTop = top + Number(full.units === powerOfTwo(digits));
  const sign = negative ? -1 : 1;
  if (roundedTop > greatest) {
    const greatestFinite = (powerOfTwo(digits) - 1) * powerOfTwo(greatest - digits + 1);
    const value = sign * (roundsAway(mode, negative, true, 1) ? Infinity : greatestFinite);
    return { value, flags: FloatFlag.Overflow | FloatFlag.Inexact };
  }
  const last = Math.max(top, least) - digits + 1;
  const { units, inexact } = top < least ? roundTo(last) : full;
  // RISC-V judges tininess after rounding.
  const flags = inexact ? FloatFlag.Inexact | (roundedTop < least ? FloatFlag.Underflow : 0) : 0;
  return { value: sign * units * powerOfTwo(last), flags };
}

/** An extra low bit stands for a remainder. It lies well below the last place, so it rounds as the remainder would. */
const withRemainder = (whole: bigint, exponent: number, remains: boolean): Exact => ({
  whole: 2n * whole + BigInt(remains),
  exponent: exponent - 1,
});

/** Enough that the quotient or root of even the least subnormal has more digits than a double. */
const EXTRA_BITS = 128;

// The caller deals with signalling NaNs, which a host number cannot carry.

export function convert(a: number, precision: Precision, mode: Rounding): Rounded {
  return isOrdinary(a) ? round(exactly(a), precision, mode) : unrounded(a);
}

/** a × b + c. A sum has b = 1. */
export function multiplyAdd(a: number, b: number, c: number, precision: Precision, mode: Rounding): Rounded {
  if (Number.isNaN(a) || Number.isNaN(b)) return unrounded(NaN);
  if (!Number.isFinite(a) || !Number.isFinite(b))
    return Number.isNaN(a * b) || a * b === -c ? INVALID : unrounded(a * b + c);
  if (!Number.isFinite(c)) return unrounded(c);
  const [x, y, z] = [exactly(a), exactly(b), exactly(c)];
  const exponent = Math.min(x.exponent + y.exponent, z.exponent);
  const whole =
    ((x.whole * y.whole) << BigInt(x.exponent + y.exponent - exponent)) +
    (z.whole << BigInt(z.exponent - exponent));
  if (whole !== 0n) return round({ whole, exponent }, precision, mode);
  return unrounded(Object.is(a * b, c) ? c : mode === Rounding.Down ? -0 : 0);
}

export function multiply(a: number, b: number, precision: Precision, mode: Rounding): Rounded {
  // A zero of the product's own sign adds nothing in any mode.
  return multiplyAdd(a, b, Math.sign(a) * Math.sign(b) * 0, precision, mode);
}

export function divide(a: number, b: number, precision: Precision, mode: Rounding): Rounded {
  if (Number.isNaN(a) || Number.isNaN(b)) return unrounded(NaN);
  if (Number.isNaN(a / b)) return INVALID;
  if (!isOrdinary(a)) return unrounded(a / b);
  if (!isOrdinary(b)) return { value: a / b, flags: b === 0 ? FloatFlag.DivideByZero : 0 };
  const [x, y] = [exactly(Math.abs(a)), exactly(Math.abs(b))];
  const dividend = x.whole << BigInt(EXTRA_BITS);
  const remains = dividend % y.whole !== 0n;
  const { whole, exponent } = withRemainder(
    dividend / y.whole,
    x.exponent - y.exponent - EXTRA_BITS,
    remains,
  );
  return round({ whole: a < 0 === b < 0 ? whole : -whole, exponent }, precision, mode);
}

export function squareRoot(a: number, precision: Precision, mode: Rounding): Rounded {
  if (a < 0) return INVALID;
  if (!isOrdinary(a)) return unrounded(a);
  const { whole, exponent } = exactly(a);
  const shift = EXTRA_BITS + (exponent & 1);
  const square = whole << BigInt(shift);
  // Newton's method, which comes down to the root's whole part from any start above it.
  let root = BigInt(Math.ceil(Math.sqrt(Number(square)) * (1 + 1e-12)));
  while (root * root > square) root = (root + square / root) / 2n;
  return round(withRemainder(root, (exponent - shift) / 2, root * root !== square), precision, mode);
}
