// The rules behind `not-a-pointer`: which arithmetic keeps a pointer. Everything else gives data.
import { amoOperation } from '../../isa/extensions/a.js';
import type { Decoded } from '../../isa/instruction.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import type { Rules } from '../../objects/rules.js';
import type { ObjectHart } from './hart.js';

/** Which operand may be the pointer, and what the other one, which must be data, may hold. */
export interface PointerRule {
  readonly sides: 'left' | 'right' | 'either';
  readonly other: keyof typeof OPERAND_TESTS;
  /** It may also be one less than a power of two. */
  readonly orLowMask?: boolean;
  readonly framesOnly?: boolean;
  /** The result is one of the operands, whole. Both may be pointers. */
  readonly picks?: boolean;
}

/** The bits of the other operand that are looked at, and what they must be. */
export const OPERAND_TESTS = {
  any: { mask: 0, bits: 0 },
  negative: { mask: 1 << 31, bits: 1 << 31 },
  'not-negative': { mask: 1 << 31, bits: 0 },
  'below-16': { mask: ~0xf, bits: 0 },
  'low-bit-number': { mask: 0b11100, bits: 0 },
};

const MOVES: PointerRule = { sides: 'either', other: 'any' };
const INDEXES: PointerRule = { sides: 'right', other: 'any' };
const ALIGNS: PointerRule = { sides: 'either', other: 'negative' };
const MARKS: PointerRule = { sides: 'either', other: 'below-16' };
const ALIGNS_FRAME: PointerRule = { sides: 'left', other: 'any', framesOnly: true };

type ByMnemonic = Readonly<Record<string, PointerRule | undefined>>;

const NARROW: ByMnemonic = {
  add: MOVES,
  addi: MOVES,
  sub: { sides: 'left', other: 'any' },
  sh1add: INDEXES,
  sh2add: INDEXES,
  sh3add: INDEXES,
  and: ALIGNS,
  andi: ALIGNS,
  or: MARKS,
  ori: MARKS,
};

/** GCC turns `(p & -64) + 63` into `p | 63`. */
const MARKS_OR_ROUNDS: PointerRule = { ...MARKS, orLowMask: true };
const MARKS_BIT: PointerRule = { sides: 'left', other: 'low-bit-number' };
const PICKS: PointerRule = { sides: 'either', other: 'any', picks: true };

// prettier-ignore
const WIDE: ByMnemonic = {
  ...NARROW,
  or: MARKS_OR_ROUNDS, ori: MARKS_OR_ROUNDS,
  xor: MARKS, xori: MARKS,
  andn: { sides: 'left', other: 'not-negative' },
  min: PICKS, minu: PICKS, max: PICKS, maxu: PICKS,
  bset: MARKS_BIT, bseti: MARKS_BIT, bclr: MARKS_BIT, bclri: MARKS_BIT, binv: MARKS_BIT, binvi: MARKS_BIT,
};

const rulesUnder = (rules: Rules): ByMnemonic => (rules['pointer-arithmetic'] === 'wide' ? WIDE : NARROW);

/** Unoptimised code aligns a variable-length array with `srli`, and then `slli` of that result by as much. */
function isAlignmentPair(first: Decoded | undefined, second: Decoded | undefined): boolean {
  return (
    first?.instruction.mnemonic === 'srli' &&
    second?.instruction.mnemonic === 'slli' &&
    second.rs1 === first.rd &&
    second.immediate === first.immediate
  );
}

export function pointerRule(hart: ObjectHart, decoded: Decoded, address: number): PointerRule | undefined {
  const { mnemonic } = decoded.instruction;
  const follows = (length: number): boolean => {
    const previous = hart.decodeAt(address - length);
    return previous?.length === length && isAlignmentPair(previous, decoded);
  };
  if (mnemonic === 'srli' && isAlignmentPair(decoded, hart.decodeAt(address + decoded.length)))
    return ALIGNS_FRAME;
  if (mnemonic === 'slli' && (follows(4) || follows(2))) return ALIGNS_FRAME;
  return rulesUnder(hart.space.rules)[mnemonic];
}

export function allowsOperand(rule: PointerRule, value: number): boolean {
  const { mask, bits } = OPERAND_TESTS[rule.other];
  return (value & mask) === bits || (rule.orLowMask === true && value > 0 && (value & (value + 1)) === 0);
}

/** Writes `result`, as a pointer if the rule keeps one. `right` is x0 where the operand is an immediate. */
export function writeUnderRule(
  { registers }: ObjectHart,
  rule: PointerRule,
  rd: number,
  result: number,
  left: number,
  right: number,
  rightValue: number,
): void {
  const leftTag = registers.tag(left);
  const rightTag = registers.tag(right);
  let kept: number = Register.Zero;
  if (rule.picks) {
    // Of two equal operands, a pointer is kept before data, and the left before the right.
    if (leftTag !== 0 && result === registers.value(left)) kept = left;
    else if (result === rightValue) kept = right;
  } else if (rightTag === 0) {
    const rightKind = !rule.framesOnly || kindOf(leftTag) === Kind.Frame;
    if (rule.sides !== 'right' && rightKind && allowsOperand(rule, rightValue)) kept = left;
  } else if (leftTag === 0 && rule.sides !== 'left' && allowsOperand(rule, registers.value(left))) {
    kept = right;
  }
  registers.derive(rd, kept, result);
}

/** An atomic keeps a pointer in memory when the matching register instruction would. */
export function atomicRule(rules: Rules, mnemonic: string): PointerRule | undefined {
  return rulesUnder(rules)[amoOperation(mnemonic)];
}
