// What the fast paths of vector instructions are written with: WebAssembly's 128-bit values, and their writer.
// prettier-ignore
import {
  add, bytes, code, load, ltu, select, store, sub, unsigned, type Bytes, type Operand,
} from '../../wasm/expressions.js';
import type { FunctionBody } from '../../wasm/function-body.js';

/** The interpreter's loop knows a plan only as it runs. The translator knows it beforehand, and so emits far less. */
export interface VectorWriter {
  readonly body: FunctionBody;
  readonly hasObjects: boolean;
  readonly plan: Operand;
  /** The value in rs2, and what rs1 holds. */
  readonly stride: Operand;
  readonly scalar: Operand;
  readonly tag: Operand;
  readonly attribute: Operand;
  readonly local: Operand;
  variable(value: Operand): { get: Operand; set: (value: Operand) => void };
  /** Leaves the instruction to its handler. Nothing may have changed yet. */
  exitIf(condition: Operand): void;
  /** Ends the instruction, with this for rd. */
  give(result: Operand): void;
}

export const hold = (w: VectorWriter, value: Operand): Operand =>
  typeof value === 'number' ? value : w.variable(value).get;

export const least = (a: Operand, b: Operand): Operand => select(ltu(a, b), a, b);

export function when(
  { body }: VectorWriter,
  condition: Operand,
  then: () => void,
  otherwise?: () => void,
): void {
  if (typeof condition !== 'number') body.when(condition, then, otherwise);
  else (condition ? then : otherwise)?.();
}

/** Runs the one of `ways` that `index` names. */
export function pick({ body }: VectorWriter, index: Operand, ways: readonly (() => void)[]): void {
  if (typeof index === 'number') return ways[index]();
  const done = body.open('block');
  body.branchByIndex(
    index,
    ways.map(() => body.open('block')),
    done,
  );
  for (const way of ways.toReversed()) {
    body.close();
    way();
    body.branch(done);
  }
  body.close();
}

/** For each multiple of `step` below `length`, and at least once. */
export function repeat(w: VectorWriter, length: Operand, step: number, write: (at: Operand) => void): void {
  const at = w.variable(0);
  const again = w.body.open('loop');
  write(at.get);
  at.set(add(at.get, step));
  w.body.branchIf(ltu(at.get, length), again);
  w.body.close();
}

export const simd = (opcode: number, ...operands: Operand[]): Bytes =>
  `${operands.map(code).join('')}\xfd${unsigned(opcode)}`;
export const load128 = (address: Operand): Bytes => `${simd(0x00, address)}\0\0`;
export const store128 = (address: Operand, value: Bytes): Bytes => `${simd(0x0b, address, value)}\0\0`;
export const splat = (widthShift: number, value: Operand): Bytes => simd(0x0f + widthShift, value);

const [CONSTANT, BYTES_BELOW, BIT_SELECT] = [0x0c, 0x25, 0x52];

/** Writes `length` bytes, sixteen at a time. It reads, and writes back, up to fifteen after them. */
export function fill(w: VectorWriter, to: Operand, length: Operand, valueAt: (at: Operand) => Bytes): void {
  const numbers = simd(CONSTANT) + bytes(...new Array(16).keys());
  repeat(w, length, 16, (at) => {
    const wanted = simd(BYTES_BELOW, numbers, splat(0, least(sub(length, at), 16)));
    w.body.emit(store128(add(to, at), simd(BIT_SELECT, valueAt(at), load128(add(to, at)), wanted)));
  });
}

export const copy = (w: VectorWriter, to: Operand, from: Operand, length: Operand): void =>
  fill(w, to, length, (at) => load128(add(from, at)));

export function copyElement(w: VectorWriter, to: Operand, from: Operand, widthShift: Operand): void {
  pick(
    w,
    widthShift,
    [1, 2, 4].map((width) => () => w.body.emit(store(to, 0, load(from, 0, width), width))),
  );
}
