const NO_BYTES = new Uint8Array(0);
/** Four numbers of up to five bytes. */
const MOST_ROW_BYTES = 20;

/**
 * Which source line each stretch of a chunk's code comes from. There is a row for nearly every line, so a row
 * is kept as its difference from the one before, seven bits to a byte: mostly four bytes in all.
 */
export class LineRows {
  count = 0;
  private bytes = NO_BYTES;
  private length = 0;
  private offset = 0;
  private piecesBefore = 0;
  private file = 0;
  private line = 0;

  add(offset: number, piecesBefore: number, file: number, line: number): void {
    if (line === this.line && file === this.file) return;
    if (this.length + MOST_ROW_BYTES > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + MOST_ROW_BYTES));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.put(offset - this.offset);
    this.put(piecesBefore - this.piecesBefore);
    this.put(file - this.file);
    this.put(line - this.line);
    this.offset = offset;
    this.piecesBefore = piecesBefore;
    this.file = file;
    this.line = line;
    this.count++;
  }

  forEach(visit: (offset: number, piecesBefore: number, file: number, line: number) => void): void {
    let at = 0;
    const difference = (): number => {
      for (let value = 0, shift = 0; ; shift += 7) {
        const byte = this.bytes[at++];
        value |= (byte & 127) << shift;
        if (byte < 128) return value;
      }
    };
    for (let offset = 0, piecesBefore = 0, file = 0, line = 0; at < this.length;) {
      visit(
        (offset += difference()),
        (piecesBefore += difference()),
        (file += difference()),
        (line += difference()),
      );
    }
  }

  private put(difference: number): void {
    let rest = difference >>> 0;
    for (; rest >= 128; rest >>>= 7) this.bytes[this.length++] = rest | 128;
    this.bytes[this.length++] = rest;
  }
}
