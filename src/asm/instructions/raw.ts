import { once } from '../../isa/define.js';
import { CB_TARGET, CJ_TARGET } from '../../isa/extensions/c.js';
// prettier-ignore
import {
  B_TARGET, I_IMMEDIATE, I_OFFSET, J_TARGET, RD, RS1, RS2, RS3, S_OFFSET, U_IMMEDIATE, spell, type Argument,
} from '../../isa/format.js';
import { register, signed, unsigned, type Operand } from '../../isa/operand.js';
import { floatRegisterNumber } from '../../isa/registers.js';
import { didYouMean } from '../../text/suggest.js';
import { Mistake, quoted } from '../mistakes.js';
import type { Scanner } from '../scanner.js';
import type { Unit } from '../unit.js';
import { emitPattern, fits } from './emit.js';
import { misfit } from './instruction.js';
import { parseOperands, valueOperand } from './operands.js';

// prettier-ignore
const OPCODES: Readonly<Record<string, number>> = {
  C0: 0, C1: 1, C2: 2, LOAD: 0x03, LOAD_FP: 0x07, CUSTOM_0: 0x0b, MISC_MEM: 0x0f, OP_IMM: 0x13, AUIPC: 0x17,
  OP_IMM_32: 0x1b, STORE: 0x23, STORE_FP: 0x27, CUSTOM_1: 0x2b, AMO: 0x2f, OP: 0x33, LUI: 0x37, OP_32: 0x3b,
  MADD: 0x43, MSUB: 0x47, NMSUB: 0x4b, NMADD: 0x4f, OP_FP: 0x53, CUSTOM_2: 0x5b, BRANCH: 0x63, JALR: 0x67,
  JAL: 0x6f, SYSTEM: 0x73, CUSTOM_3: 0x7b,
};

/** The formats of GNU as, each with the ways to write it. */
const formats = once(() => {
  const field = (name: string, high: number, width: number): Operand =>
    unsigned(name, { [high]: `${width - 1}:0` });
  const popular = (name: string, high: number): Operand => ({
    ...field(name, high, 3),
    kind: 'register',
    min: 8,
    max: 15,
  });
  const [opcode, funct3, quadrant] = [field('opcode', 6, 7), field('funct3', 14, 3), field('opcode', 1, 2)];
  const short = [quadrant, field('funct3', 15, 3)];
  const r4 = [opcode, funct3, field('funct2', 26, 2), RD, RS1, RS2, RS3];
  const b = [[opcode, funct3, RS1, RS2, B_TARGET]];
  const j = [[opcode, RD, J_TARGET]];
  const word = { offset: unsigned('offset', { 12: '4:2', 6: '1:0' }), base: popular("rs1'", 9) };
  // prettier-ignore
  return new Map<string, readonly (readonly Argument[])[]>(Object.entries({
    r: [[opcode, funct3, field('funct7', 31, 7), RD, RS1, RS2], r4],
    r4: [r4],
    i: [[opcode, funct3, RD, RS1, I_IMMEDIATE], [opcode, funct3, RD, { offset: I_OFFSET, base: RS1 }]],
    s: [[opcode, funct3, RS2, { offset: S_OFFSET, base: RS1 }]],
    b, sb: b,
    u: [[opcode, RD, U_IMMEDIATE]],
    j, uj: j,
    cr: [[quadrant, field('funct4', 15, 4), RD, register('rs2', 6)]],
    ci: [[...short, RD, signed('imm', { 12: '5', 6: '4:0' })]],
    ciw: [[...short, popular("rd'", 4), field('imm', 12, 8)]],
    css: [[...short, register('rs2', 6), field('imm', 12, 6)]],
    cl: [[...short, popular("rd'", 4), word]],
    cs: [[...short, popular("rs2'", 4), word]],
    ca: [[quadrant, field('funct6', 15, 6), field('funct2', 6, 2), popular("rd'", 9), popular("rs2'", 4)]],
    cb: [[...short, popular("rs1'", 9), CB_TARGET]],
    cj: [[...short, CJ_TARGET]],
  }));
});

/** `.insn value` or `.insn length, value`. */
function emitNumber(unit: Unit, scanner: Scanner): void {
  const at = scanner.position;
  const first = unit.integerBetween(scanner, 'the instruction', 0, 2 ** 32 - 1);
  const hasLength = scanner.more();
  const word = hasLength ? unit.integerBetween(scanner, 'the instruction', 0, 2 ** 32 - 1) : first;
  const length = (word & 3) === 3 ? 4 : 2;
  if ((hasLength && first !== length) || word >= 2 ** (8 * length)) {
    throw new Mistake(
      `the two lowest bits make this an instruction of ${length} bytes`,
      at,
      "'.word' takes any bits",
    );
  }
  unit.chunk.put(length, word);
}

/** The `.insn` directive. */
export function rawInstruction(unit: Unit, scanner: Scanner): void {
  unit.beginInstruction();
  const at = scanner.position;
  const word = scanner.word();
  const name = word.toLowerCase();
  const lists = formats().get(name);
  if (!lists || scanner.atEnd) {
    if (/^[a-z]/.test(name) && !unit.names.lookUp(word)) {
      throw new Mistake(
        `expected a format and its fields, found ${quoted(word)}`,
        at,
        didYouMean(name, formats().keys()),
      );
    }
    scanner.moveTo(at);
    return emitNumber(unit, scanner);
  }
  scanner.take(',');
  // Such a name can still be a symbol, where the format wants a number.
  const operands = parseOperands(unit, scanner).map((each) => ({
    ...each,
    register: each.register ?? (each.base === undefined ? floatRegisterNumber(each.name ?? '') : undefined),
  }));
  const opcode = operands[0]?.name?.toUpperCase() ?? '';
  if (Object.hasOwn(OPCODES, opcode)) operands[0] = valueOperand(OPCODES[opcode], operands[0].at);
  const list = lists.find((each) => fits(each, operands, false));
  if (!list) {
    const spellings = lists.map((each) => ({
      arguments: each,
      syntax: spell(`.insn ${name}`, each, (it) => it.name),
    }));
    throw misfit(`.insn ${name}`, spellings, operands, at);
  }
  const length = name[0] === 'c' ? 2 : 4;
  emitPattern(unit, { arguments: list, word: 0, length, mayCompress: false, mayGrow: false }, operands);
}
