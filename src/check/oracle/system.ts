// Making objects, and what they say of themselves.
import { pointerIn } from './memory.js';
// prettier-ignore
import {
  fault, isThing, need, newThing, pointerTo, withIndex, type Pointer, type Thing, type Value,
} from './values.js';
import type { World } from './world.js';

export const MAX_BYTES = 2 ** 28 - 1;
export const MAX_SLOTS = 2 ** 26 - 1;

export function sizeIn(value: Value, limit: number): number {
  if (value.kind === 'pointer') fault('bad-allocation');
  return need(value.bits) >>> 0 <= limit ? need(value.bits) : fault('bad-allocation');
}

/** With its header, and a split object's count of slots. */
export const cellBytesOf = ({ kind, size, slotCount }: Thing): number =>
  16 * Math.ceil((4 + size + (kind === 'split' ? (-size & 3) + 4 + 4 * slotCount : 0)) / 16);

export function allocate(world: World, kind: Thing['kind'], size: number, slots = 0): Pointer {
  const { counts, story, address, instructions } = world;
  const thing = newThing(kind, 'heap', size, slots);
  thing.made = { address, instruction: instructions };
  counts.objects++;
  counts.objectBytes += cellBytesOf(thing);
  story?.note(`allocates ${kind} bytes`, size);
  if (slots > 0) story?.note('allocates slots', slots);
  story?.note('has allocated');
  return pointerTo(thing);
}

export function dimensions(value: Value): { size: number; slotCount: number } {
  const { target } = pointerIn(value);
  if (target.kind === 'code') return { size: 0, slotCount: 0 };
  if (target.kind === 'io') return { size: target.size, slotCount: 0 };
  if (target.kind === 'frame') return target.popped ? fault('dangling-reference') : target;
  return target.freed ? fault('use-after-free') : target;
}

export function ioPointer(device: Value, extent: Value): Pointer {
  const number = sizeIn(device, 2 ** 27 - 1);
  const inPages = extent.kind === 'data' && need(extent.bits) & 1;
  const size = (sizeIn(extent, inPages ? 2 ** 20 - 1 : 2 ** 31 - 1) >> 1) * (inPages ? 4096 : 1);
  return pointerTo({ kind: 'io', number, size });
}

export function startOf(world: World, value: Value): Pointer {
  if (value.kind === 'data') return pointerTo(world.codeAt(need(value.bits)) ?? fault('bad-jump-target'));
  if (value.target.kind !== 'frame') return withIndex(value, 0);
  dimensions(value);
  return withIndex(value, value.target.low);
}

export function setSealed(value: Value, sealed: boolean): void {
  const { target } = pointerIn(value);
  if (!isThing(target)) fault('type-mismatch');
  dimensions(value);
  target.sealed = sealed;
}
