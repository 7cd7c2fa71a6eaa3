// Breakpoints and watches: what stops a run before its end.
import type { Value } from '../../run/views/views.js';
import { refuse } from '../../text/input-error.js';
import { isFrame, pointsToObject, type ObjectDirectory } from '../inspection/object-directory.js';
import { isScalar, pinned, scalarOf, variableNamed } from '../c/access.js';
import type { Scalar, Typed } from '../c/storage.js';
import { holds, parseExpression } from '../expressions/expression.js';
import { fieldName, readField, readFrameWord } from '../inspection/fields.js';
import { ReadSet } from '../inspection/read-set.js';
import { shortPlace, stopsAt } from './locations.js';
import type { Expression, Located } from '../expressions/operands.js';

export interface Breakpoint {
  readonly number: number;
  /** As it was asked for, so that it can be set again after a reload. */
  readonly location: string;
  readonly condition?: string;
  readonly addresses: readonly number[];
  /** The condition, as it reads at each address. */
  readonly tests?: readonly Expression[];
}

/** A watch, or a breakpoint with a condition and no place. Either needs a look after every instruction. */
export interface Monitor {
  readonly number: number;
  readonly kind: 'watch' | 'condition';
  readonly label: string;
  /** Whether it is tied to one object or frame of this run. */
  readonly pinned: boolean;
  readonly read: (readSet?: ReadSet) => Scalar | undefined;
  /** For a watch on a C value, which is shown by its type. */
  readonly typed?: Typed;
  /** What the last `read` depended on. */
  readonly readSet: ReadSet;
  last?: bigint | number | string;
  /** The value before the change that last stopped the program. */
  before?: Scalar;
  current?: Scalar;
}

export type Trigger = Breakpoint | Monitor;

const refuseUnsettled = (name: string): never =>
  refuse(
    `${name} has no lasting place in memory`,
    'at -O0 a variable has one from the first statement of its function',
  );

export class Triggers {
  breakpoints: Breakpoint[] = [];
  monitors: Monitor[] = [];
  private nextNumber = 1;

  constructor(private readonly directory: ObjectDirectory) {}

  get addresses(): number[] {
    return this.breakpoints.flatMap(({ addresses }) => addresses);
  }

  addBreakpoint(location: string, condition?: string): Breakpoint {
    const addresses = stopsAt(this.directory.machine, location);
    const tests =
      condition === undefined
        ? undefined
        : addresses.map((address) => parseExpression(this.directory, condition, address));
    // A bare line number would mean another file's line if the pc were elsewhere at a reload.
    const file = /^\d+$/.test(location) && this.directory.machine.place(addresses[0]).file;
    const whole = file ? `${file}:${location}` : location;
    const breakpoint = { number: this.nextNumber++, location: whole, condition, addresses, tests };
    this.breakpoints.push(breakpoint);
    return breakpoint;
  }

  addCondition(condition: string): Monitor {
    const test = parseExpression(this.directory, condition);
    if (test.unsettled) refuseUnsettled(test.unsettled);
    const read = (readSet?: ReadSet): Value => ({ kind: 'data', value: Number(holds(test, readSet)) });
    return this.addMonitor({ kind: 'condition', label: condition, pinned: false, read });
  }

  /** A field is looked up once, and then followed wherever its object moves. */
  addWatch(text: string): Monitor {
    const { value, locate, variable, typed, unsettled } = parseExpression(this.directory, text);
    if (typed) return this.watchTyped(typed, text);
    if (unsettled && !locate) refuseUnsettled(unsettled);
    if (!locate || variable)
      return this.addMonitor({ kind: 'watch', label: text, pinned: false, read: value });
    const located = locate();
    if (!located || !value()) refuse(`${text} is not a field of any object or frame at the moment`);
    return this.watchField(located);
  }

  watchRegister(name: string): Monitor {
    return this.addWatch(variableNamed(this.directory, name) ? `$${name}` : name);
  }

