// A core is data. Each parameter is declared once here, for core files, their schema and `--vary`.
import {
  SWITCH,
  SettingError,
  choice,
  shown,
  whole,
  type Setting,
  type ValueType,
} from '../run/settings/value-types.js';

export const CACHE_NAMES = ['instruction-cache', 'data-cache', 'attribute-cache'] as const;
export type CacheName = (typeof CACHE_NAMES)[number];

export interface CacheShape {
  readonly size: number | 'perfect';
  readonly line: number;
  readonly ways: number;
  readonly miss: number;
}

export interface WritableCacheShape extends CacheShape {
  readonly writes: 'back' | 'no-fetch' | 'through';
  readonly 'write-cycles': number;
}

/** The stages that have a job, by name. */
export const ROLES = ['execute', 'memory', 'attribute', 'branch', 'jump', 'predict'] as const;
export type Role = (typeof ROLES)[number];

export interface Sections {
  readonly pipeline: { readonly stages: readonly string[] } & Readonly<Record<Role, string>>;
  readonly latency: {
    readonly multiply: number;
    readonly divide: number;
    readonly atomic: number;
    readonly float: number;
    readonly 'float-divide': number;
    readonly service: number;
  };
  readonly prediction: { readonly kind: 'none' | 'static' | 'two-bit'; readonly entries: number };
  readonly 'instruction-cache': CacheShape;
  readonly 'data-cache': WritableCacheShape;
  readonly 'attribute-cache': WritableCacheShape;
  readonly objects: {
    readonly bus: number;
    readonly 'clear-start': number;
    readonly 'clear-cycles': number;
    readonly 'split-stores': boolean;
  };
  readonly collection: { readonly mode: 'pause' | 'hidden'; readonly read: number; readonly write: number };
}

export interface Core extends Sections {
  readonly name: string;
}

export type SectionName = keyof Sections;
export type CoreChanges = { readonly [Name in SectionName]?: Partial<Sections[Name]> };

const MOST_STAGES = 16;
const MOST_CYCLES = 10_000;

const UNITS: Readonly<Record<string, number>> = { '': 1, k: 2 ** 10, m: 2 ** 20 };

function bytesIn(value: unknown): number {
  const parts = /^(\d+) ?([km]?)(?:i?b)?$/i.exec(typeof value === 'object' ? '' : String(value).trim());
  return parts ? Number(parts[1]) * UNITS[parts[2].toLowerCase()] : NaN;
}

function powerOfTwo(least: string, most: string, word?: string): ValueType {
  return {
    jsonSchema: {
      type: ['integer', 'string'],
      pattern: `^([0-9]+ ?[kKmM]?(i?[bB])?${word ? `|${word}` : ''})$`,
    },
    parse(value) {
      if (word !== undefined && value === word) return value;
      const number = bytesIn(value);
      const inRange = number >= bytesIn(least) && number <= bytesIn(most);
      if (inRange && (number & (number - 1)) === 0) return number;
      const below = 2 ** (31 - Math.clz32(number));
      throw new SettingError(
        `takes a power of two from ${least} to ${most}${word ? `, or ${word}` : ''}, not ${shown(value)}`,
        inRange ? `the nearest are ${below} and ${2 * below}` : undefined,
      );
    },
  };
}

const STAGE_NAME = /^[A-Za-z][A-Za-z0-9-]{0,15}$/;

const STAGE: ValueType = {
  jsonSchema: { type: 'string', pattern: STAGE_NAME.source },
  parse(value) {
    if (typeof value === 'string' && STAGE_NAME.test(value)) return value;
    throw new SettingError(
      `takes a stage's name, of at most 16 letters, digits and hyphens, not ${shown(value)}`,
    );
  },
};

const STAGES: ValueType = {
  jsonSchema: {
    type: 'array',
    items: STAGE.jsonSchema,
    minItems: 2,
    maxItems: MOST_STAGES,
    uniqueItems: true,
  },
  parse(value) {
    if (!Array.isArray(value) || value.length < 2 || value.length > MOST_STAGES)
      throw new SettingError(
        `takes a list of 2 to ${MOST_STAGES} names`,
        'for example: [IF, ID, EX, ME, WB]',
      );
    const twice = value.map(STAGE.parse).find((name, index) => value.indexOf(name) !== index);
    if (twice) throw new SettingError(`has ${shown(twice)} twice`);
    return value;
  },
};

