// Arithmetic and comparisons in WebAssembly, for the interpreter's shortcuts and for translated code.
import { STANDARD } from '../isa/catalogue.js';
import type { Instruction } from '../isa/instruction.js';
import * as w from '../wasm/expressions.js';
import type { Operand } from '../wasm/expressions.js';
/** Its operands are locals or constants, so it may use them more than once. */
type Template = (a: Operand, b: Operand, emitter: { hold(operand: Operand): Operand }) => Operand;

const not = (a: Operand): Operand => w.xor(a, -1);
const bit = (index: Operand): Operand => w.shl(1, index);
const swapped = (a: Operand, mask: number, distance: number): Operand =>
  w.or(w.shl(w.and(a, mask), distance), w.and(w.shr(a, distance), mask));

/** Each stage exchanges the bits under its mask with those `distance` above them. */
const inStages =
  (stages: readonly (readonly [mask: number, distance: number])[]): Template =>
  (a, _, emitter) =>
    stages.reduce((value: Operand, [mask, distance]) => {
      const differing = emitter.hold(w.and(w.xor(value, w.shr(value, distance)), mask));
      return emitter.hold(w.xor(value, w.xor(differing, w.shl(differing, distance))));
    }, a);

// prettier-ignore
const ZIP_STAGES = [[0x0000ff00, 8], [0x00f000f0, 4], [0x0c0c0c0c, 2], [0x22222222, 1]] as const;
// prettier-ignore
const BIT_REVERSAL_STAGES = [[0x55555555, 1], [0x33333333, 2], [0x0f0f0f0f, 4]] as const;

/** By the name of the register form; an immediate form's name has an `i` more. */
export const TEMPLATES: Readonly<Record<string, Template>> = {
  add: w.add,
  sub: w.sub,
  and: w.and,
  or: w.or,
  xor: w.xor,
  sll: w.shl,
  srl: w.shr,
  sra: w.sar,
  slt: w.lt,
  sltu: w.ltu,
  mul: w.mul,
  mulh: (a, b) => w.multiplyHigh(a, true, b, true),
  mulhsu: (a, b) => w.multiplyHigh(a, true, b, false),
  mulhu: (a, b) => w.multiplyHigh(a, false, b, false),
  div: (a, b) => w.choose(w.geu(w.add(b, 1), 2), w.div(a, b), w.select(b, w.sub(0, a), -1)),
  divu: (a, b) => w.choose(b, w.divu(a, b), -1),
  rem: (a, b) => w.choose(b, w.rem(a, b), a),
  remu: (a, b) => w.choose(b, w.remu(a, b), a),
  sh1add: (a, b) => w.add(w.shl(a, 1), b),
  sh2add: (a, b) => w.add(w.shl(a, 2), b),
  sh3add: (a, b) => w.add(w.shl(a, 3), b),
  andn: (a, b) => w.and(a, not(b)),
  orn: (a, b) => w.or(a, not(b)),
  xnor: (a, b) => not(w.xor(a, b)),
  clz: (a) => w.clz(a),
  ctz: (a) => w.ctz(a),
  cpop: (a) => w.popcount(a),
  min: (a, b) => w.select(w.lt(a, b), a, b),
  minu: (a, b) => w.select(w.ltu(a, b), a, b),
  max: (a, b) => w.select(w.lt(a, b), b, a),
  maxu: (a, b) => w.select(w.ltu(a, b), b, a),
  'sext.b': (a) => w.extend8(a),
  'sext.h': (a) => w.extend16(a),
  'zext.h': (a) => w.and(a, 0xffff),
  rol: w.rotl,
  ror: w.rotr,
  rev8: (a) => w.rotl(swapped(a, 0x00ff00ff, 8), 16),
  'orc.b': (a) => w.mul(w.and(w.shr(w.or(w.add(w.and(a, 0x7f7f7f7f), 0x7f7f7f7f), a), 7), 0x01010101), 0xff),
  bclr: (a, b) => w.and(a, not(bit(b))),
  bset: (a, b) => w.or(a, bit(b)),
  binv: (a, b) => w.xor(a, bit(b)),
  bext: (a, b) => w.and(w.shr(a, b), 1),
  pack: (a, b) => w.or(w.and(a, 0xffff), w.shl(b, 16)),
  packh: (a, b) => w.or(w.and(a, 0xff), w.shl(w.and(b, 0xff), 8)),
  brev8: inStages(BIT_REVERSAL_STAGES),
  zip: inStages(ZIP_STAGES),
  unzip: inStages(ZIP_STAGES.toReversed()),
  clmul: (a, b) => w.carryLessProduct(a, b, 0),
  clmulr: (a, b) => w.carryLessProduct(a, b, 31),
  clmulh: (a, b) => w.carryLessProduct(a, b, 32),
};

const names = new Map<Instruction, string | undefined>();

/** The instruction's key in `TEMPLATES`, if it has one. Drafts give some ratified names another meaning. */
export function templateName(instruction: Instruction): string | undefined {
  if (!names.has(instruction)) {
    const { mnemonic } = instruction;
    const isRatified = STANDARD.some((extension) => extension.encodings().includes(instruction));
    const name = [mnemonic, mnemonic.replace(/i(?=u?$)/, '')].find((each) => each in TEMPLATES);
    names.set(instruction, isRatified ? name : undefined);
  }
  return names.get(instruction);
}

const CONDITIONS: Readonly<Record<string, (a: Operand, b: Operand) => Operand>> = {
  beq: w.eq,
  bne: w.ne,
  blt: w.lt,
  bge: w.ge,
  bltu: w.ltu,
  bgeu: w.geu,
};

export function branchCondition(mnemonic: string, a: Operand, b: Operand): Operand {
  return CONDITIONS[mnemonic](a, b);
}
