// The bit layouts of words in memory: tagged words and object headers.

/** The low bits of a tagged word. */
export enum WordTag {
  Primitive = 0b01,
  Object = 0b0011,
  PointerBox = 0b0111,
  /** A return slot in a frame, or the stack held by a bumper. No store of a value produces it. */
  Reserved = 0b1011,
  Io = 0b01111,
  FrameHeader = 0b11111,
}

export const isSmall = (word: number): boolean => (word & 1) === 0;
export const isPrimitiveBox = (word: number): boolean => (word & 0b11) === WordTag.Primitive;
export const isData = (word: number): boolean => (word & 0b11) !== 0b11;
export const isObjectPointer = (word: number): boolean => (word & 0xf) === WordTag.Object;
export const isPointerBox = (word: number): boolean => (word & 0xf) === WordTag.PointerBox;
export const isReserved = (word: number): boolean => (word & 0xf) === WordTag.Reserved;
export const isFrameHeader = (word: number): boolean => (word & 0x1f) === WordTag.FrameHeader;

export const fitsSmall = (value: number): boolean => (value << 1) >> 1 === value;
export const smallWord = (value: number): number => value << 1;
export const smallValue = (word: number): number => word >> 1;
export const primitiveAddress = (word: number): number => word & ~0b11;
export const cellAddress = (word: number): number => word & ~0xf;

export const reservedWord = (payload: number): number => (payload << 4) | WordTag.Reserved;
export const reservedPayload = (word: number): number => word >>> 4;

/** An io pointer's extent is size × 2 + g, as `ciop` takes it. */
export const fitsIoWord = (device: number, extent: number): boolean => device < 1 << 12 && extent < 1 << 15;
export const ioWord = (device: number, extent: number): number => (device << 20) | (extent << 5) | WordTag.Io;
export const ioWordDevice = (word: number): number => word >>> 20;
export const ioWordExtent = (word: number): number => (word >>> 5) & 0x7fff;
export const ioBytes = (extent: number): number => (extent >>> 1) * (extent & 1 ? 4096 : 1);

/** The words of an immediate pointer. */
export enum PointerBox {
  Tag = 0,
  Index = 4,
  Attribute = 8,
}

/** The low bits of an object's header. */
export enum HeaderTag {
  Ordinary = 0b00,
  DataOnly = 0b01,
  Split = 0b10,
  Code = 0b11,
}

export enum HeaderFlag {
  Sealed = 1 << 30,
  /** The sheet's gc bit: the program has freed the object, so the collector may take its contents. */
  Freed = 1 << 31,
}

/** A header stands just below its object's base, so that base + index is a true address. */
export const HEADER_BYTES = 4;
export const CELL_ALIGNMENT = 16;
export const MAX_OBJECT_BYTES = 2 ** 28 - 1;
export const MAX_OBJECT_SLOTS = 2 ** 26 - 1;

export const header = (tag: HeaderTag, size: number): number => (size << 2) | tag;
export const headerTag = (word: number): HeaderTag => word & 0b11;
export const headerSize = (word: number): number => (word >>> 2) & MAX_OBJECT_BYTES;
export const codeHeader = (end: number): number => header(HeaderTag.Code, (end + 1) >>> 1);

/** Code never lies on the heap, so there its tag marks the cell of an immediate pointer. */
export const POINTER_BOX_HEADER = (12 << 2) | HeaderTag.Code;

/** The bits above hold the number of a frame pointer's local variable. */
export const BOX_LOCAL_SHIFT = 6;
export const isPointerBoxHeader = (word: number): boolean =>
  (word & (HeaderFlag.Freed | 0x3f)) === POINTER_BOX_HEADER;

/** A dead cell in the gap before an aligned object. Freeing unseals, so no object has both flags. */
export const FILLER_HEADER = HeaderFlag.Freed | HeaderFlag.Sealed | HeaderTag.DataOnly;

export const isObjectHeader = (word: number): boolean => !isPointerBoxHeader(word) && word !== FILLER_HEADER;

export const roundToWord = (bytes: number): number => (bytes + 3) & ~3;

/** A split object's data bytes are followed by a word that holds π, and then by its slots. */
export const slotCountOffset = (dataBytes: number): number => roundToWord(dataBytes);

/** The space that an object takes, header and padding included. */
export function cellBytes(tag: HeaderTag, dataBytes: number, slots: number): number {
  const payload = tag === HeaderTag.Split ? slotCountOffset(dataBytes) + 4 + 4 * slots : dataBytes;
  return (HEADER_BYTES + payload + CELL_ALIGNMENT - 1) & -CELL_ALIGNMENT;
}
