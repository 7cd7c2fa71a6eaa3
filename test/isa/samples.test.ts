import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { root, zor } from '../support/tools.js';

const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));
const bits = (value) => [...value.toString(2).padStart(32, '0')];
const number = (digits) => parseInt(digits.join(''), 2);

const REFERENCES = {
  gcd: (a, b) => [gcd(a, b)],
  isqrt: (a) => [Math.floor(Math.sqrt(a))],
  'morton-encode': (x, y) => [
    number(
      bits(y)
        .flatMap((digit, i) => [digit, bits(x)[i]])
        .slice(32),
    ),
  ],
  'morton-decode': (code) => [1, 0].map((parity) => number(bits(code).filter((_, i) => i % 2 === parity))),
};

/** What measure.inc prints for a right routine. */
function checksumOf(reference) {
  let state = 1;
  const random = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  const results = Array.from({ length: 1000 }, () => reference(random(), random())).flat();
  return results.reduce((sum, result) => (sum * 31 + result) >>> 0, 0);
}

describe.each(Object.entries(REFERENCES))('programs/bitmanip/%s', (name, reference) => {
  it.each([['interpreter'], ['translator']])(
    'is right with and without Xbmi, and as fast as the manual says, on the %s',
    (engine) => {
      const [base, extended] = [
        [`programs/bitmanip/${name}.s`],
        ['--isa', '+xbmi,-zbb', `programs/bitmanip/${name}-xbmi.s`],
      ].map((args) => {
        const { stdout, stderr, status } = zor(['run', '--engine', engine, ...args]);
        expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
        const [checksum, instructions] = stdout.match(/(?<=: )\w+/g).map(Number);
        expect(checksum).toBe(checksumOf(reference));
        return instructions;
      });
      const row = readFileSync(join(root, 'docs/published-results.md'), 'utf8')
        .split('\n')
        .find((line) => line.startsWith(`| \`${name}\``));
      const published = row.replaceAll(',', '').split('|').slice(3, 6).map(Number);
      expect(published).toEqual([base, extended, Number((base / extended).toFixed(2))]);
    },
  );
});
