import { Mistake } from '../mistakes.js';

/** A signed 64-bit integer, as GNU as computes with. It is a bigint only if a number cannot hold it. */
export type Integer = number | bigint;

export function wrapped(value: bigint): Integer {
  const signed = BigInt.asIntN(64, value);
  return Number.isSafeInteger(Number(signed)) ? Number(signed) : signed;
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Mistake('division by zero');
  return value;
}

const shiftCount = (value: bigint): bigint => (value < 0n || value > 64n ? 64n : value);

// As in GNU as, a true comparison is −1 and `>>` shifts in zeros.
const OPERATIONS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / divisor(b),
  '%': (a, b) => a % divisor(b),
  '<<': (a, b) => a << shiftCount(b),
  '>>': (a, b) => BigInt.asUintN(64, a) >> shiftCount(b),
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '!': (a, b) => a | ~b,
  '==': (a, b) => -BigInt(a === b),
  '!=': (a, b) => -BigInt(a !== b),
  '<>': (a, b) => -BigInt(a !== b),
  '<': (a, b) => -BigInt(a < b),
  '>': (a, b) => -BigInt(a > b),
  '<=': (a, b) => -BigInt(a <= b),
  '>=': (a, b) => -BigInt(a >= b),
  '&&': (a, b) => BigInt(a !== 0n && b !== 0n),
  '||': (a, b) => BigInt(a !== 0n || b !== 0n),
} satisfies Record<string, (a: bigint, b: bigint) => bigint>;

export type Operator = keyof typeof OPERATIONS;

export function compute(operator: Operator, a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number' && (operator === '+' || operator === '-')) {
    const result = operator === '+' ? a + b : a - b;
    if (Number.isSafeInteger(result)) return result;
  }
  return wrapped(OPERATIONS[operator](BigInt(a), BigInt(b)));
}

/** Whether only sign or zero bits are lost when the value is cut to `bytes` bytes. */
export function fitsBytes(value: Integer, bytes: number): boolean {
  const range = 2 ** (8 * bytes);
  return bytes >= 8 || (value < range && value > -range);
}
