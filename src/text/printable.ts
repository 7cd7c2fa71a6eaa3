// Control characters, and the marks that reorder text on screen.
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** One line of a user's text, with everything that a terminal would act on spelled out. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    if (character === '\t') return ' ';
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16)}`;
  });
}

/** A source line for display: tabs become spaces up to the next stop. */
export function printableLine(line: string): string {
  return line
    .split('\t')
    .map(printable)
    .reduce((before, part) => before + ' '.repeat(8 - (before.length % 8)) + part);
}
