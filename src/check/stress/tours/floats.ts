// Floating point on operands from the edges: of each range, of rounding, and of what the host's arithmetic gets right.
import type { Random } from '../random.js';
import type { Tour } from './tour.js';

const REGISTERS = ['fs0', 'fs1', 'fs2', 'fs3', 'fs4', 'fs5'];
const MODES = ['', '', '', ', rne', ', rtz', ', rdn', ', rup', ', rmm'];

/** Biased. Products, quotients and conversions of these fall on or beside the ends of a range. */
// prettier-ignore
const EXPONENTS = {
  s: [0, 0, 1, 2, 24, 63, 64, 103, 126, 127, 127, 128, 150, 151, 157, 158, 159, 190, 191, 253, 254, 255],
  d: [0, 0, 1, 2, 53, 123, 511, 512, 573, 873, 896, 897, 969, 999, 1022, 1023, 1023, 1024, 1053, 1054, 1055, 1076, 1150, 1151, 1534, 1535, 2030, 2045, 2046, 2047],
};

/** The low word, then the high one. */
function operand(random: Random, s: 's' | 'd', exponent: number): number[] {
  const bits = (): number =>
    random.pick([0, 0, -1, -1, 1, 1 << random.below(32), -1 << random.below(32), random.word()]);
  const sign = random.below(2) << 31;
  if (s === 's') return [sign | (exponent << 23) | (bits() & 0x7fffff), random.chance(0.98) ? -1 : 0];
  const low = bits();
  return [low, sign | (exponent << 20) | ((random.chance(0.5) ? low >> 31 : bits()) & 0xfffff)];
}

function operation(random: Random, s: string): string {
  const [a, b, c] = [0, 1, 2].map(() => random.pick(REGISTERS));
  const [mode, integer] = [random.pick(MODES), random.pick(['w', 'wu'])];
  const basic = `${random.pick(['fadd', 'fsub', 'fmul', 'fdiv'])}.${s} ft0, ${a}, ${b}${mode}`;
  const fused = `${random.pick(['fmadd', 'fmsub', 'fnmadd', 'fnmsub'])}.${s} ft0, ${a}, ${b}, ${random.pick([c, 'ft0'])}${mode}`;
  return random.pick([
    ...[basic, basic, basic, basic, fused, fused, fused],
    `fsqrt.${s} ft0, ${a}${mode}`,
    `fcvt.${s === 's' ? 'd' : 's'}.${s} ft0, ${a}${mode}`,
    `${random.pick(['fsgnj', 'fsgnjn', 'fsgnjx', 'fmin', 'fmax'])}.${s} ft0, ${a}, ${b}`,
    `${random.pick(['feq', 'flt', 'fle'])}.${s} t1, ${a}, ${b}`,
    `${random.pick([`fclass.${s}`, 'fmv.x.w'])} t1, ${a}`,
    `fcvt.${integer}.${s} t1, ${a}${mode}`,
    `fcvt.${s}.${integer} ft0, t1${mode}`,
  ]);
}

export function tourFloats(t: Tour): void {
  const { random } = t;
  for (let round = 0; round < 4; round++) {
    const s = random.pick(['s', 'd', 'd'] as const);
    // Sums cancel and ties occur only among numbers of like size.
    const exponents = [0, 1, 2].map(() => random.pick(EXPONENTS[s]));
    t.emit(`la t2, ${t.define(REGISTERS.flatMap(() => operand(random, s, random.pick(exponents))))}`);
    REGISTERS.forEach((register, at) => t.emit(`fld ${register}, ${8 * at}(t2)`));
    t.emit(`csrrwi zero, frm, ${random.pick([0, 0, 0, 0, 1, 2, 3, 4])}`);
    for (let count = 0; count < 20; count++) {
      const line = operation(random, s);
      t.emit(line, `csrrwi t0, fflags, ${random.chance(0.1) ? 1 : 0}`);
      t.keep('t0');
      if (line.includes(' t1,')) t.keep('t1');
      else t.keep('ft0', 'fsd', 2);
    }
  }
}
