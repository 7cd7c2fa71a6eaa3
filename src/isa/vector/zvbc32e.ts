import { clmul, clmulh } from '../extensions/zbc.js';
import type { Instruction } from '../instruction.js';
import { elementwise, forms, type Compute } from './define.js';
import { onWords } from './only-words.js';
import type { VectorParts } from './unit.js';

function carryLess(stem: string, funct6: number, half: string, compute: Compute): Instruction[] {
  const meaning = `vd[i] = the ${half} half of the carry-less product of vs2[i] and #`;
  const options = { opm: true, description: 'SEW must be 32.' };
  return forms(stem, funct6, 'vx', meaning, (second) => onWords(elementwise(second, compute)), options);
}

export const zvbc32e = (): VectorParts => ({
  instructions: [
    ...carryLess('vclmul.v', 0b001100, 'low', clmul),
    ...carryLess('vclmulh.v', 0b001101, 'high', clmulh),
  ],
});
