import { type Diagnostic, InputError } from '../text/input-error.js';
import { LIMITS } from './limits.js';

export interface InputFile {
  readonly name: string;
  readonly text: string;
  /** Its place in `Program.files`. */
  readonly index: number;
}

/** Labels and one instruction or directive, without comments. */
export interface Statement {
  readonly text: string;
  readonly file: InputFile;
  readonly line: number;
  /** How many characters of its line come before it. */
  readonly indent: number;
  /** Substitution has changed the text, so errors show that and not the file's line. */
  readonly rewritten: boolean;
  readonly call: MacroCall | undefined;
}

export interface MacroCall {
  readonly name: string;
  readonly statement: Statement;
  /** The outermost call, which is the line that the expansion counts as. */
  readonly origin: Statement;
}

export function originOf(statement: Statement): Statement {
  return statement.call?.origin ?? statement;
}

export function placeOf(statement: Statement): string {
  return `${statement.file.name}:${statement.line}`;
}

/**
 * What labels and fixups keep of their statement, in case they turn out to be mistaken. For a line that stands
 * in its file as it is, a small integer will do, and that takes no memory of its own.
 */
export type Mark = Statement | number;

const MARKED_LINES = 1 << 24;

export function markOf(statement: Statement): Mark {
  const { file, line, indent, rewritten, call } = statement;
  return indent > 0 || rewritten || call || line >= MARKED_LINES
    ? statement
    : file.index * MARKED_LINES + line;
}

/** A statement that was kept as a number comes back without its text. */
export function recall(mark: Mark, files: readonly InputFile[]): Statement {
  if (typeof mark !== 'number') return mark;
  const file = files[Math.floor(mark / MARKED_LINES)];
  return { text: '', file, line: mark % MARKED_LINES, indent: 0, rewritten: false, call: undefined };
}

export function rewrite(statement: Statement, text: string, call = statement.call): Statement {
  if (text.length > LIMITS.expandedLine && text.length > statement.text.length) {
    throw new FatalMistake(`this line expands past the limit of ${LIMITS.expandedLine >> 20} MiB`);
  }
  const { file, line, indent } = statement;
  return { text, file, line, indent, rewritten: statement.rewritten || text !== statement.text, call };
}

const LONGEST_QUOTE = 60;

export function quoted(text: string): string {
  return `'${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}'`;
}

/** An error in the statement at hand. Assembly goes on with the next one. */
export class Mistake extends Error {
  constructor(
    message: string,
    /** An index into the statement's text. */
    readonly at?: number,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** An error after which going on would only repeat it. */
export class FatalMistake extends Mistake {}

const CALLS_SHOWN = 3;
const SEMICOLON_NOTE = "';' starts another statement; a comment starts with '#'";

function callNotes(statement: Statement): string[] {
  const notes: string[] = [];
  for (let call = statement.call; call; call = call.statement.call) {
    notes.push(`in macro ${quoted(call.name)}, called at ${placeOf(call.statement)}`);
  }
  const hidden = notes.length - CALLS_SHOWN;
  if (hidden > 1) notes.splice(CALLS_SHOWN - 1, hidden, `in ${hidden} more macro calls`);
  return notes;
}

/** Collects errors, so that the user gets them all at once and in the order of the source. */
export class MistakeList {
  private readonly found = new Map<string, { order: number; diagnostic: Diagnostic }>();
  private readonly lines = new Map<InputFile, string[]>();
  private repeats = 0;
  /** The first of each kind. */
  readonly warnings = new Map<string, Diagnostic>();

  constructor(private readonly files: readonly InputFile[]) {}

  get count(): number {
    return this.found.size;
  }

  /** Takes what a `catch` caught, and throws on anything that is not the user's mistake. */
  add(error: unknown, mark: Mark): void {
    if (!(error instanceof Mistake)) throw error;
    const statement = recall(mark, this.files);
    const origin = originOf(statement);
    const key = `${placeOf(origin)}:${statement.line}:${error.message}`;
    if (this.found.has(key)) this.repeats++;
    const order = origin.file.index * 2 ** 32 + origin.line;
    this.found.set(key, { order, diagnostic: this.describe(error, statement) });
    if (error instanceof FatalMistake || this.repeats > LIMITS.errors * 10) this.throwIfAny();
    if (this.count >= LIMITS.errors) {
      throw new InputError([...this.sorted(), { message: `stopped after ${LIMITS.errors} errors` }]);
    }
  }

  warn(kind: string, mistake: Mistake, mark: Mark): void {
    if (this.warnings.has(kind)) return;
    const statement = recall(mark, this.files);
    this.warnings.set(kind, { ...this.describe(mistake, statement), notes: callNotes(statement) });
  }

  throwIfAny(): void {
    if (this.count > 0) throw new InputError(this.sorted());
  }

  private sorted(): Diagnostic[] {
    return [...this.found.values()].sort((a, b) => a.order - b.order).map(({ diagnostic }) => diagnostic);
  }

  private describe({ message, at, hint }: Mistake, statement: Statement): Diagnostic {
    const { file, line, indent, text } = statement;
    const lines = this.lines.get(file) ?? file.text.split('\n');
    this.lines.set(file, lines);
    const written = lines[line - 1] ?? '';
    return {
      message,
      file: file.name,
      line,
      column: indent + (at ?? Math.max(0, (text || written.slice(indent)).search(/\S/))) + 1,
      sourceLine: statement.rewritten ? written.slice(0, indent) + text : written,
      hint,
      notes: [...callNotes(statement), ...(indent > 0 && !text.includes(',') ? [SEMICOLON_NOTE] : [])],
    };
  }
}
