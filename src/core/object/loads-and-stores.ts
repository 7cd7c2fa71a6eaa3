import { Area, type Access } from '../../objects/access.js';
import { FrameWord, Shape, frameShape, frameSize, storedBytes } from '../../objects/frame-layout.js';
import { copiedTag, isReturnAddress, withReadOnly } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { permit } from '../../objects/word-rules.js';
import { isData, isReserved, roundToWord, smallWord } from '../../objects/words.js';
import type { Device } from '../devices.js';
import { planFreshStack } from './frames.js';
import { ObjectHart } from './hart.js';
import { loadBumper, storeBumper } from './machine-mode.js';
import {
  checkTouchesNoReturnSlot,
  loadReturnSlot,
  locateHiddenSlot,
  storeReturnAddress,
} from './return-slots.js';

function extend(value: number, width: number, signed: boolean): number {
  const unused = 32 - 8 * width;
  return signed ? (value << unused) >> unused : ((value << unused) >>> unused) | 0;
}

/** The rule behind `access-fault`, for devices. */
export function deviceBehind(hart: ObjectHart, access: Access): Device {
  const number = hart.registers.tag(access.register) >>> 4;
  const device = hart.devices.device(number);
  if (!device) throw access.fault('access-fault', `there is no device ${number}`, 'device 1 is the console');
  return device;
}

function loadTaggedWord(hart: ObjectHart, rd: number, access: Access): void {
  const { registers, space } = hart;
  const word = hart.memory.get(access.address);
  if (isReserved(word)) return loadReturnSlot(hart, rd, access, word);
  permit(space, access);
  space.tagged.noteOpened(word);
  space.tagged.unpack(rd, word);
  let tag = registers.tag(rd);
  if (tag === 0) return;
  if (rd !== Register.Ra || !hart.machineMode) tag = copiedTag(tag);
  registers.setTag(rd, access.passesReadOnly ? withReadOnly(tag) : tag);
}

/** A device cannot take a byte back, so a load that is on its way to sp makes sp's checks first. */
function loadFromDevice(hart: ObjectHart, rd: number, access: Access, signed: boolean): void {
  const { address, width } = access;
  const device = deviceBehind(hart, access);
  permit(hart.space, access);
  const moveSp = rd === Register.Result ? planFreshStack(hart, access.register) : undefined;
  hart.registers.setData(rd, extend(device.load(address, width), width, signed));
  moveSp?.();
}

export function load(
  hart: ObjectHart,
  rd: number,
  base: number,
  offset: number,
  width: number,
  signed: boolean,
): void {
  const { memory, space } = hart;
  if (locateHiddenSlot(hart, base, rd, false)) return loadTaggedWord(hart, rd, hart.access);
  const access = hart.locate(base, offset, width, false, false, true);
  const { address, area } = access;
  if (access.isWholeWord) return loadTaggedWord(hart, rd, access);
  if (area === Area.Device) return loadFromDevice(hart, rd, access, signed);
  checkTouchesNoReturnSlot(hart, access);
  permit(space, access);
  const bytes =
    area === Area.Tagged ? space.tagged.loadPart(address, width) : memory.view.getInt32(address, true);
  hart.registers.setData(rd, extend(bytes, width, signed));
}

function storeTaggedWord(hart: ObjectHart, access: Access): void {
  if (isReturnAddress(hart.registers.tag(access.source))) return storeReturnAddress(hart, access);
  permit(hart.space, access);
  hart.space.tagged.store(access.address, access.source);
}

/** Writes a value's bytes where `access` has landed. Tagged ones must lie in one word. */
export function storeData(hart: ObjectHart, access: Access, value: number): void {
  const { address, width, area } = access;
  const { view } = hart.memory;
  if (area === Area.Tagged) hart.space.tagged.storePart(address, width, value);
  else if (area === Area.Device)
    deviceBehind(hart, access).store(address, width, extend(value, width, false));
  else if (width === 4) view.setInt32(address, value, true);
  else if (width === 2) view.setInt16(address, value, true);
  else view.setInt8(address, value);
}

