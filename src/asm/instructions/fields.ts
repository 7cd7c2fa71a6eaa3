// The fields of an instruction that have to wait for addresses.
import { csrNames } from '../../isa/csr-names.js';
import { operandProblem } from '../../isa/encode.js';
import { type Operand, accepts } from '../../isa/operand.js';
import { registerName } from '../../isa/registers.js';
import { didYouMean } from '../../text/suggest.js';
import { type Cursor, Fixup, type Output } from '../chunk.js';
import type { Integer } from '../expressions/arithmetic.js';
import { type Value, isAddress, plainNumber } from '../expressions/evaluate.js';
import { type Expression, isInteger, isOperation } from '../expressions/expression.js';
import { Mistake, quoted } from '../mistakes.js';

/** How the value of an expression becomes that of a field. */
export interface FieldRule {
  readonly bits: (value: Value, site: number, output: Output, field: Operand) => Integer;
  /** It needs the results of other fields. */
  readonly isLate?: boolean;
}

export function checked(operand: Operand, amount: Integer, at?: number): number {
  // As in GNU as, 0xfffff800 is a way to write −2048.
  const value = amount >= 2 ** 31 && amount < 2 ** 32 ? Number(amount) | 0 : Number(amount);
  if (accepts(operand, value)) return value;
  const shown = operand.kind === 'register' ? registerName(value) : (operand.spelling?.text(value) ?? amount);
  const isImmediate = operand.min === -2048 && operand.kind === 'number';
  const hint = isImmediate ? "put a larger number in a register first, with 'li'" : undefined;
  throw new Mistake(`${operandProblem(operand, value)}, not ${shown}`, at, hint);
}

export const PLAIN_NUMBER: FieldRule = {
  bits(value, _site, _output, field) {
    if (!isAddress(value)) return plainNumber(value);
    const hint =
      field.kind === 'upper' ? "use '%hi(…)'" : "load the address into a register first, with 'la'";
    const message = `${quoted(value.base!.name)} is an address, which does not fit in this instruction`;
    throw new Mistake(message, undefined, hint);
  },
};

/** One field of the instruction that comes next. */
export class LateField extends Fixup {
  constructor(
    cursor: Cursor,
    at: number,
    private readonly field: Operand,
    private readonly expression: Expression,
    private readonly rule: FieldRule,
  ) {
    super(cursor, at);
  }

  override get isLate(): boolean {
    return this.rule.isLate === true;
  }

  apply(site: number, output: Output): void {
    const { field, rule } = this;
    output.patch(site, field, checked(field, rule.bits(this.value(output), site, output, field)));
  }

  private value(output: Output): Value {
    const { expression, field } = this;
    try {
      return output.evaluate(expression);
    } catch (error) {
      if (field.kind !== 'csr' || isInteger(expression) || isOperation(expression) || expression.isDefined)
        throw error;
      const { name } = expression;
      throw new Mistake(`${quoted(name)} is not a CSR`, undefined, didYouMean(name, csrNames()));
    }
  }
}
