// Values, objects and frames in words, for fault messages and the debugger.
import { HOST_RETURN } from '../../core/hart.js';
import { counted, grouped, hex } from '../../text/numbers.js';
import type { Machine } from '../machine.js';
import type { FrameView, ObjectView, Value } from './views.js';

export function describeObject({ kind, slots, size, name, constant, sealed, freed }: ObjectView): string {
  const traits = [
    freed && 'freed',
    sealed && 'sealed',
    constant ? 'constant' : name !== undefined && 'static',
  ].filter(Boolean);
  const noun = name === undefined ? `${kind} object` : `object '${name}'`;
  const extent =
    kind === 'split' && !freed
      ? `${counted(slots, 'slot')} and ${counted(size, 'byte')}`
      : counted(size, 'byte');
  return `${[...traits, noun].join(' ')} of ${extent}`;
}

export function describeFrame({ kind, slots, size, routine, key }: FrameView): string {
  const extent = slots > 0 ? `${counted(slots, 'slot')} and ${counted(size, 'byte')}` : counted(size, 'byte');
  const noun = kind === 'growable' ? 'frame' : `${kind} frame`;
  return `${noun} of ${routine ?? 'an unnamed routine'}, with ${extent} and key ${key}`;
}

export function describeValue(machine: Machine, value: Value): string {
  if (value.kind === 'data') {
    return value.value === 0 ? 'null (data 0)' : `data ${hex(value.value)} (${grouped(value.value)})`;
  }
  const { kind, base, index, key, state } = value;
  const mark = value.readOnly ? 'read-only ' : '';
  if (kind === 'io') return `${mark}io pointer to device ${base / 16}, index ${index}`;
  if (kind === 'return-address' && value.value === HOST_RETURN) return 'return address into the host';
  if (kind === 'code' || kind === 'return-address') {
    const routine = machine.sourceMap.routineAt(value.value);
    return `${kind === 'code' ? 'code pointer' : 'return address'} ${hex(value.value)}${routine ? ` in ${routine}` : ''}`;
  }
  if (kind !== 'frame') return `${mark}pointer with base ${hex(base)}, index ${index}`;
  const keyText = state === 'poisoned' ? `key ${key}, which a key sweep has since poisoned` : `key ${key}`;
  return `${mark}frame pointer with base ${hex(base)}, index ${index}, ${keyText}`;
}
