import { Fault } from '../../objects/fault.js';
import { FIRST_GUEST_ADDRESS, type Memory, type Range } from '../../objects/memory.js';
import { hex } from '../../text/numbers.js';

/** The store map has one byte for each 64 bytes of the whole address space. */
export const GRANULE_SHIFT = 6;
export const GRANULE_BYTES = 1 << GRANULE_SHIFT;
export const STORE_MAP_START = FIRST_GUEST_ADDRESS;
const STORE_MAP_BYTES = 2 ** (32 - GRANULE_SHIFT);
export const WINDOW_START = STORE_MAP_START + STORE_MAP_BYTES;

export const FLAT_PAGE_BYTES = 4096;

/** A store of up to 4 bytes reaches this far into the next granule. */
const OVERHANG = 3;

/**
 * Conventional memory: one window of the address space, in which any access is allowed.
 *
 * A granule's byte in the store map says how many of its last bytes a store may reach without this class: all
 * of them on pages that are known to be dirty, away from code, from `tohost` and from the window's end. So one
 * test covers all four.
 */
export class FlatMemory {
  /** Add this to a guest address, in 32 bits, to get its place in `memory`. */
  readonly shift: number;
  private dirtyPages = new Set<number>();
  /** For each granule with something watched in it, the bytes that are left after that. */
  private readonly watchedGranules = new Map<number, number>();

  /** `start` and `size` are multiples of the page size. */
  constructor(
    private readonly memory: Memory,
    readonly start: number,
    readonly size: number,
  ) {
    this.shift = (WINDOW_START - start) | 0;
    this.watch(start + size - 1, 1);
  }

  contains(address: number, width: number): boolean {
    return ((address - this.start) >>> 0) + width <= this.size;
  }

  /** The rule behind `access-fault`. */
  check(
    address: number,
    width: number,
    action: 'load' | 'store' | 'fetch',
    register?: number,
    offset = 0,
  ): void {
    if (this.contains(address, width)) return;
    const window = `${hex(this.start)} to ${hex(this.start + this.size - 1)}`;
    throw new Fault('access-fault', `there is no memory at ${hex(address)}`, {
      register,
      access: { action, unit: 'bytes', offset, width },
      hint: `this program's memory runs from ${window}`,
      trapValue: address,
    });
  }

  load(address: number, width: number, signed: boolean): number {
    const { view } = this.memory;
    const place = (address + this.shift) | 0;
    if (width === 4) return view.getInt32(place, true);
    if (width === 2) return signed ? view.getInt16(place, true) : view.getUint16(place, true);
    return signed ? view.getInt8(place) : view.getUint8(place);
  }

  loadBytes(address: number, length: number): Uint8Array {
    const place = (address + this.shift) | 0;
    return this.memory.bytes.slice(place, place + length);
  }

  store(address: number, width: number, value: number): void {
    const place = (address + this.shift) | 0;
    this.markDirty(address, width);
    for (let byte = 0; byte < width; byte++) this.memory.bytes[place + byte] = value >> (8 * byte);
  }

  storeBytes(address: number, bytes: Uint8Array): void {
    this.markDirty(address, bytes.length);
    this.memory.bytes.set(bytes, (address + this.shift) | 0);
  }

  /** Sends every store that could touch these bytes through the slow path. */
  watch(address: number, length: number): void {
    const { bytes } = this.memory;
    const last = (address + length - 1) >>> GRANULE_SHIFT;
    for (let granule = (address - OVERHANG) >>> GRANULE_SHIFT; granule <= last; granule++) {
      const after = granule < last ? 0 : -(address + length) & (GRANULE_BYTES - 1);
      this.watchedGranules.set(granule, Math.min(after, this.openBytes(granule)));
      bytes[STORE_MAP_START + granule] = Math.min(after, bytes[STORE_MAP_START + granule]);
    }
  }

  isWatched(address: number): boolean {
    return this.watchedGranules.has(address >>> GRANULE_SHIFT);
  }

  get pages(): number[] {
    return [...this.dirtyPages].sort((a, b) => a - b);
  }

  /** The places in `memory` that may differ from zero. */
  dirtyRanges(): Range[] {
    const ranges: { start: number; end: number }[] = [];
    for (const page of this.pages) {
      const start = WINDOW_START + page * FLAT_PAGE_BYTES;
      const end = start + FLAT_PAGE_BYTES + OVERHANG;
      const last = ranges.at(-1);
      if (last && last.end >= start) last.end = end;
      else ranges.push({ start, end });
    }
    return ranges;
  }

  /** Zeroes everything, and takes `pages` as the dirty ones, for a snapshot to fill. */
  reset(pages: readonly number[]): void {
    for (const { start, end } of this.dirtyRanges()) this.memory.bytes.fill(0, start, end);
    for (const page of this.dirtyPages) this.openPage(page, false);
    this.dirtyPages = new Set(pages);
    for (const page of pages) this.openPage(page, true);
  }

  private markDirty(address: number, length: number): void {
    const offset = (address - this.start) >>> 0;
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
