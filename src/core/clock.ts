/** A timing model, as the machine sees it. It hears the event stream, and decides nothing but what `cycle` reads. */
export interface Clock {
  /** The cycles before the next instruction can start. */
  readonly elapsed: number;
  /** The cycles until the last instruction has left the pipeline. */
  readonly cycles: number;
  /** What a snapshot of it takes. */
  readonly stateBytes: number;
  report(): TimingReport;
  capture(): unknown;
  restore(state: unknown): void;
}

export interface TimingReport {
  readonly core: string;
  /** Cycles by cause. With the count of instructions they add up to `cycles`. */
  readonly stalls: Readonly<Record<string, number>>;
  /** Of those that the core has, and the program used. */
  readonly caches: Readonly<Record<string, { readonly accesses: number; readonly misses: number }>>;
  /** Conditional branches, and those after which the wrong instructions were fetched. */
  readonly branches: { readonly count: number; readonly mispredicted: number };
}
