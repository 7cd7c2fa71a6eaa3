// The floating-point registers as plain data, for the trace and the debugger.
import { NAN_BOX, type FloatRegisters } from '../../core/float/registers.js';
import type { Decoded } from '../../isa/instruction.js';
import { floatRegisterName } from '../../isa/registers.js';
import { hex } from '../../text/numbers.js';

/** Both are text, since JSON has no NaN and no 64-bit integer. */
export interface FloatValue {
  /** `1.5`, or `1.5f` for a NaN-boxed single. */
  readonly text: string;
  /** All 64, in hex. */
  readonly bits: string;
}

/** What a floating-point instruction did, beyond its x registers. `fcsr` is as it left it. */
export interface FloatStep {
  readonly reads: Readonly<Record<string, FloatValue>>;
  readonly writes: Readonly<Record<string, FloatValue>>;
  readonly fcsr: number;
}

/** The number with the fewest digits that names a single. */
export function shortestSingle(value: number): number {
  for (let digits = 1; value !== 0 && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

export const realText = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));

/** As a single if it is NaN-boxed, and otherwise as a double. */
export const numberIn = (floats: FloatRegisters, register: number): number =>
  floats.high(register) === NAN_BOX ? shortestSingle(floats.single(register)) : floats.double(register);

export const exactNumberIn = (floats: FloatRegisters, register: number): number =>
  floats.high(register) === NAN_BOX ? floats.single(register) : floats.double(register);

export function floatValueOf(floats: FloatRegisters, register: number): FloatValue {
  const [value, high] = [numberIn(floats, register), floats.high(register)];
  const suffix = high === NAN_BOX && Number.isFinite(value) ? 'f' : '';
  return { text: realText(value) + suffix, bits: hex(high) + hex(floats.low(register)).slice(2) };
}

/** From the highest bit of fflags down, as the specification names them. */
export const flagNames = (fcsr: number): string[] =>
  ['NV', 'DZ', 'OF', 'UF', 'NX'].filter((_, index) => fcsr & (16 >> index));

/** Call it before an instruction, and its result after. There is none but for a floating-point instruction. */
export function watchFloats(
  floats: FloatRegisters,
  decoded: Decoded | undefined,
): ((completed: boolean) => FloatStep) | undefined {
  if (!decoded?.instruction.effect.kind.startsWith('float')) return undefined;
  const valuesOf = (prefix: string): FloatStep['reads'] =>
    Object.fromEntries(
      decoded.instruction.format.operands.flatMap(({ role }) =>
        role?.startsWith(prefix)
          ? [[floatRegisterName(decoded[role]), floatValueOf(floats, decoded[role])]]
          : [],
      ),
    );
  const reads = valuesOf('fs');
  return (completed) => ({ reads, writes: completed ? valuesOf('fd') : {}, fcsr: floats.fcsr });
}
