// The expressions of conditions, watches and `print`. Fields are written as in assembly: 8(a0), slot 1(a0).
// C variables follow C: p->next, a[i].
import type { Value } from '../../run/views/views.js';
import { refuse } from '../../text/input-error.js';
import type { ObjectDirectory } from '../inspection/object-directory.js';
import { element, isWide, member, reference, variableNamed } from '../c/access.js';
import type { Typed } from '../c/storage.js';
import { data, pointerTo, resolved } from '../inspection/fields.js';
import type { ReadSet } from '../inspection/read-set.js';
import { fractionIn, integerIn } from './literals.js';
import { examplesFor, fieldOf, fleeting, named, ofTyped, type Expression } from './operands.js';
import { FIRST_ARITHMETIC_LEVEL, OPERATORS, PREFIXES } from './operators.js';

const TOKEN =
  /\s*([#$]\d+(?:\.\d+)?(?![\w.])|'(?:\\(?:x\w+|.)|.)'|[\p{L}\p{N}_.$@]+|[=!<>]=|<<|>>|->|&&|\|\||\S)/gu;
const LONGEST_EXPRESSION = 200;

/** Registers hold signed values, so 0xffffffff must equal −1; counts of instructions may be larger. */
const integerOf = (value: Value): number => (value.kind === 'data' ? value.value : value.value | 0);

const isWideOperand = ({ typed, fractional }: Expression): boolean =>
  fractional ?? (typed !== undefined && isWide(typed.type));

/** As in C, an `int` beside an `unsigned` becomes one. */
function converted(operand: Expression, value: Value, unsigned: boolean): number {
  const number = integerOf(value);
  return unsigned && number < 0 && !isWideOperand(operand) ? number >>> 0 : number;
}

function checkArithmetic(operand: Expression): void {
  if (!isWideOperand(operand)) return;
  refuse(
    'arithmetic is only for integers of up to 32 bits',
    'other values can be compared; for p + 1, write &p[1]',
  );
}

/** A breakpoint's condition gives its `address`, as it names the variables that are in scope there. */
export function parseExpression(directory: ObjectDirectory, text: string, address?: number): Expression {
  let unsettled: string | undefined;
  const tokens = Array.from(text.matchAll(TOKEN), (match) => match[1]);
  if (tokens.length > LONGEST_EXPRESSION) refuse('the expression is too long');
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const unexpected = (): never =>
    refuse(
      tokens.length > 0 ? `'${tokens[0]}' makes no sense here` : 'the expression is not complete',
      tokens[0] === '=' ? 'compare with ==' : examplesFor(directory),
    );

  function bracketed(): Expression {
    if (!take('(')) unexpected();
    const inner = binary(0);
    return take(')') ? inner : unexpected();
  }

  function wordAt(pointer: Expression, offset: number): Expression {
    if (offset % 4 !== 0) refuse(`a field is a word, so ${offset} is no offset of one`);
    return fieldOf(directory, pointer, { area: 'data', offset });
  }

  function signedNumber(): number | undefined {
    const sign = tokens[0] === '-' ? -1 : 1;
    const number = integerIn(tokens[sign < 0 ? 1 : 0] ?? '');
    if (number === undefined) return undefined;
    tokens.splice(0, sign < 0 ? 2 : 1);
    return sign * number + 0;
  }

  function operand(): Expression {
    if (/^\d/.test(tokens[1] ?? '') && take('slot')) {
      const offset = signedNumber() ?? unexpected();
      return indexed(fieldOf(directory, bracketed(), { area: 'slot', offset }));
    }
    const signs = Number(tokens[0] === '-');
    const fraction = fractionIn(tokens[signs] ?? '');
    if (fraction !== undefined) {
      tokens.splice(0, signs + 1);
      const constant = data(signs ? -fraction : fraction);
      return { value: () => constant, fractional: true };
    }
    const number = signedNumber();
    if (number !== undefined) {
      const constant = data(number);
      return tokens[0] === '(' ? indexed(wordAt(bracketed(), number)) : { value: () => constant };
    }
    if (take('*')) {
      const pointer = operand();
      return pointer.typed
        ? ofTyped(
            directory,
            element(directory, pointer.typed, () => 0),
          )
        : wordAt(pointer, 0);
    }
    if (take('&')) return ofTyped(directory, reference(operand().typed ?? refuse('& takes a C variable')));
    const prefix = PREFIXES.get(tokens[0]);
    if (!prefix) return indexed(tokens[0] === '(' ? bracketed() : name());
    const logical = tokens.shift() === '!';
    const inner = operand();
    if (!logical) checkArithmetic(inner);
    const unsigned = !logical && inner.unsigned;
    return {
      unsigned,
      value(readSet) {
        const value = inner.value(readSet);
        return value && data(unsigned ? prefix(integerOf(value)) >>> 0 : prefix(integerOf(value)));
      },
    };
  }

  /** As the panes write a pointer's target, so the index counts bytes. */
  function indexed(pointer: Expression): Expression {
    if (pointer.typed) return ofTyped(directory, partOf(pointer.typed));
    if (!take('[')) return pointer;
    const offset = signedNumber() ?? unexpected();
    return take(']') ? indexed(wordAt(pointer, offset)) : unexpected();
  }

  function partOf(whole: Typed): Typed {
    if (take('[')) {
      const index = binary(0);
      checkArithmetic(index);
      if (!take(']')) unexpected();
      return partOf(element(directory, whole, (readSet) => index.value(readSet)?.value));
    }
    if (!take('->') && !tokens[0]?.startsWith('.')) return whole;
    // A label may have dots in it, so a.b.c is one token.
    const names = /^\.?[^.]+(\.[^.]+)*$/.test(tokens[0] ?? '') ? tokens.splice(0, 1)[0] : unexpected();
    return partOf(
      names
        .replace(/^\./, '')
        .split('.')
        .reduce((part, each) => member(directory, part, each), whole),
    );
  }

  /** A C variable hides a register of the same name, which is still there as `$s1`. */
  function variable(word: string): Expression {
    const [first] = word.split('.');
    const typed = variableNamed(directory, first, address);
    if (!typed) return named(directory, word, address);
    if (first !== word) tokens.unshift(word.slice(first.length));
    if (typed.tenure === 'moment') unsettled ??= first;
    return ofTyped(directory, typed);
  }

  function name(): Expression {
    if (!/^(#\d|[\p{L}_.$@])/u.test(tokens[0] ?? '')) unexpected();
    const [word] = tokens.splice(0, 1);
    if (!/^[#$]\d/.test(word)) return variable(word);
    const [count, ordinal = 0] = word.slice(1).split('.').map(Number);
    if (word[0] === '#') {
      return {
        value(readSet) {
          const owner = resolved(directory, { kind: 'heap', made: count, ordinal }, readSet);
          if (owner) readSet?.noteObject(owner.base);
          return pointerTo(owner);
        },
      };
    }
    // The panes count a frame's indexes down from its base, and its fields up from its lowest byte.
    const fromBase = tokens[0] === '[' && tokens[1] === '-';
    return fleeting(() => {
      const base = count > 0 ? directory.frameBases.at(-count) : undefined;
      const pointer = base === undefined ? undefined : pointerTo(directory.ownerAt(base));
      return pointer && fromBase ? { ...pointer, value: base ?? 0 } : pointer;
    });
  }

  function binary(level: number): Expression {
    if (level === OPERATORS.length) return operand();
    let result = binary(level + 1);
    for (let operate; (operate = OPERATORS[level].get(tokens[0]));) {
      const [operator] = tokens.splice(0, 1);
      const [left, right, apply] = [result, binary(level + 1), operate];
      const computes = level >= FIRST_ARITHMETIC_LEVEL;
      if (computes) [left, right].forEach(checkArithmetic);
      const unsigned = Boolean(left.unsigned || (right.unsigned && operator !== '<<' && operator !== '>>'));
      const fallback = operator === '||' ? data(0) : undefined;
      result = {
        unsigned: computes && unsigned,
        value(readSet) {
          const a = left.value(readSet) ?? fallback;
          const b = right.value(readSet) ?? fallback;
          const outcome = a && b && apply(converted(left, a, unsigned), converted(right, b, unsigned));
          return outcome === undefined ? undefined : data(unsigned ? Number(outcome) >>> 0 : Number(outcome));
        },
      };
    }
    return result;
  }

  const expression = binary(0);
  return tokens.length === 0 ? { ...expression, unsettled } : unexpected();
}

export const holds = (condition: Expression, readSet?: ReadSet): boolean =>
  (condition.value(readSet)?.value ?? 0) !== 0;
