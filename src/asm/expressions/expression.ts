import type { AsmSymbol } from '../symbols.js';
import { type Integer, type Operator, compute } from './arithmetic.js';

/** Whatever can be worked out when it is read is already an integer. */
export type Expression = Integer | AsmSymbol | Operation;

export interface Operation {
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
}

export function isInteger(expression: Expression): expression is Integer {
  return typeof expression !== 'object';
}

export function isOperation(expression: Expression): expression is Operation {
  return typeof expression === 'object' && 'operator' in expression;
}

export function combine(operator: Operator, left: Expression, right: Expression): Expression {
  if (isInteger(right)) {
    if (isInteger(left)) return compute(operator, left, right);
    if (operator === '+' || operator === '-') {
      // Keeping to `symbol + n` stops `.set p, p + 4` in a loop from building a deep tree.
      const summed = isOperation(left) && left.operator === '+' && isInteger(left.right);
      const addend = compute(operator, summed ? (left.right as Integer) : 0, right);
      const base = summed ? left.left : left;
      return addend === 0 ? base : { operator: '+', left: base, right: addend };
    }
  }
  return { operator, left, right };
}
