// IEEE 754 arithmetic in fixed point: a number is a whole count of units so small that every product is exact.
// A result is then placed between two neighbouring bit patterns.

export interface Precision {
  readonly digits: number;
  readonly bias: number;
}

export const SINGLE: Precision = { digits: 24, bias: 127 };
export const DOUBLE: Precision = { digits: 53, bias: 1023 };

export interface Rounded {
  readonly value: number;
  readonly flags: number;
}

const [INEXACT, UNDERFLOW, OVERFLOW, BY_ZERO, INVALID] = [1, 2, 4, 8, 16];
const [TO_EVEN, TO_ZERO, DOWN, UP] = [0, 1, 2, 3];

/** A unit is 2 to the minus this. */
const POINT = 2152;
const view = new DataView(new ArrayBuffer(8));

function unitsIn(value: number): bigint {
  view.setFloat64(0, Math.abs(value));
  const bits = view.getBigUint64(0);
  const field = Number(bits >> 52n);
  const size =
    (field === 0 ? bits : (bits & (2n ** 52n - 1n)) + 2n ** 52n) << BigInt(POINT - 1075 + (field || 1));
  return value < 0 ? -size : size;
}

function lengthOf(size: bigint): number {
  const digits = size.toString(16);
  return 4 * digits.length - (Math.clz32(Number.parseInt(digits[0], 16)) - 28);
}

/** The multiple of 2 ** `step` units that a size becomes, as a count of those. */
function snap(size: bigint, step: number, mode: number, isNegative: boolean): bigint {
  const below = size >> BigInt(step);
  const [gapBelow, gapAbove] = [size - (below << BigInt(step)), ((below + 1n) << BigInt(step)) - size];
  if (gapBelow === 0n || mode === TO_ZERO || mode === (isNegative ? UP : DOWN)) return below;
  if (mode === UP || mode === DOWN || gapAbove < gapBelow) return below + 1n;
  return gapBelow < gapAbove || (mode === TO_EVEN && below % 2n === 0n) ? below : below + 1n;
}

function round(units: bigint, { digits, bias }: Precision, mode: number): Rounded {
  const [isNegative, size] = [units < 0n, units < 0n ? -units : units];
  const leastNormal = POINT + 1 - bias;
  const unboundedStep = Math.max(0, lengthOf(size) - digits);
  const step = Math.max(unboundedStep, leastNormal + 1 - digits);
  const count = snap(size, step, mode, isNegative);
  const unbounded = snap(size, unboundedStep, mode, isNegative) << BigInt(unboundedStep);
  const scaled = (whole: number, by: number): number => (isNegative ? -whole : whole) * power(by);
  if (lengthOf(unbounded) > POINT + bias + 1) {
    const stays = mode === TO_ZERO || mode === (isNegative ? UP : DOWN);
    return {
      value: scaled(stays ? 2 ** digits - 1 : Infinity, bias + 1 - digits),
      flags: OVERFLOW | INEXACT,
    };
  }
  const flags =
    count << BigInt(step) === size ? 0 : INEXACT | (lengthOf(unbounded) <= leastNormal ? UNDERFLOW : 0);
  return { value: scaled(Number(count), step - POINT), flags };
}

/** 2 to this power, by steps that are each exact. */
function power(exponent: number): number {
  return exponent >= 0
    ? Number(1n << BigInt(exponent))
    : power(Math.min(0, exponent + 1000)) / power(Math.min(1000, -exponent));
}

/** What the host makes of operands of which one is zero, infinite or no number. */
const special = (value: number, ...operands: number[]): Rounded => ({
  value,
  flags: Number.isNaN(value) && !operands.some(Number.isNaN) ? INVALID : 0,
});

const isPlain = (value: number): boolean => Number.isFinite(value) && value !== 0;

export const convert = (a: number, precision: Precision, mode: number): Rounded =>
  isPlain(a) ? round(unitsIn(a), precision, mode) : special(a, a);

export const multiply = (a: number, b: number, precision: Precision, mode: number): Rounded =>
  isPlain(a) && isPlain(b)
    ? round((unitsIn(a) * unitsIn(b)) >> BigInt(POINT), precision, mode)
    : special(a * b, a, b);

export function multiplyAdd(a: number, b: number, c: number, precision: Precision, mode: number): Rounded {
  // Zero times infinity is invalid whatever is added.
  if (Number.isNaN(a * b)) return special(NaN, a, b);
  const product = isPlain(a) && isPlain(b) ? Math.sign(a) * Math.sign(b) : a * b;
  if (!Number.isFinite(product + c)) return special(product + c, c);
  const units = ((unitsIn(a) * unitsIn(b)) >> BigInt(POINT)) + unitsIn(c);
  if (units !== 0n) return round(units, precision, mode);
  return special(product === 0 && 1 / product === 1 / c ? c : mode === DOWN ? -0 : 0);
}

/** Between two counts of units, the odd one stands for anything. */
const between = (below: bigint, isExact: boolean): bigint => (isExact ? below : below | 1n);

export function divide(a: number, b: number, precision: Precision, mode: number): Rounded {
  if (isPlain(a) && b === 0) return { value: a / b, flags: BY_ZERO };
  if (!isPlain(a) || !isPlain(b)) return special(a / b, a, b);
  const [dividend, divisor] = [unitsIn(Math.abs(a)) << BigInt(POINT), unitsIn(Math.abs(b))];
  const size = between(dividend / divisor, dividend % divisor === 0n);
  return round(Math.sign(a) === Math.sign(b) ? size : -size, precision, mode);
}

export function squareRoot(a: number, precision: Precision, mode: number): Rounded {
  if (!isPlain(a) || a < 0) return special(Math.sqrt(a), a);
  const square = unitsIn(a) << BigInt(POINT);
  const top = lengthOf(square) >> 1;
  let root = 0n;
  for (let bit = top; bit > top - 58; bit--) {
    const larger = root | (1n << BigInt(bit));
    if (larger * larger <= square) root = larger;
  }
  return round(between(root, root * root === square), precision, mode);
}
