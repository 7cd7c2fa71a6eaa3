import type { Memory, Range } from '../../objects/memory.js';

export enum FloatRegister {
  Fa0 = 10,
  Fa1 = 11,
}

/** Byte addresses. The two fields of fcsr have a byte each, so that one load reads both. */
export enum FloatState {
  Registers = 0x400,
  Flags = 0x500,
  Rounding = 0x501,
}

export const FLOAT_STATE: Range = { start: FloatState.Registers, end: FloatState.Flags + 4 };

export enum FloatFlag {
  Inexact = 1,
  Underflow = 2,
  Overflow = 4,
  DivideByZero = 8,
  Invalid = 16,
}

/** The high word of a register that holds a single. */
export const NAN_BOX = -1;
export const SINGLE_NAN = 0x7fc00000;
export const DOUBLE_NAN_HIGH = 0x7ff80000;

const COUNT = 32;

/** f0 to f31, of 64 bits each, and fcsr. They hold only data, so no collector looks here. */
export class FloatRegisters {
  private readonly words: Int32Array;
  private readonly singles: Float32Array;
  private readonly doubles: Float64Array;
  private readonly bytes: Uint8Array;

  /** Without D, a register can hold nothing but a single. */
  constructor({ bytes }: Memory, hasDoubles: boolean) {
    this.bytes = bytes;
    this.words = new Int32Array(bytes.buffer, FloatState.Registers, 2 * COUNT);
    this.singles = new Float32Array(bytes.buffer, FloatState.Registers, 2 * COUNT);
    this.doubles = new Float64Array(bytes.buffer, FloatState.Registers, COUNT);
    for (let register = 0; register < COUNT; register++) this.setBits(register, 0, hasDoubles ? 0 : NAN_BOX);
  }

  low(register: number): number {
    return this.words[2 * register];
  }

  high(register: number): number {
    return this.words[2 * register + 1];
  }

  setBits(register: number, low: number, high: number): void {
    this.words[2 * register] = low;
    this.words[2 * register + 1] = high;
  }

  /** What is not NaN-boxed counts as the canonical NaN. */
  singleBits(register: number): number {
    return this.high(register) === NAN_BOX ? this.low(register) : SINGLE_NAN;
  }

  single(register: number): number {
    return this.high(register) === NAN_BOX ? this.singles[2 * register] : NaN;
  }

  double(register: number): number {
    return this.doubles[register];
  }

  /** Rounds to the nearest. Any NaN becomes the canonical one, whatever bits the host gave it. */
  setSingle(register: number, value: number): void {
    this.setBits(register, SINGLE_NAN, NAN_BOX);
    if (!Number.isNaN(value)) this.singles[2 * register] = value;
  }

  setDouble(register: number, value: number): void {
    if (Number.isNaN(value)) this.setBits(register, 0, DOUBLE_NAN_HIGH);
    else this.doubles[register] = value;
  }

  get flags(): number {
    return this.bytes[FloatState.Flags];
  }

  set flags(flags: number) {
    this.bytes[FloatState.Flags] = flags & 0x1f;
  }

  get rounding(): number {
    return this.bytes[FloatState.Rounding];
  }

  set rounding(mode: number) {
    this.bytes[FloatState.Rounding] = mode & 7;
  }

  get fcsr(): number {
    return (this.rounding << 5) | this.flags;
  }

  set fcsr(value: number) {
    this.flags = value;
    this.rounding = value >> 5;
  }
}
