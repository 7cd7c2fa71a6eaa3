import { LIMITS } from '../limits.js';
import { type InputFile, Mistake, type MistakeList, type Statement, rewrite } from '../mistakes.js';
import { UnclosedCall } from './defines.js';
import { QUOTED } from './lexical.js';
import { DIRECTIVE_NAMES, type FilePreprocessor } from './preprocessor.js';

export interface Input {
  next(): Statement | undefined;
}

const NEEDS_SPLITTING = /[#;/]/;
const SEPARATORS = new RegExp(`${QUOTED}|[#;]|//`, 'g');
const BLOCK_COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$)`;
const COMMENTS = new RegExp(`${QUOTED}|#.*|${BLOCK_COMMENT}`, 'g');
const PREPROCESSED_COMMENTS = new RegExp(
  String.raw`${QUOTED}|##|#(?![ \t]*(?:${DIRECTIVE_NAMES})\b).*|${BLOCK_COMMENT}`,
  'g',
);

/** The statements of a line: `;` parts them, and `#` or `//` ends the last. */
export function splitStatements(line: Statement): Statement[] {
  const statements: Statement[] = [];
  const { text, file, rewritten, call } = line;
  let start = 0;
  let end = text.length;
  const add = (until: number): void => {
    const indent = line.indent + (rewritten ? 0 : start);
    statements.push({ text: text.slice(start, until), file, line: line.line, indent, rewritten, call });
    start = until + 1;
  };
  SEPARATORS.lastIndex = 0;
  for (let match; (match = SEPARATORS.exec(text));) {
    if (match[0] === ';') add(match.index);
    else if (match[0] === '#' || match[0] === '//') {
      end = match.index;
      break;
    }
  }
  add(end);
  return statements;
}

function withoutComment(line: string): string {
  return line.replace(COMMENTS, (found) => (found[0] === '"' || found[0] === "'" ? found : ''));
}

/** Reads a file a statement at a time. */
export class FileInput implements Input {
  private readonly text: string;
  private position = 0;
  private line = 0;
  /** The rest of the current line, last statement first. */
  private waiting: Statement[] = [];

  constructor(
    readonly file: InputFile,
    private readonly mistakes: MistakeList,
    readonly preprocessor: FilePreprocessor | undefined,
  ) {
    this.text = file.text.includes('/*') ? this.withoutBlockComments() : file.text;
  }

  /** Gives an empty statement for a preprocessor line, since that may have started another input. */
  next(): Statement | undefined {
    if (this.waiting.length > 0) return this.waiting.pop();
    if (this.position >= this.text.length) {
      this.preprocessor?.finish();
      return undefined;
    }
    let line = this.statement(this.line + 1, this.readLine());
    if (this.preprocessor) line = this.preprocess(line, this.preprocessor);
    if (!NEEDS_SPLITTING.test(line.text)) return line;
    this.waiting = splitStatements(line).reverse();
    return this.waiting.pop();
  }

  private statement(line: number, text: string): Statement {
    return { text, file: this.file, line, indent: 0, rewritten: false, call: undefined };
  }

  private readLine(): string {
    const start = this.position;
    const end = this.text.indexOf('\n', start);
    this.position = (end < 0 ? this.text.length : end) + 1;
    this.line++;
    return this.text.slice(start, this.position - 1);
  }

  private readContinued(first: string): string {
    const parts = [first];
    while (/\\[ \t]*$/.test(parts[parts.length - 1]) && this.position < this.text.length) {
      parts.push(parts.pop()!.trimEnd().slice(0, -1), this.readLine());
    }
    return parts.join('');
  }

  private preprocess(first: Statement, preprocessor: FilePreprocessor): Statement {
    let text = this.readContinued(first.text);
    for (let joined = 0; ; joined++) {
      const line = text === first.text ? first : { ...first, text, rewritten: true };
      try {
        return rewrite(line, preprocessor.process(line));
      } catch (error) {
        if (
          !(error instanceof UnclosedCall) ||
          joined === LIMITS.callLines ||
          this.position >= this.text.length
        ) {
          this.mistakes.add(error, line);
          return rewrite(line, '');
        }
        text = `${withoutComment(text)} ${this.readContinued(this.readLine())}`;
      }
    }
  }

  /** Spaces take their place, so that lines and columns stay true. */
  private withoutBlockComments(): string {
    const { text } = this.file;
    return text.replace(this.preprocessor ? PREPROCESSED_COMMENTS : COMMENTS, (found, index: number) => {
      if (!found.startsWith('/*')) return found;
      if (found.length < 4 || !found.endsWith('*/')) {
        const before = text.slice(0, index).split('\n');
        const mistake = new Mistake("this comment has no closing '*/'", before[before.length - 1].length);
        this.mistakes.add(mistake, this.statement(before.length, ''));
      }
      return found.replace(/[^\n]+/g, (part) => ' '.repeat(part.length));
    });
  }
}
