// The flat machine's fast paths.
import type { FlatHart } from '../core/flat/hart.js';
import { GRANULE_SHIFT, STORE_MAP_START, WINDOW_START } from '../core/flat/memory.js';
import { arithmeticResult } from './arithmetic.js';
import type { Emitter } from './emitter.js';
import type { Model } from './model.js';
import { effectiveAddress, extendReach, isWithinReach } from './reach.js';
import { add, and, geu, load, ne, shr, store, sub, type Operand } from './wasm/expressions.js';

export const FLAT_MODEL: Model<FlatHart> = {
  instruction(emitter, { decoded }) {
    const {
      instruction: { effect },
      rd,
      rs1,
      rs2,
      rs3,
      immediate,
    } = decoded;
    const { flat } = emitter.hart;
    if (effect.kind === 'arithmetic') {
      emitter.setData(rd, arithmeticResult(emitter, decoded, effect.compute));
    } else if (effect.kind === 'load') {
      const { address, offset } = effectiveAddress(emitter, decoded, effect.indexed);
      const inWindow = emitter.hold(sub(address, flat.start));
      if (!isWithinReach(emitter.known(rs1).reach, offset, effect.width, false)) {
        emitter.exitIf(geu(inWindow, flat.size - effect.width + 1));
        extendReach(emitter, rs1, offset, effect.width, false);
      }
      emitter.setData(rd, load(inWindow, WINDOW_START, effect.width, effect.signed));
    } else if (effect.kind === 'store') {
      const { address } = effectiveAddress(emitter, decoded, effect.indexed);
      const value = emitter.value(effect.indexed ? rs3 : rs2);
      emitter.require(load(shr(address, GRANULE_SHIFT), STORE_MAP_START, 1));
      emitter.emit(store(add(address, flat.shift), 0, value, effect.width));
    } else if (effect.kind === 'special' && (effect.operation === 'lui' || effect.operation === 'auipc')) {
      emitter.setData(rd, effect.operation === 'lui' ? immediate : (emitter.address + immediate) | 0);
    } else {
      return effect.kind === 'special' && effect.operation.startsWith('fence');
    }
    return true;
  },

  transfer(
    emitter: Emitter<FlatHart>,
    { decoded: { rd, rs1, immediate, instruction }, upper, next, target },
  ) {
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
