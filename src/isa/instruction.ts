import type { Format } from './format.js';
import type { VectorEffect } from './vector/unit.js';

/**
 * What an instruction does, in the terms that the machines need. Values are signed 32-bit integers.
 */
export type Effect =
  /** rd = compute(rs1, rs2 or the immediate, rs3). Operands that the format lacks are 0. */
  | {
      readonly kind: 'arithmetic';
      readonly second: 'rs2' | 'immediate';
      readonly compute: (a: number, b: number, c: number) => number;
    }
  | { readonly kind: 'branch'; readonly taken: (a: number, b: number) => boolean }
  /** The offset is the immediate or, when indexed, the register in rs2. */
  | { readonly kind: 'load'; readonly width: 1 | 2 | 4; readonly signed: boolean; readonly indexed: boolean }
  /** The value is in rs2 and the offset is the immediate; when indexed, they are in rs3 and rs2. */
  | { readonly kind: 'store'; readonly width: 1 | 2 | 4; readonly indexed: boolean }
  /** rd = the word at rs1, which becomes combine(that word, rs2). */
  | { readonly kind: 'atomic'; readonly combine: (old: number, operand: number) => number }
  | FloatEffect
  | VectorEffect
  /** Moves data between fd or fs2 and the bytes at rs1 + the immediate. */
  | { readonly kind: 'float-load' | 'float-store'; readonly width: 4 | 8 }
  /** The instruction needs machine state, so `src/core` gives it a handler under this name. */
  | { readonly kind: 'special'; readonly operation: Operation };

/** The rounding mode, if there is one, is in `extra`. */
export interface FloatEffect {
  readonly kind: 'float';
  readonly operation: FloatOperation;
  /** The format of its floating-point operands; for `convert`, that of the result. */
  readonly double: boolean;
}

// prettier-ignore
export type FloatOperation =
  | 'add' | 'sub' | 'mul' | 'div' | 'sqrt' | 'madd' | 'msub' | 'nmsub' | 'nmadd'
  | 'sgnj' | 'sgnjn' | 'sgnjx' | 'min' | 'max' | 'eq' | 'lt' | 'le' | 'class'
  | 'to-signed' | 'to-unsigned' | 'from-signed' | 'from-unsigned' | 'convert' | 'to-bits' | 'from-bits';

// prettier-ignore
export type Operation =
  | 'lui' | 'auipc' | 'jal' | 'jalr' | 'fence' | 'fence.i' | 'ecall' | 'ebreak' | 'mret' | 'wfi'
  | 'lr.w' | 'sc.w' | 'csrrw' | 'csrrs' | 'csrrc' | 'csrrwi' | 'csrrsi' | 'csrrci'
  | 'lp' | 'lp.r' | 'sp' | 'sp.r' | 'sv' | 'rst' | 'qdtb' | 'qdth' | 'qdtw' | 'qdtd' | 'qpi' | 'qsz'
  | 'alc' | 'alci.p' | 'alci.d' | 'alci' | 'alc-sized' | 'alc.d-sized' | 'alci-sized' | 'alci.d-sized'
  | 'push' | 'pushg' | 'pop' | 'jlib' | 'rtlib' | 'gcp' | 'cpfc' | 'check'
  | 'alcb' | 'ciop' | 'ccp' | 'rpr' | 'qpir' | 'qdtr' | 'qptr' | 'seal' | 'unsl';

/** How an instruction is written, encoded and described. */
interface Spelling {
  readonly mnemonic: string;
  readonly format: Format;
  /** The word with every operand zero. The bits that must equal it are `format.mask`. */
  readonly match: number;
  /** One line, in terms of the operands' names. */
  readonly meaning: string;
  readonly description?: string;
  /** Faults that it can raise, beyond those of every instruction with its kind of effect. */
  readonly faults?: readonly string[];
  /** Another mnemonic for the same operands, as `lw` is for `lw.r`. */
  readonly alias?: string;
  /** The mnemonic of a more general record, some of whose words this one takes over. */
  readonly specialCaseOf?: string;
  /** The mnemonic under which the manual describes it, as `amoadd.w` for `amoadd.w.aq`. */
  readonly variantOf?: string;
}

/** The one record that feeds the decoder, assembler, disassembler, machines and manual. */
export interface Instruction extends Spelling {
  readonly effect: Effect;
}

/** A 16-bit spelling of an instruction. */
export interface CompressedInstruction extends Spelling {
  readonly expandsTo: Instruction;
}

export type Encoding = Instruction | CompressedInstruction;

export interface Extension {
  /** As in an ISA string, in lower case. */
  readonly name: string;
  readonly title: string;
  /** Records that two extensions share are the same objects in both. Drafts make theirs on first use. */
  readonly encodings: () => readonly Encoding[];
}

/**
 * An instruction's operands by role, not by bit field; those that it lacks are 0.
 *
 * - A compressed instruction decodes as the instruction that it stands for, with length 2.
 * - rd, rs1, rs2 and rs3 are always integer registers. Floating-point ones are in fd, fs1, fs2 and fs3.
 * - `lui` and `auipc`: the immediate is already shifted. Branches and `jal`: it is the byte offset.
 * - CSR instructions: the immediate is the CSR's number; the `i` forms have their constant in `extra`.
 * - `sp`: value in rs2. `sp.r`: value in rs3, offset in rs2. `sv`: value in rs2, rs1 = 2, slot in the
 *   immediate. `rst`: rd, rs1 = 2, slot in the immediate.
 * - `alc`: π in rs1, δ in rs2. `alci.p`: δ in rs1, π in the immediate. `alci.d`: π in rs1, δ in the immediate.
 * - `alci`, `push`, `pushg`: destination in rd, π in the immediate, δ in `extra`. `pusht` is `alci` with rd = 2.
 * - `pop`: no operands. `jlib`: rs1 and the immediate only. `seal`, `unsl`, `alcb`, `gcp`: rd only.
 */
export interface Decoded {
  readonly instruction: Instruction;
  /** The record that the word matched: `instruction` itself, unless it is compressed. */
  readonly encoding: Encoding;
  /** The instruction's own 16 or 32 bits, unsigned. */
  readonly word: number;
  readonly length: 2 | 4;
  readonly rd: number;
  readonly rs1: number;
  readonly rs2: number;
  readonly rs3: number;
  readonly fd: number;
  readonly fs1: number;
  readonly fs2: number;
  readonly fs3: number;
  readonly immediate: number;
  readonly extra: number;
}
