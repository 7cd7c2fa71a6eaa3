// The fast paths for elements that lie end to end. They let through only what object-memory.ts is sure to.
import { watchesMemory } from '../../objects/events.js';
import { Fault } from '../../objects/fault.js';
import { Kind, READ_ONLY, baseOf, isObject, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { fitsSmall, isData, isSmall, smallWord } from '../../objects/words.js';
import type { ObjectHart } from '../object/hart.js';
import { copyBytes } from './pieces.js';

/** If both ends pass, and lie as far apart in memory as in the run, then all between them passes. */
function placeInFrame(hart: ObjectHart, base: number, last: number, width: number, writes: boolean): number {
  try {
    const end = hart.locate(base, last, width, writes, false).address;
    const { address } = hart.locate(base, 0, width, writes, false);
    return address + last === end ? address : 0;
  } catch (thrown) {
    if (thrown instanceof Fault) return 0;
    throw thrown;
  }
}

/**
 * Where the run starts in memory, or 0. Serves `not-a-pointer`, `code-access`, `out-of-bounds`, `use-after-free`,
 * `write-protected` and `misaligned-access`.
 */
function placeOf(hart: ObjectHart, base: number, length: number, width: number, writes: boolean): number {
  const { registers } = hart;
  const address = registers.value(base);
  const tag = registers.tag(base);
  if (address & (width - 1) || !hart.space.hasFastPaths || watchesMemory(hart.events)) return 0;
  if (kindOf(tag) === Kind.Frame && base !== Register.Sp)
    return placeInFrame(hart, base, length - width, width, writes);
  if (!isObject(tag) || (writes && (tag & READ_ONLY || kindOf(tag) === Kind.Constant))) return 0;
  return address >= baseOf(tag) && address + length <= baseOf(tag) + registers.attribute(base) ? address : 0;
}

const isRaw = ({ registers }: ObjectHart, base: number): boolean =>
  kindOf(registers.tag(base)) >= Kind.DataOnly;

/** Serves `type-mismatch` and `frame-slot`. */
function holdsOnlyData({ memory: { words } }: ObjectHart, address: number, length: number): boolean {
  for (let index = address >> 2; index << 2 < address + length; index++)
    if (!isData(words[index])) return false;
  return true;
}

export function copyIn(hart: ObjectHart, base: number, to: DataView, length: number, width: number): boolean {
  const { memory } = hart;
  const { tagged } = hart.space;
  const address = placeOf(hart, base, length, width, false);
  if (address === 0) return false;
  if (isRaw(hart, base)) {
    copyBytes(memory.view, address, to, 0, length);
    return true;
  }
  if (!holdsOnlyData(hart, address, length)) return false;
  for (let at = 0; at < length;) {
    const value = tagged.dataIn(memory.get(address + at));
    const byte = (address + at) & 3;
    if (byte === 0 && at + 4 <= length) {
      to.setInt32(at, value, true);
      at += 4;
    } else {
      to.setInt8(at++, value >> (8 * byte));
    }
  }
  return true;
}

/** One store of a word, or several smaller ones, which change a box in place. */
function storeWord(
  { memory, registers, space }: ObjectHart,
  address: number,
  value: number,
  width: number,
): void {
  if (fitsSmall(value) && (width === 4 || isSmall(memory.get(address))))
    return memory.set(address, smallWord(value));
  if (width < 4) return space.tagged.storePart(address, 4, value);
  registers.setData(Register.Operand, value);
  space.tagged.store(address, Register.Operand);
}

export function copyOut(
  hart: ObjectHart,
  base: number,
  from: DataView,
  length: number,
  width: number,
): boolean {
  const { heap, tagged } = hart.space;
  const address = placeOf(hart, base, length, width, true);
  if (address === 0) return false;
  if (isRaw(hart, base)) {
    copyBytes(from, 0, hart.memory.view, address, length);
    return true;
  }
  // Each word that the run touches may need a box.
  if (!holdsOnlyData(hart, address, length) || !heap.hasRoom(length + 8, 0)) return false;
  for (let at = 0; at < length;) {
    if (((address + at) & 3) === 0 && at + 4 <= length) {
      storeWord(hart, address + at, from.getInt32(at, true), width);
      at += 4;
    } else {
      tagged.storePart(address + at, 1, from.getInt8(at));
      at++;
    }
  }
  return true;
}
