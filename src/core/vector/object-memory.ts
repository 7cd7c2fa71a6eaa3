// Each piece of a vector access obeys the rules of a scalar load or store of its width. All pass before any is written.
import { MOST_PIECES, type Transfer } from '../../isa/vector/transfer.js';
import { Area, type Access } from '../../objects/access.js';
import { Register } from '../../objects/registers.js';
import { permit } from '../../objects/word-rules.js';
import { CELL_ALIGNMENT, fitsSmall, isData, isPrimitiveBox } from '../../objects/words.js';
import type { ObjectHart } from '../object/hart.js';
import { storePlain, widenPublicArea } from '../object/loads-and-stores.js';
import { checkTouchesNoReturnSlot } from '../object/return-slots.js';
import { checkPieces, type VectorMemory } from './pieces.js';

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
    const { address, area } = access;
    const bytes =
      area === Area.Raw
        ? hart.memory.view.getInt32(address, true)
        : hart.space.tagged.loadPart(address, width);
    values[piece] = (bytes << unused) >> unused;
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

export function objectVectorMemory(hart: ObjectHart): VectorMemory {
  const addresses = new Int32Array(MOST_PIECES);
  return {
    load: (base, transfer) => loadPieces(hart, base, transfer),
    store: (base, transfer) => storePieces(hart, base, transfer, addresses),
  };
}
