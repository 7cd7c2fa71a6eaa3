import type { Block, Chunk, Position } from './chunk.js';
import type { Expression } from './expressions/expression.js';
import { type InputFile, type Mark, Mistake, placeOf, quoted, recall } from './mistakes.js';
import type { Sections } from './sections.js';

/** What is known of a symbol. These are bits, as a program may have a million symbols. */
export const Trait = {
  Global: 1 << 0,
  Common: 1 << 1,
  /** From `.type`. */
  Function: 1 << 2,
  Object: 1 << 3,
  /** It is `@object.routine`. */
  EntryOffset: 1 << 4,
  JumpedTo: 1 << 5,
  Called: 1 << 6,
  AddressTaken: 1 << 7,
  /** It is the target of a `.weakref`, and so 0 if nothing defines it. */
  WeaklyNamed: 1 << 8,
  /** It has been written in quotes, perhaps by someone who meant a string. */
  Quoted: 1 << 9,
} as const;

/** A name, from its first mention. It becomes a label, gets a value, or stands for one in a wider scope. */
export class AsmSymbol {
  chunk: Chunk | undefined = undefined;
  offset = 0;
  piecesBefore = 0;
  value: Expression | undefined = undefined;
  /** Where it is defined. */
  mark: Mark | undefined = undefined;
  /** From `.size`. */
  size: { readonly bytes: Expression; readonly mark: Mark } | undefined = undefined;
  /** The bytes that it starts, ends or lies in. */
  block: Block | undefined = undefined;
  /** For a public routine, the entry through which other code objects reach it. */
  entry: AsmSymbol | undefined = undefined;
  private traits = 0;

  constructor(
    readonly name: string,
    readonly scope: Scope,
  ) {}

  get isDefined(): boolean {
    return this.chunk !== undefined || this.value !== undefined;
  }

  /** Numeric labels and a compiler's own stay out of the symbol table. */
  get isTemporary(): boolean {
    return /^(\d|\.L|\.$)/.test(this.name);
  }

  /** Whether it has any of these. */
  is(traits: number): boolean {
    return (this.traits & traits) !== 0;
  }

  note(traits: number): void {
    this.traits |= traits;
  }

  isLabel(): this is Label {
    return this.chunk !== undefined;
  }

  moveTo({ chunk, offset, piecesBefore }: Position): Label {
    this.chunk = chunk;
    this.offset = offset;
    this.piecesBefore = piecesBefore;
    return this as Label;
  }
}

export type Label = AsmSymbol & { chunk: Chunk };

/** Scopes nest: a source file, a code object, and the dotted names after a label. */
export class Scope {
  readonly names = new Map<string, AsmSymbol>();

  constructor(
    readonly file: FileSymbols,
    readonly parent?: Scope,
  ) {}

  mention(name: string): AsmSymbol {
    let symbol = this.names.get(name);
    if (!symbol) this.names.set(name, (symbol = new AsmSymbol(name, this)));
    return symbol;
  }

  defined(name: string): AsmSymbol | undefined {
    const symbol = this.names.get(name);
    return symbol?.isDefined ? symbol : this.parent?.defined(name);
  }
}

export function alreadyDefined({ name, mark, scope }: AsmSymbol, at?: number): Mistake {
  const place = mark === undefined ? '' : `, at ${placeOf(recall(mark, scope.file.sources))}`;
  return new Mistake(`${quoted(name)} is already defined${place}`, at);
}

/** The names of one source file, with what it includes. */
export class FileSymbols {
  readonly top: Scope = new Scope(this);
  readonly exports = new Map<string, { binding: 'global' | 'weak' | 'local'; mark: Mark }>();
  /** The labels of inner scopes, which the rest of the file may use where there is only one of a name. */
  private readonly inner = new Map<string, AsmSymbol[]>();
  private readonly numbered = new Map<number, { last?: AsmSymbol; next?: AsmSymbol }>();
  private outer = this.top;
  private dotted: Scope | undefined;
  private prefix = '';
  sections?: Sections;

  /** `.L` names are a compiler's, and good throughout the file, unless it is in the `.s3` dialect. */
  private readonly isS3: boolean;

