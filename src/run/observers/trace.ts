import type { CollectorEvent } from '../../gc/collector.js';
import { disassemble } from '../../isa/disassemble.js';
import type { Decoded, Operation } from '../../isa/instruction.js';
import { registerName } from '../../isa/registers.js';
import type { FaultName } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import type { Machine, Outcome } from '../machine.js';
import type { Watcher } from './trace-steps.js';
import type { FrameView, ObjectView, Place, Value } from '../views/views.js';

const TRACE_VERSION = 1;

type Timeless<Event> = Event extends unknown ? Omit<Event, 'pauseMilliseconds'> : never;

/** A trace has no times in it, so that two of them can be compared. */
export type TraceEvent =
  | ({ readonly kind: 'push' | 'pop' } & Pick<FrameView, 'base' | 'key' | 'slots' | 'size'>)
  | ({ readonly kind: 'allocate'; readonly object: ObjectView['kind'] } & Pick<
      ObjectView,
      'base' | 'slots' | 'size'
    >)
  | { readonly kind: 'box'; readonly primitives: number; readonly pointers: number }
  | { readonly kind: 'trap'; readonly mcause: number; readonly name?: FaultName }
  | { readonly kind: 'fault'; readonly name: FaultName }
  | { readonly kind: 'exit'; readonly exitCode: number }
  | Timeless<CollectorEvent>;

/** A line of the JSON Lines form. Later versions only add fields and kinds of event. */
export interface TraceRecord extends Place {
  readonly version: number;
  /** How many instructions ran before it. */
  readonly instruction: number;
  readonly privilege: 'user' | 'machine';
  readonly word?: number;
  readonly text: string;
  readonly reads: Readonly<Record<string, Value>>;
  readonly writes: Readonly<Record<string, Value>>;
  readonly events: readonly TraceEvent[];
}

const { Ra, Sp, Root, A0, A7 } = Register;

/** Registers that an instruction uses without naming them. */
const IMPLIED: Partial<Record<Operation, { reads?: Register[]; writes?: Register[] }>> = {
  ecall: { reads: [A7, A0] },
  pop: { writes: [Sp] },
  jlib: { writes: [Ra] },
  rtlib: { reads: [Ra] },
  cpfc: { writes: [Root] },
  check: { reads: [Root] },
};

function registersOf(decoded: Decoded | undefined): { reads: number[]; writes: number[] } {
  if (!decoded) return { reads: [], writes: [] };
  const { effect } = decoded.instruction;
  const { reads = [], writes = [] } = (effect.kind === 'special' && IMPLIED[effect.operation]) || {};
  return { reads: [decoded.rs1, decoded.rs2, decoded.rs3, ...reads], writes: [decoded.rd, ...writes] };
}

export class Tracer implements Watcher {
  private events: TraceEvent[] = [];
  private trapped?: FaultName;
  private pending?: {
    readonly start: Omit<TraceRecord, 'writes' | 'events'>;
    readonly written: readonly number[];
    readonly counts: {
      readonly traps: number;
      readonly boxedPrimitives: number;
      readonly boxedPointers: number;
    };
  };

  constructor(
    private readonly machine: Machine,
    private readonly emit: (record: TraceRecord) => void,
  ) {
    const { objectHart, inspector, processor } = machine;
    processor.onTrap = ({ name }) => (this.trapped = name);
    if (!objectHart || !inspector) return;
    const frameEvent = (kind: 'push' | 'pop', base: number): void => {
      const { key, slots, size } = inspector.frame(base);
      this.events.push({ kind, base, key, slots, size });
    };
    objectHart.observer = {
      pushed: (base) => frameEvent('push', base),
      popping: (base) => frameEvent('pop', base),
      allocated: (base) => {
        const { kind: object, slots, size } = inspector.object(base);
        this.events.push({ kind: 'allocate', object, base, slots, size });
      },
    };
  }

  collected(event: CollectorEvent): void {
    this.events.push(
      Object.fromEntries(Object.entries(event).filter(([key]) => key !== 'pauseMilliseconds')) as TraceEvent,
    );
  }

  before(): void {
    const { machine } = this;
    const { pc: address, instructions: instruction, privilege, sourceMap } = machine;
    const decoded = machine.hart.decodeAt(address | 0);
    const { reads, writes } = registersOf(decoded);
    const text = decoded
      ? disassemble(decoded, { address, nameOf: (target) => sourceMap.labelAt(target), friendly: true })
      : '(no instruction)';
    const start = {
      version: TRACE_VERSION,
      instruction,
      ...machine.place(),
      privilege,
      word: decoded?.word,
      text,
      reads: this.valuesOf(reads),
    };
    this.pending = { start, written: writes, counts: machine.stats() };
  }

  after(ran: boolean, outcome: Outcome): void {
    if (!this.pending || (!ran && outcome.status !== 'faulted')) return;
    const { start, written, counts } = this.pending;
    const { events, machine } = this;
    const now = machine.stats();
    const primitives = now.boxedPrimitives - counts.boxedPrimitives;
    const pointers = now.boxedPointers - counts.boxedPointers;
    if (primitives + pointers > 0) events.push({ kind: 'box', primitives, pointers });
    const trapped = now.traps > counts.traps;
    if (trapped) events.push({ kind: 'trap', mcause: machine.hart.csrs.mcause, name: this.trapped });
    if (outcome.status === 'faulted') events.push({ kind: 'fault', name: outcome.fault.name });
    if (outcome.status === 'exited') events.push({ kind: 'exit', exitCode: outcome.exitCode });
    const completed = ran && !trapped && outcome.status !== 'exited';
    this.events = [];
    this.trapped = undefined;
    // Only some services give a result.
    const answered = start.text === 'ecall' && start.reads.a0.value !== machine.register(A0).value;
    this.emit({ ...start, writes: this.valuesOf(!completed ? [] : answered ? [A0] : written), events });
  }

  private valuesOf(registers: readonly number[]): Record<string, Value> {
    const values: Record<string, Value> = {};
    for (const register of registers) {
      if (register !== Register.Zero) values[registerName(register)] = this.machine.register(register);
    }
    return values;
  }
}
