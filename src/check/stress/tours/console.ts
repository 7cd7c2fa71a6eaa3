// The console, the clock and random numbers.
import type { Random } from '../random.js';
import type { Tour, Visit } from './tour.js';

export const NUMBERS = [0, 1, -1, 2, 65, 0xe9, 0x1234, -0x80000000, 0x7fffffff, 0x5badf00d];

/** The last six lie on or beside the middle between two singles. */
// prettier-ignore
const LINES = [
  '12', '-7', '+5', ' 33 ', '', '', 'zor zor zor zor', '12 apples', '2147483647', '2147483648', '-2147483648', '-0', '1.5', '.25f',
  '3.', '-1e3', '2E-4d', '1e39', '1e-46', 'NaN', '-Infinity', '0.001', '0.00099', '1e7', '9999999', '123456.5', '1.5x',
  '0123456789 ~~~~ abcdefghijklmnopqrstuvwxyz',
  '16777217', '16777217.000000000001', '16777218.999999999999', '167772190e-1', '1.00000005960464477539062501', '335544500e0',
];

export const numberText = (random: Random): string => random.pick(LINES);

export function inputFor(random: Random): string {
  const lines = Array.from({ length: random.pick([0, 1, 4, 12, 12, 12]) }, () => numberText(random));
  return lines.map((line) => line + random.pick(['\n', '\n', '\r\n'])).join('') + random.pick(['', '8']);
}

/** Zeros, the ends of the range, and both sides of each place where printing changes its form. */
// prettier-ignore
export const SINGLES = [
  0, 1 << 31, 1, 0x3f800000, 0x3dcccccd, 0xc2f6e979, 0x7f7fffff, 0x7f800000, 0xff800000, 0x7fc00000, 0x3a83126f, 0x3a83126e,
  0x4b189680, 0x4b18967f, 0x38d1b717, 0x3727c5ac, 0x47c35000, 0x49742400, 0x497423f8, 0x4996b438,
];

function keepFloat(t: Tour): void {
  t.emit('fmv.x.w t0, fa0');
  t.keep('t0');
}

function readNumber(t: Tour): void {
  const number = t.random.between(5, 7);
  t.call(number);
  if (number === 5) return;
  keepFloat(t);
  t.call(number - 4);
}

function printFloat(t: Tour): void {
  const isDouble = t.random.chance(0.3);
  t.put('t0', t.random.pick(SINGLES) | 0);
  if (t.random.chance(0.8)) t.emit('fmv.w.x fa0, t0', ...(isDouble ? ['fcvt.d.s fa0, fa0'] : []));
  t.call(isDouble ? 3 : 2, t.random.pick(SINGLES) | 0);
}

function readLine(t: Tour): void {
  const bytes = t.random.pick([0, 1, 2, 3, 4, 5, 12, 40, -1]);
  t.call(8, t.room(Math.max(0, bytes)), bytes);
}

function useChance(t: Tour): void {
  const { random } = t;
  const number = random.pick([40, 41, 42, 42, 43, 44]);
  t.call(number, random.pick([0, 0, 5, -1]), random.pick([0, -3, 1, 6, 16, 2 ** 30 + 1, 2 ** 30 + 1]));
  if (number > 42) keepFloat(t);
}

function useClock(t: Tour): void {
  t.call(32, t.random.pick([0, 7, -5, 2 ** 31 - 1, 2 ** 31 - 1]));
  if (t.random.chance(0.05)) t.repeat(500, () => {});
  t.call(t.random.pick([30, 30, 31]));
  t.keep('a1');
}

/** Numbers beside those of services, and at the ends of each range that is refused in a way of its own. */
export const askForNothing: Visit = (t) =>
  t.call(t.random.pick([0, -1, 13, 33, 37, 45, 50, 55, 60, 65, 95, 511, 512, 1025, 0x5a07, 0x7fffffff]));

export const CONSOLE_VISITS: readonly Visit[] = [
  ...[readNumber, readNumber, printFloat, readLine, useChance, useClock, askForNothing],
  (t) => t.call(12),
  (t) => t.call(4, t.random.pick(['', 'zor'])),
  (t) => t.call(t.random.pick([1, 11, 34, 35, 36]), t.random.pick(NUMBERS)),
];
