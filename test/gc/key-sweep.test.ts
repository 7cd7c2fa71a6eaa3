import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { CollectorEvent, Machine } from '../../src/index.js';
import {
  MACHINE_MODE,
  addressOf,
  build,
  expectFault,
  expectHolds,
  expectRegisters,
  load,
  run,
  stepTo,
  visible,
} from '../support/run.js';

const keysOf = (machine: Machine) =>
  machine
    .frames()
    .map(({ key }) => key)
    .reverse();
const pops = (count: number) => `.rept ${count}; jal leaf; .endr`;
const LEAF = 'leaf: push 0, 0; pop; ret';

function finishSweep(machine: Machine) {
  const { keySweeps } = machine.stats();
  while (machine.stats().keySweeps === keySweeps) machine.collect('step-sweep');
}

describe("the sheet's first example", () => {
  const example = (afterPop: string) => `
    main: push 0, 0; ${pops(3)}; jal second; ${LEAF}
    second: push 0, 0; jal third; ${afterPop}
    third: push 0, 8; addi s2, sp, 4; li t0, 42; sw t0, 0(s2); lw a0, 0(s2); live: pop; ret`;

  test('s2 works while its frame lives', () => {
    const machine = stepTo(load(example('')), 'live');
    expect(keysOf(machine)).toEqual([0, 3, 3]);
    expectHolds(machine, { a0: 42, s2: { key: 3, state: 'live' } });
  });

  test.each(['lw t0, 0(s2)', 'sw t0, 0(s2)'])(
    '%s faults after the pop, and under a new frame with key 4',
    (access) => {
      expect(keysOf(expectFault(example(`here: ${access}`), 'dangling-reference'))).toEqual([0, 3]);
      const machine = expectFault(
        example(`jal fourth; fourth: push 0, 8; here: ${access}`),
        'dangling-reference',
      );
      expect(keysOf(machine)).toEqual([0, 3, 4]);
      expectHolds(machine, { s2: { base: machine.frames()[0].base, key: 3 } });
    },
  );
});

describe("the sheet's second example", () => {
  const example = `
    main: push 0, 4; alci s0, 8; ${pops(3)}; jal second; ${LEAF}
    second: push 0, 4; mv s1, sp; sw s1, 0(s0); jal third
    third: push 0, 4; mv s2, sp; ${pops(1)}; jal fourth
    fourth: push 0, 4; mv s3, sp; ${pops(3)}
    ready: lw t0, 0(s0); lw a0, 0(t0); lw a0, 0(s1); sw s1, 4(s0); lw t1, 4(s0); li a7, 10; ecall`;
  const ready = (options = {}) => stepTo(load(example, options), 'ready');

  test('an uninterrupted sweep gives keys 0, 1, 1, 2 and counter 5', () => {
    const machine = ready();
    expect([keysOf(machine), machine.stats().popCounter]).toEqual([[0, 3, 3, 4], 7]);
    machine.collect('sweep-keys');
    expect([keysOf(machine), machine.stats().popCounter]).toEqual([[0, 1, 1, 2], 5]);
    expectHolds(machine, { s1: { key: 1 }, s2: { key: 1 }, s3: { key: 2 } });
  });

  test('so does a sweep cycle by cycle, with both keys in the header meanwhile', () => {
    const events: CollectorEvent[] = [];
    const machine = ready({ onCollection: (event: CollectorEvent) => events.push(event) });
    const seen = new Set<string>();
    do {
      machine.collect('step-sweep');
      seen.add(
        machine
          .frames()
          .map(({ key, oldKey }) => (oldKey ? `${oldKey}>${key}` : key))
          .reverse()
          .join(' '),
      );
    } while (machine.stats().keySweeps === 0);
    expect([...seen]).toEqual(['0 3 3 4', '0 3>1 3>1 4', '0 1 1 4', '0 1 1 4>2', '0 1 1 2']);
    expect(events).toMatchObject([
      { oldKey: 3, newKey: 1 },
      { oldKey: 4, newKey: 2 },
      { kind: 'key-sweep', keysFreed: 2, popCounter: 5 },
    ]);
  });

  test('during a cycle the gc bit is set, both keys work, and a store takes the new one', () => {
    const machine = run(example, {}, (each) => {
      stepTo(each, 'ready');
      while (each.frames()[1].oldKey === undefined) each.collect('step-sweep');
      each.run();
    });
    expect(machine.outcome.status).toBe('exited');
    expect(machine.hart.memory.get(machine.frames()[1].base) >>> 31).toBe(1);
    expectHolds(machine, { sp: { key: 4 }, s1: { key: 3, state: 'live' }, t1: { key: 1, state: 'live' } });
  });
});

