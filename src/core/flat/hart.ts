import type { Decoded } from '../../isa/instruction.js';
import { Area } from '../../objects/access.js';
import { Fault } from '../../objects/fault.js';
import { State, type Range } from '../../objects/memory.js';
import { Register } from '../../objects/registers.js';
import { HeaderTag } from '../../objects/words.js';
import { alignUp, counted, hex } from '../../text/numbers.js';
import type { CodeBlock, Handler, Prepared } from '../code-block.js';
import { HOST_RETURN, Hart, type HartParts } from '../hart.js';
import { seenOperands } from '../profile.js';
import { Exit } from '../signals.js';
import { FlatCode } from './code.js';
import { flatHandlerFor } from './handlers.js';
import { LINUX_SERVICES, serveHostInterface } from './host-interface.js';
import { FLAT_PAGE_BYTES, type FlatMemory, type FlatPages } from './memory.js';

export interface FlatHartParts extends HartParts {
  readonly flat: FlatMemory;
  /** Where the program's code was loaded. Code can run anywhere else too. */
  readonly code: readonly Range[];
  readonly heap: Range;
  readonly tohost?: number;
  readonly fromhost?: number;
}

interface HostState {
  readonly programBreak: number;
  readonly pages: FlatPages;
}

/** A conventional RV32 hart: registers hold data only, and any address of its memory can be used. */
export class FlatHart extends Hart {
  readonly hasObjects = false;
  readonly flat: FlatMemory;
  readonly heap: Range;
  readonly tohost?: number;
  readonly fromhost?: number;
  programBreak: number;
  private codeWritten = false;
  private readonly code: FlatCode;

  constructor(parts: FlatHartParts) {
    super(parts);
    this.flat = parts.flat;
    this.heap = parts.heap;
    this.tohost = parts.tohost;
    this.fromhost = parts.fromhost;
    this.programBreak = parts.heap.start;
    this.code = new FlatCode(parts.memory, parts.code, () => this.breakAssumptions());
    for (const { start, end } of parts.code) this.flat.watch(start, end - start);
    if (parts.tohost !== undefined) this.flat.watch(parts.tohost, 8);
  }

  load(register: number, offset: number, width: number, signed: boolean): number {
    const address = (this.registers.value(register) + offset) | 0;
    this.checkAccess(register, offset, width, 'load');
    if (this.events.accessing) this.announce(register, offset, width, false);
    return this.flat.load(address, width, signed);
  }

  store(register: number, offset: number, width: number, value: number): void {
    const address = (this.registers.value(register) + offset) | 0;
    this.checkAccess(register, offset, width, 'store');
    if (this.events.accessing) this.announce(register, offset, width, true, value);
    this.write(address, width, value);
  }

  /** All pass before any is written. */
  storeWords(register: number, offset: number, words: readonly number[]): void {
    const address = (this.registers.value(register) + offset) | 0;
    this.flat.check(address, 4 * words.length, 'store', register, offset);
    words.forEach((word, index) => {
      this.checkAccess(register, offset + 4 * index, 4, 'store');
      if (this.events.accessing) this.announce(register, offset + 4 * index, 4, true, word);
    });
    words.forEach((word, index) => this.write((address + 4 * index) | 0, 4, word));
  }

  announce(register: number, offset: number, width: number, writes: boolean, value = 0): void {
    const access = this.access.begin(register, offset, width, writes, false);
    access.address = (this.registers.value(register) + offset) | 0;
    access.area = Area.Raw;
    access.source = Register.Operand;
    this.registers.setData(Register.Operand, value);
    this.events.accessing?.(access);
  }

  write(address: number, width: number, value: number): void {
    this.flat.store(address, width, value);
    if (!this.flat.isWatched(address)) return;
    this.codeWritten ||= this.code.loaded.some(
      (block) => block.contains(address) || block.contains(address + width - 1),
    );
    this.forgetCode(address, width);
    if (this.tohost !== undefined) serveHostInterface(this, this.tohost, address >>> 0);
  }

  /** The rule behind `misaligned-access` and `access-fault`, for a dialect's memory. */
  checkAccess(register: number, offset: number, width: number, action: 'load' | 'store'): void {
    const address = (this.registers.value(register) + offset) | 0;
    if (address & (width - 1) && this.dialect.alignsAccesses) {
      const reason = `in ${this.dialect.title}, an access of ${width} bytes must start at a multiple of ${width}`;
      throw new Fault('misaligned-access', reason, {
        register,
        access: { action, unit: 'bytes', offset, width },
      });
    }
    const isInGap = (end: number): boolean =>
      end > this.programBreak && end < this.registers.value(Register.Sp);
    if (this.dialect.guardsGap && (isInGap(address) || isInGap(address + width))) {
      throw new Fault(
        'access-fault',
        `${hex(address)} is between the heap and the stack, which ${this.dialect.title} forbids`,
        {
          register,
          access: { action, unit: 'bytes', offset, width },
          hint: `the heap ends at ${hex(this.programBreak)}, and sp is ${hex(this.registers.value(Register.Sp))}`,
        },
      );
    }
    this.flat.check(address, width, action, register, offset);
  }

