// WebAssembly instructions as strings, a byte to a character: joining strings costs next to nothing, even
// before V8 has optimised the translator itself. Where an operand is wanted, a number is a constant.

export type Bytes = string;
export type Operand = number | Bytes;

export const bytes: (...values: number[]) => Bytes = String.fromCharCode;

export function unsigned(value: number): Bytes {
  return value < 0x80 ? bytes(value) : bytes((value & 0x7f) | 0x80) + unsigned(value >>> 7);
}

function signed(value: number): Bytes {
  return value >= -64 && value < 64 ? bytes(value & 0x7f) : bytes((value & 0x7f) | 0x80) + signed(value >> 7);
}

export const code = (operand: Operand): Bytes =>
  typeof operand === 'number' ? `\x41${signed(operand | 0)}` : operand;

const unary =
  (opcode: Bytes) =>
  (a: Operand): Bytes =>
    code(a) + opcode;
const binary =
  (opcode: Bytes) =>
  (a: Operand, b: Operand): Bytes =>
    code(a) + code(b) + opcode;

/** Folds what the translator knows already, so that a check that cannot fail is not even emitted. */
const folding =
  (opcode: Bytes, fold: (a: number, b: number) => number | boolean, identity?: number) =>
  (a: Operand, b: Operand): Operand => {
    if (typeof b !== 'number') return code(a) + b + opcode;
    if (typeof a === 'number') return Number(fold(a | 0, b | 0)) | 0;
    return b === identity ? a : a + code(b) + opcode;
  };

export const isZero = (a: Operand): Operand => (typeof a === 'number' ? Number(a === 0) : `${a}\x45`);
export const eq = folding('\x46', (a, b) => a === b);
export const ne = folding('\x47', (a, b) => a !== b);
export const lt = folding('\x48', (a, b) => a < b);
export const ltu = folding('\x49', (a, b) => a >>> 0 < b >>> 0);
export const ge = folding('\x4e', (a, b) => a >= b);
export const geu = folding('\x4f', (a, b) => a >>> 0 >= b >>> 0);
export const add = folding('\x6a', (a, b) => a + b, 0);
export const sub = folding('\x6b', (a, b) => a - b, 0);
export const mul = folding('\x6c', Math.imul, 1);
export const and = folding('\x71', (a, b) => a & b, -1);
export const or = folding('\x72', (a, b) => a | b, 0);
export const xor = folding('\x73', (a, b) => a ^ b, 0);
export const shl = folding('\x74', (a, b) => a << b, 0);
export const sar = folding('\x75', (a, b) => a >> b, 0);
export const shr = folding('\x76', (a, b) => a >>> b, 0);
export const rotl = folding('\x77', (a, b) => (a << b) | (a >>> -b), 0);
export const rotr = folding('\x78', (a, b) => (a >>> b) | (a << -b), 0);
export const div = binary('\x6d');
export const divu = binary('\x6e');
export const rem = binary('\x6f');
export const remu = binary('\x70');
export const clz = unary('\x67');
export const ctz = unary('\x68');
export const popcount = unary('\x69');
export const extend8 = unary('\xc0');
export const extend16 = unary('\xc1');

export function select(condition: Operand, whenTrue: Operand, whenFalse: Operand): Operand {
  if (typeof condition === 'number') return condition ? whenTrue : whenFalse;
  return `${code(whenTrue)}${code(whenFalse)}${condition}\x1b`;
}

/** Unlike `select`, it evaluates only the side that it needs. */
export function choose(condition: Operand, whenTrue: Operand, whenFalse: Operand): Operand {
  if (typeof condition === 'number') return condition ? whenTrue : whenFalse;
  return `${condition}\x04\x7f${code(whenTrue)}\x05${code(whenFalse)}\x0b`;
}

