import type { Dialect, Syntax } from '../core/dialects.js';
import type { InstructionSet } from '../isa/instruction-set.js';
import type { Source } from './assemble.js';
import { BlockTracker } from './blocks.js';
import type { Chunk, Cursor, DeclaredCodeObject, Position } from './chunk.js';
import type { Integer } from './expressions/arithmetic.js';
import { Evaluator } from './expressions/evaluate.js';
import { type Expression, isInteger, isOperation } from './expressions/expression.js';
import { type Names, parseExpression } from './expressions/parse.js';
import { Conditions } from './input/conditions.js';
import { Macros } from './input/macros.js';
import type { Reader } from './input/reader.js';
import { LIMITS } from './limits.js';
import {
  FatalMistake,
  type InputFile,
  type Mark,
  Mistake,
  type MistakeList,
  type Statement,
  markOf,
  originOf,
} from './mistakes.js';
import { type Alignment, Padding, paddingAt } from './padding.js';
import type { Scanner } from './scanner.js';
import { Sections } from './sections.js';
import type { SymbolTable } from './symbol-table.js';
import { AsmSymbol, FileSymbols, type Label, Trait } from './symbols.js';

/** What the source files of one program share. */
export interface Assembly {
  readonly set: InstructionSet;
  readonly dialect: Dialect;
  readonly sources: Source[];
  readonly mistakes: MistakeList;
  readonly reader: Reader;
  readonly symbols: SymbolTable;
  readonly chunks: Chunk[];
  /** The code object that takes all the code outside the declared ones. */
  readonly undeclaredCode: DeclaredCodeObject;
  readonly codeObjects: DeclaredCodeObject[];
  readonly labels: Label[];
  /** Bytes that directives have asked for so far. */
  bytesClaimed: number;
}

export function tooLarge(): FatalMistake {
  return new FatalMistake(`this takes the program past the limit of ${LIMITS.programBytes >> 20} MiB`);
}

/** The state of one source file as it is assembled. Directives and instructions add to the program through it. */
export class Unit implements Names, Cursor {
  statement!: Statement;
  readonly names: FileSymbols;
  readonly sections: Sections;
  readonly macros: Macros;
  readonly conditions = new Conditions('.');
  /** From `.eqv`: text to put in place of a name. */
  readonly substitutions = new Map<string, string>();
  compressing = false;
  readonly savedOptions: boolean[] = [];
  /** RARS turns it off with `.align 0`, until the next section. */
  alignsData = true;
  /** The data directive that a line of bare values continues. */
  lastList: string | undefined;
  /** Between `@name:` and `private`. */
  listsPublicRoutines = false;
  /** The chunk that `name: object` fills, and an instruction leaves. */
  dataObjects: Chunk | undefined;
  private readonly trackers = new Map<Chunk, BlockTracker>();
  private tracker: BlockTracker;

  constructor(
    readonly assembly: Assembly,
    source: InputFile,
  ) {
    this.names = new FileSymbols(source, assembly.reader.files);
    assembly.symbols.files.push(this.names);
    this.sections = this.names.sections = new Sections(assembly.chunks);
    this.macros = new Macros(assembly.reader.budget, (scanner) => this.integer(scanner, "what follows '%'"));
    this.tracker = this.trackerOf(this.chunk);
  }

  get chunk(): Chunk {
    return this.sections.current;
  }

  get syntax(): Syntax {
    return this.assembly.dialect.syntax;
  }

  get mark(): Mark {
    return markOf(this.statement);
  }

  enter(chunk: Chunk): void {
    this.sections.enter(chunk);
    this.tracker = this.trackerOf(chunk);
    this.alignsData = true;
  }

  /** Enters a chunk, and takes along the last label if it has no bytes yet. */
  enterWithLabel(chunk: Chunk): void {
    const label = this.tracker.waiting.pop();
    this.enter(chunk);
    if (label) this.tracker.waiting.push(label.moveTo(chunk.here));
  }

  valueOf(name: string, isQuoted = false): Expression {
    if (name === '.') return this.dot();
    const symbol = this.names.mention(name);
    if (isQuoted) symbol.note(Trait.Quoted);
    const { value } = symbol;
    if (value === undefined) return symbol;
    const isSimple =
      isInteger(value) || (isOperation(value) && isInteger(value.right) && !isOperation(value.left));
    return isSimple ? value : symbol;
  }

  labelHere(name = '.'): Label {
    return new AsmSymbol(name, this.names.top).moveTo(this.chunk.here);
  }

  /** Reads an expression, which is an integer if it can be worked out by now. */
  expression(scanner: Scanner, stopsAtSign = false): Expression {
    return this.simplified(parseExpression(scanner, this, this.syntax, stopsAtSign));
  }

