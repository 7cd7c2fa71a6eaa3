// What a compiler's debugging information tells of local variables. It stands in for a compiler that knows of frames.
import type { Range } from './memory.js';

export interface Local {
  /** Absent for a compound literal, a temporary, or memory from `alloca`. */
  readonly name?: string;
  /** What it is, if it has no name. */
  readonly what?: string;
  readonly place?: { readonly file: number; readonly line: number };
  /** The code during which it lives, if not all of its function. */
  readonly scope?: Range;
}

/** Its bytes, counted from its frame's base. */
export interface PlacedLocal extends Local {
  readonly low: number;
  readonly high: number;
  /** How many of the first bytes are not its own, but might be what the pointer is for. */
  readonly slack?: number;
}

/** An instruction that bears on a pointer into a frame: arithmetic, but for `misses`. Only a `size` may write sp. */
export type Site =
  /** The result leads into `local`; with `expected`, only if it has that index. */
  | { readonly kind: 'placed'; readonly local: PlacedLocal; readonly expected?: number }
  /** The result is the start of `local`, which has `size` bytes, or as many as were last noted. */
  | { readonly kind: 'starts'; readonly local: Local; readonly size?: number }
  /** Before the instruction, `register` holds the size for the next site that has none. */
  | { readonly kind: 'size'; readonly register: number }
  /** A load or a store that is meant for `local`, at a constant offset that lies outside it. */
  | { readonly kind: 'misses'; readonly local: PlacedLocal }
  /** Where the result leads is not certain, so it keeps the frame's bounds. */
  | { readonly kind: 'uncertain' };

/** Addresses are link addresses. */
export interface LocalsMap {
  siteAt(address: number): Site | undefined;
  /** The variable at an index of the frame of the function that `address` is in. */
  localAt(address: number, index: number): PlacedLocal | undefined;
  /** For the function that `address` is in, as `FunctionRange` has it, but without reading the others. */
  stackParameterBytes?(address: number): number | undefined;
  /** Why some or all functions keep their frames' bounds, if the reason is damage. */
  readonly note?: string;
}

/** A copy would read `place`, which takes the whole line table to find. */
export function withFields<Base extends Local, More extends Partial<PlacedLocal>>(
  local: Base,
  more: More,
): Base & More {
  return Object.create(local, Object.getOwnPropertyDescriptors(more)) as Base & More;
}
