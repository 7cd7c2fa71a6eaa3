// The vector unit as plain data, for the library, the trace and the debugger.
import type { Decoded } from '../../isa/instruction.js';
import { readOperand } from '../../isa/operand.js';
import type { Group } from '../../isa/vector/group.js';
import type { VectorEffect, VectorUnit } from '../../isa/vector/unit.js';
import { hex } from '../../text/numbers.js';

export interface VectorView {
  /** In bits. */
  readonly vlen: number;
  readonly vl: number;
  /** As `vsetvli` takes it, such as `e8, m1, ta, ma`; or `vill`. */
  readonly vtype: string;
  readonly vstart: number;
  readonly vcsr: number;
  /** Copies of v0 to v31, each with element 0 first, and its lowest byte first. */
  readonly registers: readonly Uint8Array[];
}

/** The signed elements of a group, or the bits of a mask. */
export interface VectorValue {
  readonly bits: number;
  readonly elements: readonly number[];
}

/** What a vector instruction did, beyond its x registers. `vl` and `vtype` are as it left them. */
export interface VectorStep extends Pick<VectorView, 'vl' | 'vtype'> {
  readonly reads: Readonly<Record<string, VectorValue>>;
  readonly writes: Readonly<Record<string, VectorValue>>;
}

export function typeText({ vtype, sew, lmul }: VectorUnit): string {
  if (vtype < 0) return 'vill';
  return `e${sew}, m${lmul < 1 ? `f${1 / lmul}` : lmul}, t${vtype & 0x40 ? 'a' : 'u'}, m${vtype & 0x80 ? 'a' : 'u'}`;
}

export function vectorViewOf(unit: VectorUnit): VectorView {
  const { vlen, vl, vstart, vcsr } = unit;
  const bytes = new Uint8Array(unit.bytes);
  const registers = Array.from({ length: 32 }, (_, at) =>
    bytes.slice((at * vlen) / 8, ((at + 1) * vlen) / 8),
  );
  return { vlen, vl, vtype: typeText(unit), vstart, vcsr, registers };
}

export function valueOfGroup(group: Group, count: number): VectorValue {
  return { bits: group.bits, elements: Array.from({ length: count }, (_, index) => group.get(index)) };
}

const SHOWN_BITS = 64;
const SHOWN_ELEMENTS = 16;
const LARGEST_DECIMAL = 99_999;

/** `e8[1,2,3]`, or `mask[0110]`. Element 0 comes first. */
export function vectorText({ bits, elements }: VectorValue): string {
  const most = bits === 1 ? SHOWN_BITS : SHOWN_ELEMENTS;
  const parts = elements
    .slice(0, most)
    .map((each) => (Math.abs(each) > LARGEST_DECIMAL ? hex(each) : String(each)));
  if (elements.length > most) parts.push('…');
  return bits === 1 ? `mask[${parts.join('')}]` : `e${bits}[${parts.join(',')}]`;
}

export const vectorTexts = (values: VectorStep['reads'] = {}): string[] =>
  Object.entries(values).map(([name, value]) => `${name}=${vectorText(value)}`);

function operandsOf(
  unit: VectorUnit,
  { word, encoding }: Decoded,
  effect: VectorEffect,
): { sources: Group[]; results: Group[] } {
  const groups = unit.groupsOf(effect, word);
  const fields = new Map(
    encoding.format.operands.map((operand) => [operand.name, readOperand(word, operand)]),
  );
  const groupsAt = (name: string): Group[] => groups.filter(({ register }) => register === fields.get(name));
  const sources = ['vs2', 'vs1'].flatMap((name) => groupsAt(name).slice(0, 1));
  const data = effect.accesses
    ? groups.filter((group) => !sources.includes(group))
    : groupsAt('vd').slice(-1);
  if (fields.has('v0') || fields.get('vm') === 0) sources.push(unit.v0);
  return fields.has('vs3') ? { sources: [...data, ...sources], results: [] } : { sources, results: data };
}

/** Call it before an instruction, and its result after. There is none but for a vector instruction. */
export function watchVectors(
  unit: VectorUnit | undefined,
  decoded: Decoded | undefined,
): ((completed: boolean) => VectorStep) | undefined {
  const effect = decoded?.instruction.effect;
  if (!unit || !decoded || effect?.kind !== 'vector') return undefined;
  const valuesOf = (groups: readonly Group[]): Record<string, VectorValue> =>
    Object.fromEntries(
      groups.map((group) => {
        const room = (group.size * unit.vlen) / group.bits;
        const count = effect.ignoresType ? room : Math.min(room, Math.max(unit.vl, 1));
        return [`v${group.register}`, valueOfGroup(group, count)];
      }),
    );
  const { sources, results } = operandsOf(unit, decoded, effect);
  const reads = valuesOf(sources);
  return (completed) => ({
    vl: unit.vl,
    vtype: typeText(unit),
    reads,
    writes: valuesOf(completed ? results : []),
  });
}
