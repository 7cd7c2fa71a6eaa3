import { decodeText } from '../../text/decode-text.js';
import { InputError } from '../../text/input-error.js';
import { LIMITS } from '../limits.js';
import {
  FatalMistake,
  type InputFile,
  type MistakeList,
  type Statement,
  quoted,
  rewrite,
} from '../mistakes.js';
import { Budget } from './budget.js';
import { Defines } from './defines.js';
import { FileInput, type Input } from './file-input.js';
import { outline } from './lexical.js';
import { FilePreprocessor, type PreprocessorHost } from './preprocessor.js';

export interface InputOptions {
  /** Reads a file for `.include`, `.incbin` and `#include`; gives undefined if there is none. */
  readonly readFile?: (path: string) => Uint8Array | string | undefined;
  /** Folders to search after that of the including file. */
  readonly includePaths?: readonly string[];
  /** Macros for `.S` files, and constants for the others. */
  readonly defines?: Readonly<Record<string, string>>;
}

const PREDEFINED = ['__ASSEMBLER__ 1', '__riscv 1', '__riscv_xlen 32'];

/** Removes `.` and `..`, so that a file has one name however it is reached. */
export function normalised(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === '..' && parts.length > 0 && !['..', ''].includes(parts[parts.length - 1])) parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** Gives the statements of `rounds` runs through a body, making each run only when it is reached. */
export class Expansion implements Input {
  private statements: readonly Statement[] = [];
  private index = 0;
  private round = 0;

  constructor(
    private readonly rounds: number,
    private readonly bodyFor: (round: number) => readonly Statement[],
    /** For a macro, how many conditions were open at its call. */
    readonly conditionDepth?: number,
  ) {}

  next(): Statement | undefined {
    while (this.index === this.statements.length) {
      if (this.round === this.rounds) return undefined;
      this.statements = this.bodyFor(this.round++);
      this.index = 0;
    }
    return this.statements[this.index++];
  }
}

/** The stack of files, macros and repetitions that statements come from. */
export class Reader {
  readonly budget = new Budget();
  private readonly inputs: Input[] = [];
  private readonly included = new Map<string, InputFile>();

  constructor(
    private readonly options: InputOptions,
    readonly files: InputFile[],
    private readonly mistakes: MistakeList,
    private readonly hasDefines = false,
  ) {}

  next(): Statement | undefined {
    while (this.inputs.length > 0) {
      const statement = this.inputs[this.inputs.length - 1].next();
      if (statement) return statement;
      this.inputs.pop();
    }
    return undefined;
  }

