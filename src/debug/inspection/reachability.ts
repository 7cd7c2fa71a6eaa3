// The collector's own marker changes the heap and forgets how it got anywhere, so the debugger traces anew.
import { rootRanges } from '../../gc/roots.js';
import { firstSlot, headerOf, isFreed, slotCount } from '../../objects/cells.js';
import { baseOf, isObject } from '../../objects/pointers.js';
import { ROOT_REGISTERS } from '../../objects/registers.js';
import type { ObjectSpace } from '../../objects/space.js';
import {
  HeaderTag,
  PointerBox,
  cellAddress,
  headerSize,
  headerTag,
  isObjectPointer,
  isPointerBox,
} from '../../objects/words.js';
import { lastAtOrBelow } from '../../text/search.js';
import { isFrame, type ObjectDirectory, type Field, type Owner } from './object-directory.js';

/** One pointer on the way from a root to an object. */
export type Link = { readonly register: number } | { readonly owner: Owner; readonly field?: Field };

/** Which heap objects the roots reach, each by a shortest path. */
export class Reachability {
  /** For each 16 bytes of heap: the address of the first word found to point there, or a register, negated. */
  private readonly holders: Int32Array;
  private readonly queue: Int32Array;
  private readonly firstBase: number;
  count = 0;

  constructor(
    private readonly directory: ObjectDirectory,
    private readonly space: ObjectSpace,
  ) {
    const { heap, memory, registers } = space;
    this.firstBase = heap.lowestBase;
    this.holders = new Int32Array((heap.objectRange.end - heap.objectRange.start) >>> 4);
    this.queue = new Int32Array(this.holders.length);
    for (let register = 1; register < ROOT_REGISTERS; register++) {
      if (isObject(registers.tag(register))) this.reach(baseOf(registers.tag(register)), -register);
    }
    for (const { start, end } of rootRanges(space)) this.scan(start, end);
    for (let next = 0; next < this.count; next++) {
      const base = this.queue[next];
      const header = headerOf(memory, base);
      if (isFreed(memory, base) || headerTag(header) === HeaderTag.DataOnly) continue;
      if (headerTag(header) === HeaderTag.Ordinary) this.scan(base, base + headerSize(header));
      else this.scan(firstSlot(memory, base), firstSlot(memory, base) + 4 * slotCount(memory, base));
    }
  }

  has(base: number): boolean {
    return base < this.firstBase || this.holderOf(base) !== 0;
  }

  /** From the object's nearest holder back to a root. Empty for garbage. */
  *holdersOf(base: number): Generator<Link> {
    while (base >= this.firstBase && this.has(base)) {
      const holder = this.holderOf(base);
      if (holder < 0) return yield { register: -holder };
      const owner = this.ownerOfWord(holder);
      if (!owner) return;
      yield { owner, field: this.fieldOfWord(owner, holder) };
      base = owner.base;
    }
  }

  private holderOf(base: number): number {
    return this.holders[(base - this.firstBase) >>> 4];
  }

  private scan(start: number, end: number): void {
    const { words } = this.space.memory;
    for (let index = start >>> 2, last = Math.min(words.length, (end + 3) >>> 2); index < last; index++) {
      const word = words[index];
      if (isObjectPointer(word)) {
        this.reach(cellAddress(word), 4 * index);
      } else if (isPointerBox(word)) {
        const tag = words[(cellAddress(word) + PointerBox.Tag) >>> 2];
        if (isObject(tag)) this.reach(baseOf(tag), 4 * index);
      }
    }
  }

  private reach(base: number, holder: number): void {
    if (base < this.firstBase || this.holderOf(base) !== 0) return;
    this.holders[(base - this.firstBase) >>> 4] = holder;
    this.queue[this.count++] = base;
  }

  private ownerOfWord(address: number): Owner | undefined {
    const { directory, space } = this;
    if (address >= space.stacks.area.start && address < space.stacks.area.end) {
      return directory.ownerAt(directory.frameBases[lastAtOrBelow(directory.frameBases, address) + 1]);
    }
    const bases =
      address >= this.firstBase
        ? directory.basesByAddress
        : directory.machine.staticBases.toSorted((a, b) => a - b);
    return directory.ownerAt(bases[lastAtOrBelow(bases, address)]);
  }

  /** A frame's hidden slots are no field. */
  private fieldOfWord(owner: Owner, address: number): Field | undefined {
    const offset = address - (isFrame(owner) ? owner.sp & ~3 : owner.base);
    if (offset < owner.size) return { area: 'data', offset };
    const first = this.directory.machine.inspector?.slot(owner, 0).address ?? 0;
    const slot = (isFrame(owner) ? first - address : address - first) / 4;
    return slot >= 0 && slot < owner.slots ? { area: 'slot', offset: slot } : undefined;
  }
}
