// How services reach memory: a byte at a time, by the rules of loads and stores.
import { load, locate, store, valueAt, type Access } from './memory.js';
import { data, fault, giveUp, need, viewOf } from './values.js';
import type { World } from './world.js';

const byteAt = (base: number, offset: number, writes: boolean): Access => ({
  base,
  offset,
  width: 1,
  slot: false,
  writes,
  byHost: true,
});

export const numberIn = (world: World, register: number): number => need(viewOf(world.get(register)));

export const lengthIn = (world: World, register: number): number =>
  world.get(register).kind === 'data' ? numberIn(world, register) : fault('type-mismatch');

export const loadByte = (world: World, base: number, offset: number): number =>
  need(viewOf(load(world, 0, byteAt(base, offset, false), false)));

export function loadBytes(world: World, base: number, length: number): number[] {
  const bytes: number[] = [];
  while (bytes.length < length) bytes.push(loadByte(world, base, bytes.length));
  return bytes;
}

/** The bytes before the first zero, and no more than `limit`. */
export function loadString(world: World, base: number, limit = Infinity): number[] {
  const bytes: number[] = [];
  for (let byte; bytes.length < limit && (byte = loadByte(world, base, bytes.length)) !== 0;)
    bytes.push(byte);
  return bytes;
}

/** The whole buffer must be writable, however little is put there. */
export function checkBuffer(world: World, base: number, capacity: number): void {
  const pointer = world.get(base);
  const inFrame = pointer.kind === 'pointer' && pointer.target.kind === 'frame';
  const check = (offset: number): void => {
    const spot = locate(world, byteAt(base, offset, true));
    if (spot.device) giveUp('a service writes to a device');
    valueAt(spot);
  };
  for (let offset = 0; offset < Math.min(capacity, inFrame ? Infinity : 1); offset++) check(offset);
  if (capacity > 0) check(Math.min(capacity - 1, 2 ** 30));
}

export function storeBytes(world: World, base: number, bytes: readonly number[]): void {
  bytes.forEach((byte, offset) => store(world, 0, data(byte), byteAt(base, offset, true)));
}

export const textOf = (bytes: readonly number[]): string => String.fromCharCode(...bytes);
export const bytesOf = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));

/** A whole number in so many bytes, the lowest first. */
export const littleEndian = (number: number, count: number): number[] =>
  Array.from({ length: count }, (_, byte) => Math.floor(number / 256 ** byte) & 0xff);

/** Signed. */
export const fromLittleEndian = (bytes: readonly number[]): number =>
  bytes.reduceRight((sum, byte, at) => 256 * sum + (at === bytes.length - 1 ? (byte << 24) >> 24 : byte), 0);
