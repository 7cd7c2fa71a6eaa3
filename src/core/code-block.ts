import type { Decoded } from '../isa/instruction.js';
import type { Hart } from './hart.js';

/** Carries out one instruction at `hart.pc`. A jump sets `hart.nextPc`. */
export type Handler<H extends Hart = Hart> = (hart: H, decoded: Decoded) => void;

export interface Prepared {
  readonly decoded: Decoded;
  readonly handler: Handler<never>;
  /** The top frame as it was when an instruction that uses sp was last profiled. */
  lastFrame?: { readonly owned: boolean; readonly shape: number; readonly size: number };
}

/** The words of a slot. There is one slot for each two bytes of code. */
export enum Slot {
  /** The fast operation and its registers; 0 until the instruction is first reached. */
  Packed = 0,
  Immediate = 1,
  /** How often control has jumped here. */
  Heat = 2,
  /** What the instruction has met so far, as `Seen` flags. */
  Profile = 3,
  Words = 4,
}

/** A stretch of code whose instructions are decoded once, when first reached. */
export class CodeBlock {
  readonly slots: Int32Array;
  readonly prepared: (Prepared | undefined)[];

  /** `start` is a signed 32-bit address, like the pc. */
  constructor(
    readonly start: number,
    readonly size: number,
  ) {
    // Control can fall through to the slot at the end, or to the next if the last instruction is cut off.
    const count = (size >>> 1) + 3;
    this.slots = new Int32Array(count * Slot.Words);
    this.prepared = new Array<Prepared | undefined>(count);
  }

  contains(address: number): boolean {
    return (address - this.start) >>> 0 < this.size;
  }

  slotOf(address: number): number {
    return (address - this.start) << 1;
  }

  addressOf(slot: number): number {
    return (this.start + (slot >> 1)) | 0;
  }

  preparedAt(address: number): Prepared | undefined {
    return this.prepared[(address - this.start) >> 1];
  }

  forget(address: number): void {
    this.slots[this.slotOf(address) + Slot.Packed] = 0;
    this.prepared[(address - this.start) >> 1] = undefined;
  }

  cool(): void {
    for (let slot = 0; slot < this.slots.length; slot += Slot.Words) {
      if (this.slots[slot + Slot.Heat] !== 0) this.slots[slot + Slot.Heat] = 0;
    }
  }

  forgetAll(): void {
    this.slots.fill(0);
    this.prepared.fill(undefined);
  }
}
