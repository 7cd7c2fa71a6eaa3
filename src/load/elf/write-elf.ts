// A program as an ELF executable, for binutils, qemu-riscv32 and `readElf` alike.
import { alignUp } from '../../text/numbers.js';
import { lastAtOrBelow } from '../../text/search.js';
import type { Program, ProgramSymbol, Section } from '../program.js';
import {
  ABSOLUTE_SECTION,
  CLASS_32,
  ELSEWHERE,
  FIRST_RESERVED_SECTION,
  FileType,
  GLOBAL_BINDING,
  Header,
  HeaderFlag,
  LITTLE_ENDIAN,
  MACHINE_RISCV,
  MAGIC,
  SECTION_FIELDS,
  SEGMENT_FIELDS,
  SectionFlag,
  SectionType,
  SegmentFlag,
  SegmentType,
  Size,
  SymbolType,
  type SectionHeader,
  type SegmentHeader,
} from './format.js';
import { endOf } from './sections.js';
import { ZOR_SECTION, writeZorSection } from './zor-section.js';

const PAGE_BYTES = 0x1000;
const FORMAT_VERSION = 1;

const SECTION_FLAGS = { code: SectionFlag.Execute, constant: 0, data: SectionFlag.Write };
const SEGMENT_FLAGS = { code: SegmentFlag.Execute, constant: 0, data: SegmentFlag.Write };
const SYMBOL_TYPES = { routine: SymbolType.Function, label: SymbolType.None, data: SymbolType.Object };

/** objdump decodes only the extensions that a file declares. */
const ARCHITECTURE =
  'rv32i2p1_m2p0_a2p1_f2p2_d2p2_c2p0_zicsr2p0_zifencei2p0_zba1p0_zbb1p0_zbc1p0_zbkb1p0_zbs1p0_zve32x1p0_zvl32b1p0';

const MOST_BYTES_A_CHARACTER = 3;
const encoder = new TextEncoder();
const encode = (text: string): Uint8Array => encoder.encode(text);

class StringTable {
  private buffer = new Uint8Array(1);
  private length = 1;

  /** Returns the name's offset. */
  add(name: string): number {
    const offset = this.length;
    const most = offset + MOST_BYTES_A_CHARACTER * name.length + 1;
    if (most > this.buffer.length) {
      const larger = new Uint8Array(2 * most);
      larger.set(this.bytes());
      this.buffer = larger;
    }
    this.length += encoder.encodeInto(name, this.buffer.subarray(offset)).written + 1;
    return offset;
  }

  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }
}

function words(values: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  values.forEach((value, index) => view.setUint32(4 * index, value, true));
  return new Uint8Array(view.buffer);
}

function headerTable<Field extends string>(
  fields: readonly Field[],
  rows: readonly Partial<Record<Field, number>>[],
): Uint8Array {
  return words(rows.flatMap((row) => fields.map((field) => row[field] ?? 0)));
}

function attributes(): Uint8Array {
  const [FILE_TAG, ARCHITECTURE_TAG] = [1, 5];
  const values = [ARCHITECTURE_TAG, ...encode(`${ARCHITECTURE}\0`)];
  const vendor = [...encode('riscv\0'), FILE_TAG, ...words([5 + values.length]), ...values];
  return Uint8Array.of(...encode('A'), ...words([4 + vendor.length]), ...vendor);
}

/** A section's number as a field of 16 bits holds it. */
const narrowed = (index: number): number => (index < FIRST_RESERVED_SECTION ? index : ELSEWHERE);

