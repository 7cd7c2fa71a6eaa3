// The floating-point registers, in lists and in expressions.
import type { Hart } from '../../core/hart.js';
import { ROUNDING_MODES } from '../../isa/extensions/f.js';
import { FLOAT_REGISTERS, floatRegisterName, floatRegisterNumber } from '../../isa/registers.js';
import { flagNames, floatValueOf, numberIn } from '../../run/views/float-view.js';
import { hex } from '../../text/numbers.js';
import type { Typed } from '../c/storage.js';
import { data } from '../inspection/fields.js';
import type { Session } from '../session.js';
import { span, type Item, type Span } from './text.js';

const CSRS = new Map<string, 'fcsr' | 'rounding' | 'flags'>([
  ['fcsr', 'fcsr'],
  ['frm', 'rounding'],
  ['fflags', 'flags'],
]);

export const FLOAT_NAMES = [...FLOAT_REGISTERS.suggestions, ...CSRS.keys()];

const plain = (name: string): string => name.replace(/^\$/, '');

/** A register may change its precision at any step, so to an expression it is always a double. */
export function floatNamed({ isa, floats }: Hart, name: string): Typed | undefined {
  const [register, csr] = [floatRegisterNumber(plain(name)), CSRS.get(plain(name))];
  if (!isa.has('f') || (register ?? csr) === undefined) return undefined;
  return {
    type: csr ? { kind: 'integer', size: 4, signed: false } : { kind: 'float', size: 8 },
    tenure: 'register',
    storage(readSet) {
      readSet?.noteFleeting();
      const words = csr
        ? [floats[csr]]
        : [...new Int32Array(Float64Array.of(numberIn(floats, register!)).buffer)];
      return { words: words.map((word) => data(word)), offset: 0 };
    },
  };
}

/** The named ones; or else those that are not 0. */
export function floatItems({ machine, changes }: Session, names?: readonly string[]): Item[] {
  const { floats } = machine.hart;
  const changed = new Set(changes.filter(({ path }) => path[0] === 'floats').map(({ path }) => path[1]));
  const item = (name: string, ...rest: Span[]): Item => ({
    lines: [
      [
        changed.has(name) ? span(`*${name.padEnd(4)} `, 'changed') : span(` ${name.padEnd(4)} `, 'strong'),
        ...rest,
      ],
    ],
    watch: `$${name}`,
  });
  return (names ?? Object.keys(floatsInUse(machine.hart))).map((name) => {
    const register = floatRegisterNumber(plain(name));
    if (register === undefined) {
      const notes = [ROUNDING_MODES.text(floats.rounding) || 'reserved', ...flagNames(floats.fcsr)];
      return item('fcsr', span(hex(floats.fcsr, 2)), span(`  ${notes.join(' ')}`, 'faint'));
    }
    const { text, bits } = floatValueOf(floats, register);
    return item(floatRegisterName(register), span(text), span(`  ${bits}`, 'faint'));
  });
}

/** The bits of those that are not 0, by name. */
export function floatsInUse({ floats }: Hart): Record<string, string> {
  const inUse = FLOAT_REGISTERS.suggestions.flatMap((name, register) =>
    Object.is(numberIn(floats, register), 0) ? [] : [[name, floatValueOf(floats, register).bits]],
  );
  return Object.fromEntries(floats.fcsr === 0 ? inUse : [...inUse, ['fcsr', hex(floats.fcsr, 2)]]);
}
