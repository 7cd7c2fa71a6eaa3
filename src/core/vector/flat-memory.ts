import type { FlatHart } from '../flat/hart.js';
import { GRANULE_BYTES, GRANULE_SHIFT, STORE_MAP_START } from '../flat/memory.js';
import { checkPieces, copyBytes, type VectorMemory } from './pieces.js';

export function flatVectorMemory(hart: FlatHart): VectorMemory {
  const { flat, registers, events } = hart;
  const { bytes, view } = hart.memory;

  /** Whether the store map lets a store go anywhere in these bytes. */
  function isOpen(address: number, length: number): boolean {
    const last = (address + length - 1) >>> GRANULE_SHIFT;
    for (let granule = address >>> GRANULE_SHIFT; granule <= last; granule++)
      if (bytes[STORE_MAP_START + granule] !== GRANULE_BYTES) return false;
    return flat.contains(address, length);
  }

  return {
    load(base, transfer) {
      const { width, values } = transfer;
      checkPieces(transfer, (piece, offset) => void (values[piece] = hart.load(base, offset, width, true)));
    },

    store(base, transfer) {
      const { width, values, offsets, count } = transfer;
      const address = registers.value(base);
      checkPieces(transfer, (piece, offset) => {
        flat.check((address + offset) | 0, width, 'store', base, offset);
        if (events.accessing) hart.announce(base, offset, width, true, values[piece]);
      });
      for (let piece = 0; piece < count; piece++)
        hart.write((address + offsets[piece]) | 0, width, values[piece]);
    },

    copyIn(base, to, length) {
      const address = registers.value(base);
      if (events.accessing || !flat.isInWindow(address, length)) return false;
      copyBytes(view, (address + flat.shift) | 0, to, 0, length);
      return true;
    },

    copyOut(base, from, length) {
      const address = registers.value(base);
      if (events.accessing || !isOpen(address, length)) return false;
      copyBytes(from, 0, view, (address + flat.shift) | 0, length);
      return true;
    },
  };
}
