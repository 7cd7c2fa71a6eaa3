// What the cases of the interpreter's loop are written with. Registers and immediates are known only as it runs.
import { RegisterField, State } from '../../objects/memory.js';
// prettier-ignore
import {
  add, and, getLocal, load, or, setLocal, shl, shr, store, sub, type Bytes, type Operand,
} from '../../wasm/expressions.js';
import { FunctionBody, type Label } from '../../wasm/function-body.js';
import { SlotField } from '../code-block.js';
import { COMPRESSED, Fast, Field } from './shortcut.js';

/** The first two are the parameters. */
// prettier-ignore
export enum Local { Left, Calls, Slot, Packed, Immediate, Rs1, Rs2, A, B, Result, FirstTemporary }

export class LoopWriter {
  readonly body = new FunctionBody();
  readonly slot = getLocal(Local.Slot);
  readonly packed = getLocal(Local.Packed);
  readonly immediate = getLocal(Local.Immediate);
  /** The registers' addresses, and the values in rs1 and rs2. */
  readonly rd = and(shr(this.packed, Field.Rd - 4), 0x3f0);
  readonly rs1 = getLocal(Local.Rs1);
  readonly rs2 = getLocal(Local.Rs2);
  readonly a = getLocal(Local.A);
  readonly b = getLocal(Local.B);
  readonly pc = this.addressOf(this.slot);
  readonly nextPc = add(this.pc, sub(4, shr(and(this.packed, COMPRESSED), 6)));
  /** The ways in which a case ends. */
  labels!: Record<'handler' | 'next' | 'result' | 'jump' | 'return', Label>;
  locals: number = Local.FirstTemporary;

  emit(...parts: Bytes[]): void {
    this.body.emit(...parts);
  }

  /** A local of its own, which may be set again. */
  variable(value: Operand = 0): { get: Operand; set: (value: Operand) => void } {
    const local = this.locals++;
    const set = (operand: Operand): void => this.emit(setLocal(local, operand));
    set(value);
    return { get: getLocal(local), set };
  }

  hold(operand: Operand): Operand {
    return this.variable(operand).get;
  }

  has(flag: number): Operand {
    return and(this.packed, flag);
  }

  tag(register: Operand): Operand {
    return load(register, RegisterField.Tag);
  }

  addressOf(slot: Operand): Operand {
    return add(load(State.BlockStart), shr(sub(slot, load(State.BlockSlots)), 3));
  }

  slotAt(offset: Operand): Operand {
    return add(load(State.BlockSlots), shl(offset, 3));
  }

  when(condition: Operand, then: () => void, otherwise?: () => void): void {
    this.body.when(condition, then, otherwise);
  }

  /** Leaves the instruction to its handler. Nothing may have changed yet. */
  exitIf(condition: Operand): void {
    this.body.branchIf(condition, this.labels.handler);
  }

  /** Adds `Seen` flags to the instruction's profile. */
  note(seen: Operand): void {
    this.emit(store(this.slot, SlotField.Profile, or(load(this.slot, SlotField.Profile), seen)));
  }

  /** Each of the last three ends a case. */
  next(): void {
    this.body.branch(this.labels.next);
  }

  giveData(value: Operand): void {
    this.emit(setLocal(Local.Result, value));
    this.body.branch(this.labels.result);
  }

  goTo(slot: Operand, way: 'jump' | 'return' = 'jump'): void {
    this.emit(setLocal(Local.Slot, slot));
    this.body.branch(this.labels[way]);
  }

  setRegister(register: Operand, value: Operand, tag: Operand, attribute?: Operand, local?: Operand): void {
    if (local !== undefined) this.emit(store(register, RegisterField.Local, local));
    if (attribute !== undefined) this.emit(store(register, RegisterField.Attribute, attribute));
    this.emit(store(register, 0, value), store(register, RegisterField.Tag, tag));
  }

  /** A return goes back to the loop's caller, who may be waiting for it, unless the loop made the call itself. */
  countCall(): void {
    this.emit(setLocal(Local.Calls, add(getLocal(Local.Calls), 1)));
  }
}

/** The cases that differ between the two machines. */
export interface LoopCases {
  readonly cases: Partial<Record<Fast, (loop: LoopWriter) => void>>;
  /** Ends arithmetic whose result is in `Local.Result`, if an operand is a pointer. */
  readonly onPointer?: (loop: LoopWriter) => void;
}
