// The scenario format. docs/scenario.schema.json is made from it.
import * as z from 'zod';
import { registerNames } from '../../isa/registers.js';
import { FAULT_NAMES } from '../../objects/fault.js';
import { RULES, RULE_NAMES } from '../../objects/rules.js';
import { FILE } from '../../run/settings/reporting.js';
import { ruleType } from '../../run/settings/rule-choices.js';
import { SETTINGS, kebabCase } from '../../run/settings/settings.js';
import {
  SWITCH,
  SettingError,
  choice,
  whole,
  type Setting,
  type ValueType,
} from '../../run/settings/value-types.js';
import { mapping, settingsShape, valueSchema, versionSchema } from '../../run/settings/yaml-file.js';
import { STAT_NAMES } from '../../run/views/stats.js';
import { didYouMean } from '../../text/suggest.js';

const SCENARIO_VERSION = 1;

/** Their values are taken as they are written: `output: 013` is three characters. */
export const TEXT_KEYS = [
  'name',
  'input',
  'arguments',
  'environment',
  'files',
  'output',
  'error-output',
  'contains',
  'matches',
  'at',
  'optimisation',
];

const text = (description: string): z.ZodString =>
  z.string().meta({ description, type: ['string', 'number', 'boolean'] });
const count = (description?: string): z.ZodType<number> => valueSchema(whole(0), description);

const FAULT_NAME: ValueType = {
  jsonSchema: { enum: FAULT_NAMES },
  parse(value) {
    if (FAULT_NAMES.some((name) => name === value)) return value;
    const hint = didYouMean(String(value), FAULT_NAMES) ?? "'zor explain faults' lists them";
    throw new SettingError(`takes the name of a fault, and '${String(value)}' is none`, hint);
  },
};

const WORD: ValueType = {
  jsonSchema: { type: 'integer', minimum: -(2 ** 31), maximum: 2 ** 32 - 1 },
  parse(value) {
    if (typeof value === 'number' && Number.isInteger(value) && value >= -(2 ** 31) && value < 2 ** 32)
      return value | 0;
    throw new SettingError(
      `takes a 32-bit number, not '${String(value)}'`,
      'for a pointer, write a mapping such as { kind: ordinary }',
    );
  },
};

const PATTERN: ValueType = {
  jsonSchema: { type: 'string', minLength: 1 },
  parse(value) {
    if (value === '') throw new SettingError('is empty, so it checks nothing');
    try {
      return new RegExp(String(value), 'm');
    } catch (error) {
      throw new SettingError(
        `is no regular expression: ${(error as Error).message.replace(/^.*: /s, '').toLowerCase()}`,
      );
    }
  },
};

const OPTIMISATION: Setting = {
  ...choice('0', '1', '2', '3', 's', 'g'),
  jsonSchema: { enum: [0, 1, 2, 3, 's', 'g'] },
  description: "the C compiler's -O level",
};

/** An empty mapping would check nothing, and so always pass. */
function checks<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<{ [Key in keyof Shape]: z.ZodOptional<Shape[Key]> }, z.core.$strict> {
  const optional = Object.fromEntries(
    Object.entries(shape).map(([key, schema]) => [key, z.optional(schema)]),
  );
  const filled = (payload: z.core.ParsePayload<object>): void => {
    if (payload.issues.length > 0 || Object.keys(payload.value).length > 0) return;
    payload.issues.push({ code: 'custom', input: payload.value, message: 'is empty, so it checks nothing' });
  };
  return mapping(optional).check(filled).meta({ minProperties: 1 }) as never;
}

const someText = text('text that is part of it').min(1, 'is empty, so it checks nothing');

const TEXT_CHECKS = {
  contains: someText,
  matches: valueSchema<RegExp>(PATTERN, 'a regular expression, in which ^ and $ match at each line'),
};

const OUTPUT = z.union([text('the whole text'), checks(TEXT_CHECKS)]);

const CONTENT = z
  .unknown()
  .check((payload) => {
    const { value } = payload;
    if (typeof value === 'string' || value instanceof Uint8Array) return;
    payload.issues.push({ code: 'invalid_type', expected: 'string', input: value });
  })
  .meta({
    type: ['string', 'number', 'boolean'],
    description: 'the whole text, or bytes as !!binary',
  }) as z.ZodType<string | Uint8Array>;

const byName = <Value extends z.ZodType>(value: Value): z.ZodRecord<z.ZodString, Value> =>
  z.record(z.string(), value);

