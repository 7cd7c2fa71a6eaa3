// A failure as a file that says what is wrong and how to see it again.
import { ruleTexts } from '../../run/settings/rule-choices.js';
import { SETTING_NAMES, kebabCase, type MachineSettings } from '../../run/settings/settings.js';
import { HOT_THRESHOLD } from '../../translate/tuning.js';
import { sourceText, type Failure } from './shrink.js';
import type { CampaignSettings } from './trial.js';

/** Quoted for a POSIX shell, if it needs to be. */
function shellWord(text: string): string {
  const word = text.startsWith('-') ? `./${text}` : text;
  return /^[\w./:+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function flagsOf(settings: MachineSettings): string[] {
  const values = { ...settings, rule: ruleTexts(settings.rule ?? {}) };
  return SETTING_NAMES.flatMap((name) =>
    [values[name] ?? []].flat().map((value) => `--${kebabCase(name)}${value === true ? '' : ` ${value}`}`),
  );
}

/** Absent if the failure needs something that only the search can give it. */
export function runCommand(failure: Failure, path: string): string | undefined {
  const { settings, lines, input, skipsFaults, hotThreshold = HOT_THRESHOLD } = failure;
  if (
    skipsFaults ||
    failure.scenery ||
    failure.isPrepared ||
    ['replay', 'audit'].includes(failure.violation.kind) ||
    lines.some((line) => line.includes('#'))
  )
    return undefined;
  if (hotThreshold !== 0 && hotThreshold !== HOT_THRESHOLD) return undefined;
  const flags = flagsOf({ ...settings, engine: hotThreshold === 0 ? 'translator' : undefined });
  const typed = input ? [`printf '${JSON.stringify(input).slice(1, -1)}' |`] : [];
  return [...typed, 'zor run', shellWord(path), ...flags].join(' ');
}

export function stressCommand({ seed, engine, ...rules }: CampaignSettings, number: number): string {
  const flags = flagsOf({ ...rules, engine: engine === 'auto' ? undefined : engine });
  return [`zor stress --seed ${seed} --first ${number} --programs 1`, ...flags].join(' ');
}

export function failureFile(failure: Failure, commands: readonly string[]): string {
  const comments = [failure.violation.message, '', ...commands].flatMap((text) => text.split(/[\r\n]/));
  return `${comments.map((line) => `# ${line}`.trimEnd()).join('\n')}\n\n${sourceText(failure.lines)}`;
}
