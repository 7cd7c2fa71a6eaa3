// The vector registers, in lists and in expressions.
import { CSR } from '../../isa/csr-names.js';
import type { VectorUnit } from '../../isa/vector/unit.js';
import type { CType } from '../../load/dwarf/types.js';
import { typeText, valueOfGroup, vectorText } from '../../run/views/vector-view.js';
import { refuse } from '../../text/input-error.js';
import type { Typed } from '../c/storage.js';
import { data } from '../inspection/fields.js';
import { span, type Item } from './text.js';

const CSRS = ['vl', 'vtype', 'vstart', 'vxsat', 'vxrm', 'vcsr', 'vlenb'] as const;
const REGISTER = /^\$?v([12]?\d|3[01])(?:\.([eu])(8|16|32))?$/;

/** `v8` is an array of the present SEW's elements, `v8.e16` one of signed halves, and `v8.u8` one of unsigned bytes. */
export function vectorNamed(unit: VectorUnit | undefined, name: string): Typed | undefined {
  const csr = CSRS.find((each) => each === name.replace(/^\$/, ''));
  const [, number, sign = 'e', bits] = REGISTER.exec(name) ?? [];
  if (!unit || (csr ?? number) === undefined) return undefined;
  const words = unit.vlen / 32;
  const size = csr ? 4 : Number(bits ?? unit.sew) / 8;
  const element = { kind: 'integer', size, signed: !csr && sign === 'e' } as const;
  // An index may go on into the rest of a group.
  const read = (): number[] =>
    csr
      ? [unit.csrs[CSR[csr]]!.read()]
      : [...unit.words.subarray(Number(number) * words).subarray(0, 8 * words)];
  return {
    get type(): CType {
      if (!csr && !bits && unit.vlmax === 0)
        refuse(`vtype is not set, so ${name} has no width`, `write ${name}.e8, ${name}.e16 or ${name}.e32`);
      return csr ? element : { kind: 'array', element, count: (4 * words) / size, size: 4 * words };
    },
    tenure: 'register',
    storage(readSet) {
      readSet?.noteFleeting();
      return { words: read().map((word) => data(word)), offset: 0 };
    },
  };
}

function statusItem(unit: VectorUnit): Item {
  const { vl, vstart, vcsr } = unit;
  const rest = `  ${typeText(unit)}${vstart ? `  vstart ${vstart}` : ''}${vcsr ? `  vcsr ${vcsr}` : ''}`;
  return { lines: [[span(' vl  ', 'strong'), span(String(vl)), span(rest, 'faint')]], watch: 'vl' };
}

function registerItem(unit: VectorUnit, number: number): Item {
  const value = valueOfGroup(unit.group(number, unit.sew, 1), unit.vlen / unit.sew);
  const asMask = number === 0 ? `${vectorText(valueOfGroup(unit.v0, unit.vl))} ` : '';
  return {
    lines: [[span(` v${number}`.padEnd(5), 'strong'), span(asMask), span(vectorText(value))]],
  };
}

/** The named ones; or else vl, and each register that is not all zeros. */
export function vectorItems(unit: VectorUnit | undefined, names?: readonly string[]): Item[] {
  if (!unit) return [];
  const words = unit.vlen / 32;
  const inUse = Array.from({ length: 32 }, (_, number) => number)
    .filter((number) => unit.words.subarray(number * words, (number + 1) * words).some(Boolean))
    .map((number) => `v${number}`);
  return (names ?? ['vl', ...inUse]).map((name) => {
    const number = REGISTER.exec(name)?.[1];
    return number === undefined ? statusItem(unit) : registerItem(unit, Number(number));
  });
}
