// All that a program can reach, written down without the addresses and keys that collectors change.
import { registerName } from '../isa/registers.js';
import { FRAME_HEADER_BYTES, FrameWord } from '../objects/frame-layout.js';
import type { Range } from '../objects/memory.js';
import { Kind, baseOf, isObject, jumpMarkOf, kindOf } from '../objects/pointers.js';
import { ROOT_REGISTERS } from '../objects/registers.js';
import type { ObjectSpace } from '../objects/space.js';
import * as Words from '../objects/words.js';
import { hex } from '../text/numbers.js';
import { Cell, Damage, type Census } from './verifier-census.js';

const { CELL_ALIGNMENT, HEADER_BYTES, HeaderFlag, HeaderTag, PointerBox } = Words;

enum Sort {
  Data,
  /** A header, a return slot, or anything else that must keep its very bits. */
  Bits,
  HeapPointer,
  StrayPointer,
  FixedPointer,
  LivePointer,
  DanglingPointer,
}

/** The numbers of one entry. Its place is an address, or a register's number, negated. */
enum Entry {
  Sort,
  Target,
  Number,
  Place,
  Length,
}

const OBJECT_KINDS = [Kind.Ordinary, Kind.DataOnly, Kind.Split];

const within = ({ start, end }: Range, address: number): boolean => address >= start && address < end;

function placeName(place: number): string {
  if (place >= 0) return `the word at ${hex(place)}`;
  return place > -32 ? registerName(-place) : 'a CSR';
}

export class Picture {
  /** The bytes of heap that what was reached needs. */
  liveBytes = 0;
  private entries = new Int32Array(256);
  private length = 0;
  /** Heap objects are known by the order in which the trace meets them. */
  private readonly met: number[] = [];
  private numbers = new Int32Array(0);
  private ownedPrimitives = new Uint8Array(0);
  private readonly ownedStaticBoxes = new Set<number>();

  constructor(
    private readonly space: ObjectSpace,
    private readonly census: Census,
  ) {}

  /** Throws Damage at anything that a collector could not safely follow. */
  take(): void {
    const { registers, map, stacks } = this.space;
    this.reset();
    for (let register = 1; register < ROOT_REGISTERS; register++) {
      const tag = registers.tag(register);
      const value = registers.value(register);
      if (tag === 0) this.add(Sort.Data, 0, value, -register);
      else this.pointer(tag, (value - baseOf(tag)) | 0, registers.attribute(register), -register);
      if (kindOf(tag) === Kind.Frame) this.add(Sort.Bits, 0, registers.local(register), -register);
    }
    this.words(map.variables.start, map.variables.end);
    stacks.state.stacks.forEach(({ root }, number) => this.stack(stacks.topOf(number), root));
    for (let next = 0; next < this.met.length; next++) this.object(this.met[next]);
  }

  /** A sentence on the first thing that is not as it was. */
  changeSince(before: Picture): string | undefined {
    const [old, now] = [before.entries, this.entries];
    for (let at = 0; at < Math.min(before.length, this.length); at += Entry.Length) {
      if (old[at] === now[at] && old[at + 1] === now[at + 1] && old[at + 2] === now[at + 2]) continue;
      return `${placeName(now[at + Entry.Place])} held ${before.describe(at)} and now holds ${this.describe(at)}`;
    }
    return before.length === this.length ? undefined : 'the stacks have changed in size';
  }

  private describe(at: number): string {
    const target = this.entries[at + Entry.Target];
    const number = this.entries[at + Entry.Number];
    switch (this.entries[at + Entry.Sort] as Sort) {
      case Sort.Data:
        return `the data ${hex(number)}`;
      case Sort.Bits:
        return `the bits ${hex(number)}`;
      case Sort.HeapPointer:
        return `a pointer to index ${number} of the object at ${hex(this.met[(target >>> 4) - 1])}`;
      case Sort.StrayPointer:
        return `a pointer to index ${number}, outside the cell at ${hex(this.met[(target >>> 4) - 1])}`;
      case Sort.FixedPointer:
        return `a pointer to index ${number} of what lies at ${hex(baseOf(target))}`;
      case Sort.LivePointer:
        return `a working pointer into the frame at ${hex(baseOf(target))}`;
      case Sort.DanglingPointer:
        return 'a dangling pointer';
    }
  }

  private reset(): void {
    const { heap } = this.space;
    const { granules } = this.census;
    const primitives = (heap.state.end - heap.limit) / 4;
    if (this.numbers.length < granules) this.numbers = new Int32Array(2 * granules);
    else this.numbers.fill(0, 0, granules);
    if (this.ownedPrimitives.length < primitives) this.ownedPrimitives = new Uint8Array(2 * primitives);
    else this.ownedPrimitives.fill(0, 0, primitives);
    if (this.ownedStaticBoxes.size > 0) this.ownedStaticBoxes.clear();
    this.met.length = this.length = this.liveBytes = 0;
  }

