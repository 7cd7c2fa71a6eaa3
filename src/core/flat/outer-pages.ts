import type { Range } from '../../objects/memory.js';

export const FLAT_PAGE_BYTES = 4096;

/** The ranges of memory outside the window. They may span gigabytes, so a page gets room when it is first written. */
export class OuterPages {
  /** By a page's number: its index in the pool. The pool's first page is never written, and stands for all others. */
  private slots = new Map<number, number>();

  constructor(
    readonly ranges: readonly Range[],
    private readonly pool: Range,
  ) {}

  /** In the order in which they got their room. */
  get pages(): number[] {
    return [...this.slots.keys()];
  }

  get used(): Range {
    return { start: this.pool.start, end: this.pool.start + (this.slots.size + 1) * FLAT_PAGE_BYTES };
  }

  reset(pages: readonly number[]): void {
    this.slots = new Map(pages.map((page, index) => [page, index + 1]));
  }

  bytesFrom(address: number): number {
    const range = this.ranges.find(({ start, end }) => address >= start && address < end);
    return range ? range.end - address : 0;
  }

  hasRoomFor(address: number, length: number): boolean {
    let room = (this.pool.end - this.used.end) / FLAT_PAGE_BYTES;
    for (let page = address >>> 12; page * FLAT_PAGE_BYTES < address + length; page++)
      if (!this.slots.has(page) && --room < 0) return false;
    return true;
  }

  placeOf(address: number, writes: boolean): number {
    const page = address >>> 12;
    if (writes && !this.slots.has(page)) this.slots.set(page, this.slots.size + 1);
    return this.pool.start + (this.slots.get(page) ?? 0) * FLAT_PAGE_BYTES + (address % FLAT_PAGE_BYTES);
  }
}
