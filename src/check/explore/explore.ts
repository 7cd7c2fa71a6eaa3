// A breadth-first search of all that a program and the collectors can do to one another's keys.
import type { MachineState } from '../../core/snapshot.js';
import type { Rules } from '../../objects/rules.js';
import { Bench } from './bench.js';
import { MOVES, START, type Move, type Truth } from './moves.js';

export const DEFAULT_BOUND = 11;

/** Each waiting state holds a snapshot of a few kilobytes. */
const MOST_WAITING = 300_000;

export interface Exploration {
  /** Every sequence of up to this many moves has been tried. */
  readonly bound: number;
  readonly states: number;
  readonly transitions: number;
  /** The shortest sequence that breaks a promise, and what its last move should have done. */
  readonly breach?: { readonly moves: readonly Move[]; readonly message: string };
}

interface Path {
  readonly move: Move;
  readonly before?: Path;
}

interface Waiting {
  readonly state: MachineState;
  readonly truth: Truth;
  readonly path?: Path;
}

const movesOf = (path?: Path): Move[] => (path ? [...movesOf(path.before), path.move] : []);

/** Yields after each length. It ends at the bound, at a breach, or earlier if the states would fill memory. */
export function* explore(bound: number, rules: Rules): Generator<Exploration> {
  const bench = new Bench(rules);
  const { machine } = bench;
  const seen = new Set([bench.fingerprint(START)]);
  let waiting: Waiting[] = [{ state: machine.snapshot(), truth: START }];
  let transitions = 0;
  for (let length = 1; length <= bound; length++) {
    const next: Waiting[] = [];
    const keeps = length < bound && waiting.length <= MOST_WAITING;
    for (const { state, truth, path: before } of waiting) {
      for (const move of MOVES) {
        if (move.possible?.(truth) === false) continue;
        machine.restore(state);
        transitions++;
        const message = bench.play(move, truth);
        if (message) {
          const breach = { moves: movesOf({ move, before }), message };
          return yield { bound: length - 1, states: seen.size, transitions, breach };
        }
        if (move.probe || machine.processor.ending) continue;
        const after = move.then?.(truth) ?? truth;
        const isNew = seen.size < seen.add(bench.fingerprint(after)).size;
        if (isNew && keeps) next.push({ state: machine.snapshot(), truth: after, path: { move, before } });
      }
    }
    yield { bound: length, states: seen.size, transitions };
    if (!keeps) return;
    waiting = next;
  }
}
