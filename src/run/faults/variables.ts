// The local variables in a fault's story.
import type { FaultDetails, FaultName } from '../../objects/fault.js';
import { localName } from '../../objects/local-bounds.js';
import type { PlacedLocal } from '../../objects/locals.js';
import { Kind, baseOf, kindOf } from '../../objects/pointers.js';
import { counted } from '../../text/numbers.js';
import { Machine } from '../machine.js';
import type { Declared } from './explain-fault.js';

function declared({ sourceMap }: Machine, local: PlacedLocal): Declared {
  const { low, high, slack = 0, place, name } = local;
  const text = `${name === undefined ? localName(local) : `'${name}'`}, of ${counted(high - low - slack, 'byte')}`;
  return { text, spot: place && { source: sourceMap.place(place.file, place.line) } };
}

export function variablesIn(
  machine: Machine,
  fault: FaultName,
  { register, access }: FaultDetails,
): { variable?: Declared; neighbour?: Declared } {
  const { registers } = machine.hart;
  const locals = machine.objectHart?.space.locals;
  if (!locals || register === undefined || kindOf(registers.tag(register)) !== Kind.Frame) return {};
  const number = registers.local(register);
  if (number === 0) return {};
  const local = locals.local(number);
  const variable = declared(machine, local);
  if (fault !== 'out-of-bounds' || !access) return { variable };
  const index = (registers.value(register) + access.offset - baseOf(registers.tag(register))) | 0;
  const isBelow = index < local.low;
  const first = isBelow ? index : Math.max(index, local.high);
  // Alignment leaves a few bytes between variables, and an overrun goes on through them.
  for (let gap = 0; gap < 16; gap++) {
    const neighbour = locals.neighbour(number, isBelow ? first - gap : first + gap);
    if (!neighbour) continue;
    const { text, spot } = declared(machine, neighbour);
    return {
      variable,
      neighbour: { text: gap > 0 ? `${counted(gap, 'byte')} of padding, then ${text}` : text, spot },
    };
  }
  return {
    variable,
    neighbour: { text: 'no named variable, but saved registers, temporaries or what lies beyond the frame' },
  };
}