const EXPECTED_FILES = byName(
  z.union([
    CONTENT,
    checks({ ...TEXT_CHECKS, exists: valueSchema<boolean>(SWITCH) }).refine(
      (wishes) => wishes.exists !== false || Object.keys(wishes).length === 1,
      'cannot be absent and have content too',
    ),
  ]),
)
  .refine((files) => Object.keys(files).length > 0, 'is empty, so it checks nothing')
  .meta({ description: 'files that the program leaves, by path', minProperties: 1 });

const RANGE = z.union([
  count(),
  checks({ min: count('at least'), max: count('at most') }).refine(
    ({ min = 0, max = Infinity }) => min <= max,
    'has a min above its max',
  ),
]);

const POINTER_KINDS = ['ordinary', 'data-only', 'split', 'frame', 'code', 'return-address', 'io'];

const REGISTER = z
  .union([
    valueSchema<number>(WORD, 'data with this value, signed or unsigned'),
    checks({
      kind: valueSchema<string>(choice('data', ...POINTER_KINDS)),
      index: valueSchema<number>(WORD),
      key: count(),
      state: valueSchema<string>(choice('live', 'dangling', 'poisoned', 'freed')),
      'read-only': valueSchema<boolean>(SWITCH),
    }),
  ])
  .meta({ id: 'register' });

const FAULT = z.union([
  valueSchema<string>(FAULT_NAME),
  checks({
    name: valueSchema<string>(FAULT_NAME),
    line: valueSchema<number>(whole(1), 'the line, counted from the first of the file or of source'),
    at: someText,
    routine: z.string(),
  }),
]);

const EXPECT = checks({
  status: valueSchema<'exited' | 'faulted' | 'limit'>(
    choice('exited', 'faulted', 'limit'),
    'how the run ends (default: exited, or faulted with fault)',
  ),
  'exit-code': valueSchema<number>(whole(0, 255), "the program's own exit code"),
  output: OUTPUT,
  'error-output': OUTPUT,
  fault: FAULT,
  files: EXPECTED_FILES,
  registers: checks(Object.fromEntries([...registerNames()].map((name) => [name, REGISTER]))),
  leaks: z.union([
    count('how many blocks were never freed and are out of reach'),
    checks({ blocks: RANGE, bytes: RANGE }),
  ]),
  stats: checks(Object.fromEntries(['instructions', ...STAT_NAMES].map((name) => [kebabCase(name), RANGE]))),
}).meta({ id: 'expect', description: 'what must be true at the end', minProperties: 1 });

const file = valueSchema<string>(FILE);
const atLeastOne = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).min(1, 'is an empty list');

const EACH_RULE = Object.fromEntries(
  RULE_NAMES.map((name): [string, Setting] => [
    name,
    { ...ruleType(name), description: `bears on ${RULES[name].bearsOn}` },
  ]),
);

const FIELDS = {
  name: text('what the results call it').optional(),
  program: z
    .union([file, atLeastOne(file)])
    .meta({ description: 'assembly, C or ELF files, relative to this file' })
    .optional(),
  source: z.string().meta({ description: 'the program itself' }).optional(),
  language: valueSchema<'assembly' | 'c'>(
    choice('assembly', 'c'),
    'of source (default: assembly)',
  ).optional(),
  optimisation: valueSchema<string>(OPTIMISATION, OPTIMISATION.description).optional(),
  arguments: z.array(text('an argument')).meta({ description: "the program's arguments" }).optional(),
  input: text('console input').optional(),
  environment: byName(text('its value')).meta({ description: 'environment variables' }).optional(),
  files: byName(CONTENT).meta({ description: 'files that the program finds in memory, by path' }).optional(),
  machine: mapping(settingsShape(SETTINGS))
    .meta({ id: 'machine', description: 'machine settings, named as the flags are' })
    .optional(),
  matrix: mapping({
    ...settingsShape({ ...SETTINGS, optimisation: OPTIMISATION }, atLeastOne),
    rule: mapping(settingsShape(EACH_RULE, atLeastOne))
      .meta({ description: 'for each rule, a list of its choices' })
      .optional(),
  })
    .meta({ id: 'matrix', description: 'lists of settings: the scenario runs with every combination' })
    .optional(),
  expect: EXPECT.optional(),
};

const ENTRY = mapping(FIELDS);

export const SCENARIO_FILE = mapping({
  version: versionSchema(SCENARIO_VERSION),
  ...FIELDS,
  scenarios: atLeastOne(ENTRY)
    .meta({ description: 'several scenarios, which share the keys beside this one' })
    .optional(),
}).meta({ title: 'A scenario file for zor test' });

export type Entry = z.output<typeof ENTRY>;
export type Expectations = z.output<typeof EXPECT>;

export function scenarioJsonSchema(): object {
  return z.toJSONSchema(SCENARIO_FILE, { io: 'input', target: 'draft-7' });
}
