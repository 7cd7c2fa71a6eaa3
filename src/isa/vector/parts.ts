// The one way into this folder from extensions.ts and the machines. `zor run` loads it from a file of its own.
import { arithmeticInstructions } from './arithmetic.js';
import { configurationInstructions } from './configuration.js';
import { maskInstructions, permutations, reductions } from './cross-element.js';
import { memoryInstructions } from './loads-and-stores.js';
import { VectorUnit, type VectorHost, type VectorParts } from './unit.js';
import { zvbc32e } from './zvbc32e.js';
import { zvkg, zvkgs } from './zvkg.js';
import { zvw } from './zvw/index.js';

const PARTS: Readonly<Record<string, () => VectorParts>> = {
  zve32x: () => ({
    instructions: [
      ...configurationInstructions(),
      ...memoryInstructions(),
      ...arithmeticInstructions(),
      ...reductions(),
      ...maskInstructions(),
      ...permutations(),
    ],
  }),
  zvbc32e,
  zvkg,
  zvkgs,
  zvw,
};

export function partsOf(extension: string): VectorParts {
  return PARTS[extension]();
}

export function createVectorUnit(
  host: VectorHost,
  vlen: number,
  parts: ReadonlyMap<string, VectorParts>,
): VectorUnit {
  return new VectorUnit(host, vlen, parts);
}