/** The upper half of a 64-bit product. */
export function multiplyHigh(a: Operand, aSigned: boolean, b: Operand, bSigned: boolean): Bytes {
  const widen = (isSigned: boolean): Bytes => (isSigned ? '\xac' : '\xad');
  return `${code(a)}${widen(aSigned)}${code(b)}${widen(bSigned)}\x7e\x42\x20\x88\xa7`;
}

/**
 * 32 bits of a 64-bit carry-less product, from bit `shift` up. Integer multiplication does the work, on every fourth
 * bit of each factor: at most eight bits then add up in one place, so carries stay in the gaps, which are masked off.
 */
export function carryLessProduct(a: Operand, b: Operand, shift: number): Bytes {
  const [WIDEN, MULTIPLY, AND, XOR, ROTATE_LEFT, SHIFT_RIGHT, WRAP] = '\xad\x7e\x83\x85\x89\x88\xa7';
  const EVERY_FOURTH = 0x11111111;
  const wide = (value: Operand): Bytes => code(value) + WIDEN;
  const xorOfFour = (term: (index: number) => Bytes): Bytes =>
    [0, 1, 2, 3].map(term).join('') + XOR.repeat(3);
  const part = (value: Operand, place: number): Bytes => wide(and(value, EVERY_FOURTH << (place & 3)));
  const mask = (place: number): Bytes => part(-1, place).repeat(2) + wide(32) + ROTATE_LEFT + XOR;
  const product = xorOfFour(
    (place) => xorOfFour((inA) => part(a, inA) + part(b, place - inA) + MULTIPLY) + mask(place) + AND,
  );
  return product + wide(shift) + SHIFT_RIGHT + WRAP;
}

/** `rest` is the value, if any, and the opcode. An offset is unsigned, so a negative one goes into the address. */
function access(address: Operand, offset: number, rest: Bytes): Bytes {
  if (typeof address === 'number') return `\x41\0${rest}\0${unsigned((address + offset) >>> 0)}`;
  return offset < 0 ? `${add(address, offset)}${rest}\0\0` : `${address}${rest}\0${unsigned(offset)}`;
}

export function load(address: Operand, offset = 0, width = 4, extendsSign = false): Bytes {
  return access(
    address,
    offset,
    width === 4 ? '\x28' : bytes((width === 1 ? 0x2d : 0x2f) - Number(extendsSign)),
  );
}

export function store(address: Operand, offset: number, value: Operand, width = 4): Bytes {
  return access(address, offset, code(value) + (width === 4 ? '\x36' : width === 1 ? '\x3a' : '\x3b'));
}

export const zero16 = (address: Operand, offset: number): Bytes =>
  access(address, offset, '\x41\0\xfd\x11\xfd\x0b');

/** Stores the 64-bit float at `from`, less a 32-bit integer. */
export function storeFloatDifference(
  address: Operand,
  offset: number,
  from: number,
  subtrahend: Operand,
): Bytes {
  return access(address, offset, `${access(from, 0, '\x2b')}${code(subtrahend)}\xb7\xa1\x39`);
}

/** Adds 1 to the 64-bit integer at `address`. */
export const increment64 = (address: number): Bytes =>
  access(address, 0, `${access(address, 0, '\x29')}\x42\x01\x7c\x37`);

/** As an operand: the value that a block has left on the stack. */
export const ON_STACK: Bytes = '';

export const getLocal = (index: number): Bytes => `\x20${unsigned(index)}`;
export const setLocal = (index: number, value: Operand): Bytes => `${code(value)}\x21${unsigned(index)}`;
export const returnWith = (value: Operand): Bytes => `${code(value)}\x0f`;
export const call = (index: number, ...operands: Operand[]): Bytes =>
  `${operands.map(code).join('')}\x10${unsigned(index)}`;

/** Calls through the table, whose functions all have type 0. */
export function callSlot(slot: Operand, operands: readonly Operand[], tail: boolean): Bytes {
  return `${operands.map(code).join('')}${code(slot)}${tail ? '\x13' : '\x11'}\0\0`;
}
