import { missingExtension } from '../../isa/catalogue.js';
import { floatRegister } from '../../isa/extensions/f.js';
import { XBDRAFT } from '../../isa/extensions/xbdraft.js';
import { I_IMMEDIATE, OPCODE, RD, RS1, S_OFFSET, operandsOf, type Argument } from '../../isa/format.js';
import { withOperand, type Operand } from '../../isa/operand.js';
import { registerNumber } from '../../isa/registers.js';
import { Piece, type Cursor, type Layout, type Output } from '../chunk.js';
import { isAddress, plainNumber } from '../expressions/evaluate.js';
import { isInteger, type Expression } from '../expressions/expression.js';
import { Mistake } from '../mistakes.js';
import type { Unit } from '../unit.js';
import { emitPattern, emitWord, fits } from './emit.js';
import { expressionOf, registerOperand, valueOperand, type Written } from './operands.js';
import { patternsOf, unavailable } from './patterns.js';
import type { PseudoInstruction } from './pseudo-table.js';
import { emitPair, lowerBits, upperBits, wordOf } from './relocations.js';

export type Emitter = (unit: Unit, operands: readonly Written[], at: number) => void;

const UNIMPLEMENTED = 0xc0001073;

const upper = (opcode: number, rd: number, bits = 0): number => withOperand(opcode | (bits << 12), RD, rd);
const addImmediate = (rd: number, rs: number, value: number): number =>
  withOperand(withOperand(withOperand(OPCODE.opImm, RD, rd), RS1, rs), I_IMMEDIATE, value);

function loadingWords(rd: number, value: number, isPair = false): number[] {
  const low = lowerBits(value);
  if (low === value && !isPair) return [addImmediate(rd, 0, low)];
  const first = upper(OPCODE.lui, rd, upperBits(value));
  // GNU as takes x0 to mean that the lui is still to come, so it keeps the addi.
  return low === 0 && rd !== 0 && !isPair ? [first] : [first, addImmediate(rd, rd, low)];
}

/** An `li` whose value, and so whose length, is known only in a layout. */
class LateLoad extends Piece {
  override size = 4;

  constructor(
    cursor: Cursor,
    at: number,
    private readonly rd: number,
    private readonly expression: Expression,
  ) {
    super(cursor, at);
  }

  override measure(_: number, layout: Layout): number {
    const value = layout.evaluate(this.expression);
    if (this.size === 8 || isAddress(value) || layout.caution > 1) return 8;
    return 4 * loadingWords(this.rd, Number(plainNumber(value)) | 0).length;
  }

  apply(site: number, output: Output): void {
    const value = output.evaluate(this.expression);
    if (isAddress(value)) output.refer(site, 'lui', value.base);
    const words = loadingWords(this.rd, wordOf({ amount: plainNumber(value) }), this.size === 8);
    words.forEach((word, i) => output.put(site + 4 * i, 4, word));
  }
}

function plainExpression(unit: Unit, operand: Written): Expression {
  if (operand.relocation === undefined) return expressionOf(unit, operand);
  throw new Mistake(`'%${operand.relocation}' does not belong here: name the symbol alone`, operand.at);
}

function loadImmediate(unit: Unit, [destination, source]: readonly Written[]): void {
  const rd = destination.register!;
  const { at } = source;
  if (source.relocation !== undefined) {
    return emitReal(unit, 'addi', [destination, registerOperand(0, at), source], at);
  }
  const expression = expressionOf(unit, source);
  if (isInteger(expression)) {
    for (const word of loadingWords(rd, wordOf({ amount: expression }, at))) emitWord(unit, word);
    return;
  }
  unit.chunk.addPiece(new LateLoad(unit, at, rd, expression));
}

function loadAddress(unit: Unit, operands: readonly Written[]): void {
  const [{ register }, symbol] = operands;
  const target = plainExpression(unit, symbol);
  if (isInteger(target)) return loadImmediate(unit, operands);
  const words = [upper(OPCODE.auipc, register!), addImmediate(register!, register!, 0)] as const;
  emitPair(unit, words, I_IMMEDIATE, target, symbol.at);
}

function accessSymbol(mnemonic: string): Emitter {
  return (unit, [data, symbol, scratch], at) => {
    const { set } = unit.assembly;
    const base = (scratch ?? data).register!;
    const pattern = patternsOf(mnemonic, set).at(0);
    if (!pattern) throw unavailable(mnemonic, set, at)!;
    const [moved, low] = operandsOf(pattern.arguments);
    const number = moved.spelling?.value(data.name!) ?? data.register!;
    const access = withOperand(withOperand(pattern.word, moved, number), RS1, base);
    const field = low === S_OFFSET ? low : I_IMMEDIATE;
    emitPair(unit, [upper(OPCODE.auipc, base), access], field, plainExpression(unit, symbol), symbol.at);
  };
}

function farJump(unit: Unit, symbol: Written, link: number, scratch: number, isRoutine = true): void {
  const words = [upper(OPCODE.auipc, scratch), withOperand(upper(OPCODE.jalr, link), RS1, scratch)] as const;
  emitPair(unit, words, I_IMMEDIATE, plainExpression(unit, symbol), symbol.at, isRoutine ? 'call' : 'jump');
}

