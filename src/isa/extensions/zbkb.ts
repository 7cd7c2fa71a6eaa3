import { binary, borrow, unary } from '../define.js';
import type { Extension } from '../instruction.js';
import { reverse, shuffle, unshuffle } from '../permute.js';
import { BASIC_BITS } from './zbb.js';

// prettier-ignore
export const CRYPTOGRAPHY_BITS = [
  ...borrow(BASIC_BITS, 'andn', 'orn', 'xnor', 'rol', 'ror', 'rori', 'rev8'),
  binary('pack', [0b0000100, 4], 'rd = the low halfword of rs2 above that of rs1', (a, b) => (a & 0xffff) | (b << 16)),
  binary('packh', [0b0000100, 7], 'rd = the low byte of rs2 above that of rs1, zero-extended', (a, b) => (a & 0xff) | ((b & 0xff) << 8)),
  unary('brev8', [0b0110100, 7, 5], 'rd = rs1 with the bits of each byte in reverse order', (a) => reverse(a, 7), { specialCaseOf: 'grevi' }),
  unary('zip', [0b0000100, 15, 1], "rd = rs1's low half in the even bits and its high half in the odd bits", (a) => shuffle(a, 15), { specialCaseOf: 'shfli' }),
  unary('unzip', [0b0000100, 15, 5], "rd = rs1's even bits in the low half and its odd bits in the high half", (a) => unshuffle(a, 15), { specialCaseOf: 'unshfli' }),
];

export const ZBKB: Extension = {
  name: 'zbkb',
  title: 'Bit manipulation for cryptography',
  encodings: () => CRYPTOGRAPHY_BITS,
};
