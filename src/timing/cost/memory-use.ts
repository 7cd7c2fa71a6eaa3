import type { FlatHart } from '../../core/flat/hart.js';
import type { ObjectHart } from '../../core/object/hart.js';
import { cellBytesAt, headerOf, slotCount } from '../../objects/cells.js';
import { FRAME_HEADER_BYTES } from '../../objects/frame-layout.js';
import { CELL_ALIGNMENT, HEADER_BYTES, headerSize } from '../../objects/words.js';
import type { Machine } from '../../run/machine.js';

/** Bytes. The first four are of all that the run has had, static or on the heap, and not of one moment. */
export interface MemoryOverhead {
  readonly contents: number;
  readonly headers: number;
  readonly padding: number;
  readonly boxes: number;
  /** The frames' headers, where the stack was deepest. */
  readonly frames: number;
}

export interface MemoryUse {
  /** With garbage that was not yet collected; on the flat machine, up to the highest byte that was used. */
  readonly peakHeap: number;
  readonly overhead?: MemoryOverhead;
}

function watchFlat(machine: Machine): () => MemoryUse {
  const { start, end } = (machine.hart as FlatHart).heap;
  let peakHeap = 0;
  machine.processor.observe({
    accessing({ address, width }) {
      const used = (address >>> 0) + width - start;
      if (used > peakHeap && start + used <= end) peakHeap = used;
    },
  });
  return () => ({ peakHeap });
}

function watchObjects(machine: Machine, { memory, space }: ObjectHart): () => MemoryUse {
  let [contents, headers, padding, depth, deepest, peakHeap] = [0, 0, 0, 0, 0, 0];
  const count = (base: number): void => {
    const bytes = headerSize(headerOf(memory, base)) + 4 * slotCount(memory, base);
    contents += bytes;
    headers += HEADER_BYTES;
    padding += cellBytesAt(memory, base) - HEADER_BYTES - bytes;
  };
  machine.staticBases.forEach(count);
  machine.processor.observe({
    allocated: count,
    pushed: () => void (deepest = Math.max(deepest, ++depth)),
    popping: () => void (depth = Math.max(0, depth - 1)),
    collected(event) {
      if (event.kind === 'heap-collection') peakHeap = Math.max(peakHeap, event.liveBytes + event.freedBytes);
    },
  });
  return () => {
    const { primitiveBoxes, pointerBoxes } = space.heap.totals;
    const { staticBoxes } = space.map;
    const boxes = 4 * primitiveBoxes + CELL_ALIGNMENT * pointerBoxes + staticBoxes.end - staticBoxes.start;
    return {
      peakHeap: Math.max(peakHeap, space.heap.usedBytes),
      overhead: { contents, headers, padding, boxes, frames: deepest * FRAME_HEADER_BYTES },
    };
  };
}

/** Returns what tells the use so far. */
export const watchMemory = (machine: Machine): (() => MemoryUse) =>
  machine.objectHart ? watchObjects(machine, machine.objectHart) : watchFlat(machine);
