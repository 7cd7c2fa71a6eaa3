// Holds a machine's registers, and all that they reach, against the oracle's.
import type { ObjectHart } from '../../core/object/hart.js';
import { registerName } from '../../isa/registers.js';
import { Register } from '../../objects/registers.js';
import type { Machine } from '../../run/machine.js';
import type { Inspector } from '../../run/views/inspector.js';
import type * as Views from '../../run/views/views.js';
import { hex } from '../../text/numbers.js';
import { blockIsOpen } from '../oracle/locals.js';
import { publicBytesOf } from '../oracle/memory.js';
import { trapStatus } from '../oracle/system.js';
import { UNSURE, ZERO, isThing, type Frame, type Pointer, type Thing, type Word } from '../oracle/values.js';
import { HOST, RA, ROOT, type World } from '../oracle/world.js';
import { compareFloats } from './float.js';

const CSRS = {
  mtvec: Register.Mtvec,
  mepc: Register.Mepc,
  mscratch: Register.Mscratch,
  mtval: Register.Mtval,
};

class Difference {
  constructor(
    readonly what: string,
    readonly expected: unknown,
    readonly found: unknown,
  ) {}
}

function same(what: string, expected: unknown, found: unknown): void {
  if (expected !== found) throw new Difference(what, expected, found);
}

class Comparison {
  /** Each of the oracle's objects and frames is one of the machine's, and the other way round. */
  private readonly bases = new Map<Thing | Frame, number>();
  private readonly taken = new Set<number>();
  /** For the message. It is cheap to keep up, and put into words only if something differs. */
  private owner = '';
  private part = '';
  private number?: number;

  constructor(
    private readonly world: World,
    private readonly machine: Machine,
    private readonly hart: ObjectHart,
    private readonly inspector: Inspector,
  ) {}

  get place(): string {
    return [this.owner, [this.part, this.number].join(' ').trim()].filter(Boolean).join(', ');
  }

  run(deep: boolean): void {
    const { world, inspector, machine } = this;
    this.owner = 'the hart';
    same('machine mode', world.machineMode, machine.privilege === 'machine');
    same('mstatus', trapStatus(world), this.hart.csrs.mstatus & 0x1888);
    compareFloats(world.floats, this.hart, same);
    const { input, state } = this.hart.console;
    same('the bytes of input that are left', world.input.length, input.length - state.read);
    same('the number of stacks', world.stacks.length, this.hart.stacks.state.stacks.length);
    same('the running stack', world.stacks.indexOf(world.stack), this.hart.stacks.state.running);
    same('that the routine owns a frame', world.stack.owned, this.hart.stacks.ownsTop);
    world.statics.forEach((thing, number) => this.pair(thing, machine.staticBases[number]));
    world.stacks.forEach(({ top }, number) => {
      let frame = top;
      for (const base of this.hart.stacks.walk(number)) {
        same('that there is another frame', frame.shape !== 'bottom', true);
        this.pair(frame, base);
        frame = frame.caller ?? frame;
      }
      same('that there is another frame', frame.shape !== 'bottom', false);
    });
    for (let register = 1; register < 32; register++) {
      this.owner = registerName(register);
      this.value(world.get(register), inspector.register(register));
    }
    for (const name of Object.keys(CSRS) as (keyof typeof CSRS)[]) {
      this.owner = name;
      this.value(world.csrs[name], inspector.register(CSRS[name]));
    }
    if (!deep) return;
    // The map grows as the walk meets more objects.
    for (const [target, base] of this.bases) {
      if (target.kind === 'frame') this.frame(target, inspector.frame(base));
      else this.thing(target, inspector.object(base));
    }
  }

  private pair(target: Thing | Frame, base: number): void {
    const known = this.bases.get(target);
    same('that it is an object met before', known !== undefined, this.taken.has(base));
    if (known !== undefined) return same('the base', known, base);
    this.bases.set(target, base);
    this.taken.add(base);
  }

  private begin(owner: string): void {
    this.owner = owner;
    this.part = '';
    this.number = undefined;
  }

  private thing(thing: Thing, view: Views.ObjectView): void {
    this.begin(view.name ?? `the object at ${hex(view.base)}`);
    same('that it is freed', thing.freed, view.freed);
    if (thing.freed) return;
    same('that it is sealed', thing.sealed, view.sealed);
    this.contents(thing, view, 0);
  }

