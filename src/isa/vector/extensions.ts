// All that the rest of the product knows of vectors until a program asks for them.
import { once } from '../define.js';
import type { Extension } from '../instruction.js';
import { partsOf } from './parts.js';
import type { VectorParts } from './unit.js';

export interface VectorExtension extends Extension {
  /** The extensions that come on with it. */
  readonly needs: readonly string[];
  readonly parts: () => VectorParts;
}

function vectorExtension(name: string, title: string, ...needs: string[]): VectorExtension {
  const parts = once(() => partsOf(name));
  return { name, title, needs, parts, encodings: () => parts().instructions };
}

/** Each stands after those that it needs. */
export const VECTORS: readonly VectorExtension[] = [
  vectorExtension('zve32x', 'Vectors of integers of up to 32 bits', 'zicsr'),
  vectorExtension('zvbc32e', 'Vector carry-less multiplication of 32-bit elements (draft)', 'zve32x'),
  vectorExtension('zvkg', 'Vector GHASH', 'zve32x'),
  vectorExtension('zvkgs', 'Vector GHASH with one key for all blocks (draft)', 'zvkg'),
  vectorExtension('zvw', 'Vectors for wireless signal processing (draft)', 'zve32x'),
];
