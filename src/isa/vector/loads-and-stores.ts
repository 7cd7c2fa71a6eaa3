// Vector loads and stores say which pieces of memory they want. The machine applies its own rules to each.
import { format, RS1, RS2 } from '../format.js';
import type { Decoded, Instruction } from '../instruction.js';
import { destination, maskable, UNMASKED, vector, type Details } from './define.js';
import type { Group } from './group.js';
import { VD, VS2, VS3 } from './operands.js';
import type { Prepare, Run, VectorUnit } from './unit.js';

export interface Route {
  readonly writes: boolean;
  /** A group for each field of a segment. */
  readonly data: readonly Group[];
  readonly masked?: boolean;
  /** The bytes of a field in memory, if they are not those of the group's elements. */
  readonly width?: number;
  /** Applied to each value on its way. It gets the value sign-extended. */
  readonly convert?: (value: number) => number;
  /** Where an element lies, unless they lie end to end. */
  readonly offsetOf?: (element: number, decoded: Decoded) => number;
  /** How many elements there are, unless vl says. */
  readonly length?: () => number;
  readonly stopsAtFault?: boolean;
}

/** Moves the active elements between registers and the memory that rs1 points at: all of them, or none. */
export function transferring(unit: VectorUnit, route: Route): Run {
  const {
    writes,
    data,
    masked = false,
    width = data[0].bits >> 3,
    convert,
    offsetOf,
    length,
    stopsAtFault,
  } = route;
  const { transfer, host } = unit;
  const { elements, values } = transfer;
  const fields = data.length;

  function store(base: number): void {
    for (let piece = 0; piece < transfer.count; piece++) {
      const value = data[piece % fields].get(elements[piece]);
      values[piece] = convert ? convert(value) : value;
    }
    host.store(base, transfer);
  }

  function load(base: number): void {
    const wanted = transfer.count;
    host.load(base, transfer);
    if (transfer.count < wanted) unit.vl = elements[transfer.count];
    for (let piece = 0; piece < transfer.count; piece++)
      data[piece % fields].set(elements[piece], convert ? convert(values[piece]) : values[piece]);
  }

  return (decoded) => {
    const end = length ? length() : unit.vl;
    transfer.begin(width, 0, fields, stopsAtFault);
    for (let element = unit.vstart; element < end; element++) {
      if (unit.isActive(masked, element))
        transfer.add(element, offsetOf ? offsetOf(element, decoded) : element * fields * width);
    }
    if (transfer.count > 0) (writes ? store : load)(decoded.rs1);
  };
}

export const BASE = { base: RS1 };
const WIDTH_CODES: Readonly<Record<number, number>> = { 8: 0, 16: 5, 32: 6 };

/** `mode` is the specification's mop, and `detail` what stands in place of rs2. */
export function accessCode(writes: boolean, bits: number, fields: number, mode: number, detail = 0): number {
  return (
    ((fields - 1) << 29) | (mode << 26) | (detail << 20) | (WIDTH_CODES[bits] << 12) | (writes ? 0x27 : 0x07)
  );
}

interface Addressing {
  /** In the mnemonic, after `vl` or `vs`. */
  readonly letters: string;
  readonly mode: number;
  readonly place: string;
  readonly stopsAtFault?: boolean;
}

const STRIDED = 2;

// prettier-ignore
const ADDRESSINGS: readonly Addressing[] = [
  { letters: '', mode: 0, place: 'i × SIZE' },
  { letters: '', mode: 0, place: 'i × SIZE', stopsAtFault: true },
  { letters: 's', mode: STRIDED, place: 'i × rs2' },
  { letters: 'ux', mode: 1, place: 'vs2[i]' },
  { letters: 'ox', mode: 3, place: 'vs2[i]' },
];

function segmentGroups(unit: VectorUnit, first: Group, fields: number): Group[] {
  const size = Math.ceil(first.size);
  unit.require(size * fields <= 8, `${fields} fields of ${size} registers each are more than 8 registers`);
  unit.require(first.register + size * fields <= 32, `${fields} fields from v${first.register} run past v31`);
  return Array.from({ length: fields }, (_, field) => unit.group(first.register + field * size, first.bits));
}

