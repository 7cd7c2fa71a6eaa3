import type { FlatHart } from '../../core/flat/hart.js';
import { FRAME_HEADER_BYTES } from '../../objects/frame-layout.js';
import { REGISTER_BYTES } from '../../objects/memory.js';
import { HEADER_BYTES, cellAddress, primitiveAddress } from '../../objects/words.js';
import type { Machine } from '../../run/machine.js';
import type { Value, WordView } from '../../run/views/views.js';
import { pointsToObject } from './object-directory.js';

/** A register has a value, a tag and an attribute, and a pointer's box the same three. */
const TAGGED_BYTES = 12;

/**
 * The words of memory from which a value was worked out. While they stay the same, so does the value, and
 * comparing them after each instruction is many times cheaper than working it out again.
 */
export class ReadSet {
  private readonly words: Int32Array;
  /** Pairs of a word's index and what it held. */
  private readonly seen: number[] = [];
  private length = 0;
  private collections: number | undefined;
  private fleeting = true;

  constructor(private readonly machine: Machine) {
    this.words = machine.hart.memory.words;
  }

  get unchanged(): boolean {
    const { words, seen, length } = this;
    if (this.fleeting || this.collections !== this.heapCollections) return false;
    for (let at = 0; at < length; at += 2) if (words[seen[at]] !== seen[at + 1]) return false;
    return true;
  }

  clear(): void {
    this.length = 0;
    this.fleeting = false;
    this.collections = this.heapCollections;
  }

  /** For a value that any instruction may change. */
  noteFleeting(): void {
    this.fleeting = true;
  }

  noteRegister(register: number, value: Value): void {
    this.note(register * REGISTER_BYTES, TAGGED_BYTES);
    this.noteTarget(value);
  }

  noteWord({ address, bits, form, value }: WordView): void {
    this.note(address, 4);
    if (form === 'immediate-primitive') this.note(primitiveAddress(bits), 4);
    if (form === 'immediate-pointer') this.note(cellAddress(bits), TAGGED_BYTES);
    this.noteTarget(value);
  }

  noteFlatWord(address: number): void {
    this.note((this.machine.hart as FlatHart).flat.placeOf(address), 4);
  }

  noteObject(base: number): void {
    this.note(base - HEADER_BYTES, 4);
  }

  noteFrame(base: number): void {
    this.note(base, FRAME_HEADER_BYTES);
  }

  private get heapCollections(): number | undefined {
    return this.machine.objectHart?.collector.state.heapCollections;
  }

  /** A pointer dies by a change to its target's header. */
  private noteTarget(value: Value): void {
    if (value.kind === 'frame') this.noteFrame(value.base);
    else if (value.kind !== 'data' && pointsToObject(value)) this.noteObject(value.base);
  }

  private note(address: number, bytes: number): void {
    for (let index = address >>> 2, last = (address + bytes - 1) >>> 2; index <= last; index++) {
      this.seen[this.length++] = index;
      this.seen[this.length++] = this.words[index];
    }
  }
}
