import type { Decoded } from '../isa/instruction.js';
import { Memory } from '../objects/memory.js';
import type { Hart } from './hart.js';
import { NO_SHORTCUT, type Shortcut } from './shortcuts/shortcut.js';

/** Carries out one instruction at `hart.pc`. A jump sets `hart.nextPc`. */
export type Handler<H extends Hart = Hart> = (hart: H, decoded: Decoded) => void;

export interface Prepared {
  readonly decoded: Decoded;
  readonly handler: Handler<never>;
  /** The top frame as it was when an instruction that uses sp was last profiled. */
  lastFrame?: { readonly owned: boolean; readonly shape: number; readonly size: number };
  /** Where the frame was pushed through which it last stored to a public area. */
  lastPush?: number;
}

/** The words of a slot. There is one slot for each two bytes of code. */
export enum Slot {
  /** The shortcut and its registers; 0 until the instruction is first reached. */
  Packed = 0,
  Immediate = 1,
  /** How often control has jumped here; and in the upper half, the number of the region that starts here. */
  Heat = 2,
  /** What the instruction has met so far, as `Seen` flags. */
  Profile = 3,
  Words = 4,
}

/** The same in bytes, for WebAssembly. */
export enum SlotField {
  Packed = 4 * Slot.Packed,
  Immediate = 4 * Slot.Immediate,
  Heat = 4 * Slot.Heat,
  Region = Heat + 2,
  Profile = 4 * Slot.Profile,
}

export const SLOT_BYTES = 4 * Slot.Words;

/** Control can fall through to the slot at the end, or to the next if the last instruction is cut off. */
export const slotBytesFor = (codeBytes: number): number => ((codeBytes >>> 1) + 3) * SLOT_BYTES;

/** A stretch of code whose instructions are decoded once, when first reached. */
export class CodeBlock {
  readonly slots: Int32Array;
  /** Little of a large program ever runs, so each halfword has only a number, from 1, for its place in this list. */
  private prepared: (Prepared | undefined)[] = [undefined];
  private readonly numbers: Int32Array;

  /** `start` is a signed 32-bit address, like the pc. The slots lie in `memory`, from `place`, which is clear. */
  constructor(
    readonly start: number,
    readonly size: number,
    memory: Memory,
    place: number,
  ) {
    this.slots = new Int32Array(memory.bytes.buffer, place, slotBytesFor(size) / 4);
    this.numbers = new Int32Array(this.slots.length / Slot.Words);
  }

  contains(address: number): boolean {
    return (address - this.start) >>> 0 < this.size;
  }

  slotOf(address: number): number {
    return (address - this.start) << 1;
  }

  /** Where an address's slot lies in memory. */
  placeOf(address: number): number {
    return (this.slots.byteOffset + 4 * this.slotOf(address)) | 0;
  }

  heatAt(address: number): number {
    return this.slots[this.slotOf(address) + Slot.Heat] & 0xffff;
  }

  /** 0 if none starts there. */
  regionAt(address: number): number {
    return this.slots[this.slotOf(address) + Slot.Heat] >>> 16;
  }

  setHeat(address: number, heat: number, region = this.regionAt(address)): void {
    this.slots[this.slotOf(address) + Slot.Heat] = (region << 16) | heat;
  }

  preparedAt(address: number): Prepared | undefined {
    return this.prepared[this.numbers[(address - this.start) >> 1]];
  }

  remember(address: number, prepared: Prepared | undefined, { packed, immediate }: Shortcut): void {
    this.slots[this.slotOf(address) + Slot.Packed] = packed;
    this.slots[this.slotOf(address) + Slot.Immediate] = immediate;
    this.prepared[(this.numbers[(address - this.start) >> 1] ||= this.prepared.length)] = prepared;
  }

  forget(address: number): void {
    this.remember(address, undefined, NO_SHORTCUT);
  }

  /** Forgets heat and regions. Only what has changed is written, so that untouched pages stay so. */
  cool(): void {
    for (let slot = 0; slot < this.slots.length; slot += Slot.Words) {
      if (this.slots[slot + Slot.Heat] !== 0) this.slots[slot + Slot.Heat] = 0;
    }
  }

  forgetAll(): void {
    if (this.prepared.length === 1) return;
    this.slots.fill(0);
    this.numbers.fill(0);
    this.prepared = [undefined];
  }
}
