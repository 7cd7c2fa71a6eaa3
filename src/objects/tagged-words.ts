import { headerOf } from './cells.js';
import type { Observer } from './events.js';
import { corruptMemory } from './fault.js';
import type { BoxAllocator } from './heap.js';
import { FIRST_GUEST_ADDRESS, type Memory } from './memory.js';
import { JUMP_MARK, Kind, READ_ONLY, baseOf, isObject, kindOf } from './pointers.js';
import type { Registers } from './registers.js';
import { PRESETS, type Rules } from './rules.js';
// prettier-ignore
import {
  BOX_LOCAL_SHIFT, HEADER_BYTES, HeaderFlag, HeaderTag, POINTER_BOX_HEADER, PointerBox, WordTag, cellAddress,
  fitsIoWord, fitsSmall, headerSize, headerTag, ioWord, ioWordDevice, ioWordExtent, isData, isObjectPointer,
  isPointerBox, isPrimitiveBox, isSmall, primitiveAddress, smallValue, smallWord,
} from './words.js';

/** What a register keeps of a header. */
export function cachedSize(headerWord: number): number {
  return headerWord & (HeaderFlag.Sealed | HeaderFlag.Freed) ? 0 : headerSize(headerWord);
}

/** Moves values between registers and tagged words, boxing and unboxing them. It checks no permissions. */
export class TaggedWords {
  /** The key sweep's store barrier: the key to store for a pointer to the frame at `base`. */
  keyToStore: (base: number, key: number) => number = (_, key) => key;

  /** Static objects with a base below `variablesStart` are constant. */
  constructor(
    private readonly memory: Memory,
    private readonly registers: Registers,
    private readonly boxes: BoxAllocator,
    private readonly variablesStart: number,
    private readonly rules: Rules = PRESETS.sheet,
    private readonly events: Observer = {},
  ) {}

  /** Makes `register` a pointer to the object, or the code, at `base`. */
  pointAt(register: number, base: number, index = 0): void {
    const word = headerOf(this.memory, base);
    this.registers.set(register, base + index, base | this.kindFor(base, word), cachedSize(word));
  }

  /** The value of a word for which `isData` holds. */
  dataIn(word: number): number {
    return isSmall(word) ? smallValue(word) : this.memory.get(primitiveAddress(word));
  }

  /** The integer view of what a word holds. */
  viewOf(word: number): number {
    if (isData(word)) return this.dataIn(word);
    if (!isPointerBox(word)) return isObjectPointer(word) ? cellAddress(word) : ioWordDevice(word) << 4;
    const box = cellAddress(word);
    return (baseOf(this.memory.get(box + PointerBox.Tag)) + this.memory.get(box + PointerBox.Index)) | 0;
  }

  /** Tells observers that the program reads this word, if it is a box. */
  noteOpened(word: number): void {
    if (isPrimitiveBox(word)) this.events.boxed?.('open', 'primitive', primitiveAddress(word));
    else if (isPointerBox(word)) this.events.boxed?.('open', 'pointer', cellAddress(word));
  }

  /** `word` is data or a pointer: not a reserved word. */
  unpack(register: number, word: number): void {
    const { memory, registers } = this;
    if (isData(word)) {
      registers.setData(register, this.dataIn(word));
    } else if (isObjectPointer(word)) {
      this.pointAt(register, cellAddress(word));
    } else if (isPointerBox(word)) {
      const box = cellAddress(word);
      const tag = memory.get(box + PointerBox.Tag);
      const attribute = isObject(tag)
        ? cachedSize(headerOf(memory, baseOf(tag)))
        : memory.get(box + PointerBox.Attribute);
      const local = kindOf(tag) === Kind.Frame ? headerOf(memory, box) >>> BOX_LOCAL_SHIFT : 0;
      registers.set(register, baseOf(tag) + memory.get(box + PointerBox.Index), tag, attribute, local);
    } else {
      const base = ioWordDevice(word) << 4;
      registers.set(register, base, base | Kind.Io, ioWordExtent(word));
    }
  }

  /** Puts a register's content in the word at `address`. */
  store(address: number, register: number): void {
    this.memory.set(address, this.pack(register, this.reusableBox(this.memory.get(address))));
  }