function access(writes: boolean, addressing: Addressing, bits: number, fields: number): Instruction {
  const { letters, mode, place, stopsAtFault } = addressing;
  const isIndexed = (mode & 1) === 1;
  const prepare: Prepare = (unit, { vd, vs2, masked }) => {
    const indexes = isIndexed ? unit.group(vs2, bits) : undefined;
    const data = segmentGroups(unit, unit.group(vd, isIndexed ? unit.sew : bits), fields);
    if (!writes) destination(unit, data[0], masked, indexes ?? data[0]);
    if (!writes && indexes && fields > 1) for (const group of data) unit.requireApart(group, indexes);
    let offsetOf: Route['offsetOf'] = indexes && ((element) => indexes.getUnsigned(element));
    if (mode === STRIDED) offsetOf = (element, { rs2 }) => Math.imul(element, unit.host.scalar(rs2));
    return transferring(unit, { writes, data, masked, offsetOf, stopsAtFault });
  };
  const nameFor = (count: number, width: number): string =>
    `v${writes ? 's' : 'l'}${letters}${count > 1 ? `seg${count}` : ''}e${isIndexed ? 'i' : ''}${width}${stopsAtFault ? 'ff' : ''}.v`;
  const register = writes ? VS3 : VD;
  const inRegisters =
    fields > 1 ? `element i of ${fields} groups from ${register.name}` : `${register.name}[i]`;
  const inMemory = `the ${fields > 1 ? `${fields} × ` : ''}${isIndexed ? 'SEW' : bits} bits at rs1 + ${place.replace('SIZE', String((fields * bits) / 8))}`;
  const notes = [
    isIndexed && `The elements of vs2 are unsigned offsets in bytes, of ${bits} bits each.`,
    stopsAtFault &&
      'Only element 0 can fault. A later one that would, as at the end of an object, sets vl to its index.',
  ];
  const [mnemonic, model] = [nameFor(fields, bits), nameFor(Math.min(fields, 2), 8)];
  return vector(
    mnemonic,
    maskable([register, BASE, ...(isIndexed ? [VS2] : mode === STRIDED ? [RS2] : [])]),
    accessCode(writes, bits, fields, mode, stopsAtFault ? 0x10 : 0),
    writes ? `${inMemory} = ${inRegisters}` : `${inRegisters} = ${inMemory}`,
    prepare,
    {
      accesses: writes ? 'store' : 'load',
      description: notes.find(Boolean) || undefined,
      variantOf: model === mnemonic ? undefined : model,
    },
  );
}

/** A load or store that takes no mask, and has a length of its own. */
function block(
  mnemonic: string,
  [bits, count, detail]: readonly [number, number, number],
  what: string,
  length: (unit: VectorUnit) => number,
  details: Details,
): Instruction {
  const writes = mnemonic.startsWith('vs');
  return vector(
    mnemonic,
    format([writes ? VS3 : VD, BASE]),
    accessCode(writes, bits, count, 0, detail) | UNMASKED,
    writes ? `the bytes at rs1 = ${what} vs3` : `${what} vd = the bytes at rs1`,
    (unit, { vd }) =>
      transferring(unit, { writes, data: [unit.group(vd, bits, count)], length: () => length(unit) }),
    { accesses: writes ? 'store' : 'load', ...details },
  );
}

function wholeRegisters(mnemonic: string, count: number, bits: number, alias?: string): Instruction {
  const what = count === 1 ? 'the whole register' : `${count} whole registers from`;
  const model = mnemonic.replace(/\d+/, '1').replace(/16|32/, '8');
  const details = { ignoresType: true, alias, variantOf: model === mnemonic ? undefined : model };
  return block(mnemonic, [bits, count, 0x08], what, ({ vlen }) => (count * vlen) / bits, details);
}

export function memoryInstructions(): Instruction[] {
  const widths = [8, 16, 32];
  const all: Instruction[] = [];
  for (const addressing of ADDRESSINGS) {
    for (const writes of addressing.stopsAtFault ? [false] : [false, true]) {
      for (let fields = 1; fields <= 8; fields++)
        all.push(...widths.map((bits) => access(writes, addressing, bits, fields)));
    }
  }
  for (const count of [1, 2, 4, 8]) {
    all.push(
      ...widths.map((bits) =>
        wholeRegisters(`vl${count}re${bits}.v`, count, bits, bits === 8 ? `vl${count}r.v` : undefined),
      ),
      wholeRegisters(`vs${count}r.v`, count, 8),
    );
  }
  const masks = ['vl', 'vs'].map((start) =>
    block(`${start}m.v`, [8, 1, 0x0b], 'the first ⌈vl / 8⌉ bytes of', ({ vl }) => (vl + 7) >> 3, {
      alias: `${start}e1.v`,
    }),
  );
  return [...all, ...masks];
}
