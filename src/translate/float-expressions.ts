// WebAssembly's floating-point instructions, in the manner of wasm/expressions.ts. Operands are 64-bit floats.
import { bytes, code, unsigned, type Bytes, type Operand } from '../wasm/expressions.js';

const unary =
  (opcodes: Bytes) =>
  (a: Bytes): Bytes =>
    a + opcodes;
const binary =
  (opcode: Bytes) =>
  (a: Bytes, b: Bytes): Bytes =>
    a + b + opcode;
const fromInteger =
  (opcodes: Bytes) =>
  (a: Operand): Bytes =>
    code(a) + opcodes;

export const constant = (value: number): Bytes =>
  bytes(0x44, ...new Uint8Array(Float64Array.of(value).buffer));

export const [eq, ne, lt, le] = [...'\x61\x62\x63\x65'].map(binary);
export const [abs, neg, ceil, floor, trunc, nearest, sqrt] = [...'\x99\x9a\x9b\x9c\x9d\x9e\x9f'].map(unary);
export const [add, sub, mul, div, min, max] = [...'\xa0\xa1\xa2\xa3\xa4\xa5'].map(binary);

export const [fromSigned, fromUnsigned] = [...'\xb7\xb8'].map(fromInteger);
/** These trap on a value out of range. */
export const [toSigned, toUnsigned] = [...'\xaa\xab'].map(unary);

export const roundedToSingle = unary('\xb6\xbb');

/** Bit for bit, even a NaN. */
export const fromWords = (low: Operand, high: Operand): Bytes =>
  `${code(low)}\xad${code(high)}\xad\x42\x20\x86\x84\xbf`;

const at = (address: number, opcode: Bytes, value: Bytes = ''): Bytes =>
  `\x41\0${value}${opcode}\0${unsigned(address)}`;

export const loadDouble = (address: number): Bytes => at(address, '\x2b');
export const loadSingle = (address: number): Bytes => `${at(address, '\x2a')}\xbb`;
export const storeDouble = (address: number, value: Bytes): Bytes => at(address, '\x39', value);
export const storeSingle = (address: number, value: Bytes): Bytes => at(address, '\x38', `${value}\xb6`);
