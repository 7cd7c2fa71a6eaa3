// Zvkg and Zvkgs: products in the field of GCM, on blocks of four 32-bit elements.
import { format } from '../format.js';
import type { Instruction } from '../instruction.js';
import { Funct3, UNMASKED, vector, vectorCode } from './define.js';
import type { Group } from './group.js';
import { onWords } from './only-words.js';
import { VD, VS1, VS2 } from './operands.js';
import type { Prepare, VectorParts } from './unit.js';

const OP_P = 0x77;
const WORDS = [0, 1, 2, 3];
/** What stands for vs1 in `vgmul`. */
const MULTIPLY_ONLY = 0b10001 << 15;

const swapBytes = (word: number): number =>
  (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);

/** With its bytes swapped, a block is one big-endian number whose top bit is the coefficient of x^0. */
const blockAt = (group: Group, first: number): number[] => WORDS.map((k) => swapBytes(group.get(first + k)));

function multiply(y: readonly number[], [h0, h1, h2, h3]: readonly number[]): number[] {
  let [z0, z1, z2, z3] = [0, 0, 0, 0];
  for (let power = 0; power < 128; power++) {
    const taken = (y[power >> 5] << (power & 31)) >> 31;
    z0 ^= h0 & taken;
    z1 ^= h1 & taken;
    z2 ^= h2 & taken;
    z3 ^= h3 & taken;
    // H times x, where x^128 = 1 + x + x^2 + x^7.
    const reduction = -(h3 & 1) & (0xe1 << 24);
    h3 = (h3 >>> 1) | (h2 << 31);
    h2 = (h2 >>> 1) | (h1 << 31);
    h1 = (h1 >>> 1) | (h0 << 31);
    h0 = (h0 >>> 1) ^ reduction;
  }
  return [z0, z1, z2, z3];
}

function hashing(adds: boolean, sharesKey: boolean): Prepare {
  return (unit, { vd, vs1, vs2 }) => {
    const { vlen, lmul } = unit;
    unit.require(vlen * lmul >= 128, `a block has 128 bits, and LMUL × VLEN is only ${vlen * lmul}`);
    const texts = adds ? unit.group(vs1) : undefined;
    const keys = sharesKey ? unit.group(vs2, 32, 128 / vlen) : unit.group(vs2);
    const hashes = unit.group(vd);
    if (sharesKey) unit.requireApart(hashes, keys);
    return () => {
      const { vl, vstart } = unit;
      unit.require((vl | vstart) % 4 === 0, 'vl and vstart must be multiples of 4, the elements of a block');
      for (let i = vstart; i < vl; i += 4) {
        const sum = WORDS.map((k) => swapBytes(hashes.get(i + k) ^ (texts?.get(i + k) ?? 0)));
        const product = multiply(sum, blockAt(keys, sharesKey ? 0 : i));
        for (const k of WORDS) hashes.set(i + k, swapBytes(product[k]));
      }
    };
  };
}

function pair(suffix: 'vv' | 'vs', hashCode: number, multiplyCode: number): Instruction[] {
  const sharesKey = suffix === 'vs';
  const key = `block ${sharesKey ? '0' : 'j'} of vs2`;
  const code = (funct6: number): number => vectorCode(funct6, Funct3.MVV, OP_P) | UNMASKED;
  const details = {
    description:
      'A block is four elements, and the product is that of GCM in GF(2^128). SEW must be 32, and vl a multiple of 4.',
  };
  return [
    vector(
      `vghsh.${suffix}`,
      format([VD, VS2, VS1]),
      code(hashCode),
      `block j of vd = (itself xor block j of vs1) × ${key}`,
      onWords(hashing(true, sharesKey)),
      details,
    ),
    vector(
      `vgmul.${suffix}`,
      format([VD, VS2]),
      code(multiplyCode) | MULTIPLY_ONLY,
      `block j of vd = itself × ${key}`,
      onWords(hashing(false, sharesKey)),
      details,
    ),
  ];
}

export const zvkg = (): VectorParts => ({ instructions: pair('vv', 0b101100, 0b101000) });
export const zvkgs = (): VectorParts => ({ instructions: pair('vs', 0b100011, 0b101001) });
