// The bounds of narrowed pointers. Such a pointer has a number beside its key, and a table says what the number means.
import type { Access } from './access.js';
import { outOfBounds } from './bounds.js';
import { FrameWord } from './frame-layout.js';
import { withFields, type Local, type LocalsMap, type PlacedLocal, type Site } from './locals.js';
import { State, type Memory, type Range } from './memory.js';
import type { ObjectSpace } from './space.js';

/** An entry of the table, for translated code. One that is still zero lets nothing through. */
export enum LocalEntry {
  Low = 0,
  High = 4,
  ScopeStart = 8,
  /** 0 if it lives as long as its frame. */
  ScopeLength = 12,
  Site = 16,
  /** For widths 1, 2 and 4: how many places from `Low` up pass with no more ado. None, if the variable has a scope. */
  Places = 20,
  Bytes = 32,
}

/** Variables whose place or size is known only as the program runs. Beyond so many, pointers keep their frame's bounds. */
const MOST_MADE = 1 << 18;

/** Translated code finds the number of such a variable here, by its site and place. */
export const MADE_CACHE_BYTES = 1 << 14;

/** A site's number is its distance into the code, in halfwords, and a box has room for 24 bits. */
const MOST_CODE_BYTES = 8 << 20;

const siteCount = ({ start, end }: Range): number => (Math.min(MOST_CODE_BYTES, end - start) >> 1) + 1;

export const localTableBytes = (code: Range): number =>
  MADE_CACHE_BYTES + (siteCount(code) + MOST_MADE) * LocalEntry.Bytes;

/** Numbers depend on the run alone, so the table is no part of a snapshot. */
export class LocalBounds {
  /** Of entry 0, which stands for the whole frame. */
  readonly table: number;
  readonly cache: number;
  private readonly locals = new Map<number, PlacedLocal>();
  private readonly made = new Map<string, number>();

  /** `code` is in run addresses, which are `shift` above link addresses. */
  constructor(
    private readonly memory: Memory,
    readonly map: LocalsMap,
    area: Range,
    private readonly code: Range,
    private readonly shift: number,
  ) {
    this.cache = area.start;
    this.table = area.start + MADE_CACHE_BYTES;
    memory.words.set([1 << 31, 0, 0, 0, 0, -1, -1, -1], this.table >> 2);
  }

  siteAt(address: number): Site | undefined {
    return address - this.code.start < MOST_CODE_BYTES ? this.map.siteAt(address - this.shift) : undefined;
  }

  numberOfPlaced(site: number, local: PlacedLocal): number {
    return this.enter(((site - this.code.start) >> 1) + 1, site, local);
  }

  /** 0 if the table is full. */
  numberOfMade(site: number, local: Local, low: number, size: number): number {
    const key = `${site} ${low} ${size}`;
    let number = this.made.get(key);
    if (number === undefined) {
      if (this.made.size === MOST_MADE - 1) return 0;
      this.made.set(key, (number = siteCount(this.code) + this.made.size + 1));
      this.enter(number, site, withFields(local, { low, high: (low + size) | 0 }));
    }
    this.memory.set(this.cache + (((site << 1) ^ low ^ (size << 6)) & (MADE_CACHE_BYTES - 4)), number);
    return number;
  }

  local(number: number): PlacedLocal {
    return this.locals.get(number)!;
  }

  /** The variable of the same function that lies at an index of the frame. */
  neighbour(number: number, index: number): PlacedLocal | undefined {
    return this.map.localAt(
      this.memory.get(this.table + number * LocalEntry.Bytes + LocalEntry.Site) - this.shift,
      index,
    );
  }

  isInScope(number: number, address: number): boolean {
    const { scope } = this.local(number);
    return !scope || (address - this.shift >= scope.start && address - this.shift < scope.end);
  }

  private enter(number: number, site: number, local: PlacedLocal): number {
    if (this.locals.has(number)) return number;
    const { low, high, scope } = local;
    const entry = this.table + number * LocalEntry.Bytes;
    this.locals.set(number, local);
    // A length of 0 would mean no limit, so an empty scope is put where no code is.
    const [start, length] = !scope
      ? [0, 0]
      : scope.end > scope.start
        ? [scope.start + this.shift, scope.end - scope.start]
        : [0, 1];
    const places = [1, 2, 4].map((width) => (scope ? 0 : Math.max(0, high - low - width + 1)));
    this.memory.words.set([low, high, start, length, site, ...places], entry >> 2);
    return number;
  }
}

export const localName = ({ name, what }: Local): string =>
  name === undefined ? (what ?? 'unnamed local') : `variable '${name}'`;

/** Whether the frame's routine is inside the variable's block: at `pc` if it is running, and otherwise at its last call. */
export function blockIsOpen(
  { locals, memory, stacks }: ObjectSpace,
  number: number,
  base: number,
  pc: number,
): boolean {
  return locals!.isInScope(
    number,
    base === stacks.top && stacks.ownsTop ? pc : memory.get(base + FrameWord.LastCall),
  );
}

/** The rule behind `dangling-reference` and `out-of-bounds`, for a pointer to a local variable. Its frame is live. */
export function checkLocal(
  space: ObjectSpace,
  access: Access,
  base: number,
  index: number,
  pc: number,
): void {
  const number = space.registers.local(access.register);
  const local = space.locals!.local(number);
  if (space.rules.keys === 'on' && !blockIsOpen(space, number, base, pc)) {
    throw access.fault(
      'dangling-reference',
      `the pointer leads to the ${localName(local)}, whose block has ended`,
      'declare the variable in a block that lasts as long as the pointer is used',
    );
  }
  if ((index >= local.low && index + access.width <= local.high) || space.rules.bounds === 'off') return;
  const start = local.low + (local.slack ?? 0);
  throw outOfBounds(access, index - start, local.high - start, localName(local));
}

/** In 64 bits, as a run may make more than 32 can count. */
export function countFramePointer(memory: Memory, narrowed: boolean): void {
  const counter = narrowed ? State.NarrowedPointers : State.UncertainPointers;
  memory.add(counter, 1);
  if (memory.get(counter) === 0) memory.add(counter + 4, 1);
}
