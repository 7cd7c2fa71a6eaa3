// The expressions of conditions, watches and `print`. Fields are written as in assembly: 8(a0), slot 1(a0).
import { registerNames, registerNumber } from '../isa/registers.js';
import type { Value } from '../run/views.js';
import { InputError } from '../text/input-error.js';
import { didYouMean } from '../text/suggest.js';
import { isFrame, type Atlas, type Field, type Handle, type Owner } from './atlas.js';
import { readField, readWord, resolved, variablesOf } from './fields.js';
import type { Footprint } from './footprint.js';

export interface Located {
  readonly handle: Handle;
  readonly field: Field;
}

export interface Expression {
  /** Undefined where there is none at the moment, as for a field of null. */
  readonly value: (footprint?: Footprint) => Value | undefined;
  /** For a field: which word that is at the moment. */
  readonly locate?: () => Located | undefined;
  /** For the name of a one-word variable, which stands for its content: the variable itself. */
  readonly variable?: Expression;
}

const TOKEN = /\s*([#$]\d+(?:\.\d+)?(?![\w.])|'.'|[\p{L}\p{N}_.$@]+|[=!<>]=|<<|>>|&&|\|\||\S)/gu;
const LONGEST_EXPRESSION = 200;

type Operator = (left: number, right: number) => number | boolean | undefined;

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
  { '|': (a, b) => a | b, '^': (a, b) => a ^ b } satisfies Record<string, Operator>,
  { '&': (a, b) => a & b } satisfies Record<string, Operator>,
  { '<<': (a, b) => a << b, '>>': (a, b) => a >> b } satisfies Record<string, Operator>,
  { '+': (a, b) => a + b, '-': (a, b) => a - b } satisfies Record<string, Operator>,
  {
    '*': Math.imul,
    '/': (a, b) => (b === 0 ? undefined : Math.trunc(a / b) + 0),
    '%': (a, b) => (b === 0 ? undefined : (a % b) + 0),
  } satisfies Record<string, Operator>,
].map((level) => new Map(Object.entries(level)));

const PREFIXES = new Map<string, (operand: number) => number>([
  ['!', (a) => Number(a === 0)],
  ['~', (a) => ~a],
  ['-', (a) => 0 - a],
]);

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

function fieldOf(atlas: Atlas, operand: Expression, { area, offset }: Field): Expression {
  const { machine } = atlas;
  const pointer = operand.variable ?? operand;
  const inMemory = ({ value }: Value): Located => ({
    handle: { kind: 'memory', address: value >>> 0 },
    field: { area, offset },
  });
  const fieldIn = (owner: Owner, { value }: Value): Field => ({
    area,
    offset: offset + value - (isFrame(owner) ? owner.sp : owner.base),
  });
  return {
    locate() {
      const value = pointer.value();
      if (!value || !machine.objectHart) return value && inMemory(value);
      const owner = atlas.targetOf(value);
      return owner && { handle: atlas.handleOf(owner), field: fieldIn(owner, value) };
    },
    value(footprint) {
      const value = pointer.value(footprint);
      if (!value) return undefined;
      if (!machine.objectHart) return readField(atlas, inMemory(value).handle, { area, offset }, footprint);
      const owner = atlas.targetOf(value);
      return owner && readWord(machine, owner, fieldIn(owner, value), footprint);
    },
  };
}

/** For what no word of memory holds. */
const fleeting = (read: () => Value | undefined): Expression => ({
  value(footprint) {
    footprint?.noteFleeting();
    return read();
  },
});

function named(atlas: Atlas, name: string): Expression {
  const { machine } = atlas;
  const { program } = machine.sourceMap;
  const register = registerNumber(name.replace(/^\$/, ''));
  if (register !== undefined) {
    return {
      value(footprint) {
        const value = machine.register(register);
        footprint?.noteRegister(register, value);
        return value;
      },
    };
  }
  if (/^\$?pc$/i.test(name)) return fleeting(() => data(machine.pc | 0));
  if (name === 'instructions') return fleeting(() => data(machine.instructions));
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

  function wordAt(pointer: Expression, offset: number): Expression {
    if (offset % 4 !== 0) refuse(`a field is a word, so ${offset} is no offset of one`);
    return fieldOf(atlas, pointer, { area: 'data', offset });
  }

  function signedNumber(): number | undefined {
    const sign = tokens[0] === '-' ? -1 : 1;
    const number = numberIn(tokens[sign < 0 ? 1 : 0] ?? '');
    if (number === undefined) return undefined;
    tokens.splice(0, sign < 0 ? 2 : 1);
    return sign * number + 0;
  }

  function operand(): Expression {
    if (/^\d/.test(tokens[1] ?? '') && take('slot')) {
      const offset = signedNumber() ?? unexpected();
      return indexed(fieldOf(atlas, bracketed(), { area: 'slot', offset }));
    }
    const number = signedNumber();
    if (number !== undefined) {
      const constant = data(number);
      return tokens[0] === '(' ? indexed(wordAt(bracketed(), number)) : { value: () => constant };
    }
    if (take('*')) return wordAt(operand(), 0);
    const prefix = PREFIXES.get(tokens[0]);
    if (!prefix) return indexed(tokens[0] === '(' ? bracketed() : name());
    tokens.shift();
    const inner = operand();
    return {
      value(footprint) {
        const value = inner.value(footprint);
        return value && data(prefix(integerOf(value)));
      },
    };
  }

  /** As the panes write a pointer's target, so the index counts bytes. */
  function indexed(pointer: Expression): Expression {
    if (!take('[')) return pointer;
    const offset = signedNumber() ?? unexpected();
    return take(']') ? indexed(wordAt(pointer, offset)) : unexpected();
  }

  function name(): Expression {
    if (!/^(#\d|[\p{L}_.$@])/u.test(tokens[0] ?? '')) unexpected();
    const [word] = tokens.splice(0, 1);
    if (!/^[#$]\d/.test(word)) return named(atlas, word);
    const [count, ordinal = 0] = word.slice(1).split('.').map(Number);
    if (word[0] === '#') {
      return {
        value(footprint) {
          const owner = resolved(atlas, { kind: 'heap', made: count, ordinal }, footprint);
          if (owner) footprint?.noteObject(owner.base);
          return pointerTo(owner);
        },
      };
    }
    // The panes count a frame's indexes down from its base, and its fields up from its lowest byte.
    const fromBase = tokens[0] === '[' && tokens[1] === '-';
    return fleeting(() => {
      const base = count > 0 ? atlas.frameBases.at(-count) : undefined;
      const pointer = base === undefined ? undefined : pointerTo(atlas.ownerAt(base));
      return pointer && fromBase ? { ...pointer, value: base ?? 0 } : pointer;
    });
  }

  function binary(level: number): Expression {
    if (level === OPERATORS.length) return operand();
    let result = binary(level + 1);
    for (let operate; (operate = OPERATORS[level].get(tokens[0]));) {
      const either = tokens.shift() === '||';
      const [left, right, apply] = [result, binary(level + 1), operate];
      const fallback = either ? data(0) : undefined;
      result = {
        value(footprint) {
          const a = left.value(footprint) ?? fallback;
          const b = right.value(footprint) ?? fallback;
          const outcome = a && b && apply(integerOf(a), integerOf(b));
          return outcome === undefined ? undefined : data(Number(outcome));
        },
      };
    }
    return result;
  }

  const expression = binary(0);
  return tokens.length === 0 ? expression : unexpected();
}

export const holds = (condition: Expression, footprint?: Footprint): boolean =>
  (condition.value(footprint)?.value ?? 0) !== 0;
