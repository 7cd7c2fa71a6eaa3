// Hints for assembly that walks out of a static object: on a conventional machine a label is only an address.
import { endOf } from '../../load/elf/sections.js';
import type { Fault } from '../../objects/fault.js';
import { counted } from '../../text/numbers.js';
import type { Machine } from '../machine.js';

export interface LabelHint {
  readonly text: string;
  /** No other object lies there, so a conventional machine takes no harm. */
  readonly isHabit: boolean;
}

export function labelHint(machine: Machine, { details: { register, access } }: Fault): LabelHint | undefined {
  const pointer = register === undefined ? undefined : machine.inspector?.register(register);
  if (!pointer || pointer.kind !== 'ordinary' || access?.unit !== 'bytes') return undefined;
  const { staticObjects, symbols, sections } = machine.sourceMap.program;
  const index = machine.staticBases.indexOf(pointer.base);
  if (index < 0) return undefined;
  const object = staticObjects[index];
  const { name, address, size } = object;
  const position = pointer.index + access.offset;
  const [previous, next] = [staticObjects[index - 1], staticObjects[index + 1]] as (
    typeof object | undefined
  )[];
  const section = sections.findLast((each) => each.address <= address);
  const nameless = address - Math.max(section?.address ?? address, previous ? endOf(previous) : 0);
  const rule = 'a label reaches only the bytes from itself to the next label';

  if (position < 0) {
    if (nameless < -position && (!previous || endOf(previous) < address + position)) return undefined;
    const [isHabit, distance] = nameless >= -position ? [true, nameless] : [false, 'SIZE'];
    const remedy = `if the bytes before '${name}' are its buffer, move the label to their start and write ${name}+${distance} for their end`;
    return { text: `${rule}: ${remedy}`, isHabit };
  }
  const isEnd = ({ address: at, size: own, kind }: (typeof symbols)[number]): boolean =>
    kind === 'data' && own === 0 && at === endOf(object);
  const marker = position >= size ? symbols.find(isEnd) : undefined;
  if (marker) {
    const text = `no data follow the label '${marker.name}', so it has no bytes: to name a buffer, a label goes before its .space`;
    return { text, isHabit: false };
  }
  if (machine.hart.decodeAt(machine.pc)?.instruction.mnemonic === 'ecall') return undefined;
  if (next?.address !== endOf(object) || next.constant !== object.constant)
    return {
      text: `'${name}' has only ${counted(size, 'byte')}: check the index, or reserve more with .space`,
      isHabit: !next || next.name === 'argv',
    };
  const joined = `if '${name}' is meant to take in '${next.name}', add '.size ${name}, ${endOf(next) - address}'`;
  return { text: `${rule}: check the index, or ${joined}`, isHabit: false };
}
