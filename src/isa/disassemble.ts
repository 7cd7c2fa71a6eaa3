import { hex } from '../text/numbers.js';
import { csrName } from './csr-names.js';
import { spell } from './format.js';
import type { Decoded } from './instruction.js';
import { fenceLetters, readOperand, withOperand, type Operand, type OperandValues } from './operand.js';
import { registerName } from './registers.js';

export interface DisassemblyOptions {
  /** Where the instruction is. With `nameOf`, targets print as labels; otherwise as `.+8`. */
  readonly address?: number;
  readonly nameOf?: (address: number) => string | undefined;
  /**
   * For people: `li`, `mv`, `ret` and the like, compressed instructions as what they stand for, and unnamed
   * targets as addresses. The text means the same, but may assemble to another word.
   */
  readonly friendly?: boolean;
}

function targetText(offset: number, { address, nameOf, friendly }: DisassemblyOptions): string {
  const relative = offset < 0 ? `.${offset}` : `.+${offset}`;
  if (address === undefined) return relative;
  const target = (address + offset) >>> 0;
  return nameOf?.(target) ?? (friendly ? hex(target) : relative);
}

function operandText(operand: Operand, value: number, options: DisassemblyOptions): string {
  switch (operand.kind) {
    case 'register':
      return operand.slices.length === 0 ? operand.name : registerName(value);
    case 'number':
      return String(value);
    case 'upper':
      return hex(value, 1);
    case 'target':
      return targetText(value, options);
    case 'csr':
      return csrName(value) ?? hex(value, 3);
    case 'fence':
      return fenceLetters(value);
    case 'named':
      return operand.spelling!.text(value);
  }
}

/** An instruction, the operand values that make it a pseudo-instruction, and how that is written. */
const PSEUDO_INSTRUCTIONS: readonly (readonly [string, OperandValues, string])[] = [
  ['addi', { rd: 0, rs1: 0, immediate: 0 }, 'nop'],
  ['addi', { rs1: 0 }, 'li rd, immediate'],
  ['addi', { immediate: 0 }, 'mv rd, rs1'],
  ['add', { rs1: 0 }, 'mv rd, rs2'],
  ['xori', { immediate: -1 }, 'not rd, rs1'],
  ['sub', { rs1: 0 }, 'neg rd, rs2'],
  ['sltiu', { immediate: 1 }, 'seqz rd, rs1'],
  ['sltu', { rs1: 0 }, 'snez rd, rs2'],
  ['beq', { rs2: 0 }, 'beqz rs1, immediate'],
  ['bne', { rs2: 0 }, 'bnez rs1, immediate'],
  ['blt', { rs2: 0 }, 'bltz rs1, immediate'],
  ['bge', { rs2: 0 }, 'bgez rs1, immediate'],
  ['blt', { rs1: 0 }, 'bgtz rs2, immediate'],
  ['bge', { rs1: 0 }, 'blez rs2, immediate'],
  ['jal', { rd: 0 }, 'j immediate'],
  ['jal', { rd: 1 }, 'jal immediate'],
  ['jalr', { rd: 0, rs1: 1, immediate: 0 }, 'ret'],
  ['jalr', { rd: 0, immediate: 0 }, 'jr rs1'],
  ['jalr', { rd: 1, immediate: 0 }, 'jalr rs1'],
  ['fence', { immediate: 15, extra: 15 }, 'fence'],
  ['csrrs', { rs1: 0 }, 'csrr rd, immediate'],
  ['csrrw', { rd: 0 }, 'csrw immediate, rs1'],
  ['csrrs', { rd: 0 }, 'csrs immediate, rs1'],
  ['csrrc', { rd: 0 }, 'csrc immediate, rs1'],
  ['csrrwi', { rd: 0 }, 'csrwi immediate, extra'],
  ['alci', { rd: 2 }, 'pusht immediate, extra'],
];

/** What sign injection is called when both sources are one register. */
const SIGN_MOVES: Readonly<Record<string, string | undefined>> = {
  fsgnj: 'fmv',
  fsgnjn: 'fneg',
  fsgnjx: 'fabs',
};

function friendlyText(decoded: Decoded, options: DisassemblyOptions): string {
  const { mnemonic, format } = decoded.instruction;
  const show = (operand: Operand): string => {
    const value = operand.role ? decoded[operand.role] : readOperand(decoded.word, operand);
    return operandText(operand, operand.kind === 'upper' ? value >>> 12 : value, options);
  };
  const onItself = decoded.fs1 === decoded.fs2 && SIGN_MOVES[mnemonic.slice(0, -2)];
  if (onItself) return spell(onItself + mnemonic.slice(-2), format.operands.slice(0, 2), show);
  const pseudo = PSEUDO_INSTRUCTIONS.find(
    ([real, values]) =>
      real === mnemonic &&
      format.operands.every(({ role }) => !role || (values[role] ?? decoded[role]) === decoded[role]),
  );
  if (!pseudo) return spell(mnemonic, format.syntaxes[0].arguments, show);
  return pseudo[2].replace(/rd|rs\d|immediate|extra/g, (role) =>
    show(format.operands.find((each) => each.role === role)!),
  );
}

/** One line that assembles back to the very same word, unless it is `friendly`. */
export function disassemble(decoded: Decoded, options: DisassemblyOptions = {}): string {
  if (options.friendly) return friendlyText(decoded, options);
  const { encoding, word } = decoded;
  let written = encoding.match >>> 0;
  const text = spell(encoding.mnemonic, encoding.format.syntaxes[0].arguments, (operand) => {
    const value = readOperand(word, operand);
    written = withOperand(written, operand, value);
    return operandText(operand, value, options);
  });
  // No syntax sets the reserved fields of a fence.
  return written === word ? text : `.insn ${hex(word)} # ${text}`;
}
