// What vector accesses have in common on both machines.
import type { Transfer } from '../../isa/vector/transfer.js';
import type { VectorHost } from '../../isa/vector/unit.js';
import { Fault } from '../../objects/fault.js';

export type VectorMemory = Pick<VectorHost, 'load' | 'store'>;

/** Visits the pieces in order. A fault names its element, or ends a fault-only-first load before it. */
export function checkPieces(transfer: Transfer, check: (piece: number, offset: number) => void): void {
  let piece = 0;
  try {
    for (; piece < transfer.count; piece++) check(piece, transfer.offsetOf(piece));
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    const [element, field] = [transfer.elementOf(piece), piece % transfer.fields];
    if (!transfer.stopsAtFault || element === 0) {
      const place = `element ${element}${transfer.fields > 1 ? `, field ${field}` : ''}`;
      throw new Fault(thrown.name, `${place}: ${thrown.reason}`, thrown.details);
    }
    transfer.count = piece - field;
  }
}

/** Sign-extended. */
export function readPiece(view: DataView, address: number, width: number): number {
  if (width === 4) return view.getInt32(address, true);
  return width === 1 ? view.getInt8(address) : view.getInt16(address, true);
}

export function readRun(view: DataView, address: number, { values, count, width }: Transfer): void {
  for (let piece = 0; piece < count; piece++) values[piece] = readPiece(view, address + piece * width, width);
}

export function writeRun(view: DataView, address: number, { values, count, width }: Transfer): void {
  if (width === 4) for (let i = 0; i < count; i++) view.setInt32(address + 4 * i, values[i], true);
  else if (width === 1) for (let i = 0; i < count; i++) view.setInt8(address + i, values[i]);
  else for (let i = 0; i < count; i++) view.setInt16(address + 2 * i, values[i], true);
}
