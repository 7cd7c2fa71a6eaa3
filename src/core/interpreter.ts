import type { Decoded } from '../isa/instruction.js';
import type { Observer } from '../objects/events.js';
import { State } from '../objects/memory.js';
import { Slot, type CodeBlock, type Prepared } from './code-block.js';
import type { FlatMemory } from './flat/memory.js';
import type { Hart } from './hart.js';
import type { ObjectHart } from './object/hart.js';
import { shortcutFor } from './shortcuts/choose.js';
import { FLAT_CASES } from './shortcuts/flat-cases.js';
import { LoopStop, NEVER_HOT, loopFor, type Loop } from './shortcuts/loop.js';
import { OBJECT_CASES } from './shortcuts/object-cases.js';
import { Fast, NO_SHORTCUT } from './shortcuts/shortcut.js';
import { Pause } from './signals.js';
import { withVectorCase } from './vector/loop-case.js';

/** No instruction has an odd address. */
export const NO_STOP = 1;

export class Interpreter {
  profiling = false;
  breakpoints: ReadonlySet<number> = new Set();
  /** The instruction count at which a breakpoint does not stop the program, as it just did. */
  resumeAt = -1;
  readonly loop: Loop;

  constructor(
    private readonly hart: Hart,
    flat: FlatMemory | undefined,
  ) {
    const { memory } = hart;
    const cases = flat ? FLAT_CASES : OBJECT_CASES;
    this.loop = loopFor(hart.isa.has('zve32x') ? withVectorCase(cases, Fast.Vector, !flat) : cases, memory);
    this.hotThreshold = NEVER_HOT;
    memory.set(State.MisalignedBits, hart.misalignedBits);
    if (flat) {
      memory.set(State.WindowStart, flat.start);
      memory.set(State.WindowSize, flat.size);
      memory.set(State.AlignedBits, hart.dialect.alignsAccesses ? 3 : 0);
    } else {
      const { map, heap, rules, stacks, locals } = (hart as ObjectHart).space;
      memory.set(State.VariablesStart, map.variables.start);
      memory.set(State.ReusableBoxes, rules.boxes === 'reuse' ? heap.start : -1);
      memory.set(State.HighestKey, stacks.highestKey);
      memory.set(State.LocalTable, locals?.table ?? 0);
    }
  }

  /** The loop returns at a jump's target that has been reached this often, so that it can be translated. */
  set hotThreshold(jumps: number) {
    this.hart.memory.set(State.HotThreshold, jumps);
  }

  /** Carries out the instruction at the pc through its handler. */
  execute(block: CodeBlock, profiling = this.profiling): void {
    const { hart } = this;
    const { pc } = hart;
    if (this.breakpoints.size > 0 && this.breakpoints.has(pc) && hart.instructions !== this.resumeAt) {
      this.resumeAt = hart.instructions;
      throw new Pause('breakpoint');
    }
    hart.events.attempting?.();
    const prepared = block.preparedAt(pc) ?? this.prepare(block, pc, hart.fetch());
    hart.nextPc = (pc + prepared.decoded.length) | 0;
    if (profiling) {
      const seen = hart.profile(prepared);
      block.slots[block.slotOf(pc) + Slot.Profile] |= seen;
    } else {
      prepared.handler(hart as never, prepared.decoded);
    }
    hart.pc = hart.nextPc;
    hart.instructions++;
    hart.events.retired?.(pc, prepared.decoded);
  }

  prepare(block: CodeBlock, address: number, decoded: Decoded): Prepared {
    const { hart } = this;
    const shortcut = this.breakpoints.has(address) ? NO_SHORTCUT : shortcutFor(hart, block, decoded, address);
    const prepared = {
      decoded,
      handler: hart.handlerFor(decoded, address),
      lastFrame: undefined,
      lastPush: undefined,
    };
    block.remember(address, prepared, shortcut);
    return prepared;
  }

  /** Makes the loop, and so translated code, start from the pc. */
  select(block: CodeBlock): void {
    const { memory, pc } = this.hart;
    memory.set(State.BlockStart, block.start);
    memory.set(State.BlockSize, block.size);
    memory.set(State.BlockSlots, block.slots.byteOffset);
    memory.set(State.NextPc, pc);
  }

  /**
   * Runs at least one instruction of `block` and at most `budget`, which fits 30 bits. It returns early where
   * control leaves the block, returns, or reaches hot code.
   */
  run(block: CodeBlock, budget: number, stopPc: number): void {
    const { hart, loop } = this;
    const { memory } = hart;
    const { retired } = hart.events;
    this.select(block);
    if (retired) return this.runObserved(block, budget, retired);
    const end = hart.instructions + budget;
    for (let left = budget; ; memory.set(State.NextPc, hart.pc)) {
      left = loop.run(left, 0);
      const next = memory.get(State.NextPc);
      const pc = (hart.pc = next & 1 ? memory.get(State.StoppedAt) : next);
      hart.instructions = end - left;
      if (next !== LoopStop.Handler || (left < budget && !block.contains(pc))) return;
      this.execute(block);
      // After a jump, the translator gets its turn.
      if (--left === 0 || (hart.pc - pc) >>> 0 > 4 || !block.contains(hart.pc) || hart.pc === stopPc) return;
    }
  }

  /** As `run`, but the loop comes back after each instruction. */
  private runObserved(block: CodeBlock, budget: number, retired: NonNullable<Observer['retired']>): void {
    const { hart, loop } = this;
    const { memory } = hart;
    let left = budget;
    do {
      const { pc } = hart;
      memory.set(State.NextPc, pc);
      if (block.slots[block.slotOf(pc) + Slot.Packed] !== Fast.None && loop.run(1, 0) === 0) {
        const next = memory.get(State.NextPc);
        hart.pc = next & 1 ? memory.get(State.StoppedAt) : next;
        hart.instructions++;
        retired(pc, block.preparedAt(pc)!.decoded);
      } else {
        this.execute(block);
      }
    } while (--left > 0 && block.contains(hart.pc));
  }
}
