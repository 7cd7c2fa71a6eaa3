// The instructions that the interpreter's loop carries out itself, in their common cases. Every other case
// goes to the instruction's handler, which alone decides and words a fault.
import type { Decoded } from '../../isa/instruction.js';
import { Register } from '../../objects/registers.js';

// prettier-ignore
export enum Fast {
  None,
  Constant, Jump, Link, Indirect,
  Load, Store, Vector,
  // Only the object machine has these.
  AddExpecting, StaticPointer, CodePointer, Return, MoveSp,
  /** One follows for each of `BRANCHES`, and then for each of `ARITHMETIC`. */
  FirstBranch,
}

export const BRANCHES = ['beq', 'bne', 'blt', 'bge', 'bltu', 'bgeu'];

/** Each serves its immediate form too: the loop adds rs2 and the immediate, of which one is 0. */
// prettier-ignore
export const ARITHMETIC = [
  'add', 'sub', 'and', 'or', 'xor', 'sll', 'srl', 'sra', 'slt', 'sltu',
  'mul', 'mulh', 'mulhu', 'div', 'divu', 'rem', 'remu',
  'sh1add', 'sh2add', 'sh3add', 'andn', 'orn', 'xnor', 'clz', 'ctz', 'min', 'minu', 'max', 'maxu',
  'sext.b', 'sext.h', 'zext.h', 'rol', 'ror', 'rev8', 'bclr', 'bset', 'binv', 'bext',
];

export const FIRST_ARITHMETIC = Fast.FirstBranch + BRANCHES.length;

/** Shifting a packed word by one of these gives a register's number. */
export enum Field {
  Rd = 8,
  Rs1 = 14,
  Rs2 = 19,
}

export const COMPRESSED = 1 << 7;

/** The top byte of a packed word, for arithmetic that meets a pointer. */
export enum OnPointer {
  KeepsLeft = 1 << 24,
  KeepsRight = 1 << 25,
  NeedsNegative = 1 << 26,
  NeedsHandler = 1 << 27,
  ReadsSp = 1 << 28,
  /** It is a site of the analysis of locals; and one that narrows its result. */
  Counts = 1 << 29,
  Narrows = 1 << 30,
}

/** The top byte for a load or a store. Its lowest two bits hold the width less 1. */
export enum OnAccess {
  LastByte = 24,
  Signed = 1 << 26,
  ThroughSp = 1 << 27,
}

/** Below its offset, a load or a store keeps a bit for each of its last words of data: whether that was boxed. */
export const HISTORY_BITS = 16;

/** Whether the form has changed of late. A wrong guess by the host costs as much as a dozen accesses with no branch. */
export const isErratic = (immediate: number): boolean =>
  ((immediate ^ (immediate >> 1)) & ((1 << (HISTORY_BITS - 1)) - 1)) !== 0;

/** The top byte for a jump. */
export const CALLS = 1 << 24;

/** `AddExpecting` keeps, above its 12-bit immediate, the index at which it narrows. */
export const EXPECTED_SHIFT = 12;

/** The first two words of a slot. */
export interface Shortcut {
  readonly packed: number;
  readonly immediate: number;
}

export const NO_SHORTCUT: Shortcut = { packed: Fast.None, immediate: 0 };

export function pack(fast: number, decoded: Decoded, immediate = decoded.immediate): Shortcut {
  const { rd, rs1, rs2, length } = decoded;
  const target = rd === Register.Zero ? Register.Scratch : rd;
  const registers = (target << Field.Rd) | (rs1 << Field.Rs1) | (rs2 << Field.Rs2);
  return { packed: fast | registers | (length === 2 ? COMPRESSED : 0), immediate };
}
