// The instructions that other tools write, or expand, in a way of their own.
import type { Syntax } from '../core/dialects.js';
import { registerNumber } from '../isa/registers.js';
import { isInteger } from './expressions/expression.js';
import { emitPattern, fits } from './instructions/emit.js';
import {
  type Written,
  expressionOf,
  parseOperands,
  registerOperand,
  valueOperand,
} from './instructions/operands.js';
import { patternsOf } from './instructions/patterns.js';
import { emitterOf } from './instructions/pseudo.js';
import { lowerBits, upperBits, wordOf } from './instructions/relocations.js';
import { Mistake } from './mistakes.js';
import type { Scanner } from './scanner.js';
import type { Unit } from './unit.js';

/** Returns false, having emitted nothing, for operands that are read as usual. */
type Variant = (unit: Unit, operands: readonly Written[], mnemonic: string, at: number) => boolean;

function emit(unit: Unit, mnemonic: string, operands: readonly Written[]): boolean {
  const pattern = patternsOf(mnemonic, unit.assembly.set).find((each) =>
    fits(each.arguments, operands, false),
  );
  if (pattern) emitPattern(unit, pattern, operands);
  return pattern !== undefined;
}

const isRegister = ({ register, base }: Written): boolean => register !== undefined && base === undefined;
const isPlain = ({ base, relocation }: Written): boolean => base === undefined && relocation === undefined;

const EXPANSIONS: Readonly<Record<NonNullable<Syntax['expansions']>[number], readonly [string, Variant]>> = {
  'li-as-pair': [
    'li',
    (unit, operands, _, at) => {
      const [rd, source] = operands;
      if (operands.length !== 2 || !isRegister(rd) || !isPlain(source)) return false;
      const amount = expressionOf(unit, source);
      const word = isInteger(amount) ? wordOf({ amount }, source.at) : 0;
      if (lowerBits(word) === word) return false;
      emit(unit, 'lui', [rd, valueOperand(upperBits(word), at)]);
      return emit(unit, 'addi', [rd, rd, valueOperand(lowerBits(word), at)]);
    },
  ],
  'mv-as-add': [
    'mv',
    (unit, operands, _, at) =>
      operands.length === 2 && emit(unit, 'add', [operands[0], registerOperand(0, at), operands[1]]),
  ],
  'call-through-t1': [
    'call',
    (unit, operands, mnemonic, at) => {
      if (operands.length !== 1 || !isPlain(operands[0])) return false;
      const linking = emitterOf({ mnemonic, syntax: 'call rd, symbol', expansion: '…', meaning: '' });
      linking(unit, [registerOperand(registerNumber('ra')!, at), operands[0]], at);
      return true;
    },
  ],
};

const LOAD_OR_STORE = /^(l[bh]u?|f?[ls]w|s[bh]|f[ls]d)$/;
const ENDS_IN_BARE_NAME = /[\s,][a-z]\w*[\s,]*$/i;

/** `lw a0 4 sp`. With a name in the middle, a store goes to that symbol, as in every tool. */
const withBareBase: Variant = (unit, operands, mnemonic) => {
  const [data, offset, base] = operands;
  if (operands.length !== 3 || !isRegister(base) || offset.base !== undefined) return false;
  const isNumber = offset.value !== undefined && isInteger(offset.value);
  if (unit.syntax.hasBareBase) {
    // A float's load from a symbol needs a register too.
    const isOffset = isNumber || offset.relocation !== undefined || mnemonic[0] === 'l';
    return isOffset && emit(unit, mnemonic, [data, { ...offset, base: base.register }]);
  }
  if (!isNumber || lowerBits(Number(offset.value)) !== offset.value) return false;
  const hint = `in Ripes and Venus it is '${offset.value}(…)': write that, or add --dialect ripes or --dialect venus`;
  if (mnemonic[0] === 'l') throw new Mistake('a base register goes in parentheses', base.at, hint);
  unit.doubt(
    'bare-base',
    new Mistake(`this uses the address ${offset.value}, and overwrites its last register`, base.at, hint),
  );
  return false;
};

function variantOf({ syntax }: Unit, mnemonic: string, { text }: Scanner): Variant | undefined {
  if (LOAD_OR_STORE.test(mnemonic)) return ENDS_IN_BARE_NAME.test(text.slice(-40)) ? withBareBase : undefined;
  return syntax.expansions?.map((name) => EXPANSIONS[name]).find(([name]) => name === mnemonic)?.[1];
}

/** Returns false, with the scanner where it was, for an instruction that is read as usual. */
export function assembleInDialect(unit: Unit, mnemonic: string, scanner: Scanner, at: number): boolean {
  const variant = variantOf(unit, mnemonic, scanner);
  if (!variant) return false;
  const start = scanner.position;
  unit.beginInstruction();
  if (variant(unit, parseOperands(unit, scanner), mnemonic, at)) return true;
  scanner.moveTo(start);
  return false;
}
