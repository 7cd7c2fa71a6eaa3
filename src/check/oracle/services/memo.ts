import type { World } from '../world.js';

/** By number. One that returns a number puts that in a0. */
export type Services = Record<number, ((world: World) => number | void) | undefined>;

/** What services and devices keep from one call to the next. */
export interface Memo {
  slept: number;
  displayed: number;
  readonly streams: Map<number, bigint>;
  /** The low half of a command for the console is in `tohost`. */
  awaitsHighHalf: boolean;
  liveBlocks: number;
  /** Venus's, on the flat machine, by rising address. */
  readonly blocks: { readonly address: number; size: number; isFree: boolean }[];
}

export const newMemo = (): Memo => ({
  slept: 0,
  displayed: 0,
  streams: new Map(),
  awaitsHighHalf: false,
  liveBlocks: 0,
  blocks: [],
});
