import type { Collector, CollectorState } from '../../gc/collector.js';
import type { SweepState } from '../../gc/key-sweep.js';
import type { Decoded } from '../../isa/instruction.js';
import { locate } from '../../objects/access-rules.js';
import { Access } from '../../objects/access.js';
import { Fault } from '../../objects/fault.js';
import type { FixedAreaState } from '../../objects/fixed-area.js';
import { FrameWord, frameCaller } from '../../objects/frame-layout.js';
import type { HeapState } from '../../objects/heap.js';
import { State, type Range } from '../../objects/memory.js';
import { Register } from '../../objects/registers.js';
import type { ObjectSpace } from '../../objects/space.js';
import type { Stacks, StacksState } from '../../objects/stacks.js';
import { HEADER_BYTES, HeaderTag } from '../../objects/words.js';
import type { DeviceBus } from '../devices.js';
import { Hart, type HartParts } from '../hart.js';
import { Exit } from '../signals.js';
import type { CodeObjects, LoadedCode } from './code-objects.js';

export interface ObjectHartParts extends HartParts {
  readonly space: ObjectSpace;
  readonly collector: Collector;
  readonly code: CodeObjects;
  readonly devices: DeviceBus;
  /** Whether `addi sp, sp, n` pushes for a positive n. */
  readonly positivePush: boolean;
  readonly isLibraryCode: (address: number) => boolean;
}

interface HostState {
  readonly heap: HeapState;
  readonly fixed?: FixedAreaState;
  readonly stacks: StacksState;
  readonly collector: CollectorState;
  readonly sweep: SweepState;
  readonly devices: DeviceBus['state'];
}

/** The state of the object machine. Its rules are in the files beside this one, and wired-hart.ts joins them to it. */
export abstract class ObjectHart extends Hart {
  readonly hasObjects = true;
  readonly space: ObjectSpace;
  readonly stacks: Stacks;
  readonly collector: Collector;
  readonly code: CodeObjects;
  readonly devices: DeviceBus;
  readonly positivePush: boolean;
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

  /** The entry routine is the one with no caller on this stack. */
  get inEntryRoutine(): boolean {
    const { top, root, ownsTop } = this.stacks;
    return top === root || (ownsTop && frameCaller(this.memory, top) === root);
  }

  locate(
    register: number,
    offset: number,
    width: number,
    writes: boolean,
    slot: boolean,
    plain = false,
  ): Access {
    const access = this.access.begin(register, offset, width, writes, slot);
    access.plain = plain;
    locate(this.space, access, this.machineMode, this.pc);
    return access;
  }

  /** Points `rd` at a new object, and returns its base. */
  allocate(rd: number, tag: HeaderTag, dataBytes: number, slots: number): number {
    this.events.allocating?.(tag, dataBytes, slots);
    return this.adopt(rd, this.space.heap.allocate(tag, dataBytes, slots));
  }

  /** Points `rd` at an object that the heap has just given. */
  adopt(rd: number, base: number, madeAt = this.pc): number {
    this.space.provenance?.recordMade(base, madeAt, this.instructions);
    this.space.tagged.pointAt(rd, base);
    this.events.allocated?.(base);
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
      if (this.inEntryRoutine)
        throw new Exit(this.dialect.endsWithA0 ? this.registers.value(Register.A0) : 0, false);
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

  usedRanges(): Range[] {
    const { map, heap, provenance } = this.space;
    const { start, end } = heap.objectRange;
    const distance = (provenance?.distance ?? 0) + HEADER_BYTES;
    return [
      { start: 0, end: State.End },
      { start: map.constants.start, end: map.variables.end },
      map.staticBoxes,
      ...this.stacks.state.stacks.map((_, number) => this.stacks.usedRange(number)),
      { start: heap.start, end: heap.address },
      { start: heap.limit, end: heap.state.end },
      ...(heap.fixed ? [{ start, end }] : []),
      ...(provenance ? [{ start: start + distance, end: end + distance }] : []),
    ];
  }

  hostState(): HostState {
    const { collector, stacks, space, devices } = this;
    return {
      heap: space.heap.state,
      fixed: space.heap.fixed?.state,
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
    if (this.space.heap.fixed && state.fixed) this.space.heap.fixed.state = state.fixed;
    this.stacks.state = state.stacks;
    this.collector.state = state.collector;
    this.collector.sweep.state = state.sweep;
    this.devices.state = state.devices;
  }
}
