import { Slot, type CodeBlock } from '../core/code-block.js';
import type { Hart } from '../core/hart.js';
import type { Accelerator, Processor } from '../core/processor.js';
import { Seen } from '../core/profile.js';
import { LoopStop } from '../core/shortcuts/loop.js';
import { State } from '../objects/memory.js';
import { Library, type Region, type SideExit } from './library.js';
import {
  EXITS_BEFORE_RETRANSLATION,
  MAX_CALL_DEPTH,
  MIN_BUDGET,
  RESUME_DEPTH,
  UNRULY_EXITS,
  UNRULY_WINDOW,
} from './tuning.js';

/** Thrown through translated code that has become wrong while it was running. */
const STALE = Symbol('stale');

/** Decides what to translate and when, and passes control between translated code and the interpreter. */
export class Translator implements Accelerator {
  private readonly hart: Hart;
  private library?: Library;
  /** The instruction counts at which the budget runs out, and from which it is too short for translated code. */
  private end = 0;
  private tailStart = 0;
  private depth = MAX_CALL_DEPTH;
  private nesting = 0;
  private readonly recentExits = new Map<number, { count: number; since: number }>();

  /** Code is translated once it has been reached more than `hotThreshold` times; with 0, before it first runs. */
  constructor(
    private readonly processor: Processor,
    private readonly hotThreshold: number,
  ) {
    this.hart = processor.hart;
    processor.interpreter.hotThreshold = hotThreshold;
    processor.interpreter.profiling = true;
  }

  reset(): void {
    this.library = undefined;
    this.recentExits.clear();
    for (const block of this.hart.blocks()) block.cool();
  }

  enter(block: CodeBlock, end: number, stopPc: number): boolean {
    const { hart } = this;
    if (end !== this.end) [this.end, this.tailStart] = [end, end - MIN_BUDGET];
    const library = this.libraryWithRegionAtPc(block);
    if (!library) return false;
    const before = hart.instructions;
    hart.memory.view.setFloat64(State.BudgetEnd, end, true);
    this.processor.interpreter.select(block);
    this.nesting++;
    try {
      this.takeOver(library, library.dispatch(end - before, this.depth, stopPc));
    } catch (thrown) {
      if (thrown !== STALE || this.nesting > 1) throw thrown;
      return true;
    } finally {
      this.nesting--;
    }
    return hart.instructions > before || before < this.tailStart;
  }

  private libraryWithRegionAtPc(block: CodeBlock): Library | undefined {
    const { pc, instructions } = this.hart;
    if (!block.contains(pc)) return undefined;
    const tooLate = instructions >= this.tailStart;
    if (block.regionAt(pc) !== 0) return tooLate ? undefined : this.library;
    // The last instructions of each slice are always interpreted, which says nothing about what is hot.
    const heat = tooLate ? 0 : block.heatAt(pc) + 1;
    if (heat <= this.hotThreshold) return void block.setHeat(pc, heat);
    if (this.library?.isFull) this.reset();
    this.library ??= new Library(this.processor, this.hotThreshold, {
      interpret: (address, left) => this.interpret(address, left),
      resume: (left, depth, stopPc) => this.resume(left, depth, stopPc),
    });
    this.library.translate(block, pc);
    return block.regionAt(pc) !== 0 ? this.library : undefined;
  }

  /** Brings the hart up to date after translated code, and carries out the instruction of a side exit. */
  private takeOver(library: Library, left: number): void {
    const { hart } = this;
    const next = hart.memory.get(State.NextPc);
    const byLoop = next === LoopStop.Handler || next === LoopStop.Other;
    const exit = next & 1 && !byLoop ? library.exits[next >> 1] : undefined;
    if (exit) this.writeLateTags(exit);
    hart.pc = exit?.address ?? (byLoop ? hart.memory.get(State.StoppedAt) : next);
    hart.instructions = this.end - left + (exit?.spent ?? 0);
    if (next === LoopStop.Handler) this.processor.attempt();
    if (exit?.reason === 'budget') this.tailStart = hart.instructions;
    if (exit?.reason !== 'check') return;
    const before = hart.instructions;
    this.processor.attempt();
    // An instruction that only lacked memory or keys has not run, and was no surprise.
    if (hart.instructions > before && library === this.library) this.learnFrom(exit, library);
  }

  private writeLateTags({ lateTags }: SideExit): void {
    const { registers } = this.hart;
    const current = lateTags.map(({ register, source, tag, attribute }) =>
      source === undefined
        ? { register, tag, attribute, local: 0 }
        : {
            register,
            tag: registers.tag(source),
            attribute: registers.attribute(source),
            local: registers.local(source),
          },
    );
    for (const { register, tag, attribute, local } of current)
      registers.set(register, registers.value(register), tag, attribute, local);
  }

  private learnFrom({ address, region }: SideExit, library: Library): void {
    const { block } = region;
    if (!block.contains(address) || !library.isCurrent(region)) return;
    const profile = block.slotOf(address) + Slot.Profile;
    if (block.slots[profile] !== region.profiles.get(address)) return this.surprised(region, library);
    const { instructions } = this.hart;
    let recent = this.recentExits.get(address);
    if (!recent || instructions - recent.since > UNRULY_WINDOW)
      this.recentExits.set(address, (recent = { count: 0, since: instructions }));
    if (++recent.count >= UNRULY_EXITS) block.slots[profile] |= Seen.Unruly;
  }

  private surprised(region: Region, library: Library): void {
    const patience = Math.min(EXITS_BEFORE_RETRANSLATION, this.hotThreshold + 1) * 2 ** region.generation;
    if (++region.surprises >= patience && !library.isFull) library.translate(region.block, region.entry);
  }

  /** After host code has run on behalf of translated code in `library`: the budget that is left. */
  private handBack(library: Library | undefined): number {
    const { hart } = this;
    if (library !== this.library) throw STALE;
    hart.memory.set(State.NextPc, hart.pc);
    return (this.end - hart.instructions) | 0;
  }

  private interpret(address: number, left: number): number {
    const { hart, library } = this;
    const before = this.end - left;
    hart.pc = address;
    hart.instructions = before;
    // Whatever this instruction meets, it is handled here, so its profile no longer matters.
    while (hart.instructions === before) this.processor.attempt(false);
    return this.handBack(library);
  }

  /** A callee has stopped short of its return. The rest runs from here, so that its callers stay on the stack. */
  private resume(left: number, depth: number, stopPc: number): number {
    const { library, depth: outerDepth } = this;
    this.depth = depth - RESUME_DEPTH;
    try {
      if (library) this.takeOver(library, left);
      this.processor.advance(this.end, stopPc);
      return this.handBack(library);
    } finally {
      this.depth = outerDepth;
    }
  }
}
