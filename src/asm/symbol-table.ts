import { registerNames, registerNumber } from '../isa/registers.js';
import { didYouMean } from '../text/suggest.js';
import { type InputFile, Mistake, placeOf, quoted, recall } from './mistakes.js';
import { AsmSymbol, type FileSymbols, type Scope, Trait, alreadyDefined } from './symbols.js';

function seenFrom(scope: Scope, symbol: AsmSymbol): AsmSymbol {
  return symbol.scope === scope || symbol.scope === scope.parent ? symbol : (symbol.entry ?? symbol);
}

/** Looking for a suggestion reads every name, so only the first few errors get one. */
const NAMES_SEARCHED = 100_000;

const QUOTES_HINT =
  "here double quotes hold a name; text needs '.ascii' or '.string', and a character single quotes";
const RIPES_DEVICE = /^(LED_MATRIX|SWITCHES|D_PAD)_\d+_/;
const LINK_WITH_CC = "link this source with 'zor cc'";
/** Enough characters to hold a compiler's `.file` line. */
const FIRST_LINES = 500;

/** For the routines that a compiler calls of its own accord. */
function libraryHint(name: string): string | undefined {
  if (/^__riscv_(save|restore)_\d+$/.test(name))
    return `it is in GCC's library: compile without -msave-restore, or ${LINK_WITH_CC}`;
  return /^__([a-z]+[sdt][if]\d|(fix|float)[a-z]+)$/.test(name)
    ? `it is in GCC's library: ${LINK_WITH_CC}`
    : undefined;
}

/** The names of the whole program. */
export class SymbolTable {
  readonly files: FileSymbols[] = [];
  /** Global names, `@` names, and those that the linker provides. */
  readonly globals = new Map<string, AsmSymbol>();
  private readonly weak = new Set<AsmSymbol>();
  private searched = 0;

  constructor(private readonly sources: readonly InputFile[]) {}

  /** Before linking, a name that is not defined yet gives undefined; then it is a mistake. */
  resolve(symbol: AsmSymbol, linking: boolean): AsmSymbol | undefined {
    if (symbol.isDefined) return symbol;
    const { name, scope } = symbol;
    const near = scope.defined(name);
    if (near) return near;
    const inFile = scope.file.candidates(name);
    if (!linking) return inFile.length === 1 ? seenFrom(scope, inFile[0]) : undefined;
    const found = inFile.length > 0 ? inFile : this.elsewhere(symbol);
    if (found.length > 1) {
      const places = found.slice(0, 3).map((each) => placeOf(recall(each.mark!, this.sources)));
      const hint = inFile.length > 0 ? 'rename one of them' : "mark the one that you mean with '.globl'";
      throw new Mistake(
        `${quoted(name)} is ambiguous: it is defined at ${places.join(' and ')}`,
        undefined,
        hint,
      );
    }
    const meant = found.at(0) ?? scope.file.sectionStart(name);
    if (!meant) throw this.undefinedName(symbol);
    return seenFrom(scope, meant);
  }

  /** The global of this name, or else every file's own. */
  definitions(name: string): readonly AsmSymbol[] {
    const global = this.globals.get(name);
    return global ? [global] : this.files.flatMap((file) => file.candidates(name));
  }

  /** Makes a name that a file has marked visible to the others. A weak or common definition gives way. */
  export(symbol: AsmSymbol, name: string, isWeak: boolean): void {
    const rival = this.globals.get(name);
    symbol.note(Trait.Global);
    if (isWeak || symbol.is(Trait.Common)) this.weak.add(symbol);
    if (!rival || rival === symbol) return void this.globals.set(name, symbol);
    if (!this.weak.has(rival) && !this.weak.has(symbol)) {
      if (symbol.value !== undefined && symbol.value === rival.value) return;
      throw alreadyDefined(rival);
    }
    const isLarger =
      symbol.is(Trait.Common) &&
      rival.is(Trait.Common) &&
      Number(symbol.size!.bytes) > Number(rival.size!.bytes);
    const [winner, loser] = !this.weak.has(symbol) || isLarger ? [symbol, rival] : [rival, symbol];
    this.globals.set(name, winner);
    loser.chunk = undefined;
    loser.value = winner;
  }

  private elsewhere(symbol: AsmSymbol): readonly AsmSymbol[] {
    const { name } = symbol;
    const { file } = symbol.scope;
    const isWeak = symbol.is(Trait.WeaklyNamed) || file.exports.get(name)?.binding === 'weak';
    if (isWeak && !this.globals.has(name)) {
      const zero = new AsmSymbol(name, file.top);
      zero.value = 0;
      return [zero];
    }
    if (name[0] === '@' && !this.globals.has(name) && name.includes('.'))
      return this.definitions(name.slice(1));
    return name[0] === '.' && !this.globals.has(name) ? [] : this.definitions(name);
  }

  private undefinedName(symbol: AsmSymbol): Mistake {
    const { name, scope } = symbol;
    if (/^\d/.test(name)) {
      const side = name.endsWith('f') ? 'after' : 'before';
      return new Mistake(`there is no label '${name.slice(0, -1)}:' ${side} this line`);
    }
    if (registerNumber(name) !== undefined) {
      return new Mistake(`${quoted(name)} is a register, but a number or a label belongs here`);
    }
    let hint = libraryHint(name);
    if (RIPES_DEVICE.test(name)) hint = 'it belongs to a device of Ripes; zor has only a console';
    if (symbol.is(Trait.Quoted)) hint ??= QUOTES_HINT;
    if (hint === undefined && this.searched < NAMES_SEARCHED) {
      const known = [...this.globals.keys(), ...this.files.flatMap((file) => [...file.definedNames()])];
      this.searched += known.length;
      hint = didYouMean(name, known) ?? didYouMean(name, registerNames());
    }
    const { source } = scope.file;
    if (!source.name.endsWith('.S') && source.text.includes(`#define ${name} `)) {
      hint = "'#define' is a comment unless the file's name ends in '.S'; or use '.equ'";
    }
    if (/^\s*\.file\s+".*\.c"/.test(source.text.slice(0, FIRST_LINES)))
      hint ??= `if it is the C library's, ${LINK_WITH_CC}`;
    if (scope.file.exports.has(name)) hint ??= 'is a source file missing from the command?';
    return new Mistake(`${quoted(name)} is not defined`, undefined, hint);
  }
}
