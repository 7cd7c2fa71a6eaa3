import type { Decoded } from '../../isa/instruction.js';
import { Area } from '../../objects/access.js';
import { Fault } from '../../objects/fault.js';
import { FrameWord, Shape, frameShape, frameSize } from '../../objects/frame-layout.js';
import { Kind, baseOf, isReadOnly, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import type { Handler, Prepared } from '../code-block.js';
import { Seen, seenAccess, seenOperands } from '../profile.js';
import { C_SERVICES } from '../services/c-runtime.js';
import { allocateBlock, allocationSize } from './allocation.js';
import { checkBuffer, loadBytes, storeBytes } from './buffers.js';
import { checkTrapReturn } from './control.js';
import { markInterrupted, moveStackPointer, resumeInterrupted } from './frames.js';
import { objectHandlerFor } from './handlers.js';
import { ObjectHart } from './hart.js';
import { load } from './loads-and-stores.js';

/** The object machine's state, joined to the handlers that work on it. */
export class WiredObjectHart extends ObjectHart {
  handlerFor(decoded: Decoded, address: number): Handler<ObjectHart> {
    return objectHandlerFor(this, decoded, address);
  }

  profile(prepared: Prepared): number {
    const { decoded, handler } = prepared;
    const { registers, memory, stacks, access } = this;
    const [first, second] = [registers.tag(decoded.rs1), registers.tag(decoded.rs3 || decoded.rs2)];
    if (decoded.rs1 === Register.Sp || decoded.instruction.mnemonic === 'pop') {
      const { top, ownsTop: owned } = stacks;
      prepared.lastFrame = { owned, shape: frameShape(memory, top), size: frameSize(memory, top) };
    }
    const pointer = registers.value(decoded.rs1);
    const narrowed = kindOf(first) === Kind.Frame && registers.local(decoded.rs1) !== 0 ? Seen.Narrowed : 0;
    access.area = Area.Raw;
    access.passesReadOnly = false;
    handler(this as never, decoded);
    const word = seenAccess(memory, access);
    const inFrame = word !== 0 && kindOf(first) === Kind.Frame;
    const unusual =
      inFrame &&
      (frameShape(memory, baseOf(first)) & Shape.Fixed || access.address !== pointer + access.offset);
    if (unusual && access.writes && access.address !== pointer + access.offset)
      prepared.lastPush = memory.get(baseOf(first) + FrameWord.PushedAt);
    const moved = word !== 0 && !access.writes ? registers.tag(decoded.rd) : second;
    const readOnly = access.passesReadOnly || isReadOnly(moved);
    return (
      word |
      narrowed |
      (unusual ? Seen.UnusualFrame : 0) |
      (readOnly ? Seen.ReadOnly : 0) |
      seenOperands(first, moved)
    );
  }

  setResult(rd: number, source: number): void {
    if (rd === Register.Sp) moveStackPointer(this, source);
    else if (rd === Register.Ra) this.registers.move(rd, source);
    else this.registers.copy(rd, source);
  }

  checkCodeAddress(register: number): void {
    const tag = this.registers.tag(register);
    const inside =
      kindOf(tag) === Kind.Code && this.blockAt(baseOf(tag)).contains(this.registers.value(register) & ~3);
    if (!inside) throw new Fault('bad-jump-target', 'mtvec takes a pointer into code, or 0', { register });
  }

  saveTrapPc(): void {
    this.registers.set(Register.Mepc, this.pc, this.currentCode.start | Kind.Code, 0);
    markInterrupted(this);
  }

  prepareTrapReturn(): void {
    checkTrapReturn(this);
    resumeInterrupted(this);
  }

  loadByte(register: number, offset: number): number {
    load(this, Register.Operand, register, offset, 1, false);
    return this.registers.value(Register.Operand);
  }

  loadBytes(register: number, length: number): Uint8Array {
    return loadBytes(this, register, length);
  }

  checkBuffer(register: number, length: number): void {
    checkBuffer(this, register, length);
  }

  storeBytes(register: number, bytes: Uint8Array): void {
    storeBytes(this, register, bytes);
  }

  allocateForService(rd: number, sizeRegister: number): void {
    allocateBlock(this, rd, allocationSize(this, sizeRegister, 'bytes'), 0, this.pc);
  }

  ownService(number: number): ((hart: ObjectHart) => void) | undefined {
    return C_SERVICES.get(number);
  }
}
