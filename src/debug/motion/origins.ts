// Travel to where an object or frame began or ended.
import { frameKey } from '../../objects/frame-layout.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { PointerBox, cellAddress } from '../../objects/words.js';
import { findPop, lifeOfObject } from '../../run/faults/history.js';
import type { Machine } from '../../run/machine.js';
import type { FrameView, Value, WordView } from '../../run/views/views.js';
import { refuse } from '../../text/input-error.js';
import { isFrame, type ObjectDirectory, type Owner } from '../inspection/object-directory.js';
import { runBackUntil, searchBack, type Sighting } from './search.js';
import type { Task, Timeline } from '../history/timeline.js';

/** A frame that is gone is known by its base and by a pointer's key, poison and all. */
export type Subject = { readonly owner: Owner } | { readonly base: number; readonly key: number };

/** `holder` is the register or the word that the value came from. */
export function subjectOf(
  directory: ObjectDirectory,
  value: Value,
  holder?: number | WordView,
): Subject | undefined {
  const { hart } = directory.machine;
  const owner = directory.targetOf(value);
  if (owner) return { owner };
  if (value.kind !== 'frame' || value.state === 'live' || holder === undefined) return undefined;
  const key =
    typeof holder === 'number'
      ? hart.registers.attribute(holder)
      : hart.memory.get(cellAddress(holder.bits) + PointerBox.Attribute);
  return { base: value.base, key };
}

/** What the faulting instruction's pointer leads to. */
export function subjectOfFault(directory: ObjectDirectory): Subject | undefined {
  const { processor, inspector } = directory.machine;
  const register =
    processor.ending?.status === 'faulted' ? processor.ending.fault.details.register : undefined;
  return register === undefined || !inspector
    ? undefined
    : subjectOf(directory, inspector.register(register), register);
}

function goToPop(timeline: Timeline, base: number, key: number): Task<FrameView | undefined> {
  return searchBack(timeline, function* (end) {
    let last: Sighting<FrameView> | undefined;
    while (timeline.now < end && !timeline.ended) {
      timeline.advance(end, (until) => {
        const pop = findPop(timeline.machine, base, key, until);
        if (pop) last = { instruction: pop.popped.instruction, found: pop.frame };
        return { status: 'paused' };
      });
      yield 'busy';
    }
    return last;
  });
}

function pushesAt({ objectHart: hart, pc }: Machine, { base, pushedAt }: FrameView): boolean {
  if (!hart || pc !== pushedAt || kindOf(hart.registers.tag(Register.Sp)) !== Kind.Frame) return false;
  // A push replaces a frame that was made on demand, in the same place.
  return hart.stacks.ownsTop ? hart.stacks.top === base : hart.stacks.nextBase === base;
}

function* goToPush(timeline: Timeline, frame: FrameView): Task<string> {
  const check = (): true | undefined => pushesAt(timeline.machine, frame) || undefined;
  const found = yield* runBackUntil(timeline, { landmarks: [frame.pushedAt], check });
  return found
    ? `the next instruction pushes the frame of ${frame.routine ?? '?'}`
    : 'its push was not found';
}

/** Goes to the subject's end if it has had one and `wanted` allows, or else to its beginning. Says where that is. */
export function* goToOrigin(
  timeline: Timeline,
  directory: ObjectDirectory,
  subject: Subject,
  wanted: 'latest' | 'made',
): Task<string> {
  const { machine } = timeline;
  if (!('owner' in subject)) {
    const frame = yield* goToPop(timeline, subject.base, subject.key);
    if (!frame) return 'its pop was not found';
    if (wanted === 'made') return yield* goToPush(timeline, frame);
    const key = frameKey(machine.hart.memory, frame.base);
    return `the next instruction pops the frame of ${frame.routine ?? '?'}, with key ${key}`;
  }
  const { owner } = subject;
  if (isFrame(owner)) return yield* goToPush(timeline, owner);
  const name = directory.nameOf(owner);
  const life =
    lifeOfObject(machine, owner.base) ?? refuse(`${name} is static: the loader made it, before the run`);
  const freed = wanted === 'latest' ? life.freed : undefined;
  const { address, instruction } = freed ?? life.made;
  yield* timeline.seek(instruction);
  if (machine.pc === address) return `the next instruction ${freed ? 'frees' : 'makes'} ${name}`;
  // The library did it, for a call of the user's.
  yield* runBackUntil(timeline, { landmarks: [address], check: () => machine.pc === address || undefined });
  return `this call ${freed ? 'frees' : 'makes'} ${name}`;
}
