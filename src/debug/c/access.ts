// C's ways to name a value: a variable, a member, an element, and what a pointer leads to.
import type { CType, Member } from '../../load/dwarf/types.js';
import type { Variable } from '../../load/dwarf/variables.js';
import type { Value } from '../../run/views/views.js';
import { refuse } from '../../text/input-error.js';
import { didYouMean } from '../../text/suggest.js';
import { data, pointerTo, resolved } from '../inspection/fields.js';
import type { ObjectDirectory } from '../inspection/object-directory.js';
import type { ReadSet } from '../inspection/read-set.js';
import { currentActivation, enumeratorNamed, globalNamed, localsAt, storageOf } from './scope.js';
import { advanced, readScalar, within, type Scalar, type Storage, type Typed } from './storage.js';

/** Bad input may make a struct its own anonymous member. */
const DEEPEST_ANONYMOUS = 4;

export const isScalar = ({ kind }: CType): boolean =>
  kind === 'integer' || kind === 'float' || kind === 'pointer';

/** The same bytes from now on, wherever the collector moves them and whatever becomes of the way to them. */
export function pinned(directory: ObjectDirectory, typed: Typed): Typed {
  const storage = typed.storage();
  if (typeof storage === 'string' || 'words' in storage) return { ...typed, tenure: 'moment' };
  const { address } = storage;
  if (address.kind === 'data') return { ...typed, storage: () => storage };
  const owner = directory.targetOf(address);
  if (!owner) return { ...typed, tenure: 'moment' };
  const handle = directory.handleOf(owner);
  return {
    ...typed,
    storage(readSet) {
      const pointer = pointerTo(resolved(directory, handle, readSet));
      if (pointer && pointer.kind !== 'data')
        return { address: advanced(pointer, address.index - pointer.index) };
      return 'not there now';
    },
  };
}

function typedVariable(directory: ObjectDirectory, variable: Variable, atBreakpoint: boolean): Typed {
  const { type, location, settled } = variable;
  if (settled && location.every((piece) => piece?.base === 'static'))
    return { type, tenure: 'static', storage: () => storageOf(directory, variable) };
  const storage = (readSet?: ReadSet): Storage | string =>
    storageOf(directory, variable, currentActivation(directory), readSet);
  const typed: Typed = { type, storage, tenure: settled ? 'run' : 'moment' };
  return atBreakpoint || !settled ? typed : pinned(directory, typed);
}

/** With a breakpoint's `address`, a local is that of whichever call comes there. Without, it is the present call's. */
export function variableNamed(directory: ObjectDirectory, name: string, address?: number): Typed | undefined {
  const { machine } = directory;
  const at = address ?? currentActivation(directory)?.address;
  const locals = at === undefined ? [] : localsAt(machine, at);
  const local = locals.find((each) => each.name === name);
  const variable = local ?? globalNamed(machine, name, at);
  // GCC does not say where a thread-local variable is.
  if (!local && variable?.location.length === 0)
    return { type: variable.type, tenure: 'static', storage: () => 'thread-local, or optimised out' };
  return variable && typedVariable(directory, variable, address !== undefined);
}

/** A value of an enumeration, or of bool. */
export function constantNamed(
  directory: ObjectDirectory,
  name: string,
  address?: number,
): number | undefined {
  if (name === 'true' || name === 'false') return Number(name === 'true');
  return enumeratorNamed(directory.machine, name, address ?? currentActivation(directory)?.address);
}

export function localNames(
  directory: ObjectDirectory,
  address = currentActivation(directory)?.address,
): string[] {
  return address === undefined ? [] : localsAt(directory.machine, address).map(({ name }) => name);
}

export function addressOf({ storage }: Typed, readSet?: ReadSet): Value | undefined {
  const found = storage(readSet);
  return typeof found === 'object' && 'address' in found ? found.address : undefined;
}

export function scalarOf(directory: ObjectDirectory, typed: Typed, readSet?: ReadSet): Scalar | undefined {
  const storage = typed.storage(readSet);
  return typeof storage === 'string' ? undefined : readScalar(directory, typed.type, storage, readSet);
}

/** An array or a struct stands for its address. */
export function valueOf(directory: ObjectDirectory, typed: Typed, readSet?: ReadSet): Value | undefined {
  const { type } = typed;
  if (!isScalar(type)) return addressOf(typed, readSet);
  const value = scalarOf(directory, typed, readSet);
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
export function member(directory: ObjectDirectory, operand: Typed, name: string): Typed {
  const isIndirect = operand.type.kind === 'pointer' || operand.type.kind === 'array';
  const whole = isIndirect ? element(directory, operand, () => 0) : operand;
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
    storage(readSet) {
      const storage = whole.storage(readSet);
      return typeof storage === 'string' ? storage : within(storage, offset);
    },
  };
}

export function element(
  directory: ObjectDirectory,
  operand: Typed,
  index: (readSet?: ReadSet) => number | undefined,
): Typed {
  const { type: outer } = operand;
  if (outer.kind !== 'pointer' && outer.kind !== 'array') refuse('only an array or a pointer has elements');
  const type = outer.kind === 'array' ? outer.element : outer.target();
  const size = type.size ?? refuse('the size of its elements is not known', 'inspect shows the words');
  return {
    type,
    tenure: outer.kind === 'array' && operand.tenure !== 'static' ? operand.tenure : 'run',
    storage(readSet) {
      const [storage, count] = [operand.storage(readSet), index(readSet)];
      if (typeof storage === 'string') return storage;
      if (count === undefined) return 'not there now';
      if (outer.kind === 'array') return within(storage, count * size);
      const pointer = valueOf(directory, operand, readSet);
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
    storage(readSet) {
      const storage = operand.storage(readSet);
      if (typeof storage === 'string') return storage;
      return 'address' in storage ? { words: [storage.address], offset: 0 } : 'not in memory';
    },
  };
}
