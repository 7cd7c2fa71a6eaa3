// What `.altmacro` adds to GNU macros. Each form is put in terms of the ordinary ones.
import type { Integer } from '../expressions/arithmetic.js';
import { Mistake, type Statement, rewrite } from '../mistakes.js';
import { Scanner } from '../scanner.js';
import { QUOTED } from './lexical.js';

export type Evaluate = (scanner: Scanner) => Integer;

/** `%` and `<` are special only where an argument starts, and `%hi(…)` is still a relocation. */
const SPECIAL = new RegExp(
  String.raw`${QUOTED}|(?<=^|[\s,=])(?:%(?!(?:\w+_)?(?:hi|lo)\(|\s)|<(?![<=]))`,
  'g',
);
/** No source holds this character. */
const HOLE = '\0';

/** The text of the `<…>` at `open`, in which `!` escapes the next character, and the index past it. */
function bracketed(text: string, open: number): [string, number] | undefined {
  let inner = '';
  for (let at = open + 1, depth = 1; at < text.length; at++) {
    if (text[at] === '!') at++;
    else if (text[at] === '<') depth++;
    else if (text[at] === '>' && --depth === 0) return [inner, at + 1];
    inner += text.charAt(at);
  }
  return undefined;
}

/** Arguments whose `%expression`, `<text>` and `"text"` are set aside, so that splitting leaves them whole. */
export class AlternateArguments {
  readonly text: string = '';
  private readonly values: string[] = [];

  constructor(written: string, evaluate: Evaluate) {
    let done = 0;
    SPECIAL.lastIndex = 0;
    for (let match; (match = SPECIAL.exec(written));) {
      const [value, end] = specialValue(written, match.index, match[0], evaluate);
      this.text += `${written.slice(done, match.index)}${HOLE}${this.values.push(value) - 1}${HOLE}`;
      SPECIAL.lastIndex = done = end;
    }
    this.text += written.slice(done);
  }

  restored(argument: string): string {
    return argument
      .split(HOLE)
      .map((part, i) => (i % 2 === 0 ? part : this.values[Number(part)]))
      .join('');
  }
}

function specialValue(text: string, at: number, found: string, evaluate: Evaluate): [string, number] {
  if (found === '<') {
    const value = bracketed(text, at);
    if (!value) throw new Mistake("this argument's '<' has no '>'");
    return value;
  }
  if (found !== '%') return [found, at + found.length];
  const scanner = new Scanner(text);
  scanner.moveTo(at + 1);
  try {
    return [String(evaluate(scanner)), text.slice(0, scanner.position).trimEnd().length];
  } catch (error) {
    // Its position counts from the arguments, and not from the statement.
    throw error instanceof Mistake ? new Mistake(error.message, undefined, error.hint) : error;
  }
}

const LOCAL = /^\s*local\s+(?![:=])/i;

/** The names that a body's `LOCAL` lines declare, and the body without those lines. */
export function splitLocals(body: readonly Statement[]): { locals: string[]; rest: Statement[] } {
  return {
    locals: body.flatMap(({ text }) => (LOCAL.test(text) ? (text.match(/[\w.$]+/g)?.slice(1) ?? []) : [])),
    rest: body.filter(({ text }) => !LOCAL.test(text)),
  };
}

/** Turns `name` into `\name\()`, in strings too. An `&` beside the name only joins it to its neighbour. */
export function withMarkedNames(body: readonly Statement[], names: readonly string[]): readonly Statement[] {
  if (names.length === 0) return body;
  const choices = names.map((name) => name.replace(/\W/g, '\\$&')).join('|');
  const pattern = new RegExp(String.raw`\\[\w.$]*|&?(?<![\w.$])(${choices})(?![\w.$])&?`, 'g');
  const marked = (all: string, name?: string): string => (name === undefined ? all : `\\${name}\\()`);
  return body.map((statement) => rewrite(statement, statement.text.replace(pattern, marked)));
}
