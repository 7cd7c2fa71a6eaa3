// The tag and attribute that a register holds beside its integer view.

/** A register's tag is base | mark | kind; for data it is 0. */
export enum Kind {
  Data = 0,
  /** sp or a copy of it. The attribute is the key. */
  Frame = 1,
  /** For the four object kinds the attribute is δ, or 0 while the header must be asked: sealed or freed. */
  Ordinary = 2,
  Constant = 3,
  DataOnly = 4,
  Split = 5,
  Code = 6,
  /** The base is 16 × the device's number, and the attribute its extent. */
  Io = 7,
}

/** On a code pointer, which needs no read-only mark, this bit marks a return address. */
export const READ_ONLY = 0b1000;

/** The sheet's pc pointer. Its attribute is the library-entry bit. */
export const RETURN_ADDRESS = Kind.Code | READ_ONLY;

export const kindOf = (tag: number): Kind => tag & 0b111;
export const baseOf = (tag: number): number => tag & ~0xf;
export const isReturnAddress = (tag: number): boolean => (tag & 0xf) === RETURN_ADDRESS;
export const isReadOnly = (tag: number): boolean => (tag & READ_ONLY) !== 0 && kindOf(tag) !== Kind.Code;
export const isObject = (tag: number): boolean => kindOf(tag) >= Kind.Ordinary && kindOf(tag) <= Kind.Split;
export const withReadOnly = (tag: number): number => (kindOf(tag) === Kind.Code ? tag : tag | READ_ONLY);

/** A copy of a return address is a plain code pointer. */
export const copiedTag = (tag: number): number => (isReturnAddress(tag) ? tag & ~READ_ONLY : tag);

/** The bit above the widest key. No header has it, so a key with it fails every check. */
const NO_FRAME = 1 << 24;

/** Where sweeps are many, keys are mostly small. Those take only a few bits, to leave more for the sweep. */
const SHORT_KEY = 1 << 30;
const SHORT_KEY_BITS = 10;

/**
 * A poisoned key has the NO_FRAME bit and bit 31. Around them it keeps the key that it had and the number of the
 * sweep that took it, from which a fault message finds the frame's pop.
 */
export function poisonKey(key: number, sweep: number, keyBits: number): number {
  const short = keyBits > SHORT_KEY_BITS && key < 1 << SHORT_KEY_BITS;
  const history = (sweep << (short ? SHORT_KEY_BITS : keyBits)) | key;
  const spread = ((history & -NO_FRAME) << 1) | (history & (NO_FRAME - 1));
  return (1 << 31) | (short ? SHORT_KEY : 0) | NO_FRAME | (spread & (SHORT_KEY - 1));
}

export const isPoisoned = (key: number): boolean => key < 0;
export const keyBeforePoison = (key: number, keyBits: number): number =>
  key & ((1 << (key & SHORT_KEY ? SHORT_KEY_BITS : keyBits)) - 1);

/**
 * setjmp saves a pointer to its caller's frame, which the program must not be able to use. This bit in the
 * key makes it fail every key check; only longjmp and the key sweep look past it.
 */
export const JUMP_MARK = NO_FRAME;
export const jumpMarkOf = (key: number): number => (isPoisoned(key) ? 0 : key & JUMP_MARK);