  private add(sort: Sort, target: number, number: number, place: number): void {
    if (this.length === this.entries.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.entries);
      this.entries = larger;
    }
    const { entries, length } = this;
    entries[length + Entry.Sort] = sort;
    entries[length + Entry.Target] = target;
    entries[length + Entry.Number] = number;
    entries[length + Entry.Place] = place;
    this.length += Entry.Length;
  }

  private stack(top: number, root: number): void {
    const { memory } = this.space;
    let from = (top - Words.smallValue(memory.get(top + FrameWord.Size))) & ~3;
    for (let base = top; base !== root; base = memory.get(base + FrameWord.Caller)) {
      this.words(from, base);
      from = base + FRAME_HEADER_BYTES;
      for (let address = base + FrameWord.OldKey; address < from; address += 4) {
        const word = memory.get(address);
        if (!Words.isSmall(word)) throw new Damage(`${placeName(address)}, in a frame's header, is odd`);
        if (address !== base + FrameWord.OldKey) this.add(Sort.Bits, 0, word, address);
      }
    }
    this.words(from, root + FRAME_HEADER_BYTES);
  }

  private object(base: number): void {
    const { memory } = this.space;
    const header = memory.get(base - HEADER_BYTES);
    this.liveBytes += this.census.neededBytes(base);
    this.add(Sort.Bits, 0, header, base - HEADER_BYTES);
    if (header & HeaderFlag.Freed) return;
    const end = base + Words.roundToWord(Words.headerSize(header));
    if (Words.headerTag(header) === HeaderTag.Ordinary) return this.words(base, end);
    for (let address = base; address < end; address += 4)
      this.add(Sort.Data, 0, memory.get(address), address);
    if (Words.headerTag(header) === HeaderTag.Split)
      this.words(end, end + 4 + 4 * Words.smallValue(memory.get(end)));
  }

  private words(start: number, end: number): void {
    const { memory } = this.space;
    for (let place = start; place < end; place += 4) {
      const word = memory.get(place);
      if (Words.isSmall(word)) this.add(Sort.Data, 0, Words.smallValue(word), place);
      else if (Words.isPrimitiveBox(word)) this.primitive(Words.primitiveAddress(word), place);
      else if (Words.isPointerBox(word)) this.pointerBox(Words.cellAddress(word), place);
      else if (Words.isObjectPointer(word)) this.objectPointer(Words.cellAddress(word), 0, place);
      else if (!Words.isFrameHeader(word)) this.add(Sort.Bits, 0, word, place);
      else throw new Damage(`${placeName(place)} looks like a frame's header, and is none`);
    }
  }

  private primitive(box: number, place: number): void {
    const { memory, heap } = this.space;
    if (box >= heap.limit && box < heap.state.end) {
      if (this.ownedPrimitives[(box - heap.limit) / 4]++) throw sharedBox(box, place);
      this.liveBytes += 4;
    } else {
      this.claimStaticBox(box, place);
    }
    this.add(Sort.Data, 0, memory.get(box), place);
  }

  private pointerBox(box: number, place: number): void {
    const { memory, heap } = this.space;
    const tag = memory.get(box + PointerBox.Tag);
    if (this.census.cellAt(box) === Cell.PointerBox) {
      if (this.numbers[this.census.granuleOf(box)]++) throw sharedBox(box, place);
      this.liveBytes += CELL_ALIGNMENT;
    } else {
      this.claimStaticBox(box, place);
      if (isObject(tag) && heap.holds(tag))
        throw new Damage(`the static box at ${hex(box)} leads into the heap`);
    }
    this.pointer(tag, memory.get(box + PointerBox.Index), memory.get(box + PointerBox.Attribute), place);
    if (kindOf(tag) === Kind.Frame) this.add(Sort.Bits, 0, memory.get(box - HEADER_BYTES), place);
  }

  private claimStaticBox(box: number, place: number): void {
    if (!within(this.space.map.staticBoxes, box))
      throw new Damage(`${placeName(place)} names a box at ${hex(box)}, where none is`);
    if (this.ownedStaticBoxes.has(box)) throw sharedBox(box, place);
    this.ownedStaticBoxes.add(box);
  }

  private pointer(tag: number, index: number, attribute: number, place: number): void {
    const base = baseOf(tag);
    if (isObject(tag)) {
      this.objectPointer(tag, index, place);
      const header = this.space.memory.get(base - HEADER_BYTES);
      if (this.space.heap.holds(base) && OBJECT_KINDS[Words.headerTag(header)] !== kindOf(tag))
        throw new Damage(`${placeName(place)} takes the object at ${hex(base)} for another kind`);
    } else if (kindOf(tag) === Kind.Frame) {
      this.add(
        this.census.isLive(base, attribute ^ jumpMarkOf(attribute)) ? Sort.LivePointer : Sort.DanglingPointer,
        tag,
        index,
        place,
      );
    } else {
      this.add(Sort.FixedPointer, tag, index, place);
      this.add(Sort.Bits, 0, attribute, place);
    }
  }

  private objectPointer(tag: number, index: number, place: number): void {
    const base = baseOf(tag);
    if (base > 0 && base < this.space.map.variables.end)
      return this.add(Sort.FixedPointer, tag, index, place);
    if (this.census.cellAt(base) !== Cell.Object)
      throw new Damage(`${placeName(place)} points at ${hex(base)}, where no object starts`);
    const number = (this.numbers[this.census.granuleOf(base)] ||= this.met.push(base));
    // A pointer that lies within its cell keeps its order among those to other objects.
    const sort = index >>> 0 < this.census.neededBytes(base) ? Sort.HeapPointer : Sort.StrayPointer;
    this.add(sort, (number << 4) | (tag - base), index, place);
    if (this.space.heap.fixed) this.add(Sort.Bits, 0, base, place);
  }
}

function sharedBox(box: number, place: number): Damage {
  return new Damage(`${placeName(place)} shares the box at ${hex(box)} with another word`);
}
