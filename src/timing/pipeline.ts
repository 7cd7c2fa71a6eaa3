// An in-order pipeline, as arithmetic. Time has two parts. In a tick the instructions move on a stage, or a bubble
// does. In a freeze, such as a cache miss, nothing moves, so a freeze never hides a hazard or another freeze.
import { Cache, type CacheState } from './cache.js';
import { CAUSE_NAMES, Cause } from './causes.js';
import { CACHE_NAMES, stageNumbers, type Core, type Role } from './core.js';
import { FIRST_FLOAT_REGISTER, type Site } from './sites.js';

/** How a stall comes about. */
export enum Stall {
  /** The instructions before this one were fetched in vain. It is the last instruction's doing. */
  Flush,
  /** It waits before the execute stage for an operand. */
  Interlock,
  /** It stays in the execute stage. */
  Hold,
  Freeze,
}

/** In the order of `CACHE_NAMES`. */
export enum Port {
  Instruction,
  Data,
  Attribute,
}

/** Hears where the cycles go. A flush comes before the `begin` of the instruction that it delays. */
export interface Recorder {
  begin(site: Site): void;
  stalled(cause: Cause, cycles: number, stall: Stall, stage: number): void;
  touched?(port: Port, hit: boolean): void;
}

export interface PipelineState {
  readonly numbers: readonly Float64Array[];
  readonly caches: readonly CacheState[];
  readonly tick: number;
  readonly settledAt: number;
}

const REGISTERS = 2 * FIRST_FLOAT_REGISTER;

export class Pipeline {
  readonly at: Readonly<Record<Role, number>>;
  readonly caches: readonly Cache[];
  /** Cycles by cause. */
  readonly stalls = new Float64Array(CAUSE_NAMES.length);
  recorder?: Recorder;
  /** When the instruction in hand is in the execute stage. */
  tick = 0;
  /** From then on no register is waited for. */
  settledAt = 0;
  /** The first tick at which an instruction can use each register: as loaded, once out of its box, and as a base. */
  private readonly loadedAt = new Float64Array(REGISTERS);
  private readonly openedAt = new Float64Array(REGISTERS);
  private readonly describedAt = new Float64Array(REGISTERS);
  private readonly busShift: number;

  constructor(core: Core) {
    this.at = stageNumbers(core);
    this.caches = CACHE_NAMES.map((name) => new Cache(core[name]));
    this.busShift = 31 - Math.clz32(core.objects.bus);
  }

  /** Anything but a freeze takes ticks. */
  delay(cause: Cause, cycles: number, stall: Stall): void {
    if (cycles <= 0) return;
    this.tick += cycles;
    this.stalls[cause] += cycles;
    this.recorder?.stalled(cause, cycles, stall, this.at.execute);
  }

  freeze(cause: Cause, cycles: number, stage: number): void {
    if (cycles <= 0) return;
    this.stalls[cause] += cycles;
    this.recorder?.stalled(cause, cycles, Stall.Freeze, stage);
  }

  /** What the flat machine would wait for too is not blamed on a box or a header. */
  awaitOperands({ rd, rs1, rs2, rs3, base }: Site): void {
    const { loadedAt, openedAt, describedAt } = this;
    this.delay(
      Cause.LoadUse,
      Math.max(loadedAt[rs1], loadedAt[rs2], loadedAt[rs3]) - this.tick,
      Stall.Interlock,
    );
    this.delay(
      Cause.BoxOpening,
      Math.max(openedAt[rs1], openedAt[rs2], openedAt[rs3]) - this.tick,
      Stall.Interlock,
    );
    this.delay(Cause.AttributeFetch, describedAt[base] - this.tick, Stall.Interlock);
    loadedAt[rd] = openedAt[rd] = describedAt[rd] = 0;
  }

  /** The register's value comes from the memory stage. */
  expectLoad(register: number): void {
    this.expect(this.loadedAt, register, this.at.memory);
  }

  /** Its value comes from a box, in the attribute stage. */
  expectBox(register: number): void {
    this.expect(this.openedAt, register, this.at.attribute);
  }

  /** Its attribute comes from a header, in the attribute stage. */
  expectHeader(register: number): void {
    this.expect(this.describedAt, register, this.at.attribute);
  }

  read(port: Port, address: number): void {
    const cache = this.caches[port];
    if (cache.perfect) return;
    const hit = cache.access(address);
    this.recorder?.touched?.(port, hit);
    if (!hit) this.waitFor(port, cache.missCycles);
  }

  write(port: Port, address: number): void {
    const cache = this.caches[port];
    if (cache.writesThrough) this.waitFor(port, cache.writeThrough(address >>> this.busShift, this.tick));
    else if (cache.fetchesForWrites || cache.perfect) this.read(port, address);
    else cache.claim(address);
  }

  capture(): PipelineState {
    const { tick, settledAt } = this;
    const numbers = this.numbers.map((each) => each.slice());
    return { numbers, caches: this.caches.map((cache) => cache.capture()), tick, settledAt };
  }

  restore({ numbers, caches, tick, settledAt }: PipelineState): void {
    this.numbers.forEach((each, index) => each.set(numbers[index]));
    this.caches.forEach((cache, index) => cache.restore(caches[index]));
    this.tick = tick;
    this.settledAt = settledAt;
  }

  private get numbers(): Float64Array[] {
    return [this.stalls, this.loadedAt, this.openedAt, this.describedAt];
  }

  private expect(readyAt: Float64Array, register: number, stage: number): void {
    if (register === 0) return;
    const tick = (readyAt[register] = this.tick + 1 + stage - this.at.execute);
    if (tick > this.settledAt) this.settledAt = tick;
  }

  private waitFor(port: Port, cycles: number): void {
    if (port === Port.Instruction) this.freeze(Cause.InstructionCache, cycles, 0);
    else if (port === Port.Data) this.freeze(Cause.DataCache, cycles, this.at.memory);
    else this.freeze(Cause.AttributeCache, cycles, this.at.attribute);
  }
}
