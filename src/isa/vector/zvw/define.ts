// Zvw's `.vs` forms have the function codes of `.vx`, but take element 0 of a vector register.
import type { Instruction } from '../../instruction.js';
import { destination, Funct3, maskable, vector, vectorCode, type Compute } from '../define.js';
import type { Group } from '../group.js';
import { VD, VS1, VS2 } from '../operands.js';
import type { Fields, Prepare, VectorUnit } from '../unit.js';

export interface PairOptions {
  /** It is encoded under OPMVV and OPMVX. */
  readonly opm?: boolean;
  /** It has no vd, and this stands in its place. */
  readonly inPlaceOfVd?: number;
  readonly description?: string;
}

/** The `.vv` and `.vs` forms of one operation. In the meaning, # is the operand that differs. */
export function vvAndVs(
  stem: string,
  funct6: number,
  meaning: string,
  prepare: (isScalar: boolean) => Prepare,
  { opm, inPlaceOfVd, description }: PairOptions,
): Instruction[] {
  const codes = opm ? [Funct3.MVV, Funct3.MVX] : [Funct3.IVV, Funct3.IVX];
  return [false, true].map((isScalar) =>
    vector(
      `${stem}.v${isScalar ? 's' : 'v'}`,
      maskable(inPlaceOfVd === undefined ? [VD, VS2, VS1] : [VS2, VS1]),
      vectorCode(funct6, codes[Number(isScalar)]) | ((inPlaceOfVd ?? 0) << 7),
      meaning.replaceAll('#', isScalar ? 'vs1[0]' : 'vs1[i]'),
      prepare(isScalar),
      { description },
    ),
  );
}

/** An instruction whose only source is vs2. `selector` stands in place of vs1. */
export function unary(
  mnemonic: string,
  [funct6, funct3, selector = 0]: readonly number[],
  meaning: string,
  prepare: Prepare,
  description?: string,
): Instruction {
  const match = vectorCode(funct6, funct3) | (selector << 15);
  return vector(mnemonic, maskable([VD, VS2]), match, meaning, prepare, { description });
}

/** One register, whatever LMUL is. */
export const single = (unit: VectorUnit, register: number): Group => unit.group(register, unit.sew, 1);

export type Visit = (index: number, a: number, b: number) => void;

/** Gives what visits each active element of vs2, with its partner from vs1. */
export function pairsOf(
  unit: VectorUnit,
  { vs1, vs2, masked }: Fields,
  isScalar: boolean,
): (visit: Visit) => void {
  const left = unit.group(vs2);
  const right = isScalar ? single(unit, vs1) : unit.group(vs1);
  return (visit) => {
    // It is read first, as vd may be the same register.
    const scalar = right.get(0);
    for (let i = unit.vstart; i < unit.vl; i++) {
      if (unit.isActive(masked, i)) visit(i, left.get(i), isScalar ? scalar : right.get(i));
    }
  };
}

export function pairwise(isScalar: boolean, compute: Compute): Prepare {
  return (unit, fields) => {
    const eachPair = pairsOf(unit, fields, isScalar);
    const result = destination(unit, unit.group(fields.vd), fields.masked);
    return () => eachPair((i, a, b) => result.set(i, compute(a, b, result.get(i), unit)));
  };
}
