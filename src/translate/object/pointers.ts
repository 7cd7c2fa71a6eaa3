// Arithmetic that may keep a pointer: the fast paths of core/object/arithmetic.ts.
import { OPERAND_TESTS, allowsOperand, pointerRule, type PointerRule } from '../../core/object/arithmetic.js';
import type { ObjectHart } from '../../core/object/hart.js';
import { firstKinds, secondKinds } from '../../core/profile.js';
import { endsIn } from '../../core/wasm-layouts.js';
import type { Decoded } from '../../isa/instruction.js';
import { Kind, READ_ONLY, RETURN_ADDRESS } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { add, and, eq, isZero, lt, ltu, or, select, shr, sub, type Operand } from '../../wasm/expressions.js';
import { arithmeticResult, secondOperand } from '../arithmetic.js';
import type { Emitter } from '../emitter.js';
import { ANY_KIND, DATA, changed, only, type FixedObject, type Kinds } from '../facts.js';
import { movedReach } from '../reach.js';
import type { Step } from '../region.js';

export type ObjectEmitter = Emitter<ObjectHart>;

/** Only ra can hold a return address. */
export const PLAIN_KINDS: Kinds = ANY_KIND & ~(1 << RETURN_ADDRESS);

/** These kinds, with or without the read-only mark. */
export const withMarked = (kinds: Kinds): Kinds => (kinds | (kinds << READ_ONLY)) & PLAIN_KINDS;

/** A test that a register's tag ends in one of `kinds`. It is a constant where the facts decide it. */
export function hasKind(emitter: ObjectEmitter, register: number, kinds: Kinds): Operand {
  if (!emitter.mayBe(register, ~kinds)) return 1;
  const wanted = emitter.known(register).kinds & kinds;
  if ((wanted | DATA) === emitter.known(register).kinds && wanted) return emitter.tag(register);
  return wanted && endsInOneOf(emitter.tag(register), wanted);
}

export function endsInOneOf(tag: Operand, wanted: Kinds): Operand {
  if (wanted === DATA) return isZero(tag);
  const lowest = 31 - Math.clz32(wanted & -wanted);
  if (wanted === 1 << lowest) return endsIn(tag, lowest);
  if (wanted === 3 << lowest && lowest % 2 === 0) return isZero(and(sub(tag, lowest), 0xe));
  const run = (wanted >> lowest) + 1;
  if ((run & (run - 1)) === 0) return ltu(and(sub(tag, lowest), 0xf), Math.log2(run));
  return and(shr(wanted, and(tag, 0xf)), 1);
}

export function narrow(emitter: ObjectEmitter, register: number, kinds: Kinds): void {
  const old = emitter.known(register).kinds;
  if (old & ~kinds) emitter.learnOfPointer(register, { kinds: old & kinds || kinds });
}

/** Serves whichever rule its caller does. */
export function requireKind(emitter: ObjectEmitter, register: number, kinds: Kinds): void {
  emitter.require(hasKind(emitter, register, kinds));
  narrow(emitter, register, kinds);
}

/** Where the kind is known, subtracting it lets V8 fold the base into an address. */
export function baseIn(emitter: ObjectEmitter, register: number): Operand {
  const { kinds } = emitter.known(register);
  return kinds & (kinds - 1)
    ? and(emitter.tag(register), ~0xf)
    : sub(emitter.tag(register), Math.log2(kinds));
}

/** Something of one of these kinds has shrunk or gone, so pointers to any such must be checked again. */
export function forgetChecks(emitter: ObjectEmitter, kinds: Kinds): void {
  for (let register = 1; register < 32; register++) {
    const { reach, live } = emitter.known(register);
    if ((reach || live) && emitter.mayBe(register, kinds))
      emitter.learn(register, { reach: undefined, live: undefined });
  }
}

/** Serves `frame-slot` and `bad-return`. */
export function refuseReturnAddress(emitter: ObjectEmitter, register: number): void {
  if (register === Register.Ra) requireKind(emitter, register, PLAIN_KINDS);
}

/** For a static object or a code object, whose header is taken as it stands now. */
export function staticObject({ hart: { registers, space } }: ObjectEmitter, base: number): FixedObject {
  space.tagged.pointAt(Register.Scratch, base);
  return { tag: registers.tag(Register.Scratch), attribute: registers.attribute(Register.Scratch) };
}

export function pointAtStatic(emitter: ObjectEmitter, rd: number, base: number, index: number): void {
  emitter.setFixedPointer(rd, (base + index) | 0, staticObject(emitter, base));
}

function allows(rule: PointerRule, value: Operand): Operand {
  if (typeof value === 'number') return Number(allowsOperand(rule, value));
  const { mask, bits } = OPERAND_TESTS[rule.other];
  const isLowMask = rule.orLowMask ? and(lt(0, value), isZero(and(value, add(value, 1)))) : 0;
  return mask === 0 ? 1 : or(eq(and(value, mask), bits), isLowMask);
}

