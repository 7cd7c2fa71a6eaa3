import { alignUp } from '../text/numbers.js';
import { type Cursor, type Output, Piece } from './chunk.js';

const NOP = 0x13;
const COMPRESSED_NOP = 0x01;

export interface Filler {
  readonly value: number;
  readonly width: number;
}

export interface Alignment {
  readonly bytes: number;
  /** Code is padded with instructions that do nothing, and data with zeros, unless this is given. */
  readonly filler?: Filler;
  /** If more padding than this is needed, there is none. */
  readonly most?: number;
}

export function paddingAt(address: number, { bytes, most = Infinity }: Alignment): number {
  const size = alignUp(address, bytes) - address;
  return size > most ? 0 : size;
}

export function fill(output: Output, site: number, size: number, { value, width }: Filler): void {
  if (value === 0) return;
  for (let i = 0; i < size; i++) if (i % width < 4) output.put(site + i, 1, value >> (8 * (i % width)));
}

export class Padding extends Piece {
  constructor(
    cursor: Cursor,
    private readonly alignment: Alignment,
  ) {
    super(cursor, undefined);
  }

  override sizeAt(address: number): number {
    return paddingAt(address, this.alignment);
  }

  apply(site: number, output: Output): void {
    const { size, alignment } = this;
    if (alignment.filler) return fill(output, site, size, alignment.filler);
    if (this.chunk.kind !== 'code') return;
    if (size & 2) output.put(site + (size & 1), 2, COMPRESSED_NOP);
    for (let i = size & 3; i < size; i += 4) output.put(site + i, 4, NOP);
  }
}
