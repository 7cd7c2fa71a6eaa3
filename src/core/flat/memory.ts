import { Fault } from '../../objects/fault.js';
import { FIRST_GUEST_ADDRESS, type Memory, type Range } from '../../objects/memory.js';
import { hex } from '../../text/numbers.js';
import { FLAT_PAGE_BYTES, OuterPages } from './outer-pages.js';

/** The store map has one byte for each 64 bytes of the whole address space. */
export const GRANULE_SHIFT = 6;
export const GRANULE_BYTES = 1 << GRANULE_SHIFT;
export const STORE_MAP_START = FIRST_GUEST_ADDRESS;
const STORE_MAP_BYTES = 2 ** (32 - GRANULE_SHIFT);
export const WINDOW_START = STORE_MAP_START + STORE_MAP_BYTES;

export { FLAT_PAGE_BYTES };

/** A store of up to 4 bytes reaches this far into the next granule. */
const OVERHANG = 3;

export interface FlatLayout {
  /** Its ends, and those of the outer ranges, are multiples of the page size. */
  readonly window: Range;
  readonly outer: readonly Range[];
  /** The most of the outer ranges that can be written. */
  readonly outerBytes: number;
  /** Says why there is no memory at an address, if it knows. */
  readonly hintAt: (address: number) => string | undefined;
}

export interface FlatPages {
  readonly window: readonly number[];
  readonly outer: readonly number[];
}

/** In `memory` it follows the window, after a page for overhangs. */
export function outerPool({ window, outerBytes }: FlatLayout): Range {
  const start = WINDOW_START + window.end - window.start + FLAT_PAGE_BYTES;
  return { start, end: start + FLAT_PAGE_BYTES + outerBytes };
}

/**
 * Conventional memory: one window of the address space, in which any access is allowed. Other simulators have more
 * memory than fits one, so there may be outer ranges too, which the fast paths leave to this class.
 *
 * A granule's byte in the store map says how many of its last bytes a store may reach without this class: all
 * of them on pages that are known to be dirty, away from code, from `tohost` and from the window's end. So one
 * test covers all four.
 */
export class FlatMemory {
  /** Add this to an address in the window, in 32 bits, to get its place in `memory`. */
  readonly shift: number;
  /** Those of the window. */
  readonly start: number;
  readonly size: number;
  private readonly outer: OuterPages;
  private dirtyPages = new Set<number>();
  /** For each granule with something watched in it, the bytes that are left after that. */
  private readonly watchedGranules = new Map<number, number>();

  constructor(
    private readonly memory: Memory,
    private readonly layout: FlatLayout,
  ) {
    this.start = layout.window.start;
    this.size = layout.window.end - this.start;
    this.outer = new OuterPages(layout.outer, outerPool(layout));
    this.shift = (WINDOW_START - this.start) | 0;
    this.watch(layout.window.end - 1, 1);
  }

  isInWindow(address: number, width: number): boolean {
    return ((address - this.start) >>> 0) + width <= this.size;
  }

  /** How many bytes of memory there are from an address on. */
  bytesFrom(address: number): number {
    const offset = (address - this.start) >>> 0;
    return offset < this.size ? this.size - offset : this.outer.bytesFrom(address >>> 0);
  }

  contains(address: number, width: number): boolean {
    return width <= this.bytesFrom(address);
  }

  /** Where in `memory` a guest's byte lies. */
  placeOf(address: number, writes = false): number {
    return this.isInWindow(address, 1)
      ? (address + this.shift) | 0
      : this.outer.placeOf(address >>> 0, writes);
  }

  /** The rule behind `access-fault`. */
  check(
    address: number,
    width: number,
    action: 'load' | 'store' | 'fetch',
    register?: number,
    offset = 0,
  ): void {
    if (this.isInWindow(address, width)) return;
    const isMapped = this.contains(address, width);
    if (isMapped && (action !== 'store' || this.outer.hasRoomFor(address >>> 0, width))) return;
    const { window, outer, outerBytes, hintAt } = this.layout;
    const text = ({ start, end }: Range): string => `from ${hex(start)} to ${hex(end - 1)}`;
    const ranges = [window, ...outer].sort((a, b) => a.start - b.start);
    throw new Fault('access-fault', `there is no memory at ${hex(address)}`, {
      register,
      access: { action, unit: 'bytes', offset, width },
      hint: isMapped
        ? `only ${outerBytes >> 20} MiB can be written outside the range ${text(window)}`
        : (hintAt(address >>> 0) ?? `this program's memory runs ${ranges.map(text).join(' and ')}`),
      trapValue: address,
    });
  }

