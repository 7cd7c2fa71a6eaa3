// Breakpoints and watches: what stops a run before its end.
import type { Value } from '../run/views.js';
import { isFrame, pointsToObject, type Atlas } from './atlas.js';
import { holds, parseExpression, refuse, type Expression, type Located } from './expression.js';
import { fieldName, readField, readFrameWord } from './fields.js';
import { Footprint } from './footprint.js';
import { addressesOf, shortPlace } from './locations.js';

export interface Breakpoint {
  readonly number: number;
  /** As it was asked for, so that it can be set again after a reload. */
  readonly location: string;
  readonly condition?: string;
  readonly addresses: readonly number[];
  readonly test?: Expression;
}

/** A watch, or a breakpoint with a condition and no place. Either needs a look after every instruction. */
export interface Monitor {
  readonly number: number;
  readonly kind: 'watch' | 'condition';
  readonly label: string;
  /** Whether it is tied to one object or frame of this run. */
  readonly pinned: boolean;
  readonly read: (footprint?: Footprint) => Value | undefined;
  /** What the last `read` depended on. */
  readonly footprint: Footprint;
  last?: number | string;
  /** The value before the change that last stopped the program. */
  before?: Value;
  current?: Value;
}

export type Trigger = Breakpoint | Monitor;

export class Triggers {
  breakpoints: Breakpoint[] = [];
  monitors: Monitor[] = [];
  private nextNumber = 1;

  constructor(private readonly atlas: Atlas) {}

  get addresses(): number[] {
    return this.breakpoints.flatMap(({ addresses }) => addresses);
  }

  addBreakpoint(location: string, condition?: string): Breakpoint {
    const addresses = addressesOf(this.atlas.machine, location);
    const test = condition === undefined ? undefined : parseExpression(this.atlas, condition);
    // A bare line number would mean another file's line if the pc were elsewhere at a reload.
    const file = /^\d+$/.test(location) && this.atlas.machine.place(addresses[0]).file;
    const whole = file ? `${file}:${location}` : location;
    const breakpoint = { number: this.nextNumber++, location: whole, condition, addresses, test };
    this.breakpoints.push(breakpoint);
    return breakpoint;
  }

  addCondition(condition: string): Monitor {
    const test = parseExpression(this.atlas, condition);
    const read = (footprint?: Footprint): Value => ({ kind: 'data', value: Number(holds(test, footprint)) });
    return this.addMonitor({ kind: 'condition', label: condition, pinned: false, read });
  }

  /** A field is looked up once, and then followed wherever its object moves. */
  addWatch(text: string): Monitor {
    const { value, locate, variable } = parseExpression(this.atlas, text);
    if (!locate || variable)
      return this.addMonitor({ kind: 'watch', label: text, pinned: false, read: value });
    const located = locate();
    if (!located || !value()) refuse(`${text} is not a field of any object or frame at the moment`);
    return this.watchField(located);
  }

  watchField({ handle, field }: Located): Monitor {
    const { atlas } = this;
    const owner = atlas.resolve(handle);
    const name = handle.kind === 'memory' ? `0x${handle.address.toString(16)}` : owner && atlas.nameOf(owner);
    const belowBase =
      owner && isFrame(owner) && field.area === 'data' && owner.base - owner.sp - field.offset;
    const read = (footprint?: Footprint): Value | undefined =>
      belowBase
        ? readFrameWord(atlas, handle, belowBase, footprint)
        : readField(atlas, handle, field, footprint);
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
    const { pc } = this.atlas.machine;
    for (const breakpoint of this.breakpoints) {
      if (breakpoint.addresses.includes(pc) && (!breakpoint.test || holds(breakpoint.test)))
        return breakpoint;
    }
    return undefined;
  }

  /** The first watch whose value is new since the last look, or condition that has become true. */
  changedMonitor(): Monitor | undefined {
    let changed: Monitor | undefined;
    for (const monitor of this.monitors) {
      if (monitor.footprint.unchanged) continue;
      const { last, current } = monitor;
      this.update(monitor);
      if (monitor.last === last || (monitor.kind === 'condition' && monitor.last === 0)) continue;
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
    const place = shortPlace(this.atlas.machine, addresses[0]);
    return `breakpoint ${number} at ${place}${condition === undefined ? '' : ` if ${condition}`}`;
  }

  private addMonitor(monitor: Omit<Monitor, 'number' | 'footprint'>): Monitor {
    const added = { ...monitor, number: this.nextNumber++, footprint: new Footprint(this.atlas.machine) };
    this.monitors.push(added);
    return added;
  }

  private update(monitor: Monitor): void {
    monitor.footprint.clear();
    monitor.current = monitor.read(monitor.footprint);
    monitor.last = monitor.current && this.identityOf(monitor.current);
  }

  /** The same before and after a collector moves an object or renumbers a key. */
  private identityOf(value: Value): number | string {
    if (value.kind === 'data') return value.value;
    const made = pointsToObject(value) ? this.atlas.madeAfter(value.base) : undefined;
    const target = made === undefined ? value.base : `#${made}`;
    return `${target} ${value.index} ${value.readOnly} ${value.state === 'live'}`;
  }
}
