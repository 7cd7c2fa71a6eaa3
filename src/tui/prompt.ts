// Line editing, with history and completion.
import type { Draft } from 'immer';
import { completions } from '../debug/prompt/commands.js';
import type { Session } from '../debug/session.js';
import { span, type Line } from '../debug/views/text.js';
import { isCharacter, type Key, type Prompt } from './ui-state.js';

const OFFERED_WORDS = 40;

export const emptyPrompt = (reader: Prompt['reader']): Prompt => ({
  reader,
  text: '',
  cursor: 0,
  recalled: 0,
  typed: '',
});

function replace(prompt: Draft<Prompt>, start: number, end: number, text = ''): void {
  prompt.text = prompt.text.slice(0, start) + text + prompt.text.slice(end);
  prompt.cursor = start + text.length;
}

function recall(prompt: Draft<Prompt>, history: readonly string[], recalled: number): void {
  if (recalled < 0 || recalled > history.length) return;
  if (prompt.recalled === 0) prompt.typed = prompt.text;
  prompt.recalled = recalled;
  replace(prompt, 0, prompt.text.length, recalled === 0 ? prompt.typed : history[history.length - recalled]);
}

export function edit(prompt: Draft<Prompt>, key: Key, history: readonly string[]): void {
  const { text, cursor } = prompt;
  const before = cursor - ([...text.slice(0, cursor)].at(-1)?.length ?? 0);
  const after = cursor + ([...text.slice(cursor)].at(0)?.length ?? 0);
  const moves: Record<Key, number> = {
    left: before,
    right: after,
    home: 0,
    'ctrl-a': 0,
    end: text.length,
    'ctrl-e': text.length,
  };
  if (isCharacter(key)) replace(prompt, cursor, cursor, key);
  else if (key in moves) prompt.cursor = moves[key];
  else if (key === 'backspace') replace(prompt, before, cursor);
  else if (key === 'ctrl-u') replace(prompt, 0, cursor);
  else if (key === 'ctrl-k') replace(prompt, cursor, text.length);
  else if (key === 'ctrl-w') replace(prompt, text.slice(0, cursor).search(/\S*\s*$/), cursor);
  else if (key === 'up' || key === 'down') recall(prompt, history, prompt.recalled + (key === 'up' ? 1 : -1));
}

/** Completes as far as all candidates agree, and returns them if there are several. */
export function complete(prompt: Draft<Prompt>, session: Session): Line | undefined {
  const { start, words } = completions(session, prompt.text.slice(0, prompt.cursor));
  if (words.length === 0) return undefined;
  let [common] = words;
  while (!words.every((word) => word.startsWith(common))) common = common.slice(0, -1);
  replace(prompt, start, prompt.cursor, words.length === 1 ? `${common} ` : common);
  return words.length > 1 ? [span(words.slice(0, OFFERED_WORDS).join('  '), 'accent')] : undefined;
}
