// The words of an object or frame, by field.
import type { FlatHart } from '../../core/flat/hart.js';
import type { StaticObject } from '../../load/program.js';
import type { Machine } from '../../run/machine.js';
import type { Value, WordView } from '../../run/views/views.js';
import { isFrame, type ObjectDirectory, type Field, type Handle, type Owner } from './object-directory.js';
import type { ReadSet } from './read-set.js';

export const data = (value: number): Value => ({ kind: 'data', value });

export function pointerTo(owner: Owner | undefined): Value | undefined {
  if (!owner) return undefined;
  const { base } = owner;
  if (isFrame(owner)) {
    const { sp, key } = owner;
    return { kind: 'frame', value: sp, base, index: sp - base, key, readOnly: false, state: 'live' };
  }
  const state = owner.freed ? 'freed' : 'live';
  return { kind: owner.kind, value: base, base, index: 0, readOnly: false, state };
}

export function fieldCount(owner: Owner): number {
  return !isFrame(owner) && owner.freed ? 0 : owner.slots + Math.ceil(owner.size / 4);
}

/** The slots come first, then the data words. */
export function fieldAt({ slots }: Owner, index: number): Field {
  return index < slots ? { area: 'slot', offset: index } : { area: 'data', offset: 4 * (index - slots) };
}

export const fieldLabel = ({ area, offset }: Field): string =>
  area === 'slot' ? `slot ${offset}` : `+${offset}`;

/** As an expression spells it. */
export const fieldName = ({ area, offset }: Field, owner: string): string =>
  `${area === 'slot' ? 'slot ' : ''}${offset}(${owner})`;

export function wordOf({ inspector }: Machine, owner: Owner, { area, offset }: Field): WordView | undefined {
  if (fieldCount(owner) === 0 || offset < 0 || offset >= (area === 'slot' ? owner.slots : owner.size)) {
    return undefined;
  }
  return area === 'slot' ? inspector?.slot(owner, offset) : inspector?.dataWord(owner, offset >> 2);
}

export function flatWord(machine: Machine, address: number): Value | undefined {
  const { flat } = machine.hart as FlatHart;
  return flat.contains(address, 4) ? { kind: 'data', value: flat.load(address, 4, true) } : undefined;
}

export function readWord(machine: Machine, owner: Owner, field: Field, readSet?: ReadSet): Value | undefined {
  const word = wordOf(machine, owner, field);
  if (isFrame(owner)) readSet?.noteFrame(owner.base);
  else readSet?.noteObject(owner.base);
  if (word) readSet?.noteWord(word);
  return word?.value;
}

/** Undefined while the owner does not exist. */
export function readField(
  directory: ObjectDirectory,
  handle: Handle,
  field: Field,
  readSet?: ReadSet,
): Value | undefined {
  if (handle.kind === 'memory') {
    const value = flatWord(directory.machine, handle.address + field.offset);
    if (value) readSet?.noteFlatWord(handle.address + field.offset);
    return value;
  }
  const owner = resolved(directory, handle, readSet);
  return owner && readWord(directory.machine, owner, field, readSet);
}

/** Notes what would bring a missing owner into being. */
export function resolved(directory: ObjectDirectory, handle: Handle, readSet?: ReadSet): Owner | undefined {
  if (handle.kind === 'frame') readSet?.noteFrame(handle.base);
  if (handle.kind === 'heap' && handle.made >= directory.machine.instructions) readSet?.noteFleeting();
  return directory.resolve(handle);
}

/** What a field's word follows, as a frame grows and shrinks at its low end: its distance from the base. */
export function readFrameWord(
  directory: ObjectDirectory,
  handle: Handle,
  belowBase: number,
  readSet?: ReadSet,
): Value | undefined {
  const owner = resolved(directory, handle, readSet);
  if (!owner || !isFrame(owner)) return undefined;
  return readWord(
    directory.machine,
    owner,
    { area: 'data', offset: owner.base - belowBase - owner.sp },
    readSet,
  );
}

/** The static objects. A file with no relocations, which only the flat machine runs, has just their symbols. */
export function variablesOf({ sourceMap, objectHart }: Machine): readonly Omit<StaticObject, 'constant'>[] {
  const { staticObjects, symbols } = sourceMap.program;
  if (objectHart || staticObjects.length > 0) return staticObjects;
  return symbols.filter(({ kind, size }) => kind === 'data' && size > 0);
}
