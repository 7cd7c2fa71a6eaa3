import { bitsOf, register, signed, unsigned, type Operand, type OperandValues } from './operand.js';

/** What stands between two commas: an operand, `offset(base)`, or `(base)` with no offset but 0. */
export type Argument = Operand | { readonly offset?: Operand; readonly base: Operand };

/** One way to write an instruction's operands. */
export interface Syntax {
  readonly arguments: readonly Argument[];
  /** Values of operands that this syntax leaves out. Others that it leaves out are 0. */
  readonly implied?: OperandValues;
  /** Where this syntax goes with a mnemonic of its own, as `pusht` does. */
  readonly mnemonic?: string;
}

export interface Format {
  readonly length: 2 | 4;
  /** The first names every operand, and is the one that the disassembler prints. */
  readonly syntaxes: readonly Syntax[];
  readonly operands: readonly Operand[];
  /** The bits that identify the instruction. */
  readonly mask: number;
  /** Roles that have the same value in every word, as rs1 = x2 in `sv`. */
  readonly fixed: OperandValues;
  /** The source that is the same register as rd, as rs1 is in most compressed instructions. */
  readonly inPlace?: 'rs1' | 'rs2';
}

export interface FormatOptions {
  readonly length?: 2 | 4;
  readonly alternatives?: readonly Syntax[];
  readonly fixed?: OperandValues;
  readonly inPlace?: Format['inPlace'];
  /** Reserved bits that a machine must ignore. */
  readonly ignored?: number;
}

export function operandsOf(list: readonly Argument[]): Operand[] {
  return list.flatMap((each) => ('base' in each ? [...(each.offset ? [each.offset] : []), each.base] : each));
}

export function format(list: readonly Argument[], options: FormatOptions = {}): Format {
  const { length = 4, alternatives = [], fixed = {}, inPlace, ignored = 0 } = options;
  const operands = operandsOf(list);
  const free = operands.reduce((bits, operand) => bits | bitsOf(operand), ignored);
  const mask = ~free & (length === 2 ? 0xffff : -1);
  return { length, syntaxes: [{ arguments: list }, ...alternatives], operands, mask, fixed, inPlace };
}

/** A mnemonic and its operands, each written by `show`. */
export function spell(
  mnemonic: string,
  list: readonly Argument[],
  show: (operand: Operand) => string,
): string {
  const parts = list
    .map((each) =>
      'base' in each ? `${each.offset ? show(each.offset) : ''}(${show(each.base)})` : show(each),
    )
    .filter(Boolean);
  return parts.length === 0 ? mnemonic : `${mnemonic} ${parts.join(', ')}`;
}

// prettier-ignore
export const OPCODE = {
  load: 0x03, custom0: 0x0b, miscMem: 0x0f, opImm: 0x13, auipc: 0x17, store: 0x23, custom1: 0x2b, amo: 0x2f,
  op: 0x33, lui: 0x37, custom2: 0x5b, branch: 0x63, jalr: 0x67, jal: 0x6f, system: 0x73,
  loadFp: 0x07, storeFp: 0x27, madd: 0x43, msub: 0x47, nmsub: 0x4b, nmadd: 0x4f, opFp: 0x53,
} as const;

/** The fixed fields of a 32-bit word. Register fields are for instructions that use them as function codes. */
export function code(opcode: number, funct3 = 0, funct7 = 0, rs2 = 0, rs1 = 0, rd = 0): number {
  return (funct7 << 25) | (rs2 << 20) | (rs1 << 15) | (funct3 << 12) | (rd << 7) | opcode;
}

export const RD = register('rd', 11);
export const RS1 = register('rs1', 19);
export const RS2 = register('rs2', 24);
export const RS3 = register('rs3', 31);
export const I_IMMEDIATE = signed('imm', { 31: '11:0' });
export const I_UNSIGNED = unsigned('imm', { 31: '11:0' });
export const I_OFFSET = { ...I_IMMEDIATE, name: 'offset' };
export const S_OFFSET = signed('offset', { 31: '11:5', 11: '4:0' });
export const B_TARGET = signed('target', { 31: '12|10:5', 11: '4:1|11' }, { kind: 'target' });
export const J_TARGET = signed('target', { 31: '20|10:1|11|19:12' }, { kind: 'target' });
export const U_IMMEDIATE = unsigned('imm', { 31: '19:0' }, { kind: 'upper' });
const SHAMT = unsigned('shamt', { 24: '4:0' });

export const NO_OPERANDS = format([]);
export const RD_ONLY = format([RD]);
export const UNARY = format([RD, RS1]);
export const R_TYPE = format([RD, RS1, RS2]);
export const I_TYPE = format([RD, RS1, I_IMMEDIATE]);
export const SHIFT = format([RD, RS1, SHAMT]);
export const LOAD = format([RD, { offset: I_OFFSET, base: RS1 }]);
export const STORE = format([RS2, { offset: S_OFFSET, base: RS1 }]);
export const B_TYPE = format([RS1, RS2, B_TARGET]);
export const U_TYPE = format([RD, U_IMMEDIATE]);
export const J_TYPE = format([RD, J_TARGET]);

// A frame's accesses need the return address as a third operand, so the sheet has no indexed form for them.
const INDEXED = { offset: RS2, base: { ...RS1, except: [2] } };
export const INDEXED_LOAD = format([RD, INDEXED]);
export const INDEXED_STORE = format([register('rs3', 11), INDEXED]);