/** Only the entry's symbol is global, so that names may repeat. Locals must come first. */
function symbolTable(
  { symbols, entry }: Image,
  sections: readonly Section[],
  names: StringTable,
): { bytes: Uint8Array; locals: number; largeIndexes?: Uint8Array } {
  const starts = sections.map(({ address }) => address);
  const global = symbols.find(({ address, kind }) => address === entry && kind === 'routine');
  const bytes = new Uint8Array(Size.Symbol * (symbols.length + 1));
  const view = new DataView(bytes.buffer);
  const indexes =
    sections.length < FIRST_RESERVED_SECTION ? undefined : Array<number>(symbols.length + 1).fill(0);
  let rows = 1;
  const add = ({ name, address, size, kind }: ProgramSymbol, binding = 0): void => {
    const index = lastAtOrBelow(starts, address);
    const section = index >= 0 && address <= endOf(sections[index]) ? narrowed(index + 1) : ABSOLUTE_SECTION;
    if (indexes && section === ELSEWHERE) indexes[rows] = index + 1;
    const row = [names.add(name), address, size, (binding << 4) | SYMBOL_TYPES[kind] | (section << 16)];
    row.forEach((value, column) => view.setUint32(Size.Symbol * rows + 4 * column, value, true));
    rows++;
  };
  for (const symbol of symbols) if (symbol !== global) add(symbol);
  const locals = rows;
  if (global) add(global, GLOBAL_BINDING);
  return { bytes, locals, largeIndexes: indexes && words(indexes) };
}

/** Sections that share a page must be one segment. */
function groupByPage(sections: readonly Section[]): Section[][] {
  const groups: Section[][] = [];
  sections.forEach((section, index) => {
    if (index > 0 && section.address < alignUp(endOf(sections[index - 1]), PAGE_BYTES))
      groups.at(-1)?.push(section);
    else groups.push([section]);
  });
  return groups;
}

class Layout {
  readonly segments: SegmentHeader[] = [];
  readonly sections: Partial<SectionHeader>[] = [{}];
  readonly names = new StringTable();
  readonly contents: { offset: number; bytes: Uint8Array }[] = [];

  constructor(public length: number) {}

  /** Returns the offset. */
  append(parts: readonly Uint8Array[]): number {
    const offset = (this.length = alignUp(this.length, 4));
    for (const bytes of parts) {
      this.contents.push({ offset: this.length, bytes });
      this.length += bytes.length;
    }
    return offset;
  }

  /** The contents come late, as the table of section names holds its own. */
  addUnloaded(name: string, contents: () => Uint8Array[], header: Partial<SectionHeader>): void {
    const nameOffset = this.names.add(name);
    const offset = this.append(contents());
    this.sections.push({ nameOffset, offset, size: this.length - offset, alignment: 1, ...header });
  }

  addSegment(members: readonly Section[]): void {
    const start = members[0].address;
    const base = alignUp(this.length, PAGE_BYTES) + (start % PAGE_BYTES);
    let [fileSize, flags] = [0, SegmentFlag.Read as number];
    for (const { name, kind, address, size, bytes } of members) {
      const offset = base + address - start;
      const type = bytes.length > 0 ? SectionType.Bytes : SectionType.Zeros;
      const alignment = Math.min(4, (address & -address) >>> 0);
      this.sections.push({
        nameOffset: this.names.add(name),
        type,
        flags: SectionFlag.Allocate | SECTION_FLAGS[kind],
        address,
        offset,
        size,
        alignment,
      });
      flags |= SEGMENT_FLAGS[kind];
      if (type === SectionType.Zeros) continue;
      this.contents.push({ offset, bytes });
      fileSize = address + size - start;
    }
    const size = endOf(members[members.length - 1]) - start;
    this.segments.push({
      type: SegmentType.Load,
      offset: base,
      address: start,
      loadAddress: start,
      fileSize,
      size,
      flags,
      alignment: PAGE_BYTES,
    });
    this.length = base + fileSize;
  }
}

/** What the file's header has no room for goes in the first section's. */
function largeCounts({ segments, sections: { length } }: Layout): Partial<SectionHeader> {
  return {
    size: length < FIRST_RESERVED_SECTION ? 0 : length,
    link: narrowed(length - 1) === ELSEWHERE ? length - 1 : 0,
    info: segments.length < ELSEWHERE ? 0 : segments.length,
  };
}

