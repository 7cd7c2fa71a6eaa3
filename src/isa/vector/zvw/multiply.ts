// Products with dynamic scaling, and their sums in the accumulators.
import { RS1 } from '../../format.js';
import type { Instruction } from '../../instruction.js';
import { destination, Funct3, maskable, UIMM, vector, vectorCode, type Second } from '../define.js';
import { onWords } from '../only-words.js';
import { VS2 } from '../operands.js';
import type { Prepare, VectorUnit } from '../unit.js';
import { pairsOf, pairwise, single, vvAndVs } from './define.js';
import { complex, imaginary, narrowWide, real, shiftWide } from './numbers.js';
import { accsft, Accumulators, At, mulsft, storageOf, VLEN } from './state.js';

/** A real product, or one part of a complex one. */
interface Term {
  readonly of: (a: number, b: number) => bigint;
  /** The half of an accumulator that a part of a complex product goes to. */
  readonly half?: 0 | 1;
}

interface Product {
  readonly text: string;
  readonly terms: readonly Term[];
}

const REAL: Product = { text: 'vs2[i] × #', terms: [{ of: (a, b) => BigInt(a) * BigInt(b) }] };

/** The whole product, its real part and its imaginary part. */
function complexProducts(sign: 1 | -1, text: string): Product[] {
  const terms: Term[] = [
    { half: 0, of: (a, b) => BigInt(real(a) * real(b) - sign * imaginary(a) * imaginary(b)) },
    { half: 1, of: (a, b) => BigInt(imaginary(a) * real(b) + sign * real(a) * imaginary(b)) },
  ];
  return [
    { text, terms },
    { text: `re(${text})`, terms: [terms[0]] },
    { text: `im(${text})`, terms: [terms[1]] },
  ];
}

const [PLAIN, PLAIN_R, PLAIN_I] = complexProducts(1, 'vs2[i] × #');
const [CONJUGATE, CONJUGATE_R, CONJUGATE_I] = complexProducts(-1, 'vs2[i] × conj(#)');

/** One term fills an element, and two share it. */
function elementOf(
  unit: VectorUnit,
  { terms }: Product,
  shift: number,
  value: (term: Term) => bigint,
): number {
  const part = (term: Term): number => narrowWide(unit, value(term), shift, unit.sew / terms.length);
  return terms.length === 1 ? part(terms[0]) : complex(part(terms[0]), part(terms[1]));
}

const checked = (product: Product, prepare: Prepare): Prepare =>
  product === REAL ? prepare : onWords(prepare);

const notesOn = (product: Product): string =>
  `${product === REAL ? '' : 'The operands are complex, so SEW must be 32. '}Shifts round under vxrm, and results saturate.`;

function multiply(stem: string, funct6: number, product: Product): Instruction[] {
  const prepare = (isScalar: boolean): Prepare =>
    checked(
      product,
      pairwise(isScalar, (a, b, _, unit) => elementOf(unit, product, mulsft(unit), (term) => term.of(a, b))),
    );
  const options = { opm: product === REAL, description: notesOn(product) };
  return vvAndVs(stem, funct6, `vd[i] = ${product.text} >> mulsft`, prepare, options);
}

function accumulating(product: Product, isScalar: boolean, outputs: boolean): Prepare {
  return checked(product, (unit, fields) => {
    const eachPair = pairsOf(unit, fields, isScalar);
    const result = outputs ? destination(unit, single(unit, fields.vd), fields.masked) : undefined;
    const storage = storageOf(unit);
    const accumulators = new Accumulators(unit, product === REAL ? unit.sew : 16);
    const lanes = VLEN / unit.sew;
    const placeOf = (lane: number, { half }: Term): number => (half === undefined ? lane : 2 * lane + half);
    return () => {
      unit.requireFreshStart();
      const used = new Set<number>();
      eachPair((i, a, b) => {
        const shift = storage.getUint8(At.ProductShifts + i);
        used.add(i % lanes);
        for (const term of product.terms) {
          accumulators.add(placeOf(i % lanes, term), shiftWide(unit, term.of(a, b), shift));
        }
      });
      if (!result) return;
      for (const lane of used) {
        result.set(
          lane,
          elementOf(unit, product, accsft(unit), (term) => accumulators.take(placeOf(lane, term))),
        );
      }
    };
  });
}

