// A program as an ELF executable, for binutils, qemu-riscv32 and `readElf` alike.
import { alignUp } from '../../text/numbers.js';
import { lastAtOrBelow } from '../../text/search.js';
import type { Program, Section } from '../program.js';
import {
  ABSOLUTE_SECTION,
  CLASS_32,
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
const ARCHITECTURE = 'rv32i2p1_m2p0_a2p1_c2p0_zicsr2p0_zifencei2p0_zba1p0_zbb1p0_zbc1p0_zbkb1p0_zbs1p0';

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

class StringTable {
  private readonly names = [''];
  private length = 1;

  /** Returns the name's offset. */
  add(name: string): number {
    const offset = this.length;
    this.names.push(name);
    this.length += encode(name).length + 1;
    return offset;
  }

  bytes(): Uint8Array {
    return encode(`${this.names.join('\0')}\0`);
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

/** Only the entry's symbol is global, so that names may repeat. Locals must come first. */
function symbolTable(
  { symbols, entry }: Program,
  sections: readonly Section[],
  names: StringTable,
): { bytes: Uint8Array; locals: number } {
  const starts = sections.map(({ address }) => address);
  const global = symbols.find(({ address, kind }) => address === entry && kind === 'routine');
  const locals = symbols.filter((symbol) => symbol !== global);
  const rows = [...locals, ...(global ? [global] : [])].flatMap((symbol) => {
    const index = lastAtOrBelow(starts, symbol.address);
    const section = index >= 0 && symbol.address <= endOf(sections[index]) ? index + 1 : ABSOLUTE_SECTION;
    const info = (symbol === global ? GLOBAL_BINDING << 4 : 0) | SYMBOL_TYPES[symbol.kind];
    return [names.add(symbol.name), symbol.address, symbol.size, info | (section << 16)];
  });
  return { bytes: words([0, 0, 0, 0, ...rows]), locals: locals.length + 1 };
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
  append(bytes: Uint8Array): number {
    const offset = alignUp(this.length, 4);
    this.contents.push({ offset, bytes });
    this.length = offset + bytes.length;
    return offset;
  }

  /** The contents come late, as the table of section names holds its own. */
  addUnloaded(name: string, contents: () => Uint8Array, header: Partial<SectionHeader>): void {
    const nameOffset = this.names.add(name);
    const bytes = contents();
    this.sections.push({
      nameOffset,
      offset: this.append(bytes),
      size: bytes.length,
      alignment: 1,
      ...header,
    });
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

function fileHeader(entry: number, { segments, sections }: Layout, sectionTable: number): Uint8Array {
  const bytes = new Uint8Array(Size.Header);
  const view = new DataView(bytes.buffer);
  bytes.set([...MAGIC, CLASS_32, LITTLE_ENDIAN, FORMAT_VERSION]);
  bytes.set(words([FORMAT_VERSION, entry, Size.Header, sectionTable, HeaderFlag.Compressed]), Header.Version);
  const halves = [
    [Header.Type, FileType.Executable],
    [Header.Machine, MACHINE_RISCV],
    [Header.HeaderSize, Size.Header],
    [Header.SegmentSize, Size.Segment],
    [Header.SegmentCount, segments.length],
    [Header.SectionSize, Size.Section],
    [Header.SectionCount, sections.length],
    [Header.NamesSection, sections.length - 1],
  ];
  for (const [offset, value] of halves) view.setUint16(offset, value, true);
  return bytes;
}

export function writeElf(program: Program): Uint8Array {
  const sections = program.sections.filter(({ size }) => size > 0);
  const groups = groupByPage(sections);
  const layout = new Layout(Size.Header + Size.Segment * groups.length);
  for (const group of groups) layout.addSegment(group);

  layout.addUnloaded(ZOR_SECTION, () => writeZorSection(program), { type: SectionType.Bytes });
  layout.addUnloaded('.riscv.attributes', attributes, { type: SectionType.RiscvAttributes });
  const symbolNames = new StringTable();
  const { bytes, locals } = symbolTable(program, sections, symbolNames);
  const link = layout.sections.length + 1;
  layout.addUnloaded('.symtab', () => bytes, {
    type: SectionType.Symbols,
    link,
    info: locals,
    alignment: 4,
    entrySize: Size.Symbol,
  });
  layout.addUnloaded('.strtab', () => symbolNames.bytes(), { type: SectionType.Strings });
  layout.addUnloaded('.shstrtab', () => layout.names.bytes(), { type: SectionType.Strings });
  const sectionTable = layout.append(headerTable(SECTION_FIELDS, layout.sections));

  const file = new Uint8Array(layout.length);
  file.set(fileHeader(program.entry, layout, sectionTable));
  file.set(headerTable(SEGMENT_FIELDS, layout.segments), Size.Header);
  for (const { offset, bytes } of layout.contents) file.set(bytes, offset);
  return file;
}
