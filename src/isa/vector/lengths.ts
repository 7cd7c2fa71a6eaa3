// How many bits a vector register has.
import { refuse } from '../../text/input-error.js';
import type { Extension } from '../instruction.js';
import { VECTORS } from './extensions.js';

export const VLENS = [32, 64, 128, 256, 512, 1024];
const USUAL_VLEN = 128;

/** Toolchains name the least VLEN that a program needs as an extension. */
export const LEAST_LENGTHS: readonly Extension[] = VLENS.map((vlen) => ({
  name: `zvl${vlen}b`,
  title: `Vector registers of at least ${vlen} bits`,
  encodings: () => [],
}));

/** The setting, or the default that suits the extensions; undefined without vectors. Throws an InputError. */
export function vectorLength(set: { has(extension: string): boolean }, asked?: number): number | undefined {
  if (!set.has('zve32x')) {
    if (asked !== undefined) refuse('vlen is set, but this machine has no vectors', 'add --isa +zve32x');
    return undefined;
  }
  const limits = [
    ...VLENS.map((vlen, index) => ({ name: LEAST_LENGTHS[index].name, vlens: () => [vlen, Infinity] })),
    ...VECTORS.map(({ name, parts }) => ({ name, vlens: () => parts().vlens ?? [0, Infinity] })),
  ]
    .filter(({ name }) => set.has(name))
    .map(({ name, vlens }) => [name, ...vlens()] as [string, number, number]);
  const vlen = asked ?? Math.max(USUAL_VLEN, ...limits.map(([, least]) => least));
  for (const [name, least, most] of limits) {
    if (vlen < least || vlen > most)
      refuse(
        `${name} needs a vlen of ${least === most ? '' : 'at least '}${least}, not ${vlen}`,
        'leave vlen out',
      );
  }
  return vlen;
}
