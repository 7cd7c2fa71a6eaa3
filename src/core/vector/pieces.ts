// What vector accesses have in common on both machines.
import type { Transfer } from '../../isa/vector/transfer.js';
import type { VectorHost } from '../../isa/vector/unit.js';
import { Fault } from '../../objects/fault.js';

export type VectorMemory = Pick<VectorHost, 'load' | 'store'>;

/** Visits the pieces in order. A fault names its element, or ends a fault-only-first load before it. */
export function checkPieces(transfer: Transfer, check: (piece: number, offset: number) => void): void {
  let piece = 0;
  try {
    for (; piece < transfer.count; piece++) check(piece, transfer.offsets[piece]);
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    const [element, field] = [transfer.elements[piece], piece % transfer.fields];
    if (!transfer.stopsAtFault || element === 0) {
      const place = `element ${element}${transfer.fields > 1 ? `, field ${field}` : ''}`;
      throw new Fault(thrown.name, `${place}: ${thrown.reason}`, thrown.details);
    }
    transfer.count = piece - field;
  }
}
