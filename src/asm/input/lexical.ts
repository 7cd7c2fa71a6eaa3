/** Patterns for the passes that work on text before it is parsed. Each must step over quoted text. */

const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*`;
export const QUOTED = String.raw`${STRING}"?|'(?:\\\w{1,5}'|\\?.'?)`;
export const NAME = String.raw`[A-Za-z_.$\u00c0-\u1fff\u3040-\ufdff][\w.$\u00c0-\u1fff\u3040-\ufdff]*`;

const QUOTED_LABEL = new RegExp(String.raw`${STRING}"\s*:`, 'y');

export function isQuotedLabel(text: string, at: number): boolean {
  QUOTED_LABEL.lastIndex = at;
  return QUOTED_LABEL.test(text);
}

/** Splits at the commas outside quotes and parentheses. */
export function splitAtCommas(text: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of text.matchAll(PUNCTUATION)) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (token === ',' && depth <= 0) {
      parts.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}

/** The index of the parenthesis that closes the one at `open`, or −1. */
export function closingParenthesis(text: string, open: number): number {
  let depth = 0;
  for (const { 0: token, index } of text.slice(open).matchAll(PUNCTUATION)) {
    if (token === '(') depth++;
    else if (token === ')' && --depth === 0) return open + index;
  }
  return -1;
}

const PUNCTUATION = new RegExp(`${QUOTED}|[(),]`, 'g');
const WORDS = new RegExp(`${QUOTED}|[%\\\\]?${NAME}|\\d\\w*`, 'g');

/** Replaces whole names outside quotes. */
export function replaceNames(text: string, replacement: (name: string) => string | undefined): string {
  return text.replace(WORDS, (word) => replacement(word) ?? word);
}

const LEADING_WORD = new RegExp(String.raw`\s*(${NAME}|\d+|${STRING}")(\s*:)?`, 'y');

/** The labels that a statement starts with, and the word after them in lower case. */
export function outline(text: string): { labels: string[]; keyword: string; keywordAt: number } {
  const labels: string[] = [];
  for (let at = 0; ; at = LEADING_WORD.lastIndex) {
    LEADING_WORD.lastIndex = at;
    const match = LEADING_WORD.exec(text);
    if (!match?.[2]) return { labels, keyword: match?.[1].toLowerCase() ?? '', keywordAt: at };
    labels.push(match[1]);
  }
}
