// The common case, in the host's arithmetic: rounding to nearest even, with no flag to raise but inexact.
// Each function gives the rounded result and leaves in `host.inexact` whether it was, or gives NaN for any other case.

export const host = { inexact: false };

/** Above these, no result underflows, and the rounding error of a product is itself a double. */
export const LEAST_SINGLE = 2 ** -125;
export const LEAST_DOUBLE = 2 ** -900;

/** Multiplying by it splits a double into halves of 26 bits. */
export const SPLITTER = 2 ** 27 + 1;

const narrowed = (value: number, double: boolean): number => (double ? value : Math.fround(value));

function isSafe(value: number, double: boolean): boolean {
  const size = Math.abs(value);
  return size >= (double ? LEAST_DOUBLE : LEAST_SINGLE) && size < Infinity;
}

/** a × b - product, exactly, by Dekker's method. It is not finite if a part overflows. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** a + b - sum, exactly, by Knuth's method. */
function sumError(a: number, b: number, sum: number): number {
  const bPart = sum - a;
  return a - (sum - bPart) + (b - bPart);
}

/** `result` is exact if a × b is exactly `product`. */
function judged(result: number, a: number, b: number, product: number, double: boolean): number {
  const error = productError(a, b, product);
  host.inexact = a * b !== product || error !== 0;
  return isSafe(result, double) && isSafe(product, double) && Number.isFinite(error) ? result : NaN;
}

function exact(result: number): number {
  host.inexact = false;
  return result;
}

// A double has more than twice a single's digits, so rounding twice harms none of the basic operations.

export function add(a: number, b: number, double: boolean): number {
  const sum = narrowed(a + b, double);
  host.inexact = sum - a !== b || sum - b !== a;
  return Number.isFinite(sum) ? sum : NaN;
}

export function multiply(a: number, b: number, double: boolean): number {
  const product = narrowed(a * b, double);
  return a === 0 || b === 0 ? exact(product) : judged(product, a, b, product, double);
}

export function divide(a: number, b: number, double: boolean): number {
  const quotient = narrowed(a / b, double);
  return a === 0 ? exact(quotient) : judged(quotient, quotient, b, a, double);
}

export function squareRoot(a: number, double: boolean): number {
  const root = narrowed(Math.sqrt(a), double);
  return a === 0 ? exact(root) : judged(root, root, root, a, double);
}

export function convert(a: number, double: boolean): number {
  const result = narrowed(a, double);
  host.inexact = result !== a;
  return a === 0 || isSafe(result, double) ? result : NaN;
}

/** Only a number with few digits can lie halfway between two results, where an earlier rounding would decide. */
function hasFewDigits(value: number): boolean {
  return SPLITTER * value - (SPLITTER * value - value) === value;
}

export function multiplyAdd(a: number, b: number, c: number, double: boolean): number {
  const product = a * b;
  if (a === 0 || b === 0) return add(product, c, double);
  const sum = product + c;
  const lost = sumError(product, c, sum);
  if (!double) return lost !== 0 && hasFewDigits(sum) ? NaN : inexactIf(lost !== 0, convert(sum, false));
  const error = productError(a, b, product);
  const tail = lost + error;
  const isRounded = sumError(lost, error, tail) !== 0;
  if (!isSafe(product, true) || (isRounded && hasFewDigits(tail))) return NaN;
  const result = inexactIf(isRounded, add(sum, tail, true));
  return isSafe(result, true) || !host.inexact ? result : NaN;
}

function inexactIf(inexact: boolean, result: number): number {
  host.inexact ||= inexact;
  return result;
}
