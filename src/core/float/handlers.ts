// What the floating-point instructions do, on both machines.
import { Rounding } from '../../isa/extensions/f.js';
import type { Decoded, FloatEffect, FloatOperation } from '../../isa/instruction.js';
import type { Handler } from '../code-block.js';
import type { Hart } from '../hart.js';
import * as exact from './exact.js';
import * as quick from './host.js';
import { FloatFlag, NAN_BOX, type FloatRegisters } from './registers.js';
import { usingFloats } from './status.js';

const SIGN = 1 << 31;

const valueIn = (floats: FloatRegisters, register: number, double: boolean): number =>
  double ? floats.double(register) : floats.single(register);

/** The word with the sign and the exponent. */
const topWord = (floats: FloatRegisters, register: number, double: boolean): number =>
  double ? floats.high(register) : floats.singleBits(register);

function setValue(floats: FloatRegisters, register: number, value: number, double: boolean): void {
  if (double) floats.setDouble(register, value);
  else floats.setSingle(register, value);
}

function isSignalling(floats: FloatRegisters, register: number, double: boolean): boolean {
  const quietBit = double ? 1 << 19 : 1 << 22;
  return Number.isNaN(valueIn(floats, register, double)) && !(topWord(floats, register, double) & quietBit);
}

function noteSignalling(floats: FloatRegisters, double: boolean, ...registers: number[]): void {
  if (registers.some((register) => isSignalling(floats, register, double))) floats.flags |= FloatFlag.Invalid;
}

function roundingMode(hart: Hart, { extra }: Decoded): Rounding {
  const mode = extra === Rounding.Dynamic ? hart.floats.rounding : extra;
  if (mode <= Rounding.NearestAway) return mode;
  throw hart.illegalInstruction(`frm holds ${mode}, and the rounding modes are 0 to 4`);
}

type Quick = (a: number, b: number, c: number, double: boolean) => number;
type Exact = (a: number, b: number, c: number, precision: exact.Precision, mode: Rounding) => exact.Rounded;
type Maker = (double: boolean) => Handler;

/** An operation that rounds. `sources` counts its floating-point operands; with none, `a` is rs1. */
function rounding(sources: number, inHost: Quick, inFull: Exact, converts = false): Maker {
  return (double) => (hart, decoded) => {
    const { floats } = hart;
    const { fd, rs1, fs1, fs2, fs3 } = decoded;
    const mode = roundingMode(hart, decoded);
    const fromDouble = double !== converts;
    const a = sources === 0 ? hart.registers.value(rs1) : valueIn(floats, fs1, fromDouble);
    const b = valueIn(floats, fs2, double);
    const c = valueIn(floats, fs3, double);
    const value = mode === Rounding.NearestEven ? inHost(a, b, c, double) : NaN;
    if (!Number.isNaN(value)) {
      if (quick.host.inexact) floats.flags |= FloatFlag.Inexact;
      return setValue(floats, fd, value, double);
    }
    const result = inFull(a, b, c, double ? exact.DOUBLE : exact.SINGLE, mode);
    noteSignalling(floats, fromDouble, ...[fs1, fs2, fs3].slice(0, sources));
    floats.flags |= result.flags;
    setValue(floats, fd, result.value, double);
  };
}

const sum = (sign: number): Maker =>
  rounding(
    2,
    (a, b, _, double) => quick.add(a, sign * b, double),
    (a, b, _, precision, mode) => exact.multiplyAdd(a, 1, sign * b, precision, mode),
  );

const fused = (productSign: number, addendSign: number): Maker =>
  rounding(
    3,
    (a, b, c, double) => quick.multiplyAdd(productSign * a, b, addendSign * c, double),
    (a, b, c, precision, mode) => exact.multiplyAdd(productSign * a, b, addendSign * c, precision, mode),
  );

const conversion = (sources: number, read: (a: number) => number): Maker =>
  rounding(
    sources,
    (a, _b, _c, double) => quick.convert(read(a), double),
    (a, _b, _c, precision, mode) => exact.convert(read(a), precision, mode),
    true,
  );

function toInteger(least: number, greatest: number): Maker {
  return (double) => (hart, decoded) => {
    const { floats } = hart;
    const mode = roundingMode(hart, decoded);
    const value = valueIn(floats, decoded.fs1, double);
    let whole = Math.trunc(value);
    const rest = Math.abs(value - whole);
    if (rest > 0 && exact.roundsAway(mode, value < 0, whole % 2 !== 0, rest - 0.5)) whole += Math.sign(value);
    const fits = whole >= least && whole <= greatest;
    floats.flags |= fits ? (rest > 0 ? FloatFlag.Inexact : 0) : FloatFlag.Invalid;
    hart.registers.setData(decoded.rd, (fits ? whole : value < 0 ? least : greatest) | 0);
  };
}

