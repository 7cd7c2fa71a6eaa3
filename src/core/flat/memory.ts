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
 * Conventional memory: one window of the address space, in which any access is allowed. What lies too far below
 * to fit, such as the code of other simulators, gets a second range, which the fast paths leave to this class.
 *
 * A granule's byte in the store map says how many of its last bytes a store may reach without this class: all
 * of them on pages that are known to be dirty, away from code, from `tohost` and from the window's end. So one
 * test covers all four.
 */
export class FlatMemory {
  /** Add this to an address in the window, in 32 bits, to get its place in `memory`. */
  readonly shift: number;
  private dirtyPages = new Set<number>();
  /** For each granule with something watched in it, the bytes that are left after that. */
  private readonly watchedGranules = new Map<number, number>();

  /** `start`, `size` and the ends of `low` are multiples of the page size. */
  constructor(
    private readonly memory: Memory,
    readonly start: number,
    readonly size: number,
    private readonly low: Range = { start, end: start },
    /** Says why there is no memory at an address, if it knows. */
    private readonly hintAt?: (address: number) => string | undefined,
  ) {
    this.shift = (WINDOW_START - start) | 0;
    this.watch(start + size - 1, 1);
  }

  /** What `memory` must hold. */
  static bytesFor(size: number, low: Range): number {
    return WINDOW_START + size + low.end - low.start + 2 * FLAT_PAGE_BYTES;
  }

  /** How many bytes of memory there are from an address on. */
  bytesFrom(address: number): number {
    const offset = (address - this.start) >>> 0;
    if (offset < this.size) return this.size - offset;
    return address >>> 0 >= this.low.start ? Math.max(0, this.low.end - (address >>> 0)) : 0;
  }

  contains(address: number, width: number): boolean {
    return width <= this.bytesFrom(address);
  }

  /** Where in `memory` a guest address lies. The low range follows the window, after a page for overhangs. */
  placeOf(address: number): number {
    const offset = (address - this.start) >>> 0;
    if (offset <= this.size) return WINDOW_START + offset;
    return WINDOW_START + this.size + FLAT_PAGE_BYTES + (address >>> 0) - this.low.start;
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
    const ranges = [this.low, { start: this.start, end: this.start + this.size }]
      .filter(({ start, end }) => start < end)
      .map(({ start, end }) => `from ${hex(start)} to ${hex(end - 1)}`);
    throw new Fault('access-fault', `there is no memory at ${hex(address)}`, {
      register,
      access: { action, unit: 'bytes', offset, width },
      hint: this.hintAt?.(address >>> 0) ?? `this program's memory runs ${ranges.join(' and ')}`,
      trapValue: address,
    });
  }

  load(address: number, width: number, signed: boolean): number {
    const { view } = this.memory;
    const place = this.placeOf(address);
    if (width === 4) return view.getInt32(place, true);
    if (width === 2) return signed ? view.getInt16(place, true) : view.getUint16(place, true);
    return signed ? view.getInt8(place) : view.getUint8(place);
  }

  loadBytes(address: number, length: number): Uint8Array {
    const place = this.placeOf(address);
    return this.memory.bytes.slice(place, place + length);
  }

  store(address: number, width: number, value: number): void {
    const place = this.placeOf(address);
    this.markDirty(address, width);
    for (let byte = 0; byte < width; byte++) this.memory.bytes[place + byte] = value >> (8 * byte);
  }

  storeBytes(address: number, bytes: Uint8Array): void {
    this.markDirty(address, bytes.length);
    this.memory.bytes.set(bytes, this.placeOf(address));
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
    const offset = this.placeOf(address) - WINDOW_START;
    for (let page = Math.floor(offset / FLAT_PAGE_BYTES); page * FLAT_PAGE_BYTES < offset + length; page++) {
      if (this.dirtyPages.has(page)) continue;
      this.dirtyPages.add(page);
      this.openPage(page, true);
    }
  }

  private openPage(page: number, open: boolean): void {
    if (page * FLAT_PAGE_BYTES >= this.size) return;
    const first = (this.start + page * FLAT_PAGE_BYTES) >>> GRANULE_SHIFT;
    for (let granule = first; granule < first + (FLAT_PAGE_BYTES >> GRANULE_SHIFT); granule++) {
      this.memory.bytes[STORE_MAP_START + granule] = open ? this.openBytes(granule) : 0;
    }
  }

  private openBytes(granule: number): number {
    return this.watchedGranules.get(granule) ?? GRANULE_BYTES;
  }
}
