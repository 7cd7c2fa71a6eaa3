// Each machine setting is declared once here, for the library, the command line and YAML files alike.
import { instructionSet } from '../../isa/instruction-set.js';
import { InputError, refuse } from '../../text/input-error.js';
import { grouped } from '../../text/numbers.js';
import { didYouMean } from '../../text/suggest.js';

export type Check = 'bounds' | 'keys' | 'colours' | 'poisoning';

/** A number of bytes, or text such as `64k` or `16m`. */
export type Size = number | string;

export interface MachineSettings {
  /** A conventional machine with flat memory and no checks. */
  readonly flat?: boolean;
  readonly isa?: string;
  readonly privilege?: 'user' | 'machine';
  readonly heap?: Size;
  readonly stack?: Size;
  readonly keyBits?: number;
  readonly pushSign?: 'negative' | 'positive';
  readonly gc?: 'auto' | 'off';
  readonly gcThreshold?: Size;
  readonly gcEvery?: number;
  readonly gcSeed?: number;
  readonly sweepEvery?: number;
  readonly sweepCells?: number;
  readonly verifyHeap?: boolean;
  readonly disable?: readonly Check[];
  readonly maxSteps?: number;
  readonly engine?: 'auto' | 'interpreter' | 'translator';
  readonly uartReturn?: 'cr' | 'as-typed';
}

export type SettingName = keyof MachineSettings;

type Defaulted = 'flat' | 'keyBits' | 'pushSign' | 'gc' | 'sweepCells' | 'verifyHeap' | 'disable' | 'engine';
type Sized = 'heap' | 'stack' | 'gcThreshold';

/** Checked, with defaults filled in and sizes in bytes. */
export type ResolvedSettings = Omit<MachineSettings, Sized> &
  Required<Pick<MachineSettings, Defaulted>> &
  Readonly<Record<Sized, number>>;

/** Says what is wrong with a value. The caller knows where the value came from. */
export class SettingError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export interface ValueType {
  /** What `--help` calls the value. A switch has none. */
  readonly placeholder?: string;
  readonly choices?: readonly string[];
  readonly repeatable?: boolean;
  readonly jsonSchema: object;
  /** Takes text from a command line, or a value from YAML or a caller. Throws a SettingError. */
  readonly parse: (value: unknown) => unknown;
}

export interface Setting extends ValueType {
  readonly description: string;
  readonly default?: unknown;
}

const shown = (value: unknown): string =>
  typeof value === 'object' && value ? 'a list or a mapping' : `'${String(value)}'`;

export const SWITCH: ValueType = {
  jsonSchema: { type: 'boolean' },
  parse(value) {
    if (typeof value === 'boolean') return value;
    throw new SettingError(`takes true or false, not ${shown(value)}`);
  },
};

