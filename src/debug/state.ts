import { enablePatches, produceWithPatches, type Draft } from 'immer';
import type { Machine, Outcome } from '../run/machine.js';
import type { Place, Stats, Value } from '../run/views/views.js';

/** An immutable picture of the debugger. Parts that did not change are the same objects as in the last one. */
export interface DebuggerState {
  /** `running` while a motion is under way, and `waiting` while one needs input. */
  readonly status: 'paused' | 'running' | 'waiting' | 'exited' | 'faulted' | 'limit';
  /** How many instructions have run. */
  readonly instructions: number;
  /** The most that have ever run: more than `instructions` after going back. */
  readonly furthest: number;
  readonly place: Place;
  /** x0 to x31. */
  readonly registers: readonly Value[];
  /** In hex: those of the floating-point registers and fcsr that are not 0. */
  readonly floats?: Readonly<Record<string, string>>;
  readonly frameCount: number;
  readonly stats: Stats;
  readonly history: { readonly checkpoints: number; readonly bytes: number; readonly capBytes: number };
}

/** An Immer patch to the state. */
export interface Change {
  readonly op: 'add' | 'remove' | 'replace';
  readonly path: readonly (string | number)[];
  readonly value?: unknown;
}

export function statusOf({ status }: Outcome): DebuggerState['status'] {
  return status === 'breakpoint' ? 'paused' : status;
}

export const registersOf = (machine: Machine): Value[] =>
  Array.from({ length: 32 }, (_, register) => machine.register(register));

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** Writes only what differs, so that the patches name exactly that. */
function merge(draft: Record<string, unknown>, fresh: Record<string, unknown>): void {
  for (const key of Object.keys(draft)) if (!(key in fresh)) delete draft[key];
  for (const [key, value] of Object.entries(fresh)) {
    const old = draft[key];
    if (isPlain(old) && isPlain(value)) merge(old, value);
    else if (old !== value) draft[key] = value;
  }
}

export function advanceState(old: DebuggerState, fresh: DebuggerState): [DebuggerState, readonly Change[]] {
  enablePatches();
  const [state, changes] = produceWithPatches(old, (draft: Draft<DebuggerState>) =>
    merge(draft, { ...fresh }),
  );
  return [state, changes];
}

export function changedRegisters(changes: readonly Change[]): Set<number> {
  return new Set(changes.filter(({ path }) => path[0] === 'registers').map(({ path }) => Number(path[1])));
}
