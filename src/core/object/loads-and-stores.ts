import { Area, type Access } from '../../objects/access.js';
import { FrameWord, Shape, frameShape, frameSize, publicBytes } from '../../objects/frame-layout.js';
import { Kind, copiedTag, isReturnAddress, kindOf, withReadOnly } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import {
  fitsSmall,
  isData,
  isPrimitiveBox,
  isReserved,
  roundToWord,
  smallWord,
} from '../../objects/words.js';
import type { Device } from '../devices.js';
import type { ObjectHart } from './hart.js';
import { loadBumper, storeBumper } from './machine-mode.js';
import { checkNotReturnSlot, loadReturnSlot, locateHiddenSlot, storeReturnAddress } from './return-slots.js';

function extend(value: number, width: number, signed: boolean): number {
  const unused = 32 - 8 * width;
  return signed ? (value << unused) >> unused : ((value << unused) >>> unused) | 0;
}

function deviceBehind(hart: ObjectHart, access: Access): Device {
  const number = hart.registers.tag(access.register) >>> 4;
  const device = hart.devices.device(number);
  if (!device) throw access.fault('access-fault', `there is no device ${number}`, 'device 1 is the console');
  return device;
}

function loadTaggedWord(hart: ObjectHart, rd: number, access: Access, word: number): void {
  const { registers } = hart;
  if (isReserved(word)) return loadReturnSlot(hart, rd, access, word);
  hart.space.tagged.unpack(rd, word);
  let tag = registers.tag(rd);
  if (tag === 0) return;
  if (rd !== Register.Ra || !hart.machineMode) tag = copiedTag(tag);
  registers.set(
    rd,
    registers.value(rd),
    access.passesReadOnly ? withReadOnly(tag) : tag,
    registers.attribute(rd),
  );
}

export function load(
  hart: ObjectHart,
  rd: number,
  base: number,
  offset: number,
  width: number,
  signed: boolean,
): void {
  const { memory, registers } = hart;
  if (locateHiddenSlot(hart, base, rd, false))
    return loadTaggedWord(hart, rd, hart.access, memory.get(hart.access.address));
  const access = hart.locate(base, offset, width, false, false);
  const { address, area } = access;
  if (area === Area.Device) {
    return registers.setData(rd, extend(deviceBehind(hart, access).load(address, width), width, signed));
  }
  let word = memory.get(address);
  if (area === Area.Tagged) {
    if (width === 4) return loadTaggedWord(hart, rd, access, word);
    checkNotReturnSlot(access, word);
    if (!isData(word)) {
      throw access.fault(
        'type-mismatch',
        'that word holds a pointer, whose bytes cannot be read',
        'copy pointers whole: with lw and sw, or in C by assignment or memcpy',
      );
    }
    word = hart.space.tagged.dataIn(word);
  }
  registers.setData(rd, extend(word >> (8 * (address & 3)), width, signed));
}

function storeTaggedWord(hart: ObjectHart, source: number, access: Access): void {
  if (isReturnAddress(hart.registers.tag(source))) return storeReturnAddress(hart, source, access);
  hart.memory.set(access.address, hart.space.tagged.pack(source));
}

/** Writes a value's bytes where `access` has landed. */
function storeData(hart: ObjectHart, access: Access, value: number): void {
  const { address, width, area } = access;
  const { view } = hart.memory;
  if (area === Area.Tagged) hart.space.tagged.storePart(address, width, value);
  else if (area === Area.Device)
    deviceBehind(hart, access).store(address, width, extend(value, width, false));
  else if (width === 4) view.setInt32(address, value, true);
  else if (width === 2) view.setInt16(address, value, true);
  else view.setInt8(address, value);
}

