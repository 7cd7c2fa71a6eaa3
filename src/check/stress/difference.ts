import { hex } from '../../text/numbers.js';

export class Difference {
  constructor(
    readonly what: string,
    readonly expected: unknown,
    readonly found: unknown,
  ) {}
}

export function same(what: string, expected: unknown, found: unknown): void {
  if (expected !== found) throw new Difference(what, expected, found);
}

export function within(what: string, least: number, most: number, found: number): void {
  if (!(found >= least && found <= most)) throw new Difference(what, `${least} to ${most}`, found);
}

/** A sentence on the Difference that `compare` throws, if it throws one. */
export function differenceIn(compare: () => unknown): string | undefined {
  try {
    return void compare();
  } catch (thrown) {
    if (!(thrown instanceof Difference)) throw thrown;
    return `${thrown.what}: the oracle says ${thrown.expected}, the machine ${thrown.found}`;
  }
}

/** The path to the first place where two pieces of plain data differ, and what is there. */
export function firstDifference(left: unknown, right: unknown): string | undefined {
  if (Object.is(left, right) || left === right) return undefined;
  if (typeof left !== 'object' || typeof right !== 'object' || !left || !right)
    return ` is ${left} and ${right}`;
  if (left instanceof Uint8Array && right instanceof Uint8Array) {
    const at = left.findIndex((byte, index) => byte !== right[index]);
    if (at >= 0) return `[${hex(at, 1)}] is ${left[at]} and ${right[at]}`;
    return firstDifference({ length: left.length }, { length: right.length });
  }
  for (const key of new Set([...Object.keys(left), ...Object.keys(right)])) {
    const difference = firstDifference(left[key as keyof object], right[key as keyof object]);
    if (difference) return `.${key}${difference}`;
  }
  return undefined;
}
