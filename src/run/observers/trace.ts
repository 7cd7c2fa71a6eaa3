import { disassemble } from '../../isa/disassemble.js';
import type { Decoded, Operation } from '../../isa/instruction.js';
import { registerName } from '../../isa/registers.js';
import type { CollectorEvent, Observer } from '../../objects/events.js';
import { Fault, type FaultName } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import type { Machine } from '../machine.js';
import { watchFloats, type FloatStep } from '../views/float-view.js';
import { watchVectors, type VectorStep } from '../views/vector-view.js';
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
  /** Only for a floating-point instruction. */
  readonly float?: FloatStep;
  /** Only for a vector instruction. */
  readonly vector?: VectorStep;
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

export class Tracer implements Observer {
  private events: TraceEvent[] = [];
  private trapped?: FaultName;
  private boxes = { primitive: 0, pointer: 0 };
  /** The next instruction, as it stands before any collection that comes first. */
  private next: {
    readonly start: Omit<TraceRecord, 'writes' | 'events'>;
    readonly written: readonly number[];
    readonly traps: number;
    readonly floatStep?: ReturnType<typeof watchFloats>;
    readonly vectorStep?: ReturnType<typeof watchVectors>;
  };

  constructor(
    private readonly machine: Machine,
    private readonly emit: (record: TraceRecord) => void,
  ) {
    this.next = this.lookAhead();
  }

  pushed(base: number): void {
    this.frameEvent('push', base);
  }

  popping(base: number): void {
    this.frameEvent('pop', base);
  }

  allocated(base: number): void {
    const { kind: object, slots, size } = this.machine.inspector!.object(base);
    this.events.push({ kind: 'allocate', object, base, slots, size });
  }

  boxed(action: string, kind: 'primitive' | 'pointer'): void {
    if (action === 'make') this.boxes[kind]++;
  }

  collected(event: CollectorEvent): void {
    this.events.push(
      Object.fromEntries(Object.entries(event).filter(([key]) => key !== 'pauseMilliseconds')) as TraceEvent,
    );
  }

  faulted({ name }: Fault, handled: boolean): void {
    if (handled) this.trapped = name;
    else this.retired();
  }

  retired(): void {
    const { events, machine } = this;
    const { start, written, traps, floatStep, vectorStep } = this.next;
    const { ending } = machine.processor;
    const { primitive: primitives, pointer: pointers } = this.boxes;
    if (primitives + pointers > 0) events.push({ kind: 'box', primitives, pointers });
    const trapped = machine.hart.csrs.traps > traps;
    if (trapped) events.push({ kind: 'trap', mcause: machine.hart.csrs.mcause, name: this.trapped });
    if (ending?.status === 'faulted') events.push({ kind: 'fault', name: ending.fault.name });
    if (ending?.status === 'exited') events.push({ kind: 'exit', exitCode: ending.exitCode });
    // Only some services give a result.
    const answered = start.text === 'ecall' && start.reads.a0.value !== machine.register(A0).value;
    this.emit({
      ...start,
      writes: this.valuesOf(trapped || ending ? [] : answered ? [A0] : written),
      ...(floatStep && { float: floatStep(!trapped && !ending) }),
      ...(vectorStep && { vector: vectorStep(!trapped && !ending) }),
      events,
    });
    this.events = [];
    this.trapped = undefined;
    this.boxes = { primitive: 0, pointer: 0 };
    this.next = this.lookAhead();
  }

  private frameEvent(kind: 'push' | 'pop', base: number): void {
    const { key, slots, size } = this.machine.inspector!.frame(base);
    this.events.push({ kind, base, key, slots, size });
  }

  private lookAhead(): Tracer['next'] {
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
    const floatStep = watchFloats(machine.hart.floats, decoded);
    const vectorStep = watchVectors(machine.hart.vector, decoded);
    return { start, written: writes, traps: machine.hart.csrs.traps, floatStep, vectorStep };
  }

  private valuesOf(registers: readonly number[]): Record<string, Value> {
    const values: Record<string, Value> = {};
    for (const register of registers) {
      if (register !== Register.Zero) values[registerName(register)] = this.machine.register(register);
    }
    return values;
  }
}