/** It writes its sums out, unless something stands in place of vd. */
function accumulate(stem: string, funct6: number, product: Product, inPlaceOfVd?: number): Instruction[] {
  const outputs = inPlaceOfVd === undefined;
  const sum = `acc[i]${product.terms.length === 1 && product !== REAL ? `.${product.text.slice(0, 2)}` : ''}`;
  const meaning = `${sum} += ${product.text} >> shift[i]${outputs ? `; vd[i] = ${sum} >> accsft; ${sum} = 0` : ''}`;
  return vvAndVs(stem, funct6, meaning, (isScalar) => accumulating(product, isScalar, outputs), {
    opm: product === REAL && outputs,
    inPlaceOfVd,
    description: `${notesOn(product)} The registers of a group all add to the same accumulators${outputs ? ', and vd is one register' : ''}.`,
  });
}

function settingShifts(second: Second): Prepare {
  return (unit, { vs2, masked }) => {
    const source = second === 'v' ? unit.group(vs2) : undefined;
    const storage = storageOf(unit);
    return ({ rs1, immediate }) => {
      const scalar = second === 'x' ? unit.host.scalar(rs1) : immediate;
      for (let i = unit.vstart; i < unit.vl; i++) {
        if (unit.isActive(masked, i)) storage.setUint8(At.ProductShifts + i, (source?.get(i) ?? scalar) & 31);
      }
    };
  };
}

const SHIFT_SOURCES = [
  ['v', 'v', VS2, Funct3.IVV, 'vs2[i] mod 32'],
  ['s', 'x', RS1, Funct3.IVX, 'rs1 mod 32'],
  ['i', 'i', UIMM, Funct3.IVI, 'imm'],
] as const;

export const multiplications = (): Instruction[] => [
  ...multiply('vdsmul', 0b111001, REAL),
  ...multiply('vdscmul', 0b110010, PLAIN),
  ...multiply('vdscmulr', 0b111001, PLAIN_R),
  ...multiply('vdscmuli', 0b111010, PLAIN_I),
  ...multiply('vdscmulj', 0b110011, CONJUGATE),
  ...multiply('vdscmuljr', 0b111011, CONJUGATE_R),
  ...multiply('vdscmulji', 0b111100, CONJUGATE_I),
  ...SHIFT_SOURCES.map(([suffix, second, operand, funct3, text]) =>
    vector(
      `vdsmacini.${suffix}`,
      maskable([operand]),
      vectorCode(0b010101, funct3),
      `shift[i] = ${text}`,
      settingShifts(second),
      {
        description:
          'Each product is shifted right by this much before it is added. The accumulators stay as they are.',
      },
    ),
  ),
  ...accumulate('vdsmac', 0b000001, REAL, 0),
  ...accumulate('vdsmaco', 0b101010, REAL),
  ...accumulate('vdscmac', 0b110100, PLAIN, 0),
  ...accumulate('vdscmaco', 0b110110, PLAIN),
  ...accumulate('vdscmacor', 0b110111, PLAIN_R),
  ...accumulate('vdscmacoi', 0b111000, PLAIN_I),
  ...accumulate('vdscmacj', 0b110100, CONJUGATE, 1),
  ...accumulate('vdscmacjo', 0b111111, CONJUGATE),
  ...accumulate('vdscmacjor', 0b111110, CONJUGATE_R),
  ...accumulate('vdscmacjoi', 0b110101, CONJUGATE_I),
];
