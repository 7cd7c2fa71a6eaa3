// The instructions of Zve32x in which an element depends on others: reductions, masks and permutations.
import { format, RD, RS1, type Syntax } from '../format.js';
import type { Decoded, Instruction } from '../instruction.js';
import type { Operand } from '../operand.js';
// prettier-ignore
import {
  destination, forms, Funct3, maskable, UIMM, UNMASKED, vector, vectorCode, type Second,
} from './define.js';
import { unsigned, type Group } from './group.js';
import { VD, VS1, VS2 } from './operands.js';
import type { Prepare, VectorUnit } from './unit.js';

type Combine = (sum: number, element: number, sew: number) => number;

function reduction(name: string, funct6: number, what: string, combine: Combine): Instruction {
  const widens = name.startsWith('vw');
  const prepare: Prepare = (unit, { vd, vs1, vs2, masked }) => {
    const source = unit.group(vs2);
    const [first, result] = [vs1, vd].map((register) => unit.group(register, unit.sew * (widens ? 2 : 1), 1));
    return () => {
      const { vl, sew } = unit;
      unit.requireFreshStart();
      let sum = first.get(0);
      for (let i = 0; i < vl; i++) if (unit.isActive(masked, i)) sum = combine(sum, source.get(i), sew);
      if (vl > 0) result.set(0, sum);
    };
  };
  const code = vectorCode(funct6, widens ? Funct3.IVV : Funct3.MVV);
  return vector(
    name,
    maskable([VD, VS2, VS1]),
    code,
    `vd[0] = the ${what} of vs1[0] and every vs2[i]`,
    prepare,
  );
}

// prettier-ignore
export function reductions(): Instruction[] {
  return [
    reduction('vredsum.vs', 0x00, 'sum', (a, b) => (a + b) | 0),
    reduction('vredand.vs', 0x01, 'bitwise and', (a, b) => a & b),
    reduction('vredor.vs', 0x02, 'bitwise or', (a, b) => a | b),
    reduction('vredxor.vs', 0x03, 'exclusive or', (a, b) => a ^ b),
    reduction('vredminu.vs', 0x04, 'unsigned least', (a, b) => (a >>> 0 < b >>> 0 ? a : b)),
    reduction('vredmin.vs', 0x05, 'least', (a, b) => Math.min(a, b)),
    reduction('vredmaxu.vs', 0x06, 'unsigned greatest', (a, b) => (a >>> 0 < b >>> 0 ? b : a)),
    reduction('vredmax.vs', 0x07, 'greatest', (a, b) => Math.max(a, b)),
    reduction('vwredsumu.vs', 0x30, 'unsigned sum, in 2 × SEW bits,', (a, b, sew) => (a + unsigned(b, sew)) | 0),
    reduction('vwredsum.vs', 0x31, 'sum, in 2 × SEW bits,', (a, b) => (a + b) | 0),
  ];
}

function logic(
  name: string,
  funct6: number,
  meaning: string,
  combine: (a: number, b: number) => number,
  ...alternatives: Syntax[]
): Instruction {
  const prepare: Prepare = (unit, { vd, vs1, vs2 }) => {
    const [result, left, right] = [vd, vs2, vs1].map((register) => unit.mask(register));
    return () => {
      for (let i = unit.vstart; i < unit.vl; i++) result.set(i, combine(left.get(i), right.get(i)));
    };
  };
  const code = vectorCode(funct6, Funct3.MVV) | UNMASKED;
  return vector(name, format([VD, VS2, VS1], { alternatives }), code, `vd = ${meaning}, as masks`, prepare);
}

/** One register that is written once, and goes in several fields. */
const repeated = (...fields: Operand[]): Operand => ({
  ...fields[0],
  slices: fields.flatMap(({ slices }) => slices),
});

/** The instructions that have a function code in place of vs1. */
const unaryCode = (funct6: number, vs1: number): number => vectorCode(funct6, Funct3.MVV) | (vs1 << 15);

/** rd = something about the active bits of a mask. */
function maskQuery(answer: (isSet: (index: number) => boolean, vl: number) => number): Prepare {
  return (unit, { vs2, masked }) => {
    const source = unit.mask(vs2);
    const isSet = (index: number): boolean => source.get(index) === 1 && unit.isActive(masked, index);
    return ({ rd }) => {
      unit.requireFreshStart();
      unit.host.setScalar(rd, answer(isSet, unit.vl));
    };
  };
}

const countSet = maskQuery((isSet, vl) => {
  let count = 0;
  for (let i = 0; i < vl; i++) if (isSet(i)) count++;
  return count;
});

