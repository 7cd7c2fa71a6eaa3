// What the debugger skips to save time must change no answer.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ObjectDirectory } from '../../src/debug/inspection/object-directory.js';
import { DOUBLER, FACTORIAL, debugging } from './support.js';

/** Changes a box in place and pops a frame, each under a word that stays the same. */
const QUIET_CHANGES = `\
main:   addi    sp, sp, -16
        alci    s0, 12
        li      t0, 0x7fffff00
        sw      t0, 0(s0)
        sw      sp, 4(s0)
        mv      s2, sp
        li      t1, 5
        sb      t1, 0(s0)
        alci    t0, 8
        sw      t0, 8(s0)
        sw      t1, 0(t0)
        sw      t1, 0(sp)
        addi    sp, sp, 16
        nop
        ret
`;

const WATCHED = [
  's0',
  's2',
  't0',
  'sp',
  '0(s0) + 0',
  '4(s0) + 0',
  '0(8(s0)) + 0',
  '0(s2) + 0',
  '0(sp) + 0',
  '#10',
  '$2',
  'pc',
];
const FIELDS = ['0(s0)', '4(s0)', '0(sp)', '12(sp)'];

it.each([
  ['boxes and dangling pointers', QUIET_CHANGES, {}, 6],
  ['collections and sweeps', DOUBLER, { input: '9\n5\n0\n', gcEvery: 7, keyBits: 3 }, 70],
  ['the flat machine', FACTORIAL, { flat: true }, 3],
])('a watch sees every change, with %s', async (_, source, settings, start) => {
  const zor = debugging(source, settings);
  await zor.run(`goto ${start}`);
  const { triggers } = zor.controller.session;
  for (const text of [...WATCHED, ...FIELDS.slice(settings.flat ? 2 : 0)]) triggers.addWatch(text);
  triggers.prime();
  let skipped = 0;
  while (zor.machine.processor.step().status === 'paused') {
    skipped += triggers.monitors.filter(({ readSet }) => readSet.unchanged).length;
    triggers.changedMonitor();
    const seen = triggers.monitors.map(({ label, last }) => [label, last]);
    triggers.prime();
    expect(seen).toEqual(triggers.monitors.map(({ label, last }) => [label, last]));
  }
  expect(skipped).toBeGreaterThan(50);
});

it('stops at a conditional breakpoint however often the place is passed', async () => {
  for (const count of [1, 2, 3, 667, 668, 669, 5000]) {
    const zor = debugging('main: addi s1, s1, 1\nhot: nop\nj main\n');
    await zor.run(`break hot if s1 == ${count}`, 'continue');
    expect(zor.state.instructions).toBe(3 * count - 2);
    await zor.run('goto 20000', 'reverse');
    expect(zor.state.instructions).toBe(3 * count - 2);
  }
});

it('keeps its list of the heap right through travel and forced collections', async () => {
  const command = fc.oneof(
    fc.nat(400).map((count) => `goto ${count}`),
    fc.constantFrom('back', 'collect'),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(command, { minLength: 8, maxLength: 16 }), async (commands) => {
      const zor = debugging(DOUBLER, { input: '30\n0\n', gcEvery: 150 });
      for (const each of commands) {
        await zor.run(each);
        expect(zor.controller.session.directory.heapBases).toEqual(
          new ObjectDirectory(zor.machine).heapBases,
        );
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});
