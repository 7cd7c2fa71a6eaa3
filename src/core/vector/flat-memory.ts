import type { FlatHart } from '../flat/hart.js';
import { checkPieces, type VectorMemory } from './pieces.js';

export function flatVectorMemory(hart: FlatHart): VectorMemory {
  const { registers, events } = hart;
  return {
    load(base, transfer) {
      const { width, values } = transfer;
      checkPieces(transfer, (piece, offset) => void (values[piece] = hart.load(base, offset, width, true)));
    },

    store(base, transfer) {
      const { width, values, offsets, count } = transfer;
      const address = registers.value(base);
      checkPieces(transfer, (piece, offset) => {
        hart.checkAccess(base, offset, width, 'store');
        if (events.accessing) hart.announce(base, offset, width, true, values[piece]);
      });
      for (let piece = 0; piece < count; piece++)
        hart.write((address + offsets[piece]) | 0, width, values[piece]);
    },
  };
}
