// Counts the cycles of a run. It follows each instruction once that has retired, so it cannot change a result.
import type { Clock, TimingReport } from '../core/clock.js';
import type { Hart } from '../core/hart.js';
import type { ObjectHart } from '../core/object/hart.js';
import type { Decoded } from '../isa/instruction.js';
import type { Observer } from '../objects/events.js';
import { Register } from '../objects/registers.js';
import type { Cache } from './cache.js';
import { CAUSE_NAMES, Cause, isSafetyCause } from './causes.js';
import { CACHE_NAMES, type Core } from './core.js';
import { Demand, Demands } from './demands.js';
import type { History, Passage } from './history.js';
import { ObjectWork } from './object-work.js';
import { Pipeline, Port, Stall, type PipelineState } from './pipeline.js';
import { Predictor } from './predictor.js';
import { Flow, Sites, type Site } from './sites.js';

/** The host reaches a service's buffers itself, and the service's latency covers that. */
const SERVICE_DEMANDS = Demand.Allocate | Demand.Free | Demand.Trap;

const NO_LINE = -1;

class Progress {
  /** The bubbles behind the last instruction. They count only once another comes. */
  flush = 0;
  /** The line of the last fetch, which the instruction cache is sure to hold. */
  fetchedLine = NO_LINE;
  branches = 0;
  mispredicted = 0;
  /** The pause that the next instruction owes the collectors. */
  pause = 0;
  /** When the hidden collector will have done its work. */
  collectorIdleAt = 0;
}

interface ModelState {
  readonly pipeline: PipelineState;
  readonly progress: Progress;
  readonly counters: Uint8Array;
  readonly history?: readonly Passage[];
}

export class TimingModel implements Clock {
  readonly pipeline: Pipeline;
  /** The last instructions' ways through the pipeline, for a diagram. */
  history?: History;
  private readonly progress = new Progress();
  private readonly demands = new Demands();
  private readonly sites: Sites;
  private readonly predictor: Predictor;
  private readonly instructionCache: Cache;
  private readonly objects?: ObjectWork;

  constructor(
    readonly core: Core,
    private readonly hart: Hart,
    objectHart?: ObjectHart,
  ) {
    this.pipeline = new Pipeline(core);
    this.sites = new Sites(core);
    this.predictor = new Predictor(core.prediction);
    this.instructionCache = this.pipeline.caches[Port.Instruction];
    this.objects = objectHart && new ObjectWork(objectHart, core, this.pipeline, this.demands);
  }

  get observer(): Observer {
    return {
      ...this.demands.observerFor(this.hart),
      retired: (address, decoded) => this.retire(address, decoded),
      worked: (collector, read, written) => this.collect(collector, read, written),
    };
  }

  get instructions(): number {
    return this.hart.instructions;
  }

  get comingFlush(): number {
    return this.progress.flush;
  }

  /** The cycles of the instructions so far, and of their stalls. */
  get spent(): number {
    return this.pipeline.stalls.reduce((sum, cycles) => sum + cycles, this.hart.instructions);
  }

  get elapsed(): number {
    return this.spent + this.progress.flush + this.progress.pause;
  }

  get cycles(): number {
    return this.spent + this.fill;
  }

  get stateBytes(): number {
    return this.pipeline.caches.reduce(
      (sum, cache) => sum + cache.stateBytes,
      this.predictor.counters.length,
    );
  }

  report(): TimingReport {
    const { stalls, caches } = this.pipeline;
    const stallEntries = CAUSE_NAMES.flatMap((name, cause) => {
      const applies = isSafetyCause(cause)
        ? this.objects
        : cause !== Cause.Instructions && cause !== Cause.Malloc;
      return applies ? [[name, cause === Cause.PipelineFill ? this.fill : stalls[cause]] as const] : [];
    });
    const cacheEntries = caches.flatMap(({ accesses, misses }, port) =>
      accesses > 0 ? [[CACHE_NAMES[port], { accesses, misses }] as const] : [],
    );
    return {
      core: this.core.name,
      stalls: Object.fromEntries(stallEntries),
      caches: Object.fromEntries(cacheEntries),
      branches: { count: this.progress.branches, mispredicted: this.progress.mispredicted },
    };
  }

  capture(): ModelState {
    return {
      pipeline: this.pipeline.capture(),
      progress: { ...this.progress },
      counters: this.predictor.counters.slice(),
      history: this.history?.passages(),
    };
  }

  restore({ pipeline, progress, counters, history = [] }: ModelState): void {
    this.pipeline.restore(pipeline);
    Object.assign(this.progress, progress);
    this.predictor.counters.set(counters);
    this.history?.restore(history);
    this.demands.flags = 0;
  }

  private get fill(): number {
    return this.hart.instructions > 0 ? this.core.pipeline.stages.length - 1 : 0;
  }

