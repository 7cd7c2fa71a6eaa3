// A run is deterministic, so its past can be found by running it again, and costs nothing until it is wanted.
import { Tombstone, isFreed } from '../../objects/cells.js';
import { addObserver } from '../../objects/events.js';
import { frameKey, frameOldKey } from '../../objects/frame-layout.js';
import { State } from '../../objects/memory.js';
import { isPoisoned, keyBeforePoison, poisonKey } from '../../objects/pointers.js';
import type { Moment } from '../../objects/provenance.js';
import { Register } from '../../objects/registers.js';
import type { Machine } from '../machine.js';
import type { FrameView } from '../views/views.js';

/** Runs on to an instruction count, through any breakpoints. */
export function runTo(machine: Machine, instructions: number): void {
  while (machine.processor.run(instructions).status === 'breakpoint');
}

export interface PoppedFrame {
  readonly frame: FrameView;
  readonly popped: Moment;
}

/**
 * Runs `machine` on to the count `until`, and returns the last pop on the way of the frame that a dangling
 * pointer names by `base` and `key`. The key is as a register holds it, so it may be poisoned.
 */
export function findPop(machine: Machine, base: number, key: number, until: number): PoppedFrame | undefined {
  const { objectHart: hart, inspector } = machine;
  if (!hart || !inspector) return undefined;
  const { memory, space, collector } = hart;
  const wanted = keyBeforePoison(key, space.keyBits);
  let found: PoppedFrame | undefined;
  // Translated code leaves the pop of a watched frame to the interpreter, so it can go on running.
  const stopListening = addObserver(hart.events, {
    popping(popping) {
      if (popping !== base || (frameKey(memory, base) !== wanted && frameOldKey(memory, base) !== wanted))
        return;
      // A pointer is poisoned by the first sweep to end after its frame's pop; later the key is another frame's.
      if (isPoisoned(key) && poisonKey(wanted, collector.sweep.state.completed, space.keyBits) !== key)
        return;
      found = { frame: inspector.frame(base), popped: { address: hart.pc, instruction: hart.instructions } };
    },
  });
  memory.set(State.WatchedFrame, base);
  memory.set(State.WatchedKey, wanted);
  runTo(machine, until);
  memory.set(State.WatchedFrame, 0);
  stopListening();
  return found;
}

/** Where a heap object was made and freed. The machine must keep provenance. */
export function lifeOfObject(
  { objectHart }: Machine,
  base: number,
): { made: Moment; freed?: Moment } | undefined {
  const provenance = objectHart?.space.provenance;
  if (!provenance || !objectHart.space.heap.holds(base)) return undefined;
  const { memory } = objectHart;
  const made = provenance.made(base);
  if (!isFreed(memory, base)) return { made };
  return {
    made,
    freed: {
      address: provenance.freedAt(base),
      instruction: memory.view.getFloat64(base + Tombstone.FreedAfter, true),
    },
  };
}

/** Stepping is slow, so a longer run's earlier calls are not followed. */
const LONGEST_FOLLOWED_RUN = 10_000_000;

/** The pc, then the call that each unfinished routine waits on. The flat machine's comes from a replay. */
export function callStackOf(machine: Machine): number[] {
  if (machine.objectHart) return [...machine.objectHart.callStack()];
  if (!machine.canReplay) return [machine.pc];
  const replica = machine.replica(false);
  const { hart, processor } = replica;
  runTo(replica, machine.instructions - LONGEST_FOLLOWED_RUN);
  const calls: number[] = [];
  while (hart.instructions < machine.instructions) {
    const { pc } = hart;
    if (processor.step().status !== 'paused') break;
    if (hart.pc === pc + 4 || hart.pc === pc + 2) continue;
    const decoded = hart.decodeAt(pc);
    if (!decoded?.instruction.mnemonic.startsWith('jal')) continue;
    if (decoded.rd === Register.Ra) calls.push(pc >>> 0);
    else if (decoded.rd === Register.Zero && decoded.rs1 === Register.Ra) calls.pop();
  }
  return [machine.pc, ...calls.reverse()];
}