  watchField({ handle, field }: Located): Monitor {
    const { directory } = this;
    const owner = directory.resolve(handle);
    const name =
      handle.kind === 'memory' ? `0x${handle.address.toString(16)}` : owner && directory.nameOf(owner);
    const belowBase =
      owner && isFrame(owner) && field.area === 'data' && owner.base - owner.sp - field.offset;
    const read = (readSet?: ReadSet): Value | undefined =>
      belowBase
        ? readFrameWord(directory, handle, belowBase, readSet)
        : readField(directory, handle, field, readSet);
    return this.addMonitor({ kind: 'watch', label: fieldName(field, name ?? '?'), pinned: true, read });
  }

  remove(number: number): void {
    if (![...this.breakpoints, ...this.monitors].some((each) => each.number === number)) {
      refuse(`there is no breakpoint or watch ${number}`, "'list' shows them");
    }
    this.breakpoints = this.breakpoints.filter((each) => each.number !== number);
    this.monitors = this.monitors.filter((each) => each.number !== number);
  }

  /** Takes the present values as the ones to compare with. */
  prime(): void {
    for (const monitor of this.monitors) this.update(monitor);
  }

  breakpointHere(): Breakpoint | undefined {
    const { pc } = this.directory.machine;
    for (const breakpoint of this.breakpoints) {
      const index = breakpoint.addresses.indexOf(pc);
      if (index >= 0 && (!breakpoint.tests || holds(breakpoint.tests[index]))) return breakpoint;
    }
    return undefined;
  }

  /** The first watch whose value is new since the last look, or condition that has become true. */
  changedMonitor(): Monitor | undefined {
    let changed: Monitor | undefined;
    for (const monitor of this.monitors) {
      if (monitor.readSet.unchanged) continue;
      const { last, current } = monitor;
      this.update(monitor);
      if (Object.is(monitor.last, last) || (monitor.kind === 'condition' && monitor.last === 0)) continue;
      monitor.before = current;
      changed ??= monitor;
    }
    return changed;
  }

  describe(trigger: Trigger): string {
    if ('kind' in trigger) {
      const { kind, number, label } = trigger;
      return kind === 'watch' ? `watch ${number} on ${label}` : `breakpoint ${number} when ${label}`;
    }
    const { number, addresses, condition } = trigger;
    const place = shortPlace(this.directory.machine, addresses[0]);
    return `breakpoint ${number} at ${place}${condition === undefined ? '' : ` if ${condition}`}`;
  }

  private watchTyped(wanted: Typed, label: string): Monitor {
    const { directory } = this;
    if (!isScalar(wanted.type)) refuse(`${label} is more than one value`, 'watch a member or an element');
    const typed = wanted.tenure === 'run' ? pinned(directory, wanted) : wanted;
    const storage = typed.storage();
    if (typeof storage === 'string') refuse(`${label} is ${storage}`);
    if (typed.tenure === 'moment') refuseUnsettled(label);
    const read = (readSet?: ReadSet): Scalar | undefined => scalarOf(directory, typed, readSet);
    return this.addMonitor({ kind: 'watch', label, pinned: typed.tenure === 'run', read, typed });
  }

  private addMonitor(monitor: Omit<Monitor, 'number' | 'readSet'>): Monitor {
    const added = { ...monitor, number: this.nextNumber++, readSet: new ReadSet(this.directory.machine) };
    this.monitors.push(added);
    return added;
  }

  private update(monitor: Monitor): void {
    monitor.readSet.clear();
    monitor.current = monitor.read(monitor.readSet);
    monitor.last = typeof monitor.current === 'object' ? this.identityOf(monitor.current) : monitor.current;
  }

  /** The same before and after a collector moves an object or renumbers a key. */
  private identityOf(value: Value): number | string {
    if (value.kind === 'data') return value.value;
    const made = pointsToObject(value) ? this.directory.madeAfter(value.base) : undefined;
    const target = made === undefined ? value.base : `#${made}`;
    return `${target} ${value.index} ${value.readOnly} ${value.state === 'live'}`;
  }
}
