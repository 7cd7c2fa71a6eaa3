import type { VectorState } from '../isa/vector/unit.js';
import { Kind, kindOf } from '../objects/pointers.js';
import { Register } from '../objects/registers.js';
import type { CsrState } from './csrs.js';
import type { FileState } from './files/file-log.js';
import { FLOAT_STATE } from './float/registers.js';
import type { Processor, Stop } from './processor.js';
import type { ScheduleState } from './schedule.js';
import type { ServiceState } from './services/service-state.js';

interface HartState {
  readonly pc: number;
  readonly instructions: number;
  readonly machineMode: boolean;
  readonly csrs: CsrState;
  readonly console: { read: number; written: number };
  readonly fileState: FileState;
  readonly serviceState: ServiceState;
  readonly schedule?: ScheduleState;
  readonly model: unknown;
}

/** A copy of a machine's whole state. Equal states give deeply equal snapshots, whichever engine ran. */
export interface MachineState {
  readonly hart: HartState;
  readonly ending?: Stop;
  readonly clock?: unknown;
  readonly vector?: VectorState;
  readonly memory: readonly { readonly start: number; readonly bytes: Uint8Array }[];
}

/** For plain data. It is many times faster than structuredClone on small values. */
function clone<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(clone) as T;
  const copy = { ...value };
  for (const key in copy) copy[key] = clone(copy[key]);
  return copy;
}

function clearLeftovers({ hart: { registers }, ending }: Processor): void {
  // A fault's message is about this register, even if it is only working space.
  const blamed = ending?.status === 'faulted' ? ending.fault.details.register : undefined;
  for (let register = 1; register <= Register.Inspected; register++) {
    if (register >= Register.Result && register !== blamed) registers.setData(register, 0);
    if (registers.tag(register) === 0) registers.setAttribute(register, 0);
    if (kindOf(registers.tag(register)) !== Kind.Frame || register === Register.Reservation)
      registers.setLocal(register, 0);
  }
}

export function captureState(processor: Processor): MachineState {
  const { hart, schedule, ending } = processor;
  const { pc, instructions, machineMode, csrs, fileState, serviceState } = hart;
  clearLeftovers(processor);
  return {
    hart: clone({
      pc,
      instructions,
      machineMode,
      csrs,
      console: hart.console.state,
      fileState,
      serviceState,
      schedule: schedule?.state,
      model: hart.hostState(),
    }),
    ending,
    clock: hart.clock?.capture(),
    vector: hart.vector?.capture(),
    memory: [...hart.usedRanges(), FLOAT_STATE].map(({ start, end }) => ({
      start,
      bytes: hart.memory.bytes.slice(start, end),
    })),
  };
}

export function restoreState(processor: Processor, state: MachineState): void {
  const { hart } = processor;
  const saved = clone(state.hart);
  hart.restore(saved.model, () => {
    for (const { start, bytes } of state.memory) hart.memory.bytes.set(bytes, start);
  });
  hart.pc = saved.pc;
  hart.instructions = saved.instructions;
  hart.machineMode = saved.machineMode;
  hart.csrs = saved.csrs;
  hart.console.state = saved.console;
  hart.fileState = saved.fileState;
  hart.serviceState = saved.serviceState;
  if (processor.schedule && saved.schedule) processor.schedule.state = saved.schedule;
  hart.clock?.restore(state.clock);
  if (state.vector) hart.vector?.restore(state.vector);
  processor.ending = state.ending;
  processor.restores++;
  processor.interpreter.resumeAt = -1;
  if (hart.assumptionsBroken) processor.accelerator?.reset();
}
