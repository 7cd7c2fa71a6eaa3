// The operators of expressions. They work on 32-bit integers; those up to the comparisons, on any number.
type Operator = (left: number, right: number) => number | boolean | undefined;

/** From the loosest to the tightest. */
export const OPERATORS: readonly ReadonlyMap<string, Operator>[] = [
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
  { '<<': (a, b) => a << b, '>>': (a, b) => (a < 0 ? a >> b : a >>> b) } satisfies Record<string, Operator>,
  { '+': (a, b) => a + b, '-': (a, b) => a - b } satisfies Record<string, Operator>,
  {
    '*': Math.imul,
    '/': (a, b) => (b === 0 ? undefined : Math.trunc(a / b) + 0),
    '%': (a, b) => (b === 0 ? undefined : (a % b) + 0),
  } satisfies Record<string, Operator>,
].map((level) => new Map(Object.entries(level)));

/** The levels from here on compute a number. */
export const FIRST_ARITHMETIC_LEVEL = 3;

export const PREFIXES = new Map<string, (operand: number) => number>([
  ['!', (a) => Number(a === 0)],
  ['~', (a) => ~a],
  ['-', (a) => 0 - a],
]);
