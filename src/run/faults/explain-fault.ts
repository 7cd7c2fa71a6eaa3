// Gathers the story of a fault: what was attempted, through which pointer, on what, and that thing's life.
import { disassemble } from '../../isa/disassemble.js';
import { registerName } from '../../isa/registers.js';
import type { SourcePlace } from '../../load/source-map.js';
import type { AttemptedAccess, Fault, FaultName } from '../../objects/fault.js';
import { isLiveFrame } from '../../objects/frame-layout.js';
import type { Moment } from '../../objects/provenance.js';
import { Register } from '../../objects/registers.js';
import { isFrameHeader } from '../../objects/words.js';
import { counted, hex } from '../../text/numbers.js';
import type { Machine } from '../machine.js';
import { weakeningTexts } from '../settings/rule-choices.js';
import { describeFrame, describeObject, describeValue } from '../views/describe.js';
import type { Place, PointerValue } from '../views/views.js';
import { hintFor } from './hints.js';
import { callStackOf, findPop, lifeOfObject, runTo } from './history.js';
import { findLoss } from './lost-pointer.js';
import { variablesIn } from './variables.js';

export interface Spot {
  readonly address?: number;
  readonly routine?: string;
  readonly source?: SourcePlace;
  /** How many instructions ran before it. */
  readonly instruction?: number;
}

export interface Declared {
  readonly text: string;
  readonly spot?: Spot;
}

interface Life {
  readonly object?: string;
  readonly made?: Spot;
  readonly died?: Spot & { readonly how: 'popped' | 'freed' };
  /** What stands where a popped frame was. */
  readonly successor?: string;
  /** The local variable that the pointer is narrowed to, and the one that the access would have reached. */
  readonly variable?: Declared;
  readonly neighbour?: Declared;
}

export interface FaultExplanation extends Life {
  readonly name: FaultName;
  readonly reason: string;
  readonly hint?: string;
  /** The innermost place in the user's own code. */
  readonly spot: Spot;
  /** The instruction itself, where `spot` is a call that led to it. */
  readonly within?: Spot;
  readonly instructions: number;
  readonly disassembly?: string;
  readonly attempted?: string;
  readonly operand?: { readonly isPointer: boolean; readonly text: string };
  /** Where a pointer with the operand's value last turned into data. */
  readonly lost?: Spot;
  readonly callStack: readonly Spot[];
  /** The length of the whole stack, of which `callStack` may hold only the two ends. */
  readonly depth: number;
  /** The choices that give up a promise. */
  readonly weakened: readonly string[];
  readonly refusedBy?: string;
}

export const INNERMOST_CALLS = 8;
const OUTERMOST_CALLS = 3;

/** One address is several calls deep where the compiler has inlined. */
function spotsAt({ sourceMap }: Machine, address: number): Spot[] {
  return sourceMap.callsAt(address).map((call) => ({ address, ...call }));
}

const spotAt = (machine: Machine, address: number): Spot => spotsAt(machine, address)[0];

const spotOf = (machine: Machine, { address, instruction }: Moment): Spot => ({
  ...spotAt(machine, address),
  instruction,
});

/** Control that ran off the end of the code did so from the last instruction. */
function blamedAddress({ objectHart, pc }: Machine): number {
  if (!objectHart) return pc;
  return objectHart.code.at(pc)?.contains(pc) === false ? pc - 1 : objectHart.userAddress();
}

export function faultPlace(machine: Machine): Place {
  return { ...machine.place(blamedAddress(machine)), address: machine.pc };
}

const SPECIAL_NAMES: Record<number, string> = {
  [Register.Mepc]: 'mepc',
  [Register.Mscratch]: 'mscratch',
  [Register.Relaxed]: 'gp',
};
const nameOf = (register: number): string =>
  register < 32 ? registerName(register) : (SPECIAL_NAMES[register] ?? 'the value');

function describeAttempt(
  { action, unit, offset, width }: AttemptedAccess,
  register?: number,
): string | undefined {
  if (register === undefined || width === 0) return undefined;
  const what = unit === 'slot' ? 'a slot' : counted(width, 'byte');
  const place = register === Register.Scratch ? `offset ${offset}` : `${offset}(${nameOf(register)})`;
  return `${action} of ${what} at ${place}`;
}

