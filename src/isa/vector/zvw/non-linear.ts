// Five functions, each as up to 16 straight segments that the program supplies.
import { format, RS1 } from '../../format.js';
import type { Instruction } from '../../instruction.js';
import { UNMASKED, vector } from '../define.js';
import { accessCode, BASE } from '../loads-and-stores.js';
import { onWords } from '../only-words.js';
import type { Prepare, VectorCsr, VectorUnit } from '../unit.js';
import { pairwise, vvAndVs } from './define.js';
import { shiftWide } from './numbers.js';
import { At, storageOf } from './state.js';

/** An input, made ready for the segments. */
interface Reduced {
  /** The segments are asked for x / 2^xPoint. */
  readonly x: number;
  readonly xPoint: number;
  /** The bits of the result that are a fraction. */
  readonly point: number;
  /** The result, from the value of the segment's line. */
  readonly finish: (line: number) => number;
}

interface NonLinear {
  readonly reduce: (value: number, point: number) => Reduced;
  /** The result where no segment can give it. An infinity saturates. */
  readonly special?: (value: number) => number | undefined;
  /** Its input is not normalised, so the start of a segment has an exponent too. */
  readonly isUnbounded?: boolean;
}

/** The input's size as x × 2^exponent, with x in Q31 from 1/2 to 1; from 1/4 where the exponent must be even. */
function normalise(value: number, point: number, isEven = false): [x: number, exponent: number] {
  const zeros = Math.clz32(Math.abs(value));
  const exponent = 32 - zeros - point;
  const odd = isEven ? exponent & 1 : 0;
  return [(Math.abs(value) << zeros) >>> (1 + odd), exponent + odd];
}

/** For the result line × scale × 2^exponent, in Q31. No point is above 31, so a small result loses bits. */
function floating(x: number, exponent: number, scale: number): Reduced {
  const lost = Math.max(-exponent, 0);
  return {
    x,
    xPoint: 31,
    point: 31 - exponent - lost,
    finish: (line) => Math.floor((line * scale) / 2 ** lost),
  };
}

/** By their numbers in vnlcr. Lines are Q28, but Q30 for the square root and the arctangent. */
const FUNCTIONS: readonly NonLinear[] = [
  {
    // 1 / v
    reduce(value, point) {
      const [x, exponent] = normalise(value, point);
      return floating(x, 1 - exponent, 4 * Math.sign(value));
    },
    special: (value) => (value === 0 ? Infinity : undefined),
  },
  {
    // √v
    reduce(value, point) {
      const [x, exponent] = normalise(value, point, true);
      return floating(x, exponent / 2, 2);
    },
    special: (value) => (value > 0 ? undefined : value === 0 ? 0 : -Infinity),
  },
  {
    // 1 / √v
    reduce(value, point) {
      const [x, exponent] = normalise(value, point, true);
      return floating(x, 1 - exponent / 2, 4);
    },
    special: (value) => (value > 0 ? undefined : value === 0 ? Infinity : -Infinity),
  },
  {
    // log2 v
    reduce(value, point) {
      const [x, exponent] = normalise(value, point);
      return { x, xPoint: 31, point: 26, finish: (line) => Math.floor(line / 4) + exponent * 2 ** 26 };
    },
    special: (value) => (value > 0 ? undefined : -Infinity),
  },
  {
    // arctan v
    reduce: (value, xPoint) => ({
      x: Math.abs(value),
      xPoint,
      point: 28,
      finish: (line) => Math.sign(value) * Math.floor(line / 4),
    }),
    isUnbounded: true,
  },
];

/** The four rows of 16 words in vnlpr0 and vnlpr1. */
enum Row {
  Offset,
  Slope,
  Start,
  StartExponent,
}

const SEGMENTS_IN_GROUP = 4;

export const VNLCR: VectorCsr = {
  read: (unit) => storageOf(unit).getInt32(At.Vnlcr),
  write: (unit, value) => storageOf(unit).setInt32(At.Vnlcr, value),
};

