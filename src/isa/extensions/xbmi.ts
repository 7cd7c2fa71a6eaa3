import { arithmetic, borrow, once } from '../define.js';
import { code, R_TYPE, UNARY } from '../format.js';
import type { Extension, Instruction } from '../instruction.js';
import { gather, reverse, scatter } from '../permute.js';
import { BASIC_BITS, cpop } from './zbb.js';

/** The paper takes a major opcode that the standard reserves. */
const PADERBORN = 0b1101011;
const TOP_BIT = 0b1000000;

/** What Zbb later ratified, under the paper's name and encoding. */
function like(ratified: string, mnemonic: string, funct3: number, funct7 = 0): Instruction {
  const [{ format, meaning, effect }] = borrow(BASIC_BITS, ratified);
  return { mnemonic, format, match: code(PADERBORN, funct3, funct7), meaning, effect };
}

// prettier-ignore
function records(): Instruction[] {
  return [
    arithmetic('parity', UNARY, code(PADERBORN, 4), 'rd = 1 if rs1 has an odd number of ones, else 0', (a) => cpop(a) & 1),
    like('rev8', 'bswap', 6),
    like('rol', 'rotl', 0, TOP_BIT),
    like('ror', 'rotr', 0),
    like('cpop', 'popcnt', 3),
    like('clz', 'clz', 7, TOP_BIT),
    like('ctz', 'ctz', 7),
    arithmetic('brev', R_TYPE, code(PADERBORN, 1, TOP_BIT), 'bit i of rd = bit (i ^ (rs2 mod 32)) of rs1', reverse),
    arithmetic('pext', R_TYPE, code(PADERBORN, 2, TOP_BIT), 'rd = the bits of rs1 under the mask rs2, packed at the low end', gather),
    arithmetic('pdep', R_TYPE, code(PADERBORN, 2), 'rd = the low bits of rs1, spread out under the mask rs2', scatter),
  ];
}

export const XBMI: Extension = {
  name: 'xbmi',
  title: 'The ten Paderborn instructions',
  encodings: once(records),
};
