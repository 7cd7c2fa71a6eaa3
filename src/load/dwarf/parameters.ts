// How much of its caller's frame a function's parameters take, by the ilp32 calling convention.
import type { FunctionRange } from '../program.js';
import { numberIn } from './forms.js';
import { Attribute, type Entry } from './units.js';

const WORD_BYTES = 4;
const REGISTER_BYTES = 8 * WORD_BYTES;

/** Anything larger is passed and returned through a pointer. */
const PAIR_BYTES = 2 * WORD_BYTES;

/** Typedefs and qualifiers lie between a parameter and its size. Bad input may make them a ring. */
const LONGEST_TYPE_CHAIN = 32;

/** Finds the entry that another one gives as its type. */
export type TypeOf = (entry: Entry) => Entry | undefined;

function sizeOf(typed: Entry, typeOf: TypeOf): number {
  let type = typeOf(typed);
  for (let step = 0; type && step < LONGEST_TYPE_CHAIN; step++, type = typeOf(type)) {
    const size = numberIn(type.values.get(Attribute.ByteSize));
    if (size !== undefined) return size;
  }
  return WORD_BYTES;
}

export interface Signature {
  readonly routine: Entry;
  readonly parameters: Entry[];
  variadic: boolean;
}

/** Undefined if registers hold them all. It is 0 if only unnamed arguments follow the registers. */
export function stackParameterBytes(signature: Signature, typeOf: TypeOf): number | undefined {
  let used = sizeOf(signature.routine, typeOf) > PAIR_BYTES ? WORD_BYTES : 0;
  for (const parameter of signature.parameters) {
    const size = sizeOf(parameter, typeOf);
    const pair = size > WORD_BYTES && size <= PAIR_BYTES;
    // Only some pairs are aligned on the stack, so this may count a word too many for a small struct.
    if (pair && used > REGISTER_BYTES) used += used % PAIR_BYTES;
    used += pair ? PAIR_BYTES : WORD_BYTES;
  }
  const reachesStack = used > REGISTER_BYTES || (signature.variadic && used === REGISTER_BYTES);
  return reachesStack ? used - REGISTER_BYTES : undefined;
}

export function parameterBytesIn(functions: readonly FunctionRange[], at: number): number | undefined {
  return functions.find(
    ({ address, size, stackParameterBytes: bytes }) => bytes !== undefined && (at - address) >>> 0 < size,
  )?.stackParameterBytes;
}
