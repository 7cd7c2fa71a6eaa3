// Loads and stores for registers that hold only data: floating-point and vector ones. An instruction may have several
// pieces. Each obeys the rules of a scalar access of its width, and all pass before any is written.
import { Access, Area } from '../../objects/access.js';
import { Register } from '../../objects/registers.js';
import { permit } from '../../objects/word-rules.js';
import { isData } from '../../objects/words.js';
import { ObjectHart } from './hart.js';
import { storePlain } from './loads-and-stores.js';
import { checkTouchesNoReturnSlot } from './return-slots.js';

/** As messages name it. */
export type Unit = 'floating-point' | 'vector';

/** The rule behind `access-fault`, for these: a device can neither take a piece back nor be asked twice. */
function locatePiece(
  hart: ObjectHart,
  unit: Unit,
  base: number,
  offset: number,
  width: number,
  writes: boolean,
): Access {
  const access = hart.locate(base, offset, width, writes, false, true);
  if (access.area === Area.Device)
    throw access.fault(
      'access-fault',
      `a ${unit} instruction cannot reach a device`,
      'use integer loads and stores',
    );
  checkTouchesNoReturnSlot(hart, access);
  return access;
}

/** The rule behind `type-mismatch`, for these. The piece is in the low bits of the result. */
export function loadPiece(hart: ObjectHart, unit: Unit, base: number, offset: number, width: number): number {
  const { memory, space } = hart;
  const access = locatePiece(hart, unit, base, offset, width, false);
  if (access.isWholeWord && space.rules['pointer-bytes'] === 'fault' && !isData(memory.get(access.address))) {
    throw access.fault(
      'type-mismatch',
      `that word holds a pointer, and a ${unit} register holds only data`,
      'copy pointers with lw and sw',
    );
  }
  permit(space, access);
  const { area, address } = access;
  return area === Area.Tagged
    ? space.tagged.loadPart(address, width) | 0
    : memory.view.getInt32(address, true);
}

/** Makes every check of a store, and leaves `hart.access` where it lands. */
export function permitPiece(
  hart: ObjectHart,
  unit: Unit,
  base: number,
  offset: number,
  width: number,
  value: number,
): Access {
  const access = locatePiece(hart, unit, base, offset, width, true);
  access.source = Register.Operand;
  hart.registers.setData(Register.Operand, value);
  permit(hart.space, access);
  return access;
}

/** For a piece like the one last permitted, whose box is reserved. */
export function writePiece(hart: ObjectHart, address: number, value: number): void {
  const { access, registers, space } = hart;
  access.address = address;
  registers.setData(Register.Operand, value);
  if (access.isWholeWord) space.tagged.store(address, Register.Operand);
  else storePlain(hart, access, value);
}
