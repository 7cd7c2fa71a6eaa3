// The expressions of conditions, watches and `print`. Fields are written as in assembly: 8(a0), slot 1(a0).
import { registerNames, registerNumber } from '../isa/registers.js';
import type { Value } from '../run/views.js';
import { InputError } from '../text/input-error.js';
import { didYouMean } from '../text/suggest.js';
import { isFrame, type Atlas, type Field, type Handle, type Owner } from './atlas.js';
import { readField, variablesOf } from './fields.js';

export interface Located {
  readonly handle: Handle;
  readonly field: Field;
}

export interface Expression {
  /** Undefined where there is none at the moment, as for a field of null. */
  readonly value: () => Value | undefined;
  /** For a field: which word that is at the moment. */
  readonly locate?: () => Located | undefined;
  /** For the name of a one-word variable, which stands for its content: the variable itself. */
  readonly variable?: Expression;
}

const TOKEN = /\s*([#$]\d+(?:\.\d+)?(?![\w.])|'.'|[\p{L}\p{N}_.$@]+|[=!<>]=|&&|\|\||\S)/gu;
const LONGEST_EXPRESSION = 200;

type Operator = (left: number, right: number) => number | boolean;

/** From the loosest to the tightest. */
const OPERATORS: readonly ReadonlyMap<string, Operator>[] = [
  { '||': (a, b) => a !== 0 || b !== 0 } satisfies Record<string, Operator>,
  { '&&': (a, b) => a !== 0 && b !== 0 } satisfies Record<string, Operator>,
  {
    '==': (a, b) => a === b,
    '!=': (a, b) => a !== b,
    '<': (a, b) => a < b,
    '<=': (a, b) => a <= b,
    '>': (a, b) => a > b,
    '>=': (a, b) => a >= b,
  } satisfies Record<string, Operator>,
  { '&': (a, b) => a & b } satisfies Record<string, Operator>,
  { '+': (a, b) => a + b, '-': (a, b) => a - b } satisfies Record<string, Operator>,
].map((level) => new Map(Object.entries(level)));

export function refuse(message: string, hint?: string): never {
  throw new InputError({ message, hint });
}

const data = (value: number): Value => ({ kind: 'data', value });

/** Registers hold signed values, so 0xffffffff must equal −1; counts of instructions may be larger. */
const integerOf = (value: Value): number => (value.kind === 'data' ? value.value : value.value | 0);

function pointerTo(owner: Owner | undefined): Value | undefined {
  if (!owner) return undefined;
  const { base } = owner;
  if (isFrame(owner)) {
    const { sp, key } = owner;
    return { kind: 'frame', value: sp, base, index: sp - base, key, readOnly: false, state: 'live' };
  }
  const state = owner.freed ? 'freed' : 'live';
  return { kind: owner.kind, value: base, base, index: 0, readOnly: false, state };
}

function fieldOf(atlas: Atlas, pointer: Expression, { area, offset }: Field): Expression {
  const locate = (): Located | undefined => {
    const value = pointer.value();
    if (!value) return undefined;
    if (!atlas.machine.objectHart) {
      return { handle: { kind: 'memory', address: value.value >>> 0 }, field: { area, offset } };
    }
    const owner = atlas.targetOf(value);
    if (!owner) return undefined;
    const index = value.value - (isFrame(owner) ? owner.sp : owner.base);
    return { handle: atlas.handleOf(owner), field: { area, offset: offset + index } };
  };
  return {
    locate,
    value() {
      const located = locate();
      return located && readField(atlas, located.handle, located.field);
    },
  };
}

function named(atlas: Atlas, name: string): Expression {
  const { machine } = atlas;
  const { program } = machine.sourceMap;
  const register = registerNumber(name);
  if (register !== undefined) return { value: () => machine.register(register) };
  if (name === 'pc') return { value: () => data(machine.pc | 0) };
  if (name === 'instructions') return { value: () => data(machine.instructions) };
  const variables = variablesOf(machine);
  const index = variables.findIndex((variable) => variable.name === name);
  if (index >= 0) {
    const { address, size } = variables[index];
    const variable: Expression = {
      value: () =>
        machine.objectHart ? pointerTo(atlas.ownerAt(machine.staticBases[index])) : data(address | 0),
    };
    return size === 4 ? { ...fieldOf(atlas, variable, { area: 'data', offset: 0 }), variable } : variable;
  }
  const symbol = program.symbols.find((each) => each.name === name);
  if (symbol) return { value: () => data(machine.sourceMap.runAddress(symbol.address) | 0) };
  const names = [...program.symbols.map((each) => each.name), ...registerNames(), 'pc', 'instructions'];
  return refuse(`there is no register or label '${name}'`, didYouMean(name, names));
}

function numberIn(token: string): number | undefined {
  if (/^'.'$/u.test(token)) return token.codePointAt(1);
  if (/^\d+$/.test(token)) return Number(token);
  return /^0(x[\da-f]{1,8}|b[01]{1,32})$/i.test(token) ? Number(token) | 0 : undefined;
}

export function parseExpression(atlas: Atlas, text: string): Expression {
  const tokens = Array.from(text.matchAll(TOKEN), (match) => match[1]);
  if (tokens.length > LONGEST_EXPRESSION) refuse('the expression is too long');
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const unexpected = (): never =>
    refuse(
      tokens.length > 0 ? `'${tokens[0]}' makes no sense here` : 'the expression is not complete',
      tokens[0] === '=' ? 'compare with ==' : 'write, for example, a0 == 5, 8(s1) or slot 0(#12)',
    );

  function bracketed(): Expression {
    if (!take('(')) unexpected();
    const inner = binary(0);
    return take(')') ? inner : unexpected();
  }

  function operand(): Expression {
    if (tokens[0] === '(') return bracketed();
    const area = /^\d/.test(tokens[1] ?? '') && take('slot') ? 'slot' : 'data';
    const sign = take('-') ? -1 : 1;
    const number = numberIn(tokens[0] ?? '');
    if (number !== undefined) {
      tokens.shift();
      if (area === 'data' && tokens[0] !== '(') return { value: () => data(sign * number + 0) };
      if (area === 'data' && number % 4 !== 0) refuse(`a field is a word, so ${number} is no offset of one`);
      const pointer = bracketed();
      return fieldOf(atlas, pointer.variable ?? pointer, { area, offset: sign * number });
    }
    if (sign < 0 || !/^(#\d|[\p{L}_.$@])/u.test(tokens[0] ?? '')) unexpected();
    const [name] = tokens.splice(0, 1);
    if (!/^[#$]\d/.test(name)) return named(atlas, name);
    const [count, ordinal = 0] = name.slice(1).split('.').map(Number);
    if (name[0] === '#')
      return { value: () => pointerTo(atlas.resolve({ kind: 'heap', made: count, ordinal })) };
    return {
      value() {
        const base = count > 0 ? atlas.frameBases.at(-count) : undefined;
        return base === undefined ? undefined : pointerTo(atlas.ownerAt(base));
      },
    };
  }

  function binary(level: number): Expression {
    if (level === OPERATORS.length) return operand();
    let result = binary(level + 1);
    for (let operate; (operate = OPERATORS[level].get(tokens[0]));) {
      const either = tokens.shift() === '||';
      const [left, right, apply] = [result, binary(level + 1), operate];
      const fallback = either ? data(0) : undefined;
      result = {
        value() {
          const [a, b] = [left.value() ?? fallback, right.value() ?? fallback];
          return a && b && data(Number(apply(integerOf(a), integerOf(b))));
        },
      };
    }
    return result;
  }

  const expression = binary(0);
  return tokens.length === 0 ? expression : unexpected();
}

export const holds = (condition: Expression): boolean => (condition.value()?.value ?? 0) !== 0;
