// Divides a linked file's data into objects, and says which of them a relocation names.
import { lastAtOrBelow } from '../../text/search.js';
import { anchorBlock, boundedBlocks, isAnchor, isConstant, threadLocalBlock, type Block } from './blocks.js';
import type { ElfFile, ElfSection } from './elf-file.js';
import { SectionFlag, SymbolType } from './format.js';
import { byAddress, endOf } from './sections.js';
import type { ElfSymbol, Relocation } from './symbol-table.js';
import { isCompilerLabel, namesAPlace, type IsCode } from './symbols.js';

const decoder = new TextDecoder();
const LONGEST_QUOTE = 24;
const LONGEST_POOLED_CONSTANT = 16;
const NAMES_AN_END = /end_*$|^_*(edata|stop)|[_.]stop$/i;

/** `count.0` is GCC's name for a function's static variable `count`. */
const sourceName = (name: string): string => name.replace(/(?<=\w)\.\d+$/, '');

/** The length of the string at an address, with its terminator; 0 if it has none. */
function stringBytes({ bytes, address: start, entrySize, flags }: ElfSection, address: number): number {
  const unit = flags & SectionFlag.Strings && [2, 4].includes(entrySize) ? entrySize : 1;
  if (unit === 1) return Math.max(0, start + bytes.indexOf(0, address - start) + 1 - address);
  for (let at = address - start; at + unit <= bytes.length; at += unit) {
    if (bytes.subarray(at, at + unit).every((byte) => byte === 0)) return start + at + unit - address;
  }
  return 0;
}

function quoted(section: ElfSection, address: number, size: number): string {
  const start = address - section.address;
  const text = decoder.decode(section.bytes.subarray(start, start + Math.min(size - 1, LONGEST_QUOTE)));
  return JSON.stringify(size - 1 > LONGEST_QUOTE ? `${text}…` : text);
}

/** Of blocks that overlap, none may be a copy of another: they become one. */
function mergeOverlaps(blocks: Block[]): Block[] {
  const merged: (Block & { size: number; symbols: ElfSymbol[] })[] = [];
  for (const block of blocks.sort((a, b) => byAddress(a, b) || b.size - a.size)) {
    const last = merged.at(-1);
    if (last && block.address < endOf(last)) {
      last.size = Math.max(last.size, endOf(block) - last.address);
      last.symbols.push(...block.symbols);
    } else {
      merged.push({ ...block, symbols: [...block.symbols] });
    }
  }
  return merged;
}

/**
 * GCC may find a 4-byte constant inside an 8-byte or 16-byte one and label it there. Each is aligned to its
 * size, so its address says how long it may be.
 */
function pooledBytes(section: ElfSection, address: number, gap: number): number {
  const longest = Math.min(LONGEST_POOLED_CONSTANT, (address & -address) >>> 0, endOf(section) - address);
  return gap % 4 === 0 ? Math.max(gap, longest) : gap;
}

/** The object of a label with no size runs to the next label, unless that may lie inside it. */
function labelBlock(label: ElfSymbol, section: ElfSection, next: number): Block {
  const { name, address } = label;
  const constant = isConstant(section);
  const block = (size: number, separate: boolean, shown = name): Block => ({
    name: shown,
    address,
    size,
    constant,
    symbols: [label],
    separate,
  });
  // When lld joins strings with other constants, it keeps their flag but clears the size of an entry.
  const onlyStrings = (section.flags & SectionFlag.Strings) !== 0 && section.entrySize > 0;
  if (!constant || !(onlyStrings || /^\.L(C\d|\.str)/.test(name))) return block(next - address, false);
  // The linker lets a string share the tail of another.
  const length = stringBytes(section, address);
  if (!onlyStrings) return block(Math.max(length, pooledBytes(section, address, next - address)), true);
  return block(
    length,
    true,
    isCompilerLabel(name) && section.entrySize <= 1 ? quoted(section, address, length) : name,
  );
}