function extractField(unit: Unit, [rd, rs, ...field]: readonly Written[], at: number): void {
  const { set } = unit.assembly;
  if (!set.has('xbdraft')) throw new Mistake(missingExtension('bfext', [XBDRAFT], set), at);
  const [position, length] = field.map((operand) => {
    const value = plainExpression(unit, operand);
    if (isInteger(value)) return Number(value);
    throw new Mistake("'bfext' needs constants that are already defined", operand.at);
  });
  if (position < 0 || length < 1 || position + length > 32) {
    throw new Mistake("the field of 'bfext' must lie within bits 0 to 31, and not be empty", field[0].at);
  }
  emitReal(unit, 'slli', [rd, rs, valueOperand(32 - position - length, at)], at);
  emitReal(unit, 'srli', [rd, rd, valueOperand(32 - length, at)], at);
}

const [RA, T1] = [1, 6];

const COMPUTED: Readonly<Record<string, Emitter>> = {
  li: loadImmediate,
  bfext: extractField,
  la: loadAddress,
  lla: loadAddress,
  lga: loadAddress,
  call: (unit, [first, second]) =>
    second ? farJump(unit, second, first.register!, T1) : farJump(unit, first, RA, RA),
  tail: (unit, [symbol]) => farJump(unit, symbol, 0, T1),
  jump: (unit, [symbol, scratch]) => farJump(unit, symbol, 0, scratch.register!, false),
  unimp: (unit) => (unit.compressing ? unit.chunk.put(2, 0) : unit.chunk.put(4, UNIMPLEMENTED)),
  'c.unimp': (unit) => unit.chunk.put(2, 0),
};

/** GNU as shortens `j`, `ret` and their kin, but not the `jal` and `jalr` that they stand for. */
const SHORTENED = ['j target', 'b target', 'jr rs', 'jalr rs', 'ret'];

export function emitReal(
  unit: Unit,
  mnemonic: string,
  operands: readonly Written[],
  at: number,
  shortens = false,
): void {
  const patterns = patternsOf(mnemonic, unit.assembly.set);
  const pattern =
    patterns.find((each) => fits(each.arguments, operands, true)) ??
    patterns.find((each) => fits(each.arguments, operands, false));
  if (!pattern) throw unavailable(mnemonic, unit.assembly.set, at)!;
  emitPattern(unit, shortens && unit.compressing ? { ...pattern, mayCompress: true } : pattern, operands);
}

function operandTexts(instruction: string): string[] {
  const space = instruction.indexOf(' ');
  return space < 0 ? [] : instruction.slice(space + 1).split(', ');
}

function templateEmitter({ mnemonic, syntax, expansion }: PseudoInstruction): Emitter {
  const parameters = operandTexts(syntax);
  const shortens = SHORTENED.includes(syntax);
  const constant = (text: string): Written => {
    const register = registerNumber(text);
    if (register !== undefined) return registerOperand(register, 0);
    return /^-?\d/.test(text) ? valueOperand(Number(text), 0) : { ...valueOperand(0, 0), name: text };
  };
  const steps = expansion.split('; ').map((step) => ({
    real: step.split(' ', 1)[0],
    sources: operandTexts(step).map((text) =>
      parameters.includes(text) ? parameters.indexOf(text) : constant(text),
    ),
  }));
  return (unit, operands, at) => {
    if (mnemonic === 'add' && operands[3].relocation !== 'tprel_add') {
      throw new Mistake("'add' takes 3 operands, not 4", operands[3].at);
    }
    if (
      mnemonic.startsWith('lcp') &&
      [operands[1].base, operands[1].register].includes(operands[0].register)
    ) {
      throw new Mistake(
        "'lcp' needs its slot's address after the load, so rd must be another register",
        operands[0].at,
      );
    }
    for (const { real, sources } of steps) {
      const list = sources.map((source) => (typeof source === 'number' ? operands[source] : source));
      if (mnemonic === 'add')
        emitPattern(unit, { ...patternsOf(real, unit.assembly.set)[0], mayCompress: false }, list);
      else emitReal(unit, real, list, at, shortens);
    }
  };
}

export function emitterOf(pseudo: PseudoInstruction): Emitter {
  if (!pseudo.expansion.includes('…')) return templateEmitter(pseudo);
  return COMPUTED[pseudo.mnemonic] ?? accessSymbol(pseudo.mnemonic);
}

export function argumentsOf({ syntax }: PseudoInstruction): Argument[] {
  const kinds: Record<string, Operand | undefined> = { r: RD, f: floatRegister('fd', 11) };
  const operand = (name: string): Operand => ({ ...(kinds[name[0]] ?? I_IMMEDIATE), name });
  return operandTexts(syntax).map((text) => {
    const [name, base] = text.split(/[()]/);
    return base === undefined ? operand(name) : { offset: operand(name), base: operand(base) };
  });
}
