// Each machine setting is declared once here, for the library, the command line and YAML files alike.
import { DIALECT_NAMES, type DialectName } from '../../core/dialects.js';
import { instructionSet } from '../../isa/instruction-set.js';
import { vectorLength } from '../../isa/vector/lengths.js';
import { PRESETS, type Preset, type Rules } from '../../objects/rules.js';
import { InputError, refuse } from '../../text/input-error.js';
import { didYouMean } from '../../text/suggest.js';
import { RULE_CHOICES } from './rule-choices.js';
// prettier-ignore
import {
  SWITCH, SettingError, choice, shown, size, whole, type Setting, type ValueType,
} from './value-types.js';
import { VLEN } from './vector-length.js';

export type Check = 'bounds' | 'keys' | 'colours' | 'poisoning';

export const CHECKS: readonly Check[] = ['bounds', 'keys', 'colours', 'poisoning'];

/** A number of bytes, or text such as `64k` or `16m`. */
export type Size = number | string;

export interface MachineSettings {
  /** A conventional machine with flat memory and no checks. */
  readonly flat?: boolean;
  readonly isa?: string;
  /** A program remembers the one that it was assembled in, and this may only repeat it. */
  readonly dialect?: DialectName;
  /** The bits of a vector register, with `+zve32x`. */
  readonly vlen?: number;
  readonly privilege?: 'user' | 'machine';
  readonly heap?: Size;
  readonly stack?: Size;
  /** The most that files in memory may hold. */
  readonly disk?: Size;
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
  /** By default `c` for a program from `zor cc`, and otherwise `sheet`. */
  readonly rules?: Preset;
  readonly rule?: Partial<Rules>;
  readonly maxSteps?: number;
  readonly engine?: 'auto' | 'interpreter' | 'translator';
  readonly uartReturn?: 'cr' | 'as-typed';
}

export type SettingName = keyof MachineSettings;

type Defaulted = 'flat' | 'keyBits' | 'pushSign' | 'gc' | 'sweepCells' | 'verifyHeap' | 'disable' | 'engine';
type Sized = 'heap' | 'stack' | 'disk' | 'gcThreshold';

/** Checked, with defaults filled in and sizes in bytes. */
export type ResolvedSettings = Omit<MachineSettings, Sized> &
  Required<Pick<MachineSettings, Defaulted>> &
  Readonly<Record<Sized, number>>;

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
  dialect: {
    ...choice(...DIALECT_NAMES),
    description: "that tool's syntax, services and start; with --flat, its memory map",
  },
  vlen: { ...VLEN, description: 'the bits of a vector register, with --isa +zve32x (default: 128)' },
  privilege: {
    ...choice('user', 'machine'),
    description: 'the mode to start in (default: user; machine with --flat or @core>)',
  },
  heap: { ...size('16', '1g'), default: '256m', description: 'the size of the heap' },
  stack: { ...size('128', '256m'), default: '16m', description: 'the size of each stack' },
  disk: { ...size('0', '1g'), default: '256m', description: 'the most that files in memory may hold' },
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
    ...listOf(choice(...CHECKS)),
    default: [],
    description: 'weaken the machine: bounds, keys, colours or poisoning (repeatable)',
  },
  rules: {
    ...choice('sheet', 'c'),
    description: "a preset of rules (default: c for C, else sheet); 'zor rules' lists them",
  },
  rule: { ...RULE_CHOICES, description: 'change one rule, such as misaligned=allow (repeatable)' },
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

/** Those that choose the rules, for the searches. */
export const RULE_SETTINGS = { rules: SETTINGS.rules, rule: SETTINGS.rule, disable: SETTINGS.disable };

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

/** As flags and YAML keys spell it: `key-bits`. */
export const kebabCase = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** Later settings replace earlier ones, but their rules add up. */
export function mergeSettings<All extends { rule?: Partial<Rules> }>(
  ...layers: readonly Partial<All>[]
): All {
  const rules = layers.flatMap(({ rule }) => rule ?? []);
  return Object.assign({}, ...layers, rules.length > 0 && { rule: Object.assign({}, ...rules) });
}

/** What the user has chosen over any preset. */
export function chosenRules({ disable = [], rule }: MachineSettings): Partial<Rules> {
  return { ...Object.fromEntries(disable.map((check) => [check, 'off'])), ...rule };
}

export function rulesInForce(settings: MachineSettings, usual: Preset = 'sheet'): Rules {
  return { ...PRESETS[settings.rules ?? usual], ...chosenRules(settings) };
}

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
  if (resolved.vlen !== undefined) vectorLength(instructionSet(resolved.isa), resolved.vlen);
  return resolved;
}
