// One run of a program on one machine, as plain data that a worker can send.
import type { TimingReport } from '../../core/clock.js';
import { decode } from '../../isa/decode.js';
import { withoutObjects } from '../../isa/instruction-set.js';
import type { Program } from '../../load/program.js';
import { createMachine, type Machine, type MachineOptions, type Outcome } from '../../run/machine.js';
import type { Stats } from '../../run/views/views.js';
import { CAUSE_NAMES, Cause } from '../causes.js';
import type { Core } from '../core.js';
import { modelOf, timingOf } from '../timing.js';
import { Ledger } from './ledger.js';
import { watchMemory, type MemoryUse } from './memory-use.js';

/** By `Cause`. */
export type Cycles = readonly number[];

export interface Measurement extends MemoryUse {
  readonly outcome: Outcome;
  readonly faultMessage?: string;
  readonly instructions: number;
  readonly cycles: Cycles;
  readonly timing: TimingReport;
  readonly stats: Stats;
  readonly routines: ReadonlyMap<string, Cycles>;
  readonly lines: ReadonlyMap<string, Cycles>;
  readonly peakStack: number;
  readonly outputHash: number;
  /** It ran an instruction that the flat machine lacks. */
  readonly usedObjects: boolean;
}

export const NO_CYCLES: Cycles = CAUSE_NAMES.map(() => 0);

export const total = (cycles: Cycles): number => cycles.reduce((sum, each) => sum + each, 0);

const added = (sum: Cycles = NO_CYCLES, more: ArrayLike<number>): number[] =>
  sum.map((cycles, cause) => cycles + more[cause]);

export class Measurer {
  readonly machine: Machine;
  private readonly ledger: Ledger;
  private readonly memoryUse: () => MemoryUse;
  /** FNV-1a. */
  private outputHash = 0x811c9dc5;

  constructor(program: Program, core: Core, options: MachineOptions) {
    const onOutput = (bytes: Uint8Array): void => {
      for (const byte of bytes) this.outputHash = Math.imul(this.outputHash ^ byte, 0x01000193);
    };
    this.machine = createMachine(program, { ...options, timing: timingOf(core), onOutput });
    modelOf(this.machine)!.pipeline.recorder = this.ledger = new Ledger(this.machine);
    this.memoryUse = watchMemory(this.machine);
  }

  result(): Measurement {
    const { machine, ledger, outputHash } = this;
    const { hart, outcome, instructions } = machine;
    const timing = modelOf(machine)!.report();
    const flatIsa = withoutObjects(hart.isa);
    const [routines, lines] = [new Map<string, Cycles>(), new Map<string, Cycles>()];
    let cycles = NO_CYCLES.with(Cause.PipelineFill, timing.stalls[CAUSE_NAMES[Cause.PipelineFill]]);
    let usedObjects = false;
    for (const account of ledger.accounts) {
      const { routine = '(unnamed)', file, line } = machine.place(account.address >>> 0);
      cycles = added(cycles, account.cycles);
      routines.set(routine, added(routines.get(routine), account.cycles));
      if (file !== undefined)
        lines.set(`${file}:${line}`, added(lines.get(`${file}:${line}`), account.cycles));
      const decoded = hart.decodeAt(account.address);
      usedObjects ||= decoded !== undefined && decode(decoded.word, flatIsa) === undefined;
    }
    return {
      ...this.memoryUse(),
      ...{ outcome, instructions, cycles, timing, routines, lines, outputHash, usedObjects },
      faultMessage: machine.faultMessage(),
      stats: machine.stats(),
      peakStack: ledger.peakStack,
    };
  }
}
