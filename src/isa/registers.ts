import type { Spelling } from './operand.js';

// prettier-ignore
const NAMES = [
  'zero', 'ra', 'sp', 'gp', 'tp', 't0', 't1', 't2', 's0', 's1', 'a0', 'a1', 'a2', 'a3', 'a4', 'a5',
  'a6', 'a7', 's2', 's3', 's4', 's5', 's6', 's7', 's8', 's9', 's10', 's11', 't3', 't4', 't5', 't6',
];

const ALIASES = { fp: 8, rix: 1, frame: 2, rcd: 3, root: 3, core: 3, ctxt: 4, bm: 26, cnst: 27 };

const NUMBERS = new Map<string, number>([
  ...NAMES.map((name, number) => [name, number] as const),
  ...NAMES.map((_, number) => [`x${number}`, number] as const),
  ...Object.entries(ALIASES),
]);

/** The name in the standard calling convention. */
export function registerName(number: number): string {
  return NAMES[number];
}

/** Takes any of a register's names, in any letter case. */
export function registerNumber(name: string): number | undefined {
  return NUMBERS.get(name) ?? NUMBERS.get(name.toLowerCase());
}

/** Every name, for suggestions and completion. */
export function registerNames(): string[] {
  return [...NUMBERS.keys()];
}

// prettier-ignore
const FLOAT_NAMES = [
  'ft0', 'ft1', 'ft2', 'ft3', 'ft4', 'ft5', 'ft6', 'ft7', 'fs0', 'fs1', 'fa0', 'fa1', 'fa2', 'fa3', 'fa4', 'fa5',
  'fa6', 'fa7', 'fs2', 'fs3', 'fs4', 'fs5', 'fs6', 'fs7', 'fs8', 'fs9', 'fs10', 'fs11', 'ft8', 'ft9', 'ft10', 'ft11',
];

export function floatRegisterName(number: number): string {
  return FLOAT_NAMES[number];
}

/** Takes `fa0` or `f10`, in any letter case. */
export function floatRegisterNumber(name: string): number | undefined {
  const lower = name.toLowerCase();
  const number = /^f(0|[1-9]\d?)$/.test(lower) ? Number(lower.slice(1)) : FLOAT_NAMES.indexOf(lower);
  return number >= 0 && number < FLOAT_NAMES.length ? number : undefined;
}

export const FLOAT_REGISTERS: Spelling = {
  value: floatRegisterNumber,
  text: floatRegisterName,
  wanted: 'a floating-point register',
  suggestions: FLOAT_NAMES,
};
