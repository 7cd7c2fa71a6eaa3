// Short ways to write the records of the extensions.
import { code, OPCODE, R_TYPE, SHIFT, UNARY, type Format } from './format.js';
import type { Instruction, Operation } from './instruction.js';

export type Compute = (a: number, b: number, c: number) => number;
export type Details = Pick<Instruction, 'description' | 'faults' | 'alias' | 'specialCaseOf' | 'variantOf'>;

export function arithmetic(
  mnemonic: string,
  format: Format,
  match: number,
  meaning: string,
  compute: Compute,
  details?: Details,
): Instruction {
  const second = format.operands.some((operand) => operand.role === 'rs2') ? 'rs2' : 'immediate';
  return { mnemonic, format, match, meaning, effect: { kind: 'arithmetic', second, compute }, ...details };
}

/** `mnemonic rd, rs1, rs2` under the OP opcode. */
export function binary(
  mnemonic: string,
  [funct7, funct3]: readonly [number, number],
  meaning: string,
  compute: Compute,
  details?: Details,
): Instruction {
  return arithmetic(mnemonic, R_TYPE, code(OPCODE.op, funct3, funct7), meaning, compute, details);
}

/** `mnemonic rd, rs1` under the OP-IMM opcode. */
export function unary(
  mnemonic: string,
  [funct7, funct5, funct3]: readonly [number, number, number],
  meaning: string,
  compute: Compute,
  details?: Details,
): Instruction {
  return arithmetic(mnemonic, UNARY, code(OPCODE.opImm, funct3, funct7, funct5), meaning, compute, details);
}

/** A register form with its twin under OP-IMM, which has the same function codes and a constant for rs2. */
export function withImmediate(instruction: Instruction, mnemonic: string, format = SHIFT): Instruction[] {
  const { effect, match, meaning, description } = instruction;
  if (effect.kind !== 'arithmetic') throw new Error(`${instruction.mnemonic} is not arithmetic`);
  const constant = format.operands.find((operand) => operand.role === 'immediate')!.name;
  const reword = (text: string): string => text.replace(/\(rs2 mod \d+\)|rs2 mod \d+|rs2/g, constant);
  const details = { description: description && reword(description) };
  const twin = (match & ~0x7f) | OPCODE.opImm;
  return [instruction, arithmetic(mnemonic, format, twin, reword(meaning), effect.compute, details)];
}

/** An instruction whose operation has its own name, unless `details` gives another. */
export function special(
  mnemonic: Operation,
  format: Format,
  match: number,
  meaning: string,
  details?: Details & { readonly mnemonic?: string },
): Instruction {
  return { mnemonic, format, match, meaning, effect: { kind: 'special', operation: mnemonic }, ...details };
}

export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** The same word and effect under another draft's name. */
export function renamed(instruction: Instruction, mnemonic: string): Instruction {
  const description = `Later called \`${instruction.mnemonic}\`, whose encoding it has.`;
  return { ...instruction, mnemonic, description };
}

/** Records of another extension, by mnemonic. */
export function borrow(from: readonly Instruction[], ...mnemonics: string[]): Instruction[] {
  return mnemonics.map((mnemonic) => {
    const found = from.find((instruction) => instruction.mnemonic === mnemonic);
    if (!found) throw new Error(`no record for ${mnemonic}`);
    return found;
  });
}
