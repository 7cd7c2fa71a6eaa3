// The numbers of the ELF32 format and its RISC-V supplement.

export const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
export const CLASS_32 = 1;
export const LITTLE_ENDIAN = 1;
export const MACHINE_RISCV = 243;

export enum Size {
  Header = 52,
  Segment = 32,
  Section = 40,
  Symbol = 16,
  Relocation = 12,
}

/** Offsets in the file's header. */
export enum Header {
  Class = 4,
  ByteOrder = 5,
  Type = 16,
  Machine = 18,
  Version = 20,
  Entry = 24,
  Segments = 28,
  Sections = 32,
  Flags = 36,
  HeaderSize = 40,
  SegmentSize = 42,
  SegmentCount = 44,
  SectionSize = 46,
  SectionCount = 48,
  NamesSection = 50,
}

export enum HeaderFlag {
  Compressed = 1,
}

export enum FileType {
  Relocatable = 1,
  Executable = 2,
  Shared = 3,
}

export enum SegmentType {
  Load = 1,
  Interpreter = 3,
}

export enum SegmentFlag {
  Execute = 1,
  Write = 2,
  Read = 4,
}

export enum SectionType {
  Bytes = 1,
  Symbols = 2,
  Strings = 3,
  Relocations = 4,
  Zeros = 8,
  SymbolSections = 18,
  RiscvAttributes = 0x70000003,
}

export enum SectionFlag {
  Write = 1,
  Allocate = 2,
  Execute = 4,
  Strings = 0x20,
  ThreadLocal = 0x400,
  Compressed = 0x800,
}

export const FIRST_RESERVED_SECTION = 0xff00;
export const ABSOLUTE_SECTION = 0xfff1;

/** In a field of 16 bits: the number is too large, and stands elsewhere. */
export const ELSEWHERE = 0xffff;

export enum SymbolType {
  None,
  Object,
  Function,
  Section,
  File,
  ThreadLocal = 6,
}

export const GLOBAL_BINDING = 1;

export enum RelocationType {
  Word = 1,
  Jal = 17,
  Call = 18,
  CallPlt = 19,
  GotHigh = 20,
  ThreadLocalGotHigh = 21,
  PcRelativeHigh = 23,
  PcRelativeLowI = 24,
  High = 26,
  LowI = 27,
  LowS = 28,
  AddWord = 35,
  SubtractWord = 39,
  CompressedLui = 46,
  GpRelativeI = 47,
  GpRelativeS = 48,
}

/** The words of a program header, in order. */
export const SEGMENT_FIELDS = [
  'type',
  'offset',
  'address',
  'loadAddress',
  'fileSize',
  'size',
  'flags',
  'alignment',
] as const;

/** The words of a section header, in order. */
export const SECTION_FIELDS = [
  'nameOffset',
  'type',
  'flags',
  'address',
  'offset',
  'size',
  'link',
  'info',
  'alignment',
  'entrySize',
] as const;

export type SegmentHeader = Readonly<Record<(typeof SEGMENT_FIELDS)[number], number>>;
export type SectionHeader = Readonly<Record<(typeof SECTION_FIELDS)[number], number>>;
