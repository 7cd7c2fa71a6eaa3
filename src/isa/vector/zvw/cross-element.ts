// Zvw's reductions and permutations.
import { format, RS1 } from '../../format.js';
import type { Decoded, Instruction } from '../../instruction.js';
import { destination, Funct3, maskable, UIMM, UNMASKED, vector, vectorCode } from '../define.js';
import type { Group } from '../group.js';
import { onWords } from '../only-words.js';
import { VD, VS1, VS2 } from '../operands.js';
import type { Prepare, VectorUnit } from '../unit.js';
import { single, unary } from './define.js';
import { complex, imaginary, narrow, real } from './numbers.js';
import { accsft, fsft } from './state.js';

/** The active elements from `start` to before `end`, by their indexes. */
function activeIn(unit: VectorUnit, masked: boolean, start = 0, end = unit.vl): number[] {
  const indexes = Array.from({ length: Math.min(end, unit.vl) - start }, (_, offset) => start + offset);
  return indexes.filter((index) => unit.isActive(masked, index));
}

type Total = (unit: VectorUnit, values: readonly number[]) => number;

const scaledSum = (unit: VectorUnit, values: readonly number[], bits = unit.sew): number =>
  narrow(
    unit,
    values.reduce((sum, value) => sum + value, 0),
    accsft(unit),
    bits,
  );

const complexSum: Total = (unit, values) =>
  complex(scaledSum(unit, values.map(real), 16), scaledSum(unit, values.map(imaginary), 16));

/** A sum for each run of 2^`logOfRun` elements; without that, one for all. */
function summing(total: Total, logOfRun?: (decoded: Decoded, unit: VectorUnit) => number): Prepare {
  return (unit, { vd, vs2, masked }) => {
    const source = unit.group(vs2);
    const result = logOfRun ? destination(unit, unit.group(vd), masked) : single(unit, vd);
    return (decoded) => {
      unit.requireFreshStart();
      const run = Math.min(unit.vl, 2 ** (logOfRun?.(decoded, unit) ?? Infinity));
      for (let start = 0; start < unit.vl; start += run) {
        const values = activeIn(unit, masked, start, start + run).map((index) => source.get(index));
        result.set(start / run, total(unit, values));
      }
    };
  };
}

function extreme(mnemonic: string, funct6: number, sign: 1 | -1): Instruction {
  const prepare: Prepare = (unit, { vd, vs1, vs2, masked }) => {
    const [values, labels] = [vs2, vs1].map((register) => destination(unit, unit.group(register), masked));
    const result = single(unit, vd);
    for (const source of [values, labels]) unit.requireApart(result, source);
    const least = -1 << (unit.sew - 1);
    return () => {
      unit.requireFreshStart();
      const active = activeIn(unit, masked);
      if (active.length === 0) return;
      const found = active.reduce((best, i) => (sign * values.get(i) > sign * values.get(best) ? i : best));
      result.set(0, values.get(found));
      result.set(1, labels.get(found));
      for (const source of [values, labels]) source.set(found, sign > 0 ? least : ~least);
    };
  };
  const [sought, left] = sign > 0 ? ['greatest', 'least'] : ['least', 'greatest'];
  return vector(
    mnemonic,
    maskable([VD, VS2, VS1]),
    vectorCode(funct6, Funct3.MVV),
    `vd[0] = the first ${sought} vs2[i]; vd[1] = vs1[i]`,
    prepare,
    {
      description: `Then vs2[i] and vs1[i] become the ${left} signed number, so that another run finds the next.`,
    },
  );
}

/** Reads every element before it writes any, so vd may be a source. */
function rearrange(unit: VectorUnit, result: Group, elementAt: (index: number) => number): void {
  const values = Array.from({ length: unit.vl }, (_, index) => elementAt(index));
  for (let i = unit.vstart; i < unit.vl; i++) result.set(i, values[i]);
}

/** Where element i comes from, or false for a 0. */
const PATTERNS: readonly ((i: number) => number | false)[] = [
  (i) => i % 4 < 3 && i - (i >> 2),
  (i) => i % 8 < 6 && i - 2 * (i >> 3),
  (i) => i < 16 && i % 2,
  (i) => i < 16 && i >> 1,
  (i) => i < 12 && i % 3,
  (i) => i < 12 && Math.floor(i / 3),
  (i) => i < 16 && i % 4,
  (i) => i < 16 && i >> 2,
  (i) => 31 - i,
];

const permuting: Prepare = (unit, { vd, vs1: number, vs2 }) => {
  unit.require(number < PATTERNS.length, `Zvw defines the patterns 0 to 8, and not ${number}`);
  unit.require(unit.lmul === 1, 'the patterns are for the 32 elements of one register, so LMUL must be 1');
  const [source, result] = [unit.group(vs2), unit.group(vd)];
  return () =>
    rearrange(unit, result, (index) => {
      const from = PATTERNS[number](index);
      return from === false ? 0 : source.get(from);
    });
};

function funnel(mnemonic: string, funct6: number, isLeft: boolean): Instruction {
  const prepare: Prepare = (unit, { vd, vs1, vs2 }) => {
    const [low, high, result] = [vs1, vs2, vd].map((register) => unit.group(register));
    const { vlmax } = unit;
    return () => {
      const start = isLeft ? vlmax - fsft(unit) : fsft(unit);
      rearrange(unit, result, (i) => (start + i < vlmax ? low.get(start + i) : high.get(start + i - vlmax)));
    };
  };
  const match = vectorCode(funct6, Funct3.IVV) | UNMASKED;
  const meaning = `vd[i] = element ${isLeft ? 'VLMAX + i - fsft' : 'i + fsft'} of vs1 followed by vs2`;
  return vector(mnemonic, format([VD, VS2, VS1]), match, meaning, prepare);
}

const SUMS = 'The shift rounds under vxrm, and the result saturates.';

const RUN_LENGTHS = [
  ['vs', RS1, Funct3.IVX, ({ rs1 }: Decoded, { host }: VectorUnit) => host.scalar(rs1) >>> 0],
  ['vi', UIMM, Funct3.IVI, ({ immediate }: Decoded) => immediate],
] as const;

export const crossElement = (): Instruction[] => [
  unary('vdsredsum.v', [0b010101, Funct3.MVV], 'vd[0] = the sum of vs2 >> accsft', summing(scaledSum), SUMS),
  unary(
    'vdscredsum.v',
    [0b001101, Funct3.MVV],
    'vd[0] = the complex sum of vs2 >> accsft',
    onWords(summing(complexSum)),
    `${SUMS} SEW must be 32.`,
  ),
  ...RUN_LENGTHS.map(([suffix, operand, funct3, logOfRun]) =>
    vector(
      `vdsredsumn.${suffix}`,
      maskable([VD, VS2, operand]),
      vectorCode(0b001101, funct3),
      `vd[j] = the sum of run j of 2^${operand.name} elements of vs2 >> accsft`,
      summing(scaledSum, logOfRun),
      { description: SUMS },
    ),
  ),
  extreme('vredmaxi.vv', 0b010011, 1),
  extreme('vredmini.vv', 0b010110, -1),
  vector(
    'vperm.vi',
    format([VD, VS2, UIMM]),
    vectorCode(0b010110, Funct3.IVI) | UNMASKED,
    'vd[i] = the element of vs2 that pattern imm puts at i, or 0',
    onWords(permuting),
    { description: 'There are patterns 0 to 8. SEW must be 32, and LMUL 1.' },
  ),
  funnel('vfsl.vv', 0b100100, true),
  funnel('vfsr.vv', 0b100110, false),
];
