/** Damaged debugging information costs a program its source lines, never its run. */
export class MalformedDwarf extends Error {}

/** Keeps whatever `read` had gathered when the damage stopped it. */
export function asFarAsReadable(read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof MalformedDwarf)) throw error;
  }
}

/** Gives a section's bytes by name: none if the file lacks it. */
export type DebugSections = (name: string) => Uint8Array;

const LONGEST_STRING = 4096;
const LONGEST_LEB_BITS = 70;
const decoder = new TextDecoder();

/** Reads DWARF's little-endian numbers and strings, within bounds. */
export class Cursor {
  constructor(
    private readonly bytes: Uint8Array,
    public position = 0,
    readonly end = bytes.length,
  ) {}

  get atEnd(): boolean {
    return this.position >= this.end;
  }

  copy(): Cursor {
    return new Cursor(this.bytes, this.position, this.end);
  }

  /** Returns where the skipped bytes start. */
  skip(count: number): number {
    const start = this.position;
    if (!(start >= 0 && count >= 0 && start + count <= this.end)) throw new MalformedDwarf();
    this.position += count;
    return start;
  }

  /** A cursor over the next bytes, which this one skips. Positions stay those of the section. */
  part(length: number): Cursor {
    return new Cursor(this.bytes, this.skip(length), this.position);
  }

  unsigned(width: number): number {
    const start = this.skip(width);
    let value = 0;
    for (let index = start + width - 1; index >= start; index--) value = value * 256 + this.bytes[index];
    return value;
  }

  leb(signed = false): number {
    for (let value = 0, shift = 0; shift < LONGEST_LEB_BITS; shift += 7) {
      const byte = this.bytes[this.skip(1)];
      value += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return signed && byte & 0x40 ? value - 2 ** (shift + 7) : value;
    }
    throw new MalformedDwarf();
  }

  string(): string {
    const rest = this.bytes.subarray(this.position, Math.min(this.end, this.position + LONGEST_STRING));
    const length = rest.indexOf(0);
    if (length < 0) throw new MalformedDwarf();
    this.skip(length + 1);
    return decoder.decode(rest.subarray(0, length));
  }
}
