import { csrNumber } from '../../isa/csr-names.js';
import { compress, operandProblem } from '../../isa/encode.js';
import { type Argument, B_TARGET, J_TARGET } from '../../isa/format.js';
import { type Operand, fenceSet, withOperand } from '../../isa/operand.js';
import { isInteger } from '../expressions/expression.js';
import { Mistake } from '../mistakes.js';
import type { Unit } from '../unit.js';
import { LateField, PLAIN_NUMBER, checked } from './fields.js';
import { CALL_TARGET, JUMP_TARGET, emitFlexibleJump, linksRegister } from './jumps.js';
import { type Written, expressionOf } from './operands.js';
import { relocated } from './relocations.js';

/** How to turn written operands into a word. */
export interface Pattern {
  readonly arguments: readonly Argument[];
  /** The word with its written operands zero. */
  readonly word: number;
  readonly length: number;
  /** `.option rvc` may shorten it. */
  readonly mayCompress: boolean;
  /** It is a branch that may become a far one. */
  readonly mayGrow: boolean;
}

function fitsOperand(operand: Operand, written: Written, namesAreRegisters: boolean): boolean {
  if (operand.kind === 'register') return written.register !== undefined;
  if (operand.spelling) return operand.spelling.value(written.name ?? '') !== undefined;
  return written.register === undefined || (!namesAreRegisters && written.name !== undefined);
}

/** Unless `namesAreRegisters`, a name such as `root` or `s1` may also be a symbol. */
export function fitsArgument(argument: Argument, written: Written, namesAreRegisters: boolean): boolean {
  if (!('base' in argument))
    return written.base === undefined && fitsOperand(argument, written, namesAreRegisters);
  if (written.base === undefined) return false;
  return argument.offset
    ? fitsOperand(argument.offset, written, namesAreRegisters)
    : written.register === undefined;
}

export function fits(
  list: readonly Argument[],
  operands: readonly Written[],
  namesAreRegisters: boolean,
): boolean {
  if (list.length !== operands.length) return false;
  for (let i = 0; i < list.length; i++)
    if (!fitsArgument(list[i], operands[i], namesAreRegisters)) return false;
  return true;
}

function fieldValue(unit: Unit, operand: Operand, written: Written): number | LateField {
  const { at, name, relocation } = written;
  if (operand.kind === 'register') return checked(operand, written.register!, at);
  if (operand.spelling) return checked(operand, operand.spelling.value(name!)!, at);
  if (name !== undefined && (operand.kind === 'csr' || operand.kind === 'fence')) {
    const number = operand.kind === 'csr' ? csrNumber(name) : fenceSet(name);
    if (number !== undefined) return number;
    if (operand.kind === 'fence') throw new Mistake(operandProblem(operand, -1)!, at);
  }
  const expression = expressionOf(unit, written);
  if (relocation !== undefined) return relocated(unit, relocation, expression, operand, at);
  if (isInteger(expression)) return checked(operand, expression, at);
  return new LateField(unit, at, operand, expression, PLAIN_NUMBER);
}

export function emitWord(unit: Unit, word: number): void {
  const short = unit.compressing ? compress(word) : undefined;
  unit.chunk.put(short === undefined ? 4 : 2, short ?? word);
}

/** The operands must fit the pattern's arguments. */
export function emitPattern(unit: Unit, pattern: Pattern, operands: readonly Written[]): void {
  let { word } = pattern;
  let target: { operand: Operand; written: Written } | undefined;
  let later: LateField[] | undefined;
  for (let i = 0; i < operands.length; i++) {
    const argument = pattern.arguments[i];
    const written = operands[i];
    const operand = 'base' in argument ? argument.offset : argument;
    if ('base' in argument)
      word = withOperand(word, argument.base, checked(argument.base, written.base!, written.at));
    if (!operand) {
      if (expressionOf(unit, written) !== 0)
        throw new Mistake('this instruction takes no offset but 0', written.at);
    } else if (operand.kind === 'target' && written.relocation === undefined) target = { operand, written };
    else {
      const value = fieldValue(unit, operand, written);
      if (typeof value === 'number') word = withOperand(word, operand, value);
      else (later ??= []).push(value);
    }
  }
  const mayCompress =
    pattern.mayCompress && unit.compressing && !operands.some(({ relocation }) => relocation);
  if (target) {
    const { operand, written } = target;
    const expression = expressionOf(unit, written);
    if (!later && (operand === B_TARGET ? pattern.mayGrow : operand === J_TARGET && mayCompress)) {
      return emitFlexibleJump(unit, word, expression, written.at, mayCompress);
    }
    const isCall = pattern.length === 2 ? word === COMPRESSED_CALL : linksRegister(word);
    (later ??= []).push(
      new LateField(unit, written.at, operand, expression, isCall ? CALL_TARGET : JUMP_TARGET),
    );
  }
  if (later) unit.chunk.fixups.push(...later);
  else if (mayCompress) return emitWord(unit, word);
  unit.chunk.put(pattern.length, word);
}

const COMPRESSED_CALL = 0x2001;