export function choice(...choices: string[]): ValueType {
  return {
    placeholder: choices.join('|'),
    choices,
    jsonSchema: { enum: choices },
    parse(value) {
      if (typeof value === 'string' && choices.includes(value)) return value;
      const options = `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
      throw new SettingError(`takes ${options}, not ${shown(value)}`, didYouMean(String(value), choices));
    },
  };
}

export function whole(minimum: number, maximum = Number.MAX_SAFE_INTEGER): ValueType {
  return {
    placeholder: 'N',
    jsonSchema: { type: 'integer', minimum, maximum },
    parse(value) {
      const written = typeof value === 'string' && /^(\d[\d_]*(e\d+)?|0x[\da-f]+)$/i.test(value.trim());
      const number = written ? Number(value.replaceAll('_', '')) : value;
      if (typeof number === 'number' && Number.isInteger(number) && number >= minimum && number <= maximum)
        return number;
      const range =
        maximum === Number.MAX_SAFE_INTEGER
          ? `of at least ${minimum}`
          : `from ${minimum} to ${grouped(maximum)}`;
      throw new SettingError(`takes a whole number ${range}, not ${shown(value)}`);
    },
  };
}

const UNITS: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

function bytesIn(value: unknown): number {
  const parts = /^(\d+(?:\.\d+)?) ?([kmg]?)(?:i?b)?$/i.exec(
    typeof value === 'object' ? '' : String(value).trim(),
  );
  return parts ? Number(parts[1]) * UNITS[parts[2].toLowerCase()] : NaN;
}

export function size(minimum: string, maximum: string): ValueType {
  return {
    placeholder: 'SIZE',
    jsonSchema: { type: ['integer', 'string'], pattern: '^[0-9.]+ ?[kKmMgG]?(i?[bB])?$' },
    parse(value) {
      const bytes = bytesIn(value);
      if (Number.isInteger(bytes) && bytes >= bytesIn(minimum) && bytes <= bytesIn(maximum))
        return bytes - (bytes % 16);
      throw new SettingError(
        `takes a size from ${minimum} to ${maximum}, such as 64k or 16m, not ${shown(value)}`,
      );
    },
  };
}

const ISA: ValueType = {
  placeholder: 'STRING',
  jsonSchema: { type: 'string' },
  parse(value) {
    if (typeof value !== 'string')
      throw new SettingError(`takes text such as rv32imc or +zbt, not ${shown(value)}`);
    try {
      instructionSet(value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new SettingError(`is refused: ${error.diagnostics[0].message}`, error.diagnostics[0].hint);
    }
    return value;
  },
};

function listOf(item: ValueType): ValueType {
  return {
    placeholder: 'CHECK',
    choices: item.choices,
    repeatable: true,
    jsonSchema: { anyOf: [item.jsonSchema, { type: 'array', items: item.jsonSchema }] },
    parse: (value) => [
      ...new Set(
        [value]
          .flat()
          .flatMap((one) => (typeof one === 'string' ? one.split(/, */) : [one]))
          .map(item.parse),
      ),
    ],
  };
}

const GC_MODE = choice('auto', 'off');

export const SETTINGS: Readonly<Record<SettingName, Setting>> = {
  flat: { ...SWITCH, default: false, description: 'a conventional RISC-V machine: flat memory, no checks' },
  isa: {
    ...ISA,
    description: 'the extensions: a whole set (rv32imc_zor), or changes to the default (+zbt,-m)',
  },
  privilege: {
    ...choice('user', 'machine'),
    description: 'the mode to start in (default: user; machine with --flat or @core>)',
  },
  heap: { ...size('16', '1g'), default: '256m', description: 'the size of the heap' },
  stack: { ...size('128', '256m'), default: '16m', description: 'the size of each stack' },
  keyBits: { ...whole(3, 24), default: 24, description: 'the width of frame keys and the pop counter' },
  pushSign: {
    ...choice('negative', 'positive'),
    default: 'negative',
    description: 'the sign of n for which addi sp, sp, n pushes',
  },
  gc: {
    ...GC_MODE,
    // YAML 1.1 tools write off as false.
    parse: (value) => GC_MODE.parse(value === false ? 'off' : value),
    default: 'auto',
    description: 'whether the collectors start by themselves',
  },
  gcThreshold: {
    ...size('16', '1g'),
    default: '1m',
    description: 'the least allocation between collections while the heap has room',
  },
  gcEvery: {
    ...whole(1),
    description: 'collect the heap, and take a step of the key sweep, every N instructions',
  },
  gcSeed: {
    ...whole(0, 2 ** 32 - 1),
    description: 'make that schedule random, with this seed (N defaults to 100)',
  },
  sweepEvery: { ...whole(1), description: 'take a step of the key sweep every N instructions' },
  sweepCells: {
    ...whole(1),
    default: 4096,
    description: 'the heap cells that one step of the key sweep visits',
  },
  verifyHeap: {
    ...SWITCH,
    default: false,
    description: 'check all memory around each collection, and fill what it vacates with junk',
  },
  disable: {
    ...listOf(choice('bounds', 'keys', 'colours', 'poisoning')),
    default: [],
    description: 'weaken the machine: bounds, keys, colours or poisoning (repeatable)',
  },
  maxSteps: { ...whole(0), description: 'stop after N instructions' },
  engine: {
    ...choice('auto', 'interpreter', 'translator'),
    default: 'auto',
    description: 'translate hot code to WebAssembly, none, or all of it',
  },
  uartReturn: {
    ...choice('cr', 'as-typed'),
    description: 'what the UART reads at the end of a line (default: cr with @core>)',
  },
};

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

/** As flags and YAML keys spell it: `key-bits`. */
export const kebabCase = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

const DEFAULT_RANDOM_GAP = 100;

export function resolveSettings(settings: MachineSettings): ResolvedSettings {
  for (const name of Object.keys(settings)) {
    if (!Object.hasOwn(SETTINGS, name))
      refuse(`there is no setting '${name}'`, didYouMean(name, SETTING_NAMES));
  }
  const values: Record<string, unknown> = {};
  for (const name of SETTING_NAMES) {
    const value = settings[name] ?? SETTINGS[name].default;
    try {
      if (value !== undefined) values[name] = SETTINGS[name].parse(value);
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      refuse(`${kebabCase(name)} ${error.message}`, error.hint);
    }
  }
  if (values.gcSeed !== undefined) values.gcEvery ??= DEFAULT_RANDOM_GAP;
  const resolved = values as ResolvedSettings;
  if (resolved.gc === 'off' && (resolved.gcEvery ?? resolved.sweepEvery) !== undefined) {
    refuse('gc is off, so it cannot also run on a schedule', 'drop one of the two settings');
  }
  return resolved;
}