function signInjection(sign: (own: number, other: number) => number): Maker {
  return (double) =>
    ({ floats }, { fd, fs1, fs2 }) => {
      const own = topWord(floats, fs1, double);
      const top = (own & ~SIGN) | (sign(own, topWord(floats, fs2, double)) & SIGN);
      floats.setBits(fd, double ? floats.low(fs1) : top, double ? top : NAN_BOX);
    };
}

function extreme(pick: (a: number, b: number) => number): Maker {
  return (double) =>
    ({ floats }, { fd, fs1, fs2 }) => {
      const [a, b] = [valueIn(floats, fs1, double), valueIn(floats, fs2, double)];
      noteSignalling(floats, double, fs1, fs2);
      setValue(floats, fd, Number.isNaN(a) ? b : Number.isNaN(b) ? a : pick(a, b), double);
    };
}

function comparison(holds: (a: number, b: number) => boolean, isQuiet = false): Maker {
  return (double) =>
    ({ floats, registers }, { rd, fs1, fs2 }) => {
      const a = valueIn(floats, fs1, double);
      const b = valueIn(floats, fs2, double);
      if (Number.isNaN(a) || Number.isNaN(b)) {
        if (isQuiet) noteSignalling(floats, double, fs1, fs2);
        else floats.flags |= FloatFlag.Invalid;
      }
      registers.setData(rd, Number(holds(a, b)));
    };
}

/** The number of the bit that `fclass` sets. */
function classOf(floats: FloatRegisters, register: number, double: boolean): number {
  const size = Math.abs(valueIn(floats, register, double));
  if (Number.isNaN(size)) return isSignalling(floats, register, double) ? 8 : 9;
  const top = topWord(floats, register, double);
  const isNormal = (top & (double ? 0x7ff00000 : 0x7f800000)) !== 0;
  const rank = size === Infinity ? 3 : isNormal ? 2 : Number(size > 0);
  return top < 0 ? 3 - rank : 4 + rank;
}

const MAKERS: Record<FloatOperation, Maker> = {
  add: sum(1),
  sub: sum(-1),
  mul: rounding(
    2,
    (a, b, _, double) => quick.multiply(a, b, double),
    (a, b, _, precision, mode) => exact.multiply(a, b, precision, mode),
  ),
  div: rounding(
    2,
    (a, b, _, double) => quick.divide(a, b, double),
    (a, b, _, precision, mode) => exact.divide(a, b, precision, mode),
  ),
  sqrt: rounding(
    1,
    (a, _b, _c, double) => quick.squareRoot(a, double),
    (a, _b, _c, precision, mode) => exact.squareRoot(a, precision, mode),
  ),
  madd: fused(1, 1),
  msub: fused(1, -1),
  nmsub: fused(-1, 1),
  nmadd: fused(-1, -1),
  sgnj: signInjection((_, other) => other),
  sgnjn: signInjection((_, other) => ~other),
  sgnjx: signInjection((own, other) => own ^ other),
  min: extreme(Math.min),
  max: extreme(Math.max),
  eq: comparison((a, b) => a === b, true),
  lt: comparison((a, b) => a < b),
  le: comparison((a, b) => a <= b),
  class:
    (double) =>
    ({ floats, registers }, { rd, fs1 }) =>
      registers.setData(rd, 1 << classOf(floats, fs1, double)),
  'to-signed': toInteger(-(2 ** 31), 2 ** 31 - 1),
  'to-unsigned': toInteger(0, 2 ** 32 - 1),
  'from-signed': conversion(0, (a) => a),
  'from-unsigned': conversion(0, (a) => a >>> 0),
  convert: conversion(1, (a) => a),
  'to-bits':
    () =>
    ({ floats, registers }, { rd, fs1 }) =>
      registers.setData(rd, floats.low(fs1)),
  'from-bits':
    () =>
    ({ floats, registers }, { fd, rs1 }) =>
      floats.setBits(fd, registers.value(rs1), NAN_BOX),
};

export function floatHandler({ operation, double }: FloatEffect): Handler {
  return usingFloats(MAKERS[operation](double));
}