  /**
   * The word itself if a store may write into its box, and otherwise 0. The first box of a jump buffer must stay as
   * `setjmp` made it, and its key has a bit that no other pointer's needs.
   */
  private reusableBox(word: number): number {
    if (this.rules.boxes === 'fresh' || word < this.boxes.start) return 0;
    return isPointerBox(word) && this.memory.get(cellAddress(word) + PointerBox.Attribute) & JUMP_MARK
      ? 0
      : word;
  }

  packData(value: number, old = 0): number {
    if (fitsSmall(value)) return smallWord(value);
    const reused = isPrimitiveBox(old);
    const box = reused ? primitiveAddress(old) : this.boxes.primitiveBox();
    this.events.boxed?.(reused ? 'reuse' : 'make', 'primitive', box);
    this.memory.set(box, value);
    return box | WordTag.Primitive;
  }

  /** The word for a register's content. A box belongs to one word, so it makes a new one unless `old` has one to give. */
  pack(register: number, old = 0): number {
    const { memory, registers } = this;
    const tag = registers.tag(register);
    if (tag === 0) return this.packData(registers.value(register), old);
    if (!this.needsPointerBox(register)) return this.plainPointerWord(register);
    const base = baseOf(tag);
    const attribute = isObject(tag) ? 0 : registers.attribute(register);
    const reused = isPointerBox(old);
    const box = reused ? cellAddress(old) : this.boxes.pointerBox();
    this.events.boxed?.(reused ? 'reuse' : 'make', 'pointer', box);
    const local = kindOf(tag) === Kind.Frame ? registers.local(register) : 0;
    // A static box has no header.
    if (box > this.boxes.start)
      memory.set(box - HEADER_BYTES, POINTER_BOX_HEADER | (local << BOX_LOCAL_SHIFT));
    memory.set(box + PointerBox.Tag, tag);
    memory.set(box + PointerBox.Index, registers.value(register) - base);
    memory.set(
      box + PointerBox.Attribute,
      kindOf(tag) === Kind.Frame ? this.keyToStore(base, attribute) : attribute,
    );
    return box | WordTag.PointerBox;
  }

  needsPointerBox(register: number): boolean {
    const tag = this.registers.tag(register);
    if (tag & READ_ONLY || kindOf(tag) === Kind.Frame || this.registers.value(register) !== baseOf(tag))
      return true;
    return kindOf(tag) === Kind.Io && !fitsIoWord(tag >>> 4, this.registers.attribute(register) >>> 0);
  }

  /** The word for a pointer's object, without its index, mark or key. */
  plainPointerWord(register: number): number {
    const tag = this.registers.tag(register);
    if (kindOf(tag) === Kind.Io) return ioWord(tag >>> 4, this.registers.attribute(register) & 0x7fff);
    return baseOf(tag) | WordTag.Object;
  }

  /** Bytes that are not one whole word, in the low bits of the result. They may lie in two words. */
  loadPart(address: number, width: number): number {
    const word = this.memory.get(address);
    const inFirst = 4 - (address & 3);
    this.noteOpened(word);
    const low = this.viewOf(word) >>> (8 * (address & 3));
    return width <= inFirst
      ? low
      : low | (this.loadPart(address + inFirst, width - inFirst) << (8 * inFirst));
  }

  /** Stores bytes of one word. A box is changed in place, and a pointer is destroyed. */
  storePart(address: number, width: number, value: number): void {
    const word = this.memory.get(address);
    const shift = 8 * (address & 3);
    const mask = (-1 >>> (32 - 8 * width)) << shift;
    const rest = isData(word) || this.rules['pointer-bytes'] === 'data' ? this.viewOf(word) : 0;
    const merged = (rest & ~mask) | ((value << shift) & mask);
    this.noteOpened(word);
    if (!isPrimitiveBox(word)) this.memory.set(address, this.packData(merged));
    else if (word >= FIRST_GUEST_ADDRESS) this.memory.set(primitiveAddress(word), merged);
    else throw corruptMemory('an immediate primitive lies outside memory');
  }

  private kindFor(base: number, headerWord: number): Kind {
    switch (headerTag(headerWord)) {
      case HeaderTag.Ordinary:
        return base < this.variablesStart ? Kind.Constant : Kind.Ordinary;
      case HeaderTag.DataOnly:
        return Kind.DataOnly;
      case HeaderTag.Split:
        return Kind.Split;
      case HeaderTag.Code:
        return Kind.Code;
    }
  }
}