  load(address: number, width: number, signed: boolean): number {
    const isInWindow = this.isInWindow(address, 1);
    const view = isInWindow ? this.memory.view : new DataView(this.loadBytes(address, width).buffer);
    const place = isInWindow ? (address + this.shift) | 0 : 0;
    if (width === 4) return view.getInt32(place, true);
    if (width === 2) return signed ? view.getInt16(place, true) : view.getUint16(place, true);
    return signed ? view.getInt8(place) : view.getUint8(place);
  }

  loadBytes(address: number, length: number): Uint8Array {
    const { bytes } = this.memory;
    const place = this.placeOf(address);
    if (this.isInWindow(address, 1)) return bytes.slice(place, place + length);
    return new Uint8Array(length).map((_, offset) => bytes[this.placeOf(address + offset)]);
  }

  store(address: number, width: number, value: number): void {
    this.markDirty(address, width);
    for (let byte = 0; byte < width; byte++)
      this.memory.bytes[this.placeOf(address + byte, true)] = value >> (8 * byte);
  }

  storeBytes(address: number, bytes: Uint8Array): void {
    this.markDirty(address, bytes.length);
    if (this.isInWindow(address, 1)) this.memory.bytes.set(bytes, this.placeOf(address));
    else bytes.forEach((byte, offset) => (this.memory.bytes[this.placeOf(address + offset, true)] = byte));
  }

  /** Sends every store that could touch these bytes through the slow path. */
  watch(address: number, length: number): void {
    const { bytes } = this.memory;
    const last = (address + length - 1) >>> GRANULE_SHIFT;
    for (
      let granule = Math.max(0, (address >>> 0) - OVERHANG) >>> GRANULE_SHIFT;
      granule <= last;
      granule++
    ) {
      const after = granule < last ? 0 : -(address + length) & (GRANULE_BYTES - 1);
      this.watchedGranules.set(granule, Math.min(after, this.openBytes(granule)));
      bytes[STORE_MAP_START + granule] = Math.min(after, bytes[STORE_MAP_START + granule]);
    }
  }

  isWatched(address: number): boolean {
    return this.watchedGranules.has(address >>> GRANULE_SHIFT);
  }

  get pages(): FlatPages {
    return { window: [...this.dirtyPages].sort((a, b) => a - b), outer: this.outer.pages };
  }

  /** The places in `memory` that may differ from zero. */
  dirtyRanges(): Range[] {
    const ranges: { start: number; end: number }[] = [];
    for (const page of this.pages.window) {
      const start = WINDOW_START + page * FLAT_PAGE_BYTES;
      const end = start + FLAT_PAGE_BYTES + OVERHANG;
      const last = ranges.at(-1);
      if (last && last.end >= start) last.end = end;
      else ranges.push({ start, end });
    }
    return this.layout.outer.length > 0 ? [...ranges, this.outer.used] : ranges;
  }

  /** Zeroes everything, and takes `pages` as the dirty ones, for a snapshot to fill. */
  reset({ window: pages, outer }: FlatPages): void {
    for (const { start, end } of this.dirtyRanges()) this.memory.bytes.fill(0, start, end);
    for (const page of this.dirtyPages) this.openPage(page, false);
    this.dirtyPages = new Set(pages);
    this.outer.reset(outer);
    for (const page of pages) this.openPage(page, true);
  }

  private markDirty(address: number, length: number): void {
    const offset = (address - this.start) >>> 0;
    if (offset >= this.size) return;
    for (let page = Math.floor(offset / FLAT_PAGE_BYTES); page * FLAT_PAGE_BYTES < offset + length; page++) {
      if (this.dirtyPages.has(page)) continue;
      this.dirtyPages.add(page);
      this.openPage(page, true);
    }
  }

  private openPage(page: number, open: boolean): void {
    const first = (this.start + page * FLAT_PAGE_BYTES) >>> GRANULE_SHIFT;
    for (let granule = first; granule < first + (FLAT_PAGE_BYTES >> GRANULE_SHIFT); granule++) {
      this.memory.bytes[STORE_MAP_START + granule] = open ? this.openBytes(granule) : 0;
    }
  }

  private openBytes(granule: number): number {
    return this.watchedGranules.get(granule) ?? GRANULE_BYTES;
  }
}
