// Host services.
import type { FaultName } from '../../objects/fault.js';
import { exit } from './frames.js';
import { longJump, setJump } from './jumps.js';
import { checkWritable, load, locate, store, valueAt, type Access } from './memory.js';
import { MAX_BYTES, allocate, enterTrap, hasTrapHandler, sizeIn } from './system.js';
import { ZERO, data, fault, giveUp, isThing, need, viewOf, type Thing } from './values.js';
import { A0, A1, A2, A7, type World } from './world.js';

const numberIn = (world: World, register: number): number => need(viewOf(world.get(register)));
const byteAt = (base: number, offset: number, writes: boolean): Access => ({
  base,
  offset,
  width: 1,
  slot: false,
  writes,
});
const loadByte = (world: World, base: number, offset: number): number =>
  need(viewOf(load(world, 0, byteAt(base, offset, false), false)));

function dataIn(world: World, register: number, otherwise: FaultName): number {
  return world.get(register).kind === 'data' ? numberIn(world, register) : fault(otherwise);
}

const printing =
  (format: (value: number) => string) =>
  (world: World): void =>
    void world.output.push(...new TextEncoder().encode(format(numberIn(world, A0))));

function printString(world: World): void {
  const bytes: number[] = [];
  for (let byte; (byte = loadByte(world, A0, bytes.length)) !== 0;) bytes.push(byte);
  world.output.push(...bytes);
}

function requireConsole(world: World, ...descriptors: number[]): void {
  if (!descriptors.includes(numberIn(world, A0))) giveUp('the program uses a file');
}

function write(world: World): void {
  requireConsole(world, 1, 2);
  const length = dataIn(world, A2, 'type-mismatch') >>> 0;
  const bytes: number[] = [];
  while (bytes.length < length) bytes.push(loadByte(world, A1, bytes.length));
  world.output.push(...bytes);
  world.put(A0, data(length));
}

function takeLine({ input }: World, limit: number): number[] {
  return input.splice(0, Math.min(limit, input.indexOf(10) + 1 || input.length));
}

/** The whole buffer must be writable, however little is put there. */
function fill(world: World, base: number, capacity: number, take: () => number[]): number {
  const pointer = world.get(base);
  const inFrame = pointer.kind === 'pointer' && pointer.target.kind === 'frame';
  const check = (offset: number): void => {
    const spot = locate(world, byteAt(base, offset, true));
    if (spot.device) giveUp('a service writes to a device');
    valueAt(spot);
  };
  for (let offset = 0; offset < Math.min(capacity, inFrame ? Infinity : 1); offset++) check(offset);
  if (capacity > 0) check(Math.min(capacity - 1, 2 ** 30));
  const bytes = take();
  bytes.forEach((byte, offset) => store(world, 0, data(byte), byteAt(base, offset, true)));
  return bytes.length;
}

function read(world: World): void {
  requireConsole(world, 0);
  const capacity = dataIn(world, A2, 'type-mismatch') >>> 0;
  world.put(A0, data(fill(world, A1, capacity, () => takeLine(world, capacity))));
}

function readString(world: World): void {
  const capacity = dataIn(world, A1, 'type-mismatch');
  if (capacity > 0) fill(world, A0, capacity, () => [...takeLine(world, capacity - 1), 0]);
}

function allocateAligned(world: World): void {
  const [size, alignment] = [A0, A1].map((register) => dataIn(world, register, 'bad-allocation') >>> 0);
  const possible = size <= MAX_BYTES && alignment <= 2 ** 20 && (alignment & (alignment - 1)) === 0;
  world.put(A0, possible ? allocate('ordinary', size) : ZERO);
}

function heapBlock(world: World): Thing {
  const block = world.get(A0);
  if (block.kind === 'data') fault('invalid-free');
  const { target } = block;
  return isThing(target) && target.origin === 'heap' && !target.freed && need(block.index) === 0
    ? target
    : fault('invalid-free');
}

function free(world: World): void {
  const block = world.get(A0);
  if (block.kind === 'data' && need(block.bits) === 0) return;
  const thing = heapBlock(world);
  checkWritable(world, thing);
  if (block.kind === 'pointer' && block.readOnly) fault('write-protected');
  thing.freed = true;
}

const SERVICES: Record<number, ((world: World) => void) | undefined> = {
  1: printing(String),
  4: printString,
  5: (world) => world.put(A0, data(Number.parseInt(String.fromCharCode(...takeLine(world, Infinity))) | 0)),
  8: readString,
  9: (world) => world.put(A0, allocate('ordinary', sizeIn(world.get(A0), MAX_BYTES))),
  10: (world) => exit(world, ZERO),
  11: (world) => world.output.push(numberIn(world, A0) & 0xff),
  12: (world) => world.put(A0, data(world.input.shift() ?? -1)),
  34: printing((value) => `0x${(value >>> 0).toString(16).padStart(8, '0')}`),
  35: printing((value) => (value >>> 0).toString(2).padStart(32, '0')),
  36: printing((value) => String(value >>> 0)),
  63: read,
  64: write,
  93: (world) => exit(world, world.get(A0)),
  94: (world) => exit(world, world.get(A0)),
  0x5a00: allocateAligned,
  0x5a01: free,
  0x5a02: (world) => world.put(A0, data(heapBlock(world).size)),
  0x5a03: setJump,
  0x5a04: longJump,
};

/** No machine gives these a service. */
const isSurelyUnknown = (number: number): boolean => number <= 0 || number === 77 || number >= 0x6000;

export function environmentCall(world: World): void {
  if (hasTrapHandler(world)) return enterTrap(world);
  const number = numberIn(world, A7);
  if (SERVICES[number]) return void SERVICES[number](world);
  return isSurelyUnknown(number) ? fault('unknown-service') : giveUp('the program uses a rare service');
}