  open(name: string, content: string | Uint8Array): InputFile {
    const file = this.addFile(name, content);
    const preprocessed = name.endsWith('.S') || (this.hasDefines && /^[ \t]*#define /m.test(file.text));
    this.push(new FileInput(file, this.mistakes, preprocessed ? this.newPreprocessor() : undefined));
    if (this.options.defines && !preprocessed) {
      const constants = Object.entries(this.options.defines).map(([key, value]) => ({
        ...{ file, line: 1, indent: 0, rewritten: true, call: undefined },
        text: `.eqv ${key}, ${value || 1}`,
      }));
      this.push(new Expansion(1, () => constants));
    }
    return file;
  }

  push(input: Input): void {
    if (this.inputs.length > LIMITS.nesting) {
      throw new FatalMistake(
        `macros, repetitions and includes nest more than ${LIMITS.nesting} deep`,
        undefined,
        "a macro that calls itself needs an '.if' that ends it",
      );
    }
    this.inputs.push(input);
  }

  stop(): void {
    this.inputs.length = 0;
  }

  /** Leaves the innermost macro, and gives the number of conditions that were open at its call. */
  leaveMacro(): number | undefined {
    const index = this.inputs.findLastIndex(
      (it) => it instanceof Expansion && it.conditionDepth !== undefined,
    );
    return index < 0 ? undefined : (this.inputs.splice(index)[0] as Expansion).conditionDepth;
  }

  /** Reads up to the directive that closes the block just opened. */
  readBody(openers: readonly string[], closers: readonly string[]): { body: Statement[]; closer: string } {
    const input = this.inputs[this.inputs.length - 1];
    const body: Statement[] = [];
    let depth = 1;
    for (let statement; (statement = input.next());) {
      const { labels, keyword, keywordAt } = outline(statement.text);
      if (openers.includes(keyword)) depth++;
      else if (closers.includes(keyword) && --depth === 0) {
        if (labels.length > 0) body.push(rewrite(statement, statement.text.slice(0, keywordAt)));
        return { body, closer: keyword };
      }
      if (statement.text.trim() !== '') body.push(statement);
    }
    throw new FatalMistake(`this block has no ${closers.map(quoted).join(' or ')}`);
  }

  include(path: string, from: Statement, host?: PreprocessorHost): void {
    const file = this.includedFile(path, from);
    const open = this.inputs.filter((input) => input instanceof FileInput).map((input) => input.file.name);
    const cycle = open.filter((name) => normalised(name) === file.name);
    // A guarded header may come round once more; its guard then ends the cycle.
    if (cycle.length > 1) {
      const chain = [...open.slice(open.lastIndexOf(cycle[cycle.length - 1])), file.name].join(' → ');
      throw new FatalMistake(`${quoted(path)} includes itself: ${chain}`);
    }
    this.push(new FileInput(file, this.mistakes, host && new FilePreprocessor(host)));
  }

  /** Looks beside the including file, then in the include paths, then in the working folder. */
  find(path: string, from: Statement): { name: string; content: string | Uint8Array } {
    for (const name of this.candidates(path, from)) {
      const content = this.options.readFile?.(name);
      if (content !== undefined) return { name, content };
    }
    const hint = this.options.readFile
      ? `looked for ${this.candidates(path, from).join(', ')}`
      : "pass 'readFile' to assemble() to let a source read other files";
    throw new FatalMistake(
      `cannot find the file ${quoted(path)}`,
      Math.max(0, from.text.indexOf(path)),
      hint,
    );
  }

  private candidates(path: string, from: Statement): string[] {
    if (/^([A-Za-z]:)?[/\\]/.test(path)) return [normalised(path)];
    const folders = (this.options.includePaths ?? []).map((folder) => folder.replace(/[/\\]?$/, '/'));
    const beside = from.file.name.replace(/[^/\\]*$/, '');
    return [...new Set([beside, ...folders, ''].map((folder) => normalised(folder + path)))];
  }

  private includedFile(path: string, from: Statement): InputFile {
    const key = `${from.file.name}\0${path}`;
    const known = this.included.get(key);
    if (known) {
      this.budget.spend(known.text.split('\n').length, known.text.length);
      return known;
    }
    const { name, content } = this.find(path, from);
    try {
      const file = this.files.find((it) => it.name === name) ?? this.addFile(name, content);
      this.included.set(key, file);
      return file;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new FatalMistake(`${quoted(path)} is a binary file`, undefined, "'.incbin' includes raw bytes");
    }
  }

  private addFile(name: string, content: string | Uint8Array): InputFile {
    const file = { name, text: decodeText(content, name), index: this.files.length };
    this.files.push(file);
    return file;
  }

  private newPreprocessor(): FilePreprocessor {
    const defines = new Defines(this.budget);
    const given = Object.entries(this.options.defines ?? {}).filter(([name]) => /^[A-Za-z_]/.test(name));
    for (const text of [...PREDEFINED, ...given.map((pair) => pair.join(' '))]) defines.define(text);
    const once = new Set<InputFile>();
    const host: PreprocessorHost = {
      defines,
      mistakes: this.mistakes,
      include: (path, line) => {
        if (once.size === 0 || !once.has(this.includedFile(path, line))) this.include(path, line, host);
      },
      includeOnce: (line) => void once.add(line.file),
    };
    return new FilePreprocessor(host);
  }
}