const firstSet = maskQuery((isSet, vl) => {
  for (let i = 0; i < vl; i++) if (isSet(i)) return i;
  return -1;
});

/** vd[i] follows from vs2's bit i, and from how many active bits before it are set. */
function scan(
  name: string,
  vs1: number,
  meaning: string,
  value: (before: number, bit: number) => number,
): Instruction {
  const prepare: Prepare = (unit, { vd, vs2, masked }) => {
    const [result, source] = [name.startsWith('vm') ? unit.mask(vd) : unit.group(vd), unit.mask(vs2)];
    unit.requireMaskKept(result, masked);
    unit.requireApart(result, source);
    return () => {
      unit.requireFreshStart();
      for (let i = 0, before = 0; i < unit.vl; i++) {
        if (!unit.isActive(masked, i)) continue;
        result.set(i, value(before, source.get(i)));
        before += source.get(i);
      }
    };
  };
  return vector(name, maskable([VD, VS2]), unaryCode(0x14, vs1), `vd[i] = ${meaning}`, prepare);
}

/** Sets each active element from `first` up. */
function fill(
  unit: VectorUnit,
  result: Group,
  masked: boolean,
  value: (index: number) => number,
  first = 0,
): void {
  for (let i = Math.max(first, unit.vstart); i < unit.vl; i++)
    if (unit.isActive(masked, i)) result.set(i, value(i));
}

const numbering: Prepare = (unit, { vd, masked }) => {
  const result = destination(unit, unit.group(vd), masked);
  return () => fill(unit, result, masked, (i) => i);
};

// prettier-ignore
export function maskInstructions(): Instruction[] {
  const copy = (mnemonic: string): Syntax => ({ mnemonic, arguments: [VD, repeated(VS2, VS1)] });
  const constant = (mnemonic: string): Syntax => ({ mnemonic, arguments: [repeated(VD, VS2, VS1)] });
  return [
    { ...logic('vmandn.mm', 0x18, 'vs2 & ~vs1', (a, b) => a & ~b), alias: 'vmandnot.mm' },
    logic('vmand.mm', 0x19, 'vs2 & vs1', (a, b) => a & b, copy('vmmv.m'), copy('vmcpy.m')),
    logic('vmor.mm', 0x1a, 'vs2 | vs1', (a, b) => a | b),
    logic('vmxor.mm', 0x1b, 'vs2 ^ vs1', (a, b) => a ^ b, constant('vmclr.m')),
    { ...logic('vmorn.mm', 0x1c, 'vs2 | ~vs1', (a, b) => a | ~b), alias: 'vmornot.mm' },
    logic('vmnand.mm', 0x1d, '~(vs2 & vs1)', (a, b) => ~(a & b), copy('vmnot.m')),
    logic('vmnor.mm', 0x1e, '~(vs2 | vs1)', (a, b) => ~(a | b)),
    logic('vmxnor.mm', 0x1f, '~(vs2 ^ vs1)', (a, b) => ~(a ^ b), constant('vmset.m')),
    vector('vcpop.m', maskable([RD, VS2], [{ mnemonic: 'vpopc.m', arguments: [RD, VS2] }]), unaryCode(0x10, 0x10), 'rd = the number of set bits in the mask vs2', countSet),
    vector('vfirst.m', maskable([RD, VS2]), unaryCode(0x10, 0x11), 'rd = the index of the first set bit in the mask vs2, or -1', firstSet),
    scan('vmsbf.m', 0x01, 'whether i is before the first set bit of the mask vs2', (before, bit) => Number(before + bit === 0)),
    scan('vmsof.m', 0x02, 'whether i is the first set bit of the mask vs2', (before, bit) => (before === 0 ? bit : 0)),
    scan('vmsif.m', 0x03, 'whether i is at or before the first set bit of the mask vs2', (before) => Number(before === 0)),
    scan('viota.m', 0x10, 'the number of set bits before bit i of the mask vs2', (before) => before),
    vector('vid.v', maskable([VD]), unaryCode(0x14, 0x11), 'vd[i] = i', numbering),
  ];
}

/** Gives element i of the result. `operand` is vs1[i], rs1 or the immediate, unsigned. */
type Pick = (source: Group, index: number, operand: number, unit: VectorUnit) => number;

interface Movement {
  /** It reads no element below the one that it writes, so it may work in place. */
  readonly inPlace?: boolean;
  /** Elements below the operand stay as they are. */
  readonly startsAtOperand?: boolean;
  readonly indexBits?: number;
}

