// What a program takes from DWARF. Each part is decoded on first use, as most runs never fault.
import { once } from '../../isa/define.js';
import type { LocalsMap } from '../../objects/locals.js';
import { FunctionIndex } from '../locals/function-index.js';
import { DwarfLocals } from '../locals/locals-map.js';
import type { LineTable, Section, SourceFile, SourceLine } from '../program.js';
import { LinkedBytes } from '../statics.js';
import { Cursor, asFarAsReadable, type DebugSections } from './cursor.js';
import { numberIn } from './forms.js';
import { LineProgram, type Row } from './line-program.js';
import { stackParameterBytes, type Signature } from './parameters.js';
import { rangesOf } from './ranges.js';
import { holderOf, typeEntryOf } from './references.js';
import { SourceFiles, type ReadFile } from './source-files.js';
import { ADDRESS_BYTES, Attribute, readUnits, type Entry } from './units.js';
import { Variables, type ScopedFunction } from './variables.js';

enum Tag {
  Parameter = 0x05,
  Ellipsis = 0x18,
  InlinedCall = 0x1d,
  Function = 0x2e,
  Variable = 0x34,
}

enum Operation {
  Address = 0x03,
  IndexedAddress = 0xa1,
}

export class DebugInfo {
  private readonly sources: SourceFiles;

  /** The linker leaves the description of code that it dropped, at addresses that `isCode` refuses. */
  constructor(
    private readonly sections: DebugSections,
    private readonly isCode: (start: number, end: number) => boolean,
    readFile: ReadFile | undefined,
  ) {
    this.sources = new SourceFiles(readFile);
  }

  private readonly units = once(() => readUnits(this.sections));

  /** By offset in .debug_line. */
  private readonly linePrograms = once(() => {
    const directories = new Map<number, string | undefined>();
    for (const unit of this.units()) {
      const directory = unit.root.values.get(Attribute.Directory);
      asFarAsReadable(() => directories.set(unit.base(Attribute.LineProgram), unit.string(directory)));
    }
    const programs = new Map<number, LineProgram>();
    const cursor = new Cursor(this.sections('.debug_line'));
    asFarAsReadable(() => {
      while (!cursor.atEnd) {
        const offset = cursor.position;
        const body = cursor.part(cursor.unsigned(4));
        const directory = directories.get(offset) ?? '';
        asFarAsReadable(() =>
          programs.set(offset, new LineProgram(body, this.sections, this.sources, directory)),
        );
      }
    });
    return programs;
  });

  /** By offset. */
  private readonly entries = once(() => {
    const entries = new Map<number, Entry>();
    for (const unit of this.units()) {
      asFarAsReadable(() => {
        for (let entry = unit.nextEntry(); entry; entry = unit.nextEntry()) entries.set(entry.offset, entry);
      });
    }
    return entries;
  });

  files(): readonly SourceFile[] {
    this.linePrograms();
    return this.sources.all;
  }

  readonly lines = once((): LineTable => {
    const sequences: Row[][] = [];
    for (const program of this.linePrograms().values()) {
      asFarAsReadable(() => {
        for (const rows of program.sequences()) {
          if (this.isCode(rows[0].address, rows[rows.length - 1].address)) sequences.push(rows);
        }
      });
    }
    const table = { addresses: [] as number[], files: [] as number[], lines: [] as number[] };
    for (const { address, file, line } of sequences.sort((a, b) => a[0].address - b[0].address).flat()) {
      const last = table.addresses.at(-1) ?? -1;
      if (address < last) continue;
      // Of several rows for one address, the last describes the instruction there.
      const row = table.addresses.length - Number(address === last);
      [table.addresses[row], table.files[row], table.lines[row]] = [address, file, line];
    }
    return table;
  });

  /** By the offset of the function's entry. */
  private readonly signatures = once(() => {
    const signatures = new Map<number | undefined, Signature>();
    for (const entry of this.entries().values()) {
      if (entry.tag === Tag.Function)
        signatures.set(entry.offset, { routine: entry, parameters: [], variadic: false });
      const owner = signatures.get(entry.parent);
      if (owner && entry.tag === Tag.Parameter) owner.parameters.push(entry);
      if (owner && entry.tag === Tag.Ellipsis) owner.variadic = true;
    }
    return signatures;
  });