  private retire(address: number, decoded: Decoded | undefined): void {
    const { pipeline, progress, demands } = this;
    const site = this.sites.at(address, decoded);
    if (progress.flush > 0) {
      pipeline.delay(Cause.Branches, progress.flush, Stall.Flush);
      progress.flush = 0;
    }
    pipeline.tick++;
    pipeline.recorder?.begin(site);
    if (progress.pause > 0) {
      pipeline.freeze(Cause.Collection, progress.pause, pipeline.at.execute);
      progress.pause = 0;
    }
    this.fetch(address);
    if (address & 2 && site.length === 4) this.fetch(address + 2);
    if (pipeline.tick < pipeline.settledAt) pipeline.awaitOperands(site);
    let flags = demands.take();
    if (flags & Demand.Trap) return this.redirect(address + site.length, pipeline.at.branch);
    if (site.extraCycles > 0) pipeline.delay(Cause.LongOperations, site.extraCycles, Stall.Hold);
    if (site.isService) flags &= SERVICE_DEMANDS;
    if (flags !== 0 && demands.firstWord) this.reachFirstWord(site);
    if (flags !== 0 || site.rd === Register.Sp) this.reachMemory(site, flags);
    if (site.flow !== Flow.Straight) this.steer(site);
    else if (site.isService && this.hart.pc !== address + site.length && this.hart.pc !== address)
      this.redirect(address + site.length, pipeline.at.branch);
  }

  private fetch(address: number): void {
    const { instructionCache: cache, progress, pipeline } = this;
    if (cache.perfect) return;
    const line = address >>> cache.lineShift;
    if (line === progress.fetchedLine) {
      cache.accesses++;
      pipeline.recorder?.touched?.(Port.Instruction, true);
    } else {
      progress.fetchedLine = line;
      pipeline.read(Port.Instruction, address);
    }
  }

  private reachFirstWord(site: Site): void {
    const { demands } = this;
    const { flags, ...first } = demands.firstWord!;
    const { address, openedBox, writtenBox } = demands;
    Object.assign(demands, first);
    this.reachMemory(site, flags);
    Object.assign(demands, { address, openedBox, writtenBox });
  }

  private reachMemory(site: Site, flags: number): void {
    const { pipeline, objects } = this;
    objects?.prepare(flags);
    if (flags & (Demand.Read | Demand.Write) && !(flags & Demand.Uncached)) {
      const { address, width } = this.demands;
      const last = address + width - 1;
      this.accessData(address, flags);
      if ((address ^ last) >>> pipeline.caches[Port.Data].lineShift) this.accessData(last, flags);
    }
    if (flags & Demand.Read) pipeline.expectLoad(site.rd);
    objects?.finish(site, flags);
  }

  private accessData(address: number, flags: number): void {
    if (flags & (Demand.Read | Demand.ReuseBox)) this.pipeline.read(Port.Data, address);
    if (flags & Demand.Write && !(flags & Demand.ReuseBox)) this.pipeline.write(Port.Data, address);
  }

  private steer(site: Site): void {
    const {
      pipeline: { at },
      progress,
    } = this;
    const next = (site.address + site.length) | 0;
    if (site.flow !== Flow.Branch) return this.redirect(next, site.flow === Flow.Jump ? at.jump : at.branch);
    const { immediate } = site.decoded!;
    const taken = immediate === site.length ? this.wouldBranch(site) : this.hart.pc !== next;
    const predicted = this.predictor.predict(site.address, immediate, taken);
    progress.branches++;
    if (predicted) this.redirect(next, at.predict);
    if (predicted === taken) return;
    progress.mispredicted++;
    if (predicted) this.redirect(site.address + immediate, at.branch - at.predict);
    else this.redirect(next, at.branch);
  }

  /** The pc cannot tell, where a branch leads to the next instruction. */
  private wouldBranch({ decoded, rs1, rs2 }: Site): boolean {
    const { registers } = this.hart;
    const { effect } = decoded!.instruction;
    return effect.kind === 'branch' && effect.taken(registers.value(rs1), registers.value(rs2));
  }

  /** The fetch has gone on from `wrongPath`. The last of those is called off before it reaches the cache. */
  private redirect(wrongPath: number, bubbles: number): void {
    this.progress.flush += bubbles;
    for (let fetched = 0; fetched < bubbles - 1; fetched++) this.fetch(wrongPath + 4 * fetched);
  }

  private collect(collector: 'heap' | 'keys', wordsRead: number, wordsWritten: number): void {
    const { progress } = this;
    const { mode, read, write } = this.core.collection;
    const cycles = wordsRead * read + wordsWritten * write;
    if (mode === 'pause') {
      progress.pause += cycles;
    } else {
      progress.pause += Math.max(0, progress.collectorIdleAt - this.elapsed);
      progress.collectorIdleAt = this.elapsed + cycles;
    }
    // What the caches held has been pushed out by the collector, or moved.
    if (collector === 'heap')
      for (const port of [Port.Data, Port.Attribute]) this.pipeline.caches[port].empty();
  }
}
