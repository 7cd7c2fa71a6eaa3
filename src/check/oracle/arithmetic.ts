// Which arithmetic keeps a pointer, and what can be known of its result without addresses.
import type { Decoded } from '../../isa/instruction.js';
// prettier-ignore
import {
  UNKNOWN, copyOf, data, isThing, need, newPointer, viewOf, withIndex, type Known, type Pointer, type Value,
} from './values.js';
import type { World } from './world.js';

type Compute = (a: number, b: number, c: number) => number;

/** No object lies this close to null or to the sign bit, so such an index cannot change an order. */
const NEAR = 0x1000;

const isNear = ({ target, index }: Pointer): boolean =>
  index !== undefined && Math.abs(index) < NEAR && target.kind !== 'io';

/** Bases are multiples of 16, so an index stands in for the view wherever the base's bits pass unchanged. */
function keptPointer(
  wide: boolean,
  name: string,
  left: Value,
  right: Value,
  compute: Compute,
): Pointer | undefined {
  if (left.kind === right.kind) return undefined;
  const onLeft = left.kind === 'pointer';
  const pointer = (onLeft ? left : right) as Pointer;
  const other = viewOf(onLeft ? right : left);
  const index = (): Known => {
    if (pointer.index === undefined || other === undefined) return undefined;
    return (onLeft ? compute(pointer.index, other, 0) : compute(other, pointer.index, 0)) | 0;
  };
  switch (name) {
    case 'add':
    case 'addi':
      return withIndex(pointer, index());
    case 'sub':
      return onLeft ? withIndex(pointer, index()) : undefined;
    case 'sh1add':
    case 'sh2add':
    case 'sh3add':
      return onLeft ? undefined : withIndex(pointer, index());
    case 'and':
    case 'andi':
      return need(other) < 0 ? withIndex(pointer, need(other) >= -16 ? index() : undefined) : undefined;
    case 'or':
    case 'ori':
      if (need(other) >>> 0 < 16) return withIndex(pointer, index());
      return wide && /^1+$/.test(need(other).toString(2)) ? withIndex(pointer, undefined) : undefined;
    case 'xor':
    case 'xori':
      return wide && need(other) >>> 0 < 16 ? withIndex(pointer, index()) : undefined;
    case 'andn':
      return wide && onLeft && need(other) >= 0
        ? withIndex(pointer, need(other) < 16 ? index() : undefined)
        : undefined;
    default:
      return wide && onLeft && /^b(set|clr|inv)i?$/.test(name) && (need(other) & 31) < 4
        ? withIndex(pointer, index())
        : undefined;
  }
}

export function combine(world: World, name: string, left: Value, right: Value, compute: Compute): Value {
  if (left.kind === 'data' && right.kind === 'data') {
    const byte = name === 'xori' && right.bits! >>> 0 < 16 ? left.lowByteOf : undefined;
    if (byte?.index !== undefined)
      return { kind: 'data', bits: undefined, lowByteOf: withIndex(byte, byte.index ^ right.bits!) };
    return left.bits === undefined || right.bits === undefined
      ? UNKNOWN
      : data(compute(left.bits, right.bits, 0) | 0);
  }
  const wide = world.rules['pointer-arithmetic'] === 'wide';
  if (wide && /^(min|max)u?$/.test(name)) {
    const [first, second] = comparable(left, right);
    return copyOf(compute(first, second, 0) === first ? left : right);
  }
  if (name !== 'sub' || left.kind === 'data' || right.kind === 'data')
    return keptPointer(wide, name, left, right, compute) ?? UNKNOWN;
  return left.target === right.target
    ? combine(world, name, data(left.index), data(right.index), compute)
    : UNKNOWN;
}

function isAlignmentPair(first: Decoded | undefined, second: Decoded | undefined): boolean {
  if (first?.instruction.mnemonic !== 'srli' || second?.instruction.mnemonic !== 'slli') return false;
  return first.rd === second.rs1 && first.immediate === second.immediate;
}

/** `srli` and then `slli` by as much keep a frame pointer, as unoptimised code needs. */
export function alignedByShifts(world: World, decoded: Decoded, operand: Value): Pointer | undefined {
  if (operand.kind !== 'pointer' || operand.target.kind !== 'frame') return undefined;
  if (!['srli', 'slli'].includes(decoded.instruction.mnemonic)) return undefined;
  const { code, index } = world.pc;
  const by = decoded.immediate;
  if (isAlignmentPair(decoded, world.decodeAt(code, index + decoded.length))) {
    const known = operand.index !== undefined && by <= 4;
    const shifted = known ? { by, index: operand.index & (-1 << by) } : undefined;
    return newPointer(operand.target, undefined, operand.readOnly, operand.variable, undefined, shifted);
  }
  const follows = [2, 4].some((length) => {
    const previous = world.decodeAt(code, index - length);
    return previous?.length === length && isAlignmentPair(previous, decoded);
  });
  return follows
    ? withIndex(operand, operand.shifted?.by === by ? operand.shifted.index : undefined)
    : undefined;
}

const isInsideThing = (value: Value): value is Pointer =>
  value.kind === 'pointer' && isThing(value.target) && (value.index ?? -1) >>> 0 < value.target.size;

/** Pointers into two objects are never equal, even if one is freed. */
export const areApart = (left: Value, right: Value): boolean =>
  isInsideThing(left) && isInsideThing(right) && left.target !== right.target;

/** Two numbers that compare as the views do: those of one object's pointers, or of a pointer and null. */
export function comparable(left: Value, right: Value): [number, number] {
  const related = (a: Value, b: Value): boolean =>
    a.kind === 'pointer' && isNear(a) && (b.kind === 'data' ? b.bits === 0 : b.target === a.target);
  const standIn = (value: Value, other: Value): number =>
    value.kind === 'pointer' && related(value, other) ? NEAR + need(value.index) : need(viewOf(value));
  return [standIn(left, right), standIn(right, left)];
}
