import { floatRegisterNumber, registerNames, registerNumber } from '../../isa/registers.js';
import { didYouMean } from '../../text/suggest.js';
import type { Expression } from '../expressions/expression.js';
import { Mistake, quoted } from '../mistakes.js';
import { startsName, type Scanner } from '../scanner.js';
import type { Unit } from '../unit.js';

/**
 * An operand as it is written, before an instruction says what it must be. A lone name may turn out to be a
 * register, a CSR, a fence's set or a symbol. In `offset(base)`, the other fields describe the offset.
 */
export interface Written {
  readonly at: number;
  readonly name: string | undefined;
  readonly register: number | undefined;
  readonly value: Expression | undefined;
  /** Without its `%`. */
  readonly relocation: string | undefined;
  readonly base: number | undefined;
}

export function registerOperand(register: number, at: number): Written {
  return { at, name: undefined, register, value: undefined, relocation: undefined, base: undefined };
}

export function valueOperand(value: Expression, at: number, relocation?: string, base?: number): Written {
  return { at, name: undefined, register: undefined, value, relocation, base };
}

export function expressionOf(unit: Unit, operand: Written): Expression {
  return operand.value ?? unit.simplified(unit.valueOf(operand.name!));
}

export function notARegister(name: string, at: number): Mistake {
  let hint = didYouMean(name, registerNames());
  if (floatRegisterNumber(name) !== undefined)
    hint = 'an integer register goes here, not a floating-point one';
  else if (name[0] === '$') hint = "RISC-V registers have no '$'";
  else if (/^[xast]\d+$/i.test(name)) hint = 'there are x0 to x31, or a0 to a7, s0 to s11 and t0 to t6';
  return new Mistake(`${quoted(name)} is not a register`, at, hint);
}

/** Takes `(register)` if that is what comes next. */
function takeBase(scanner: Scanner): number | undefined {
  const start = scanner.position;
  if (!scanner.take('(')) return undefined;
  const register = registerNumber(scanner.word());
  if (register !== undefined && scanner.take(')')) return register;
  scanner.position = start;
  return undefined;
}

function expectBase(scanner: Scanner): number {
  scanner.expect('(');
  const at = scanner.position;
  const name = scanner.name('a register');
  const register = registerNumber(name);
  if (register === undefined) throw notARegister(name, at);
  scanner.expect(')');
  return register;
}

/** Without commas, `t0 -1` is two operands, where `size -1` and `root + 4` are one. */
function continuesExpression(scanner: Scanner, isRegister: boolean): boolean {
  if (scanner.atEnd || !'+-*/%<>&|^=!@'.includes(scanner.text[scanner.position])) return false;
  if (!scanner.afterSpace) return true;
  return isRegister
    ? /^[^\w\s]{1,2}\s/.test(scanner.text.substr(scanner.position, 3)) && !scanner.sees('@')
    : true;
}

/** Whether the instruction has an operand that may be this name, as `flw` has for `ft0`. */
type NameTest = (name: string) => boolean;

const BRACKETED_RELOCATION = /^[(\s]+%/;

function parseOperand(unit: Unit, scanner: Scanner, afterComma: boolean, isOwnName: NameTest): Written {
  const at = scanner.position;
  let name: string | undefined;
  let register: number | undefined;
  let value: Expression | undefined;
  let relocation: string | undefined;
  let brackets = 0;
  let standsAlone = false;
  if (startsName(scanner.code)) {
    name = scanner.word();
    register = registerNumber(name);
    standsAlone = register !== undefined || (!afterComma && isOwnName(name));
    if (continuesExpression(scanner, standsAlone)) {
      name = register = undefined;
      standsAlone = false;
      scanner.position = at;
    }
  } else if (scanner.sees('%') || (scanner.sees('(') && BRACKETED_RELOCATION.test(scanner.text.slice(at)))) {
    while (scanner.take('(')) brackets++;
    scanner.expect('%');
    relocation = scanner.name('a relocation operator').toLowerCase();
    if (!scanner.sees('(')) throw scanner.unexpected(`'(' after '%${relocation}'`);
  } else {
    const base = takeBase(scanner);
    if (base !== undefined) return valueOperand(0, at, undefined, base);
  }
  if (name === undefined) value = unit.expression(scanner);
  for (; brackets > 0; brackets--) scanner.expect(')');
  if (!scanner.sees('(') || (standsAlone && scanner.afterSpace && !afterComma)) {
    return { at, name, register, value, relocation, base: undefined };
  }
  // In `frame(sp)`, a constant of that name comes before the register.
  if (register !== undefined && unit.names.lookUp(name!)?.value !== undefined) register = undefined;
  return { at, name, register, value, relocation, base: expectBase(scanner) };
}

export function parseOperands(unit: Unit, scanner: Scanner, isOwnName: NameTest = () => false): Written[] {
  const operands: Written[] = [];
  for (let afterComma = false; !scanner.atEnd;) {
    if (scanner.sees(',')) throw scanner.unexpected('an operand');
    operands.push(parseOperand(unit, scanner, afterComma, isOwnName));
    afterComma = scanner.take(',');
  }
  return operands;
}
