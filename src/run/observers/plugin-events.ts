// Turns the machine's own events into those of plug-ins. There is one object for each kind, filled in each time.
import type { Decoded } from '../../isa/instruction.js';
import { Area, type Access } from '../../objects/access.js';
import type { Observer } from '../../objects/events.js';
import { Fault, type FaultDetails } from '../../objects/fault.js';
import { Kind, baseOf, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { HeaderTag, ioBytes } from '../../objects/words.js';
import type { Machine } from '../machine.js';
import { OBJECT_KINDS, frameKind } from '../views/inspector.js';
import type { Value } from '../views/views.js';
import type { Plugin, Target } from './plugin-api.js';

export type Hook = Exclude<keyof Plugin, 'version' | 'name' | 'start' | 'report'>;

/** Gives an event to the plug-ins that have the hook. A refusal is about `details`. */
export type Deliver = (event: object, details?: () => FaultDetails) => void;

type Getters = Readonly<Record<string, () => unknown>>;

function objectTarget({ inspector, objectHart }: Machine, base: number): Target {
  const { heap, provenance } = objectHart!.space;
  const { kind, size, slots } = inspector!.object(base);
  if (!heap.holds(base)) return { area: 'static', kind, base, size, slots };
  return { area: 'heap', kind, base, size, slots, made: provenance?.made(base).instruction };
}

function targetOf(machine: Machine, { register, area }: Access): Target | undefined {
  const { registers } = machine.hart;
  const tag = registers.tag(register);
  const base = baseOf(tag);
  if (!machine.inspector) return undefined;
  if (area === Area.Device)
    return { area: 'device', kind: 'io', base, size: ioBytes(registers.attribute(register)), slots: 0 };
  if (kindOf(tag) !== Kind.Frame) return objectTarget(machine, base);
  const { size, slots } = machine.inspector.frame(base);
  return { area: 'stack', kind: 'frame', base, size, slots };
}

/** `deliverer` gives nothing for a hook that no plug-in has. */
export function pluginObserver(
  machine: Machine,
  deliverer: (hook: Hook) => Deliver | undefined,
  refuse: (name: string, reason: string, hint?: string) => void,
): Observer {
  const { hart, objectHart, inspector } = machine;
  const { access } = hart;
  const valueIn = (register: number): Value =>
    inspector?.register(register) ?? { kind: 'data', value: hart.registers.value(register) };
  const common: Getters = {
    instruction: () => hart.instructions,
    place: () => machine.place(objectHart?.userAddress()),
  };

  /** `describe` is given the arguments of the event in hand. */
  function listener<Values extends unknown[]>(
    hook: Hook,
    describe: (now: Values) => Getters,
    details?: (now: Values) => FaultDetails,
  ): ((...values: Values) => void) | undefined {
    const deliver = deliverer(hook);
    if (!deliver) return undefined;
    const now = [undefined, undefined, undefined];
    const event = details ? { refuse } : {};
    for (const [name, get] of Object.entries({ ...common, ...describe(now as Values) }))
      Object.defineProperty(event, name, { get, enumerable: true });
    Object.defineProperty(event, Symbol.for('nodejs.util.inspect.custom'), { value: () => ({ ...event }) });
    const detailsNow = details && (() => details(now as Values));
    return ((a: undefined, b: undefined, c: undefined) => {
      now[0] = a;
      now[1] = b;
      now[2] = c;
      deliver(event, detailsNow);
    }) as never;
  }
  const plain = (): FaultDetails => ({});
  const transfer = (now: [number]): Getters => ({ target: () => machine.place(now[0] >>> 0) });
  const object = (now: [number]): Getters => ({ object: () => objectTarget(machine, now[0]) });
  const collect = deliverer('collect');

  return {
    retired: listener<[number, Decoded | undefined]>('retire', (now) => ({
      instruction: () => hart.instructions - 1,
      place: () => machine.place(now[0] >>> 0),
      address: () => now[0] >>> 0,
      mnemonic: () => now[1]?.instruction.mnemonic,
    })),
    accessing: listener<[Access]>(
      'access',
      () => ({
        action: () => (access.writes ? 'store' : 'load'),
        pointer: () => valueIn(access.register),
        object: () => targetOf(machine, access),
        address: () => access.address >>> 0,
        width: () => access.width,
        held: () =>
          access.area === Area.Device
            ? undefined
            : inspector?.word(access.address & ~3, access.area === Area.Raw),
        value: () => (access.writes ? valueIn(access.source) : undefined),
      }),
      () => access.details,
    ),
    allocating: listener<[HeaderTag, number, number]>(
      'allocate',
      (now) => ({ kind: () => OBJECT_KINDS[now[0]], size: () => now[1], slots: () => now[2] }),
      plain,
    ),
    freeing: listener('free', object, () => ({ register: Register.A0 })),
    reclaimed: listener('reclaim', object),
    boxed: listener<[string, string, number]>('box', (now) => ({ action: () => now[0], kind: () => now[1] })),
    keyChecked: listener<[number, boolean]>('key', (now) => ({
      pointer: () => valueIn(now[0]),
      passed: () => now[1],
    })),
    pushing: listener<[number, number]>(
      'push',
      (now) => ({ size: () => now[0], kind: () => frameKind(now[1]) }),
      plain,
    ),
    popping: listener<[number]>('pop', (now) => ({ frame: () => inspector?.frame(now[0]) }), plain),
    calling: listener('call', transfer, plain),
    returning: listener('return', transfer, plain),
    faulted: listener<[Fault, boolean]>('fault', (now) => ({
      name: () => now[0].name,
      reason: () => now[0].reason,
      handled: () => now[1],
    })),
    collected: collect && ((event) => collect(event)),
  };
}
