import { registerNames, registerNumber } from '../isa/registers.js';
import { didYouMean } from '../text/suggest.js';
import type { Block, Chunk, Position } from './chunk.js';
import type { Expression } from './expressions/expression.js';
import { type InputFile, Mistake, type Statement, placeOf, quoted } from './mistakes.js';

/** A name, from its first mention. It becomes a label, gets a value, or stands for one in a wider scope. */
export class AsmSymbol {
  chunk: Chunk | undefined = undefined;
  offset = 0;
  piecesBefore = 0;
  value: Expression | undefined = undefined;
  /** Where it is defined. */
  statement: Statement | undefined = undefined;
  /** From `.size`. */
  size: { readonly bytes: Expression; readonly statement: Statement } | undefined = undefined;
  /** From `.type`. */
  type: 'function' | 'object' | undefined = undefined;
  /** The bytes that it starts, ends or lies in. */
  block: Block | undefined = undefined;
  /** It is `@object.routine`. */
  isEntryOffset = false;
  /** For a public routine, the entry through which other code objects reach it. */
  entry: AsmSymbol | undefined = undefined;
  isGlobal = false;
  isCommon = false;
  isJumpedTo = false;
  isCalled = false;
  isAddressTaken = false;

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
class Scope {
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

function alreadyDefined(symbol: AsmSymbol, at?: number): Mistake {
  const message = `${quoted(symbol.name)} is already defined`;
  return new Mistake(symbol.statement ? `${message}, at ${placeOf(symbol.statement)}` : message, at);
}

/** The names of one source file, with what it includes. */
export class FileSymbols {
  readonly top: Scope = new Scope(this);
  readonly exports = new Map<string, { binding: 'global' | 'weak' | 'local'; statement: Statement }>();
  /** The labels of inner scopes, which the rest of the file may use where there is only one of a name. */
  private readonly inner = new Map<string, AsmSymbol[]>();
  private readonly numbered = new Map<number, { last?: AsmSymbol; next?: AsmSymbol }>();
  private outer = this.top;
  private dotted: Scope | undefined;
  private prefix = '';

  /** `.L` names are a compiler's, and good throughout the file, unless it is in the `.s3` dialect. */
  private readonly isS3: boolean;

