import { describe, expect, it } from 'vitest';
import { Random } from '../../src/check/stress/random.js';
import { load } from '../support/run.js';
import { program, wordsAt } from './support.js';

const [MOST, LEAST] = [2 ** 31 - 1, -(2 ** 31)];

const evenly = (from, to) => (count) =>
  Array.from({ length: count + 1 }, (_, k) => from + ((to - from) * k) / count);

/** Segments that grow longer as the arctangent flattens. */
const byAngle = (count) => [
  ...evenly(
    0,
    Math.PI / 2,
  )(count)
    .slice(0, -1)
    .map(Math.tan),
  2 ** 31,
];

// Its number in vnlcr, its points, the fraction bits of its lines, and the greatest error of 16 chords.
const FUNCTIONS = [
  ['1/x', 0, (x) => 1 / x, evenly(1 / 2, 1), 28, 0.001],
  ['√x', 1, Math.sqrt, evenly(1 / 4, 1), 30, 0.001],
  ['1/√x', 2, (x) => 1 / Math.sqrt(x), evenly(1 / 4, 1), 28, 0.003],
  ['log2', 3, Math.log2, evenly(1 / 2, 1), 28, 0.001],
  ['arctan', 4, Math.atan, byAngle, 30, 0.1],
];

/** The parameters for chords through these points. */
function chords(f, points, bits) {
  const table = Array(64).fill(0);
  points.slice(0, -1).forEach((start, k) => {
    const slope = (f(points[k + 1]) - f(start)) / (points[k + 1] - start);
    const exponent = start < 1 ? 0 : Math.floor(Math.log2(start)) + 1;
    table[k] = Math.round((f(start) - slope * start) * 2 ** bits);
    table[16 + k] = Math.floor(slope * 2 ** bits);
    table[32 + k] = Math.floor(start * 2 ** (31 - exponent));
    table[48 + k] = exponent;
  });
  return table;
}

function evaluate({ id, table, groups, values, points, runs = groups, form = 'vv', before = '', mask = '' }) {
  const count = values.length;
  const statements = `li t0, ${((groups - 1) << 16) | id}; csrw vnlcr, t0; la t0, table; vlnlp.s t0
    li t0, ${count}; vsetvli zero, t0, e32, m4, tu, mu
    la t0, values; vle32.v v4, (t0); la t0, points; vle32.v v8, (t0); ${before}; vmv.v.i v12, 7
    ${`vnlm.${form} v12, v4, v8${mask};`.repeat(runs)} vnle.${form} v16, v4, v8${mask}
    la t0, mantissas; vse32.v v12, (t0); la t0, exponents; vse32.v v16, (t0); csrr s0, vxsat`;
  const arrays = { table, values, points, mantissas: 4 * count, exponents: 4 * count };
  const machine = load(program(statements, arrays), { isa: '+zvw' });
  machine.run();
  const [mantissas, exponents] = ['mantissas', 'exponents'].map((label) => wordsAt(machine, label, count));
  return { mantissas, exponents, vxsat: machine.register('s0').value };
}

describe.each(FUNCTIONS)('the non-linear unit, for %s', (name, id, f, pointsFor, bits, tolerance) => {
  const random = new Random(9, id);
  const isOdd = id === 0 || id === 4;
  const values = [1, 2, 3, MOST, ...(isOdd ? [-1, -4, LEAST] : [])];
  while (values.length < 128) {
    values.push(((random.word() >>> 1) >> random.below(31) || 1) * (isOdd ? random.pick([1, -1]) : 1));
  }
  const points = values.map(() => random.below(32));
  const inputs = values.map((value, i) => value / 2 ** points[i]);
  const setting = (groups) => ({ id, groups, values, points, table: chords(f, pointsFor(4 * groups), bits) });

  /** What the chords come to, in floating point. */
  function byChords(input, ends) {
    const size = Math.abs(input);
    const step = [2, 4, 4, 2][id];
    let [x, power] = [size, 0];
    for (; step && x >= 1; power++) x /= step;
    for (; step && x < 1 / step; power--) x *= step;
    const k = ends.findLastIndex((start, index) => start <= x && index < ends.length - 1);
    const y = f(ends[k]) + ((f(ends[k + 1]) - f(ends[k])) * (x - ends[k])) / (ends[k + 1] - ends[k]);
    return id === 3 ? y + power : Math.sign(input) * y * (step ? f(step ** power) : 1);
  }

  it.each([[1], [2], [3], [4]])('follows the chords of %i groups of segments', (groups) => {
    const { mantissas, exponents } = evaluate(setting(groups));
    inputs.forEach((input, i) => {
      const expected = byChords(input, pointsFor(4 * groups));
      // The slope of the arctangent's last chord is less than its last bit.
      const slack = id === 4 ? Math.abs(input) * 2 ** -30 : 0;
      const error = Math.abs(mantissas[i] / 2 ** exponents[i] - expected);
      expect(error, `${name} of ${input}`).toBeLessThan(
        1e-7 * (id === 3 ? 1 : Math.abs(expected)) + 2 ** -27 + slack,
      );
    });
  });

  it('is near the true function', () => {
    const { mantissas, exponents } = evaluate(setting(4));
    inputs.forEach((input, i) => {
      const error = Math.abs(mantissas[i] / 2 ** exponents[i] - f(input));
      expect(error, `${name} of ${input}`).toBeLessThan(
        tolerance * (id < 3 ? Math.abs(f(input)) : 1) + 2 ** -30,
      );
    });
  });

  it('gives the same whichever group comes first, and only a part in fewer runs', () => {
    const whole = evaluate(setting(3));
    expect(evaluate({ ...setting(3), before: 'vnlm.vv v20, v4, v8' })).toEqual(whole);
    const { mantissas } = evaluate({ ...setting(3), runs: 2 });
    expect(mantissas).toContain(7);
    expect(mantissas.map((value, i) => (value === 7 ? whole.mantissas[i] : value))).toEqual(whole.mantissas);
  });

  it('takes the point from element 0 in the .vs forms, and obeys the mask', () => {
    const { mantissas, exponents } = evaluate({ ...setting(2), points: points.map(() => points[0]) });
    const masked = evaluate({
      ...setting(2),
      form: 'vs',
      before: 'li t0, 0x55555555; vmv.v.x v0, t0',
      mask: ', v0.t',
    });
    expect(masked.mantissas).toEqual(mantissas.map((value, i) => (i % 2 ? 7 : value)));
    expect(masked.exponents).toEqual(exponents.map((value, i) => (i % 2 ? 0 : value)));
  });
});

it.each([
  ['1/x', 0, MOST, 1],
  ['√x', 0, 0, 0],
  ['√x', -5, LEAST, 1],
  ['1/√x', 0, MOST, 1],
  ['1/√x', -5, LEAST, 1],
  ['log2', 0, LEAST, 1],
  ['log2', -5, LEAST, 1],
  ['arctan', 0, 0, 0],
])('%s of %i is %i, with vxsat = %i', (name, value, mantissa, vxsat) => {
  const [, id, f, pointsFor, bits] = FUNCTIONS.find(([each]) => each === name);
  const result = evaluate({
    id,
    groups: 1,
    table: chords(f, pointsFor(4), bits),
    values: [value],
    points: [8],
  });
  expect(result).toMatchObject({ mantissas: [mantissa], vxsat });
});
