/** Eight registers of 1,024 bits, in bytes. */
export const MOST_PIECES = 1024;

/**
 * The memory accesses of one instruction, in order. A piece is an active element, or one field of it. Masked-off
 * elements have none, so nothing checks them.
 */
export class Transfer {
  /** The bytes of each piece. */
  width = 1;
  count = 0;
  fields = 1;
  /** The pieces lie end to end from offset 0, and belong to elements 0 and up. The next two arrays are then unused. */
  isRun = true;
  readonly offsets = new Int32Array(MOST_PIECES);
  readonly elements = new Int32Array(MOST_PIECES);
  /** A load leaves them sign-extended, and a store takes their low bytes. */
  readonly values = new Int32Array(MOST_PIECES);
  /** A fault after element 0 only cuts `count` down to the elements before it. */
  stopsAtFault = false;

  begin(width: number, count: number, fields = 1, stopsAtFault = false): this {
    this.width = width;
    this.count = count;
    this.fields = fields;
    this.isRun = true;
    this.stopsAtFault = stopsAtFault;
    return this;
  }

  /** In bytes from the base register's pointer. */
  offsetOf(piece: number): number {
    return this.isRun ? piece * this.width : this.offsets[piece];
  }

  elementOf(piece: number): number {
    return this.isRun ? (piece / this.fields) | 0 : this.elements[piece];
  }
}