function lifeOfFrame(machine: Machine, register: number, { base, state }: PointerValue): Life {
  const { inspector, objectHart: hart } = machine;
  if (!inspector || !hart || base === hart.stacks.root) return {};
  if (state === 'live' || isLiveFrame(hart.memory, base, hart.registers.attribute(register))) {
    const frame = inspector.frame(base);
    return { object: describeFrame(frame), made: spotAt(machine, frame.pushedAt) };
  }
  const successor = isFrameHeader(hart.memory.get(base)) ? describeFrame(inspector.frame(base)) : undefined;
  if (!machine.canReplay) return { successor };
  const pop = findPop(machine.replica(false), base, hart.registers.attribute(register), machine.instructions);
  if (!pop) return { successor };
  const died = { ...spotOf(machine, pop.popped), how: 'popped' as const };
  return { object: describeFrame(pop.frame), made: spotAt(machine, pop.frame.pushedAt), died, successor };
}

function lifeOf(machine: Machine, register: number, pointer: PointerValue): Life {
  const { inspector, objectHart, sourceMap } = machine;
  const { kind, base } = pointer;
  if (kind === 'frame') return lifeOfFrame(machine, register, pointer);
  if (!inspector || !objectHart || kind === 'io' || kind === 'return-address') return {};
  if (kind === 'code') {
    const info = objectHart.code.at(base)?.info;
    return {
      object:
        info &&
        `code object @${info.name} of ${counted(info.size, 'byte')}, ${info.publicSize} of them public`,
    };
  }
  const object = describeObject(inspector.object(base));
  if (!objectHart.space.heap.holds(base)) {
    const place = inspector.staticAt(base)?.place;
    return { object, made: place && { source: sourceMap.place(place.file, place.line) } };
  }
  let recorded = machine;
  if (!objectHart.space.provenance && machine.canReplay) {
    recorded = machine.replica(true);
    // One further, so that any collection that the faulting instruction started runs too.
    runTo(recorded, machine.instructions + 1);
  }
  const life = lifeOfObject(recorded, base);
  return {
    object,
    made: life && spotOf(machine, life.made),
    died: life?.freed && { ...spotOf(machine, life.freed), how: 'freed' },
  };
}

function describeOperand(
  machine: Machine,
  register: number | undefined,
): Life & Pick<FaultExplanation, 'operand'> {
  if (register === undefined) return {};
  const value = machine.inspector?.register(register);
  const text = value ? describeValue(machine, value) : hex(machine.hart.registers.value(register));
  const operand = { isPointer: value?.kind !== 'data', text: `${nameOf(register)} = ${text}` };
  return { operand, ...(value && value.kind !== 'data' && lifeOf(machine, register, value)) };
}

function lostPointer(machine: Machine, register: number | undefined): Spot | undefined {
  const moment = register === undefined ? undefined : findLoss(machine, register);
  return moment && spotOf(machine, moment);
}

function bothEnds<T>(calls: readonly T[], depth = calls.length): readonly T[] {
  const kept = INNERMOST_CALLS + OUTERMOST_CALLS;
  return depth > kept + 1 ? calls.toSpliced(INNERMOST_CALLS, calls.length - kept) : calls;
}

export function explainFault(machine: Machine, fault: Fault): FaultExplanation {
  const { name, reason, details } = fault;
  const { pc, sourceMap } = machine;
  const decoded = machine.hart.decodeAt(pc | 0);
  const calls = callStackOf(machine);
  const blamed = blamedAddress(machine);
  const ends = bothEnds(decoded ? calls : calls.with(0, blamed));
  const spots = ends.flatMap((address) => spotsAt(machine, address));
  const depth = calls.length - ends.length + spots.length;
  const lost =
    name === 'not-a-pointer' || name === 'bad-jump-target'
      ? lostPointer(machine, details.register)
      : undefined;
  const nameAt = (address: number): string | undefined => sourceMap.labelAt(address);
  return {
    name,
    reason,
    hint: hintFor(machine, fault, lost !== undefined),
    spot: spotAt(machine, blamed),
    within: blamed === pc || !decoded ? undefined : spotAt(machine, pc),
    instructions: machine.instructions,
    disassembly: decoded && disassemble(decoded, { address: pc, nameOf: nameAt }),
    attempted: details.access && describeAttempt(details.access, details.register),
    ...describeOperand(machine, details.register),
    ...variablesIn(machine, name, details),
    lost,
    callStack: bothEnds(spots, depth),
    depth,
    weakened: machine.rules ? weakeningTexts(machine.rules) : [],
    refusedBy: details.refusedBy,
  };
}
