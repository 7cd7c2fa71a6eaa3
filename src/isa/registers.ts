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
