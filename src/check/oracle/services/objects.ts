// The services that only the object machine has: those for C's runtime.
import { bytesOf } from '../buffers.js';
import { longJump, setJump } from '../jumps.js';
import { checkWritable } from '../memory.js';
import { MAX_BYTES, allocate, sizeIn } from '../system.js';
import { ZERO, data, fault, isThing, need, type Thing, type Value } from '../values.js';
import { A0, A1, type World } from '../world.js';
import type { Services } from './memo.js';

function allocateAligned(world: World): void {
  const [size, alignment] = [A0, A1].map((register) => sizeIn(world.get(register), Infinity) >>> 0);
  const possible = size <= MAX_BYTES && alignment <= 2 ** 20 && (alignment & (alignment - 1)) === 0;
  if (!possible) return world.put(A0, ZERO);
  const block = allocate(world, 'ordinary', size);
  (block.target as Thing).alignment = alignment;
  world.counts.alignmentBytes += Math.max(0, alignment - 16);
  world.put(A0, block);
}

/** a0 gets their count, and a1 a list of them that ends in null. */
function giveStrings(world: World, texts: readonly string[]): void {
  const list = allocate(world, 'ordinary', 4 * texts.length + 4);
  texts.forEach((text, at) => {
    const string = allocate(world, 'ordinary', text.length + 1);
    for (let word = 0; 4 * word < text.length; word++) {
      const bits = bytesOf(text.slice(4 * word, 4 * word + 4)).reduceRight(
        (sum, byte) => (sum << 8) | byte,
        0,
      );
      (string.target as Thing).data.set(word, data(bits));
    }
    (list.target as Thing).data.set(at, string);
  });
  world.put(A0, data(texts.length));
  world.put(A1, list);
}

export function heapBlock(world: World, register: number): Thing {
  const block = world.get(register);
  if (block.kind === 'data') fault('invalid-free');
  const { target } = block;
  return isThing(target) && target.origin === 'heap' && !target.freed && need(block.index) === 0
    ? target
    : fault('invalid-free');
}

export const isNull = (value: Value): boolean => value.kind === 'data' && need(value.bits) === 0;

export function free(world: World, register: number): void {
  const block = world.get(register);
  if (isNull(block)) return;
  const thing = heapBlock(world, register);
  checkWritable(world, thing);
  if (block.kind === 'pointer' && block.readOnly) fault('write-protected');
  thing.freed = true;
  thing.freedAt = world.address;
  world.counts.frees++;
  world.story?.note('frees');
}

export const OBJECT_SERVICES: Services = {
  0x5a00: allocateAligned,
  0x5a01: (world) => free(world, A0),
  0x5a02: (world) => heapBlock(world, A0).size,
  0x5a03: setJump,
  0x5a04: longJump,
  0x5a05: (world) => giveStrings(world, world.commandLine),
  0x5a06: (world) => (world.environment.length > 0 ? giveStrings(world, world.environment) : 0),
};
