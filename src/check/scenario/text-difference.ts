import { counted } from '../../text/numbers.js';
import { printable } from '../../text/printable.js';
import type { Expectations } from './schema.js';

const CONTEXT_LINES = 2;
const MOST_LINES = 10;
const LONGEST_LINE = 100;

/** In quotes and with escapes, so that a missing newline or a trailing space can be seen. */
export function quotedText(text: string, from = 0): string {
  const part = printable(JSON.stringify(text.slice(from, from + LONGEST_LINE)));
  return `${from > 0 ? '…' : ''}${part}${text.length > from + LONGEST_LINE ? '…' : ''}`;
}

function commonStart(a: ArrayLike<string>, b: ArrayLike<string>): number {
  let length = 0;
  while (length < Math.min(a.length, b.length) && a[length] === b[length]) length++;
  return length;
}

/** The lines from the first difference to the last, with a little context. */
export function textDifference(expected: string, actual: string): string[] {
  const [wanted, got] = [expected, actual].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  const start = commonStart(wanted, got);
  const end = commonStart(wanted.slice(start).reverse(), got.slice(start).reverse());
  const column = commonStart(wanted[start] ?? '', got[start] ?? '');
  const from = column < LONGEST_LINE ? 0 : column - LONGEST_LINE / 2;
  const changed = (mark: string, lines: string[]): string[] => {
    const all = lines.slice(start, lines.length - end);
    const shown = all
      .slice(0, MOST_LINES)
      .map((line, index) => `${mark} ${quotedText(line, index === 0 ? from : 0)}`);
    return all.length > MOST_LINES
      ? [...shown, `${mark} … ${counted(all.length - MOST_LINES, 'more line')}`]
      : shown;
  };
  const context = (first: number, last: number): string[] =>
    wanted.slice(Math.max(0, first), last).map((line) => `  ${quotedText(line)}`);
  return [
    `differs at line ${start + 1} (- expected, + actual)`,
    ...context(start - CONTEXT_LINES, start),
    ...changed('-', wanted),
    ...changed('+', got),
    ...context(wanted.length - end, wanted.length - end + CONTEXT_LINES),
  ];
}

/** Whether a text matches, or why that could not be found out. Only the host can stop a search that runs away. */
export type Matcher = (pattern: RegExp, text: string) => boolean | string;

export function outputDifferences(
  key: string,
  actual: string,
  expected: Expectations['output'],
  match: Matcher,
): string[] {
  if (expected === undefined || expected === actual) return [];
  if (typeof expected === 'string') {
    const [headline, ...lines] = textDifference(expected, actual);
    return [`${key} ${headline}`, ...lines.map((line) => `  ${line}`)];
  }
  const { contains, matches } = expected;
  const found = matches === undefined || match(matches, actual);
  if (typeof found === 'string') return [`${key}: the pattern ${printable(String(matches))} ${found}`];
  return [
    contains !== undefined && !actual.includes(contains) && `contain ${quotedText(contains)}`,
    !found && `match ${printable(String(matches))}`,
  ].flatMap((wish) => (wish ? [`${key}: expected it to ${wish}, got ${quotedText(actual)}`] : []));
}