  private frame(frame: Frame, view: Views.FrameView): void {
    this.begin(`the frame at ${hex(view.base)}`);
    same('the kind', frame.shape, view.kind);
    same('the public area', publicBytesOf(this.world, frame), view.publicBytes);
    this.contents(frame, view, frame.low);
    this.part = 'hidden slot';
    this.inspector
      .hiddenSlots(view)
      .forEach((word, slot) => this.word(frame.hidden.get([RA, ROOT][slot]), word, slot));
  }

  private contents(owner: Thing | Frame, view: Views.ObjectView | Views.FrameView, low: number): void {
    same('the size', owner.size, view.size);
    same('the number of slots', owner.slotCount, view.slots);
    this.part = 'word';
    for (let word = 0; 4 * word < (low & 3) + owner.size; word++)
      this.word(owner.data.get((low >> 2) + word), this.inspector.dataWord(view, word), word);
    this.part = 'slot';
    for (let slot = 0; slot < owner.slotCount; slot++)
      this.word(owner.slots.get(slot), this.inspector.slot(view, slot), slot);
  }

  private word(word: Word = ZERO, { form, value }: Views.WordView, number: number): void {
    this.number = number;
    if (word === UNSURE) return;
    same('that it is a return slot', word.kind === 'return-slot', form === 'return-slot');
    same('that it holds a stack', word.kind === 'bumper', form === 'stack');
    if (word.kind === 'bumper') same('the stack', this.world.stacks.indexOf(word.stack), value.value);
    else if (word.kind === 'return-slot') this.value(word.address, value);
    else this.value(word.kind === 'saved' ? word.value : word, value);
  }

  private value(value: Pointer | typeof ZERO, view: Views.Value): void {
    const kind = value.kind === 'data' ? 'data' : value.call ? 'return-address' : value.target.kind;
    same('the kind', kind, view.kind);
    if (value.kind === 'pointer') this.pointer(value, view as Views.PointerValue);
    else if (value.bits !== undefined) same('the value', value.bits, view.value);
  }

  private pointer(pointer: Pointer, view: Views.PointerValue): void {
    const { target, index, readOnly, variable } = pointer;
    same('that it is read-only', readOnly, view.readOnly);
    let origin = view.base;
    if (target.kind === 'frame') {
      same(
        'that it dangles',
        target.popped || !blockIsOpen(this.world, target, pointer),
        view.state !== 'live',
      );
      same('that it is narrowed', variable !== undefined, view.variable !== undefined);
      if (variable?.size !== undefined) same("its variable's size", variable.size, view.variable!.size | 0);
      if (target.popped || target.shape === 'bottom') return;
      origin = this.inspector.frame(view.base).sp - target.low;
    }
    if (target.kind === 'frame' || isThing(target)) this.pair(target, view.base);
    else if (target.kind === 'io') same('the device', target.number, view.base >>> 4);
    else if (target !== HOST)
      same('the code object', this.machine.sourceMap.runAddress(target.address), view.base);
    if (index !== undefined) same('the index', index, (view.value - origin) | 0);
  }
}

/** A sentence on the first difference, if there is one. Unless it is `deep`, it looks into no object or frame. */
export function stateDifference(world: World, machine: Machine, deep: boolean): string | undefined {
  const comparison = new Comparison(world, machine, machine.objectHart!, machine.inspector!);
  try {
    comparison.run(deep);
    return undefined;
  } catch (thrown) {
    if (!(thrown instanceof Difference)) throw thrown;
    return `${comparison.place}: ${thrown.what}: the oracle says ${thrown.expected}, the machine ${thrown.found}`;
  }
}

/** The path to the first place where two pieces of plain data differ, and what is there. */
export function firstDifference(left: unknown, right: unknown): string | undefined {
  if (Object.is(left, right) || left === right) return undefined;
  if (typeof left !== 'object' || typeof right !== 'object' || !left || !right)
    return ` is ${left} and ${right}`;
  if (left instanceof Uint8Array && right instanceof Uint8Array) {
    const at = left.findIndex((byte, index) => byte !== right[index]);
    if (at >= 0) return `[${hex(at, 1)}] is ${left[at]} and ${right[at]}`;
    return firstDifference({ length: left.length }, { length: right.length });
  }
  for (const key of new Set([...Object.keys(left), ...Object.keys(right)])) {
    const difference = firstDifference(left[key as keyof object], right[key as keyof object]);
    if (difference) return `.${key}${difference}`;
  }
  return undefined;
}
