// What other tools do differently. The assembler, the loaders and the services all read this one table.

export const DIALECT_NAMES = ['gnu', 'rars', 'venus', 'ripes'] as const;

export type DialectName = (typeof DIALECT_NAMES)[number];

export interface Syntax {
  /** How `.word 50 -8` is read. Without it the reading is a guess, and gets a warning. */
  readonly spacedSign?: 'starts-value' | 'is-operator';
  /** `.half`, `.word`, `.dword` and floats align themselves. */
  readonly alignsData?: boolean;
  /** `.align` takes a number of bytes, and not a power of two. */
  readonly alignsByBytes?: boolean;
  /** `\u` with fewer than four digits is a mistake, and not the letter. */
  readonly checksUnicodeEscapes?: boolean;
  /** `010` is ten. */
  readonly hasNoOctal?: boolean;
  /** Operators have no precedence: each takes all that follows it. */
  readonly groupsRight?: boolean;
  /** `lw a0 4 sp` is `lw a0, 4(sp)`, and so for stores. */
  readonly hasBareBase?: boolean;
  /** `#define` works whatever the file is called. */
  readonly hasDefines?: boolean;
  /** Pseudo-instructions that become other instructions than with GNU as. */
  readonly expansions?: readonly ('li-as-pair' | 'mv-as-add' | 'call-through-t1')[];
}

/** Where things lie on the flat machine, and the registers that point at them. */
export interface MemoryMap {
  readonly sections: Readonly<Record<string, number>> & { '.text': number; '.data': number };
  /** Where the heap starts, unless the data reach further. */
  readonly heap: number;
  readonly heapAlignment: number;
  readonly sp: number;
  readonly gp: number;
  /** Every address is memory. Otherwise only the code is, and all from the data to the stack. */
  readonly isAllMemory?: boolean;
  /** The start of 64 KiB for displays and other devices, which are not simulated. */
  readonly devices?: number;
}

/** a0 gets the number of arguments, and a1 points to their list. */
export interface ArgumentRule {
  readonly withName: boolean;
  /** On the flat machine the strings lie below this address. */
  readonly stringsEnd: number;
  /** On the flat machine sp points to their number, and otherwise to the list. */
  readonly pushesCount: boolean;
}

export interface Dialect {
  readonly name?: DialectName;
  /** The tool's name in messages. */
  readonly title: string;
  readonly syntax: Syntax;
  /** Where a program starts, if not at its first instruction. */
  readonly entry: 'start-or-main' | 'global-main' | 'first-instruction';
  readonly map?: MemoryMap;
  readonly arguments?: ArgumentRule;
  readonly services: 'common' | 'rars' | 'venus' | 'ripes';
  /** `utvec` and `uret` take the place of machine mode's traps. */
  readonly hasUserTraps?: boolean;
  /** On the flat machine, a load or store must lie at a multiple of its width. */
  readonly alignsAccesses?: boolean;
  /** On the flat machine, no load or store may touch what lies between the heap and sp. */
  readonly guardsGap?: boolean;
  /** `ebreak` only pauses the tool's editor, and a run goes on past it. */
  readonly passesBreakpoints?: boolean;
  /** A program that runs off the end of its code exits with a0, and not with 0. */
  readonly endsWithA0?: boolean;
}

/** GNU's syntax with what RARS adds to it, and the services of RARS and Linux. */
export const NO_DIALECT: Dialect = {
  title: 'zor',
  syntax: { alignsData: true },
  entry: 'start-or-main',
  services: 'common',
};

const DIALECTS: Readonly<Record<DialectName, Dialect>> = {
  gnu: {
    name: 'gnu',
    title: 'GNU as',
    syntax: { spacedSign: 'is-operator' },
    entry: 'start-or-main',
    services: 'common',
  },
  rars: {
    name: 'rars',
    title: 'RARS',
    syntax: {
      spacedSign: 'starts-value',
      alignsData: true,
      checksUnicodeEscapes: true,
      expansions: ['li-as-pair', 'mv-as-add', 'call-through-t1'],
    },
    entry: 'first-instruction',
    map: {
      sections: { '.text': 0x0040_0000, '.extern': 0x1000_0000, '.data': 0x1001_0000 },
      heap: 0x1004_0000,
      heapAlignment: 4,
      sp: 0x7fff_effc,
      gp: 0x1000_8000,
      devices: 0xffff_0000,
    },
    arguments: { withName: false, stringsEnd: 0x7fff_fffd, pushesCount: true },
    services: 'rars',
    hasUserTraps: true,
    alignsAccesses: true,
    passesBreakpoints: true,
  },
  venus: {
    name: 'venus',
    title: 'Venus',
    syntax: {
      spacedSign: 'starts-value',
      hasNoOctal: true,
      hasBareBase: true,
      hasDefines: true,
      expansions: ['li-as-pair'],
    },
    entry: 'global-main',
    map: {
      sections: { '.text': 0, '.data': 0x1000_0000 },
      heap: 0x1000_8000,
      heapAlignment: 1,
      sp: 0x7fff_fff0,
      gp: 0x1000_0000,
      isAllMemory: true,
    },
    arguments: { withName: true, stringsEnd: 0x7fff_fff0, pushesCount: false },
    services: 'venus',
    guardsGap: true,
    passesBreakpoints: true,
    endsWithA0: true,
  },
  ripes: {
    name: 'ripes',
    title: 'Ripes',
    syntax: {
      spacedSign: 'starts-value',
      alignsByBytes: true,
      hasNoOctal: true,
      groupsRight: true,
      hasBareBase: true,
    },
    entry: 'first-instruction',
    map: {
      sections: { '.text': 0, '.data': 0x1000_0000, '.bss': 0x1100_0000 },
      heap: 0x1100_0000,
      heapAlignment: 1,
      sp: 0x7fff_fff0,
      gp: 0x1000_0000,
      isAllMemory: true,
      devices: 0xf000_0000,
    },
    services: 'ripes',
  },
};

export const dialectNamed = (name: DialectName | undefined): Dialect => (name ? DIALECTS[name] : NO_DIALECT);

/** For an access that has found no memory. With no dialect, the address may be that of any tool's devices. */
export function deviceHint(dialect: Dialect, address: number): string | undefined {
  const tools = dialect.name ? [dialect] : Object.values(DIALECTS);
  const tool = tools.find(({ map }) => map?.devices === (address & 0xffff_0000) >>> 0);
  return tool && `${tool.title} has its displays, keys and other devices there; zor has only a console`;
}
