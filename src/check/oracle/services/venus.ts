// Venus's services. The number is in a0, and the arguments start at a1.
import { lengthIn, loadString, numberIn, textOf } from '../buffers.js';
import { APPEND, type OpenFile } from '../files/descriptors.js';
import { refuse } from '../files/disk.js';
import { CREATE, CURRENT_FOLDER, TRUNCATE, open } from '../files/names.js';
import type { Call } from '../files/services.js';
import type { Window } from '../flat.js';
import { exit } from '../frames.js';
import { MAX_BYTES, allocate } from '../system.js';
import { ZERO, data, fault, type Thing, type Value } from '../values.js';
import { A0, A1, A2, type World } from '../world.js';
import { allocateBytes, digits, printing } from './common.js';
import type { Memo, Services } from './memo.js';
import { readLikeJava } from './numbers.js';
import { free, heapBlock, isNull } from './objects.js';
import { simple } from './rars-and-ripes.js';

const A6 = 16;

const oldBlock = (world: World): Memo['blocks'][number] =>
  world.memo.blocks.find(({ address, isFree }) => address === numberIn(world, A1) && !isFree) ??
  fault('invalid-free');

function oldSize(world: World): number {
  if (world.flat) return oldBlock(world).size;
  const { kind, size } = heapBlock(world, A1);
  return kind === 'ordinary' ? size : fault('type-mismatch');
}

function newObject(world: World, size: number, kept: number): Value | undefined {
  if (size > MAX_BYTES) return undefined;
  const block = allocate(world, 'ordinary', size);
  for (const [number, word] of kept > 0 ? heapBlock(world, A1).data : [])
    if (4 * number < kept) (block.target as Thing).data.set(number, word);
  return block;
}

const HEADER_BYTES = 24;

/** The first free block that fits is taken, and split if two bytes are left over. Only `calloc` clears it. */
function newBlock(world: World, flat: Window, size: number, kept: number): Value | undefined {
  const { blocks } = world.memo;
  const reused = blocks.find((each) => each.isFree && each.size >= size);
  const address = reused?.address ?? flat.programBreak + HEADER_BYTES * (blocks.length === 0 ? 2 : 1);
  if (address + size > flat.heap.end) return undefined;
  if (reused) {
    const rest = {
      address: address + size + HEADER_BYTES,
      size: reused.size - size - HEADER_BYTES,
      isFree: true,
    };
    if (rest.size >= 2) blocks.splice(blocks.indexOf(reused), 1, { address, size, isFree: false }, rest);
    else reused.isFree = false;
    if (numberIn(world, A6) === 2) flat.put(address, new Uint8Array(size));
  } else {
    blocks.push({ address, size, isFree: false });
    flat.programBreak = address + size;
  }
  flat.put(address, flat.get(numberIn(world, A1), kept));
  world.story?.note('allocates ordinary bytes', size);
  return data(address);
}

function give(world: World, size: number, kept = 0): boolean {
  const block =
    size <= 0
      ? undefined
      : world.flat
        ? newBlock(world, world.flat, size, kept)
        : newObject(world, size, kept);
  world.put(A0, block ?? ZERO);
  world.memo.liveBlocks += Number(block !== undefined);
  return block !== undefined;
}

function release(world: World): void {
  if (isNull(world.get(A1))) return;
  if (world.flat) oldBlock(world).isFree = true;
  else free(world, A1);
  world.memo.liveBlocks--;
}

const ALLOCATOR: Services = {
  1: (world) => void give(world, lengthIn(world, A1)),
  2: (world) => void give(world, lengthIn(world, A1) * lengthIn(world, A2)),
  3(world) {
    const size = lengthIn(world, A2);
    if (give(world, size, Math.min(size, isNull(world.get(A1)) ? 0 : oldSize(world))) || size === 0)
      release(world);
  },
  4: release,
  5: ({ memo }) => memo.liveBlocks,
};

/** For r, w, a, r+, w+ and a+. Writing always goes to the end. */
const MODES = [0, 1 | CREATE | TRUNCATE, 1 | CREATE, 2, 2 | CREATE | TRUNCATE, 2 | CREATE];

const onFile = (action: (call: Call, file: OpenFile) => number | void): Services[number] =>
  simple((call) => {
    const [, file] = [call.number(), call.file()];
    return file.stream === undefined ? action(call, file) : -1;
  });

function write(call: Call, file: OpenFile): number {
  const [count, size] = [A2 + 1, A2 + 2].map((register) => lengthIn(call.world, register));
  return count < 0 || size <= 0 ? -1 : Math.floor(call.files.write(file, call.bytes(count * size), 0) / size);
}

export const VENUS_SERVICES: Services = {
  1: printing(String, A1),
  4: (world) => world.print(loadString(world, A1)),
  5: (world) => readLikeJava(textOf(loadString(world, A1)), 'integer') ?? 0,
  9: (world) => allocateBytes(world, A1),
  10: (world) => exit(world, ZERO),
  11: printing((value) => String.fromCharCode(value), A1),
  13: simple((call, files) => {
    const [, name, mode] = [call.number(), call.name(CURRENT_FOLDER), call.number()];
    return open(files, name, (MODES[mode] ?? refuse('EINVAL')) | APPEND, 0o666, true);
  }),
  14: onFile((call, file) => call.answer(call.files.read(file, call.buffer())) || -1),
  15: onFile(write),
  16: onFile(({ world, files }) => void files.descriptors.delete(numberIn(world, A1))),
  17: (world) => exit(world, world.get(A1)),
  18: onFile(() => 0),
  19: onFile(() => 0),
  20: onFile(() => 0),
  34: printing((value) => `0x${digits(value, 16, 8).toUpperCase()}`, A1),
  0x3cc: (world) => (ALLOCATOR[numberIn(world, A6)] ?? fault('unknown-service'))(world),
};
