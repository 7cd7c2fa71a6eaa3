import type { Collector, CollectorState } from '../../gc/collector.js';
import type { SweepState } from '../../gc/key-sweep.js';
import type { Decoded } from '../../isa/instruction.js';
import { locate } from '../../objects/access-rules.js';
import { Access, Area } from '../../objects/access.js';
import { Fault } from '../../objects/fault.js';
import { FrameWord, Shape, frameShape, frameSize } from '../../objects/frame-layout.js';
import type { HeapState } from '../../objects/heap.js';
import { State, type Range } from '../../objects/memory.js';
import { Kind, baseOf, isReadOnly, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import type { ObjectSpace } from '../../objects/space.js';
import type { Stacks, StacksState } from '../../objects/stacks.js';
import { HeaderTag } from '../../objects/words.js';
import type { Handler, Prepared } from '../code-block.js';
import type { DeviceBus } from '../devices.js';
import { Hart, type HartParts } from '../hart.js';
import { Seen, seenAccess, seenOperands } from '../profile.js';
import { C_SERVICES } from '../services/c-runtime.js';
import type { Fast } from '../shortcuts.js';
import { Exit } from '../signals.js';
import { allocationSize } from './allocation.js';
import type { CodeObjects, LoadedCode } from './code-objects.js';
import { checkTrapReturn } from './control.js';
import { inEntryRoutine, markInterrupted, moveStackPointer, resumeInterrupted } from './frames.js';
import { objectHandlerFor } from './handlers.js';
import { checkBuffer, load, storeBytes } from './loads-and-stores.js';
import { objectShortcut } from './shortcuts.js';

export interface ObjectHartParts extends HartParts {
  readonly space: ObjectSpace;
  readonly collector: Collector;
  readonly code: CodeObjects;
  readonly devices: DeviceBus;
  /** Whether `addi sp, sp, n` pushes for a positive n. */
  readonly positivePush: boolean;
  readonly isLibraryCode: (address: number) => boolean;
}

/** Told of what the interpreter does, just before the instruction ends. Translated code tells nothing. */
export interface ObjectObserver {
  pushed?(base: number): void;
  /** The frame's header still stands. */
  popping?(base: number): void;
  allocated?(base: number): void;
}

interface HostState {
  readonly heap: HeapState;
  readonly stacks: StacksState;
  readonly collector: CollectorState;
  readonly sweep: SweepState;
  readonly devices: DeviceBus['state'];
}

/** The hart of the object machine. Its rules are in the files beside this one. */
export class ObjectHart extends Hart {
  readonly hasObjects = true;
  readonly space: ObjectSpace;
  readonly stacks: Stacks;
  readonly collector: Collector;
  readonly code: CodeObjects;
  readonly devices: DeviceBus;
  readonly positivePush: boolean;
  readonly access = new Access();
  observer?: ObjectObserver;
  readonly isLibraryCode: (address: number) => boolean;

  constructor(parts: ObjectHartParts) {
    super(parts);
    this.space = parts.space;
    this.stacks = parts.space.stacks;
    this.collector = parts.collector;
    this.code = parts.code;
    this.devices = parts.devices;
    this.positivePush = parts.positivePush;
    this.isLibraryCode = parts.isLibraryCode;
  }

  get currentCode(): LoadedCode {
    return this.blockAt(this.pc);
  }

  locate(register: number, offset: number, width: number, writes: boolean, slot: boolean): Access {
    locate(this.space, this.access.begin(register, offset, width, writes, slot), this.machineMode);
    return this.access;
  }

  isTagged(access: Access): boolean {
    return access.area === Area.Tagged;
  }

  /** Points `rd` at a new object, and returns its base. */
  allocate(rd: number, tag: HeaderTag, dataBytes: number, slots: number): number {
    const base = this.space.heap.allocate(tag, dataBytes, slots);
    this.space.provenance?.recordMade(base, this.pc, this.instructions);
    this.space.tagged.pointAt(rd, base);
    this.observer?.allocated?.(base);
    return base;
  }

  /** The pc, and then the call that each unfinished routine is waiting on. */
  *callStack(): Generator<number> {
    const { memory, stacks } = this;
    yield this.pc;
    try {
      for (const base of stacks.walk(stacks.state.running)) {
        if (base !== stacks.top || !stacks.ownsTop) yield memory.get(base + FrameWord.LastCall);
      }
    } catch (thrown) {
      // A fault message needs as much of the call stack as a weakened machine has left.
      if (!(thrown instanceof Fault)) throw thrown;
    }
  }

  /** The innermost place on the call stack that is the user's own code. */
  userAddress(): number {
    for (const address of this.callStack()) if (!this.isLibraryCode(address)) return address;
    return this.pc;
  }

  blockAt(address: number): LoadedCode {
    const code = this.code.at(address);
    if (!code) throw new Fault('bad-jump-target', 'control has left the code', { trapValue: address });
    return code;
  }

  blocks(): readonly LoadedCode[] {
    return this.code.all;
  }

  wordAt(address: number): number | undefined {
    return this.code.at(address)?.contains(address) ? this.memory.view.getInt32(address, true) : undefined;
  }

  fetch(): Decoded {
    const { currentCode, pc } = this;
    if (!currentCode.contains(pc)) {
      if (inEntryRoutine(this)) throw new Exit(0, false);
      throw new Fault('bad-jump-target', 'control has run off the end of the code', {
        hint: 'is a ret missing at the end of this routine?',
        trapValue: pc,
      });
    }
    const decoded = this.decodeAt(pc);
    if (!decoded) throw this.illegalInstruction();
    if (currentCode.contains(pc + decoded.length - 1)) return decoded;
    throw this.illegalInstruction('the code ends in the middle of this instruction');
  }

  handlerFor(decoded: Decoded, address: number): Handler<ObjectHart> {
    return objectHandlerFor(this, decoded, address);
  }

  shortcutFor(decoded: Decoded, address: number): Fast {
    return objectShortcut(this, decoded, address);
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
    access.area = Area.Raw;
    access.passesReadOnly = false;
    handler(this as never, decoded);
    const word = seenAccess(memory, access);
    const inFrame = word !== 0 && kindOf(first) === Kind.Frame;
    const unusual =
      inFrame &&
      (frameShape(memory, baseOf(first)) & Shape.Fixed || access.address !== pointer + access.offset);
    const moved = word !== 0 && !access.writes ? registers.tag(decoded.rd) : second;
    const readOnly = access.passesReadOnly || isReadOnly(moved);
    return (
      word | (unusual ? Seen.UnusualFrame : 0) | (readOnly ? Seen.ReadOnly : 0) | seenOperands(first, moved)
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

  checkBuffer(register: number, length: number): void {
    checkBuffer(this, register, length);
  }

  storeBytes(register: number, bytes: Uint8Array): void {
    storeBytes(this, register, bytes);
  }

  allocateForService(rd: number, sizeRegister: number): void {
    this.allocate(rd, HeaderTag.Ordinary, allocationSize(this, sizeRegister, 'bytes'), 0);
  }

  ownService(number: number): ((hart: ObjectHart) => void) | undefined {
    return C_SERVICES.get(number);
  }

  usedRanges(): Range[] {
    const { map, heap, provenance } = this.space;
    const distance = provenance?.distance ?? 0;
    return [
      { start: 0, end: State.End },
      { start: map.constants.start, end: map.variables.end },
      map.staticBoxes,
      ...this.stacks.state.stacks.map((_, number) => this.stacks.usedRange(number)),
      { start: heap.start, end: heap.address },
      { start: heap.limit, end: heap.state.end },
      ...(provenance ? [{ start: heap.firstBase + distance, end: heap.address + 4 + distance }] : []),
    ];
  }

  hostState(): HostState {
    const { collector, stacks, space, devices } = this;
    return {
      heap: space.heap.state,
      stacks: stacks.state,
      collector: collector.state,
      sweep: collector.sweep.state,
      devices: devices.state,
    };
  }

  restore(state: HostState, restoreMemory: () => void): void {
    // A header left from the abandoned future could revive a pointer that dangles in the past.
    for (const base of this.stacks.allFrames()) this.memory.set(base + FrameWord.Key, 0);
    restoreMemory();
    this.space.heap.state = state.heap;
    this.stacks.state = state.stacks;
    this.collector.state = state.collector;
    this.collector.sweep.state = state.sweep;
    this.devices.state = state.devices;
  }
}
