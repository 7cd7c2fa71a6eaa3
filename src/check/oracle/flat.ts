// The flat machine: one window of memory, in which any access and any jump is allowed.
import type { Decoded, Operation } from '../../isa/instruction.js';
import type { Program } from '../../load/program.js';
import { bytesOf, littleEndian, numberIn } from './buffers.js';
import { locate } from './memory.js';
import { Stop, ZERO, data, fault, need, viewOf, type Value, type Words } from './values.js';
import { A0, ALL_CODE, HOST, RA, STAND_IN, type World } from './world.js';

const PAGE = 4096;
const roundUp = (number: number, unit: number): number => Math.ceil(number / unit) * unit;

interface Range {
  readonly start: number;
  readonly end: number;
}

export const MEMORY_MAPS = {
  gnu: undefined,
  rars: { heap: 0x10040000, heapAlignment: 4, sp: 0x7fffeffc, gp: 0x10008000 },
  venus: { heap: 0x10008000, heapAlignment: 1, sp: 0x7ffffff0, gp: 0x10000000 },
  ripes: { heap: 0x11000000, heapAlignment: 1, sp: 0x7ffffff0, gp: 0x10000000 },
};

export class Window {
  words: Words = new Map();
  readonly heap: Range;
  readonly firstSp: number;
  readonly heapAlignment: number;
  tohost?: number;
  readonly fromhost?: number;
  programBreak: number;
  /** Of the last jump or fetch. */
  lastTarget = 0;
  private readonly ranges: readonly Range[];

  constructor(
    { sections, symbols, dialect }: Program,
    heapBytes: number,
    stackBytes: number,
    texts: readonly (readonly string[])[],
  ) {
    const [map, last] = [MEMORY_MAPS[dialect ?? 'gnu'], sections[sections.length - 1]];
    const linked = { start: sections[0].address & -PAGE, end: roundUp(last.address + last.size, PAGE) };
    this.programBreak = map?.heap ?? linked.end;
    this.heap = { start: this.programBreak, end: this.programBreak + heapBytes };
    this.heapAlignment = map?.heapAlignment ?? 8;
    const end = roundUp(this.heap.end + stackBytes, PAGE);
    // No access lies in two ranges.
    const [low, middle] = [
      { start: 0, end: 0x10000000 },
      { start: 0x10000000, end: 2 ** 31 },
    ];
    const ranges = {
      gnu: [{ start: linked.start, end }],
      rars: [linked, middle],
      venus: [low, middle, { start: 2 ** 31, end: 2 ** 32 }],
      ripes: [low, middle, { start: 2 ** 31, end: 0xf0000000 }, { start: 0xf0010000, end: 2 ** 32 }],
    };
    this.ranges = ranges[dialect ?? 'gnu'];
    for (const { address, bytes } of sections) this.put(address, bytes);
    [this.tohost, this.fromhost] = ['tohost', 'fromhost'].map(
      (name) => symbols.find((each) => each.name === name)?.address,
    );
    this.firstSp = map?.sp ?? this.layOutArguments(texts, end - 64);
  }

  holds(address: number, width: number): boolean {
    return this.ranges.some(({ start, end }) => address >>> 0 >= start && (address >>> 0) + width <= end);
  }

  /** With no check. Beyond the window there are zeros. */
  get(address: number, count: number): number[] {
    return Array.from(
      { length: count },
      (_, byte) => (this.word(address + byte) >> (8 * (address + byte))) & 0xff,
    );
  }

  wordAt(address: number): number {
    if (address % 4 === 0) return this.word(address);
    return (this.word(address) >>> (8 * address)) | (this.word(address + 4) << (32 - 8 * (address & 3)));
  }

  put(address: number, bytes: ArrayLike<number>): void {
    for (let at = 0; at < bytes.length;) {
      const number = (address + at) >> 2;
      let word = this.word(address + at);
      for (let shift = 8 * ((address + at) & 3); shift < 32 && at < bytes.length; shift += 8)
        word = (word & ~(0xff << shift)) | (bytes[at++] << shift);
      this.words.set(number, data(word));
    }
  }

  private word(address: number): number {
    return need(viewOf((this.words.get(address >> 2) ?? ZERO) as Value));
  }

  /** As Linux does: argc, then a list for the arguments, for the environment and for no auxiliary values. */
  private layOutArguments(lists: readonly (readonly string[])[], top: number): number {
    const place = (text: string): number => {
      this.put((top -= text.length + 1), bytesOf(text));
      return top;
    };
    const words = [lists[0].length, ...lists.flatMap((texts) => [...texts.map(place), 0]), 0, 0];
    const sp = (top - 4 * words.length) & -16;
    this.put(
      sp,
      words.flatMap((word) => littleEndian(word, 4)),
    );
    return sp;
  }
}

function requireCode(flat: Window, address: number, width: number): void {
  flat.lastTarget = address;
  if (!flat.holds(address, width)) fault('access-fault');
}

export function requireData(world: World, address: number, width: number): void {
  locate(world, { base: 0, offset: address, width, slot: false, writes: false, anyAlignment: true });
}

export function runOffTheEnd(world: World): never {
  throw new Stop({ status: 'exited', exitCode: world.dialect === 'venus' ? numberIn(world, A0) & 0xff : 0 });
}

export function fetchFlat(world: World, flat: Window): Decoded {
  const { address } = world;
  if (address === HOST.address && !flat.holds(address, 2))
    throw new Stop({ status: 'exited', exitCode: numberIn(world, A0) & 0xff });
  requireCode(flat, address, 2);
  const decoded = world.decodeAt(ALL_CODE, address);
  if (decoded) requireCode(flat, address, decoded.length);
  else if (world.codes.some((code) => address === code.address + code.size)) runOffTheEnd(world);
  return decoded ?? fault('illegal-instruction');
}

export function jumpFlat(world: World, target: number, link: number): void {
  world.flat!.lastTarget = target;
  if (target % world.jumpAlignment !== 0) fault('misaligned-access');
  if (link === RA) world.story?.note('calls', target);
  world.put(link, data(world.next.index));
  world.next = { code: ALL_CODE, index: target };
}

/** Those that differ from the object machine's. */
export const FLAT_MEANINGS: Partial<Record<Operation, (world: World, decoded: Decoded) => Value | void>> = {
  lui: (_, { immediate }) => data(immediate),
  auipc: (world, { immediate }) => data((world.address + immediate) | 0),
  jalr(world, { rd, rs1, immediate }) {
    const target = (numberIn(world, rs1) + immediate) & ~1;
    if (rd === 0 && rs1 === RA) world.story?.note('returns', target);
    jumpFlat(world, target, rd);
  },
};

/** For a service, which tells observers of what it reads. */
export function readMemory(world: World, address: number, length: number): number[] {
  if (length > 0) requireData(world, address, length);
  if (length > 0) world.story?.noteAccess(STAND_IN, 0, length, false, false);
  return world.flat!.get(address, length);
}

export function extendBreak(world: World, flat: Window, sizeRegister: number): Value {
  const [size, start] = [numberIn(world, sizeRegister), roundUp(flat.programBreak, flat.heapAlignment)];
  if (size < 0) fault('bad-allocation');
  if (start + size > flat.heap.end) fault('heap-overflow');
  world.story?.note('allocates ordinary bytes', size);
  flat.programBreak = start + size;
  return data(start);
}
