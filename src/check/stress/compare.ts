// Holds a machine's registers, and all that they reach, against the oracle's.
import type { FlatHart } from '../../core/flat/hart.js';
import type { ObjectHart } from '../../core/object/hart.js';
import { registerName } from '../../isa/registers.js';
import { baseOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import type { Machine } from '../../run/machine.js';
import type { Inspector } from '../../run/views/inspector.js';
import type * as Views from '../../run/views/views.js';
import { hex } from '../../text/numbers.js';
import { MCAUSE, MIE, MPIE, MPP, MPRV, MSTATUS, TW } from '../oracle/csrs.js';
import { blockIsOpen } from '../oracle/locals.js';
import { publicBytesOf } from '../oracle/memory.js';
// prettier-ignore
import {
  UNSURE, ZERO, isThing, viewOf, type Frame, type Pointer, type Thing, type Value, type Word,
} from '../oracle/values.js';
import { HOST, RA, ROOT, type World } from '../oracle/world.js';
import { Difference, same } from './difference.js';
import { compareFloats } from './float.js';

const CSRS = {
  mtvec: Register.Mtvec,
  mepc: Register.Mepc,
  mscratch: Register.Mscratch,
  mtval: Register.Mtval,
};

const CSR_NAMES = Object.keys(CSRS) as (keyof typeof CSRS)[];

/** All that the program can reach, as the oracle and the machine agree on it. */
export interface Survey {
  readonly bases: ReadonlyMap<Thing | Frame, number>;
  /** Those that can be written. */
  readonly words: readonly Views.WordView[];
  /** The oracle cannot tell whether some word holds a pointer. */
  readonly isUnsure: boolean;
}

/** What both machines have. */
function compareHarts(world: World, { hart, privilege }: Machine): void {
  same('machine mode', world.machineMode, privilege === 'machine');
  same('mstatus', world.plainCsrs[MSTATUS], hart.csrs.mstatus & (MIE | MPIE | MPP | MPRV | TW));
  same('mcause', world.plainCsrs[MCAUSE], hart.csrs.mcause);
  compareFloats(world.floats, hart, same);
  same('the doubts', [...world.doubts].join(), [...hart.doubts.keys()].join());
  same('the position in the input', world.read, hart.console.state.read);
}

function compareFlat(world: World, machine: Machine, deep: boolean): void {
  const [flat, hart] = [world.flat!, machine.hart as FlatHart];
  const agree = (name: () => string, value: Value, found: number): void => {
    if ((viewOf(value) ?? found) !== found) same(name(), viewOf(value), found);
  };
  compareHarts(world, machine);
  for (let register = 1; register < 32; register++)
    agree(() => registerName(register), world.get(register), hart.registers.value(register));
  for (const name of CSR_NAMES) agree(() => name, world.csrs[name], hart.registers.value(CSRS[name]));
  if (!deep) return;
  const { words } = hart.memory;
  let [expected, found] = [0, 0];
  for (const [number, word] of flat.words) {
    const bits = hart.flat.load(4 * number, 4, true);
    agree(() => `the word at ${hex(4 * number)}`, word as Value, bits);
    if (bits !== 0) expected++;
  }
  for (const { start, end } of hart.flat.dirtyRanges())
    for (let at = start >>> 2; at < (end + 3) >>> 2; at++) if (words[at] !== 0) found++;
  same('the count of words that are not zero', expected, found);
}

class Comparison implements Survey {
  /** Each of the oracle's objects and frames is one of the machine's, and the other way round. */
  readonly bases = new Map<Thing | Frame, number>();
  readonly words: Views.WordView[] = [];
  isUnsure = false;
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
    compareHarts(world, machine);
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
    for (const name of CSR_NAMES) {
      this.owner = name;
      this.value(world.csrs[name], inspector.register(CSRS[name]));
    }
    if (!deep) return;
    this.owner = 'the hart';
    this.callStack();
    const { reservation } = world;
    if (reservation?.kind === 'pointer' && isThing(reservation.target))
      this.pair(reservation.target, baseOf(this.hart.registers.tag(Register.Reservation)));
    // The map grows as the walk meets more objects.
    for (const [target, base] of this.bases) {
      if (target.kind === 'frame') this.frame(target, inspector.frame(base));
      else this.thing(target, inspector.object(base));
    }
  }

  private callStack(): void {
    const { world } = this;
    const calls: number[] = [];
    for (let frame = world.top; frame.caller; frame = frame.caller)
      if (frame !== world.top || !world.stack.owned) calls.push(frame.waitsAt);
    same('the call stack', [world.address, ...calls].join(), [...this.hart.callStack()].join());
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
    if (thing.alignment) same('its distance from its alignment', 0, view.base % thing.alignment);
    const { provenance } = this.hart.space;
    if (provenance && thing.made) {
      const { address, instruction } = provenance.made(view.base);
      same('where it was made', thing.made.address, address);
      same('when it was made', thing.made.instruction, instruction);
      if (thing.freed) same('where it was freed', thing.freedAt, provenance.freedAt(view.base));
    }
    if (thing.freed) return;
    same('that it is sealed', thing.sealed, view.sealed);
    const { length } = this.words;
    this.contents(thing, view, 0);
    if (thing.origin === 'constant') this.words.length = length;
  }

  private frame(frame: Frame, view: Views.FrameView): void {
    this.begin(`the frame at ${hex(view.base)}`);
    same('the kind', frame.shape, view.kind);
    same('where it was pushed', frame.pushedAt, view.pushedAt);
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

  private word(word: Word = ZERO, view: Views.WordView, number: number): void {
    const { form, value } = view;
    this.number = number;
    this.words.push(view);
    this.isUnsure ||= word === UNSURE;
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

/** Throws the first Difference. Unless it is `deep`, it looks into no object or frame. The flat machine has no survey. */
export function compareStates(world: World, machine: Machine, deep: boolean): Survey | undefined {
  if (world.flat) return void compareFlat(world, machine, deep);
  const comparison = new Comparison(world, machine, machine.objectHart!, machine.inspector!);
  try {
    comparison.run(deep);
    return comparison;
  } catch (thrown) {
    throw thrown instanceof Difference
      ? new Difference(`in ${comparison.place}: ${thrown.what}`, thrown.expected, thrown.found)
      : thrown;
  }
}
