// The instructions that the interpreter's loop carries out itself, in their common cases. Every other case
// goes to the instruction's handler, which alone decides and words a fault.
import type { Decoded } from '../isa/instruction.js';
import { Register } from '../objects/registers.js';

// prettier-ignore
export enum Fast {
  None,
  Add, Addi, Sub, And, Andi, Or, Ori, Xor, Xori, Sll, Slli, Srl, Srli, Sra, Srai, Slt, Slti, Sltu, Sltiu, Mul,
  DataXor, DataXori, Lui, Beq, Bne, Blt, Bge, Bltu, Bgeu, Jump,
  Lw, Lbu, Sw, Sb, StackLw, StackSw,
  FlatLw, FlatLh, FlatLhu, FlatLb, FlatLbu, FlatSw, FlatSh, FlatSb,
}

type ByMnemonic = Readonly<Record<string, Fast | undefined>>;

// prettier-ignore
const COMMON_SHORTCUTS: ByMnemonic = {
  add: Fast.Add, addi: Fast.Addi, sub: Fast.Sub, and: Fast.And, andi: Fast.Andi, or: Fast.Or, ori: Fast.Ori,
  xor: Fast.Xor, xori: Fast.Xori, sll: Fast.Sll, slli: Fast.Slli, srl: Fast.Srl, srli: Fast.Srli,
  sra: Fast.Sra, srai: Fast.Srai, slt: Fast.Slt, slti: Fast.Slti, sltu: Fast.Sltu, sltiu: Fast.Sltiu,
  mul: Fast.Mul, lui: Fast.Lui,
  beq: Fast.Beq, bne: Fast.Bne, blt: Fast.Blt, bge: Fast.Bge, bltu: Fast.Bltu, bgeu: Fast.Bgeu,
};

// prettier-ignore
export const FLAT_SHORTCUTS: ByMnemonic = {
  lw: Fast.FlatLw, lh: Fast.FlatLh, lhu: Fast.FlatLhu, lb: Fast.FlatLb, lbu: Fast.FlatLbu,
  sw: Fast.FlatSw, sh: Fast.FlatSh, sb: Fast.FlatSb,
};

export function commonShortcut({ instruction: { mnemonic }, rd }: Decoded): Fast {
  if (mnemonic === 'jal') return rd === Register.Zero ? Fast.Jump : Fast.None;
  return COMMON_SHORTCUTS[mnemonic] ?? Fast.None;
}

export const isJump = (fast: Fast): boolean => fast >= Fast.Beq && fast <= Fast.Jump;

/** Shifting a packed word by one of these gives a register's index into memory's words, or the next slot's distance. */
export enum Field {
  Rd = 6,
  Rs1 = 14,
  Rs2 = 20,
  Step = 27,
}

export function pack(fast: Fast, { rd, rs1, rs2, length }: Decoded): number {
  const target = rd === Register.Zero ? Register.Scratch : rd;
  const index = (register: number): number => register * 4;
  return (
    fast |
    (index(target) << Field.Rd) |
    (index(rs1) << Field.Rs1) |
    (index(rs2) << Field.Rs2) |
    ((2 * length) << Field.Step)
  );
}
