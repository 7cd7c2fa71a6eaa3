// The fast paths of core/float/handlers.ts. Like core/float/host.ts, whose methods these are, they take the host's
// arithmetic where the only flag that can rise is inexact, and they look for that only while it is clear.
import { LEAST_DOUBLE, LEAST_SINGLE, SPLITTER } from '../core/float/host.js';
import { FloatFlag, FloatState, NAN_BOX } from '../core/float/registers.js';
import { floatsAreOn } from '../core/float/status.js';
import { Rounding } from '../isa/extensions/f.js';
import type { Decoded, FloatEffect, FloatOperation } from '../isa/instruction.js';
import {
  and,
  choose,
  getLocal,
  load,
  ne,
  or,
  setLocal,
  store,
  xor,
  type Bytes,
  type Operand,
} from '../wasm/expressions.js';
import type { Emitter } from './emitter.js';
import * as f from './float-expressions.js';

export const addressOfFloat = (register: number): number => FloatState.Registers + 8 * register;

const SIGN = 1 << 31;
const ZERO = f.constant(0);

/** Writes one instruction. Singles are widened, so that both precisions take the same steps. */
class FloatWriter {
  private locals = 0;

  constructor(
    readonly emitter: Emitter,
    readonly decoded: Decoded,
    readonly double: boolean,
  ) {}

  hold(value: Bytes): Bytes {
    const local = this.emitter.floatLocal(this.locals++);
    this.emitter.emit(setLocal(local, value));
    return getLocal(local);
  }

  requireBoxed(register: number): void {
    this.emitter.exitIf(ne(load(addressOfFloat(register), 4), NAN_BOX));
  }

  source(register: number, double = this.double): Bytes {
    if (!double) this.requireBoxed(register);
    return this.hold((double ? f.loadDouble : f.loadSingle)(addressOfFloat(register)));
  }

  sources(): [Bytes, Bytes] {
    return [this.source(this.decoded.fs1), this.source(this.decoded.fs2)];
  }

  rounded(value: Bytes): Bytes {
    return this.hold(this.double ? value : f.roundedToSingle(value));
  }

  setResult(value: Bytes): void {
    const address = addressOfFloat(this.decoded.fd);
    if (this.double) this.emitter.emit(f.storeDouble(address, value));
    else this.emitter.emit(f.storeSingle(address, value), store(address, 4, NAN_BOX));
  }

  setSingleBits(bits: Operand): void {
    const address = addressOfFloat(this.decoded.fd);
    this.emitter.emit(store(address, 0, bits), store(address, 4, NAN_BOX));
  }

  isSafe(value: Bytes): Operand {
    return and(f.le(f.constant(this.double ? LEAST_DOUBLE : LEAST_SINGLE), f.abs(value)), isFinite(value));
  }

  /** The instruction's last check. `isInexact` may leave too. A dynamic mode must be nearest-even. */
  noteInexact(isInexact: () => Operand): void {
    const { emitter } = this;
    const isDynamic = this.decoded.extra === Rounding.Dynamic;
    const both = and(
      load(FloatState.Flags, 0, 2),
      isDynamic ? 0xff00 | FloatFlag.Inexact : FloatFlag.Inexact,
    );
    emitter.flushValues();
    emitter.body.when(ne(both, FloatFlag.Inexact), () => {
      if (isDynamic) emitter.exitIf(load(FloatState.Rounding, 0, 1));
      const raised = or(load(FloatState.Flags, 0, 1), FloatFlag.Inexact);
      emitter.body.when(isInexact(), () => emitter.emit(store(FloatState.Flags, 0, raised, 1)));
    });
  }

  upperHalf(value: Bytes): Bytes {
    const scaled = this.hold(f.mul(value, f.constant(SPLITTER)));
    return this.hold(f.sub(scaled, f.sub(scaled, value)));
  }

