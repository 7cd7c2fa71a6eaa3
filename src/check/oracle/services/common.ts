// The console, the clock and random numbers, as a program with no dialect has them.
import { checkBuffer, lengthIn, loadString, numberIn, storeBytes, textOf } from '../buffers.js';
import { extendBreak } from '../flat.js';
import { exit } from '../frames.js';
import { MAX_BYTES, allocate, sizeIn } from '../system.js';
import { ZERO, data, fault, need } from '../values.js';
import { A0, A1, type World } from '../world.js';
import type { Services } from './memo.js';
import {
  bitsOfDouble,
  bitsOfSingle,
  doubleOf,
  printLikeJava,
  readLikeJava,
  singleOf,
  type NumberKind,
} from './numbers.js';

const FA0 = 10;

export const printText = (world: World, text: string): void =>
  world.print([...new TextEncoder().encode(text)]);

export const printing =
  (format: (value: number) => string, register?: number) =>
  (world: World): void =>
    printText(world, format(numberIn(world, register ?? A0)));

export const digits = (value: number, base: number, count: number): string =>
  (value >>> 0).toString(base).padStart(count, '0');

export function giveNumber(world: World, kind: NumberKind, value: number): void {
  if (kind === 'integer') world.put(A0, data(value | 0));
  else if (kind === 'single')
    world.floats.registers[FA0] = [Number.isNaN(value) ? 0x7fc00000 : bitsOfSingle(value), -1];
  else world.floats.registers[FA0] = Number.isNaN(value) ? [0, 0x7ff80000] : bitsOfDouble(value);
}

function printFloat(world: World, kind: NumberKind): void {
  const [low, high] = world.floats.registers[FA0].map(need);
  if (kind === 'single' && (low | high) === 0 && numberIn(world, A0) !== 0) world.doubt('float-register');
  printText(
    world,
    printLikeJava(kind === 'double' ? doubleOf(low, high) : high === -1 ? singleOf(low) : NaN, kind),
  );
}

function readNumber(world: World, kind: NumberKind): void {
  const isMidLine = world.read > 0 && world.input[world.read - 1] !== 10;
  const line = textOf(world.takeLine(Infinity));
  const exact = readLikeJava(line.trim(), kind);
  if (line && (isMidLine || exact === undefined)) world.doubt(isMidLine ? 'rest-of-line' : 'no-number');
  giveNumber(world, kind, exact ?? ((kind === 'integer' ? Number.parseInt : Number.parseFloat)(line) || 0));
}

function readString(world: World): void {
  const capacity = lengthIn(world, A1);
  if (capacity < 1) return;
  checkBuffer(world, A0, capacity);
  storeBytes(world, A0, [...world.takeLine(capacity - 1), 0]);
}

export function allocateBytes(world: World, sizeRegister: number): void {
  const { flat } = world;
  world.put(
    A0,
    flat
      ? extendBreak(world, flat, sizeRegister)
      : allocate(world, 'ordinary', sizeIn(world.get(sizeRegister), MAX_BYTES)),
  );
}

export function giveWide(world: World, value: number): number {
  world.put(A1, data(Math.floor(value / 2 ** 32)));
  return value;
}

const MULTIPLIER = 25214903917n;

/** The generator that java.util.Random specifies, on the stream that a0 names. */
function next(world: World, bits: number): bigint {
  const [{ streams }, stream] = [world.memo, numberIn(world, A0)];
  const state = ((streams.get(stream) ?? BigInt(stream) ^ MULTIPLIER) * MULTIPLIER + 11n) & (2n ** 48n - 1n);
  streams.set(stream, state);
  return state >> BigInt(48 - bits);
}

function nextBelow(world: World): number {
  const bound = numberIn(world, A1);
  if (bound <= 0) fault('type-mismatch');
  if (Number.isInteger(Math.log2(bound))) return Number((BigInt(bound) * next(world, 31)) >> 31n);
  const bits = Number(next(world, 31));
  return bits < bound * Math.floor(2 ** 31 / bound) ? bits % bound : nextBelow(world);
}

export const COMMON_SERVICES: Services = {
  1: printing(String),
  2: (world) => printFloat(world, 'single'),
  3: (world) => printFloat(world, 'double'),
  4: (world) => world.print(loadString(world, A0)),
  5: (world) => readNumber(world, 'integer'),
  6: (world) => readNumber(world, 'single'),
  7: (world) => readNumber(world, 'double'),
  8: readString,
  9: (world) => allocateBytes(world, A0),
  10: (world) => exit(world, ZERO),
  11: (world) => world.print([numberIn(world, A0) & 0xff]),
  12: (world) => world.take(1)[0] ?? -1,
  30: (world) => giveWide(world, Math.floor(world.instructions / 1000) + world.memo.slept),
  32: (world) => void (world.memo.slept += Math.max(0, numberIn(world, A0))),
  34: printing((value) => `0x${digits(value, 16, 8)}`),
  35: printing((value) => digits(value, 2, 32)),
  36: printing((value) => digits(value, 10, 1)),
  40: (world) => void world.memo.streams.set(numberIn(world, A0), BigInt(numberIn(world, A1)) ^ MULTIPLIER),
  41: (world) => Number(next(world, 32)),
  42: nextBelow,
  43: (world) => giveNumber(world, 'single', Number(next(world, 24)) / 2 ** 24),
  44: (world) => giveNumber(world, 'double', Number((next(world, 26) << 27n) + next(world, 27)) / 2 ** 53),
  93: (world) => exit(world, world.get(A0)),
};
