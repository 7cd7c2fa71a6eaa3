// Which of a linked file's symbols name code, and which name data.
import type { ProgramSymbol } from '../program.js';
import { RelocationType, SectionFlag, SymbolType } from './format.js';
import { SymbolTable, type ElfSymbol, type Relocation } from './symbol-table.js';

/** Leaves out files, sections, thread-local offsets, and the `$x` and `$d` marks for disassemblers. */
export function namesAPlace({ section, type, name }: ElfSymbol): boolean {
  return section !== undefined && type <= SymbolType.Function && name !== '' && !/^\$[xd]/.test(name);
}

export const isCompilerLabel = (name: string): boolean => name.startsWith('.L');

export type IsCode = (symbol: ElfSymbol, address?: number) => boolean;

/** Linker scripts for a ROM, picolibc's among them, put constants at the end of the code's section. */
export function codeTest(symbols: readonly ElfSymbol[]): IsCode {
  const textEnd = symbols.find(({ name }) => name.includes('text') && /^_*(etext|text_end)$/.test(name));
  return ({ section, type, name, address: own }, address = own) => {
    if (!section || !(section.flags & SectionFlag.Execute) || type === SymbolType.Object) return false;
    if (type === SymbolType.Function) return true;
    return !/^\.L(C|ANCHOR)\d/.test(name) && !(section === textEnd?.section && address >= textEnd.address);
  };
}

const NAMES_A_ROUTINE = [
  RelocationType.Call,
  RelocationType.CallPlt,
  RelocationType.High,
  RelocationType.PcRelativeHigh,
  RelocationType.Word,
];

/** `jal x0` is only a jump. */
function isCall({ site, section }: Relocation): boolean {
  const at = site - section.address;
  return ((section.bytes[at] & 0x80) | (section.bytes[at + 1] & 0x0f)) !== 0;
}

export function programSymbols(table: SymbolTable, isCode: IsCode, entry: number): ProgramSymbol[] {
  const called = new Set(
    table
      .relocations([...NAMES_A_ROUTINE, RelocationType.Jal])
      .filter((each) => each.type !== RelocationType.Jal || isCall(each))
      .map(({ symbol }) => symbol),
  );
  const kindOf = (symbol: ElfSymbol): ProgramSymbol['kind'] => {
    if (!isCode(symbol)) return 'data';
    const { type, origin, address } = symbol;
    return type === SymbolType.Function || origin === undefined || address === entry || called.has(symbol)
      ? 'routine'
      : 'label';
  };
  return table.all
    .filter((symbol) => namesAPlace(symbol) && !isCompilerLabel(symbol.name))
    .map((symbol) => ({
      name: symbol.name,
      address: symbol.address,
      size: symbol.size,
      kind: kindOf(symbol),
    }));
}
