import { Mistake, quoted } from './mistakes.js';

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** Letters of any alphabet count, but not the typographic quotes and dashes that word processors put in. */
export function startsName(code: number): boolean {
  if (code < 128)
    return ((code | 32) >= 97 && (code | 32) <= 122) || code === 95 || code === 46 || code === 36;
  return (code >= 0xc0 && code < 0x2000) || (code >= 0x3040 && code < 0xfe00);
}

/** No-break and other wide spaces count, since text pasted from slides has them. */
function isSpace(code: number): boolean {
  if (code <= 32) return code === 32 || (code >= 9 && code <= 13);
  return (
    code >= 0xa0 &&
    (code === 0xa0 || (code >= 0x2000 && code <= 0x200b) || code === 0x202f || code === 0x3000)
  );
}

const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const NUMERIC_ESCAPE = /[0-7]{1,3}|[xX][\da-fA-F]+|u[\da-fA-F]{4}/y;
const LOOKALIKES: Record<string, string> = {
  '“': '"',
  '”': '"',
  '„': '"',
  '‘': "'",
  '’': "'",
  '–': '-',
  '−': '-',
  '，': ',',
};

/** A cursor over one statement. Between calls it rests on something other than a space. */
export class Scanner {
  position = 0;

  constructor(readonly text: string) {
    this.moveTo(0);
  }

  get atEnd(): boolean {
    return this.position >= this.text.length;
  }

  /** The next character's code, or 0 at the end. */
  get code(): number {
    return this.codeAt(this.position);
  }

  get afterSpace(): boolean {
    return isSpace(this.codeAt(this.position - 1));
  }

  /** A plus or minus with a space before it and none after. */
  get atSpacedSign(): boolean {
    const next = this.codeAt(this.position + 1);
    return (this.sees('-') || this.sees('+')) && this.afterSpace && next !== 0 && !isSpace(next);
  }

  codeAt(position: number): number {
    return position >= 0 && position < this.text.length ? this.text.charCodeAt(position) : 0;
  }

  moveTo(position: number): void {
    while (isSpace(this.codeAt(position))) position++;
    this.position = position;
  }

  sees(character: string): boolean {
    return this.code === character.charCodeAt(0);
  }

  take(character: string): boolean {
    if (!this.sees(character)) return false;
    this.moveTo(this.position + 1);
    return true;
  }

  expect(character: string): void {
    if (!this.take(character)) throw this.unexpected(`'${character}'`);
  }

  /** Steps over the comma, if any, and says whether anything follows. */
  more(): boolean {
    this.take(',');
    return !this.atEnd;
  }

  /** A run of name characters, which may start with a digit or be empty. */
  word(): string {
    const start = this.position;
    let end = start;
    for (let code; startsName((code = this.codeAt(end))) || isDigit(code);) end++;
    this.moveTo(end);
    return this.text.slice(start, end);
  }

  name(what = 'a name'): string {
    if (!startsName(this.code)) throw this.unexpected(what);
    return this.word();
  }

  /** A name, or any text in double quotes. */
  symbolName(): string {
    if (!this.sees('"')) return this.name();
    const at = this.position;
    const name = this.string();
    if (name === '' || /\p{Cc}/u.test(name))
      throw new Mistake('a name in quotes cannot be empty, or hold a control character', at);
    // These keep their quotes, which tell them from a numeric label, a code object and the current address.
    return /^(\d|@|\.$)/.test(name) ? `"${name}"` : name;
  }

  rest(): string {
    const rest = this.text.slice(this.position).trim();
    this.position = this.text.length;
    return rest;
  }

  expectEnd(): void {
    if (!this.atEnd) throw this.unexpected('the end of the line');
  }

  unexpected(wanted: string): Mistake {
    const found = /^(?:[\w.$]+|[^])/u.exec(this.text.slice(this.position))?.[0];
    if (found === undefined) return new Mistake(`expected ${wanted}`, this.text.trimEnd().length);
    const hint = Object.hasOwn(LOOKALIKES, found) ? `type a plain ${LOOKALIKES[found]} here` : undefined;
    return new Mistake(`expected ${wanted}, found ${quoted(found)}`, this.position, hint);
  }

  /** A string's bytes, in UTF-8. */
  stringBytes(): Uint8Array {
    const start = this.position;
    if (!this.sees('"')) throw this.unexpected('a string in double quotes');
    const bytes: number[] = [];
    for (this.position++; !this.sees('"');) {
      if (this.atEnd) throw new Mistake('this string has no closing quote', start);
      const isByte = this.sees('\\') && this.text[this.position + 1] !== 'u';
      const code = this.quotedCharacter();
      if (code < 128 || isByte) bytes.push(code);
      else bytes.push(...new TextEncoder().encode(String.fromCodePoint(code)));
    }
    this.take('"');
    return Uint8Array.from(bytes);
  }

  string(): string {
    return new TextDecoder().decode(this.stringBytes());
  }

  /** `'a'`, or GNU's `'a`. */
  character(): number {
    const start = this.position++;
    if (this.atEnd) throw new Mistake('expected a character after the quote', start);
    const code = this.quotedCharacter();
    if (!this.take("'") && (startsName(this.code) || isDigit(this.code))) {
      throw new Mistake('single quotes hold one character', start, 'a string goes in double quotes');
    }
    this.moveTo(this.position);
    return code;
  }

  private quotedCharacter(): number {
    const escaped = this.sees('\\') && this.position + 1 < this.text.length;
    if (escaped) {
      NUMERIC_ESCAPE.lastIndex = ++this.position;
      const digits = NUMERIC_ESCAPE.exec(this.text)?.[0];
      if (digits) {
        this.position += digits.length;
        if (digits[0] === 'u') return parseInt(digits.slice(1), 16);
        return isDigit(digits.charCodeAt(0))
          ? parseInt(digits, 8) & 255
          : parseInt(digits.slice(1).slice(-2), 16);
      }
    }
    const code = this.text.codePointAt(this.position)!;
    this.position += code > 0xffff ? 2 : 1;
    return escaped ? (ESCAPES[String.fromCharCode(code)] ?? code) : code;
  }
}
