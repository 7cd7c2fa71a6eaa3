import { lastAtOrBelow } from '../text/search.js';
import type { FunctionRange, Program, ProgramSymbol } from './program.js';

export interface SourcePlace {
  readonly file: string;
  readonly line: number;
  /** The line itself, if the file is at hand. */
  readonly text?: string;
  readonly library: boolean;
}

export interface Call {
  readonly routine?: string;
  readonly source?: SourcePlace;
}

interface Sorted {
  readonly symbols: readonly ProgramSymbol[];
  readonly addresses: readonly number[];
}

function sorted(symbols: readonly ProgramSymbol[]): Sorted {
  // Of several names for one address, a search finds the last: keep that the first declared.
  const ordered = symbols.toReversed().sort((a, b) => a.address - b.address);
  return { symbols: ordered, addresses: ordered.map(({ address }) => address) };
}

/** The last entry is where one more line would start. */
function startsOfLines(text: string): Uint32Array {
  let lines = 1;
  for (let at = 0; (at = text.indexOf('\n', at) + 1) > 0;) lines++;
  const starts = new Uint32Array(lines + 1);
  for (let line = 1; line < lines; line++) starts[line] = text.indexOf('\n', starts[line - 1]) + 1;
  starts[lines] = text.length + 1;
  return starts;
}

/**
 * From the addresses of running code to source lines and names, and back. Its tables are built on first use,
 * as most runs need none.
 */
export class SourceMap {
  private routines?: Sorted;
  private labels?: Sorted;
  private functionStarts?: readonly number[];
  private readonly fileLines = new Map<number, readonly string[]>();
  private readonly lineStarts = new Map<number, Uint32Array>();

  /** The loader moved the code by `shift`. */
  constructor(
    readonly program: Program,
    readonly shift = 0,
  ) {}

  linesOf(file: number): readonly string[] {
    const lines = this.fileLines.get(file) ?? this.program.files[file].text?.split('\n') ?? [];
    this.fileLines.set(file, lines);
    return lines;
  }

  place(file: number, line: number): SourcePlace {
    const { name, library = false } = this.program.files[file];
    return { file: name, line, text: this.lineText(file, line), library };
  }

  placeOf(address: number): SourcePlace | undefined {
    const row = this.rowOf(address);
    return row < 0 ? undefined : this.place(this.program.lines.files[row], this.program.lines.lines[row]);
  }

  /** Code with no source line counts as a library's. */
  isLibraryCode(address: number): boolean {
    const row = this.rowOf(address);
    return row < 0 || this.program.files[this.program.lines.files[row]].library === true;
  }

  /** The function whose code this is, and then each one that it was inlined in. Never empty. */
  callsAt(address: number): Call[] {
    let source = this.placeOf(address);
    const calls = this.functionsAt(address).map(({ name, inlinedAt }) => {
      const call = { routine: name, source };
      source = inlinedAt && this.place(inlinedAt.file, inlinedAt.line);
      return call;
    });
    // What a library inlines in itself would only be noise.
    const shown = calls.filter((call, index) => !(call.source?.library && calls[index + 1]?.source?.library));
    return shown.length > 0 ? shown : [{ routine: this.routineAt(address), source }];
  }

  /** The routine that was called to get here: inlined functions count as part of it. */
  routineAt(address: number): string | undefined {
    const outermost = this.functionsAt(address).at(-1);
    if (outermost) return outermost.name;
    this.routines ??= sorted(this.program.symbols.filter(({ kind }) => kind === 'routine'));
    const { symbols, addresses } = this.routines;
    return (symbols[lastAtOrBelow(addresses, this.linkAddress(address))] as ProgramSymbol | undefined)?.name;
  }

  /** The name of the code label at exactly this address. */
  labelAt(address: number): string | undefined {
    this.labels ??= sorted(this.program.symbols.filter(({ kind }) => kind !== 'data'));
    const { symbols, addresses } = this.labels;
    const index = lastAtOrBelow(addresses, this.linkAddress(address));
    return addresses[index] === this.linkAddress(address) ? symbols[index].name : undefined;
  }

  /** Where code that was linked at `linkAddress` runs. */
  runAddress(linkAddress: number): number {
    return (linkAddress + this.shift) >>> 0;
  }

  /** One message should not cost a string for each line of a long file. */
  private lineText(file: number, line: number): string | undefined {
    const { text } = this.program.files[file];
    if (text === undefined) return undefined;
    const starts = this.lineStarts.get(file) ?? startsOfLines(text);
    this.lineStarts.set(file, starts);
    return line > 0 && line < starts.length ? text.slice(starts[line - 1], starts[line] - 1) : undefined;
  }

  /** The innermost first. */
  private functionsAt(runAddress: number): FunctionRange[] {
    const { functions = [] } = this.program;
    const address = this.linkAddress(runAddress);
    this.functionStarts ??= functions.map((range) => range.address);
    const found: FunctionRange[] = [];
    for (let index = lastAtOrBelow(this.functionStarts, address); index >= 0; index--) {
      const range = functions[index];
      if (address < range.address + range.size) found.push(range);
      if (!range.inlinedAt) break;
    }
    return found;
  }

  private linkAddress(address: number): number {
    return (address - this.shift) >>> 0;
  }

  private rowOf(address: number): number {
    const { addresses, lines } = this.program.lines;
    const row = lastAtOrBelow(addresses, this.linkAddress(address));
    return row >= 0 && lines[row] > 0 ? row : -1;
  }
}