function derive(
  emitter: ObjectEmitter,
  rd: number,
  source: number,
  result: Operand,
  distance: Operand | undefined,
): void {
  const known = emitter.known(source);
  const reach = typeof distance === 'number' ? movedReach(known.reach, distance) : undefined;
  const index =
    typeof distance === 'number' && known.index !== undefined ? (known.index + distance) | 0 : undefined;
  emitter.derive(rd, source, result, changed(known, { reach, index }));
}

/** Serves `not-a-pointer`, under the rule `pointer-arithmetic`. */
function underRule(
  emitter: ObjectEmitter,
  rule: PointerRule,
  decoded: Decoded,
  seen: number,
  result: Operand,
): void {
  const { rd, rs1: left, rs2: right } = decoded;
  const [leftValue, rightValue] = [emitter.value(left), secondOperand(emitter, decoded)];
  const leftAllowed = rule.sides === 'right' ? 0 : allows(rule, rightValue);
  const rightAllowed = rule.sides === 'left' ? 0 : allows(rule, leftValue);
  const mayKeepLeft = (): boolean => leftAllowed !== 0 && !emitter.isData(left);
  const mayKeepRight = (): boolean => rightAllowed !== 0 && !emitter.isData(right);
  // An operand that has always been data is checked to be so, which is cheaper than carrying its tag along.
  const [leftWasData, rightWasData] = [firstKinds(seen) === DATA, secondKinds(seen) === DATA];
  if (mayKeepLeft() && leftWasData) emitter.requireData(left);
  if (mayKeepRight() && rightWasData) emitter.requireData(right);
  if (!mayKeepLeft() && !mayKeepRight()) return emitter.setData(rd, result);
  if (leftWasData && !mayKeepLeft()) emitter.requireData(left);
  if (rightWasData && !mayKeepRight()) emitter.requireData(right);
  refuseReturnAddress(emitter, left);
  refuseReturnAddress(emitter, right);

  const adds = decoded.instruction.mnemonic.startsWith('add');
  if (emitter.isData(right) && leftAllowed === 1 && !rule.framesOnly)
    return derive(emitter, rd, left, result, adds ? rightValue : undefined);
  if (emitter.isData(left) && rightAllowed === 1)
    return derive(emitter, rd, right, result, adds ? leftValue : undefined);

  const [leftTag, rightTag] = [emitter.hold(emitter.tag(left)), emitter.hold(emitter.tag(right))];
  const rightKind = rule.framesOnly ? eq(and(leftTag, 0b111), Kind.Frame) : 1;
  const fromLeft = mayKeepLeft() ? select(and(and(isZero(rightTag), leftAllowed), rightKind), leftTag, 0) : 0;
  const fromRight = mayKeepRight() ? select(and(isZero(leftTag), rightAllowed), rightTag, 0) : 0;
  const attribute = select(mayKeepRight() ? leftTag : 1, emitter.attribute(left), emitter.attribute(right));
  const local = select(mayKeepRight() ? leftTag : 1, emitter.local(left), emitter.local(right));
  const kinds = emitter.known(left).kinds | emitter.known(right).kinds | DATA;
  emitter.setPointer(rd, result, or(fromLeft, fromRight), attribute, { kinds }, local);
}

/** `min` and `max` give one of their operands, whole. Serves `not-a-pointer`. */
function pickOperand(emitter: ObjectEmitter, { rd, rs1, rs2 }: Decoded, seen: number, picked: Operand): void {
  if (firstKinds(seen) === DATA) emitter.requireData(rs1);
  if (secondKinds(seen) === DATA) emitter.requireData(rs2);
  if (emitter.isData(rs1) && emitter.isData(rs2)) return emitter.setData(rd, picked);
  refuseReturnAddress(emitter, rs1);
  refuseReturnAddress(emitter, rs2);
  const result = emitter.hold(picked);
  const tagIfPicked = (register: number): Operand =>
    emitter.hold(select(eq(result, emitter.value(register)), emitter.tag(register), 0));
  const [left, right] = [tagIfPicked(rs1), tagIfPicked(rs2)];
  const attribute = select(left, emitter.attribute(rs1), emitter.attribute(rs2));
  const kinds = emitter.known(rs1).kinds | emitter.known(rs2).kinds;
  emitter.setPointer(
    rd,
    result,
    select(left, left, right),
    attribute,
    { kinds },
    select(left, emitter.local(rs1), emitter.local(rs2)),
  );
}

export function emitArithmetic(
  emitter: ObjectEmitter,
  { decoded, seen }: Step,
  compute: (a: number, b: number, c: number) => number,
): void {
  const rule = pointerRule(emitter.hart, decoded, emitter.address);
  const result = arithmeticResult(emitter, decoded, compute);
  if (rule?.picks) pickOperand(emitter, decoded, seen, result);
  else if (rule) underRule(emitter, rule, decoded, seen, result);
  else emitter.setData(decoded.rd, result);
}

export const FRAME_KIND = only(Kind.Frame);
export const CODE_KIND = only(Kind.Code);
