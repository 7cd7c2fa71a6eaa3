// Data that has to wait for addresses.
import { type Cursor, Fixup, type Layout, type Output, Piece } from './chunk.js';
import { type Integer, fitsBytes } from './expressions/arithmetic.js';
import { isAddress, plainNumber } from './expressions/evaluate.js';
import { type Expression, isOperation } from './expressions/expression.js';
import { LIMITS } from './limits.js';
import { Mistake } from './mistakes.js';
import { type Filler, fill } from './padding.js';
import { tooLarge } from './unit.js';

export function bytesOf(value: Integer, width: number, at?: number): Uint8Array {
  if (!fitsBytes(value, width)) {
    throw new Mistake(`${value} does not fit in ${width === 1 ? 'a byte' : `${width} bytes`}`, at);
  }
  const bytes = new Uint8Array(width);
  for (let i = 0; i < width; i++) bytes[i] = Number(BigInt.asUintN(8, BigInt(value) >> BigInt(8 * i)));
  return bytes;
}

export function checkedCount(count: Integer, at?: number): number {
  if (count < 0) throw new Mistake(`a size cannot be negative, but this is ${count}`, at);
  if (count > LIMITS.programBytes) throw tooLarge();
  return Number(count);
}

export function leb128(value: Integer, signed: boolean, leastBytes = 1): number[] {
  const bytes: number[] = [];
  for (let rest = signed ? BigInt(value) : BigInt.asUintN(64, BigInt(value)); ;) {
    const low = Number(rest & 127n);
    rest >>= 7n;
    const isLast = rest === (signed && low >= 64 ? -1n : 0n) && bytes.length + 1 >= leastBytes;
    bytes.push(isLast ? low : low | 128);
    if (isLast) return bytes;
  }
}

function putAll(output: Output, site: number, bytes: ArrayLike<number>): void {
  for (let i = 0; i < bytes.length; i++) output.put(site + i, 1, bytes[i]);
}

export class LateValue extends Fixup {
  constructor(
    cursor: Cursor,
    at: number | undefined,
    private readonly expression: Expression,
    private readonly width: number,
  ) {
    super(cursor, at);
  }

  apply(site: number, output: Output): void {
    const { expression, width, at } = this;
    const value = output.evaluate(expression);
    if (isAddress(value) && width < 4) throw new Mistake('an address needs 4 bytes', at, "use '.word'");
    if (isAddress(value)) output.refer(site, 'word', value.base);
    else if (width === 4 && isOperation(expression) && expression.operator === '-') {
      output.noteDifference(site, output.evaluate(expression.left), output.evaluate(expression.right));
    }
    putAll(output, site, bytesOf(plainNumber(value), width, at));
  }
}

/** A value, repeated a number of times that is known only in a layout. */
export class LateFill extends Piece {
  constructor(
    cursor: Cursor,
    at: number,
    private readonly count: Expression,
    private readonly filler: Filler,
  ) {
    super(cursor, at);
  }

  override measure(_: number, layout: Layout): number {
    const count = layout.evaluate(this.count);
    if (isAddress(count)) throw new Mistake('a size cannot be an address');
    return Math.max(0, Math.min(Number(count.amount) * this.filler.width, 2 * LIMITS.programBytes));
  }

  apply(site: number, output: Output): void {
    checkedCount(output.evaluate(this.count).amount);
    fill(output, site, this.size, this.filler);
  }
}

/** The bytes up to the target of an `.org`. */
export class Gap extends Piece {
  constructor(
    cursor: Cursor,
    at: number,
    private readonly target: Expression,
    private readonly byte: number,
  ) {
    super(cursor, at);
  }

  override measure(site: number, layout: Layout): number {
    return Math.max(0, Math.min(this.end(layout) - site, 2 * LIMITS.programBytes));
  }

  apply(site: number, output: Output): void {
    if (this.end(output) < site)
      throw new Mistake('this would move backwards: it counts from the start of the section');
    fill(output, site, this.size, { value: this.byte, width: 1 });
  }

  private end(addresses: Layout | Output): number {
    const { amount, base } = addresses.evaluate(this.target);
    return Number(amount) + (base ? 0 : this.chunk.address);
  }
}

/** It never shrinks, so that the layout settles. */
export class LateLeb128 extends Piece {
  override size = 1;

  constructor(
    cursor: Cursor,
    at: number,
    private readonly value: Expression,
    private readonly signed: boolean,
  ) {
    super(cursor, at);
  }

  override measure(_: number, layout: Layout): number {
    return leb128(layout.evaluate(this.value).amount, this.signed, this.size).length;
  }

  apply(site: number, output: Output): void {
    putAll(output, site, leb128(output.evaluate(this.value).amount, this.signed, this.size));
  }
}
