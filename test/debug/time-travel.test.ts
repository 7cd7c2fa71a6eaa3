import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble, createMachine } from '../../src/index.js';
import { DOUBLER, debugging } from './support.js';

function fingerprint(machine) {
  const { hart, memory } = machine.snapshot();
  const hash = createHash('sha1').update(JSON.stringify(hart));
  for (const { bytes } of memory) hash.update(bytes);
  return hash.digest('hex');
}

const settings = fc.record(
  {
    heap: fc.constantFrom('4k', '1m'),
    keyBits: fc.constantFrom(3, 24),
    gcEvery: fc.constantFrom(1, 7, 50),
    engine: fc.constantFrom('interpreter', 'translator'),
  },
  { requiredKeys: ['heap'] },
);

const motions = fc.oneof(
  fc.constantFrom(
    'step',
    'next',
    'finish',
    'continue',
    'back',
    'reverse',
    'sweep',
    'collect',
    'collect keys',
  ),
  fc.nat(700).map((count) => `goto ${count}`),
);

describe('time travel', () => {
  it('gives the same state whenever it comes back to an instruction, and repeats no output', async () => {
    const property = fc.asyncProperty(
      settings,
      fc.array(motions, { minLength: 10, maxLength: 30 }),
      async (options, commands) => {
        let output = '';
        const onOutput = (bytes) => (output += new TextDecoder().decode(bytes));
        const zor = debugging(DOUBLER, { ...options, input: '20\n5\n21\n', onOutput });
        const seen = new Map();
        await zor.run('break leak if s1 & 4', 'goto 1');
        for (const command of commands) {
          if (zor.state.status !== 'paused' || zor.state.instructions === 0) await zor.run('goto 100');
          await zor.run(command);
          const { instructions, status } = zor.state;
          // Forced collector work is a change to the run from there on.
          if (/sweep|collect/.test(command))
            for (const count of seen.keys()) if (count >= instructions) seen.delete(count);
          if (status !== 'paused') continue;
          if (seen.has(instructions)) expect(fingerprint(zor.machine)).toBe(seen.get(instructions));
          seen.set(instructions, fingerprint(zor.machine));
          // Runs this short would have no checkpoint but the first.
          if (instructions % 3 === 0) zor.controller.session.timeline.spent(1000);
        }
        for (const [instructions, expected] of seen) {
          await zor.run(`goto ${instructions}`);
          expect(fingerprint(zor.machine), `at ${instructions}`).toBe(expected);
        }
        await zor.run('goto 100000');
        expect(output).toBe('401042');
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 30 });
  });

  it('shows only the output and the events that had happened by then', async () => {
    const zor = debugging(DOUBLER, { input: '20\n5\n', keyBits: 3 });
    expect(await zor.run('continue', 'output')).toBe('4010');
    expect(await zor.run('collector')).toContain('sweep done');
    expect(await zor.run('break churn', 'reverse', 'output')).toBe('40');
    expect(await zor.run('goto 10', 'collector')).not.toContain('sweep done');
  });

  it('keeps history under its cap, and still reaches every instruction', async () => {
    const source =
      'main: li s1, 4000\n1: alci t0, 8\nsw s0, 0(t0)\nmv s0, t0\naddi s1, s1, -1\nbnez s1, 1b\n2: addi s2, s2, 1\nj 2b';
    const zor = debugging(source, { history: '1m' });
    const { timeline } = zor.controller.session;
    for (let round = 1; round <= 50; round++) {
      await zor.run(`goto ${round * 5000}`);
      timeline.spent(1000);
      expect(timeline.checkpoints.bytes).toBeLessThanOrEqual(1 << 20);
    }
    expect(timeline.checkpoints.count).toBeGreaterThan(4);
    expect(timeline.checkpoints.atOrBefore(249_999).instruction).toBeGreaterThan(200_000);
    for (const target of [249_999, 3, 123_457]) {
      await zor.run(`goto ${target}`);
      const straight = createMachine(assemble(source), { heap: '1m', stack: '64k', provenance: true });
      straight.run(target);
      expect(fingerprint(zor.machine)).toBe(fingerprint(straight));
    }
  });
});