describe("the draft collector's two defects", () => {
  const revival = `
    main: push 0, 0; ${pops(1)}; jal leak; ${pops(3)}; jal victim; ${LEAF}
    leak: push 0, 4; mv s0, sp; pop; ret
    victim: push 0, 4; li t0, 99; sw t0, 0(sp); here: lw a0, 0(s0)`;

  test.each([['sweep-keys'], ['step-sweep']])(
    'poisoning keeps a stale key 1 dead when %s turns 5 into 1',
    (work) => {
      const sweepThenRun = (machine: Machine) => {
        expect(keysOf(stepTo(machine, 'here'))).toEqual([0, 5]);
        if (work === 'sweep-keys') machine.collect(work);
        else finishSweep(machine);
        machine.run();
      };
      const sound = run(revival, {}, sweepThenRun);
      expect(sound.outcome).toMatchObject({ fault: { name: 'dangling-reference' } });
      expectHolds(sound, { s0: { state: 'poisoned', key: 1 } });
      expect(sound.stats().pointersPoisoned).toBe(1);
      expectHolds(run(revival, { disable: ['poisoning'] }, sweepThenRun), { a0: 99 });
    },
  );

  test('a loop of calls under a frame with key 0 never runs out', () => {
    const source = `push 0, 0; li s0, 100; 1: jal leaf; addi s0, s0, -1; bnez s0, 1b; j end; ${LEAF}; end:`;
    expect(expectRegisters(source, { s0: 0 }, { keyBits: 3 }).stats()).toMatchObject({
      framesPopped: 100,
      keySweeps: 16,
    });
  });
});

test('keys run out only when live frames hold them all, at the same place under any schedule', () => {
  const source =
    'down: push 0, 0; addi a0, a0, 1; jal leaf; jal leaf; jal down; leaf: push 0, 0; here: pop; ret';
  const calm = expectFault(source, 'stack-overflow', { keyBits: 4 });
  expect(new Set(keysOf(calm)).size).toBe(16);
  for (const gcSeed of [1, 2, 3, 4])
    expect(visible(run(source, { keyBits: 4, gcEvery: 2, gcSeed }))).toEqual(visible(calm));
});

test('a sweep renumbers parked stacks too', () => {
  const source = `alcb s0; alcb s1; .rept 3; push 0, 0; pop; .endr; push 0, 4; mv s2, sp; sp frame, 0(s0); lp frame, 0(s1)
    .rept 20; push 0, 0; pop; .endr; li t0, 6; sw t0, 0(s2); lp frame, 0(s0); lw a0, 0(sp)`;
  expectRegisters(source, { a0: 6, s2: { key: 0 } }, { ...MACHINE_MODE, keyBits: 3 });
});

describe('a sweep beside a running program', () => {
  const register = fc.constantFrom('s1', 's2', 's3');
  const word = fc.constantFrom(0, 4, 8, 12);
  const action = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom('call', 'call', 'return', 'jal leaf', 'alci t0, 20') },
    register.map((target) => `mv ${target}, sp`),
    fc.tuple(register, register).map(([target, source]) => `mv ${target}, ${source}`),
    fc
      .tuple(fc.constantFrom('sw', 'lw'), register, word, fc.constantFrom('s0', 'sp'))
      .map(([move, value, offset, base]) => `${move} ${value}, ${offset}(${base})`),
  );

  /** Straight-line code in which each call and return is taken once. */
  function programOf(actions: string[]) {
    const open: number[] = [];
    const body = actions.map((each, index) => {
      if (each === 'call') {
        open.push(index);
        return `jal in${index}; j out${index}; in${index}: push 0, 16; sp ra, 0(frame)`;
      }
      if (each !== 'return') return each;
      return open.length > 0 ? `lp ra, 0(frame); pop; ret; out${open.pop()}:` : 'nop';
    });
    const unreturned = open.map((index) => `out${index}:`).join(' ');
    return build(
      `j main; ${LEAF}; main: push 0, 16; alci s0, 16\n${body.join('\n')}\n${unreturned} end: nop`,
    );
  }

  function pointersOf(machine: Machine) {
    const owners = [...machine.frames(), machine.objects()[0]];
    const words = owners.flatMap((owner) => machine.contents(owner).data.map(({ value }) => value));
    return [...['sp', 's1', 's2', 's3'].map((name) => machine.register(name)), ...words].map((value) =>
      value.kind === 'frame' && value.state !== 'live' ? { base: value.base, state: value.state } : value,
    );
  }

  test('ends with the keys of an uninterrupted sweep, whatever happens between its steps', () => {
    const schedule = fc.array(fc.constantFrom('step-sweep', 'step-sweep', 'collect-heap', undefined), {
      minLength: 1,
      maxLength: 7,
    });
    let interleaved = 0;
    const property = fc.property(
      fc.array(action, { minLength: 40, maxLength: 80 }),
      fc.nat(150),
      schedule,
      (actions, start, works) => {
        const program = programOf(actions);
        const machine = run(program, { sweepCells: 1, verifyHeap: true }, (each) => {
          const end = addressOf(each, 'end');
          while (each.pc !== end && each.instructions < start) each.run(1);
          for (let turn = 0; each.pc !== end && each.stats().keySweeps === 0; turn++) {
            each.run(1);
            const work = works[turn % works.length];
            if (work) each.collect(work);
          }
          if (each.stats().keySweeps === 0) finishSweep(each);
        });
        const atOnce = load(program);
        atOnce.run(machine.instructions);
        atOnce.collect('sweep-keys');
        expect(keysOf(machine)).toEqual(keysOf(atOnce));
        expect(machine.stats().popCounter).toBe(atOnce.stats().popCounter);
        expect(pointersOf(machine)).toEqual(pointersOf(atOnce));
        if (machine.instructions > start + 10 && machine.stats().keysFreed > 0) interleaved++;
      },
    );
    fc.assert(property, { seed: 3, numRuns: 80 });
    expect(interleaved).toBeGreaterThan(10);
  });
});
