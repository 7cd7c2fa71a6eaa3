// Numbers and characters, as expressions read them and values are written.
const ESCAPES: ReadonlyMap<number, string> = new Map([
  [0, '\\0'],
  [9, '\\t'],
  [10, '\\n'],
  [13, '\\r'],
  [92, '\\\\'],
]);

/** A byte as it stands between two of `quote` in C. */
export function escaped(byte: number, quote: string): string {
  const text = String.fromCharCode(byte);
  if (text === quote) return `\\${quote}`;
  return ESCAPES.get(byte) ?? (byte >= 32 && byte < 127 ? text : `\\x${byte.toString(16).padStart(2, '0')}`);
}

function characterIn(text: string): number | undefined {
  if (/^\\x[\da-f]{1,2}$/i.test(text)) return parseInt(text.slice(2), 16);
  if (/^(.|\\['"])$/u.test(text)) return text.codePointAt(Number(/^\\./.test(text)));
  return [...ESCAPES].find(([, escape]) => escape === text)?.[0];
}

export function integerIn(token: string): number | undefined {
  if (/^'.+'$/u.test(token)) return characterIn(token.slice(1, -1));
  if (/^\d+$/.test(token)) return Number(token);
  if (token === 'NULL') return 0;
  return /^0(x[\da-f]{1,8}|b[01]{1,32})$/i.test(token) ? Number(token) | 0 : undefined;
}

/** As in C, a float equals 0.1f but not 0.1. */
export function fractionIn(token: string): number | undefined {
  if (!/^\d+\.\d+f?$/.test(token)) return undefined;
  return token.endsWith('f') ? Math.fround(parseFloat(token)) : Number(token);
}
