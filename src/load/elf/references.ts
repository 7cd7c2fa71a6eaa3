// From the relocations that a linker kept to a program's objects and the references between them.
import { Register } from '../../objects/registers.js';
import type { Diagnostic } from '../../text/input-error.js';
import { hex } from '../../text/numbers.js';
import type { Reference, Rewrite } from '../program.js';
import type { Block } from './blocks.js';
import type { ElfFile, ElfSymbol, Relocation } from './elf-file.js';
import { RelocationType, SectionFlag, SymbolType } from './format.js';
import { rewriteJumpTables } from './jump-tables.js';
import { StaticObjects } from './static-objects.js';
import type { IsCode } from './symbols.js';

const UPPER = [RelocationType.High, RelocationType.PcRelativeHigh, RelocationType.CompressedLui];
const OR_FLAT = 'or run it unchecked with --flat';

function isGpRelative({ type, site, section }: Relocation): boolean {
  if (type === RelocationType.GpRelativeI || type === RelocationType.GpRelativeS) return true;
  const at = site - section.address;
  const base = ((section.bytes[at + 1] >> 7) | (section.bytes[at + 2] << 1)) & 0x1f;
  return (type === RelocationType.LowI || type === RelocationType.LowS) && base === Register.Root;
}

/** Why the object machine cannot run a file that has relocations, if it cannot. */
export function obstacleIn(file: ElfFile, relocations: readonly Relocation[]): Diagnostic | undefined {
  const at = ({ site, symbol }: Relocation): string =>
    `the instruction at ${hex(site)} reaches ${symbol.name ? `'${symbol.name}'` : 'data'}`;
  const relaxed = relocations.find(
    (each) => isGpRelative(each) && each.symbol.section && each.symbol.name !== '__global_pointer$',
  );
  if (relaxed) {
    const message = `the linker has relaxed this file: ${at(relaxed)} from gp, which gives it no bounds`;
    return { file: file.name, message, hint: `link it with -Wl,--emit-relocs,--no-relax, ${OR_FLAT}` };
  }
  const indirect = relocations.find(({ type }) => type === RelocationType.GotHigh);
  if (!indirect) return undefined;
  const message = `${at(indirect)} through the global offset table, which has no relocations`;
  return { file: file.name, message, hint: `compile it with -fno-pic, ${OR_FLAT}` };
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
  const pointers = relocations.filter(
    ({ type, section }) =>
      type === RelocationType.Word || (UPPER.includes(type) && section.flags & SectionFlag.Execute),
  );
  const statics = new StaticObjects(
    file,
    symbols,
    pointers.filter((each) => spaceOf(each) === 'static'),
    isCode,
  );
  const references = pointers.map((relocation): Reference => {
    const kind = relocation.type === RelocationType.Word ? 'word' : 'upper';
    const space = spaceOf(relocation);
    const target = space === 'static' ? statics.indexOf(relocation) : 0;
    return {
      site: relocation.site,
      kind,
      space: target === undefined ? 'absolute' : space,
      target: target ?? 0,
    };
  });
  const { entries, dispatches } = rewriteJumpTables(symbols, relocations, isCode);
  for (const { address } of entries)
    references.push({ site: address, kind: 'word', space: 'code', target: 0 });
  return { blocks: statics.blocks, references, rewrites: [...entries, ...dispatches] };
}
