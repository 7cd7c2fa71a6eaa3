// Floating-point loads and stores on the object machine. A double is two words.
import type { Decoded } from '../../isa/instruction.js';
import { Area } from '../../objects/access.js';
import { Register } from '../../objects/registers.js';
import { fitsSmall } from '../../objects/words.js';
import { loadPiece, permitPiece, writePiece } from '../object/data-accesses.js';
import { ObjectHart } from '../object/hart.js';
import { widenPublicArea } from '../object/loads-and-stores.js';
import { NAN_BOX } from './registers.js';

export function loadFloat(hart: ObjectHart, { fd, rs1, immediate }: Decoded, width: number): void {
  const wordAt = (offset: number): number => loadPiece(hart, 'floating-point', rs1, immediate + offset, 4);
  hart.floats.setBits(fd, wordAt(0), width === 8 ? wordAt(4) : NAN_BOX);
}

/** What two words may need in boxes, since misaligned ones lie in three. */
export const DOUBLE_BOX_BYTES = 16;

export function storeFloat(hart: ObjectHart, { fs2, rs1, immediate }: Decoded, width: number): void {
  const { floats, access } = hart;
  const words = width === 8 ? [floats.low(fs2), floats.high(fs2)] : [floats.low(fs2)];
  let publicEnd = 0;
  const addresses = words.map((word, index) => {
    permitPiece(hart, 'floating-point', rs1, immediate + 4 * index, 4, word);
    if (rs1 === Register.Sp && access.inOwnFrame) publicEnd = immediate + 4 * index + 4;
    return access.address;
  });
  if (width === 8 && access.area === Area.Tagged && !(access.isWholeWord && fitsSmall(words[1])))
    hart.space.heap.reserve(DOUBLE_BOX_BYTES);
  words.forEach((word, index) => writePiece(hart, addresses[index], word));
  if (publicEnd > 0) widenPublicArea(hart, publicEnd);
}
