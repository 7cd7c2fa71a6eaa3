import type { Collector } from '../gc/collector.js';
import { addObserver, needsInterpreter, type Observer } from '../objects/events.js';
import { Fault, Shortage } from '../objects/fault.js';
import type { CodeBlock } from './code-block.js';
import type { Hart } from './hart.js';
import { NO_STOP, type Interpreter } from './interpreter.js';
import type { CollectorWork, Schedule } from './schedule.js';
import { NEVER_HOT } from './shortcuts/loop.js';
import { Exit, Pause } from './signals.js';
import { enterFaultHandler, hasTrapHandler } from './traps.js';

export type Stop =
  | { readonly status: 'exited'; readonly exitCode: number }
  | { readonly status: 'faulted'; readonly fault: Fault }
  | { readonly status: 'paused' | 'waiting' | 'breakpoint' };

/** Something faster than the interpreter, for code that runs often. */
export interface Accelerator {
  /** Runs from the pc, to at most `end` instructions in all. Returns false if it has nothing for this place. */
  enter(block: CodeBlock, end: number, stopPc: number): boolean;
  /** Forgets all that it knows of the code. */
  reset(): void;
}

/** Carries the end of a run out through the calls of translated code. */
class Halt {
  constructor(readonly fault: Fault) {}
}

/**
 * The most instructions in one go. Engines count in small integers, and V8 switches a WebAssembly function
 * to its optimised code only when it is called anew.
 */
const SLICE = 1 << 22;

/** Runs a hart: picks the engine, starts collectors, and delivers faults to a trap handler or the host. */
export class Processor {
  accelerator?: Accelerator;
  /** Set once the program has exited or faulted. */
  ending?: Stop;
  /** How often a snapshot has been restored. */
  restores = 0;

  constructor(
    readonly hart: Hart,
    readonly interpreter: Interpreter,
    private readonly collector?: Collector,
    readonly schedule?: Schedule,
  ) {
    hart.onAssumptionBroken = () => this.accelerator?.reset();
  }

  /** From now on. Translated code tells of nothing, so most observers leave all the work to the interpreter. */
  observe(observer: Observer): void {
    addObserver(this.hart.events, observer);
    if (!needsInterpreter(observer)) return;
    this.accelerator?.reset();
    this.accelerator = undefined;
    this.interpreter.hotThreshold = NEVER_HOT;
    this.interpreter.profiling = false;
    for (const block of this.hart.blocks()) block.forgetAll();
  }

  /** Runs until the instruction count reaches `end`, or something stops the program. */
  run(end: number): Stop {
    const { hart } = this;
    try {
      while (!this.ending && hart.instructions < end) {
        const due = this.schedule?.catchUp(hart.instructions) ?? Infinity;
        this.advance(Math.min(end, due, hart.instructions + SLICE), NO_STOP);
      }
    } catch (thrown) {
      return this.halt(thrown);
    }
    return this.ending ?? { status: 'paused' };
  }

  /** One instruction, by the interpreter's handlers, whether or not a breakpoint is on it. */
  step(): Stop {
    const { hart } = this;
    const before = hart.instructions;
    this.interpreter.resumeAt = before;
    try {
      if (!this.ending) this.schedule?.catchUp(before);
      while (!this.ending && hart.instructions === before) this.attempt();
    } catch (thrown) {
      return this.halt(thrown);
    }
    return this.ending ?? { status: 'paused' };
  }

  /** Runs until the count reaches `end` or control comes to `stopPc`. Translated code calls this too. */
  advance(end: number, stopPc: number): void {
    const { hart } = this;
    while (hart.instructions < end && hart.pc !== stopPc) {
      try {
        const block = hart.blockAt(hart.pc);
        if (!this.accelerator?.enter(block, end, stopPc))
          this.interpreter.run(block, (end - hart.instructions) | 0, stopPc);
      } catch (thrown) {
        this.recover(thrown);
      }
    }
  }

  /** Tries the instruction at the pc. If it lacked memory or keys, it has them afterwards, and has not run. */
  attempt(profiling = this.interpreter.profiling): void {
    try {
      this.interpreter.execute(this.hart.blockAt(this.hart.pc), profiling);
    } catch (thrown) {
      this.recover(thrown);
    }
  }

  /** Collector work that the user asks for. If it finds memory corrupt, that ends the run. */
  collect(work: CollectorWork): void {
    try {
      this.schedule?.intervene(this.hart.instructions, work);
    } catch (thrown) {
      this.halt(thrown);
    }
  }

  setBreakpoints(addresses: Iterable<number>): void {
    const changed = [...this.interpreter.breakpoints];
    this.interpreter.breakpoints = new Set(Array.from(addresses, (address) => address | 0));
    changed.push(...this.interpreter.breakpoints);
    for (const block of this.hart.blocks()) {
      for (const address of changed) if (block.contains(address)) block.forget(address & ~1);
    }
    this.accelerator?.reset();
  }

  private recover(thrown: unknown): void {
    const { hart } = this;
    const fault = thrown instanceof Shortage ? this.collector?.relieve(thrown) : thrown;
    if (fault === undefined) return;
    if (!(fault instanceof Fault)) throw fault;
    if (!hasTrapHandler(hart, fault)) throw new Halt(fault);
    const { pc, events } = hart;
    events.faulted?.(fault, true);
    enterFaultHandler(hart, fault);
    hart.pc = hart.nextPc;
    hart.instructions++;
    events.retired?.(pc, hart.decodeAt(pc));
  }

  private halt(thrown: unknown): Stop {
    const { hart } = this;
    if (thrown instanceof Pause) return { status: thrown.status };
    if (thrown instanceof Exit) {
      this.ending = { status: 'exited', exitCode: thrown.code & 0xff };
      if (!thrown.counts) return this.ending;
      hart.instructions++;
      hart.events.retired?.(hart.pc, hart.decodeAt(hart.pc));
      return this.ending;
    }
    // A collector that finds memory corrupt throws a fault of its own.
    const fault = thrown instanceof Halt ? thrown.fault : thrown;
    if (!(fault instanceof Fault)) throw thrown;
    this.ending = { status: 'faulted', fault };
    hart.events.faulted?.(fault, false);
    return this.ending;
  }
}
