// Runs a program again as a debugger would: step by step, under observers, with a breakpoint, with input that
// comes in pieces, and once more from a snapshot. None of that may change what it does.
import type { CollectorWork } from '../../core/schedule.js';
import type { Machine } from '../../run/machine.js';
import { Story } from '../oracle/story.js';
import { STAND_IN } from '../oracle/world.js';
import { differenceIn, firstDifference, same } from './difference.js';
import type { Run } from './run.js';

const KINDS = ['ordinary', 'data-only', 'split'];
const WORK: readonly CollectorWork[] = ['collect-heap', 'sweep-keys', 'step-sweep'];
const T1 = 6;

function listen({ processor }: Machine, story: Story, boxesMade: Record<string, number>): void {
  processor.observe({
    attempting: () => story.forget(),
    faulted: () => story.forget(),
    retired: (address) => story.end(address),
    accessing: ({ register, offset, width, writes, slot }) =>
      story.noteAccess(Math.min(register, STAND_IN), offset, width, writes, slot),
    allocating(tag, bytes, slots) {
      story.note(`allocates ${KINDS[tag]} bytes`, bytes);
      if (slots > 0) story.note('allocates slots', slots);
    },
    allocated: () => story.note('has allocated'),
    freeing: () => story.note('frees'),
    boxed: (action, kind) => void (action === 'make' && boxesMade[kind]++),
    pushing: (size) => story.note('pushes bytes', size),
    pushed: () => story.note('has pushed'),
    popping: () => story.note('pops'),
    calling: (target) => story.note('calls', target),
    returning: (target) => story.note('returns', target),
  });
}

function compareStories(expected: Story, heard: Story): void {
  expected.lines.forEach((line, at) => {
    if (line === heard.lines[at] && expected.addresses[at] === heard.addresses[at]) return;
    const [ought, is] = [expected, heard].map(({ lines, addresses }) => `'${lines[at]}' at ${addresses[at]}`);
    same(`what observers hear of instruction ${at + 1}`, ought, is);
  });
}

/** `first` has run to its end, and `run` is at its start. The oracle may have told only a part of the story. */
export function replayDifference(first: Run, run: Run, story: Story, maxSteps: number): string | undefined {
  const { machine } = run;
  const differs = (when: string, expected: object): string | undefined => {
    const difference = firstDifference(expected, run.result);
    return difference && `${when}, ${difference.slice(1)}`;
  };
  const [expected, half] = [first.result, first.machine.instructions >> 1];
  const [heard, boxesMade] = [new Story(), { primitive: 0, pointer: 0 }];
  const breakpoint = story.addresses[(3 * half) >> 1] ?? 0;
  listen(machine, heard, boxesMade);
  run.onSkip = (address) => heard.end(address);
  run.advance(half, { byHandlers: true });
  const halfway = machine.snapshot();
  machine.processor.setBreakpoints([breakpoint]);
  run.advance(maxSteps);
  machine.processor.setBreakpoints([]);
  const observed =
    differs('with and without a debugger', expected) ??
    differenceIn(() => {
      const due = story.addresses.flatMap((address, at) =>
        address === breakpoint && at >= half ? [at] : [],
      );
      compareStories(story, heard);
      same('the stops at a breakpoint', due.join(), run.stops.filter((at) => at < story.lines.length).join());
      same('the primitives that were boxed', machine.stats().boxedPrimitives, boxesMade.primitive);
      same('the pointers that were boxed', machine.stats().boxedPointers, boxesMade.pointer);
    });
  const again = (): void => {
    machine.restore(halfway);
    run.advance(maxSteps);
  };
  if (observed) return observed;
  again();
  const restored = differs('in a first run and in a second from a snapshot', expected);
  if (restored || half % 4 !== 1 || first.machine.hart.fileState.calls > 0 || first.effects.length > 0)
    return restored;
  // What the user has asked for is part of the past too. Files and devices could not follow a run that it changes.
  machine.restore(halfway);
  run.advance(half + 3);
  machine.collect(WORK[half % WORK.length]);
  machine.processor.schedule?.intervene(machine.instructions, ({ registers }) => registers.setData(T1, half));
  if (machine.hart.registers.value(T1) !== half) return 'a change that the user asks for is not made';
  run.advance(maxSteps);
  const collected = run.result;
  again();
  return differs('after changes on request, and in a replay of those', collected);
}