  simplified(expression: Expression): Expression {
    if (isInteger(expression) || (!isOperation(expression) && expression.value === undefined))
      return expression;
    const value = new Evaluator(this.assembly.symbols, false).evaluate(expression);
    return value && !value.base ? value.amount : expression;
  }

  /** Reads an expression that decides what is assembled next, and so cannot wait. */
  integer(scanner: Scanner, what: string): Integer {
    const at = scanner.position;
    const value = this.expression(scanner);
    if (isInteger(value)) return value;
    throw new Mistake(
      `${what} must be a number that is known at this line`,
      at,
      'define its names further up',
    );
  }

  integerBetween(scanner: Scanner, what: string, min: number, max: number): number {
    const at = scanner.position;
    const value = this.integer(scanner, what);
    if (value < min || value > max)
      throw new Mistake(`${what} must be from ${min} to ${max}, not ${value}`, at);
    return Number(value);
  }

  defineLabel(name: string, at?: number): Label {
    const label = this.names.newLabel(name, this.mark, at).moveTo(this.chunk.here);
    this.assembly.labels.push(label);
    const isInside = name[0] === '.' && this.chunk === this.dataObjects;
    if (!isInside && this.chunk.kind !== 'discarded') this.tracker.waiting.push(label);
    return label;
  }

  /** Starts an object that the source does not name. */
  startBlock(name: string): Label {
    const label = this.labelHere(name);
    this.tracker.waiting.push(label);
    this.beginData(4);
    return label;
  }

  claim(bytes: number): void {
    this.assembly.bytesClaimed += bytes;
    if (this.assembly.bytesClaimed > LIMITS.programBytes) throw tooLarge();
  }

  align(alignment: Alignment, isImplicit = false): void {
    const { chunk } = this;
    this.tracker.beforePadding(isImplicit);
    // Where a tool or the source has chosen the address, the padding must follow from that.
    const isPlaced = chunk.kind !== 'code' && (chunk.origin ?? this.assembly.dialect.map) !== undefined;
    if (!isPlaced) chunk.alignment = Math.max(chunk.alignment, alignment.bytes);
    if (
      isPlaced ||
      chunk.pieces.length > 0 ||
      alignment.filler ||
      (chunk.kind === 'code' && chunk.length % alignment.bytes)
    ) {
      chunk.addPiece(new Padding(this, alignment));
    } else {
      const size = paddingAt(chunk.length, alignment);
      this.claim(size);
      chunk.length += size;
    }
  }

  /** Call it before reading a directive's values, since it may move `.` and the last label. */
  beginData(width: number, alignsItself = false): void {
    const { chunk, tracker } = this;
    // Among instructions, a word is an instruction written by hand, and must stay where it is.
    const isData = chunk.kind === 'code' ? tracker.open !== undefined : chunk.kind !== 'discarded';
    if (alignsItself && this.alignsData && this.syntax.alignsData && isData)
      this.align({ bytes: width }, true);
    tracker.beforeData();
    if (chunk.kind !== 'code') return;
    if (width % 2 !== 0) chunk.mayBeMisaligned = true;
    this.noteLine();
  }

  beginInstruction(): void {
    if (this.chunk.kind !== 'code') {
      if (this.chunk === this.dataObjects) this.enterWithLabel(this.sections.named('.text'));
      else if (this.sections.undecided.has(this.chunk) && this.chunk.length === 0) this.chunk.kind = 'code';
      else return this.beginData(4);
    }
    const { chunk } = this;
    let start: Position | undefined;
    if (chunk.mayBeMisaligned) {
      this.align({ bytes: this.assembly.set.has('c') ? 2 : 4 }, true);
      chunk.mayBeMisaligned = false;
      start = chunk.here;
    }
    chunk.alignment = Math.max(chunk.alignment, this.compressing ? 2 : 4);
    chunk.firstInstruction ??= chunk.here;
    this.tracker.beforeInstruction(start);
    this.noteLine();
  }

  /** Tells of a line that other tools read otherwise. Whoever has named a dialect has settled that. */
  doubt(kind: string, mistake: Mistake): void {
    if (!this.assembly.dialect.name) this.assembly.mistakes.warn(kind, mistake, this.statement);
  }

  finish(): void {
    for (const tracker of this.trackers.values()) tracker.finish();
  }

  /** After data, `.` belongs to that data and not to what comes next, so that `end = .` marks its end. */
  private dot(): Label {
    const label = this.labelHere();
    if (this.tracker.waiting.length === 0 && !this.chunk.anchor) label.block = this.tracker.open;
    return label;
  }

  private noteLine(): void {
    const { chunk } = this;
    const { file, line } = originOf(this.statement);
    chunk.lineRows.add(chunk.length, chunk.pieces.length, file.index, line);
  }

  private trackerOf(chunk: Chunk): BlockTracker {
    let tracker = this.trackers.get(chunk);
    if (!tracker) this.trackers.set(chunk, (tracker = new BlockTracker(chunk)));
    return tracker;
  }
}
