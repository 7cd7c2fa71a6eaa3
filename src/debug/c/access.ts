// C's ways to name a value: a variable, a member, an element, and what a pointer leads to.
import type { CType, Member } from '../../load/dwarf/types.js';
import type { Variable } from '../../load/dwarf/variables.js';
import type { Value } from '../../run/views/views.js';
import { refuse } from '../../text/input-error.js';
import { didYouMean } from '../../text/suggest.js';
import type { Atlas } from '../inspection/object-directory.js';
import { data, pointerTo, resolved } from '../inspection/fields.js';
import type { Footprint } from '../inspection/read-set.js';
import { currentActivation, enumeratorNamed, globalNamed, localsAt, storageOf } from './scope.js';
import { advanced, readScalar, within, type Scalar, type Storage, type Typed } from './storage.js';

/** Bad input may make a struct its own anonymous member. */
const DEEPEST_ANONYMOUS = 4;

export const isScalar = ({ kind }: CType): boolean =>
  kind === 'integer' || kind === 'float' || kind === 'pointer';

/** The same bytes from now on, wherever the collector moves them and whatever becomes of the way to them. */
export function pinned(atlas: Atlas, typed: Typed): Typed {
  const storage = typed.storage();
  if (typeof storage === 'string' || 'words' in storage) return { ...typed, tenure: 'moment' };
  const { address } = storage;
  if (address.kind === 'data') return { ...typed, storage: () => storage };
  const owner = atlas.targetOf(address);
  if (!owner) return { ...typed, tenure: 'moment' };
  const handle = atlas.handleOf(owner);
  return {
    ...typed,
    storage(footprint) {
      const pointer = pointerTo(resolved(atlas, handle, footprint));
      if (pointer && pointer.kind !== 'data')
        return { address: advanced(pointer, address.index - pointer.index) };
      return 'not there now';
    },
  };
}

function typedVariable(atlas: Atlas, variable: Variable, atBreakpoint: boolean): Typed {
  const { type, location, settled } = variable;
  if (settled && location.every((piece) => piece?.base === 'static'))
    return { type, tenure: 'static', storage: () => storageOf(atlas, variable) };
  const storage = (footprint?: Footprint): Storage | string =>
    storageOf(atlas, variable, currentActivation(atlas), footprint);
  const typed: Typed = { type, storage, tenure: settled ? 'run' : 'moment' };
  return atBreakpoint || !settled ? typed : pinned(atlas, typed);
}

/** With a breakpoint's `address`, a local is that of whichever call comes there. Without, it is the present call's. */
export function variableNamed(atlas: Atlas, name: string, address?: number): Typed | undefined {
  const { machine } = atlas;
  const at = address ?? currentActivation(atlas)?.address;
  const locals = at === undefined ? [] : localsAt(machine, at);
  const local = locals.find((each) => each.name === name);
  const variable = local ?? globalNamed(machine, name, at);
  // GCC does not say where a thread-local variable is.
  if (!local && variable?.location.length === 0)
    return { type: variable.type, tenure: 'static', storage: () => 'thread-local, or optimised out' };
  return variable && typedVariable(atlas, variable, address !== undefined);
}

/** A value of an enumeration, or of bool. */
export function constantNamed(atlas: Atlas, name: string, address?: number): number | undefined {
  if (name === 'true' || name === 'false') return Number(name === 'true');
  return enumeratorNamed(atlas.machine, name, address ?? currentActivation(atlas)?.address);
}

export function localNames(atlas: Atlas, address = currentActivation(atlas)?.address): string[] {
  return address === undefined ? [] : localsAt(atlas.machine, address).map(({ name }) => name);
}

export function addressOf({ storage }: Typed, footprint?: Footprint): Value | undefined {
  const found = storage(footprint);
  return typeof found === 'object' && 'address' in found ? found.address : undefined;
}

export function scalarOf(atlas: Atlas, typed: Typed, footprint?: Footprint): Scalar | undefined {
  const storage = typed.storage(footprint);
  return typeof storage === 'string' ? undefined : readScalar(atlas, typed.type, storage, footprint);
}

/** An array or a struct stands for its address. */
export function valueOf(atlas: Atlas, typed: Typed, footprint?: Footprint): Value | undefined {
  const { type } = typed;
  if (!isScalar(type)) return addressOf(typed, footprint);
  const value = scalarOf(atlas, typed, footprint);
  if (typeof value === 'bigint') return data(Number(isWide(type) ? value : BigInt.asIntN(32, value)));
  return typeof value === 'number' ? data(value) : value;
}

/** Too much for the 32-bit arithmetic of expressions. */
export const isWide = (type: CType): boolean => type.kind !== 'integer' || type.size > 4;

/** Those of anonymous members count as the type's own. */
export function membersOf(type: CType, depth = 0): Member[] {
  if (type.kind !== 'record' || depth > DEEPEST_ANONYMOUS) return [];
  return type.members().flatMap((member) => {
    if (member.name !== undefined) return [member];
    return membersOf(member.type, depth + 1).map((inner) => ({
      ...inner,
      offset: member.offset + inner.offset,
    }));
  });
}

/** A pointer is followed first, so `.` and `->` are the same. */
export function member(atlas: Atlas, operand: Typed, name: string): Typed {
  const isIndirect = operand.type.kind === 'pointer' || operand.type.kind === 'array';
  const whole = isIndirect ? element(atlas, operand, () => 0) : operand;
  const members = membersOf(whole.type);
  const names = members.map((each) => each.name ?? '');
  const { type, offset } =
    members.find((each) => each.name === name) ??
    refuse(
      `there is no member '${name}'`,
      names.length === 0
        ? 'only a struct or union has members'
        : (didYouMean(name, names) ?? `there are ${names.join(', ')}`),
    );
  return {
    ...whole,
    type,
    storage(footprint) {
      const storage = whole.storage(footprint);
      return typeof storage === 'string' ? storage : within(storage, offset);
    },
  };
}

export function element(
  atlas: Atlas,
  operand: Typed,
  index: (footprint?: Footprint) => number | undefined,
): Typed {
  const { type: outer } = operand;
  if (outer.kind !== 'pointer' && outer.kind !== 'array') refuse('only an array or a pointer has elements');
  const type = outer.kind === 'array' ? outer.element : outer.target();
  const size = type.size ?? refuse('the size of its elements is not known', 'inspect shows the words');
  return {
    type,
    tenure: outer.kind === 'array' && operand.tenure === 'moment' ? 'moment' : 'run',
    storage(footprint) {
      const [storage, count] = [operand.storage(footprint), index(footprint)];
      if (typeof storage === 'string') return storage;
      if (count === undefined) return 'not there now';
      if (outer.kind === 'array') return within(storage, count * size);
      const pointer = valueOf(atlas, operand, footprint);
      if (!pointer) return 'not there now';
      if (pointer.kind === 'data' && pointer.value === 0) return 'behind a null pointer';
      if (pointer.kind !== 'data' && pointer.state !== 'live') return `behind a ${pointer.state} pointer`;
      return { address: advanced(pointer, count * size) };
    },
  };
}

/** `&operand`. */
export function reference(operand: Typed): Typed {
  return {
    type: { kind: 'pointer', size: 4, target: () => operand.type },
    tenure: 'moment',
    storage(footprint) {
      const storage = operand.storage(footprint);
      if (typeof storage === 'string') return storage;
      return 'address' in storage ? { words: [storage.address], offset: 0 } : 'not in memory';
    },
  };
}
