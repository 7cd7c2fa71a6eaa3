import type { Range } from '../objects/memory.js';
import type { ObjectSpace } from '../objects/space.js';

/** The tagged words outside the heap that keep objects alive. The other roots are the registers. */
export function rootRanges({ map, stacks }: ObjectSpace): Range[] {
  return [map.variables, ...stacks.state.stacks.map((_, number) => stacks.usedRange(number))];
}
