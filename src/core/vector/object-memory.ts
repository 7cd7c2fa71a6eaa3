// Each piece of a vector access obeys the rules of a scalar load or store of its width. All pass before any is written.
import type { Transfer } from '../../isa/vector/transfer.js';
import { Area, type Access } from '../../objects/access.js';
import { watchesMemory } from '../../objects/events.js';
import { Fault } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import { permit } from '../../objects/word-rules.js';
import { CELL_ALIGNMENT, fitsSmall, isData, isPrimitiveBox } from '../../objects/words.js';
import type { ObjectHart } from '../object/hart.js';
import { storePlain, widenPublicArea } from '../object/loads-and-stores.js';
import { checkTouchesNoReturnSlot } from '../object/return-slots.js';
import { checkPieces, readPiece, readRun, writeRun, type VectorMemory } from './pieces.js';

const BOX_BYTES = 4;

/** The rule behind `access-fault`, for vectors: a device can neither take a byte back nor be asked twice. */
function locatePiece(hart: ObjectHart, base: number, offset: number, width: number, writes: boolean): Access {
  const access = hart.locate(base, offset, width, writes, false, true);
  if (access.area === Area.Device)
    throw access.fault(
      'access-fault',
      'a vector instruction cannot reach a device',
      'use scalar loads and stores',
    );
  checkTouchesNoReturnSlot(hart, access);
  return access;
}

/** The rule behind `type-mismatch`, for vectors: their registers hold only data. */
function checkHoldsData({ memory, space }: ObjectHart, access: Access): void {
  if (!access.isWholeWord || isData(memory.get(access.address)) || space.rules['pointer-bytes'] === 'data')
    return;
  throw access.fault(
    'type-mismatch',
    'that word holds a pointer, and a vector register holds only data',
    'copy pointers with lw and sw',
  );
}

function loadPieces(hart: ObjectHart, base: number, transfer: Transfer): void {
  const { width, values } = transfer;
  const unused = 32 - 8 * width;
  checkPieces(transfer, (piece, offset) => {
    const access = locatePiece(hart, base, offset, width, false);
    checkHoldsData(hart, access);
    permit(hart.space, access);
    values[piece] =
      access.area === Area.Raw
        ? readPiece(hart.memory.view, access.address, width)
        : (hart.space.tagged.loadPart(access.address, width) << unused) >> unused;
  });
}

/** The most heap that storing this piece in tagged words can take. */
function boxBytesFor({ memory, space }: ObjectHart, { address, width }: Access, value: number): number {
  const word = memory.get(address);
  const end = (address & 3) + width;
  if (end > 4) return 2 * BOX_BYTES;
  if (width === 4) return fitsSmall(value) ? 0 : BOX_BYTES;
  if (!isData(word) && space.rules['pointer-bytes'] === 'data') return CELL_ALIGNMENT;
  return end < 4 || isPrimitiveBox(word) || fitsSmall(value << (32 - 8 * width)) ? 0 : BOX_BYTES;
}

function storePieces(hart: ObjectHart, base: number, transfer: Transfer, addresses: Int32Array): void {
  const { registers, space, access } = hart;
  const { width, values, count } = transfer;
  let boxBytes = 0;
  let publicEnd = 0;
  checkPieces(transfer, (piece, offset) => {
    locatePiece(hart, base, offset, width, true).source = Register.Operand;
    registers.setData(Register.Operand, values[piece]);
    permit(space, access);
    addresses[piece] = access.address;
    if (access.area === Area.Tagged) boxBytes += boxBytesFor(hart, access, values[piece]);
    if (base === Register.Sp && access.inOwnFrame) publicEnd = Math.max(publicEnd, offset + width);
  });
  space.heap.reserve(boxBytes);
  for (let piece = 0; piece < count; piece++) {
    access.address = addresses[piece];
    registers.setData(Register.Operand, values[piece]);
    if (access.isWholeWord) space.tagged.store(access.address, Register.Operand);
    else storePlain(hart, access, values[piece]);
  }
  if (publicEnd > 0) widenPublicArea(hart, publicEnd);
}

/**
 * Where an aligned run starts, if both its ends pass and lie in one stretch of memory, so that all between them does.
 * Otherwise 0. Serves `out-of-bounds` and the other faults of `locate`.
 */
function locateRun(
  hart: ObjectHart,
  base: number,
  { isRun, count, width }: Transfer,
  writes: boolean,
): number {
  if (!isRun || base === Register.Sp || !hart.space.hasFastPaths || watchesMemory(hart.events)) return 0;
  const last = (count - 1) * width;
  try {
    const end = hart.locate(base, last, width, writes, false, true).address;
    const { address, area } = hart.locate(base, 0, width, writes, false, true);
    return area !== Area.Device && address + last === end && (address & (width - 1)) === 0 ? address : 0;
  } catch (thrown) {
    if (thrown instanceof Fault) return 0;
    throw thrown;
  }
}

/** Serves `type-mismatch` and `frame-slot`. */
function holdsOnlyData({ memory }: ObjectHart, address: number, length: number): boolean {
  for (let at = address & ~3; at < address + length; at += 4) if (!isData(memory.get(at))) return false;
  return true;
}

function readTaggedRun({ memory, space: { tagged } }: ObjectHart, address: number, transfer: Transfer): void {
  const { values, count, width } = transfer;
  const unused = 32 - 8 * width;
  for (let piece = 0, at = address; piece < count; piece++, at += width)
    values[piece] = (tagged.dataIn(memory.get(at)) << (unused - 8 * (at & 3))) >> unused;
}

/** The pieces of one word go in together. */
function writeTaggedRun({ memory, space }: ObjectHart, address: number, transfer: Transfer): void {
  const { values, count, width } = transfer;
  const { tagged } = space;
  const mask = -1 >>> (32 - 8 * width);
  for (let piece = 0, at = address; piece < count;) {
    const start = at;
    let value = 0;
    do value |= (values[piece++] & mask) << (8 * (at - start));
    while ((at += width) & 3 && piece < count);
    if (width < 4) tagged.storePart(start, at - start, value);
    else if (fitsSmall(value)) memory.set(start, tagged.packData(value));
    else {
      space.registers.setData(Register.Operand, value);
      tagged.store(start, Register.Operand);
    }
  }
}

export function objectVectorMemory(hart: ObjectHart): VectorMemory {
  const { access, memory, space } = hart;
  let addresses: Int32Array | undefined;
  return {
    load(base, transfer) {
      const address = locateRun(hart, base, transfer, false);
      if (address === 0) loadPieces(hart, base, transfer);
      else if (access.area === Area.Raw) readRun(memory.view, address, transfer);
      else if (holdsOnlyData(hart, address, transfer.count * transfer.width))
        readTaggedRun(hart, address, transfer);
      else loadPieces(hart, base, transfer);
    },

    store(base, transfer) {
      const address = locateRun(hart, base, transfer, true);
      const length = transfer.count * transfer.width;
      if (address !== 0 && access.area === Area.Raw) writeRun(memory.view, address, transfer);
      else if (
        address !== 0 &&
        holdsOnlyData(hart, address, length) &&
        space.heap.hasRoom(length + 2 * BOX_BYTES, 0)
      )
        writeTaggedRun(hart, address, transfer);
      else storePieces(hart, base, transfer, (addresses ??= new Int32Array(transfer.values.length)));
    },
  };
}