function fileHeader(
  entry: number,
  flags: number,
  { segments, sections }: Layout,
  sectionTable: number,
): Uint8Array {
  const bytes = new Uint8Array(Size.Header);
  const view = new DataView(bytes.buffer);
  bytes.set([...MAGIC, CLASS_32, LITTLE_ENDIAN, FORMAT_VERSION]);
  bytes.set(words([FORMAT_VERSION, entry, Size.Header, sectionTable, flags]), Header.Version);
  const halves = [
    [Header.Type, FileType.Executable],
    [Header.Machine, MACHINE_RISCV],
    [Header.HeaderSize, Size.Header],
    [Header.SegmentSize, Size.Segment],
    [Header.SegmentCount, Math.min(segments.length, ELSEWHERE)],
    [Header.SectionSize, Size.Section],
    [Header.SectionCount, sections.length < FIRST_RESERVED_SECTION ? sections.length : 0],
    [Header.NamesSection, narrowed(sections.length - 1)],
  ];
  for (const [offset, value] of halves) view.setUint16(offset, value, true);
  return bytes;
}

/** @internal */
type Image = Pick<Program, 'entry' | 'sections' | 'symbols'>;

/** Sections that are not loaded, by name. */
export type Notes = Readonly<Record<string, () => Uint8Array[]>>;

function partsOf(program: Image, notes: Notes, flags: number = HeaderFlag.Compressed): Uint8Array[] {
  const sections = program.sections.filter(({ size }) => size > 0);
  const groups = groupByPage(sections);
  const layout = new Layout(Size.Header + Size.Segment * groups.length);
  for (const group of groups) layout.addSegment(group);

  for (const [name, contents] of Object.entries(notes))
    layout.addUnloaded(name, contents, { type: SectionType.Bytes });
  layout.addUnloaded('.riscv.attributes', () => [attributes()], { type: SectionType.RiscvAttributes });
  const symbolNames = new StringTable();
  const { bytes, locals, largeIndexes } = symbolTable(program, sections, symbolNames);
  const link = layout.sections.length + 1;
  layout.addUnloaded('.symtab', () => [bytes], {
    type: SectionType.Symbols,
    link,
    info: locals,
    alignment: 4,
    entrySize: Size.Symbol,
  });
  layout.addUnloaded('.strtab', () => [symbolNames.bytes()], { type: SectionType.Strings });
  if (largeIndexes) {
    const header = { type: SectionType.SymbolSections, link: link - 1, alignment: 4, entrySize: 4 };
    layout.addUnloaded('.symtab_shndx', () => [largeIndexes], header);
  }
  layout.addUnloaded('.shstrtab', () => [layout.names.bytes()], { type: SectionType.Strings });
  layout.sections[0] = largeCounts(layout);
  const sectionTable = layout.append([headerTable(SECTION_FIELDS, layout.sections)]);

  const parts = [
    fileHeader(program.entry, flags, layout, sectionTable),
    headerTable(SEGMENT_FIELDS, layout.segments),
  ];
  let end = parts[0].length + parts[1].length;
  for (const { offset, bytes } of layout.contents) {
    if (offset > end) parts.push(new Uint8Array(offset - end));
    parts.push(bytes);
    end = offset + bytes.length;
  }
  return parts;
}

function joined(parts: readonly Uint8Array[]): Uint8Array {
  const file = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    file.set(part, offset);
    offset += part.length;
  }
  return file;
}

/** The file's bytes from first to last, for a writer that need not hold a second copy of them. */
export const elfParts = (program: Program): Uint8Array[] =>
  partsOf(program, { [ZOR_SECTION]: () => writeZorSection(program) });

export function writeElf(program: Program): Uint8Array {
  return joined(elfParts(program));
}

/** @internal A file for other tools only: zor could not run it. */
export const writeImage = (image: Image, notes: Notes, flags?: number): Uint8Array =>
  joined(partsOf(image, notes, flags));