function moving(
  pick: Pick,
  { inPlace, startsAtOperand, indexBits }: Movement = {},
): (second: Second) => Prepare {
  return (second) =>
    (unit, { vd, vs1, vs2, masked }) => {
      const [result, source] = [destination(unit, unit.group(vd), masked), unit.group(vs2)];
      const indexes = second === 'v' ? unit.group(vs1, indexBits) : undefined;
      if (!inPlace) for (const each of [source, indexes ?? source]) unit.requireApart(result, each);
      return ({ rs1, immediate }: Decoded) => {
        const scalar = second === 'x' ? unit.host.scalar(rs1) >>> 0 : immediate;
        const value = (i: number): number => pick(source, i, indexes?.getUnsigned(i) ?? scalar, unit);
        fill(unit, result, masked, value, startsAtOperand ? scalar : 0);
      };
    };
}

const gather: Pick = (source, _, index, { vlmax }) => (index < vlmax ? source.get(index) : 0);

const compress: Prepare = (unit, { vd, vs1, vs2 }) => {
  const [result, source, chosen] = [unit.group(vd), unit.group(vs2), unit.mask(vs1)];
  for (const each of [source, chosen]) unit.requireApart(result, each);
  return () => {
    unit.requireFreshStart();
    for (let i = 0, count = 0; i < unit.vl; i++) if (chosen.get(i)) result.set(count++, source.get(i));
  };
};

const toScalar: Prepare = (unit, { vs2 }) => {
  const source = unit.group(vs2, unit.sew, 1);
  return ({ rd }) => unit.host.setScalar(rd, source.get(0));
};

const fromScalar: Prepare = (unit, { vd }) => {
  const result = unit.group(vd, unit.sew, 1);
  return ({ rs1 }) => void (unit.vstart < unit.vl && result.set(0, unit.host.scalar(rs1)));
};

function wholeMove(count: number): Instruction {
  const prepare: Prepare = (unit, { vd, vs2 }) => {
    const size = unit.vlen / 8;
    const [to, from] = [vd, vs2].map((register) => unit.group(register, 8, count).register * size);
    return () => {
      const done = (unit.vstart * unit.sew) / 8;
      unit.bytes.copyWithin(to + done, from + done, from + count * size);
    };
  };
  const code = vectorCode(0x27, Funct3.IVI) | UNMASKED | ((count - 1) << 15);
  const meaning = `vd = vs2, as ${count === 1 ? 'one whole register' : `${count} whole registers`}, whatever vl is`;
  return vector(`vmv${count}r.v`, format([VD, VS2]), code, meaning, prepare, { ignoresType: true });
}

// prettier-ignore
export function permutations(): Instruction[] {
  const [indexed, opm] = [{ immediate: UIMM }, { opm: true }];
  return [
    vector('vmv.x.s', format([RD, VS2]), unaryCode(0x10, 0) | UNMASKED, 'rd = vs2[0], whatever vl is', toScalar),
    vector('vmv.s.x', format([VD, RS1]), vectorCode(0x10, Funct3.MVX) | UNMASKED, 'vd[0] = rs1', fromScalar),
    forms('vslideup.v', 0x0e, 'xi', 'vd[i + #] = vs2[i]', moving((source, i, by) => source.get(i - by), { startsAtOperand: true }), indexed),
    forms('vslidedown.v', 0x0f, 'xi', 'vd[i] = vs2[i + #], or 0 past VLMAX', moving((source, i, by, unit) => gather(source, i, i + by, unit), { inPlace: true }), indexed),
    forms('vslide1up.v', 0x0e, 'x', 'vd[0] = #; vd[i + 1] = vs2[i]', moving((source, i, scalar) => (i === 0 ? scalar : source.get(i - 1))), opm),
    forms('vslide1down.v', 0x0f, 'x', 'vd[i] = vs2[i + 1]; vd[vl - 1] = #', moving((source, i, scalar, { vl }) => (i === vl - 1 ? scalar : source.get(i + 1)), { inPlace: true }), opm),
    forms('vrgather.v', 0x0c, 'vxi', 'vd[i] = vs2[#], or 0 past VLMAX', moving(gather), indexed),
    forms('vrgatherei16.v', 0x0e, 'v', 'vd[i] = vs2[#], or 0 past VLMAX; vs1 has 16-bit elements', moving(gather, { indexBits: 16 })),
    vector('vcompress.vm', format([VD, VS2, VS1]), vectorCode(0x17, Funct3.MVV) | UNMASKED, 'vd = the elements of vs2 whose bits are set in the mask vs1, packed together', compress),
    [1, 2, 4, 8].map(wholeMove),
  ].flat();
}