/** `symbols` are the section's, sorted. `code` holds the addresses in it where code starts. */
function blocksInSection(
  section: ElfSection,
  symbols: readonly ElfSymbol[],
  code: readonly number[],
): Block[] {
  const boundaries = [...symbols.map(({ address }) => address), ...code, endOf(section)].sort(
    (a, b) => a - b,
  );
  const taken = new Set(
    symbols.filter(({ name, size }) => size > 0 || !NAMES_AN_END.test(name)).map(({ address }) => address),
  );
  const blocks: Block[] = [];
  let sizedEnd = -1;
  for (const symbol of symbols) {
    const { name, address, size } = symbol;
    const marksEnd =
      size === 0 && (address === endOf(section) || (NAMES_AN_END.test(name) && taken.has(address)));
    const before =
      marksEnd && address >= sizedEnd ? blocks.findLast((block) => block.address < address) : undefined;
    if (before) {
      blocks.push({ ...before, separate: false, symbols: [symbol] });
    } else if (size > 0 || address < sizedEnd) {
      const inside = Math.min(size, endOf(section) - address);
      blocks.push({
        name: sourceName(name),
        address,
        size: inside,
        constant: isConstant(section),
        symbols: [symbol],
      });
      sizedEnd = Math.max(sizedEnd, address + inside);
    } else {
      blocks.push(
        labelBlock(symbol, section, boundaries.at(lastAtOrBelow(boundaries, address) + 1) ?? address),
      );
    }
  }
  return blocks;
}

/** Literals with the same text have one address, and so are one object. */
function mergeEqual(blocks: readonly Block[]): Block[] {
  const merged = new Map<string, Block & { symbols: ElfSymbol[] }>();
  for (const block of blocks) {
    const key = `${block.address}+${block.size}`;
    if (!merged.get(key)?.symbols.push(...block.symbols))
      merged.set(key, { ...block, symbols: [...block.symbols] });
  }
  return [...merged.values()];
}

function groupBySection(symbols: readonly ElfSymbol[]): Map<ElfSection, ElfSymbol[]> {
  const groups = new Map<ElfSection, ElfSymbol[]>();
  for (const symbol of symbols) {
    const { section } = symbol;
    if (section && !groups.get(section)?.push(symbol)) groups.set(section, [symbol]);
  }
  return groups;
}

export class StaticObjects {
  /** Sorted by address. */
  readonly blocks: readonly Block[];
  private readonly indexes = new Map<ElfSymbol, number>();
  /** Labels made up for the relocations that name only a section and an offset. */
  private readonly unnamed = new Map<Relocation, ElfSymbol>();

  /** `relocations` are those that make pointers to data. */
  constructor(
    file: ElfFile,
    symbols: readonly ElfSymbol[],
    relocations: readonly Relocation[],
    isCode: IsCode,
  ) {
    for (const relocation of relocations) {
      const { symbol, addend } = relocation;
      if (namesAPlace(symbol)) continue;
      const name = `${symbol.section?.name}+${addend}`;
      this.unnamed.set(relocation, {
        ...symbol,
        name,
        address: (symbol.address + addend) >>> 0,
        size: 0,
        origin: undefined,
      });
    }
    const places = symbols.filter(namesAPlace);
    const data = [...places.filter((symbol) => !isCode(symbol)), ...this.unnamed.values()];
    const used = new Set(relocations.map(({ symbol }) => symbol));
    const blocks = [...threadLocalBlock(file, data), ...boundedBlocks(data, used)];
    const claimed = new Set(blocks.flatMap((block) => block.symbols));

    const code = groupBySection(places.filter((symbol) => symbol.type === SymbolType.Function));
    for (const [section, members] of groupBySection(data.filter((symbol) => !claimed.has(symbol)))) {
      const isInside = ({ address }: ElfSymbol): boolean =>
        address >= section.address && address <= endOf(section);
      const plain = members
        .filter((symbol) => !isAnchor(symbol) && isInside(symbol))
        .sort((a, b) => byAddress(a, b) || b.size - a.size);
      const starts = code.get(section)?.map(({ address }) => address) ?? [];
      for (const block of blocksInSection(section, plain, starts)) blocks.push(block);
      for (const symbol of members.filter(
        (member) => used.has(member) || member.type === SymbolType.Section,
      )) {
        const { name, address } = symbol;
        if (isAnchor(symbol)) blocks.push(anchorBlock(symbol, section, plain));
        else if (!isInside(symbol))
          blocks.push({ name, address, size: 0, constant: true, symbols: [symbol], separate: true });
      }
    }

    const separate = mergeEqual(blocks.filter((block) => block.separate));
    // The loader puts a pointer in the last object that starts at or below it, so copies go first.
    this.blocks = [...separate, ...mergeOverlaps(blocks.filter((block) => !block.separate))].sort(byAddress);
    this.blocks.forEach((block, index) => block.symbols.forEach((symbol) => this.indexes.set(symbol, index)));
  }

  /** The symbol decides, not the address: compilers fold constants into it, as in `table - 4`. */
  indexOf(relocation: Relocation): number | undefined {
    return this.indexes.get(this.unnamed.get(relocation) ?? relocation.symbol);
  }
}
