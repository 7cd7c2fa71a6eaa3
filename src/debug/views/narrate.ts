// What a step did, in words, for someone who does not know the machine yet.
import type { SweepState } from '../../gc/key-sweep.js';
import { registerName } from '../../isa/registers.js';
import type { CollectorEvent } from '../../objects/events.js';
import { Register } from '../../objects/registers.js';
import { describeObject } from '../../run/views/describe.js';
import { counted, grouped } from '../../text/numbers.js';
import { isFrame, type ObjectDirectory } from '../inspection/object-directory.js';
import type { DebuggerState } from '../state.js';
import { sizeText } from './text.js';

export function describeEvent(event: CollectorEvent): string {
  switch (event.kind) {
    case 'heap-collection':
      return `collected ${sizeText(event.freedBytes)}; ${sizeText(event.liveBytes)} live`;
    case 'sweep-cycle':
      return `cycle: key ${event.oldKey} becomes ${event.newKey}`;
    case 'key-sweep':
      return `sweep done: ${counted(event.keysFreed, 'key')} freed, ${grouped(event.pointersPoisoned)} poisoned`;
  }
}

export function describeSweep({ machine }: ObjectDirectory): string {
  const sweep = machine.objectHart?.collector.sweep;
  if (sweep?.cycle) return `cycle: key ${sweep.cycle.oldKey} → ${sweep.cycle.newKey}, both valid`;
  if (sweep?.state.phase === 'poisoning') return 'poisoning dangling pointers';
  return sweep?.state.phase === 'between-cycles' ? 'between cycles' : 'idle';
}

/** For a step of the sweep that raised no event. `was` is the phase before it. */
export function describeSweepStep(directory: ObjectDirectory, was: SweepState['phase'] | undefined): string {
  if (was === 'idle') return 'a sweep begins: first it looks for dangling pointers';
  if (directory.machine.objectHart?.collector.sweep.state.phase === was)
    return `still at it: ${describeSweep(directory)}`;
  return was === 'cycle' ? 'cycle done: every pointer has the new key' : 'all dangling pointers are found';
}

/** The registers whose pointers have come into this state. */
function turned(before: DebuggerState, after: DebuggerState, state: string): string[] {
  return after.registers.flatMap((value, register) => {
    const old = before.registers[register];
    if (value.kind === 'data' || old.kind === 'data' || value.base !== old.base) return [];
    return value.state === state && old.state !== state ? [registerName(register)] : [];
  });
}

export function describePoisoning(before: DebuggerState, after: DebuggerState): string[] {
  const poisoned = turned(before, after, 'poisoned');
  return poisoned.length > 0 ? [`poisoned ${poisoned.join(', ')}`] : [];
}

export function narrate(directory: ObjectDirectory, before: DebuggerState, after: DebuggerState): string {
  const more = (count: Exclude<keyof DebuggerState['stats'], 'cycles'>): number =>
    after.stats[count] - before.stats[count];
  const told: string[] = [];
  const sp = after.registers[Register.Sp];
  const pushed = after.frameCount - before.frameCount + more('framesPopped');
  if (pushed === 1 && sp.kind === 'frame' && more('framesPopped') === 0)
    told.push(`pushed a frame with key ${sp.key}`);
  if (more('framesPopped') > 0) {
    told.push(
      `popped ${counted(more('framesPopped'), 'frame')}: the pop counter is ${grouped(after.stats.popCounter)}`,
    );
  }
  const dangling = turned(before, after, 'dangling');
  if (dangling.length > 0) told.push(`${dangling.join(', ')} now dangle${dangling.length === 1 ? 's' : ''}`);
  const newest = more('objectsAllocated') === 1 ? directory.heapBases.at(-1) : undefined;
  const object =
    newest !== undefined &&
    (directory.madeAfter(newest) ?? -1) >= before.instructions &&
    directory.ownerAt(newest);
  if (object && !isFrame(object)) told.push(`made ${directory.nameOf(object)}: ${describeObject(object)}`);
  else if (more('objectsAllocated') > 0) told.push(`made ${counted(more('objectsAllocated'), 'object')}`);
  if (after.instructions === before.instructions + 1) {
    if (more('boxedPointers') > 0)
      told.push('the pointer needs more than a word, so it was boxed on the heap');
    if (more('boxedPrimitives') > 0) told.push('the value needs all 32 bits, so it was boxed on the heap');
  }
  if (more('heapCollections') > 0) told.push(counted(more('heapCollections'), 'heap collection'));
  if (more('keySweeps') > 0) told.push(counted(more('keySweeps'), 'key sweep'));
  return [...told, ...describePoisoning(before, after)].join('; ');
}