const functionOf = (unit: VectorUnit): NonLinear => FUNCTIONS[VNLCR.read(unit) & 0xffff];
const groupsOf = (unit: VectorUnit): number => (VNLCR.read(unit) >>> 16) + 1;
const currentGroup = (unit: VectorUnit): number => storageOf(unit).getInt32(At.SegmentGroup) % groupsOf(unit);

/** Undefined unless the input lies in the group of segments whose turn it is. */
function mantissa(unit: VectorUnit, value: number, point: number): number | undefined {
  const { reduce, special, isUnbounded } = functionOf(unit);
  const known = special?.(value);
  if (known !== undefined) return known;
  const { x, xPoint, finish } = reduce(value, point);
  const storage = storageOf(unit);
  const parameter = (row: Row, segment: number): number =>
    storage.getInt32(At.Parameters + 4 * (16 * row + segment));
  const startOf = (segment: number): number =>
    parameter(Row.Start, segment) *
    2 ** (xPoint - 31 + (isUnbounded ? parameter(Row.StartExponent, segment) : 0));
  let segment = SEGMENTS_IN_GROUP * groupsOf(unit) - 1;
  while (segment >= 0 && x < startOf(segment)) segment--;
  if (Math.floor(segment / SEGMENTS_IN_GROUP) !== currentGroup(unit)) return undefined;
  const rise = shiftWide(unit, BigInt(parameter(Row.Slope, segment)) * BigInt(x), xPoint);
  return finish(Number(rise) + parameter(Row.Offset, segment));
}

/** vnlcr can change while vtype stays, so it is checked on each run. */
function configured(prepare: Prepare, after?: (unit: VectorUnit) => void): Prepare {
  return onWords((unit, fields) => {
    const run = prepare(unit, fields);
    return (decoded) => {
      unit.require(
        functionOf(unit) !== undefined && groupsOf(unit) <= 4,
        'vnlcr must have a function from 0 to 4 in its low half, and 0 to 3 (for 4 to 16 segments) in its high half',
      );
      run(decoded);
      after?.(unit);
    };
  });
}

const exponents = (isScalar: boolean): Prepare =>
  configured(
    // An input of 0 has no exponent, and counts as the smallest that has one.
    pairwise(isScalar, (value, point, _, unit) => functionOf(unit).reduce(value || 1, point & 31).point),
  );

const mantissas = (isScalar: boolean): Prepare =>
  configured(
    pairwise(isScalar, (value, point, old, unit) => unit.saturate(mantissa(unit, value, point & 31) ?? old)),
    (unit) => storageOf(unit).setInt32(At.SegmentGroup, (currentGroup(unit) + 1) % groupsOf(unit)),
  );

const loadingParameters: Prepare =
  (unit) =>
  ({ rs1 }) => {
    unit.requireFreshStart();
    const transfer = unit.transfer.begin(4, 64);
    unit.host.load(rs1, transfer);
    for (let i = 0; i < 64; i++) storageOf(unit).setInt32(At.Parameters + 4 * i, transfer.values[i]);
  };

const FUNCTION = 'vnlcr chooses f: 0 is 1/x, 1 √x, 2 1/√x, 3 log2 and 4 arctan. SEW must be 32.';

export const nonLinear = (): Instruction[] => [
  vector(
    'vlnlp.s',
    format([BASE], { alternatives: [{ arguments: [RS1] }] }),
    accessCode(false, 32, 1, 0, 0b11000) | UNMASKED,
    'the segments of the non-linear unit = the 64 words at rs1',
    loadingParameters,
    {
      accesses: 'load',
      ignoresType: true,
      description: 'They are 16 each of offsets, slopes, starts and exponents of starts.',
    },
  ),
  ...vvAndVs(
    'vnle',
    0b101100,
    'vd[i] = the number of fraction bits that vnlm gives f(vs2[i] / 2^#)',
    exponents,
    {
      opm: true,
      description: FUNCTION,
    },
  ),
  ...vvAndVs('vnlm', 0b101110, 'vd[i] = f(vs2[i] / 2^#), in fixed point', mantissas, {
    opm: true,
    description: `${FUNCTION} Each run tries the next four segments and leaves other elements alone, so run it once for every four.`,
  }),
];
