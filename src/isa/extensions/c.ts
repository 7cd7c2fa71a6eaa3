import { borrow, once } from '../define.js';
import { format, type Argument, type FormatOptions } from '../format.js';
import type { CompressedInstruction, Extension } from '../instruction.js';
import { onlyRegister, register, signed, unsigned, type Operand, type Role } from '../operand.js';
import { BASE } from './i.js';

/** One of x8 to x15, in the three bits from `high` down. */
export function popular(role: Role, high: number): Operand {
  return unsigned(`${role}'`, { [high]: '2:0' }, { kind: 'register', role, min: 8, max: 15 });
}

function nonZero(operand: Operand): Operand {
  return { ...operand, except: [0] };
}

export const CB_TARGET = signed('target', { 12: '8|4:3', 6: '7:6|2:1|5' }, { kind: 'target' });
export const CJ_TARGET = signed('target', { 12: '11|4|9:8|10|6|7|3:1|5' }, { kind: 'target' });

type Shape = FormatOptions & Partial<Pick<CompressedInstruction, 'specialCaseOf' | 'expandsTo'>>;

/** `rest` holds the fixed bits between funct3 and the quadrant. `meaning` is the instruction that it stands for. */
export function compressed(
  mnemonic: string,
  [quadrant, funct3, rest = 0]: readonly [number, number, number?],
  list: readonly Argument[],
  meaning: string,
  { specialCaseOf, expandsTo, ...shape }: Shape = {},
): CompressedInstruction {
  return {
    mnemonic,
    format: format(list, { length: 2, ...shape }),
    match: (funct3 << 13) | rest | quadrant,
    meaning,
    specialCaseOf,
    expandsTo: expandsTo ?? borrow(BASE, meaning.split(' ')[0])[0],
  };
}

// Where two fit one instruction, `compress` takes the earlier, as GNU as does.
// prettier-ignore
function records(): CompressedInstruction[] {
  const rd = register('rd', 11);
  const rs1 = nonZero(register('rs1', 11));
  const rs2 = register('rs2', 6);
  const sp = onlyRegister('sp', 2, 'rs1');
  const [rdHigh, rdLow, rs1High, rs2Low] = [popular('rd', 9), popular('rd', 4), popular('rs1', 9), popular('rs2', 4)];
  const imm = signed('imm', { 12: '5', 6: '4:0' });
  const shamt = nonZero(unsigned('shamt', { 6: '4:0' }));
  const word = { offset: unsigned('offset', { 12: '5:3', 6: '2|6' }), base: rs1High };
  const inPlace = { inPlace: 'rs1' } as const;
  const logic = (name: string, funct2: number): CompressedInstruction =>
    compressed(`c.${name}`, [1, 4, (3 << 10) | (funct2 << 5)], [rdHigh, rs2Low], `${name} rd', rd', rs2'`, inPlace);
  return [
    compressed('c.addi4spn', [0, 0], [rdLow, sp, nonZero(unsigned('imm', { 12: '5:4|9:6|2|3' }))], "addi rd', sp, imm"),
    compressed('c.lw', [0, 2], [rdLow, word], "lw rd', offset(rs1')"),
    compressed('c.sw', [0, 6], [rs2Low, word], "sw rs2', offset(rs1')"),

    compressed('c.nop', [1, 0], [], 'addi zero, zero, 0', { specialCaseOf: 'c.addi' }),
    compressed('c.addi', [1, 0], [rd, imm], 'addi rd, rd, imm', { ...inPlace, alternatives: [{ mnemonic: 'c.nop', arguments: [imm] }] }),
    compressed('c.addi16sp', [1, 3, 2 << 7], [onlyRegister('sp', 2, 'rd'), nonZero(signed('imm', { 12: '9', 6: '4|6|8:7|5' }))], 'addi sp, sp, imm', inPlace),
    compressed('c.li', [1, 2], [rd, imm], 'addi rd, zero, imm'),
    compressed('c.lui', [1, 3], [{ ...rd, except: [2] }, nonZero({ ...imm, kind: 'upper' })], 'lui rd, imm'),
    compressed('c.srli', [1, 4], [rdHigh, shamt], "srli rd', rd', shamt", inPlace),
    compressed('c.srai', [1, 4, 1 << 10], [rdHigh, shamt], "srai rd', rd', shamt", inPlace),
    compressed('c.andi', [1, 4, 2 << 10], [rdHigh, imm], "andi rd', rd', imm", inPlace),
    logic('sub', 0),
    logic('xor', 1),
    logic('or', 2),
    logic('and', 3),
    compressed('c.jal', [1, 1], [CJ_TARGET], 'jal ra, target', { fixed: { rd: 1 } }),
    compressed('c.j', [1, 5], [CJ_TARGET], 'jal zero, target'),
    compressed('c.beqz', [1, 6], [rs1High, CB_TARGET], "beq rs1', zero, target"),
    compressed('c.bnez', [1, 7], [rs1High, CB_TARGET], "bne rs1', zero, target"),

    compressed('c.slli', [2, 0], [rd, shamt], 'slli rd, rd, shamt', inPlace),
    compressed('c.lwsp', [2, 2], [nonZero(rd), { offset: unsigned('offset', { 12: '5', 6: '4:2|7:6' }), base: sp }], 'lw rd, offset(sp)'),
    compressed('c.swsp', [2, 6], [rs2, { offset: unsigned('offset', { 12: '5:2|7:6' }), base: sp }], 'sw rs2, offset(sp)'),
    compressed('c.jr', [2, 4], [rs1], 'jalr zero, 0(rs1)'),
    compressed('c.jalr', [2, 4, 1 << 12], [rs1], 'jalr ra, 0(rs1)', { fixed: { rd: 1 } }),
    compressed('c.mv', [2, 4], [rd, nonZero(rs2)], 'add rd, zero, rs2'),
    compressed('c.add', [2, 4, 1 << 12], [rd, nonZero(rs2)], 'add rd, rd, rs2', inPlace),
    compressed('c.ebreak', [2, 4, 1 << 12], [], 'ebreak'),

    // Shifts by nothing are hints, which GNU as knows by their RV128 names.
    compressed('c.slli64', [2, 0], [rd], 'slli rd, rd, 0', inPlace),
    compressed('c.srli64', [1, 4], [rdHigh], "srli rd', rd', 0", inPlace),
    compressed('c.srai64', [1, 4, 1 << 10], [rdHigh], "srai rd', rd', 0", inPlace),
  ];
}

export const compressedInstructions = once(records);

export const C: Extension = {
  name: 'c',
  title: 'Compressed instructions',
  encodings: compressedInstructions,
};
