// The flat machine's fast paths.
import { RESERVED } from '../core/flat/handlers.js';
import type { FlatHart } from '../core/flat/hart.js';
import { GRANULE_BYTES, GRANULE_SHIFT, STORE_MAP_START, WINDOW_START } from '../core/flat/memory.js';
import { Seen } from '../core/profile.js';
import type { Decoded, Operation } from '../isa/instruction.js';
import { add, and, geu, load, ne, or, shr, store, sub, type Operand } from '../wasm/expressions.js';
import { arithmeticResult } from './arithmetic.js';
import { atomicResult, setReservation, storeIfReserved } from './atomics.js';
import type { Emitter } from './emitter.js';
import { emitFlatFloatAccess } from './float-accesses.js';
import { emitFloat } from './float.js';
import type { Model } from './model.js';
import { effectiveAddress, extendReach, isWithinReach } from './reach.js';
import { emitVector } from './vector.js';

type FlatEmitter = Emitter<FlatHart>;

/** Serves `misaligned-access`. */
function checkAlignment(emitter: FlatEmitter, address: Operand, width: number): void {
  if (emitter.hart.dialect.alignsAccesses && width > 1) emitter.exitIf(and(address, width - 1));
}

/** Where a load comes from, as an offset into the window. */
function loadPlace(emitter: FlatEmitter, decoded: Decoded, width: number, indexed: boolean): Operand {
  const { flat } = emitter.hart;
  const { address, offset } = effectiveAddress(emitter, decoded, indexed);
  checkAlignment(emitter, address, width);
  const inWindow = emitter.hold(sub(address, flat.start));
  if (!isWithinReach(emitter.known(decoded.rs1).reach, offset, width)) {
    emitter.exitIf(geu(inWindow, flat.size - width + 1));
    extendReach(emitter, decoded.rs1, offset, width, false);
  }
  return inWindow;
}

function emitLoad(
  emitter: FlatEmitter,
  decoded: Decoded,
  width: number,
  signed: boolean,
  indexed: boolean,
): void {
  emitter.setData(decoded.rd, load(loadPlace(emitter, decoded, width, indexed), WINDOW_START, width, signed));
}

/** Where a store to a guest address goes, once the store map has allowed it. */
function storePlace(emitter: FlatEmitter, address: Operand, seen: number, width = 4): Operand {
  checkAlignment(emitter, address, width);
  const open = load(shr(address, GRANULE_SHIFT), STORE_MAP_START, 1);
  // Most stores find their whole granule open. One to a variable just behind the code does not.
  emitter.require(and(seen & Seen.Unruly ? add(open, and(address, GRANULE_BYTES - 1)) : open, GRANULE_BYTES));
  return add(address, emitter.hart.flat.shift);
}

function atomicAddress(emitter: FlatEmitter, { rs1 }: Decoded): Operand {
  const address = emitter.hold(emitter.value(rs1));
  emitter.exitIf(and(address, 3));
  return address;
}

const nothing = (): void => {};

const FAST_PATHS: Partial<Record<Operation, (emitter: FlatEmitter, decoded: Decoded, seen: number) => void>> =
  {
    lui: (emitter, { rd, immediate }) => emitter.setData(rd, immediate),
    auipc: (emitter, { rd, immediate }) => emitter.setData(rd, (emitter.address + immediate) | 0),
    fence: nothing,
    'fence.i': nothing,
    'lr.w'(emitter, decoded) {
      const address = atomicAddress(emitter, decoded);
      emitLoad(emitter, decoded, 4, true, false);
      setReservation(emitter, or(address, RESERVED), 0, 0);
    },
    'sc.w'(emitter, decoded, seen) {
      const address = atomicAddress(emitter, decoded);
      storeIfReserved(emitter, decoded.rd, { value: or(address, RESERVED), tag: 0, attribute: 0 }, () =>
        emitter.emit(store(storePlace(emitter, address, seen), 0, emitter.value(decoded.rs2))),
      );
    },
  };

export const FLAT_MODEL: Model<FlatHart> = {
  instruction(emitter, { decoded, seen }) {
    const {
      instruction: { effect },
      rd,
      rs2,
      rs3,
    } = decoded;
    if (emitter.hart.dialect.guardsGap && /load|store|atomic/.test(effect.kind)) return false;
    if (effect.kind === 'arithmetic') {
      emitter.setData(rd, arithmeticResult(emitter, decoded, effect.compute));
    } else if (effect.kind === 'load') {
      emitLoad(emitter, decoded, effect.width, effect.signed, effect.indexed);
    } else if (effect.kind === 'store') {
      const { address } = effectiveAddress(emitter, decoded, effect.indexed);
      const value = emitter.value(effect.indexed ? rs3 : rs2);
      emitter.emit(store(storePlace(emitter, address, seen, effect.width), 0, value, effect.width));
    } else if (effect.kind === 'vector') {
      return emitVector(emitter, decoded);
    } else if (effect.kind === 'float') {
      return emitFloat(emitter, decoded, effect);
    } else if (effect.kind === 'float-load' || effect.kind === 'float-store') {
      return emitFlatFloatAccess(emitter, decoded, effect, (word, writes) =>
        writes
          ? storePlace(emitter, effectiveAddress(emitter, word, false).address, seen)
          : add(loadPlace(emitter, word, 4, false), WINDOW_START),
      );
    } else if (effect.kind === 'atomic') {
      const place = storePlace(emitter, atomicAddress(emitter, decoded), seen);
      const old = emitter.hold(load(place));
      emitter.emit(store(place, 0, atomicResult(emitter, decoded, old)));
      emitter.setData(rd, old);
    } else {
      const fastPath = effect.kind === 'special' && FAST_PATHS[effect.operation];
      if (!fastPath) return false;
      fastPath(emitter, decoded, seen);
    }
    return true;
  },

  transfer(emitter, { decoded: { rd, rs1, immediate, instruction }, upper, next, target }) {
    let destination: Operand | undefined = target;
    if (upper) {
      emitter.setData(upper.rd, (emitter.address + upper.immediate) | 0);
    } else if (instruction.mnemonic === 'jalr') {
      const computed = emitter.hold(and(add(emitter.value(rs1), immediate), ~1));
      emitter.exitIf(
        target === undefined ? emitter.hart.misalignedBits & 2 && and(computed, 2) : ne(computed, target),
      );
      destination ??= computed;
    }
    emitter.setData(rd, next);
    return destination ?? next;
  },
};
