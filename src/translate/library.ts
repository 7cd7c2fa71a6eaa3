import { Slot, type CodeBlock } from '../core/code-block.js';
import type { Hart } from '../core/hart.js';
import { ObjectHart } from '../core/object/hart.js';
import type { Processor } from '../core/processor.js';
import { hex } from '../text/numbers.js';
import { encodeModule, type DefinedFunction } from '../wasm/module.js';
import { RegionWriter } from './emit-region.js';
import { Emitter, type ExitPoint, type Linker } from './emitter.js';
import { FLAT_MODEL } from './flat.js';
import { Import, MISSING_SLOT, REGION_IMPORTS, RUNTIME_IMPORTS, runtimeFunctions } from './linkage.js';
import { arrange } from './loops.js';
import type { Model } from './model.js';
import { OBJECT_MODEL } from './object/model.js';
import { RegionFinder, type Node } from './region.js';
import { MAX_BATCH, MAX_MODULES, MAX_MODULE_BYTES, MAX_SLOTS } from './tuning.js';

export interface Region {
  readonly block: CodeBlock;
  readonly entry: number;
  /** How often this entry was translated before. */
  readonly generation: number;
  /** What each instruction had seen when it was translated. */
  readonly profiles: ReadonlyMap<number, number>;
  /** Side exits for cases that it had not. */
  surprises: number;
}

export interface SideExit extends ExitPoint {
  readonly region: Region;
}

export interface HostFunctions {
  readonly interpret: (address: number, left: number) => number;
  readonly resume: (left: number, depth: number, stopPc: number) => number;
}

type Compute = (a: number, b: number, c: number) => number;

const FIRST_TABLE_SIZE = 32;
let runtimeModule: WebAssembly.Module | undefined;

/** The translated regions of one machine, and the table through which they call one another. */
export class Library {
  readonly exits: SideExit[] = [];
  readonly dispatch: (left: number, depth: number, stopPc: number) => number;
  private readonly hart: Hart;
  private readonly regions = new Map<number, Region>();
  private readonly slots = new Map<number, number>();
  private readonly operations: Compute[] = [];
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: FIRST_TABLE_SIZE });
  private readonly imports: WebAssembly.Imports;
  private moduleBytes = 0;
  private modules = 0;

  constructor(
    private readonly processor: Processor,
    private readonly hotThreshold: number,
    { interpret, resume }: HostFunctions,
  ) {
    this.hart = processor.hart;
    const shared = { memory: this.hart.memory.wasm, table: this.table };
    runtimeModule ??= new WebAssembly.Module(encodeModule(RUNTIME_IMPORTS, runtimeFunctions()));
    const compute = (operation: number, a: number, b: number, c: number): number =>
      this.operations[operation](a, b, c);
    const { exports } = new WebAssembly.Instance(runtimeModule, {
      host: { ...shared, interpret, compute, resume },
    });
    this.imports = { host: { ...shared, ...exports } };
    this.dispatch = exports.dispatch as Library['dispatch'];
    this.table.set(MISSING_SLOT, processor.interpreter.loop.enter);
  }

  get isFull(): boolean {
    return this.moduleBytes > MAX_MODULE_BYTES || this.slots.size > MAX_SLOTS || this.modules >= MAX_MODULES;
  }

  isCurrent(region: Region): boolean {
    return this.regions.get(region.entry) === region;
  }

  /** Translates the region at `entry`, and in the same module those that it calls and that are warm. */
  translate(block: CodeBlock, entry: number): void {
    const finder = new RegionFinder(this.processor, block, this.hotThreshold === 0, (address) =>
      this.regions.has(address),
    );
    const entries = new Set([entry]);
    const functions = new Map<number, DefinedFunction>();
    for (const address of entries) {
      const nodes = finder.find(address);
      block.setHeat(address, 0);
      if (!nodes[0].step) continue;
      for (const { step } of nodes) {
        const callee = step?.flow === 'call' && !step.inlined ? step.target : undefined;
        if (
          callee === undefined ||
          !block.contains(callee) ||
          this.regions.has(callee) ||
          entries.size >= MAX_BATCH
        )
          continue;
        if (block.heatAt(callee) >= this.hotThreshold / 4) entries.add(callee);
      }
      functions.set(address, this.write(block, nodes, Import.FirstRegion + functions.size));
    }
    if (functions.size === 0) return;
    const bytes = encodeModule(REGION_IMPORTS, [...functions.values()]);
    this.moduleBytes += bytes.length;
    this.modules++;
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), this.imports);
    for (const [address, { name }] of functions) {
      this.table.set(this.slotFor(address), exports[name]);
      block.setHeat(address, 0, this.slotFor(address));
    }
  }

  private write(block: CodeBlock, nodes: readonly Node[], index: number): DefinedFunction {
    const entry = nodes[0].address;
    const profiles = new Map<number, number>();
    for (const { address, step } of nodes) {
      if (!block.contains(address)) continue;
      profiles.set(address, block.slots[block.slotOf(address) + Slot.Profile]);
      // Its other jump targets are as hot as the entry, and need no regions of their own.
      if (step) block.setHeat(address, 0);
    }
    const generation = (this.regions.get(entry)?.generation ?? -1) + 1;
    const region: Region = { block, entry, generation, profiles, surprises: 0 };
    this.regions.set(entry, region);

    const narrows = this.hart.hasObjects && (this.hart as ObjectHart).space.locals !== undefined;
    const emitter = new Emitter(this.hart, block, this.linkerFor(region), narrows);
    const model = (this.hart.hasObjects ? OBJECT_MODEL : FLAT_MODEL) as Model<Hart>;
    new RegionWriter(emitter, model, arrange(nodes[0]), index).write();
    return {
      name: `region_${hex(entry)}`,
      parameters: 2,
      locals: emitter.localCount,
      floatLocals: emitter.floatLocals,
      body: emitter.body,
    };
  }

  private linkerFor(region: Region): Linker {
    const { exits, operations } = this;
    return {
      exitCode({ address, spent, reason, lateTags }) {
        const last = exits.at(-1);
        const same =
          last?.address === address &&
          last.spent === spent &&
          last.reason === reason &&
          last.lateTags === lateTags;
        if (!same || last.region !== region) exits.push({ region, address, spent, reason, lateTags });
        return 2 * exits.length - 1;
      },
      slotFor: (address) => this.slotFor(address),
      operationNumber: (compute) =>
        operations.includes(compute) ? operations.indexOf(compute) : operations.push(compute) - 1,
    };
  }

  private slotFor(address: number): number {
    let slot = this.slots.get(address);
    if (slot !== undefined) return slot;
    this.slots.set(address, (slot = this.slots.size + 1));
    if (slot >= this.table.length) this.table.grow(this.table.length);
    this.table.set(slot, this.table.get(MISSING_SLOT));
    return slot;
  }
}
