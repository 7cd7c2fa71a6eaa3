import { addressOf } from '../chunk.js';
import { LIMITS } from '../limits.js';
import { Mistake, quoted } from '../mistakes.js';
import type { SymbolTable } from '../symbol-table.js';
import { type AsmSymbol, type Label, Trait } from '../symbols.js';
import { type Integer, compute } from './arithmetic.js';
import { type Expression, type Operation, isInteger, isOperation } from './expression.js';

export interface Value {
  readonly amount: Integer;
  /** The label that an address is derived from. It chooses the object that a pointer points into. */
  readonly base?: Label;
}

/** `@object.routine` is an address to jump to or load, but an offset wherever a number is wanted. */
export function plainNumber({ amount, base }: Value): Integer {
  return base?.is(Trait.EntryOffset) ? compute('-', amount, base.chunk.address) : amount;
}

export function isAddress({ base }: Value): boolean {
  return base !== undefined && !base.is(Trait.EntryOffset);
}

/**
 * Works out expressions for one layout. Before there is any, a label counts from the start of its chunk, and
 * only the distance between two labels with nothing of unknown size between them is a number.
 */
export class Evaluator {
  /** Null while a symbol is being worked out. */
  private readonly known = new Map<AsmSymbol, Value | undefined | null>();

  constructor(
    private readonly symbols: SymbolTable,
    private readonly laidOut: boolean,
  ) {}

  /** Undefined if it depends on something not known yet. After layout that is a mistake instead. */
  evaluate(expression: Expression, depth = 0): Value | undefined {
    if (isInteger(expression)) return { amount: expression };
    if (depth > LIMITS.expressionDepth) {
      throw new Mistake(`this expression nests more than ${LIMITS.expressionDepth} deep`);
    }
    return isOperation(expression)
      ? this.operation(expression, depth + 1)
      : this.symbol(expression, depth + 1);
  }

  private symbol(written: AsmSymbol, depth: number): Value | undefined {
    const symbol = this.symbols.resolve(written, this.laidOut);
    if (!symbol) return undefined;
    if (symbol.isLabel()) return { amount: this.laidOut ? addressOf(symbol) : symbol.offset, base: symbol };
    const known = this.known.get(symbol);
    if (known === null) throw new Mistake(`${quoted(symbol.name)} is defined in terms of itself`);
    if (this.known.has(symbol)) return known;
    this.known.set(symbol, null);
    try {
      const value = this.evaluate(symbol.value!, depth);
      this.known.set(symbol, value);
      return value;
    } catch (error) {
      this.known.delete(symbol);
      throw error;
    }
  }

  private operation({ operator, left, right }: Operation, depth: number): Value | undefined {
    const a = this.evaluate(left, depth);
    const b = a && this.evaluate(right, depth);
    if (!a || !b) return undefined;
    if ((operator === '+' && !(a.base && b.base)) || (operator === '-' && !b.base)) {
      return { amount: compute(operator, a.amount, b.amount), base: a.base ?? b.base };
    }
    if (a.base && b.base && operator === '-') {
      const fixed = a.base.chunk === b.base.chunk && a.base.piecesBefore === b.base.piecesBefore;
      return this.laidOut || fixed ? { amount: compute('-', a.amount, b.amount) } : undefined;
    }
    if ((a.base || b.base) && !this.laidOut) return undefined;
    return { amount: compute(operator, plainNumber(a), plainNumber(b)) };
  }
}
