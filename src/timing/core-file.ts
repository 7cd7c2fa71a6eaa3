// Core files: YAML, checked by the schema that docs/core.schema.json publishes.
import * as z from 'zod';
import { SettingError, choice, shown, type ValueType } from '../run/settings/value-types.js';
import { YamlFile, mapping, settingsShape, valueSchema, versionSchema } from '../run/settings/yaml-file.js';
import { BASE_CORE, BUILT_IN_CORES, CORE_NAMES } from './built-in-cores.js';
import { clashIn } from './core-clash.js';
import { CACHE_NAMES, PARAMETERS, SECTION_NAMES, changeCore, type Core, type CoreChanges } from './core.js';

const CORE_VERSION = 1;

const NAME: ValueType = {
  jsonSchema: { type: 'string', minLength: 1, maxLength: 60 },
  parse(value) {
    if (typeof value === 'string' && /^.{1,60}$/.test(value)) return value;
    throw new SettingError(`takes a line of at most 60 characters, not ${shown(value)}`);
  },
};

const SCHEMA = mapping({
  version: versionSchema(CORE_VERSION),
  name: valueSchema<string>(NAME, "what reports call it (default: the file's name)").optional(),
  extends: valueSchema<string>(
    choice(...CORE_NAMES),
    `the built-in core that gives what this file leaves out (default: ${BASE_CORE.name})`,
  ).optional(),
  ...Object.fromEntries(
    SECTION_NAMES.map((section) => [section, mapping(settingsShape(PARAMETERS[section])).optional()]),
  ),
});

export const coreJsonSchema = (): object => ({
  title: 'A core for zor --timing',
  ...z.toJSONSchema(SCHEMA, { io: 'input' }),
});

/** Throws an InputError with the line of each mistake. */
export function parseCore(content: Uint8Array | string, fileName: string): Core {
  const file = new YamlFile(content, fileName, ['name']);
  const read = file.read(SCHEMA);
  const changes = read as CoreChanges;
  const base = BUILT_IN_CORES.get(read.extends ?? '') ?? BASE_CORE;
  // Nothing is predicted in most cores, so this role need not be given along with new stages.
  const predict = changes.pipeline?.predict ?? changes.pipeline?.stages?.[0] ?? base.pipeline.predict;
  const core = changeCore(
    base,
    { ...changes, pipeline: { ...changes.pipeline, predict } },
    read.name ?? fileName,
  );
  for (const section of CACHE_NAMES) {
    const given = changes[section] ?? {};
    if (core[section].size === 'perfect' && !given.size && Object.keys(given).length > 0)
      file.refuse(
        [section],
        `${section} has no size, so it would never miss`,
        'add size: 16k, or size: perfect',
      );
  }
  const clash = clashIn(core);
  if (!clash) return core;
  const key = clash.keys.find((each) => each in (changes[clash.section] ?? {}));
  return file.refuse(key ? [clash.section, key] : [clash.section], clash.message, clash.hint);
}
