// Which rules a program of a campaign runs under.
import { RULES, RULE_NAMES, PRESETS, type Rule, type Rules } from '../../objects/rules.js';
import type { MachineSettings } from '../../run/settings/settings.js';
import { isWeakened } from './judge.js';
import type { Random } from './random.js';

export type RuleSettings = Pick<MachineSettings, 'rules' | 'rule' | 'disable'>;

/** A choice with no fast path turns them all off, so it is drawn less often. */
const FAST_WEIGHT = 4;

const SAFE_CHOICES = RULE_NAMES.map((name) => {
  const choices = Object.entries((RULES[name] as Rule).choices).filter(([, { loses }]) => !loses);
  return choices.flatMap(([choice, { fast }]) => new Array<string>(fast ? FAST_WEIGHT : 1).fill(choice));
});

function mix(random: Random): Partial<Rules> {
  const drawn = RULE_NAMES.map((name, at) => [name, random.pick(SAFE_CHOICES[at])] as const);
  return Object.fromEntries(drawn.filter(([name, choice]) => choice !== PRESETS.sheet[name]));
}

/** What the user chose holds for every program. Without a preset, the rest is the sheet's, C's or a mix of safe choices. */
export function rulesFor(random: Random, { rules, rule, disable }: RuleSettings): RuleSettings {
  const chosen = { ...(rules && { rules }), ...(rule && { rule }), ...(disable?.length && { disable }) };
  const kind = random.below(3);
  if (rules || kind === 0 || isWeakened(chosen)) return chosen;
  return kind === 1 ? { ...chosen, rules: 'c' } : { ...chosen, rule: { ...mix(random), ...rule } };
}
