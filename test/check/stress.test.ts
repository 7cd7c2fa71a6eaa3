import { MemoryVolume } from '../../src/core/files/memory-volume.js';
import { FlatHart } from '../../src/core/flat/hart.js';
import { Picture } from '../../src/gc/verifier-picture.js';
import { Collector } from '../../src/gc/collector.js';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { Campaign } from '../../src/check/stress/campaign.js';
import { Judge } from '../../src/check/stress/judge.js';
import { quickLink } from '../../src/check/stress/quick-link.js';
import { shrink, sourceText } from '../../src/check/stress/shrink.js';
import { generateTrial } from '../../src/check/stress/trial.js';
import { Processor } from '../../src/core/processor.js';
import { CService, C_SERVICES } from '../../src/core/services/c-runtime.js';
import { Compactor } from '../../src/gc/compactor.js';
import { KeySweep } from '../../src/gc/key-sweep.js';
import { FAULT_NAMES } from '../../src/objects/fault.js';
import { Memory, State } from '../../src/objects/memory.js';
import { JUMP_MARK } from '../../src/objects/pointers.js';
import { Register } from '../../src/objects/registers.js';
import { RULES, RULE_NAMES } from '../../src/objects/rules.js';
import { Stacks } from '../../src/objects/stacks.js';
import { TaggedWords } from '../../src/objects/tagged-words.js';
import { PointerBox, cellAddress } from '../../src/objects/words.js';
import { createMachine } from '../../src/run/machine.js';

afterEach(() => vi.restoreAllMocks());

const settingsWith = (changes) => ({ seed: 1, disable: [], engine: 'interpreter', ...changes });
const campaign = (count, changes) => new Campaign(settingsWith(changes)).run({ first: 1, stride: 1, count });

describe('a short campaign', () => {
  test('finds no violation, and reaches every fault', () => {
    const { failed, coverage } = campaign(1500);
    expect(failed).toBeUndefined();
    expect(FAULT_NAMES.filter((name) => coverage.faults[name] === 0)).toEqual([]);
    const { predicted, instructions, keySweeps, heapCollections, pointersPoisoned } = coverage.counts;
    expect(predicted / instructions).toBeGreaterThan(0.85);
    expect(Math.min(keySweeps, heapCollections, pointersPoisoned)).toBeGreaterThan(1500);
  });

  test('finds no difference between the engines', () => {
    const { failed, coverage } = campaign(60, { engine: 'translator' });
    expect(failed).toBeUndefined();
    expect(coverage.counts.translated).toBe(60);
    expect(coverage.counts.flat).toBeGreaterThan(0);
  });

  test('agrees on a return onto an empty stack', () => {
    const program = assemble(
      'jal f\n mv s1, sp\n addi sp, sp, -16\n sw s1, 0(sp)\n ebreak\n f: lui sp, 4\n ret',
    );
    const settings = { privilege: 'machine', heap: '1k', stack: '1k', maxSteps: 99 };
    const judgement = new Judge().judge(program, { settings, hotThreshold: 1 });
    expect(judgement).toMatchObject({ violation: undefined, faults: ['breakpoint'], predicted: 6 });
  });

  test('finds nothing stale in the gap before an aligned object', () => {
    const machine = createMachine(assemble('li a0, 8\n li a1, 256\n li a7, 0x5a00\n ecall'), {
      heap: '1k',
      stack: '1k',
    });
    const { heap, memory } = machine.objectHart.space;
    memory.bytes.fill(0x55, heap.start, heap.limit);
    machine.run();
    expect(heap.usedBytes).toBe(256);
    expect(memory.bytes.subarray(heap.start, heap.address)).not.toContain(0x55);
  });

  test('runs the programs that the assembler makes of its lines', () => {
    const essence = ({ entry, sections, codeObjects, staticObjects, references }) => ({
      entry,
      sections: sections.map(({ bytes, ...rest }) => ({
        ...rest,
        bytes: Array.from({ length: rest.size }, (_, at) => bytes[at] ?? 0).join(),
      })),
      codeObjects,
      staticObjects: staticObjects.map((object) => ({ ...object, place: undefined })),
      // Only a comment tells of these.
      references: references.filter(({ relaxedBase }) => relaxedBase === undefined),
    });
    for (let number = 1; number <= 80; number++) {
      const { lines } = generateTrial(settingsWith({ engine: number % 3 ? 'auto' : 'translator' }), number);
      expect(essence(quickLink(lines))).toEqual(essence(assemble(sourceText(lines))));
    }
  });
});