  private readonly entryAt = (offset: number): Entry | undefined => this.entries().get(offset);
  private readonly typeOf = (entry: Entry): Entry | undefined => typeEntryOf(entry, this.entryAt);

  private readonly nameOf = (entry: Entry): string | undefined => {
    const holder = holderOf(entry, Attribute.Name, this.entryAt);
    let name: string | undefined;
    asFarAsReadable(() => (name = holder?.unit.string(holder.values.get(Attribute.Name))));
    return name;
  };

  private readonly variables = new Variables({
    entries: () => this.entries().values(),
    nameOf: this.nameOf,
    typeOf: this.typeOf,
  });

  readonly functions = once((): ScopedFunction[] => {
    const functions: ScopedFunction[] = [];
    for (const entry of this.entries().values()) {
      if (entry.tag !== Tag.Function && entry.tag !== Tag.InlinedCall) continue;
      asFarAsReadable(() => {
        const ranges = rangesOf(entry).filter(([start, end]) => this.isCode(start, end));
        const name = ranges.length > 0 ? this.nameOf(entry) : undefined;
        const inlinedAt = this.sourceLine(entry, entry, Attribute.CallFile, Attribute.CallLine);
        if (name === undefined || (entry.tag === Tag.InlinedCall && !inlinedAt)) return;
        const signature = this.signatures().get(entry.offset);
        const bytes = signature && stackParameterBytes(signature, this.typeOf);
        const details = {
          scope: this.variables.scopeOf(entry),
          ...(inlinedAt && { inlinedAt }),
          ...(bytes !== undefined && { stackParameterBytes: bytes }),
        };
        for (const [start, end] of ranges)
          functions.push({ name, address: start, size: end - start, ...details });
      });
    }
    // The sort is stable, so among equal ranges the outer call stays first.
    return functions.sort((a, b) => a.address - b.address || b.size - a.size);
  });

  /** Where the variable at each address is declared. */
  readonly declarations = once(() => {
    const places = new Map<number, SourceLine>();
    for (const entry of this.entries().values()) {
      asFarAsReadable(() => {
        const address = entry.tag === Tag.Variable ? staticAddress(entry) : undefined;
        if (address === undefined) return;
        const place = this.declaredAt(entry);
        if (place) places.set(address, place);
      });
    }
    return places;
  });

  private readonly index = new FunctionIndex(
    this.units,
    (start, end) => this.isCode(start, end),
    (entry) => this.declaredAt(entry),
  );

  locals(code: readonly Section[]): LocalsMap {
    const linked = new LinkedBytes({ sections: code });
    return new DwarfLocals(this.index, (address) => linked.word(address), this.sections, this.functions);
  }

  private declaredAt(entry: Entry): SourceLine | undefined {
    const [file, line] = [Attribute.DeclaredFile, Attribute.DeclaredLine];
    return this.sourceLine(
      holderOf(entry, file, this.entryAt),
      holderOf(entry, line, this.entryAt),
      file,
      line,
    );
  }

  private sourceLine(
    withFile: Entry | undefined,
    withLine: Entry | undefined,
    fileAttribute: Attribute,
    lineAttribute: Attribute,
  ): SourceLine | undefined {
    const program = withFile && this.linePrograms().get(withFile.unit.base(Attribute.LineProgram));
    const file = program?.files[numberIn(withFile?.values.get(fileAttribute)) ?? -1];
    const line = numberIn(withLine?.values.get(lineAttribute));
    return file === undefined || line === undefined ? undefined : { file, line };
  }
}

function staticAddress({ values, unit }: Entry): number | undefined {
  const content = values.get(Attribute.Location)?.content;
  if (!(content instanceof Cursor)) return undefined;
  const expression = content.copy();
  const operation = expression.unsigned(1);
  if (operation !== Operation.Address && operation !== Operation.IndexedAddress) return undefined;
  const address =
    operation === Operation.Address
      ? expression.unsigned(ADDRESS_BYTES)
      : unit.indexedAddress(expression.leb());
  // With more operations, the address is the variable's value and not its place.
  return expression.atEnd ? address : undefined;
}