function storeAcrossWords(
  { space: { heap, tagged } }: ObjectHart,
  { address, width }: Access,
  value: number,
): void {
  const inFirst = 4 - (address & 3);
  heap.reserve(2 * 4);
  tagged.storePart(address, inFirst, value);
  tagged.storePart(address + inFirst, width - inFirst, value >>> (8 * inFirst));
}

/**
 * Under `pointer-bytes=data`, a byte that changes a pointer's low four bits, and nothing else, marks it as `xor` would.
 * Returns whether it was such a byte.
 */
function storeMark({ memory, registers, space }: ObjectHart, access: Access, value: number): boolean {
  const { area, address, width } = access;
  if (space.rules['pointer-bytes'] !== 'data' || area !== Area.Tagged || width !== 1 || address & 3)
    return false;
  const word = memory.get(address);
  const changed = isData(word) ? 0 : (space.tagged.viewOf(word) ^ value) & 0xff;
  if (changed === 0 || changed > 0xf) return false;
  space.tagged.noteOpened(word);
  space.tagged.unpack(Register.Scratch, word);
  registers.derive(Register.Scratch, Register.Scratch, registers.value(Register.Scratch) ^ changed);
  space.tagged.store(address, Register.Scratch);
  return true;
}

/** Carries out a permitted store of anything but a whole tagged word. */
export function storePlain(hart: ObjectHart, access: Access, value: number): void {
  const crosses = access.area === Area.Tagged && (access.address & 3) + access.width > 4;
  if (!storeMark(hart, access, value)) (crosses ? storeAcrossWords : storeData)(hart, access, value);
}

export function store(hart: ObjectHart, source: number, base: number, offset: number, width: number): void {
  const { registers } = hart;
  const tag = registers.tag(source);
  const hidden = locateHiddenSlot(hart, base, source, true);
  const access = hidden ? hart.access : hart.locate(base, offset, width, true, false, tag === 0);
  access.source = source;
  if (hidden) return storeTaggedWord(hart, access);
  if (isReturnAddress(tag)) return storeReturnAddress(hart, access);
  checkTouchesNoReturnSlot(hart, access);
  if (access.isWholeWord) {
    storeTaggedWord(hart, access);
  } else {
    permit(hart.space, access);
    storePlain(hart, access, registers.value(source));
  }
  if (base === Register.Sp && access.inOwnFrame) widenPublicArea(hart, offset + width);
}

/** The public area runs from sp up to the highest word that the owner has stored through sp. */
export function widenPublicArea({ memory, stacks }: ObjectHart, end: number): void {
  const { top } = stacks;
  if (frameShape(memory, top) & Shape.Fixed) return;
  const bytes = Math.min(roundToWord(end), frameSize(memory, top));
  if (bytes > storedBytes(memory, top)) memory.set(top + FrameWord.PublicBytes, smallWord(bytes));
}

/** `lp` takes only a pointer or null; `rst` takes data too. */
export function loadSlot(
  hart: ObjectHart,
  rd: number,
  base: number,
  offset: number,
  pointersOnly: boolean,
): void {
  if (locateHiddenSlot(hart, base, rd, false)) return loadTaggedWord(hart, rd, hart.access);
  const access = hart.locate(base, offset, 4, false, true);
  const word = hart.memory.get(access.address);
  if (isReserved(word)) return loadBumper(hart, rd, access, word);
  access.pointersOnly = pointersOnly;
  loadTaggedWord(hart, rd === Register.Sp ? Register.Result : rd, access);
  if (rd === Register.Sp) hart.setResult(rd, Register.Result);
}

export function storeSlot(
  hart: ObjectHart,
  source: number,
  base: number,
  offset: number,
  pointersOnly: boolean,
): void {
  const hidden = locateHiddenSlot(hart, base, source, true);
  const access = hidden ? hart.access : hart.locate(base, offset, 4, true, true);
  access.source = source;
  access.pointersOnly = pointersOnly && !hidden;
  if (!hidden && isReserved(hart.memory.get(access.address))) storeBumper(hart, access);
  else storeTaggedWord(hart, access);
}