describe('a defect put into the machine', () => {
  const remove = (prototype, name) => () => vi.spyOn(prototype, name).mockImplementation(() => {});
  const after = (prototype, name, more) => () => {
    const original = prototype[name];
    vi.spyOn(prototype, name).mockImplementation(function (...args) {
      const result = original.apply(this, args);
      more(this);
      return result;
    });
  };

  const inService = (number, replacement) => () => {
    const services = new Map(C_SERVICES);
    services.set(number, (hart) => replacement(hart, Map.prototype.get.call(C_SERVICES, number)));
    vi.spyOn(C_SERVICES, 'get').mockImplementation((each) => services.get(each));
  };

  test.each([
    ['new memory is not cleared', remove(Memory.prototype, 'zero')],
    ['a pop does not spend its key', remove(Stacks.prototype, 'advancePopCounter')],
    ['boxed data does not move', remove(Compactor.prototype, 'slidePrimitives')],
    ['a sweep loses its place when the heap moves', remove(KeySweep.prototype, 'followCells')],
    [
      'there is no store barrier',
      after(KeySweep.prototype, 'begin', ({ space }) => (space.tagged.keyToStore = (_, key) => key)),
    ],
    [
      'there is no push barrier',
      after(KeySweep.prototype, 'beginNextCycle', ({ space }) =>
        space.memory.set(State.PushKey, space.stacks.popCounter),
      ),
    ],
    [
      'longjmp does not spend a key',
      inService(CService.LongJump, (hart, longJump) => {
        const { popCounter } = hart.stacks;
        longJump(hart);
        hart.stacks.popCounter = popCounter;
      }),
    ],
    [
      "a jump buffer gives away its caller's frame",
      inService(CService.SetJump, (hart, setJump) => {
        const buffer = hart.registers.value(Register.A0);
        setJump(hart);
        const key = cellAddress(hart.memory.get(buffer)) + PointerBox.Attribute;
        hart.memory.set(key, hart.memory.get(key) & ~JUMP_MARK);
      }),
    ],
    [
      'a big value loses a bit',
      () => vi.spyOn(TaggedWords.prototype, 'packData').mockImplementation((value) => value << 1),
    ],
    ['a removed file stays', remove(MemoryVolume.prototype, 'remove')],
    ['changed code runs as it was', remove(FlatHart.prototype, 'forgetCode')],
    ['the verifier overlooks a change', remove(Picture.prototype, 'changeSince')],
    [
      'nobody hears of a box',
      after(TaggedWords.prototype, 'packData', ({ events }) => (events.boxed = undefined)),
    ],
    [
      'the heap is full too soon',
      after(Collector.prototype, 'collectHeap', ({ space }) => (space.heap.size -= 16)),
    ],
  ])('is found: %s', (_, breakMachine) => {
    breakMachine();
    expect(campaign(3000).failed).toBeDefined();
  });

  test('is found in an engine', () => {
    after(
      Processor.prototype,
      'run',
      ({ accelerator, hart }) => accelerator && hart.registers.setData(31, 77),
    )();
    const trial = generateTrial(settingsWith({ engine: 'translator' }), 1);
    expect(new Judge().judge(quickLink(trial.lines), trial).violation).toMatchObject({
      kind: 'engines',
    });
  });
});

const UNSAFE = RULE_NAMES.flatMap((name) =>
  Object.entries(RULES[name].choices).flatMap(([choice, { loses }]) => (loses ? [[name, choice]] : [])),
);

describe.each(UNSAFE)('with %s=%s', (name, choice) => {
  const rule = { [name]: choice };

  test('the hole is found early, whatever the seed', () => {
    for (let seed = 0; seed < 4; seed++) expect(campaign(1500, { seed, rule }).failed).toBeDefined();
  });

  test('it shrinks to a few lines that fail when assembled, and only on that machine', () => {
    const trial = generateTrial(settingsWith({ rule }), campaign(1500, { rule }).failed);
    const failure = shrink(trial);
    const program = assemble(sourceText(failure.lines));
    const whole = { ...failure, settings: { ...failure.settings, rule: undefined } };
    expect(failure.lines.length).toBeLessThan(Math.min(45, trial.lines.length / 2));
    expect(new Judge().judge(program, failure).violation).toEqual(failure.violation);
    expect(new Judge().judge(program, whole).violation).toBeUndefined();
  });
});