  constructor(
    readonly source: InputFile,
    readonly sources: readonly InputFile[],
  ) {
    this.isS3 = /\.s3$/i.test(source.name);
  }

  enterCodeObject(name: string): void {
    this.outer = new Scope(this, this.top);
    this.dotted = undefined;
    this.prefix = `${name}.`;
  }

  mention(name: string): AsmSymbol {
    const first = name.charCodeAt(0);
    if (first >= 48 && first <= 57) return this.mentionNumbered(name);
    const symbol = this.top.names.get(name);
    return symbol?.value === undefined ? this.scopeOf(name).mention(name) : symbol;
  }

  /** What the name means here, if it is defined by now. */
  lookUp(name: string): AsmSymbol | undefined {
    return this.scopeOf(name).defined(name);
  }

  /** The definitions that a name could mean from anywhere in the file. */
  candidates(name: string): readonly AsmSymbol[] {
    const symbol = this.top.defined(name);
    return symbol ? [symbol] : (this.inner.get(name) ?? []);
  }

  /** A section's name stands for its start. Its data then form one object, since that address reaches them all. */
  sectionStart(name: string): AsmSymbol | undefined {
    const chunk = this.sections?.first(name);
    if (!chunk) return undefined;
    const label = this.top.mention(name).moveTo({ chunk, offset: 0, piecesBefore: 0 });
    if (chunk.kind === 'code') return label;
    chunk.anchor = label;
    label.block = { label, endOffset: 0, endPieces: 0, isCode: false, object: undefined };
    chunk.blocks.unshift(label.block);
    return label;
  }

  *definedNames(): Iterable<string> {
    for (const symbol of this.top.names.values()) if (symbol.isDefined) yield symbol.name;
    yield* this.inner.keys();
  }

  newLabel(written: string, mark: Mark, at?: number): AsmSymbol {
    if (/^\d/.test(written)) return this.newNumbered(written, mark, at);
    const name = this.prefix && written.startsWith(this.prefix) ? written.slice(this.prefix.length) : written;
    const symbol = this.mention(name);
    if (symbol.isDefined) throw alreadyDefined(symbol, at);
    symbol.mark = mark;
    if (symbol.scope !== this.top) {
      this.addInner(name, symbol);
      if (symbol.scope === this.outer) this.addInner(this.prefix + name, symbol);
    }
    if (name[0] !== '.') this.dotted = undefined;
    return symbol;
  }

  /** Uses so far keep the value that they saw. */
  newConstant(name: string, mark: Mark, mayRedefine: boolean): AsmSymbol {
    const old = this.lookUp(name);
    if (old && (old.isLabel() || !mayRedefine)) throw alreadyDefined(old);
    if (old) this.top.names.delete(name);
    const symbol = this.top.mention(name);
    symbol.mark = mark;
    return symbol;
  }

  private addInner(name: string, symbol: AsmSymbol): void {
    const others = this.inner.get(name);
    if (others) others.push(symbol);
    else this.inner.set(name, [symbol]);
  }

  private scopeOf(name: string): Scope {
    if (name[0] !== '.') return this.outer;
    if (name[1] === 'L' && !this.isS3) return this.top;
    return (this.dotted ??= new Scope(this, this.outer));
  }

  private numberedEntry(number: number): { last?: AsmSymbol; next?: AsmSymbol } {
    let entry = this.numbered.get(number);
    if (!entry) this.numbered.set(number, (entry = {}));
    return entry;
  }

  private mentionNumbered(name: string): AsmSymbol {
    const entry = this.numberedEntry(parseInt(name, 10));
    if (name.endsWith('f')) return (entry.next ??= new AsmSymbol(name, this.top));
    return entry.last ?? new AsmSymbol(name, this.top);
  }

  private newNumbered(name: string, mark: Mark, at?: number): AsmSymbol {
    if (!/^\d+$/.test(name))
      throw new Mistake('a label is a number, or a name that starts with a letter', at);
    const entry = this.numberedEntry(Number(name));
    entry.last = entry.next ?? new AsmSymbol(name, this.top);
    entry.next = undefined;
    entry.last.mark = mark;
    return entry.last;
  }
}