export function store(hart: ObjectHart, source: number, base: number, offset: number, width: number): void {
  const { memory, registers } = hart;
  if (locateHiddenSlot(hart, base, source, true)) return storeTaggedWord(hart, source, hart.access);
  const access = hart.locate(base, offset, width, true, false);
  const tag = registers.tag(source);
  if (isReturnAddress(tag)) return storeReturnAddress(hart, source, access);
  if (access.area === Area.Tagged) {
    checkNotReturnSlot(access, memory.get(access.address));
  } else if (tag !== 0) {
    const hint = 'pointers go in the words of an ordinary object or a frame, or in a slot';
    throw access.fault(
      'type-mismatch',
      `a pointer cannot be stored in ${access.area === Area.Raw ? 'raw bytes' : 'a device'}`,
      hint,
    );
  }
  if (width === 4 && access.area === Area.Tagged) storeTaggedWord(hart, source, access);
  else storeData(hart, access, registers.value(source));
  if (base === Register.Sp && access.inOwnFrame) widenPublicArea(hart, offset + width);
}

/** The public area runs from sp up to the highest word that the owner has stored through sp. */
function widenPublicArea({ memory, stacks }: ObjectHart, end: number): void {
  const { top } = stacks;
  if (frameShape(memory, top) & Shape.Fixed) return;
  const bytes = Math.min(roundToWord(end), frameSize(memory, top));
  if (bytes > publicBytes(memory, top)) memory.set(top + FrameWord.PublicBytes, smallWord(bytes));
}

/** `lp` takes only a pointer or null; `rst` takes data too. */
export function loadSlot(
  hart: ObjectHart,
  rd: number,
  base: number,
  offset: number,
  pointersOnly: boolean,
): void {
  const hidden = locateHiddenSlot(hart, base, rd, false);
  const access = hidden ? hart.access : hart.locate(base, offset, 4, false, true);
  const word = hart.memory.get(access.address);
  if (isReserved(word) && !hidden) return loadBumper(hart, rd, access, word);
  if (pointersOnly && !hidden && isData(word) && word !== 0) {
    throw access.fault(
      'type-mismatch',
      'the slot holds data, and lp loads only a pointer or null',
      'rst restores either',
    );
  }
  loadTaggedWord(hart, rd === Register.Sp ? Register.Result : rd, access, word);
  if (rd === Register.Sp) hart.setResult(rd, Register.Result);
}

export function storeSlot(
  hart: ObjectHart,
  source: number,
  base: number,
  offset: number,
  pointersOnly: boolean,
): void {
  const { registers } = hart;
  if (locateHiddenSlot(hart, base, source, true)) return storeTaggedWord(hart, source, hart.access);
  const access = hart.locate(base, offset, 4, true, true);
  if (isReserved(hart.memory.get(access.address))) return storeBumper(hart, source, access);
  if (pointersOnly && registers.tag(source) === 0 && registers.value(source) !== 0) {
    throw access.fault(
      'type-mismatch',
      'sp stores only a pointer or null, and this value is data',
      'data goes in the data bytes, with sw',
    );
  }
  storeTaggedWord(hart, source, access);
}

function locateByteStore(hart: ObjectHart, register: number, offset: number): Access {
  const access = hart.locate(register, offset, 1, true, false);
  if (access.area === Area.Tagged) checkNotReturnSlot(access, hart.memory.get(access.address));
  if (access.area === Area.Device) deviceBehind(hart, access);
  return access;
}

/** A service's whole buffer must be writable, however little input there is. */
export function checkBuffer(hart: ObjectHart, register: number, length: number): void {
  if (length === 0) return;
  // Only a frame can have a return slot between two good ends.
  const checked = kindOf(hart.registers.tag(register)) === Kind.Frame ? length : 1;
  for (let offset = 0; offset < checked; offset++) locateByteStore(hart, register, offset);
  locateByteStore(hart, register, Math.min(length - 1, 2 ** 30));
}

export function storeBytes(hart: ObjectHart, register: number, bytes: Uint8Array): void {
  const needsBox = (byte: number, offset: number): boolean => {
    const { area, address } = locateByteStore(hart, register, offset);
    return (
      area === Area.Tagged &&
      (address & 3) === 3 &&
      !fitsSmall(byte << 24) &&
      !isPrimitiveBox(hart.memory.get(address))
    );
  };
  hart.space.heap.reserve(4 * bytes.filter(needsBox).length);
  bytes.forEach((byte, offset) => storeData(hart, locateByteStore(hart, register, offset), byte));
}
