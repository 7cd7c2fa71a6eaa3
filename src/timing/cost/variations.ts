// `--vary SETTING=A,B,C`, over rules, machine settings and a core's parameters.
import { RULES, RULE_NAMES, type RuleName } from '../../objects/rules.js';
// prettier-ignore
import {
  SETTINGS, SETTING_NAMES, kebabCase, mergeSettings, resolveSettings, type MachineSettings, type SettingName,
} from '../../run/settings/settings.js';
import { SettingError, choice, type ValueType } from '../../run/settings/value-types.js';
import { InputError, refuse } from '../../text/input-error.js';
import { didYouMean } from '../../text/suggest.js';
import { BASE_CORE } from '../built-in-cores.js';
import { clashIn } from '../core-clash.js';
import { PARAMETER_BY_PATH, changeCore, type Core } from '../core.js';

export interface Variant {
  /** The varied values, as they were typed. */
  readonly chosen: Readonly<Record<string, string>>;
  readonly settings: MachineSettings;
  readonly core: Core;
}

const MOST_VARIANTS = 1000;

/** Both machines always run, and always in the interpreter. Rules go by their own names. */
const NOT_VARIED: readonly SettingName[] = ['flat', 'engine', 'rule', 'disable'];
export const COST_SETTINGS = SETTING_NAMES.filter((name) => name !== 'flat' && name !== 'engine');
const SETTING_BY_KEY = new Map(
  SETTING_NAMES.filter((name) => !NOT_VARIED.includes(name)).map((name) => [kebabCase(name), name]),
);

const WHOLE_CORE = 'timing';
const NAMES = [WHOLE_CORE, ...RULE_NAMES, ...SETTING_BY_KEY.keys(), ...PARAMETER_BY_PATH.keys()];

/** Earlier changes must not be lost to a later one that replaces a whole core. */
const byPrecedence = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number =>
  Number(b === WHOLE_CORE) - Number(a === WHOLE_CORE);

function parsed(name: string, type: ValueType, text: string): unknown {
  try {
    return type.parse(text === 'true' || text === 'false' ? text === 'true' : text);
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    throw new InputError({ message: `--vary ${name} ${error.message}`, hint: error.hint });
  }
}

function split(text: string): [string, string[]] {
  const [, name, list] =
    /^([^=]+)=(.+)$/s.exec(text) ??
    refuse(`--vary takes SETTING=A,B,C, not '${text}'`, 'for example: --vary boxes=fresh,reuse');
  if (name === 'pipeline.stages')
    refuse('--vary cannot change the stages alone', 'write a core file for each pipeline, and vary timing');
  if (!NAMES.includes(name)) {
    const near = NAMES.filter((each) => each.split('.').some((part) => part.startsWith(name)));
    refuse(
      `--vary knows no rule, machine setting or core parameter '${name}'`,
      near.length > 0
        ? `did you mean '${near.join("', '")}'?`
        : (didYouMean(name, NAMES) ?? "docs/timing.md and 'zor rules' list them"),
    );
  }
  return [name, [...new Set(list.split(',').map((value) => value.trim()))]];
}

function changed({ settings, core }: Variant, name: string, text: string): Partial<Variant> {
  const parameter = PARAMETER_BY_PATH.get(name);
  if (parameter) {
    const [section, key] = name.split('.');
    return { core: changeCore(core, { [section]: { [key]: parsed(name, parameter, text) } }) };
  }
  const setting = SETTING_BY_KEY.get(name);
  const change = setting
    ? { [setting]: parsed(name, SETTINGS[setting], text) }
    : { rule: { [name]: parsed(name, choice(...Object.keys(RULES[name as RuleName].choices)), text) } };
  return { settings: mergeSettings<MachineSettings>(settings, change) };
}

export const labelOf = (chosen: Variant['chosen']): string =>
  Object.entries(chosen)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');

/** Every combination, each checked before any is run. */
export async function variantsOf(
  base: Omit<Variant, 'chosen'>,
  requests: readonly string[],
  readCore: (name: string) => Promise<Core>,
): Promise<Variant[]> {
  const axes = requests.map(split);
  const twice = axes.find(([name], index) => axes.findIndex(([other]) => other === name) !== index);
  if (twice) refuse(`--vary names ${twice[0]} twice`, 'give all its values in one list');
  const count = axes.reduce((product, [, values]) => product * values.length, 1);
  if (count > MOST_VARIANTS) refuse(`--vary asks for ${count} runs, and the limit is ${MOST_VARIANTS}`);

  let variants: Variant[] = [{ ...base, chosen: {} }];
  for (const [name, values] of axes.sort(byPrecedence)) {
    const cores = name === WHOLE_CORE ? await Promise.all(values.map(readCore)) : undefined;
    variants = variants.flatMap((variant) =>
      values.map((value, index) => ({
        ...variant,
        ...(cores ? { core: cores[index] } : changed(variant, name, value)),
        chosen: { ...variant.chosen, [name]: value },
      })),
    );
  }
  for (const { settings, core, chosen } of variants) {
    resolveSettings(settings);
    const clash = clashIn(core);
    if (clash) refuse(`with ${labelOf(chosen)}, ${clash.message}`, clash.hint);
  }
  return variants;
}

// prettier-ignore
const OBJECT_SETTINGS: readonly SettingName[] = [
  'keyBits', 'pushSign', 'gc', 'gcThreshold', 'gcEvery', 'gcSeed', 'sweepEvery', 'sweepCells', 'verifyHeap', 'disable',
  'rules', 'rule',
];

/** Without what the flat machine ignores, so that variants which differ only there share one flat run. */
export function flatVariant({ settings, core }: Variant): Omit<Variant, 'chosen'> {
  const kept = Object.entries(settings).filter(([name]) => !OBJECT_SETTINGS.includes(name as SettingName));
  const { 'attribute-cache': cache, collection, objects } = BASE_CORE;
  return {
    settings: { ...Object.fromEntries(kept), flat: true },
    core: changeCore(core, {
      'attribute-cache': cache,
      collection,
      objects: { ...objects, bus: core.objects.bus },
    }),
  };
}
