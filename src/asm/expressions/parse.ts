import type { Syntax } from '../../core/dialects.js';
import { LIMITS } from '../limits.js';
import { Mistake, quoted } from '../mistakes.js';
import { Scanner, isDigit, startsName } from '../scanner.js';
import { type Integer, type Operator, wrapped } from './arithmetic.js';
import { type Expression, combine, isInteger } from './expression.js';

/** Says what `name`, `.`, `1f` or `@object.routine` stands for. */
export interface Names {
  valueOf(name: string, isQuoted?: boolean): Expression;
}

type Precedence = ReadonlyMap<string, number>;

function precedence(...loosestFirst: string[]): Precedence {
  return new Map(loosestFirst.flatMap((row, level) => row.split(' ').map((it) => [it, level + 1] as const)));
}

const GNU = precedence('||', '&&', '== != <> < > <= >=', '+ -', '| & ^ !', '* / % << >>');
const C = precedence('||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %');
const NUMBER = /^(?:(0x[\da-f]+|0b[01]+|0o[0-7]+|[1-9]\d*)|0([0-7]*))(?:u?l{0,2}|ll?u)$/i;
const SHORT_DECIMAL = /^(?:0|[1-9]\d{0,14})$/;

/** A number's digits, in the form that JavaScript reads. */
export function digitsOf(word: string, at: number): string {
  const match = NUMBER.exec(word.replaceAll('_', ''));
  if (!match) {
    let hint: string | undefined;
    if (/^0\d+$/.test(word)) hint = 'a leading 0 makes a number octal';
    else if (/^[\da-f]+h$/i.test(word)) hint = `write it as 0x${word.slice(0, -1)}`;
    throw new Mistake(`${quoted(word)} is not a whole number`, at, hint);
  }
  return match[1] ?? `0o0${match[2]}`;
}

function parseNumber(word: string, at: number): Integer {
  const digits = digitsOf(word, at);
  if (Number.isSafeInteger(Number(digits))) return Number(digits);
  if (Number(digits) > 2 ** 64 || BigInt(digits) >> 64n)
    throw new Mistake(`${quoted(word)} needs more than 64 bits`, at);
  return wrapped(BigInt(digits));
}

class Parser {
  private depth = 0;
  /** Inside a part of a C condition whose value is not used, and which may therefore divide by zero. */
  private unused = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly names: Names,
    private readonly levels: Precedence,
    private readonly syntax: Syntax = {},
    private stopsAtSign = false,
  ) {}

  /** An expression, and in C any `?:` after it. */
  choice(): Expression {
    const { scanner } = this;
    const condition = this.expression();
    if (this.levels !== C || !scanner.take('?')) return condition;
    const yes = this.deeper(() => this.usedIf(condition !== 0, () => this.choice()));
    scanner.expect(':');
    const no = this.deeper(() => this.usedIf(condition === 0, () => this.choice()));
    return condition !== 0 ? yes : no;
  }

  private usedIf(used: boolean, parse: () => Expression): Expression {
    const { unused } = this;
    this.unused ||= !used;
    const result = parse();
    this.unused = unused;
    return result;
  }

  private deeper(parse: () => Expression): Expression {
    if (++this.depth > LIMITS.expressionDepth) {
      throw new Mistake(
        `this expression nests more than ${LIMITS.expressionDepth} deep`,
        this.scanner.position,
      );
    }
    const result = parse();
    this.depth--;
    return result;
  }

  expression(tighterThan = 0): Expression {
    const { scanner, levels } = this;
    let left = this.operand();
    while (!scanner.atEnd && !scanner.sees(',')) {
      const at = scanner.position;
      const pair = scanner.text.slice(at, at + 2);
      const operator = levels.has(pair) ? pair : pair[0];
      const level = levels.get(operator) ?? 0;
      if (level <= tighterThan || (this.stopsAtSign && scanner.atSpacedSign)) break;
      scanner.moveTo(at + operator.length);
      const decided = levels === C && operator === (left === 0 ? '&&' : '||');
      const right = decided ? this.usedIf(false, () => this.expression(level)) : this.rightOperand(level);
      if (right !== 0 || (operator !== '/' && operator !== '%'))
        left = combine(operator as Operator, left, right);
      else if (!this.unused) throw new Mistake('division by zero', at);
    }
    return left;
  }

  private rightOperand(level: number): Expression {
    return this.syntax.groupsRight ? this.deeper(() => this.expression()) : this.expression(level);
  }

  private operand(): Expression {
    const { scanner, names } = this;
    const at = scanner.position;
    if (isDigit(scanner.code)) {
      const word = scanner.word();
      if (SHORT_DECIMAL.test(word)) return Number(word);
      return /^\d+[fb]$/.test(word)
        ? names.valueOf(word)
        : parseNumber(this.syntax.hasNoOctal ? word.replace(/^0+(?=\d)/, '') : word, at);
    }
    const isQuoted = scanner.sees('"') && this.levels === GNU;
    if (isQuoted || startsName(scanner.code)) {
      const name = scanner.symbolName();
      if (scanner.text.startsWith('@plt', scanner.position)) scanner.moveTo(scanner.position + 4);
      return names.valueOf(name, isQuoted);
    }
    if (scanner.sees("'")) return scanner.character();
    if (scanner.take('@')) return names.valueOf(`@${scanner.name("a code object's name")}`);
    return this.deeper(() => this.nested());
  }

  private nested(): Expression {
    const { scanner } = this;
    if (scanner.take('-'))
      return combine('-', 0, this.syntax.groupsRight ? this.expression() : this.operand());
    if (scanner.take('+')) return this.operand();
    if (scanner.take('~')) return combine('^', this.operand(), -1);
    if (scanner.take('!')) return combine('&', combine('==', this.operand(), 0), 1);
    if (!scanner.take('(')) throw scanner.unexpected('a number or a name');
    const { stopsAtSign } = this;
    this.stopsAtSign = false;
    const inner = this.choice();
    this.stopsAtSign = stopsAtSign;
    scanner.expect(')');
    return inner;
  }
}

/** With `stopsAtSign`, it ends before the `-8` of `50 -8`. */
export function parseExpression(
  scanner: Scanner,
  names: Names,
  syntax?: Syntax,
  stopsAtSign?: boolean,
): Expression {
  return new Parser(scanner, names, GNU, syntax, stopsAtSign).expression();
}

/** The condition of an `#if`, after its names have been replaced. */
export function evaluateCondition(text: string): boolean {
  const scanner = new Scanner(text);
  const value = new Parser(scanner, { valueOf: () => 0 }, C).choice();
  scanner.expectEnd();
  return isInteger(value) && value !== 0;
}
