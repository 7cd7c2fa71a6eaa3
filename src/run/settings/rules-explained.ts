// The texts of `zor rules`, and the table of docs/rules.md.
import { wrapped } from '../../isa/explain.js';
import { PRESETS, RULES, RULE_NAMES, type Choice, type Rule, type RuleName } from '../../objects/rules.js';

const choicesOf = (name: RuleName): [string, Choice][] => Object.entries((RULES[name] as Rule).choices);

function notes(name: RuleName, chosen: string, { loses, fast }: Choice): string[] {
  const presets = Object.entries(PRESETS).flatMap(([preset, rules]) =>
    rules[name] === chosen ? [preset] : [],
  );
  return [...presets, ...(loses ? ['unsafe'] : []), ...(fast ? [] : ['interpreted'])];
}

export function explainRule(name: RuleName): string {
  const { bearsOn, appliedBy } = RULES[name];
  const lines = choicesOf(name).map(([chosen, choice]) => {
    const marks = notes(name, chosen, choice).join(', ');
    const text = `${choice.means}${choice.loses ? `, so ${choice.loses}` : ''}${marks && ` (${marks})`}`;
    return wrapped(text, 64)
      .map((line, at) => `  ${(at === 0 ? chosen : '').padEnd(10)}${line.trim()}`)
      .join('\n');
  });
  return [`${name}: bears on ${bearsOn}; applied by ${appliedBy}`, ...lines].join('\n');
}

export function rulesAsMarkdown(): string {
  const rows = RULE_NAMES.flatMap((name) =>
    choicesOf(name).map(([chosen, choice], at) => [
      at === 0 ? `\`${name}\`` : '',
      `\`${chosen}\``,
      choice.means,
      notes(name, chosen, choice).join(', '),
    ]),
  );
  return [['Rule', 'Choice', 'Meaning', 'Preset, notes'], ['-', '-', '-', '-'], ...rows]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}
