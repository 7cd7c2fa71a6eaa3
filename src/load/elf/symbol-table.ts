// A linked file's symbols and relocations. Nearly all of them are a compiler's labels for branches and for DWARF,
// so those are read only when a relocation that matters names one.
import { lastAtOrBelow } from '../../text/search.js';
import { isLoaded, nameTable, viewOf, type ElfFile, type ElfSection } from './elf-file.js';
import {
  ELSEWHERE,
  FIRST_RESERVED_SECTION,
  RelocationType,
  SectionFlag,
  SectionType,
  Size,
  SymbolType,
} from './format.js';

export interface ElfSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly type: SymbolType;
  /** Absent unless the symbol lies in memory: it is then absolute, undefined or for debuggers. */
  readonly section?: ElfSection;
  /** For a local symbol, a number for the object file that it came from. */
  readonly origin?: number;
}

export interface Relocation {
  readonly site: number;
  readonly type: number;
  readonly symbol: ElfSymbol;
  readonly addend: number;
  /** Where the site lies. */
  readonly section: ElfSection;
}

// prettier-ignore
enum Field { Name = 0, Address = 4, Size = 8, Info = 12, Section = 14 }

// prettier-ignore
enum Character { Dot = 0x2e, A = 0x41, C = 0x43, L = 0x4c, N = 0x4e }

const NO_BYTES = new Uint8Array(0);

export class SymbolTable {
  /** Those read so far. */
  readonly all: ElfSymbol[] = [];
  private readonly byNumber = new Map<number, ElfSymbol>();
  private readonly count: number;
  private readonly view: DataView;
  private readonly largeIndexes: DataView;
  private readonly nameAt: (offset: number) => string;
  private readonly loaded: readonly (ElfSection | undefined)[];
  /** The numbers of the symbols that each name an object file, whose local symbols follow. */
  private readonly files: number[] = [];

  constructor(private readonly file: ElfFile) {
    const table = file.sections.find(({ type }) => type === SectionType.Symbols);
    const names = (table && file.sections.at(table.link)?.bytes) ?? NO_BYTES;
    this.view = viewOf(table?.bytes ?? NO_BYTES);
    this.largeIndexes = viewOf(
      file.sections.find(({ type }) => type === SectionType.SymbolSections)?.bytes ?? NO_BYTES,
    );
    this.count = Math.floor(this.view.byteLength / Size.Symbol);
    this.nameAt = nameTable(names);
    this.loaded = file.sections.map((section) => (isLoaded(section) ? section : undefined));
    const holdsData = this.loaded.map((section) => !!section && !(section.flags & SectionFlag.Execute));
    if (this.largeIndexes.byteLength > 0) holdsData[ELSEWHERE] = true;
    for (const number of notableSymbols(this.view, this.count, names, holdsData)) this.at(number);
  }

  /** Whether the linker kept its relocations. */
  get hasRelocations(): boolean {
    const { file, count, tables } = this;
    if (count === 0 || file.unlinked) return false;
    if (tables.reduce((sum, { size }) => sum + size, 0) > file.size)
      file.refuse('the file is damaged: its relocations overlap');
    // With --emit-relocs GNU ld keeps the empty .data and .bss, which is all that shows the flag if there were none.
    const data = this.loaded.filter((section) => section && !(section.flags & SectionFlag.Execute));
    return tables.length > 0 || (data.length > 0 && data.every((section) => section!.size === 0));
  }

  /** Those of these types, in what is loaded. */
  relocations(types: readonly RelocationType[]): Relocation[] {
    const relocations: Relocation[] = [];
    const wanted = new Uint8Array(256);
    for (const type of types) wanted[type] = 1;
    for (const table of this.hasRelocations ? this.tables : []) {
      const section = this.loaded.at(table.info);
      const view = viewOf(table.bytes);
      for (let at = 0; section && at + Size.Relocation <= table.bytes.length; at += Size.Relocation) {
        const type = table.bytes[at + 4];
        if (!wanted[type]) continue;
        const number = view.getUint32(at + 4, true) >>> 8;
        if (number >= this.count)
          this.file.refuse(`the file is damaged: ${table.name} names a symbol that is not there`);
        const site = view.getUint32(at, true);
        relocations.push({
          site,
          type,
          symbol: this.at(number),
          addend: view.getInt32(at + 8, true),
          section,
        });
      }
    }
    return relocations;
  }

  private get tables(): ElfSection[] {
    return this.file.sections.filter((table) => table.type === SectionType.Relocations && !isLoaded(table));
  }

  private at(number: number): ElfSymbol {
    const known = this.byNumber.get(number);
    if (known) return known;
    const { view } = this;
    const at = number * Size.Symbol;
    const info = view.getUint8(at + Field.Info);
    const type = info & 0xf;
    const isLocal = info >> 4 === 0;
    const section = this.sectionOf(number);
    const isNamed = section || type === SymbolType.File || !isLocal;
    if (type === SymbolType.File) this.files.push(number);
    const symbol = {
      name: isNamed ? this.nameAt(view.getUint32(at + Field.Name, true)) : '',
      address:
        view.getUint32(at + Field.Address, true) + (section && this.file.unlinked ? section.address : 0),
      size: view.getUint32(at + Field.Size, true),
      type,
      section,
      origin: isLocal ? this.originOf(number) : undefined,
    };
    this.byNumber.set(number, symbol);
    this.all.push(symbol);
    return symbol;
  }

  private sectionOf(number: number): ElfSection | undefined {
    const index = this.view.getUint16(number * Size.Symbol + Field.Section, true);
    if (index < FIRST_RESERVED_SECTION) return this.loaded.at(index);
    const isListed = index === ELSEWHERE && 4 * number + 4 <= this.largeIndexes.byteLength;
    return isListed ? this.loaded.at(this.largeIndexes.getUint32(4 * number, true)) : undefined;
  }

  /** Symbols that the linker itself made local follow a file with no name. */
  private originOf(number: number): number | undefined {
    const file = this.files[lastAtOrBelow(this.files, number)] ?? 0;
    return file > 0 && this.byNumber.get(file)?.name === '' ? undefined : file;
  }
}

/** The numbers of all symbols but a compiler's labels outside data. Its `.LC` and `.LANCHOR` may lie among code. */
function notableSymbols(view: DataView, count: number, names: Uint8Array, holdsData: boolean[]): number[] {
  const numbers = [];
  for (let number = 0, at = 0; number < count; number++, at += Size.Symbol) {
    const name = view.getUint32(at + Field.Name, true);
    const third = names[name + 2];
    const isPlainLabel =
      names[name] === Character.Dot &&
      names[name + 1] === Character.L &&
      third !== Character.C &&
      (third !== Character.A || names[name + 3] !== Character.N);
    if (
      !isPlainLabel ||
      view.getUint8(at + Field.Info) !== 0 ||
      holdsData[view.getUint16(at + Field.Section, true)]
    )
      numbers.push(number);
  }
  return numbers;
}
