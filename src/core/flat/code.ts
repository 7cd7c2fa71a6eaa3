// The flat machine's decoded code: blocks for what was loaded, and one for each other page that control reaches.
import type { Memory, Range } from '../../objects/memory.js';
import { CodeBlock, slotBytesFor } from '../code-block.js';
import { FLAT_PAGE_BYTES } from './memory.js';

/** Loaded code beyond this much goes by pages too. When there are more pages than this, all are decoded afresh. */
const MOST_LOADED_BYTES = 64 << 20;
const MOST_PAGES = 1024;
const PAGE_SLOT_BYTES = slotBytesFor(FLAT_PAGE_BYTES);

function inBlocks(code: readonly Range[]): Range[] {
  let total = 0;
  return code.filter(({ start, end }) => (total += end - start) <= MOST_LOADED_BYTES);
}

/** The slots take this much, at the end of memory. */
export const flatSlotBytes = (code: readonly Range[]): number =>
  inBlocks(code).reduce(
    (sum, { start, end }) => sum + slotBytesFor(end - start),
    MOST_PAGES * PAGE_SLOT_BYTES,
  );

export class FlatCode {
  readonly loaded: readonly CodeBlock[];
  readonly pages = new Map<number, CodeBlock>();
  private readonly firstPagePlace: number;

  constructor(
    private readonly memory: Memory,
    readonly ranges: readonly Range[],
    private readonly beforeForgetting: () => void,
  ) {
    let place = memory.bytes.length - flatSlotBytes(ranges);
    this.loaded = inBlocks(ranges).map(({ start, end }) => {
      const block = new CodeBlock(start | 0, end - start, memory, place);
      place += block.slots.byteLength;
      return block;
    });
    this.firstPagePlace = place;
  }

  pageAt(address: number): CodeBlock {
    const { pages } = this;
    const start = address & -FLAT_PAGE_BYTES;
    if (pages.has(start)) return pages.get(start)!;
    if (pages.size === MOST_PAGES) {
      this.beforeForgetting();
      for (const block of pages.values()) block.forgetAll();
      pages.clear();
    }
    const place = this.firstPagePlace + pages.size * PAGE_SLOT_BYTES;
    return pages.set(start, new CodeBlock(start, FLAT_PAGE_BYTES, this.memory, place)).get(start)!;
  }
}
