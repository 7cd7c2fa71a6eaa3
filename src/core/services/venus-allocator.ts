// Venus's malloc and its kin. On the object machine each block is an object, and is checked as C's are.
import { Fault } from '../../objects/fault.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { CELL_ALIGNMENT, HeaderTag, MAX_OBJECT_BYTES, cellBytes, isData } from '../../objects/words.js';
import type { FlatHart } from '../flat/hart.js';
import type { Hart } from '../hart.js';
import { allocateBlock } from '../object/allocation.js';
import type { ObjectHart } from '../object/hart.js';
import { blockSize, free } from './c-runtime.js';

const { A0, A1, A2, A7, Scratch } = Register;
const A6 = A7 - 1;

/** The old block is in a1. */
interface Blocks {
  /** Points a0 at a new block of zeros, which starts with `kept` bytes of the old one. False if there is no room. */
  allocate(size: number, kept: number): boolean;
  size(): number;
  free(): void;
}

function objectBlocks(hart: ObjectHart): Blocks {
  const { registers, memory, space } = hart;
  return {
    allocate(size, kept) {
      if (size > MAX_OBJECT_BYTES) return false;
      const old = registers.value(A1);
      let boxBytes = 0;
      for (let at = 0; at < kept; at += 4) boxBytes += isData(memory.get(old + at)) ? 4 : 2 * CELL_ALIGNMENT;
      space.heap.reserve(boxBytes, cellBytes(HeaderTag.Ordinary, size, 0));
      allocateBlock(hart, A0, size, 0, hart.pc);
      for (let at = 0; at < kept; at += 4) {
        space.tagged.noteOpened(memory.get(old + at));
        space.tagged.unpack(Scratch, memory.get(old + at));
        memory.set(registers.value(A0) + at, space.tagged.pack(Scratch));
      }
      return true;
    },
    size() {
      const size = blockSize(hart, A1);
      // Only tagged words can be copied with their pointers.
      if (kindOf(registers.tag(A1)) === Kind.Ordinary) return size;
      throw new Fault('type-mismatch', 'realloc takes an ordinary object', { register: A1 });
    },
    free: () => free(hart, A1),
  };
}

/** Before each block lie its size, and then this mark or the block of that size that was freed before it. */
const IN_USE = -1;
const [SIZE, STATE] = [-8, -4];
/** Venus has this much before each block, and once more before the first. */
const HEADER_BYTES = 24;

function flatBlocks(hart: FlatHart): Blocks {
  const { registers, flat, heap, serviceState } = hart;
  const { freedBlocks } = serviceState;
  const old = registers.value(A1);
  const isBlock = (address: number): boolean => address + SIZE >= heap.start && address < hart.programBreak;
  /** The rule behind `invalid-free`, on the flat machine. */
  const size = (): number => {
    const bytes =
      isBlock(old) && flat.load(old + STATE, 4, true) === IN_USE ? flat.load(old + SIZE, 4, true) : 0;
    if (bytes > 0 && old + bytes <= hart.programBreak) return bytes;
    throw new Fault('invalid-free', 'a1 points to no block from malloc that is still in use', {
      register: A1,
    });
  };
  return {
    allocate(bytes, kept) {
      const reused = isBlock(freedBlocks[bytes]) && freedBlocks[bytes] + bytes <= hart.programBreak;
      const block = reused
        ? freedBlocks[bytes]
        : hart.programBreak + HEADER_BYTES * (serviceState.hadBlocks ? 1 : 2);
      if (block + bytes > heap.end) return false;
      hart.events.allocating?.(HeaderTag.Ordinary, bytes, 0);
      serviceState.hadBlocks = true;
      if (reused) freedBlocks[bytes] = flat.load(block + STATE, 4, true);
      else hart.programBreak = block + bytes;
      flat.store(block + SIZE, 4, bytes);
      flat.store(block + STATE, 4, IN_USE);
      if (reused) flat.storeBytes(block, new Uint8Array(bytes));
      if (kept > 0) flat.storeBytes(block, flat.loadBytes(old, kept));
      registers.setData(A0, block);
      return true;
    },
    size,
    free() {
      const bytes = size();
      flat.store(old + STATE, 4, freedBlocks[bytes] ?? 0);
      freedBlocks[bytes] = old;
    },
  };
}

export function callAllocator(hart: Hart): void {
  const { registers, serviceState } = hart;
  const blocks = hart.hasObjects ? objectBlocks(hart as ObjectHart) : flatBlocks(hart as FlatHart);
  const isNull = registers.tag(A1) === 0 && registers.value(A1) === 0;
  const allocate = (size: number, kept = 0): boolean => {
    const isMade = size > 0 && blocks.allocate(size, kept);
    if (isMade) serviceState.liveBlocks++;
    else registers.setData(A0, 0);
    return isMade;
  };
  const release = (): void => {
    if (isNull) return;
    blocks.free();
    serviceState.liveBlocks--;
  };
  switch (registers.value(A6)) {
    case 1:
      return void allocate(hart.lengthIn(A1));
    case 2:
      return void allocate(hart.lengthIn(A1) * hart.lengthIn(A2));
    case 3: {
      const size = hart.lengthIn(A2);
      if (allocate(size, Math.min(size, isNull ? 0 : blocks.size())) || size === 0) release();
      return;
    }
    case 4:
      return release();
    case 5:
      return registers.setData(A0, serviceState.liveBlocks);
    default:
      throw new Fault(
        'unknown-service',
        `a6 holds ${registers.value(A6)}, and the allocator takes 1 to 5 there`,
      );
  }
}
