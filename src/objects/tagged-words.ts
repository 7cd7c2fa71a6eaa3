import { headerOf } from './cells.js';
import { corruptMemory } from './fault.js';
import type { BoxAllocator } from './heap.js';
import { FIRST_GUEST_ADDRESS, type Memory } from './memory.js';
import { Kind, READ_ONLY, baseOf, isObject, kindOf } from './pointers.js';
import type { Registers } from './registers.js';
import {
  HeaderFlag,
  HeaderTag,
  PointerBox,
  WordTag,
  cellAddress,
  fitsIoWord,
  fitsSmall,
  headerSize,
  headerTag,
  ioWord,
  ioWordDevice,
  ioWordExtent,
  isData,
  isObjectPointer,
  isPointerBox,
  isPrimitiveBox,
  isSmall,
  primitiveAddress,
  smallValue,
  smallWord,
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
      registers.set(register, baseOf(tag) + memory.get(box + PointerBox.Index), tag, attribute);
    } else {
      const base = ioWordDevice(word) << 4;
      registers.set(register, base, base | Kind.Io, ioWordExtent(word));
    }
  }

  packData(value: number): number {
    if (fitsSmall(value)) return smallWord(value);
    const box = this.boxes.primitiveBox();
    this.memory.set(box, value);
    return box | WordTag.Primitive;
  }

  /** The word for a register's content. Each call makes its own box, as a box belongs to one word. */
  pack(register: number): number {
    const { memory, registers } = this;
    const tag = registers.tag(register);
    if (tag === 0) return this.packData(registers.value(register));
    if (!this.needsPointerBox(register)) return this.plainPointerWord(register);
    const base = baseOf(tag);
    const attribute = isObject(tag) ? 0 : registers.attribute(register);
    const box = this.boxes.pointerBox();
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

  /** Stores a byte or a half. A box is changed in place; a pointer is destroyed, leaving zeros. */
  storePart(address: number, width: number, value: number): void {
    const word = this.memory.get(address);
    const shift = 8 * (address & 3);
    const mask = (width === 1 ? 0xff : 0xffff) << shift;
    const merged = ((isData(word) ? this.dataIn(word) : 0) & ~mask) | ((value << shift) & mask);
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
