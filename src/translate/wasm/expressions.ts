// WebAssembly instructions as nested lists of bytes. Where an operand is wanted, a number is a constant.

export type Bytes = readonly (number | Bytes)[];
export type Operand = number | Bytes;

export function unsigned(value: number): number[] {
  const bytes: number[] = [];
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

function signed(value: number): number[] {
  const bytes: number[] = [];
  for (; value < -64 || value > 63; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value & 0x7f);
  return bytes;
}

export const code = (operand: Operand): Bytes =>
  typeof operand === 'number' ? [0x41, signed(operand | 0)] : operand;

const unary =
  (opcode: number) =>
  (a: Operand): Bytes => [code(a), opcode];
const binary =
  (opcode: number) =>
  (a: Operand, b: Operand): Bytes => [code(a), code(b), opcode];

/** Folds what the translator knows already, so that a check that cannot fail is not even emitted. */
const folding =
  (opcode: number, fold: (a: number, b: number) => number | boolean, identity?: number) =>
  (a: Operand, b: Operand): Operand => {
    if (typeof a === 'number' && typeof b === 'number') return Number(fold(a | 0, b | 0)) | 0;
    return b === identity ? a : [code(a), code(b), opcode];
  };

export const isZero = (a: Operand): Operand => (typeof a === 'number' ? Number(a === 0) : [a, 0x45]);
export const eq = folding(0x46, (a, b) => a === b);
export const ne = folding(0x47, (a, b) => a !== b);
export const lt = folding(0x48, (a, b) => a < b);
export const ltu = folding(0x49, (a, b) => a >>> 0 < b >>> 0);
export const ge = folding(0x4e, (a, b) => a >= b);
export const geu = folding(0x4f, (a, b) => a >>> 0 >= b >>> 0);
export const add = folding(0x6a, (a, b) => a + b, 0);
export const sub = folding(0x6b, (a, b) => a - b, 0);
export const mul = folding(0x6c, Math.imul, 1);
export const and = folding(0x71, (a, b) => a & b, -1);
export const or = folding(0x72, (a, b) => a | b, 0);
export const xor = folding(0x73, (a, b) => a ^ b, 0);
export const shl = folding(0x74, (a, b) => a << b, 0);
export const sar = folding(0x75, (a, b) => a >> b, 0);
export const shr = folding(0x76, (a, b) => a >>> b, 0);
export const rotl = folding(0x77, (a, b) => (a << b) | (a >>> -b), 0);
export const rotr = folding(0x78, (a, b) => (a >>> b) | (a << -b), 0);
export const div = binary(0x6d);
export const divu = binary(0x6e);
export const rem = binary(0x6f);
export const remu = binary(0x70);
export const clz = unary(0x67);
export const ctz = unary(0x68);
export const popcount = unary(0x69);
export const extend8 = unary(0xc0);
export const extend16 = unary(0xc1);

export function select(condition: Operand, whenTrue: Operand, whenFalse: Operand): Operand {
  if (typeof condition === 'number') return condition ? whenTrue : whenFalse;
  return [code(whenTrue), code(whenFalse), condition, 0x1b];
}

/** Unlike `select`, it evaluates only the side that it needs. */
export function choose(condition: Operand, whenTrue: Operand, whenFalse: Operand): Operand {
  if (typeof condition === 'number') return condition ? whenTrue : whenFalse;
  return [condition, 0x04, 0x7f, code(whenTrue), 0x05, code(whenFalse), 0x0b];
}

/** The upper half of a 64-bit product. */
export function multiplyHigh(a: Operand, aSigned: boolean, b: Operand, bSigned: boolean): Bytes {
  return [code(a), aSigned ? 0xac : 0xad, code(b), bSigned ? 0xac : 0xad, 0x7e, 0x42, 32, 0x88, 0xa7];
}

/** An offset is unsigned, so a negative one is added to the address instead. */
function place(address: Operand, offset: number): [Bytes, Bytes] {
  if (typeof address === 'number') return [code(0), [0, unsigned((address + offset) >>> 0)]];
  return offset < 0 ? [code(add(address, offset)), [0, 0]] : [address, [0, unsigned(offset)]];
}

const LOADS: Record<number, readonly [unsigned: number, signed: number]> = {
  1: [0x2d, 0x2c],
  2: [0x2f, 0x2e],
  4: [0x28, 0x28],
};
const STORES: Record<number, number> = { 1: 0x3a, 2: 0x3b, 4: 0x36 };

export function load(address: Operand, offset = 0, width = 4, extendsSign = false): Bytes {
  const [base, argument] = place(address, offset);
  return [base, LOADS[width][Number(extendsSign)], argument];
}

export function store(address: Operand, offset: number, value: Operand, width = 4): Bytes {
  const [base, argument] = place(address, offset);
  return [base, code(value), STORES[width], argument];
}

const ZERO_VECTOR: Bytes = [0xfd, 0x0c, new Array<number>(16).fill(0)];

export function zero16(address: Operand, offset: number): Bytes {
  const [base, argument] = place(address, offset);
  return [base, ZERO_VECTOR, 0xfd, 0x0b, argument];
}

/** Stores the 64-bit float at `from`, less a 32-bit integer. */
export function storeFloatDifference(
  address: Operand,
  offset: number,
  from: number,
  subtrahend: Operand,
): Bytes {
  const [base, argument] = place(address, offset);
  return [base, code(0), 0x2b, 0, unsigned(from), code(subtrahend), 0xb7, 0xa1, 0x39, argument];
}

export const getLocal = (index: number): Bytes => [0x20, unsigned(index)];
export const setLocal = (index: number, value: Operand): Bytes => [code(value), 0x21, unsigned(index)];
export const returnWith = (value: Operand): Bytes => [code(value), 0x0f];
export const call = (index: number, ...operands: Operand[]): Bytes => [
  operands.map(code),
  0x10,
  unsigned(index),
];

/** Calls through the table, whose functions all have type 0. */
export function callSlot(slot: Operand, operands: readonly Operand[], tail: boolean): Bytes {
  return [operands.map(code), code(slot), tail ? 0x13 : 0x11, 0, 0];
}
