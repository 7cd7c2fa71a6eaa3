/** What the services remember between calls. It is plain data, so that a snapshot can copy it. */
export interface ServiceState {
  /** Milliseconds, which the clock counts though nobody waits for them. */
  slept: number;
  /** The 48 bits of each random stream, by its number. */
  streams: Record<number, number>;
  /** Blocks from Venus's `malloc` that are not yet freed. */
  liveBlocks: number;
  /** The low half of a console command is in `tohost`. */
  awaitsHighHalf: boolean;
  /** On the flat machine, once there is one: their sizes by address, and the holes in order. */
  blocks?: { sizes: Record<number, number>; holes: { address: number; size: number }[] };
}

export const firstServiceState = (): ServiceState => ({
  slept: 0,
  streams: {},
  liveBlocks: 0,
  awaitsHighHalf: false,
});

/** A service did what it has always done, but another tool would have done otherwise. */
export interface Doubt {
  readonly pc: number;
  readonly message: string;
  readonly hint: string;
}

export type DoubtKind = 'rest-of-line' | 'no-number' | 'float-register' | 'getcwd' | 'no-linux-call';
