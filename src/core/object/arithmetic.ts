// Which arithmetic keeps a pointer. Everything else gives data, so data never becomes a pointer.
import { amoOperation } from '../../isa/extensions/a.js';
import type { Decoded } from '../../isa/instruction.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import type { Hart } from '../hart.js';
import type { ObjectHart } from './hart.js';

/** Which operand may be the pointer, and what the other one, which must be data, may hold. */
export interface PointerRule {
  readonly sides: 'left' | 'right' | 'either';
  readonly other: 'any' | 'negative' | 'below-16';
  readonly framesOnly?: boolean;
}

const MOVES: PointerRule = { sides: 'either', other: 'any' };
const INDEXES: PointerRule = { sides: 'right', other: 'any' };
const ALIGNS: PointerRule = { sides: 'either', other: 'negative' };
const MARKS: PointerRule = { sides: 'either', other: 'below-16' };
const ALIGNS_FRAME: PointerRule = { sides: 'left', other: 'any', framesOnly: true };

const POINTER_RULES: Readonly<Record<string, PointerRule | undefined>> = {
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

/** Unoptimised code aligns a variable-length array with `srli`, and then `slli` of that result by as much. */
function isAlignmentPair(first: Decoded | undefined, second: Decoded | undefined): boolean {
  return (
    first?.instruction.mnemonic === 'srli' &&
    second?.instruction.mnemonic === 'slli' &&
    second.rs1 === first.rd &&
    second.immediate === first.immediate
  );
}

export function pointerRule(hart: Hart, decoded: Decoded, address: number): PointerRule | undefined {
  const { mnemonic } = decoded.instruction;
  const follows = (length: number): boolean => {
    const previous = hart.decodeAt(address - length);
    return previous?.length === length && isAlignmentPair(previous, decoded);
  };
  if (mnemonic === 'srli' && isAlignmentPair(decoded, hart.decodeAt(address + decoded.length)))
    return ALIGNS_FRAME;
  if (mnemonic === 'slli' && (follows(4) || follows(2))) return ALIGNS_FRAME;
  return POINTER_RULES[mnemonic];
}

export function allowsOperand(rule: PointerRule, value: number): boolean {
  return rule.other === 'any' || (rule.other === 'negative' ? value < 0 : value >>> 0 < 16);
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
  if (rightTag === 0) {
    const rightKind = !rule.framesOnly || kindOf(leftTag) === Kind.Frame;
    if (rule.sides !== 'right' && rightKind && allowsOperand(rule, rightValue)) kept = left;
  } else if (leftTag === 0 && rule.sides !== 'left' && allowsOperand(rule, registers.value(left))) {
    kept = right;
  }
  registers.derive(rd, kept, result);
}

/** An atomic keeps a pointer in memory when the matching register instruction would. */
export function atomicRule(mnemonic: string): PointerRule | undefined {
  return POINTER_RULES[amoOperation(mnemonic)];
}
