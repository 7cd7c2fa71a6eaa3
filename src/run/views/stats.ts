import type { Hart } from '../../core/hart.js';
import type { ObjectHart } from '../../core/object/hart.js';
import { State } from '../../objects/memory.js';
import type { Stats } from './views.js';

/** In the order of `--stats`. */
// prettier-ignore
export const STAT_NAMES: readonly Exclude<keyof Stats, 'cycles'>[] = [
  'objectsAllocated', 'bytesAllocated', 'boxedPrimitives', 'boxedPointers', 'heapCollections', 'peakLiveBytes',
  'framesPopped', 'popCounter', 'keySweeps', 'keysFreed', 'pointersPoisoned', 'traps', 'framePointers',
  'narrowedPointers',
];

export function statsOf(hart: Hart, objects: ObjectHart | undefined): Stats {
  const totals = objects?.space.heap.totals;
  const popCounter = objects?.stacks.popCounter ?? 0;
  const keysFreed = objects?.stacks.state.keysFreed ?? 0;
  const counter = (address: State): number => Number(hart.memory.view.getBigUint64(address, true));
  const narrowedPointers = counter(State.NarrowedPointers);
  return {
    heapCollections: objects?.collector.state.heapCollections ?? 0,
    keySweeps: objects?.collector.sweep.state.completed ?? 0,
    popCounter,
    boxedPrimitives: totals?.primitiveBoxes ?? 0,
    boxedPointers: totals?.pointerBoxes ?? 0,
    objectsAllocated: totals?.objects ?? 0,
    bytesAllocated: totals?.bytes ?? 0,
    peakLiveBytes: objects?.collector.state.peakLiveBytes ?? 0,
    framesPopped: popCounter + keysFreed,
    keysFreed,
    pointersPoisoned: objects?.collector.sweep.state.pointersPoisoned ?? 0,
    traps: hart.csrs.traps,
    ...(hart.clock && { cycles: hart.clock.cycles }),
    framePointers: narrowedPointers + counter(State.UncertainPointers),
    narrowedPointers,
  };
}
