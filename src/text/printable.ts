// Control characters, and the marks that reorder text on screen.
const UNSAFE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** One line of a user's text, with everything that a terminal would act on spelled out. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    if (character === '\t') return ' ';
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : unicodeEscape(character);
  });
}

/** A source line for display: tabs become spaces up to the next stop. */
export function printableLine(line: string): string {
  return line
    .split('\t')
    .map(printable)
    .reduce((before, part) => before + ' '.repeat(8 - (before.length % 8)) + part);
}

/** JSON that parses to the same value, and is as safe to show. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(UNSAFE, (character) =>
    character === '\n' ? character : unicodeEscape(character),
  );
}

/** For a program's output, which comes in pieces. Line ends and tabs stay as they are. */
export function printableStream(): (bytes: Uint8Array) => string {
  const decoder = new TextDecoder();
  return (bytes) =>
    decoder
      .decode(bytes, { stream: true })
      .replaceAll('\r', '')
      .replace(/[^\n\t]+/g, printable);
}
