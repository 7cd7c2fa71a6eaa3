// Vector loads and stores on the object machine.
import { MOST_PIECES, type Transfer } from '../../isa/vector/transfer.js';
import { Area, type Access } from '../../objects/access.js';
import { Register } from '../../objects/registers.js';
import { CELL_ALIGNMENT, fitsSmall, isData, isPrimitiveBox } from '../../objects/words.js';
import { loadPiece, permitPiece, writePiece } from '../object/data-accesses.js';
import type { ObjectHart } from '../object/hart.js';
import { widenPublicArea } from '../object/loads-and-stores.js';
import { checkPieces, type VectorMemory } from './pieces.js';

const BOX_BYTES = 4;

function loadPieces(hart: ObjectHart, base: number, transfer: Transfer): void {
  const { width, values } = transfer;
  const unused = 32 - 8 * width;
  checkPieces(transfer, (piece, offset) => {
    values[piece] = (loadPiece(hart, 'vector', base, offset, width) << unused) >> unused;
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
  const { space, access } = hart;
  const { width, values, count } = transfer;
  let boxBytes = 0;
  let publicEnd = 0;
  checkPieces(transfer, (piece, offset) => {
    permitPiece(hart, 'vector', base, offset, width, values[piece]);
    addresses[piece] = access.address;
    if (access.area === Area.Tagged) boxBytes += boxBytesFor(hart, access, values[piece]);
    if (base === Register.Sp && access.inOwnFrame) publicEnd = Math.max(publicEnd, offset + width);
  });
  space.heap.reserve(boxBytes);
  for (let piece = 0; piece < count; piece++) writePiece(hart, addresses[piece], values[piece]);
  if (publicEnd > 0) widenPublicArea(hart, publicEnd);
}

export function objectVectorMemory(hart: ObjectHart): VectorMemory {
  const addresses = new Int32Array(MOST_PIECES);
  return {
    load: (base, transfer) => loadPieces(hart, base, transfer),
    store: (base, transfer) => storePieces(hart, base, transfer, addresses),
  };
}
