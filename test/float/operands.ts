// Operands that are likely to find a mistake in rounding, and a program that runs every instruction on them.
import { Random } from '../../src/check/stress/random.js';
import { D, F } from '../../src/isa/extensions/f.js';

const BOX = 0xffffffffn << 32n;
const view = new DataView(new ArrayBuffer(8));

/** Triples of registers' bits. */
export function floatTriples(double: boolean, randomCount: number, seed: number): bigint[][] {
  const random = new Random(seed, Number(double));
  const [fraction, top] = double ? [52n, 0x7ff] : [23n, 0xff];
  const bias = top >> 1;
  const sign = BigInt(top + 1) << fraction;
  const ones = (1n << fraction) - 1n;
  const make = (exponent: number, digits: bigint) => (BigInt(exponent & top) << fraction) | (digits & ones);
  const valueOf = (bits: bigint) => (
    view.setBigUint64(0, bits),
    double ? view.getFloat64(0) : view.getFloat32(4)
  );
  const bitsOf = (value: number) =>
    double
      ? (view.setFloat64(0, value), view.getBigUint64(0))
      : (view.setFloat32(0, value), BigInt(view.getUint32(0)));

  const edges = [
    ...[0, 1, bias, top - 1, top].flatMap((exponent) =>
      [0n, 1n, ones].map((digits) => make(exponent, digits)),
    ),
    ...[0.5, 1.5, 2.5, 3, 2 ** 31, 2 ** 31 - 0.5, 2 ** 32 - 0.5].map(bitsOf),
  ].flatMap((bits) => [bits, bits | sign]);

  const anyDigits = () => (BigInt(random.word() >>> 0) << 32n) | BigInt(random.word() >>> 0);
  const place = () => BigInt(random.below(Number(fraction) + 1));
  const digits = () =>
    random.pick([
      anyDigits,
      anyDigits,
      () => anyDigits() << place(),
      () => ones >> place(),
      () => ones << place(),
      () => (1n << place()) | (1n << place()),
    ])();
  // Near 1, the ends of the range and their square roots, the ends of a single's, and the ends of the integers.
  const centres = [
    bias,
    bias,
    bias,
    0,
    top,
    bias >> 1,
    bias + (bias >> 1),
    bias - 126,
    bias + 127,
    bias + 31,
    123,
  ];
  const near = (exponent: number, spread = random.pick([2, 2, 30, 60])) =>
    make(exponent + random.between(-spread, spread), digits()) | (random.chance(0.3) ? sign : 0n);
  const nudged = (value: number) => (bitsOf(value) + BigInt(random.between(-2, 2))) & (2n * sign - 1n);
  const triple = () => {
    const a = near(random.pick(centres));
    const target = valueOf(near(random.pick(centres), 1));
    const b = random.pick([
      near(random.pick(centres)),
      near(Number(a >> fraction)),
      nudged(-valueOf(a)),
      nudged(target / valueOf(a)),
      nudged(valueOf(a) / target),
    ]);
    const product = valueOf(a) * valueOf(b);
    return [
      a,
      b,
      random.pick([
        near(random.pick(centres)),
        nudged(-product),
        near(Number(bitsOf(product) >> fraction), 60),
      ]),
    ];
  };

  const triples = [
    ...edges.flatMap((a) => edges.map((b) => [a, b, random.pick(edges)])),
    ...Array.from({ length: randomCount }, triple),
  ];
  return double
    ? triples
    : triples.map((each) => each.map((bits) => (random.chance(0.01) ? bits : bits | BOX)));
}

const OPERANDS = { fd: 'ft0', fs1: 'fa0', fs2: 'fa1', fs3: 'fa2', rd: 't0', rs1: 'a3' };
const MODES = ['rne', 'rtz', 'rdn', 'rup', 'rmm', 'dyn'];

/** Every instruction that takes this precision, in every rounding mode. */
export function floatLines(double: boolean): string[] {
  return [...F.encodings(), ...D.encodings()].flatMap(({ mnemonic, format, effect }) => {
    if (effect?.kind !== 'float' || (effect.double !== (effect.operation === 'convert')) !== double)
      return [];
    const line = `${mnemonic} ${format.operands.flatMap(({ role }) => OPERANDS[role] ?? []).join(', ')}`;
    const rounds = format.operands.some(({ name }) => name === 'rm') && !mnemonic.startsWith('fcvt.d');
    return rounds ? MODES.map((mode) => `${line}, ${mode}`) : [line];
  });
}

export const RESULT_BYTES = 12;

/**
 * For each line and triple it prints 8 bytes of result, then fcsr. Before each, the inexact flag is set half of the
 * time, and frm is nearest-even for most.
 */
export function floatProgram(lines: string[], triples: bigint[][]): string {
  const loop = (line: string) => `
    la s0, operands; la s1, results; li s2, ${triples.length}
1:  fld fa0, 0(s0); fld fa1, 8(s0); fld fa2, 16(s0); lw a3, 0(s0); lw t1, 24(s0)
    fscsr t1
    ${line}
    ${line.includes(' t0,') ? 'sw t0, 0(s1); sw zero, 4(s1)' : 'fsd ft0, 0(s1)'}
    frcsr t1; sw t1, 8(s1)
    addi s0, s0, 32; addi s1, s1, ${RESULT_BYTES}; addi s2, s2, -1; bnez s2, 1b
    li a0, 1; la a1, results; li a2, ${RESULT_BYTES * triples.length}; li a7, 64; ecall`;
  const fcsr = (index: number) => ((index % 11 < 5 ? index % 11 : 0) << 5) | Number(index % 7 < 3);
  return `
    .option norelax
    ${lines.map(loop).join('')}
    li a0, 0; li a7, 93; ecall
    .data
    .balign 8
operands:
${triples.map((triple, index) => `.dword ${triple.join(', ')}, ${fcsr(index)}`).join('\n')}
results: .zero ${RESULT_BYTES * triples.length}`;
}
