// An ELF file's tables, checked against the file's length.
import { InputError } from '../../text/input-error.js';
import { alignUp, counted } from '../../text/numbers.js';
// prettier-ignore
import {
  CLASS_32, ELSEWHERE,
  FileType, Header, LITTLE_ENDIAN, MACHINE_RISCV, MAGIC, SECTION_FIELDS,
  SEGMENT_FIELDS, SectionFlag, SectionType, SegmentType, Size, type SectionHeader, type SegmentHeader,
} from './format.js';

export interface ElfSection extends SectionHeader {
  readonly name: string;
  /** Empty for a section of zeros. */
  readonly bytes: Uint8Array;
}

export interface ElfSegment extends SegmentHeader {
  readonly bytes: Uint8Array;
}

const OTHER_MACHINES: Readonly<Record<number, string | undefined>> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC',
  40: 'Arm',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  183: 'AArch64',
};

const BUILD_FOR_RV32 = 'build it with a RISC-V toolchain and -march=rv32im -mabi=ilp32';
const LONGEST_NAME = 4096;
const NO_BYTES = new Uint8Array(0);

export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}

export const isUnlinked = (bytes: Uint8Array): boolean => bytes[Header.Type] === FileType.Relocatable;

export const isLoaded = ({ flags }: SectionHeader): boolean => (flags & SectionFlag.Allocate) !== 0;

/** Returns a function from an offset to the name there. */
export function nameTable(bytes: Uint8Array): (offset: number) => string {
  const decoder = new TextDecoder();
  const whole = decoder.decode(bytes);
  // Slicing is far quicker, and right when each byte is a character.
  if (whole.length === bytes.length) {
    return (offset) => {
      const rest = whole.slice(offset, offset + LONGEST_NAME);
      return rest.slice(0, Math.max(0, rest.indexOf('\0')));
    };
  }
  return (offset) => {
    const rest = bytes.subarray(offset, offset + LONGEST_NAME);
    return decoder.decode(rest.subarray(0, Math.max(0, rest.indexOf(0))));
  };
}

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export class ElfFile {
  readonly entry: number;
  readonly segments: readonly ElfSegment[];
  readonly sections: readonly ElfSection[];
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    readonly name: string,
    /** Takes an object file too, with its sections one after another, for a listing. */
    private readonly takesUnlinked = false,
  ) {
    this.view = viewOf(bytes);
    this.checkHeader();
    this.entry = this.word(Header.Entry);
    this.segments = this.table(Header.Segments, Header.SegmentSize, SEGMENT_FIELDS, 'program headers').map(
      (segment) => ({
        ...segment,
        bytes:
          segment.type === SegmentType.Load
            ? this.slice(segment.offset, segment.fileSize, 'a segment')
            : NO_BYTES,
      }),
    );
    if (this.segments.some(({ type }) => type === SegmentType.Interpreter)) {
      this.refuse('this program is dynamically linked', 'link it with -static');
    }
    this.sections = this.readSections();
  }

  get size(): number {
    return this.bytes.length;
  }

  get unlinked(): boolean {
    return this.half(Header.Type) === FileType.Relocatable;
  }

  refuse(message: string, hint?: string): never {
    throw new InputError({ file: this.name, message, hint });
  }

  section(name: string): ElfSection | undefined {
    return this.sections.find((section) => section.name === name);
  }

  private word(offset: number): number {
    return this.view.getUint32(offset, true);
  }

  private half(offset: number): number {
    return this.view.getUint16(offset, true);
  }

  /** A number that is too large for the file's header stands in the first section's, and leaves `mark` behind. */
  private wide(offset: Header, mark: number, field: keyof SectionHeader): number {
    const first = this.word(Header.Sections);
    if (this.half(offset) !== mark || first === 0 || first + Size.Section > this.size)
      return this.half(offset);
    return this.word(first + 4 * SECTION_FIELDS.indexOf(field));
  }

  private slice(offset: number, size: number, what: string): Uint8Array {
    if (size > 0 && offset + size > this.bytes.length) {
      const needed = counted(offset + size, 'byte');
      this.refuse(
        `the file is truncated or damaged: ${what} would need it to have ${needed}, and it has ${this.bytes.length}`,
      );
    }
    return this.bytes.subarray(offset, offset + size);
  }

  private checkHeader(): void {
    const { bytes } = this;
    if (!isElf(bytes)) this.refuse('this is not an ELF file');
    this.slice(0, Size.Header, 'the header');
    const littleEndian = bytes[Header.ByteOrder] === LITTLE_ENDIAN;
    const machine = this.view.getUint16(Header.Machine, littleEndian);
    if (machine !== MACHINE_RISCV) {
      this.refuse(
        `this file is for ${OTHER_MACHINES[machine] ?? `ELF machine ${machine}`}, not RISC-V`,
        BUILD_FOR_RV32,
      );
    }
    if (bytes[Header.Class] !== CLASS_32)
      this.refuse('this is a 64-bit file, and the machine has 32 bits', BUILD_FOR_RV32);
    if (!littleEndian)
      this.refuse('this file is big-endian, and the machine is little-endian', BUILD_FOR_RV32);
    const type = this.half(Header.Type);
    if (this.unlinked) {
      if (this.takesUnlinked) return;
      this.refuse(
        'this is a relocatable object file, not a linked program',
        "link it with 'zor cc', or with ld --emit-relocs --no-relax",
      );
    }
    if (type === FileType.Shared)
      this.refuse('this is a shared or position-independent file', 'link it with -static -no-pie');
    if (type !== FileType.Executable) this.refuse('this ELF file is not a program');
  }

  /** In the header, a table's count follows the size of its entries. */
  private table<Field extends string>(
    start: Header,
    entrySize: Header,
    fields: readonly Field[],
    what: string,
  ): Record<Field, number>[] {
    const [offset, size] = [this.word(start), this.half(entrySize)];
    const length =
      start === Header.Sections
        ? this.wide(Header.SectionCount, 0, 'size')
        : this.wide(Header.SegmentCount, ELSEWHERE, 'info');
    if (length > 0 && size < 4 * fields.length)
      this.refuse(`the file is damaged: its ${what} have the wrong size`);
    this.slice(offset, size * length, `the ${what}`);
    return Array.from({ length }, (_, row) => {
      const values = fields.map((field, index) => [field, this.word(offset + row * size + 4 * index)]);
      return Object.fromEntries(values) as Record<Field, number>;
    });
  }

  private readSections(): ElfSection[] {
    const headers = this.table(Header.Sections, Header.SectionSize, SECTION_FIELDS, 'section headers');
    const contents = ({ type, offset, size }: SectionHeader, what: string): Uint8Array =>
      type === SectionType.Zeros || type === 0 ? NO_BYTES : this.slice(offset, size, what);
    const names = headers.at(this.wide(Header.NamesSection, ELSEWHERE, 'link'));
    const nameAt = nameTable(names ? contents(names, 'the names of the sections') : NO_BYTES);
    let end = 0;
    return headers.map((header) => {
      const name = nameAt(header.nameOffset);
      const address = this.unlinked && isLoaded(header) ? alignUp(end, 4) : header.address;
      if (isLoaded(header)) end = address + header.size;
      return { ...header, name, address, bytes: contents(header, `section '${name}'`) };
    });
  }
}
