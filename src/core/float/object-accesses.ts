// Floating-point loads and stores. Each word obeys the rules of `lw` and `sw`, but moves only data.
import type { Decoded } from '../../isa/instruction.js';
import { Area, type Access } from '../../objects/access.js';
import { Register } from '../../objects/registers.js';
import { permit } from '../../objects/word-rules.js';
import { fitsSmall, isData } from '../../objects/words.js';
import type { ObjectHart } from '../object/hart.js';
import { store } from '../object/loads-and-stores.js';
import { checkTouchesNoReturnSlot } from '../object/return-slots.js';
import { NAN_BOX } from './registers.js';

/** The rule behind `access-fault`, for floating point: a device cannot take half of a double back. */
function locateWord(hart: ObjectHart, base: number, offset: number, writes: boolean): Access {
  const access = hart.locate(base, offset, 4, writes, false, true);
  if (access.area === Area.Device)
    throw access.fault('access-fault', 'a device takes only integer loads and stores');
  checkTouchesNoReturnSlot(hart, access);
  return access;
}

/** The rule behind `type-mismatch`, for floating point. */
function loadWord(hart: ObjectHart, base: number, offset: number): number {
  const { memory, space } = hart;
  const access = locateWord(hart, base, offset, false);
  if (access.isWholeWord && space.rules['pointer-bytes'] === 'fault' && !isData(memory.get(access.address))) {
    throw access.fault(
      'type-mismatch',
      'that word holds a pointer, and a floating-point register holds only data',
      'copy pointers with lw and sw',
    );
  }
  permit(space, access);
  const { area, address } = access;
  return area === Area.Tagged ? space.tagged.loadPart(address, 4) | 0 : memory.view.getInt32(address, true);
}

export function loadFloat(hart: ObjectHart, { fd, rs1, immediate }: Decoded, width: number): void {
  const low = loadWord(hart, rs1, immediate);
  hart.floats.setBits(fd, low, width === 8 ? loadWord(hart, rs1, immediate + 4) : NAN_BOX);
}

/** What two words may need in boxes, since misaligned ones lie in three. */
export const DOUBLE_BOX_BYTES = 16;

/** Both words of a double are checked, and their boxes reserved, before either is written. */
export function storeFloat(hart: ObjectHart, { fs2, rs1, immediate }: Decoded, width: number): void {
  const { floats, registers } = hart;
  const [low, high] = [floats.low(fs2), floats.high(fs2)];
  const { area, isWholeWord } = locateWord(hart, rs1, immediate, true);
  if (width === 8) {
    locateWord(hart, rs1, immediate + 4, true);
    if (area === Area.Tagged && !(isWholeWord && fitsSmall(high))) hart.space.heap.reserve(DOUBLE_BOX_BYTES);
  }
  for (let offset = 0; offset < width; offset += 4) {
    registers.setData(Register.Operand, offset === 0 ? low : high);
    store(hart, Register.Operand, rs1, immediate + offset, 4);
  }
}
