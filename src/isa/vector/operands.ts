// Vector registers have no role: `Decoded` tells only of x registers, and the unit reads its own from the word.
import { named, nameList, type Operand } from '../operand.js';

const REGISTERS = nameList(
  'a vector register, v0 to v31',
  Array.from({ length: 32 }, (_, number) => `v${number}`),
);

export const VD = named('vd', { 11: '4:0' }, REGISTERS);
export const VS1 = named('vs1', { 19: '4:0' }, REGISTERS);
export const VS2 = named('vs2', { 24: '4:0' }, REGISTERS);
export const VS3: Operand = { ...VD, name: 'vs3' };

/** 1, which goes without saying, for an instruction that is not masked. */
export const VM = named('vm', { 25: '0' }, nameList("'v0.t', or left out", ['v0.t', '']), { role: 'extra' });

/** The carry or the choice, which is always v0 and so has no field. */
export const V0: Operand = { ...named('v0', { 25: '0' }, nameList('v0', ['v0'])), slices: [], max: 0 };
