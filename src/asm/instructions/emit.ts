import { csrNames, csrNumber } from '../../isa/csr-names.js';
import { compress, operandProblem } from '../../isa/encode.js';
import { type Argument, B_TARGET, J_TARGET } from '../../isa/format.js';
import { type Operand, accepts, fenceSet, withOperand } from '../../isa/operand.js';
import { registerName } from '../../isa/registers.js';
import { didYouMean } from '../../text/suggest.js';
import type { Output } from '../chunk.js';
import type { Integer } from '../expressions/arithmetic.js';
import { isAddress, plainNumber } from '../expressions/evaluate.js';
import { isInteger } from '../expressions/expression.js';
import { Mistake, quoted } from '../mistakes.js';
import type { Unit } from '../unit.js';
import { emitFlexibleJump, linksRegister, reach } from './jumps.js';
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

type Later = (site: number, output: Output) => number;

function fitsOperand(operand: Operand, written: Written, namesAreRegisters: boolean): boolean {
  if (operand.kind === 'register') return written.register !== undefined;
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

function checked(operand: Operand, amount: Integer, at: number): number {
  // As in GNU as, 0xfffff800 is a way to write −2048.
  const value = amount >= 2 ** 31 && amount < 2 ** 32 ? Number(amount) | 0 : Number(amount);
  if (accepts(operand, value)) return value;
  const isRegister = operand.kind === 'register';
  const isImmediate = operand.min === -2048 && operand.kind === 'number';
  const hint = isImmediate ? "put a larger number in a register first, with 'li'" : undefined;
  throw new Mistake(
    `${operandProblem(operand, value)}, not ${isRegister ? registerName(value) : amount}`,
    at,
    hint,
  );
}

function fieldValue(unit: Unit, operand: Operand, written: Written): number | Later {
  const { at, name, relocation } = written;
  if (operand.kind === 'register') return checked(operand, written.register!, at);
  if (name !== undefined && (operand.kind === 'csr' || operand.kind === 'fence')) {
    const number = operand.kind === 'csr' ? csrNumber(name) : fenceSet(name);
    if (number !== undefined) return number;
    if (operand.kind === 'fence') throw new Mistake(operandProblem(operand, -1)!, at);
  }
  const expression = expressionOf(unit, written);
  if (relocation !== undefined) {
    const bits = relocated(unit, relocation, expression, operand, at);
    if (typeof bits === 'number') return checked(operand, bits, at);
    return (site, output) => checked(operand, bits(site, output), at);
  }
  if (isInteger(expression)) return checked(operand, expression, at);
  return (_, output) => {
    if (operand.kind === 'csr' && name && unit.assembly.symbols.definitions(name).length === 0) {
      throw new Mistake(`${quoted(name)} is not a CSR`, at, didYouMean(name, csrNames()));
    }
    const value = output.evaluate(expression);
    if (!isAddress(value)) return checked(operand, plainNumber(value), at);
    const hint =
      operand.kind === 'upper' ? "use '%hi(…)'" : "load the address into a register first, with 'la'";
    throw new Mistake(
      `${quoted(value.base!.name)} is an address, which does not fit in this instruction`,
      at,
      hint,
    );
  };
}

export function emitWord(unit: Unit, word: number): void {
  const short = unit.compressing ? compress(word) : undefined;
  unit.chunk.put(short === undefined ? 4 : 2, short ?? word);
}

/** The operands must fit the pattern's arguments. */
export function emitPattern(unit: Unit, pattern: Pattern, operands: readonly Written[]): void {
  let { word } = pattern;
  let target: { operand: Operand; written: Written } | undefined;
  let later: { operand: Operand; written: Written; value: Later }[] | undefined;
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
      else (later ??= []).push({ operand, written, value });
    }
  }
  const mayCompress =
    pattern.mayCompress && unit.compressing && !operands.some(({ relocation }) => relocation);
  if (target) {
    const { operand, written } = target;
    const expression = expressionOf(unit, written);
    if (operand === B_TARGET ? pattern.mayGrow : operand === J_TARGET && mayCompress) {
      return emitFlexibleJump(unit, word, expression, written.at, mayCompress);
    }
    const isCall = pattern.length === 2 ? word === COMPRESSED_CALL : linksRegister(word);
    const value: Later = (site, output) => reach(operand, output.evaluate(expression), site, isCall);
    (later ??= []).push({ operand, written, value });
  }
  if (!later) return mayCompress ? emitWord(unit, word) : unit.chunk.put(pattern.length, word);
  const fields = later;
  const apply = (site: number, output: Output): void => {
    let complete = word;
    for (const { operand, value } of fields) complete = withOperand(complete, operand, value(site, output));
    output.put(site, pattern.length, complete);
  };
  unit.defer(fields[0].written.at, apply, fields[0].written.relocation === 'pcrel_lo');
  unit.chunk.reserve(pattern.length);
}

const COMPRESSED_CALL = 0x2001;
