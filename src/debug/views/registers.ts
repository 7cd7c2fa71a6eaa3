import { registerName } from '../../isa/registers.js';
import { Register } from '../../objects/registers.js';
import type { Session } from '../session.js';
import { changedRegisters } from '../state.js';
import { floatItems } from './floats.js';
import { span, type Item, type Listing } from './text.js';
import { linksOf, valueSpans } from './values.js';
import { vectorItems } from './vectors.js';

const ALL = Array.from({ length: 31 }, (_, index) => index + 1);

/** The registers that say most, if `room` is too little for all that are not 0. */
export function notableRegisters(session: Session, room: number): number[] {
  const changed = changedRegisters(session.changes);
  const rank = (register: number): number => {
    const value = session.state.registers[register];
    if (value.kind !== 'data' && value.state !== 'live') return 5;
    if (register <= Register.Sp) return 4;
    if (changed.has(register)) return 3;
    return value.kind !== 'data' ? 2 : Number(value.value !== 0);
  };
  const chosen = ALL.filter((register) => rank(register) > 0).sort((a, b) => rank(b) - rank(a));
  return chosen.slice(0, room).sort((a, b) => a - b);
}

/** The floating-point and vector registers that are in use. */
export const otherRegisters = (session: Session): Item[] => [
  ...floatItems(session),
  ...vectorItems(session.machine.hart.vector),
];

export function registerListing(
  session: Session,
  registers: readonly number[] = ALL,
  others = otherRegisters(session),
): Listing {
  const { directory, machine } = session;
  const stacks = machine.objectHart?.stacks;
  const changed = changedRegisters(session.changes);
  const item = (index: number): Item => {
    if (index >= registers.length) return others[index - registers.length];
    const register = registers[index];
    const [name, value] = [registerName(register), machine.register(register)];
    const colour =
      register === Register.Ra
        ? stacks?.raColour
        : register === Register.Sp
          ? stacks?.frameColour
          : undefined;
    const line = [
      changed.has(register) ? span(`*${name.padEnd(4)}`, 'changed') : span(` ${name.padEnd(4)}`, 'strong'),
      ...valueSpans(directory, value),
      ...(colour === undefined ? [] : [span(` colour ${colour}`, 'faint')]),
    ];
    return { lines: [line], watch: name, ...linksOf(directory, value, register) };
  };
  return { count: registers.length + others.length, item };
}
