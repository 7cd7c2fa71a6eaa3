import type { Decoded } from '../isa/instruction.js';
import type { Observer } from '../objects/events.js';
import { Slot, type CodeBlock, type Prepared } from './code-block.js';
import type { FlatMemory } from './flat/memory.js';
import type { Hart } from './hart.js';
import { Cursor, NEVER_HOT, runOneShortcut, runShortcuts } from './shortcut-loop.js';
import { Fast, Field, isJump, pack } from './shortcuts.js';
import { Pause } from './signals.js';

/** No instruction has an odd address. */
export const NO_STOP = 1;

export class Interpreter {
  /** `run` returns at a jump's target that has been reached this often, so that it can be translated. */
  hotThreshold = NEVER_HOT;
  profiling = false;
  breakpoints: ReadonlySet<number> = new Set();
  /** The instruction count at which a breakpoint does not stop the program, as it just did. */
  resumeAt = -1;

  private readonly cursor: Cursor;

  constructor(
    private readonly hart: Hart,
    flat: FlatMemory | undefined,
  ) {
    this.cursor = new Cursor(hart.memory, flat);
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
    const slot = block.slotOf(address);
    let fast = this.breakpoints.has(address) ? Fast.None : hart.shortcutFor(decoded, address);
    const target = (address + decoded.immediate) | 0;
    if (isJump(fast) && (!block.contains(target) || target & hart.misalignedBits)) fast = Fast.None;
    block.slots[slot + Slot.Packed] = pack(fast, decoded);
    block.slots[slot + Slot.Immediate] = isJump(fast) ? block.slotOf(target) : decoded.immediate;
    return (block.prepared[slot / Slot.Words] = {
      decoded,
      handler: hart.handlerFor(decoded, address),
      lastFrame: undefined,
    });
  }

  /**
   * Runs at least one instruction of `block` and at most `budget`, which fits 30 bits. It returns early where
   * control leaves the block, returns to `stopPc`, or reaches hot code.
   */
  run(block: CodeBlock, budget: number, stopPc: number): void {
    const { hart, cursor } = this;
    if (hart.events.retired) return this.runObserved(block, budget, hart.events.retired);
    const { slots } = block;
    const end = hart.instructions + budget;
    cursor.left = budget;
    cursor.slot = block.slotOf(hart.pc);
    for (;;) {
      const needsHandler = runShortcuts(cursor, slots, this.hotThreshold);
      const { slot, left } = cursor;
      hart.pc = block.addressOf(slot);
      hart.instructions = end - left;
      if (!needsHandler || (left < budget && !block.contains(hart.pc))) return;
      this.execute(block);
      if (left === 1 || !block.contains(hart.pc) || hart.pc === stopPc) return;
      cursor.left = left - 1;
      cursor.slot = block.slotOf(hart.pc);
      const jumped = cursor.slot !== slot + (slots[slot] >> Field.Step);
      if (jumped && ++slots[cursor.slot + Slot.Heat] > this.hotThreshold) return;
    }
  }

  /** As `run`, but the shortcuts come back after each instruction. */
  private runObserved(block: CodeBlock, budget: number, retired: NonNullable<Observer['retired']>): void {
    const { hart, cursor } = this;
    const { slots, prepared } = block;
    let left = budget;
    do {
      const { pc } = hart;
      const slot = block.slotOf(pc);
      if (runOneShortcut(cursor, slots, slot)) {
        hart.pc = block.addressOf(cursor.slot);
        hart.instructions++;
        retired(pc, prepared[slot / Slot.Words]!.decoded);
      } else {
        this.execute(block);
      }
    } while (--left > 0 && block.contains(hart.pc));
  }
}
