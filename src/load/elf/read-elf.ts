// An ELF file as a program: one that `zor asm` wrote, or one from another linker.
import { once } from '../../isa/define.js';
import { CELL_ALIGNMENT } from '../../objects/words.js';
import { lastAtOrBelow } from '../../text/search.js';
import type { DebugSections } from '../dwarf/cursor.js';
import { DebugInfo } from '../dwarf/debug-info.js';
import type { ReadFile } from '../dwarf/source-files.js';
import type { CodeObject, Program, Section, SourceLine, StaticObject } from '../program.js';
import { ElfFile } from './elf-file.js';
import { SectionFlag } from './format.js';
import { MAKE_POINTERS, deriveObjects, type Objects } from './references.js';
import { endOf, loadedSections } from './sections.js';
import { SymbolTable } from './symbol-table.js';
import { codeTest, programSymbols } from './symbols.js';
import { ZOR_SECTION, readZorSection } from './zor-section.js';

export { isElf } from './elf-file.js';

export interface ReadElfOptions {
  /** Fetches the source files that the debugging information names, when a message first needs one. */
  readonly readFile?: ReadFile;
  /** @internal Takes an object file too, which can be listed but not run. */
  readonly unlinked?: boolean;
}

/** runtime/zor.ld defines the first. Files from before that have only the second. */
const MARKS_OF_ZOR_CC = ['__zor_cc', 'start_program'];

function oneCodeObject(sections: readonly Section[]): CodeObject {
  const code = sections.filter(({ kind }) => kind === 'code');
  const address = code[0].address - (code[0].address % CELL_ALIGNMENT);
  return {
    name: 'main',
    address,
    size: endOf(code[code.length - 1]) - address,
    publicSize: 0,
    machineMode: false,
  };
}

export function debugSections(file: ElfFile): DebugSections {
  const named = new Map(
    file.sections
      .filter(({ flags }) => !(flags & SectionFlag.Compressed))
      .map(({ name, bytes }) => [name, bytes]),
  );
  return (name) => named.get(name) ?? new Uint8Array(0);
}

function debugInfoOf(file: ElfFile, sections: readonly Section[], readFile: ReadFile | undefined): DebugInfo {
  const starts = sections.map(({ address }) => address);
  const isCode = (start: number, end: number): boolean => {
    const section = sections[lastAtOrBelow(starts, start)] as Section | undefined;
    return section?.kind === 'code' && start < end && end <= endOf(section);
  };
  return new DebugInfo(debugSections(file), isCode, readFile);
}

function withPlaces({ blocks, references }: Objects, debug: DebugInfo): StaticObject[] {
  const firstUse = (target: number): SourceLine | undefined => {
    const use = references.find(
      (each) => each.space === 'static' && each.kind === 'upper' && each.target === target,
    );
    const { addresses, files, lines } = debug.lines();
    const row = use ? lastAtOrBelow(addresses, use.site) : -1;
    return row >= 0 && lines[row] > 0 ? { file: files[row], line: lines[row] } : undefined;
  };
  return blocks.map(({ name, address, size, constant }, index) => {
    // A literal has no declaration.
    const place = once(() => (/^("|\.L)/.test(name) ? firstUse(index) : debug.declarations().get(address)));
    return {
      name,
      address,
      size,
      constant,
      get place() {
        return place();
      },
    };
  });
}

function readLinked(file: ElfFile, { readFile }: ReadElfOptions): Program {
  const sections = loadedSections(file);
  const table = new SymbolTable(file);
  const relocations = table.relocations(MAKE_POINTERS);
  const symbols = table.all;
  const isCode = codeTest(symbols);
  const objects = table.hasRelocations && deriveObjects(file, symbols, relocations, isCode);
  const debug = debugInfoOf(file, sections, readFile);
  const locals = once(() => debug.locals(sections));
  const named = once(() => programSymbols(table, isCode, file.entry));
  return {
    entry: file.entry,
    ...(symbols.some(({ name }) => MARKS_OF_ZOR_CC.includes(name)) && { preset: 'c' }),
    sections,
    codeObjects: [oneCodeObject(sections)],
    staticObjects: objects ? withPlaces(objects, debug) : [],
    ...(objects
      ? { references: objects.references, rewrites: objects.rewrites }
      : { flatOnly: { file: file.name } }),
    get symbols() {
      return named();
    },
    get files() {
      return debug.files();
    },
    get lines() {
      return debug.lines();
    },
    get locals() {
      return locals();
    },
    get functions() {
      return debug.functions();
    },
  };
}

/** Throws an InputError for anything but a well-formed RV32 executable. */
export function readElf(bytes: Uint8Array, fileName: string, options: ReadElfOptions = {}): Program {
  const file = new ElfFile(bytes, fileName, options.unlinked);
  const own = file.section(ZOR_SECTION);
  return own ? readZorSection(file, own.bytes) : readLinked(file, options);
}
