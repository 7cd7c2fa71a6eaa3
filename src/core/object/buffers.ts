// The buffers of host services. They obey the rules of loads and stores, a word or a byte at a time.
import { Area, type Access } from '../../objects/access.js';
import { watchesMemory } from '../../objects/events.js';
import { Fault } from '../../objects/fault.js';
import type { Range } from '../../objects/memory.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { permit } from '../../objects/word-rules.js';
import { fitsSmall, isData, isPrimitiveBox } from '../../objects/words.js';
import { wordIn } from '../../text/numbers.js';
import { ObjectHart } from './hart.js';
import { deviceBehind, load, storeData } from './loads-and-stores.js';
import { checkTouchesNoReturnSlot } from './return-slots.js';

const { Operand } = Register;
const FIRST_CAPACITY = 1 << 16;
const LEAST_PLAIN_BYTES = 8;

/** A word goes whole where that is the same as its four bytes. */
function widthAt(
  hart: ObjectHart,
  register: number,
  offset: number,
  length: number,
  writes: boolean,
): number {
  if (length - offset < 4 || (hart.registers.value(register) + offset) & 3) return 1;
  try {
    const { area, address } = hart.locate(register, offset, 4, writes, false);
    return area === Area.Raw || (area === Area.Tagged && isData(hart.memory.get(address))) ? 4 : 1;
  } catch (thrown) {
    // A fault should name the first byte that is out of reach.
    if (thrown instanceof Fault) return 1;
    throw thrown;
  }
}

/**
 * Where a buffer lies, if it is all data in tagged words. Its two ends then vouch for the rest, and nobody listens.
 * Serves `out-of-bounds`, `frame-slot` and `type-mismatch`.
 */
function plainBuffer(hart: ObjectHart, register: number, length: number, writes: boolean): Range | undefined {
  if (length < LEAST_PLAIN_BYTES || !hart.space.hasFastPaths || watchesMemory(hart.events)) return undefined;
  try {
    const { address: start, area } = hart.locate(register, 0, 1, writes, false);
    const end = hart.locate(register, length - 1, 1, writes, false).address + 1;
    if (area !== Area.Tagged || end - start !== length) return undefined;
    for (let place = start & ~3; place < end; place += 4)
      if (!isData(hart.memory.get(place))) return undefined;
    return { start, end };
  } catch (thrown) {
    if (thrown instanceof Fault) return undefined;
    throw thrown;
  }
}

function loadPlain({ memory, space }: ObjectHart, { start, end }: Range): Uint8Array {
  const values = new Int32Array(((end + 3) >> 2) - (start >> 2));
  for (let index = 0; index < values.length; index++)
    values[index] = space.tagged.dataIn(memory.get(start + 4 * index));
  return new Uint8Array(values.buffer, start & 3, end - start);
}

function storePlain({ memory, space }: ObjectHart, { start, end }: Range, bytes: Uint8Array): void {
  let boxes = 0;
  for (let top = start | 3; top < end; top += 4)
    if (!fitsSmall(bytes[top - start] << 24) && !isPrimitiveBox(memory.get(top))) boxes++;
  space.heap.reserve(4 * boxes);
  for (let address = start; address < end;) {
    const width = address & 3 || end - address < 4 ? 1 : 4;
    space.tagged.storePart(address, width, wordIn(bytes, address - start));
    address += width;
  }
}

/** The length may be far beyond the object's, so the result grows as the bytes prove to be there. */
export function loadBytes(hart: ObjectHart, register: number, length: number): Uint8Array {
  const plain = plainBuffer(hart, register, length, false);
  if (plain) return loadPlain(hart, plain);
  let bytes = new Uint8Array(Math.min(length, FIRST_CAPACITY));
  for (let offset = 0; offset < length;) {
    const width = widthAt(hart, register, offset, length, false);
    load(hart, Operand, register, offset, width, false);
    if (offset + width > bytes.length) {
      const larger = new Uint8Array(Math.min(length, 2 * bytes.length));
      larger.set(bytes);
      bytes = larger;
    }
    for (let byte = 0; byte < width; byte++) bytes[offset++] = hart.registers.value(Operand) >> (8 * byte);
  }
  return bytes;
}

function locateStore(hart: ObjectHart, register: number, offset: number, width: number): Access {
  const access = hart.locate(register, offset, width, true, false);
  checkTouchesNoReturnSlot(hart, access);
  if (access.area === Area.Device) deviceBehind(hart, access);
  return access;
}

/** A service's whole buffer must be writable, however little input there is. */
export function checkBuffer(hart: ObjectHart, register: number, length: number): void {
  if (
    length === 0 ||
    (kindOf(hart.registers.tag(register)) === Kind.Frame && plainBuffer(hart, register, length, true))
  )
    return;
  // Only a frame can have a return slot between two good ends.
  const checked = kindOf(hart.registers.tag(register)) === Kind.Frame ? length : 1;
  for (let offset = 0; offset < checked; offset += widthAt(hart, register, offset, checked, true))
    locateStore(hart, register, offset, 1);
  locateStore(hart, register, Math.min(length - 1, 2 ** 30), 1);
}

function mayNeedBox({ memory, space }: ObjectHart, access: Access, lastByte: number): boolean {
  const word = memory.get(access.address);
  if (isPrimitiveBox(word)) return false;
  if ((access.lastAddress & 3) === 3) return !fitsSmall(lastByte << 24);
  return space.rules['pointer-bytes'] === 'data' && !fitsSmall(space.tagged.viewOf(word));
}

/** Every piece is permitted, and its box reserved, before any is written. */
export function storeBytes(hart: ObjectHart, register: number, bytes: Uint8Array): void {
  const { registers, space } = hart;
  const plain = plainBuffer(hart, register, bytes.length, true);
  if (plain) return storePlain(hart, plain, bytes);
  const pieces: number[] = [];
  let boxes = 0;
  for (let offset = 0; offset < bytes.length;) {
    const width = widthAt(hart, register, offset, bytes.length, true);
    const access = locateStore(hart, register, offset, width);
    let value = 0;
    for (let byte = 0; byte < width; byte++) value |= bytes[offset++] << (8 * byte);
    registers.setData(Operand, value);
    access.source = Operand;
    permit(space, access);
    if (access.area === Area.Tagged && mayNeedBox(hart, access, bytes[offset - 1])) boxes++;
    pieces.push(access.address, width, value);
  }
  space.heap.reserve(4 * boxes);
  const { access } = hart;
  for (let piece = 0; piece < pieces.length; piece += 3) {
    access.address = pieces[piece];
    access.width = pieces[piece + 1];
    storeData(hart, access, pieces[piece + 2]);
  }
}
