import { RegisterField, type Memory } from './memory.js';
import { copiedTag } from './pointers.js';

export enum Register {
  Zero = 0,
  Ra = 1,
  Sp = 2,
  Root = 3,
  Fp = 8,
  A0 = 10,
  A1 = 11,
  A2 = 12,
  A7 = 17,
  // The CSRs that can hold pointers, and the address that lr.w reserved. Collectors treat them as registers.
  Mtvec = 32,
  Mepc = 33,
  Mscratch = 34,
  Mtval = 35,
  Reservation = 36,
  // Working space within one instruction. These are no roots.
  Result = 37,
  Scratch = 38,
  Operand = 39,
  /** What gp stands for in an instruction that a linker has relaxed. */
  Relaxed = 40,
  /** For observers, which look in the middle of an instruction. */
  Inspected = 41,
}

const LOCAL_WORD = RegisterField.Local >> 2;

export const ROOT_REGISTERS = Register.Result;

/** The tagged register file, at the start of memory. */
export class Registers {
  private readonly words: Int32Array;

  constructor(memory: Memory) {
    this.words = memory.words;
  }

  /** The data, or a pointer's integer view: base + index. */
  value(register: number): number {
    return this.words[register << 2];
  }

  tag(register: number): number {
    return this.words[(register << 2) + 1];
  }

  attribute(register: number): number {
    return this.words[(register << 2) + 2];
  }

  /** For a frame pointer: the number of the variable that it is narrowed to, or 0. */
  local(register: number): number {
    return register === Register.Zero ? 0 : this.words[(register << 2) + LOCAL_WORD];
  }

  setLocal(register: number, local: number): void {
    this.words[(register << 2) + LOCAL_WORD] = local;
  }

  setData(register: number, value: number): void {
    if (register === Register.Zero) return;
    this.words[register << 2] = value;
    this.words[(register << 2) + 1] = 0;
  }

  set(register: number, value: number, tag: number, attribute: number, local = 0): void {
    if (register === Register.Zero) return;
    this.words[(register << 2) + LOCAL_WORD] = local;
    this.words[register << 2] = value;
    this.words[(register << 2) + 1] = tag;
    this.words[(register << 2) + 2] = attribute;
  }

  setTag(register: number, tag: number): void {
    this.words[(register << 2) + 1] = tag;
  }

  setAttribute(register: number, attribute: number): void {
    this.words[(register << 2) + 2] = attribute;
  }

  /** Gives `target` the value `value`, as a pointer to the same object if `source` holds a pointer. */
  derive(target: number, source: number, value: number): void {
    this.set(target, value, copiedTag(this.tag(source)), this.attribute(source), this.local(source));
  }

  copy(target: number, source: number): void {
    this.derive(target, source, this.value(source));
  }

  /** Like `copy`, but a return address stays one. */
  move(target: number, source: number): void {
    this.set(target, this.value(source), this.tag(source), this.attribute(source), this.local(source));
  }
}
