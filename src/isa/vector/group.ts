/** Views of the 32 vector registers, which lie end to end. */
export interface RegisterFile {
  readonly vlen: number;
  readonly bytes: Int8Array;
  readonly halves: Int16Array;
  readonly words: Int32Array;
}

/** One or more registers, seen as elements of one width. A mask has elements of one bit. */
export class Group {
  private readonly bytes: Int8Array;
  private readonly halves: Int16Array;
  private readonly words: Int32Array;
  private readonly first: number;

  /** `bits` is the specification's EEW, and `size` its EMUL, which may be a fraction. */
  constructor(
    file: RegisterFile,
    readonly register: number,
    readonly bits: number,
    readonly size: number,
  ) {
    this.bytes = file.bytes;
    this.halves = file.halves;
    this.words = file.words;
    this.first = ((register * file.vlen) / bits) | 0;
  }

  /** The register after its last. */
  get end(): number {
    return this.register + Math.ceil(this.size);
  }

  overlaps(other: Group): boolean {
    return this.register < other.end && other.register < this.end;
  }

  /** Sign-extended; a mask's bit is 0 or 1. */
  get(index: number): number {
    const at = this.first + index;
    const { bits } = this;
    if (bits === 32) return this.words[at];
    if (bits === 8) return this.bytes[at];
    return bits === 16 ? this.halves[at] : (this.bytes[at >> 3] >> (at & 7)) & 1;
  }

  getUnsigned(index: number): number {
    return unsigned(this.get(index), this.bits);
  }

  /** Keeps the low bits of the value. */
  set(index: number, value: number): void {
    const at = this.first + index;
    const { bits } = this;
    if (bits === 32) this.words[at] = value;
    else if (bits === 8) this.bytes[at] = value;
    else if (bits === 16) this.halves[at] = value;
    else this.bytes[at >> 3] = (this.bytes[at >> 3] & ~(1 << (at & 7))) | ((value & 1) << (at & 7));
  }
}

/** The low bits of a value, as an unsigned or as a signed number. */
export const unsigned = (value: number, bits: number): number => (value << (32 - bits)) >>> (32 - bits);
export const signed = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);
