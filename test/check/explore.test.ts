import { afterEach, expect, test, vi } from 'vitest';
import { Bench } from '../../src/check/explore/bench.js';
import { explore } from '../../src/check/explore/explore.js';
import { MOVES, START } from '../../src/check/explore/moves.js';
import { KeySweep } from '../../src/gc/key-sweep.js';

afterEach(() => vi.restoreAllMocks());

const shortest = (bound, disable) =>
  [...explore(bound, disable)].at(-1).breach?.moves.map(({ name }) => name);

test.each([
  ['bounds', ['take a pointer', 'use it below its frame']],
  ['colours', ['call', 'return without a pop']],
  ['keys', ['call', 'take a pointer', 'return', 'use the pointer']],
  [
    'poisoning',
    ['call', 'return', 'call', 'take a pointer', 'return', 'call', 'sweep the keys', 'use the pointer'],
  ],
])('the shortest breach without %s', (check, moves) => {
  expect(shortest(10, [check])).toEqual(moves);
  expect(shortest(moves.length - 1, [check])).toBeUndefined();
});

test('it gets between the steps of a sweep, where a barrier is missing', () => {
  const { beginNextCycle } = KeySweep.prototype;
  vi.spyOn(KeySweep.prototype, 'beginNextCycle').mockImplementation(function () {
    beginNextCycle.call(this);
    // The old key stops being valid at once.
    for (const base of this.space.stacks.allFrames()) this.space.memory.set(base + 4, 0x7ffe);
  });
  expect(shortest(10, [])).toContain('one step of a sweep');
});

test('states that it merges have the same successors', () => {
  const bench = new Bench([]);
  const { machine } = bench;
  const successors = new Map();
  let merged = 0;
  const visit = (truth, depth) => {
    const [state, print] = [machine.snapshot(), bench.fingerprint(truth)];
    const moves = MOVES.filter((move) => !move.probe && move.possible?.(truth) !== false);
    const prints = moves.map((move) => {
      machine.restore(state);
      bench.play(move, truth);
      return bench.fingerprint(move.then?.(truth) ?? truth);
    });
    const known = successors.get(print);
    if (known) {
      merged++;
      expect(prints).toEqual(known.prints);
    }
    if (depth === 0 || known?.depth >= depth) return void successors.set(print, known ?? { prints, depth });
    successors.set(print, { prints, depth });
    for (const move of moves) {
      machine.restore(state);
      bench.play(move, truth);
      visit(move.then?.(truth) ?? truth, depth - 1);
    }
  };
  visit(START, 7);
  expect(merged).toBeGreaterThan(1000);
  expect(successors.size).toBe([...explore(7, [])].at(-1).states);
});
