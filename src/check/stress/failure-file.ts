// A failure as a file that says what is wrong and how to see it again.
import { SETTING_NAMES, kebabCase } from '../../run/settings/settings.js';
import { sourceText, type Failure } from './shrink.js';
import type { CampaignSettings } from './trial.js';

/** Quoted for a POSIX shell, if it needs to be. */
function shellWord(text: string): string {
  const word = text.startsWith('-') ? `./${text}` : text;
  return /^[\w./:+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function runCommand({ settings, violation }: Failure, path: string): string {
  const all = { ...settings, engine: violation.engine };
  const flags = SETTING_NAMES.flatMap((name) =>
    [all[name] ?? []].flat().map((value) => `--${kebabCase(name)}${value === true ? '' : ` ${value}`}`),
  );
  return ['zor run', shellWord(path), ...flags].join(' ');
}

export function stressCommand({ seed, disable, engine }: CampaignSettings, number: number): string {
  const flags = [
    ...disable.map((check) => `--disable ${check}`),
    ...(engine === 'auto' ? [] : [`--engine ${engine}`]),
  ];
  return [`zor stress --seed ${seed} --first ${number} --programs 1`, ...flags].join(' ');
}

export function failureFile(failure: Failure, commands: readonly string[]): string {
  const comments = [failure.violation.message, '', ...commands].flatMap((text) => text.split(/[\r\n]/));
  return `${comments.map((line) => `# ${line}`.trimEnd()).join('\n')}\n\n${sourceText(failure.lines)}`;
}