  constructor(readonly source: InputFile) {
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

  *definedNames(): Iterable<string> {
    for (const symbol of this.top.names.values()) if (symbol.isDefined) yield symbol.name;
    yield* this.inner.keys();
  }

  newLabel(written: string, statement: Statement, at?: number): AsmSymbol {
    if (/^\d/.test(written)) return this.newNumbered(written, statement, at);
    const name = this.prefix && written.startsWith(this.prefix) ? written.slice(this.prefix.length) : written;
    const symbol = this.mention(name);
    if (symbol.isDefined) throw alreadyDefined(symbol, at);
    symbol.statement = statement;
    if (symbol.scope !== this.top) {
      this.addInner(name, symbol);
      if (symbol.scope === this.outer) this.addInner(this.prefix + name, symbol);
    }
    if (name[0] !== '.') this.dotted = undefined;
    return symbol;
  }

  /** Uses so far keep the value that they saw. */
  newConstant(name: string, statement: Statement, mayRedefine: boolean): AsmSymbol {
    const old = this.lookUp(name);
    if (old && (old.isLabel() || !mayRedefine)) throw alreadyDefined(old);
    if (old) this.top.names.delete(name);
    const symbol = this.top.mention(name);
    symbol.statement = statement;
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

  private newNumbered(name: string, statement: Statement, at?: number): AsmSymbol {
    if (!/^\d+$/.test(name))
      throw new Mistake('a label is a number, or a name that starts with a letter', at);
    const entry = this.numberedEntry(Number(name));
    entry.last = entry.next ?? new AsmSymbol(name, this.top);
    entry.next = undefined;
    entry.last.statement = statement;
    return entry.last;
  }
}

function seenFrom(scope: Scope, symbol: AsmSymbol): AsmSymbol {
  return symbol.scope === scope || symbol.scope === scope.parent ? symbol : (symbol.entry ?? symbol);
}

/** Looking for a suggestion reads every name, so only the first few errors get one. */
const NAMES_SEARCHED = 100_000;

/** The names of the whole program. */
export class SymbolTable {
  readonly files: FileSymbols[] = [];
  /** Global names, `@` names, and those that the linker provides. */
  readonly globals = new Map<string, AsmSymbol>();
  private readonly weak = new Set<AsmSymbol>();
  private searched = 0;

  /** Before linking, a name that is not defined yet gives undefined; then it is a mistake. */
  resolve(symbol: AsmSymbol, linking: boolean): AsmSymbol | undefined {
    if (symbol.isDefined) return symbol;
    const { name, scope } = symbol;
    const near = scope.defined(name);
    if (near) return near;
    const inFile = scope.file.candidates(name);
    if (!linking) return inFile.length === 1 ? seenFrom(scope, inFile[0]) : undefined;
    const found = inFile.length > 0 ? inFile : this.elsewhere(name, scope.file);
    if (found.length > 1) {
      const places = found.slice(0, 3).map((each) => placeOf(each.statement!));
      const hint = inFile.length > 0 ? 'rename one of them' : "mark the one that you mean with '.globl'";
      throw new Mistake(
        `${quoted(name)} is ambiguous: it is defined at ${places.join(' and ')}`,
        undefined,
        hint,
      );
    }
    if (found.length === 0) throw this.undefinedName(symbol);
    return seenFrom(scope, found[0]);
  }

  /** The global of this name, or else every file's own. */
  definitions(name: string): readonly AsmSymbol[] {
    const global = this.globals.get(name);
    return global ? [global] : this.files.flatMap((file) => file.candidates(name));
  }

  /** Makes a name that a file has marked visible to the others. A weak or common definition gives way. */
  export(symbol: AsmSymbol, name: string, isWeak: boolean): void {
    const rival = this.globals.get(name);
    symbol.isGlobal = true;
    if (isWeak || symbol.isCommon) this.weak.add(symbol);
    if (!rival || rival === symbol) return void this.globals.set(name, symbol);
    if (!this.weak.has(rival) && !this.weak.has(symbol)) {
      if (symbol.value !== undefined && symbol.value === rival.value) return;
      throw alreadyDefined(rival);
    }
    const isLarger =
      symbol.isCommon && rival.isCommon && Number(symbol.size!.bytes) > Number(rival.size!.bytes);
    const [winner, loser] = !this.weak.has(symbol) || isLarger ? [symbol, rival] : [rival, symbol];
    this.globals.set(name, winner);
    loser.chunk = undefined;
    loser.value = winner;
  }

  private elsewhere(name: string, file: FileSymbols): readonly AsmSymbol[] {
    if (file.exports.get(name)?.binding === 'weak' && !this.globals.has(name)) {
      const zero = new AsmSymbol(name, file.top);
      zero.value = 0;
      return [zero];
    }
    if (name[0] === '@' && !this.globals.has(name) && name.includes('.'))
      return this.definitions(name.slice(1));
    return name[0] === '.' && !this.globals.has(name) ? [] : this.definitions(name);
  }

  private undefinedName({ name, scope }: AsmSymbol): Mistake {
    if (/^\d/.test(name)) {
      const side = name.endsWith('f') ? 'after' : 'before';
      return new Mistake(`there is no label '${name.slice(0, -1)}:' ${side} this line`);
    }
    if (registerNumber(name) !== undefined) {
      return new Mistake(`${quoted(name)} is a register, but a number or a label belongs here`);
    }
    let hint: string | undefined;
    if (this.searched < NAMES_SEARCHED) {
      const known = [...this.globals.keys(), ...this.files.flatMap((file) => [...file.definedNames()])];
      this.searched += known.length;
      hint = didYouMean(name, known) ?? didYouMean(name, registerNames());
    }
    const { source } = scope.file;
    if (!source.name.endsWith('.S') && source.text.includes(`#define ${name} `)) {
      hint = "'#define' is a comment unless the file's name ends in '.S'; or use '.equ'";
    }
    if (scope.file.exports.has(name)) hint ??= 'is a source file missing from the command?';
    return new Mistake(`${quoted(name)} is not defined`, undefined, hint);
  }
}
