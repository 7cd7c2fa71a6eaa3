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
  /** Points a0 at a new block, which starts with `kept` bytes of the old one. False if there is no room. */
  allocate(size: number, kept: number, clears: boolean): boolean;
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

/** Venus has this much before each block, and once more before the first. */
const HEADER_BYTES = 24;

/** As in Venus, the first hole that fits is split, and holes are never joined. So the addresses are the same. */
function flatBlocks(hart: FlatHart): Blocks {
  const { registers, flat, heap, serviceState } = hart;
  const old = registers.value(A1);
  /** The rule behind `invalid-free`, on the flat machine. */
  const size = (): number => {
    const bytes = serviceState.blocks?.sizes[old];
    if (bytes !== undefined) return bytes;
    throw new Fault('invalid-free', 'a1 points to no block from malloc that is still in use', {
      register: A1,
    });
  };
  return {
    allocate(bytes, kept, clears) {
      const hole = serviceState.blocks?.holes.find((each) => each.size >= bytes);
      const address = hole?.address ?? hart.programBreak + HEADER_BYTES * (serviceState.blocks ? 1 : 2);
      if (address + bytes > heap.end) return false;
      hart.events.allocating?.(HeaderTag.Ordinary, bytes, 0);
      const { sizes, holes } = (serviceState.blocks ??= { sizes: {}, holes: [] });
      const rest = {
        address: address + bytes + HEADER_BYTES,
        size: (hole?.size ?? 0) - bytes - HEADER_BYTES,
      };
      sizes[address] = hole && rest.size <= 1 ? hole.size : bytes;
      if (hole) holes.splice(holes.indexOf(hole), 1, ...(rest.size > 1 ? [rest] : []));
      else hart.programBreak = address + bytes;
      if (hole && clears) flat.storeBytes(address, new Uint8Array(bytes));
      if (kept > 0) flat.storeBytes(address, flat.loadBytes(old, kept));
      registers.setData(A0, address);
      return true;
    },
    size,
    free() {
      const hole = { address: old, size: size() };
      const { sizes, holes } = serviceState.blocks!;
      delete sizes[old];
      holes.splice(holes.findLastIndex(({ address }) => address < old) + 1, 0, hole);
    },
  };
}

export function callAllocator(hart: Hart): void {
  const { registers, serviceState } = hart;
  const blocks = hart.hasObjects ? objectBlocks(hart as ObjectHart) : flatBlocks(hart as FlatHart);
  const isNull = registers.tag(A1) === 0 && registers.value(A1) === 0;
  const allocate = (size: number, kept = 0, clears = false): boolean => {
    const isMade = size > 0 && blocks.allocate(size, kept, clears);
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
      return void allocate(hart.lengthIn(A1) * hart.lengthIn(A2), 0, true);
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
