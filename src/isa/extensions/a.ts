import { special } from '../define.js';
import { code, format, OPCODE, RD, RS1, RS2 } from '../format.js';
import type { Extension, Instruction } from '../instruction.js';
import { maxu, minu } from './zbb.js';

const RESERVE = format([RD, { base: RS1 }]);
const ATOMIC = format([RD, RS2, { base: RS1 }]);

function wordSized(funct5: number): number {
  return code(OPCODE.amo, 2, funct5 << 2);
}

function amo(
  name: string,
  funct5: number,
  result: string,
  combine: (old: number, operand: number) => number,
): Instruction {
  const meaning = `rd = the word at rs1, which becomes ${result}`;
  return {
    mnemonic: `amo${name}.w`,
    format: ATOMIC,
    match: wordSized(funct5),
    meaning,
    effect: { kind: 'atomic', combine },
  };
}

/** The operation that an `amo` mnemonic is named after: `add` for `amoadd.w.aq`. */
export const amoOperation = (mnemonic: string): string => mnemonic.slice('amo'.length, mnemonic.indexOf('.'));

/** Bits 26 and 25 ask for acquire and release ordering. */
function withOrderings(plain: Instruction): Instruction[] {
  const description =
    'The suffixes `.aq`, `.rl` and `.aqrl` set bits 26 and 25; with one hart they change nothing.';
  return ['', '.rl', '.aq', '.aqrl'].map((suffix, bits) => ({
    ...plain,
    mnemonic: plain.mnemonic + suffix,
    match: plain.match | (bits << 25),
    description,
    variantOf: suffix ? plain.mnemonic : undefined,
  }));
}

const RESERVATIONS = [
  special('lr.w', RESERVE, wordSized(0b00010), 'rd = the word at rs1, which is then reserved'),
  special(
    'sc.w',
    ATOMIC,
    wordSized(0b00011),
    'if the word at rs1 is still reserved, it = rs2 and rd = 0; else rd = 1',
  ),
].flatMap(withOrderings);

const OPERATIONS = [
  amo('swap', 0b00001, 'rs2', (_, operand) => operand),
  amo('add', 0b00000, 'itself + rs2', (old, operand) => (old + operand) | 0),
  amo('xor', 0b00100, 'itself ^ rs2', (old, operand) => old ^ operand),
  amo('and', 0b01100, 'itself & rs2', (old, operand) => old & operand),
  amo('or', 0b01000, 'itself | rs2', (old, operand) => old | operand),
  amo('min', 0b10000, 'the signed minimum of itself and rs2', (old, operand) => Math.min(old, operand)),
  amo('max', 0b10100, 'the signed maximum of itself and rs2', (old, operand) => Math.max(old, operand)),
  amo('minu', 0b11000, 'the unsigned minimum of itself and rs2', minu),
  amo('maxu', 0b11100, 'the unsigned maximum of itself and rs2', maxu),
].flatMap(withOrderings);

export const A: Extension = {
  name: 'a',
  title: 'Atomic instructions',
  encodings: () => [...RESERVATIONS, ...OPERATIONS],
};
export const ZALRSC: Extension = {
  name: 'zalrsc',
  title: 'The reservations of A',
  encodings: () => RESERVATIONS,
};
export const ZAAMO: Extension = {
  name: 'zaamo',
  title: 'The memory operations of A',
  encodings: () => OPERATIONS,
};
