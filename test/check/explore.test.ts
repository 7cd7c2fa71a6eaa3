import { afterEach, expect, test, vi } from 'vitest';
import { Bench } from '../../src/check/explore/bench.js';
import { DEFAULT_BOUND, explore } from '../../src/check/explore/explore.js';
import { MOVES, START } from '../../src/check/explore/moves.js';
import { KeySweep } from '../../src/gc/key-sweep.js';
import { PRESETS } from '../../src/objects/rules.js';

afterEach(() => vi.restoreAllMocks());

const shortest = (bound, rule) =>
  [...explore(bound, { ...PRESETS.sheet, ...rule })].at(-1).breach?.moves.map(({ name }) => name);

test.each([
  ['bounds', ['call', "read above its caller's public area"]],
  ['colours', ['call', 'return without a pop']],
  ['keys', ['call', 'take a pointer', 'return', 'use the pointer']],
  [
    'poisoning',
    ['call', 'return', 'call', 'take a pointer', 'return', 'call', 'sweep the keys', 'use the pointer'],
  ],
  ['zeroing', ['read a new frame, where an old one stood']],
  ['public-area', ['call', "read above its caller's public area"]],
])('the shortest breach with %s weakened', (name, moves) => {
  expect(shortest(moves.length, { [name]: name === 'public-area' ? 'frame' : 'off' })).toEqual(moves);
});

test('without the barriers, a pointer that is stored in the middle of a cycle is lost', () => {
  expect(shortest(DEFAULT_BOUND, { 'sweep-barriers': 'off' }).slice(-4)).toEqual([
    'one step of a sweep',
    'store sp',
    'one step of a sweep',
    'use the stored pointer',
  ]);
});

test('the rules of c keep the promises', () => {
  expect(shortest(8, PRESETS.c)).toBeUndefined();
});

test('it gets between the steps of a sweep, where a barrier is missing', () => {
  const { beginNextCycle } = KeySweep.prototype;
  vi.spyOn(KeySweep.prototype, 'beginNextCycle').mockImplementation(function () {
    beginNextCycle.call(this);
    // The old key stops being valid at once.
    for (const base of this.space.stacks.allFrames()) this.space.memory.set(base + 4, 0x7ffe);
  });
  expect(shortest(10)).toContain('one step of a sweep');
});

test('states that it merges have the same successors', () => {
  const bench = new Bench(PRESETS.sheet);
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
  visit(START, 6);
  expect(merged).toBeGreaterThan(1000);
  expect(successors.size).toBe([...explore(6, PRESETS.sheet)].at(-1).states);
});
