// The loop's cases on the flat machine.
import { State } from '../../objects/memory.js';
// prettier-ignore
import {
  add, and, eq, geu, load, ne, or, sar, select, shl, shr, store, sub, xor, type Operand,
} from '../../wasm/expressions.js';
import { GRANULE_BYTES, GRANULE_SHIFT, STORE_MAP_START, WINDOW_START } from '../flat/memory.js';
import { CALLS, Fast, HISTORY_BITS, OnAccess } from './shortcut.js';
import type { LoopCases, LoopWriter } from './writer.js';

/** The slot of a `jalr`'s target, if that is in this block. Serves `misaligned-access`. */
export function targetSlot(loop: LoopWriter): Operand {
  const offset = loop.hold(sub(and(add(loop.a, loop.immediate), ~1), load(State.BlockStart)));
  const isMisaligned = and(add(offset, load(State.BlockStart)), load(State.MisalignedBits));
  loop.exitIf(or(geu(offset, load(State.BlockSize)), isMisaligned));
  return loop.slotAt(offset);
}

function link(loop: LoopWriter, slot: Operand): void {
  loop.setRegister(loop.rd, loop.nextPc, 0);
  loop.when(loop.has(CALLS), () => loop.countCall());
  loop.goTo(slot);
}

/** The bytes of an access that stand at the bottom of `bits`, extended. */
export function extended(loop: LoopWriter, bits: Operand): Operand {
  const unused = loop.hold(shl(xor(lastByte(loop), 3), 3));
  const high = loop.hold(shl(bits, unused));
  return select(loop.has(OnAccess.Signed), sar(high, unused), shr(high, unused));
}

export const accessOffset = ({ immediate }: LoopWriter): Operand => sar(immediate, HISTORY_BITS);
export const lastByte = ({ packed }: LoopWriter): Operand => and(shr(packed, OnAccess.LastByte), 3);

/** Serves `misaligned-access`. */
function effectiveAddress(loop: LoopWriter): Operand {
  const address = loop.hold(add(loop.a, accessOffset(loop)));
  loop.exitIf(and(and(address, lastByte(loop)), load(State.AlignedBits)));
  return address;
}

export const FLAT_CASES: LoopCases = {
  cases: {
    [Fast.Link]: (loop) => link(loop, loop.immediate),
    [Fast.Indirect]: (loop) => link(loop, targetSlot(loop)),
    [Fast.Return]: (loop) => loop.goTo(targetSlot(loop), 'return'),
    // These serve `access-fault`.
    [Fast.Load](loop) {
      const inWindow = loop.hold(sub(effectiveAddress(loop), load(State.WindowStart)));
      loop.exitIf(geu(inWindow, sub(load(State.WindowSize), 3)));
      loop.giveData(extended(loop, load(inWindow, WINDOW_START)));
    },
    [Fast.Store](loop) {
      const address = effectiveAddress(loop);
      loop.exitIf(ne(load(shr(address, GRANULE_SHIFT), STORE_MAP_START, 1), GRANULE_BYTES));
      const inWindow = loop.hold(sub(address, load(State.WindowStart)));
      for (const width of [4, 1, 2]) {
        loop.when(eq(lastByte(loop), width - 1), () => {
          loop.emit(store(inWindow, WINDOW_START, loop.b, width));
          loop.next();
        });
      }
      loop.next();
    },
  },
};
