import { HOST_RETURN } from '../../core/hart.js';
import type { Machine } from '../../run/machine.js';
import type { PointerValue, Value, WordView } from '../../run/views/views.js';
import { hex } from '../../text/numbers.js';
import { flatWord } from '../inspection/fields.js';
import { isFrame, type ObjectDirectory, type Owner } from '../inspection/object-directory.js';
import { shortPlace } from '../motion/locations.js';
import { subjectOf } from '../motion/origins.js';
import { span, type Item, type Span } from './text.js';

function dataSpans(value: number): Span[] {
  if ((value >= -9 && value <= 9) || !Number.isInteger(value) || value < -(2 ** 31))
    return [span(String(value))];
  return [span(String(value)), span(`  ${value > 0xffffffff ? '' : hex(value, 1)}`, 'faint')];
}

/** The routine and line that control would go to. */
export function codeName(machine: Machine, address: number): string {
  if (address === HOST_RETURN) return 'the host';
  const { routine, line } = machine.place(address);
  return (
    machine.sourceMap.labelAt(address) ??
    (routine && line ? `${routine}:${line}` : shortPlace(machine, address))
  );
}

export function targetSpans(directory: ObjectDirectory, pointer: PointerValue): Span[] {
  const { kind, base, index, state } = pointer;
  if (kind === 'code' || kind === 'return-address')
    return [span(`→ ${codeName(directory.machine, pointer.value)}`, 'code')];
  if (kind === 'io') return [span(`→ device ${base / 16}[${index}]`, 'code')];
  const owner = directory.targetOf(pointer);
  const name = owner ? directory.nameOf(owner) : '';
  const { variable } = pointer;
  if (variable) {
    const place = `${name}${name && ':'}${variable.name ?? 'unnamed'}`;
    const offset = `+${variable.index} of ${variable.size}`.replace('+-', '-');
    if (state === 'live') return [span(`→ ${place}`, 'frame'), span(offset, 'faint')];
    return [span(`✖ ${state.toUpperCase()}`, 'alarm-badge'), span(` ${place}${offset}`, 'alarm')];
  }
  // Words, not only colour, must tell a dead pointer from a live one.
  if (state !== 'live')
    return [span(`✖ ${state.toUpperCase()}`, 'alarm-badge'), span(` ${name}[${index}]`, 'alarm')];
  if (!owner) return [span('→ no frame yet', 'faint')];
  return [
    span(`→ ${name}`, kind === 'frame' ? 'frame' : 'object'),
    span(`[${index}]`, index === 0 ? 'faint' : undefined),
  ];
}

/** Kind, target, index and key: `frame → $2[-16] key 3`. */
export function valueSpans(directory: ObjectDirectory, value: Value): Span[] {
  if (value.kind === 'data') return dataSpans(value.value);
  const keyed = value.key !== undefined && (value.state !== 'live' || directory.targetOf(value));
  return [
    span(`${value.kind === 'return-address' ? 'return' : value.kind} `, 'faint'),
    ...targetSpans(directory, value),
    ...(keyed ? [span(` key ${value.key}`, value.state === 'live' ? undefined : 'alarm')] : []),
    ...(value.readOnly ? [span(' read-only', 'warning')] : []),
  ];
}

const FORM_NOTES: Partial<Record<WordView['form'], string>> = {
  'immediate-primitive': 'boxed',
  'immediate-pointer': 'boxed',
  'return-slot': 'return slot',
  stack: 'the number of a parked stack',
};

export function wordSpans(directory: ObjectDirectory, { value, form }: WordView): Span[] {
  const note = FORM_NOTES[form];
  return [...valueSpans(directory, value), ...(note ? [span(`  ${note}`, 'faint')] : [])];
}

/** What can be done with a value that `holder` holds. */
export function linksOf(
  directory: ObjectDirectory,
  value: Value,
  holder?: number | WordView,
): Omit<Item, 'lines'> {
  const { machine } = directory;
  if (!machine.objectHart) {
    const isAddress = value.value !== 0 && flatWord(machine, value.value);
    return isAddress ? { opens: { kind: 'memory', address: value.value >>> 0 } } : {};
  }
  const owner = directory.targetOf(value);
  return { opens: owner && directory.handleOf(owner), subject: subjectOf(directory, value, holder) };
}

export const ownerStyle = (owner: Owner): 'frame' | 'object' => (isFrame(owner) ? 'frame' : 'object');

export const extentOf = ({ slots, size }: Owner): string => (slots > 0 ? `${slots}π+${size} B` : `${size} B`);
