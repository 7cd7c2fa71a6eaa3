// C values, written as C would.
import type { CType, IntegerType } from '../../load/dwarf/types.js';
import { realText, shortestSingle } from '../../run/views/float-view.js';
import type { FrameView, Value } from '../../run/views/views.js';
import { hex } from '../../text/numbers.js';
import { membersOf, scalarOf } from '../c/access.js';
import { activationOf, localsAt, storageOf, type Activation } from '../c/scope.js';
import { readBits, readScalar, within, type Storage, type Typed } from '../c/storage.js';
import { escaped } from '../expressions/literals.js';
import type { Field, ObjectDirectory } from '../inspection/object-directory.js';
import { span, type Line, type Span } from './text.js';
import { targetSpans } from './values.js';

/** How many numbers and pointers one line shows, and how many characters of a string. */
const SHOWN_PARTS = 32;
const SHOWN_CHARACTERS = 64;
const DEEPEST_PART = 8;

const isCharacter = (type: CType): boolean => type.kind === 'integer' && type.character === true;
const isText = (type: CType): boolean => type.kind === 'integer' && type.text === true;
const unknown = (reason: string): Span[] => [span(`<${reason}>`, 'faint')];

/** Undefined if not even the first byte can be read. */
function stringAt(directory: ObjectDirectory, storage: Storage, count = Infinity): Span | undefined {
  let text = '';
  for (let index = 0; index < count; index++) {
    const byte = readBits(directory, within(storage, index), 1);
    if (byte === undefined && index === 0) return undefined;
    if (byte === 0n) break;
    if (byte === undefined || index === SHOWN_CHARACTERS) return span(`"${text}"…`, 'good');
    text += escaped(Number(byte), '"');
  }
  return span(`"${text}"`, 'good');
}

function integerText({ names, character }: IntegerType, value: bigint): string {
  if (character) return `${value} '${escaped(Number(value) & 0xff, "'")}'`;
  return names?.get(Number(value) | 0) ?? String(value);
}

export const numberText = (type: CType, value: bigint | number): string =>
  type.kind === 'integer'
    ? integerText(type, BigInt(value))
    : realText(type.size === 4 ? shortestSingle(Number(value)) : Number(value));

export const addressText = (address: number): string => (address === 0 ? 'NULL' : hex(address, 1));

function pointerSpans(directory: ObjectDirectory, pointer: Value, target?: CType): Span[] {
  if (pointer.value === 0) return [span(addressText(0))];
  const text = target && isCharacter(target) && stringAt(directory, { address: pointer });
  const spans =
    pointer.kind === 'data' ? [span(addressText(pointer.value))] : targetSpans(directory, pointer);
  if (!text) return spans;
  // A literal's name is its text, or the start of it.
  const isLiteral = pointer.kind !== 'data' && pointer.index === 0 && spans[0].text.startsWith('→ "');
  return isLiteral ? [text] : [text, span(' '), ...spans];
}

function valueSpans(directory: ObjectDirectory, whole: CType, start: Storage | string): Span[] {
  let room = SHOWN_PARTS;

  function braced(count: number, part: (index: number) => Span[]): Span[] {
    const spans = [span('{')];
    for (let index = 0; index < count; index++) {
      if (index > 0) spans.push(span(', '));
      if (room <= 0) return [...spans, span('…}')];
      spans.push(...part(index));
    }
    if (count === 0) room--;
    return [...spans, span('}')];
  }

  function show(type: CType, storage: Storage, depth: number): Span[] {
    if (type.kind === 'record' && depth < DEEPEST_PART) {
      const members = membersOf(type);
      return braced(members.length, (index) => {
        const { name, type: inner, offset } = members[index];
        return [span(`${name} = `, 'faint'), ...show(inner, within(storage, offset), depth + 1)];
      });
    }
    if (type.kind === 'array' && type.count !== undefined && !isText(type.element) && depth < DEEPEST_PART) {
      const { count } = type;
      const element = type.element.kind === 'integer' ? { ...type.element, character: false } : type.element;
      return braced(count, (index) => show(element, within(storage, index * (element.size ?? 0)), depth + 1));
    }
    room--;
    const missing = unknown('address' in storage ? 'outside its object' : 'optimised out');
    if (type.kind === 'array' && isText(type.element)) {
      const text = stringAt(directory, storage, type.count);
      return text ? [text] : missing;
    }
    if (type.kind === 'array' || type.kind === 'record' || type.kind === 'opaque')
      return 'address' in storage
        ? [span('{…} ', 'faint'), ...pointerSpans(directory, storage.address)]
        : missing;
    const value = readScalar(directory, type, storage);
    if (typeof value === 'object')
      return pointerSpans(directory, value, type.kind === 'pointer' ? type.target() : undefined);
    return value === undefined ? missing : [span(numberText(type, value))];
  }

  return typeof start === 'string' ? unknown(start) : show(whole, start, 0);
}

export const typedSpans = (directory: ObjectDirectory, { type, storage }: Typed): Span[] =>
  valueSpans(directory, type, storage());

/** To follow an integer where there is room for it, as it follows a register. */
export function hexSpans(directory: ObjectDirectory, typed: Typed): Span[] {
  const { type } = typed;
  if (type.kind !== 'integer' || type.character || type.names) return [];
  const value = scalarOf(directory, typed);
  if (typeof value !== 'bigint' || (value >= -9n && value <= 9n)) return [];
  return [span(`  0x${BigInt.asUintN(type.bits?.width ?? 8 * type.size, value).toString(16)}`, 'faint')];
}

/** A line for each variable of a call. */
export function localLines(directory: ObjectDirectory, call: Activation | undefined): Line[] {
  if (!call) return [];
  return localsAt(directory.machine, call.address).map((variable) => [
    span(variable.name, 'strong'),
    span(' = ', 'faint'),
    ...valueSpans(directory, variable.type, storageOf(directory, variable, call)),
  ]);
}

/** The name of the first part of a value that lies in the word at `offset`, if any does. */
function partsAt(name: string, type: CType, offset: number, depth = 0): string[] {
  if (offset + 4 <= 0 || offset >= (type.size ?? 0)) return [];
  if (depth === DEEPEST_PART) return [name];
  if (type.kind === 'array' && type.element.size) {
    const index = Math.max(0, Math.floor(offset / type.element.size));
    if (index === 0 && isCharacter(type.element)) return [name];
    return partsAt(`${name}[${index}]`, type.element, offset - index * type.element.size, depth + 1);
  }
  const inner = membersOf(type).find(
    (each) => each.offset < offset + 4 && offset < each.offset + (each.type.size ?? 0),
  );
  return inner ? partsAt(`${name}.${inner.name}`, inner.type, offset - inner.offset, depth + 1) : [name];
}

/** Gives the names of what lies in each word of a frame, to stand before its value. */
export function wordNames(directory: ObjectDirectory, frame: FrameView): (field: Field) => Span[] {
  const call = activationOf(directory.machine, frame);
  const placed = localsAt(directory.machine, call.address).flatMap((variable) => {
    const storage = storageOf(directory, variable, call);
    const address = typeof storage === 'object' && 'address' in storage ? storage.address : undefined;
    return address?.kind === 'frame' && address.base === frame.base
      ? [{ ...variable, at: address.value - frame.sp }]
      : [];
  });
  return ({ offset }) => {
    const names = placed.flatMap(({ name, type, at }) => partsAt(name, type, offset - at));
    return names.length > 0 ? [span(`${names.join(', ')} `, 'strong')] : [];
  };
}
