// `--rule NAME=CHOICE`, and its forms in YAML and the library.
import { RULES, RULE_NAMES, weakenedRules, type RuleName, type Rules } from '../../objects/rules.js';
import { didYouMean } from '../../text/suggest.js';
import { SettingError, choice, shown, type ValueType } from './value-types.js';

export function ruleType(name: RuleName): ValueType {
  const type = choice(...Object.keys(RULES[name].choices));
  // YAML 1.1 tools write on and off as true and false.
  const spelled = (value: unknown): unknown =>
    typeof value === 'boolean' && 'on' in RULES[name].choices ? (value ? 'on' : 'off') : value;
  return { ...type, parse: (value) => type.parse(spelled(value)) };
}

function parsePair([name, value]: readonly [string, unknown]): [string, unknown] {
  if (!Object.hasOwn(RULES, name)) {
    throw new SettingError(
      `names no rule '${name}'`,
      didYouMean(name, RULE_NAMES) ?? "'zor rules' lists them",
    );
  }
  try {
    return [name, ruleType(name as RuleName).parse(value)];
  } catch (error) {
    throw error instanceof SettingError ? new SettingError(`${name} ${error.message}`, error.hint) : error;
  }
}

function pairsIn(value: unknown): (readonly [string, unknown])[] {
  if (Array.isArray(value)) return value.flatMap(pairsIn);
  if (typeof value === 'object' && value)
    return Object.entries(value).filter(([, each]) => each !== undefined);
  return String(value)
    .split(',')
    .map((text) => {
      const [name, chosen] = text.split(/=(.*)/s).map((part) => part.trim());
      if (chosen !== undefined) return [name, chosen];
      throw new SettingError(
        `takes NAME=CHOICE, such as misaligned=allow, not ${shown(text)}`,
        "'zor rules' lists them",
      );
    });
}

export const RULE_CHOICES: ValueType = {
  placeholder: 'NAME=CHOICE',
  repeatable: true,
  jsonSchema: {
    type: ['object', 'string', 'array'],
    properties: Object.fromEntries(RULE_NAMES.map((name) => [name, ruleType(name).jsonSchema])),
    additionalProperties: false,
  },
  parse: (value) => Object.fromEntries(pairsIn(value).map(parsePair)),
};

/** Each as `--rule` takes it. */
export const ruleTexts = (rules: Partial<Rules>): string[] =>
  Object.entries(rules).map(([name, chosen]) => `${name}=${chosen}`);

export const weakeningTexts = (rules: Rules): string[] =>
  weakenedRules(rules).map((name) => `${name}=${rules[name]}`);
