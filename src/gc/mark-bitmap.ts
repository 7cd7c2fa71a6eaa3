function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * One bit for each granule of an area. Live granules slide together in order, so a granule's new place is
 * the number of marks before it, and no object needs a forwarding word.
 */
export class MarkBitmap {
  granules = 0;
  /** The number of marks, once the marking has ended. */
  count = 0;
  private bits = new Int32Array(0);
  private marksBefore = new Int32Array(0);
  private wordCount = 0;

  reset(granules: number): void {
    this.granules = granules;
    this.wordCount = (granules >>> 5) + 1;
    if (this.bits.length < this.wordCount) {
      this.bits = new Int32Array(this.wordCount * 2);
      this.marksBefore = new Int32Array(this.wordCount * 2);
    } else {
      this.bits.fill(0, 0, this.wordCount);
    }
  }

  has(granule: number): boolean {
    return (this.bits[granule >>> 5] & (1 << granule)) !== 0;
  }

  /** Returns whether the mark is new. */
  markOne(granule: number): boolean {
    const old = this.bits[granule >> 5];
    this.bits[granule >> 5] = old | (1 << granule);
    return (old & (1 << granule)) === 0;
  }

  mark(first: number, count: number): void {
    const end = first + count;
    for (let granule = first; granule < end; granule = (granule | 31) + 1) {
      const run = end - granule;
      this.bits[granule >>> 5] |= (run >= 32 ? -1 : (1 << run) - 1) << granule;
    }
  }

  /** Ends the marking. */
  finish(): void {
    let total = 0;
    for (let word = 0; word < this.wordCount; word++) {
      this.marksBefore[word] = total;
      if (this.bits[word] !== 0) total += countBits(this.bits[word]);
    }
    this.count = total;
  }

  /** The number of marks before `granule`. */
  rank(granule: number): number {
    return this.marksBefore[granule >>> 5] + countBits(this.bits[granule >>> 5] & ~(-1 << granule));
  }

  /** The first granule from `from` on that is marked, or unmarked; the area's end if there is none. */
  next(from: number, marked: boolean): number {
    const flip = marked ? 0 : -1;
    let word = from >>> 5;
    let candidates = (this.bits[word] ^ flip) & (-1 << from);
    while (candidates === 0) {
      if (++word >= this.wordCount) return this.granules;
      candidates = this.bits[word] ^ flip;
    }
    return Math.min(this.granules, (word << 5) + 31 - Math.clz32(candidates & -candidates));
  }
}
