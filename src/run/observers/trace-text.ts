// The text form of the trace and of the collection log. docs/command-line.md describes both.
import type { CollectorEvent } from '../../objects/events.js';
import { counted, grouped, hex } from '../../text/numbers.js';
import { printable } from '../../text/printable.js';
import { flagNames, type FloatStep } from '../views/float-view.js';
import { vectorTexts } from '../views/vector-view.js';
import type { Contents, Value } from '../views/views.js';
import type { TraceEvent, TraceRecord } from './trace.js';

const LARGEST_DECIMAL = 99_999;

function valueText(value: Value): string {
  if (value.kind === 'data')
    return Math.abs(value.value) > LARGEST_DECIMAL ? hex(value.value) : String(value.value);
  const { kind, base, index, key, readOnly, state } = value;
  if (kind === 'code' || kind === 'return-address') return `${kind}(${hex(value.value, 1)})`;
  const notes = [key !== undefined && `key:${key}`, readOnly && 'read-only', state !== 'live' && state];
  return `${kind}(${[`${hex(base, 1)}${index < 0 ? '' : '+'}${index}`, ...notes.filter(Boolean)].join(',')})`;
}

const extentText = ({ slots, size }: Contents): string =>
  `${slots > 0 ? `${counted(slots, 'slot')}, ` : ''}${counted(size, 'byte')}`;

function eventText(event: TraceEvent): string {
  switch (event.kind) {
    case 'push':
    case 'pop':
      return `${event.kind}: key ${event.key}, ${extentText(event)}`;
    case 'allocate':
      return `allocate: ${event.object}, ${extentText(event)}`;
    case 'box':
      return `box: ${[event.primitives && counted(event.primitives, 'primitive'), event.pointers && counted(event.pointers, 'pointer')].filter(Boolean).join(', ')}`;
    case 'trap':
      return `trap: ${event.name ?? 'ecall'}, mcause ${event.mcause}`;
    case 'fault':
      return `fault: ${event.name}`;
    case 'exit':
      return `exit: ${event.exitCode}`;
    case 'heap-collection':
      return `heap collection: ${counted(event.liveBytes, 'live byte')} in ${counted(event.liveObjects, 'object')} and ${counted(event.liveBoxes, 'box', 'boxes')}, ${counted(event.freedBytes, 'byte')} freed`;
    case 'sweep-cycle':
      return `sweep cycle: key ${event.oldKey} becomes ${event.newKey}`;
    case 'key-sweep':
      return `key sweep: ${counted(event.keysFreed, 'key')} freed, ${counted(event.pointersPoisoned, 'pointer')} poisoned, pop counter ${grouped(event.popCounter)}`;
  }
}

export function traceLine(record: TraceRecord): string {
  const { instruction, privilege, address, file, line, text, reads, writes, float, vector, events } = record;
  const list = (values: TraceRecord['reads']): string[] =>
    Object.entries(values).map(([name, value]) => `${name}=${valueText(value)}`);
  const floats = (values: FloatStep['reads'] = {}): string[] =>
    Object.entries(values).map(([name, { text }]) => `${name}=${text}`);
  const flags = flagNames(float?.fcsr ?? 0);
  const place = file === undefined ? '-' : `${file.replace(/.*[\\/]/, '')}:${line}`;
  const read = [...floats(float?.reads), ...vectorTexts(vector?.reads), ...list(reads)];
  const effects = [
    ...vectorTexts(vector?.writes),
    ...floats(float?.writes),
    ...list(writes),
    ...(flags.length > 0 ? [`fflags=${flags.join('|')}`] : []),
    ...(vector ? [`vl=${vector.vl}`] : []),
    ...(read.length > 0 ? ['<-', ...read] : []),
    ...events.map((event) => `[${eventText(event)}]`),
  ];
  const columns = [
    String(instruction).padStart(6),
    privilege[0].toUpperCase(),
    hex(address),
    place.padEnd(18),
    text.padEnd(24),
  ];
  return printable([...columns, ...effects].join(' ').trimEnd());
}

export function collectionLogLine(event: CollectorEvent, instructions: number): string {
  const pause = 'pauseMilliseconds' in event ? `, pause ${event.pauseMilliseconds.toFixed(2)} ms` : '';
  return `[gc at ${grouped(instructions)}] ${eventText(event)}${pause}`;
}
