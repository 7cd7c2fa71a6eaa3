// What Zvw adds to the vector unit.
import type { VectorUnit } from '../unit.js';

export const VLEN = 1024;

/** The three shifts in vcsr. */
export const VCSR_BITS = 0x7fff << 3;
export const mulsft = ({ vcsr }: VectorUnit): number => (vcsr >> 3) & 31;
export const accsft = ({ vcsr }: VectorUnit): number => (vcsr >> 8) & 31;
export const fsft = ({ vcsr }: VectorUnit): number => (vcsr >> 13) & 31;

/** Where each part lies in the storage, in bytes. */
export enum At {
  /** A word for each byte of a register, which holds 20 bits. */
  Accumulators = 0,
  /** A byte for each element. */
  ProductShifts = Accumulators + 4 * (VLEN / 8),
  /** vnlpr0 and vnlpr1. */
  Parameters = ProductShifts + VLEN,
  Vnlcr = Parameters + 256,
  SegmentGroup = Vnlcr + 4,
  End = SegmentGroup + 4,
}

export const storageOf = (unit: VectorUnit): DataView => unit.storage('zvw');

const DIGIT_BITS = 20;

/** The 32 accumulators of 80 bits, divided as a register is: 80 bits for a word, 40 for a halfword, 20 for a byte. */
export class Accumulators {
  private readonly storage: DataView;
  private readonly digits: number;
  private readonly most: bigint;

  constructor(
    private readonly unit: VectorUnit,
    elementBits: number,
  ) {
    this.storage = storageOf(unit);
    this.digits = elementBits / 8;
    this.most = (1n << BigInt(this.digits * DIGIT_BITS - 1)) - 1n;
  }

  add(index: number, value: bigint): void {
    const sum = this.get(index) + value;
    const excess = sum > this.most ? 1 : sum < ~this.most ? -1 : 0;
    this.unit.clamp(excess, 0, 0);
    this.set(index, excess === 0 ? sum : excess > 0 ? this.most : ~this.most);
  }

  /** Leaves it 0. */
  take(index: number): bigint {
    const sum = this.get(index);
    this.set(index, 0n);
    return sum;
  }

  private get(index: number): bigint {
    let value = 0n;
    for (let digit = this.digits - 1; digit >= 0; digit--) {
      value = (value << 20n) | BigInt(this.storage.getInt32(this.placeOf(index, digit)));
    }
    return BigInt.asIntN(this.digits * DIGIT_BITS, value);
  }

  private set(index: number, value: bigint): void {
    for (let digit = 0; digit < this.digits; digit++, value >>= 20n) {
      this.storage.setInt32(this.placeOf(index, digit), Number(BigInt.asUintN(DIGIT_BITS, value)));
    }
  }

  private placeOf(index: number, digit: number): number {
    return At.Accumulators + 4 * (index * this.digits + digit);
  }
}