const cycles = (least: number, description: string): Setting => ({
  ...whole(least, MOST_CYCLES),
  description,
});

const CACHE: Readonly<Record<keyof CacheShape, Setting>> = {
  size: { ...powerOfTwo('4', '64m', 'perfect'), description: 'bytes; a perfect cache never misses' },
  line: { ...powerOfTwo('4', '1k'), description: 'bytes in a line' },
  ways: { ...powerOfTwo('1', '64'), description: 'lines in a set; the least recently used one is replaced' },
  miss: cycles(0, 'the cycles for which a miss stops the pipeline'),
};

const WRITABLE_CACHE: Readonly<Record<keyof WritableCacheShape, Setting>> = {
  ...CACHE,
  writes: {
    ...choice('back', 'no-fetch', 'through'),
    description:
      'a write that misses fetches its line, takes the line without fetching, or goes to memory alone',
  },
  'write-cycles': cycles(1, 'with through: the cycles from one write to memory until the next can start'),
};

// prettier-ignore
export const PARAMETERS: { readonly [Name in SectionName]: Readonly<Record<keyof Sections[Name], Setting>> } = {
  pipeline: {
    stages: { ...STAGES, description: 'their names, in order; the first one fetches' },
    execute: { ...STAGE, description: 'the stage that needs the operands, and makes the checks' },
    memory: { ...STAGE, description: 'the stage that reads and writes data' },
    attribute: { ...STAGE, description: 'the stage that reads and writes headers and boxes' },
    branch: { ...STAGE, description: 'the stage that decides a branch, a jump through a register, or a trap' },
    jump: { ...STAGE, description: 'the stage that redirects the fetch for jal' },
    predict: { ...STAGE, description: 'the stage that redirects the fetch for a branch that is predicted taken' },
  },
  latency: {
    multiply: cycles(1, 'cycles in the execute stage for mul, mulh and their kin'),
    divide: cycles(1, 'the same for div and rem'),
    atomic: cycles(1, 'the same for an atomic read and write'),
    float: cycles(1, 'the same for a floating-point sum, product or conversion'),
    'float-divide': cycles(1, 'the same for fdiv and fsqrt'),
    service: cycles(1, 'the same for ecall, with all that a host service does'),
  },
  prediction: {
    kind: { ...choice('none', 'static', 'two-bit'), description: 'never taken; taken if backward; or by a saturating counter' },
    entries: { ...powerOfTwo('1', '64k'), description: 'the counters of two-bit prediction' },
  },
  'instruction-cache': CACHE,
  'data-cache': WRITABLE_CACHE,
  'attribute-cache': WRITABLE_CACHE,
  objects: {
    bus: { ...powerOfTwo('4', '1k'), description: 'the bytes that one write to memory carries' },
    'clear-start': cycles(0, 'the cycles before the clearing of a new object or frame begins'),
    'clear-cycles': cycles(0, 'the cycles to clear each bus word of it'),
    'split-stores': { ...SWITCH, description: 'whether sb to an odd byte, or sh to an upper half, loads and merges first' },
  },
  collection: {
    mode: { ...choice('pause', 'hidden'), description: "hidden: the program waits only for the collector's last piece of work" },
    read: cycles(0, 'cycles for each word that a collector reads'),
    write: cycles(0, 'cycles for each word that it writes'),
  },
};

export const SECTION_NAMES = Object.keys(PARAMETERS) as SectionName[];

/** By names such as `data-cache.size`. */
export const PARAMETER_BY_PATH: ReadonlyMap<string, Setting> = new Map(
  SECTION_NAMES.flatMap((section) =>
    Object.entries(PARAMETERS[section]).map(([key, setting]) => [`${section}.${key}`, setting] as const),
  ),
);

export function changeCore(core: Core, changes: CoreChanges, name = core.name): Core {
  const sections = SECTION_NAMES.map((section) => [section, { ...core[section], ...changes[section] }]);
  return { name, ...Object.fromEntries(sections) } as Core;
}

/** Each role's place in the pipeline, from 0. */
export function stageNumbers({ pipeline }: Core): Record<Role, number> {
  const numbers = ROLES.map((role) => [role, pipeline.stages.indexOf(pipeline[role])]);
  return Object.fromEntries(numbers) as Record<Role, number>;
}
