// What an ELF file puts in memory.
import { counted, hex } from '../../text/numbers.js';
import type { Section } from '../program.js';
import { isLoaded, type ElfFile, type ElfSection } from './elf-file.js';
import { SectionFlag, SectionType, SegmentFlag, SegmentType } from './format.js';

export const ADDRESS_SPACE = 2 ** 32;
const MAX_PROGRAM_BYTES = 2 ** 30;

interface Extent {
  readonly address: number;
  readonly size: number;
}

export const endOf = ({ address, size }: Extent): number => address + size;
export const byAddress = (a: Extent, b: Extent): number => a.address - b.address;

const kindOf = (executable: number, writable: number): Section['kind'] =>
  executable ? 'code' : writable ? 'data' : 'constant';

function toSection({ name, flags, address, size, bytes }: ElfSection): Section {
  return { name, kind: kindOf(flags & SectionFlag.Execute, flags & SectionFlag.Write), address, size, bytes };
}

/** Takes them sorted. */
export function checkSections(file: ElfFile, sections: readonly Section[]): void {
  let total = 0;
  let previous: Section | undefined;
  for (const section of sections) {
    const { name, address, size } = section;
    if ((total += size) > MAX_PROGRAM_BYTES) {
      file.refuse(
        `section '${name}' has ${counted(size, 'byte')}, which takes the program past the limit of 1 GiB`,
      );
    }
    if (endOf(section) > ADDRESS_SPACE)
      file.refuse(`section '${name}' runs past the end of the address space`);
    if (previous && address < endOf(previous) && (size > 0 || address < previous.address)) {
      file.refuse(`sections '${previous.name}' and '${name}' overlap at ${hex(address)}`);
    }
    if (size > 0) previous = section;
  }
}

export function loadedSections(file: ElfFile): Section[] {
  const loaded = file.sections.filter((section) => isLoaded(section) && section.size > 0);
  const isThreadZeros = ({ type, flags }: ElfSection): boolean =>
    type === SectionType.Zeros && (flags & SectionFlag.ThreadLocal) !== 0;
  const segments = file.segments.filter(({ type, size }) => type === SegmentType.Load && size > 0);
  const sections = loaded.filter((section) => !isThreadZeros(section)).map(toSection);

  // A stripped file may have only segments.
  if (loaded.length === 0) {
    for (const [index, { flags, address, size, bytes }] of segments.entries()) {
      const kind = kindOf(flags & SegmentFlag.Execute, flags & SegmentFlag.Write);
      sections.push({ name: `segment ${index}`, kind, address, size, bytes: bytes.subarray(0, size) });
    }
  }

  // Linkers let .tbss share its addresses, and start-up code for a ROM copies .data from where it is stored.
  const stored = segments
    .filter(({ address, loadAddress, bytes }) => loadAddress !== address && bytes.length > 0)
    .map(({ loadAddress, bytes }): Section => ({
      name: 'stored data',
      kind: 'constant',
      address: loadAddress,
      size: bytes.length,
      bytes,
    }));
  for (const extra of [...loaded.filter(isThreadZeros).map(toSection), ...stored]) {
    if (sections.every((other) => endOf(other) <= extra.address || endOf(extra) <= other.address))
      sections.push(extra);
  }

  checkSections(file, sections.sort(byAddress));
  if (!sections.some(({ kind }) => kind === 'code')) file.refuse('the file holds no code');
  return sections;
}
