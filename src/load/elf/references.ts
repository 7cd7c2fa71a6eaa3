// From the relocations that a linker kept to a program's objects and the references between them.
import { Register } from '../../objects/registers.js';
import { wordIn } from '../../text/numbers.js';
import type { Reference, Rewrite } from '../program.js';
import type { Block } from './blocks.js';
import type { ElfFile } from './elf-file.js';
import { RelocationType, SectionFlag, SymbolType } from './format.js';
import { rewriteJumpTables } from './jump-tables.js';
import { StaticObjects } from './static-objects.js';
import type { ElfSymbol, Relocation } from './symbol-table.js';
import type { IsCode } from './symbols.js';

const UPPER = [RelocationType.High, RelocationType.PcRelativeHigh, RelocationType.CompressedLui];

const GLOBAL_POINTER = '__global_pointer$';
const { GotHigh, GpRelativeI, GpRelativeS, LowI, LowS, PcRelativeLowI, ThreadLocalGotHigh } = RelocationType;

// prettier-ignore
export const MAKE_POINTERS = [
  ...UPPER, GotHigh, GpRelativeI, GpRelativeS, LowI, LowS, PcRelativeLowI, ThreadLocalGotHigh,
  RelocationType.Word, RelocationType.AddWord, RelocationType.SubtractWord,
];

function instructionAt({ site, section }: Relocation): number {
  return wordIn(section.bytes, site - section.address);
}

const usesGp = (relocation: Relocation): boolean =>
  ((instructionAt(relocation) >> 15) & 0x1f) === Register.Root;

/** Whether the linker took a `lui` or `auipc` away, and made this instruction reach the symbol from gp. */
function isRelaxed(relocation: Relocation): boolean {
  const { type, symbol, section } = relocation;
  const fromGp =
    type === GpRelativeI || type === GpRelativeS || ((type === LowI || type === LowS) && usesGp(relocation));
  return (
    fromGp &&
    !!symbol.section &&
    symbol.name !== GLOBAL_POINTER &&
    (section.flags & SectionFlag.Execute) !== 0
  );
}

function offsetIn(relocation: Relocation): number {
  const word = instructionAt(relocation);
  const stores = relocation.type === GpRelativeS || relocation.type === LowS;
  return stores ? ((word >> 25) << 5) | ((word >> 7) & 0x1f) : word >> 20;
}

/** The address that a relaxed instruction expects in its base register. */
const relaxedBase = (relocation: Relocation): number =>
  relocation.symbol.address + relocation.addend - offsetIn(relocation);

/** Some linkers leave the addend of a relaxed access with gp's address subtracted. */
function withTrueAddend(relocation: Relocation, globalPointer: number): Relocation {
  const { addend } = relocation;
  const subtracted = (relaxedBase(relocation) | 0) === 0 && usesGp(relocation);
  return subtracted ? { ...relocation, addend: (addend + globalPointer) | 0 } : relocation;
}

/**
 * Code may load an address, or a thread-local offset, from the global offset table. The linker keeps no relocation
 * for the table, so this makes up two for each use: from the code to the slot, and from the slot to the symbol.
 */
function throughOffsetTable(file: ElfFile, relocations: readonly Relocation[]): Relocation[] {
  const table = file.section('.got');
  if (!table) return [];
  const uses = new Map(
    relocations
      .filter(({ type }) => type === GotHigh || type === ThreadLocalGotHigh)
      .map((use) => [use.site, use]),
  );
  const symbol = { name: '', address: table.address, size: 0, type: SymbolType.Section, section: table };
  const filled = new Set<number>();
  return relocations.flatMap((load) => {
    const use = load.type === PcRelativeLowI ? uses.get(load.symbol.address) : undefined;
    if (!use) return [];
    uses.delete(use.site);
    const slot = (use.site + (instructionAt(use) & ~0xfff) + offsetIn(load)) >>> 0;
    if (slot < table.address || slot + 4 > table.address + table.size) return [];
    const toSlot = { ...use, type: RelocationType.PcRelativeHigh, symbol, addend: slot - table.address };
    if (filled.has(slot)) return [toSlot];
    filled.add(slot);
    return [toSlot, { ...use, type: RelocationType.Word, site: slot, section: table }];
  });
}

export interface Objects {
  readonly blocks: readonly Block[];
  readonly references: readonly Reference[];
  readonly rewrites: readonly Rewrite[];
}

export function deriveObjects(
  file: ElfFile,
  symbols: readonly ElfSymbol[],
  relocations: readonly Relocation[],
  isCode: IsCode,
): Objects {
  const spaceOf = ({ symbol, addend }: Relocation): Reference['space'] => {
    if (!symbol.section || symbol.type === SymbolType.ThreadLocal) return 'absolute';
    return isCode(symbol, symbol.address + (symbol.type === SymbolType.Section ? addend : 0))
      ? 'code'
      : 'static';
  };
  const globalPointer = symbols.find(({ name }) => name === GLOBAL_POINTER)?.address ?? 0;
  const pointers: Relocation[] = [];
  for (const each of relocations.concat(throughOffsetTable(file, relocations))) {
    if (isRelaxed(each)) pointers.push(withTrueAddend(each, globalPointer));
    else if (
      each.type === RelocationType.Word ||
      (UPPER.includes(each.type) && each.section.flags & SectionFlag.Execute)
    )
      pointers.push(each);
  }
  const spaces = pointers.map(spaceOf);
  const statics = new StaticObjects(
    file,
    symbols,
    pointers.filter((_, index) => spaces[index] === 'static'),
    isCode,
  );
  const references = pointers.map((relocation, index): Reference => {
    const kind = relocation.type === RelocationType.Word ? 'word' : 'upper';
    const space = spaces[index];
    const target = space === 'static' ? statics.indexOf(relocation) : 0;
    const reference = {
      site: relocation.site,
      kind,
      space: target === undefined ? 'absolute' : space,
      target: target ?? 0,
    } as const;
    return isRelaxed(relocation) ? { ...reference, relaxedBase: relaxedBase(relocation) } : reference;
  });
  const { entries, dispatches } = rewriteJumpTables(symbols, relocations, isCode);
  for (const { address } of entries)
    references.push({ site: address, kind: 'word', space: 'code', target: 0 });
  return { blocks: statics.blocks, references, rewrites: [...entries, ...dispatches] };
}