  /** The product of two singles is exact. */
  productError(a: Bytes, b: Bytes, product: Bytes): Bytes {
    if (!this.double) return ZERO;
    const [aHigh, bHigh] = [this.upperHalf(a), this.upperHalf(b)];
    const [aLow, bLow] = [f.sub(a, aHigh), f.sub(b, bHigh)];
    const terms = [
      f.sub(f.mul(aHigh, bHigh), product),
      f.mul(aHigh, bLow),
      f.mul(aLow, bHigh),
      f.mul(aLow, bLow),
    ];
    const error = this.hold(terms.reduce((sum, term) => f.add(sum, term)));
    this.emitter.require(isFinite(error));
    return error;
  }

  sumError(a: Bytes, b: Bytes, sum: Bytes): Bytes {
    const bPart = this.hold(f.sub(sum, a));
    return this.hold(f.add(f.sub(a, f.sub(sum, bPart)), f.sub(b, bPart)));
  }

  /** Sets a result that is exact if a × b is exactly `product`. It may be zero only when `mayBeZero`. */
  setJudged(result: Bytes, mayBeZero: Operand, a: Bytes, b: Bytes, product: Bytes): void {
    const { emitter } = this;
    const isZeroResult = and(mayBeZero, f.eq(result, ZERO));
    emitter.require(choose(this.isSafe(result), 1, isZeroResult));
    this.noteInexact(() => {
      if (product !== result) emitter.require(or(this.isSafe(product), isZeroResult));
      return or(f.ne(f.mul(a, b), product), f.ne(this.productError(a, b, product), ZERO));
    });
    this.setResult(result);
  }
}

const isFinite = (value: Bytes): Operand => f.lt(f.abs(value), f.constant(Infinity));
const isInexactSum = (a: Bytes, b: Bytes, sum: Bytes): Operand =>
  or(f.ne(f.sub(sum, a), b), f.ne(f.sub(sum, b), a));
const same = (value: Bytes): Bytes => value;
const eitherIsZero = (a: Bytes, b: Bytes): Operand => or(f.eq(a, ZERO), f.eq(b, ZERO));

type FastPath = (w: FloatWriter, decoded: Decoded) => void;
type Sign = (value: Bytes) => Bytes;

const sum =
  (sign: Sign): FastPath =>
  (w) => {
    const [a, b] = w.sources();
    const result = w.rounded((sign === same ? f.add : f.sub)(a, b));
    w.emitter.require(isFinite(result));
    w.noteInexact(() => isInexactSum(a, sign(b), result));
    w.setResult(result);
  };

const fused =
  (productSign: Sign, addendSign: Sign): FastPath =>
  (w, { fs3 }) => {
    const { emitter, double } = w;
    const [factor, b] = w.sources();
    const [a, c] = [productSign(factor), addendSign(w.source(fs3))];
    const product = w.hold(f.mul(a, b));
    const head = w.hold(f.add(product, c));
    let [last, lost] = [head, w.sumError(product, c, head)];
    if (double) {
      emitter.require(choose(w.isSafe(product), 1, eitherIsZero(a, b)));
      const error = w.productError(a, b, product);
      last = w.hold(f.add(lost, error));
      lost = w.sumError(lost, error, last);
    }
    emitter.exitIf(and(f.ne(lost, ZERO), f.eq(w.upperHalf(last), last)));
    // A tail of zero must not change the sign of a zero.
    const result = w.rounded(double ? f.sub(head, f.sub(ZERO, last)) : head);
    emitter.require(choose(w.isSafe(result), 1, and(f.eq(result, ZERO), double ? 1 : f.eq(head, ZERO))));
    w.noteInexact(() => or(f.ne(lost, ZERO), double ? isInexactSum(head, last, result) : f.ne(result, head)));
    w.setResult(result);
  };

/** `value` is a double, or an integer as one. */
function convert(w: FloatWriter, value: Bytes): void {
  const result = w.rounded(value);
  w.emitter.require(choose(w.isSafe(result), 1, f.eq(value, ZERO)));
  w.noteInexact(() => f.ne(result, value));
  w.setResult(result);
}

const fromInteger =
  (widen: (integer: Operand) => Bytes): FastPath =>
  (w, { rs1, extra }) => {
    const value = w.hold(widen(w.emitter.value(rs1)));
    if (w.double && extra !== Rounding.Dynamic) w.setResult(value);
    else convert(w, value);
  };

/** By rounding mode. */
const TO_WHOLE = [f.nearest, f.trunc, f.floor, f.ceil];

