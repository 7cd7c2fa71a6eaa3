// The file that GDB fetches for its symbols. The object machine gives each static object a cell of its own and may
// move the code, so the linker's addresses will not do.
import { MalformedDwarf } from '../../load/dwarf/cursor.js';
import { ElfFile, isLoaded, viewOf } from '../../load/elf/elf-file.js';
import { Header, RelocationType, SectionFlag, SectionType, Size } from '../../load/elf/format.js';
import { endOf } from '../../load/elf/sections.js';
import { writeImage, type Notes } from '../../load/elf/write-elf.js';
import type { ProgramSymbol, Section } from '../../load/program.js';
import { LinkedBytes } from '../../load/statics.js';
import type { Machine } from '../../run/machine.js';
import { lastAtOrBelow } from '../../text/search.js';
import { assemblyDwarf } from './assembly-dwarf.js';
import { framesFromCallTable, withFrameHeaders } from './unwinding.js';

/** Only a file with the machine's own addresses has this symbol. */
export const OWN_ADDRESSES_MARK = '__zor_own_addresses';

export interface SymbolFile {
  readonly bytes: Uint8Array;
  /** It is the linker's own, as its debugging information could not be moved. */
  readonly isLinked: boolean;
}

type Mover = (address: number, isCode: boolean) => number;

function moverFor({ sourceMap, staticBases, objectHart }: Machine): Mover {
  const { staticObjects } = sourceMap.program;
  const starts = staticObjects.map(({ address }) => address);
  return (address, isCode) => {
    if (!objectHart) return address;
    const index = lastAtOrBelow(starts, address);
    const inside = index >= 0 && address < endOf(staticObjects[index]) + Number(!isCode);
    if (inside) return staticBases[index] + address - starts[index];
    // The machine has no such data, and GDB must not show another's.
    return isCode ? sourceMap.runAddress(address) : 0;
  };
}

function runningSections({ sourceMap, objectHart }: Machine): readonly Section[] {
  const { sections } = sourceMap.program;
  if (!objectHart) return sections;
  const { constants, variables } = objectHart.space.map;
  const area = (name: string, kind: Section['kind'], { start, end }: typeof constants): Section => ({
    name,
    kind,
    address: start,
    size: end - start,
    bytes: new Uint8Array(0),
  });
  return [
    ...sections
      .filter(({ kind }) => kind === 'code')
      .map((section) => ({ ...section, address: sourceMap.runAddress(section.address) })),
    area('.rodata', 'constant', constants),
    area('.data', 'data', variables),
  ];
}

/** A routine of unknown size gets one, so that GDB does not take the labels inside it for routines. */
function runningSymbols(machine: Machine, move: Mover, codeEnd: number): ProgramSymbol[] {
  const { symbols } = machine.sourceMap.program;
  const starts = symbols.filter(({ kind }) => kind === 'routine').map(({ address }) => move(address, true));
  starts.sort((a, b) => a - b);
  return symbols.map((symbol) => {
    const address = move(symbol.address, symbol.kind !== 'data');
    const untilNext =
      symbol.kind === 'routine' ? (starts.at(lastAtOrBelow(starts, address) + 1) ?? codeEnd) - address : 0;
    return { ...symbol, address, size: symbol.size || untilNext };
  });
}

/** The compiler's DWARF with every address moved, if the linker kept the relocations that say where they are. */
function movedDwarf(file: ElfFile, move: Mover): Notes | undefined {
  const debugging = file.sections.filter(({ name }) => name.startsWith('.debug_'));
  const symbols = viewOf(
    file.sections.find(({ type }) => type === SectionType.Symbols)?.bytes ?? new Uint8Array(0),
  );
  if (!file.section('.rela.debug_info') || !file.section('.debug_frame')) return undefined;
  if (debugging.some(({ flags }) => flags & SectionFlag.Compressed)) return undefined;
  const notes: Record<string, () => Uint8Array[]> = {};
  for (const { name, bytes } of debugging) {
    const copy = new Uint8Array(bytes);
    const [view, table] = [copy, file.section(`.rela${name}`)?.bytes ?? new Uint8Array(0)].map(viewOf);
    for (let at = 0; at + Size.Relocation <= table.byteLength; at += Size.Relocation) {
      const [site, info] = [table.getUint32(at, true), table.getUint32(at + 4, true)];
      const symbolEnd = ((info >>> 8) + 1) * Size.Symbol;
      if ((info & 0xff) !== RelocationType.Word || site + 4 > copy.length || symbolEnd > symbols.byteLength)
        continue;
      const home = file.sections.at(symbols.getUint16(symbolEnd - 2, true));
      if (home && isLoaded(home))
        view.setUint32(
          site,
          move(view.getUint32(site, true), (home.flags & SectionFlag.Execute) !== 0),
          true,
        );
    }
    try {
      const mended = name === '.debug_frame' ? withFrameHeaders(copy) : copy;
      notes[name] = () => [mended];
    } catch (thrown) {
      if (thrown instanceof MalformedDwarf) return undefined;
      throw thrown;
    }
  }
  return notes;
}

/** `elf` is the file that the program came from, if it came from one. */
export function symbolFile(machine: Machine, folder: string, elf?: Uint8Array): SymbolFile {
  const { program, shift } = machine.sourceMap;
  const file = elf && new ElfFile(elf, 'the program');
  const move = moverFor(machine);
  const hasDwarf = file?.section('.debug_info') !== undefined;
  const moved = file && hasDwarf && machine.objectHart ? movedDwarf(file, move) : undefined;
  if (elf && hasDwarf && !moved) return { bytes: elf, isLinked: true };

  const sections = runningSections(machine);
  const code = sections.filter(({ kind }) => kind === 'code');
  const [start, end] = [code[0].address, endOf(code[code.length - 1])];
  const symbols = runningSymbols(machine, move, end);
  const linked = new LinkedBytes(program);
  const isText = (index: number): boolean => {
    const { address, size } = program.symbols[index];
    return /^[ -~\t\n]{3,}\0*$/.test(new TextDecoder().decode(linked.slice(address, Math.min(size, 64))));
  };
  const notes = moved ?? {
    ...assemblyDwarf({ program, symbols, start, end, shift, folder, isText }),
    ...(machine.objectHart && { '.debug_frame': () => [framesFromCallTable(start, end)] }),
  };
  const mark = { name: OWN_ADDRESSES_MARK, kind: 'data', address: 0, size: 0 } as const;
  const image = { entry: move(program.entry, true), sections, symbols: [...symbols, mark] };
  return {
    bytes: writeImage(image, notes, elf && viewOf(elf).getUint32(Header.Flags, true)),
    isLinked: false,
  };
}
