// RARS's clock and random numbers. Both follow from the run alone, so it can be replayed.
import { Fault } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import { FloatRegister } from '../float/registers.js';
import type { Hart } from '../hart.js';
import type { ServiceRow } from './service.js';

const { A0, A1 } = Register;
const { Fa0 } = FloatRegister;

/** As for the `time` CSR and for C, an instruction takes a microsecond. */
const INSTRUCTIONS_A_MILLISECOND = 1000;

/** The generator that java.util.Random specifies, so that a seed gives the numbers that it gives in RARS. */
const MULTIPLIER = 0x5deece66dn;
const INCREMENT = 11n;

const stateOf = (value: bigint): number => Number(BigInt.asUintN(48, value));
const seeded = (seed: number): number => stateOf(BigInt(seed) ^ MULTIPLIER);

/** From the stream that a0 names. One that has no seed takes its own number. */
function nextBits({ registers, serviceState: { streams } }: Hart, bits: number): number {
  const stream = registers.value(A0);
  streams[stream] = stateOf(BigInt(streams[stream] ?? seeded(stream)) * MULTIPLIER + INCREMENT);
  return Math.floor(streams[stream] / 2 ** (48 - bits));
}

/** The rule behind `type-mismatch`, for random numbers: their bound is above 0. */
function nextBelow(hart: Hart): number {
  const bound = hart.registers.value(A1);
  if (bound <= 0)
    throw new Fault('type-mismatch', `the bound of a random number must be above 0, and a1 holds ${bound}`);
  if ((bound & -bound) === bound) return Math.floor((nextBits(hart, 31) * bound) / 2 ** 31);
  for (;;) {
    const bits = nextBits(hart, 31);
    if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound;
  }
}

export function giveWide({ registers }: Hart, value: number): void {
  registers.setData(A0, value | 0);
  registers.setData(A1, Math.floor(value / 2 ** 32) | 0);
}

// prettier-ignore
export const TIME_AND_CHANCE: readonly ServiceRow[] = [
  [30, 'time', 'a0, a1 = milliseconds since the start: instructions / 1000, and sleep', (hart) =>
    giveWide(hart, Math.floor(hart.instructions / INSTRUCTIONS_A_MILLISECOND) + hart.serviceState.slept)],
  [32, 'sleep', 'moves the time on by a0 milliseconds, at once', ({ registers, serviceState }) => {
    serviceState.slept += Math.max(0, registers.value(A0));
  }],
  [40, 'seed', 'random stream a0 with a1', ({ registers, serviceState }) => {
    serviceState.streams[registers.value(A0)] = seeded(registers.value(A1));
  }],
  [41, 'random integer', 'a0 = the next of stream a0', (hart) => hart.registers.setData(A0, nextBits(hart, 32) | 0)],
  [42, 'random below', 'a0 = the next of stream a0, from 0 to a1 - 1', (hart) =>
    hart.registers.setData(A0, nextBelow(hart))],
  [43, 'random float', 'fa0 = the next of stream a0, from 0 to below 1', (hart) =>
    hart.floats.setSingle(Fa0, nextBits(hart, 24) / 2 ** 24)],
  [44, 'random double', 'fa0 = the next of stream a0, from 0 to below 1', (hart) =>
    hart.floats.setDouble(Fa0, (nextBits(hart, 26) * 2 ** 27 + nextBits(hart, 27)) / 2 ** 53)],
];