const toInteger =
  (narrow: (whole: Bytes) => Bytes, least: number, greatest: number): FastPath =>
  (w, { rd, fs1, extra }) => {
    const value = w.source(fs1);
    const whole = w.hold((TO_WHOLE[extra] ?? f.nearest)(value));
    w.emitter.require(and(f.le(f.constant(least), whole), f.le(whole, f.constant(greatest))));
    w.noteInexact(() => f.ne(whole, value));
    w.emitter.setData(rd, narrow(whole));
  };

function orderedSources(w: FloatWriter): [Bytes, Bytes] {
  const [a, b] = w.sources();
  w.emitter.exitIf(or(f.ne(a, a), f.ne(b, b)));
  return [a, b];
}

const comparison =
  (holds: (a: Bytes, b: Bytes) => Bytes): FastPath =>
  (w, { rd }) =>
    w.emitter.setData(rd, holds(...orderedSources(w)));

const signInjection =
  (sign: (own: Operand, other: Operand) => Operand): FastPath =>
  (w, { fd, fs1, fs2 }) => {
    const [own, other] = [fs1, fs2].map((register) => load(addressOfFloat(register), w.double ? 4 : 0));
    const top = or(and(own, ~SIGN), and(sign(own, other), SIGN));
    if (w.double)
      return w.emitter.emit(f.storeDouble(addressOfFloat(fd), f.fromWords(load(addressOfFloat(fs1)), top)));
    for (const register of new Set([fs1, fs2])) w.requireBoxed(register);
    w.setSingleBits(top);
  };

const FAST_PATHS: Partial<Record<FloatOperation, FastPath>> = {
  add: sum(same),
  sub: sum(f.neg),
  mul(w) {
    const [a, b] = w.sources();
    const product = w.rounded(f.mul(a, b));
    w.setJudged(product, eitherIsZero(a, b), a, b, product);
  },
  div(w) {
    const [a, b] = w.sources();
    const quotient = w.rounded(f.div(a, b));
    w.setJudged(quotient, and(f.eq(a, ZERO), isFinite(b)), quotient, b, a);
  },
  sqrt(w, { fs1 }) {
    const a = w.source(fs1);
    const root = w.rounded(f.sqrt(a));
    w.setJudged(root, 1, root, root, a);
  },
  madd: fused(same, same),
  msub: fused(same, f.neg),
  nmsub: fused(f.neg, same),
  nmadd: fused(f.neg, f.neg),
  sgnj: signInjection((_, other) => other),
  sgnjn: signInjection((_, other) => xor(other, SIGN)),
  sgnjx: signInjection(xor),
  min: (w) => w.setResult(f.min(...orderedSources(w))),
  max: (w) => w.setResult(f.max(...orderedSources(w))),
  eq: comparison(f.eq),
  lt: comparison(f.lt),
  le: comparison(f.le),
  'to-signed': toInteger(f.toSigned, -(2 ** 31), 2 ** 31 - 1),
  'to-unsigned': toInteger(f.toUnsigned, 0, 2 ** 32 - 1),
  'from-signed': fromInteger(f.fromSigned),
  'from-unsigned': fromInteger(f.fromUnsigned),
  convert: (w, { fs1 }) => convert(w, w.source(fs1, !w.double)),
  'to-bits': ({ emitter }, { rd, fs1 }) => emitter.setData(rd, load(addressOfFloat(fs1))),
  'from-bits': (w, { rs1 }) => w.setSingleBits(w.emitter.value(rs1)),
};

/** Returns false, having emitted nothing, if there is no fast path. Serves `illegal-instruction`. */
export function emitFloat(emitter: Emitter, decoded: Decoded, { operation, double }: FloatEffect): boolean {
  const { extra: mode } = decoded;
  const fastPath = FAST_PATHS[operation];
  const hostHasMode = mode < (operation.startsWith('to-') ? TO_WHOLE.length : 1) || mode === Rounding.Dynamic;
  if (!fastPath || !hostHasMode || !floatsAreOn(emitter.hart)) return false;
  fastPath(new FloatWriter(emitter, decoded, double), decoded);
  return true;
}