  blockAt(address: number): CodeBlock {
    for (const block of this.code.loaded) if (block.contains(address)) return block;
    if (address === HOST_RETURN && !this.flat.contains(address, 2))
      throw new Exit(this.registers.value(Register.A0), false);
    this.flat.check(address, 2, 'fetch');
    return this.code.pageAt(address);
  }

  blocks(): CodeBlock[] {
    return [...this.code.loaded, ...this.code.pages.values()];
  }

  wordAt(address: number): number | undefined {
    return this.flat.contains(address, 2) ? this.flat.load(address, 4, true) : undefined;
  }

  fetch(): Decoded {
    const decoded = this.decodeAt(this.pc);
    if (decoded) {
      this.flat.check(this.pc, decoded.length, 'fetch');
      return decoded;
    }
    if (this.code.ranges.some(({ end }) => (end | 0) === this.pc))
      throw new Exit(this.dialect.endsWithA0 ? this.registers.value(Register.A0) : 0, false);
    throw this.illegalInstruction();
  }

  handlerFor(decoded: Decoded, address: number): Handler<FlatHart> {
    this.flat.watch(address, decoded.length);
    return flatHandlerFor(decoded);
  }

  profile({ decoded, handler }: Prepared): number {
    handler(this as never, decoded);
    return seenOperands(0, 0);
  }

  setResult(rd: number, source: number): void {
    this.registers.copy(rd, source);
  }

  checkCodeAddress(): void {}

  saveTrapPc(): void {
    this.registers.setData(Register.Mepc, this.pc);
  }

  prepareTrapReturn(): void {}

  loadByte(register: number, offset: number): number {
    const address = (this.registers.value(register) + offset) | 0;
    this.flat.check(address, 1, 'load', register, offset);
    if (this.events.accessing) this.announce(register, offset, 1, false);
    return this.flat.load(address, 1, false);
  }

  loadBytes(register: number, length: number): Uint8Array {
    const address = this.registers.value(register);
    if (length > 0) this.flat.check(address, length, 'load', register);
    if (this.events.accessing) for (let at = 0; at < length; at++) this.announce(register, at, 1, false);
    return this.flat.loadBytes(address, length);
  }

  checkBuffer(register: number, length: number): void {
    if (length > 0) this.flat.check(this.registers.value(register), length, 'store', register);
  }

  storeBytes(register: number, bytes: Uint8Array): void {
    const address = this.registers.value(register);
    this.checkBuffer(register, bytes.length);
    if (this.events.accessing)
      bytes.forEach((byte, offset) => this.announce(register, offset, 1, true, byte));
    bytes.forEach((byte, offset) => this.write((address + offset) | 0, 1, byte));
  }

  allocateForService(rd: number, sizeRegister: number): void {
    const size = this.registers.value(sizeRegister);
    const start = alignUp(this.programBreak, this.dialect.map?.heapAlignment ?? 8);
    if (size < 0)
      throw new Fault('bad-allocation', `a size of ${size} bytes is negative`, { register: sizeRegister });
    if (start + size > this.heap.end) {
      throw new Fault('heap-overflow', `the heap has no room for ${counted(size, 'more byte')}`, {
        hint: 'the flat machine has no collector; raise --heap',
      });
    }
    this.events.allocating?.(HeaderTag.Ordinary, size, 0);
    this.programBreak = start + size;
    this.registers.setData(rd, start | 0);
  }

  ownService(number: number): ((hart: FlatHart) => void) | undefined {
    return LINUX_SERVICES.get(number);
  }

  usedRanges(): Range[] {
    return [{ start: 0, end: State.End }, ...this.flat.dirtyRanges()];
  }

  hostState(): HostState {
    return { programBreak: this.programBreak, pages: this.flat.pages };
  }

  restore(state: HostState, restoreMemory: () => void): void {
    this.programBreak = state.programBreak;
    this.flat.reset(state.pages);
    restoreMemory();
    // Code that was written while the program ran need not be there any more.
    if (this.code.pages.size > 0 || this.codeWritten) {
      for (const block of this.blocks()) block.forgetAll();
      this.breakAssumptions();
    }
  }

  /** Code that is overwritten changes at once, with or without `fence.i`, so both engines agree. */
  private forgetCode(address: number, width: number): void {
    let wasCode = false;
    for (let start = (address & ~1) - 2; start < address + width; start += 2) {
      const page = this.code.pages.get(start & -FLAT_PAGE_BYTES);
      for (const block of page ? [page, ...this.code.loaded] : this.code.loaded) {
        const length = block.contains(start) ? block.preparedAt(start)?.decoded.length : undefined;
        if (length === undefined || start + length <= address) continue;
        block.forget(start);
        wasCode = true;
      }
    }
    if (wasCode) this.breakAssumptions();
  }
}
