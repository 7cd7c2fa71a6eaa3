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
  /** In bytes from the base register's pointer. */
  readonly offsets = new Int32Array(MOST_PIECES);
  readonly elements = new Int32Array(MOST_PIECES);
  /** A load leaves them sign-extended, and a store takes their low bytes. */
  readonly values = new Int32Array(MOST_PIECES);
  /** A fault after element 0 only cuts `count` down to the elements before it. */
  stopsAtFault = false;

  /** So many elements, end to end. */
  begin(width: number, count: number, fields = 1, stopsAtFault = false): this {
    this.width = width;
    this.count = 0;
    this.fields = fields;
    this.stopsAtFault = stopsAtFault;
    for (let element = 0; element < count; element++) this.add(element, element * fields * width);
    return this;
  }

  add(element: number, offset: number): void {
    for (let field = 0; field < this.fields; field++) {
      this.elements[this.count] = element;
      this.offsets[this.count++] = offset + field * this.width;
    }
  }
}
