// The rules behind `frame-slot`: a return address lives only in ra and in its routine's return slot.
import { Area, type Access } from '../../objects/access.js';
import { GATE_SLOT_OFFSET, RETURN_SLOT_OFFSET, Shape, frameShape } from '../../objects/frame-layout.js';
import { RETURN_ADDRESS } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { permit } from '../../objects/word-rules.js';
import { isReserved, reservedPayload, reservedWord } from '../../objects/words.js';
import { HOST_RETURN } from '../hart.js';
import type { ObjectHart } from './hart.js';

/**
 * In a frame made by push, saving or loading ra through x2 uses its hidden slot, whatever the offset or
 * opcode; so does x3 in a gate frame. Returns whether this is such an access, and has then located it.
 */
export function locateHiddenSlot(hart: ObjectHart, base: number, moved: number, writes: boolean): boolean {
  if (base !== Register.Sp || (moved !== Register.Ra && moved !== Register.Root)) return false;
  const { top, ownsTop } = hart.stacks;
  const shape = frameShape(hart.memory, top);
  if (!ownsTop || !(shape & (moved === Register.Ra ? Shape.Fixed : Shape.Gate))) return false;
  const access = hart.access.begin(base, 0, 4, writes, true);
  if (shape & Shape.Terminal) {
    throw access.fault(
      'frame-slot',
      'a terminal frame has no slot for ra',
      'a routine that calls needs push, not pusht',
    );
  }
  access.address = top + (moved === Register.Ra ? RETURN_SLOT_OFFSET : GATE_SLOT_OFFSET);
  access.inOwnFrame = access.hidden = true;
  return true;
}

export function checkNotReturnSlot(access: Access, word: number): void {
  if (!isReserved(word)) return;
  throw access.fault(
    'frame-slot',
    "that word is the frame's return slot, which only its owner may load, and only into ra",
    access.writes ? 'a store that reaches the return slot is usually an overrun of a local array' : undefined,
  );
}

/** A misaligned access may touch two words. */
export function checkTouchesNoReturnSlot({ memory }: ObjectHart, access: Access): void {
  if (access.area !== Area.Tagged) return;
  checkNotReturnSlot(access, memory.get(access.address));
  checkNotReturnSlot(access, memory.get(access.lastAddress));
}

export function loadReturnSlot(hart: ObjectHart, rd: number, access: Access, word: number): void {
  if (rd !== Register.Ra || !access.inOwnFrame) checkNotReturnSlot(access, word);
  permit(hart.space, access);
  const address = reservedPayload(word) & ~1;
  const code = address === HOST_RETURN ? HOST_RETURN : hart.blockAt(address).start;
  hart.registers.set(rd, address, code | RETURN_ADDRESS, reservedPayload(word) & 1);
}

export function storeReturnAddress(
  { registers, memory, space, machineMode }: ObjectHart,
  access: Access,
): void {
  const { source, address, isWholeWord } = access;
  if (
    isWholeWord &&
    access.inOwnFrame &&
    access.register === Register.Sp &&
    (access.hidden || !access.slot)
  ) {
    permit(space, access);
    // The address is even, which leaves room for the library-entry bit.
    return memory.set(address, reservedWord(registers.value(source) | (registers.attribute(source) & 1)));
  }
  if (!isWholeWord || !machineMode) {
    throw access.fault(
      'frame-slot',
      "a return address can be stored only in its routine's own frame, through sp",
      'save it with sw ra, n(sp), or with sp ra, 0(frame) after a push',
    );
  }
  checkNotReturnSlot(access, memory.get(address));
  permit(space, access);
  space.tagged.store(address, source);
}
