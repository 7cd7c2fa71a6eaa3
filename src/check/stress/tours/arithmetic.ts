// A loop over pairs of edge values, for the shortcuts and the translator's templates.
import { BINARY, SHIFTS, UNARY, WITH_CONSTANT } from '../statements.js';
import type { Tour } from './tour.js';

const VALUES = [0, 0, 1, -1, -1, 2, 7, 31, 32, 33, 0x80, 0xff00, 0x7fffffff, 1 << 31, 1 << 31, 0x01008000];
const ROUNDS = 14;

export function tourArithmetic(t: Tour): void {
  const { random } = t;
  const value = (): number => (random.chance(0.7) ? random.pick(VALUES) : random.word());
  const lines = [
    ...BINARY.map((mnemonic) => `${mnemonic} t0, a0, a1`),
    ...UNARY.map((mnemonic) => `${mnemonic} t0, a0`),
    ...WITH_CONSTANT.map((mnemonic) => `${mnemonic} t0, a0, ${random.pick([0, 1, -1, 7, 2047, -2048])}`),
    ...SHIFTS.map((mnemonic) => `${mnemonic} t0, a0, ${random.pick([0, 1, 7, 31])}`),
  ];
  t.emit(`la s2, ${t.define(Array.from({ length: 2 * ROUNDS }, value))}`);
  t.repeat(ROUNDS, () => {
    t.emit('lw a0, 0(s2)', 'lw a1, 4(s2)', 'addi s2, s2, 8');
    for (const line of lines) if (random.chance(0.5)) t.emit(line, 'add s3, s3, t0', 'rori s3, s3, 3');
  });
  t.keep('s3');
}
