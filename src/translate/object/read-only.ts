// Loads from sealed objects and through read-only pointers, which pass the mark on to the pointers that they give.
import { Kind, READ_ONLY } from '../../objects/pointers.js';
import { HEADER_BYTES, HeaderFlag } from '../../objects/words.js';
import { and, eq, isZero, load, or, select, shr, type Operand } from '../../wasm/expressions.js';
import { DATA, type Kinds } from '../facts.js';
import { baseIn, requireKind, withMarked, type ObjectEmitter } from './pointers.js';

export interface OpenObject {
  readonly base: Operand;
  readonly size: Operand;
}

const SEAL_TO_MARK = Math.log2(HeaderFlag.Sealed / READ_ONLY);

/**
 * The base and size of an object that is not freed, and the mark, or 0, for what is loaded from it.
 * Serves `use-after-free`.
 */
export function openForReading(
  emitter: ObjectEmitter,
  register: number,
  kinds: Kinds,
): OpenObject & { readonly mark: Operand } {
  requireKind(emitter, register, withMarked(kinds));
  const base = emitter.hold(baseIn(emitter, register));
  const header = emitter.hold(load(base, -HEADER_BYTES));
  emitter.exitIf(and(header, HeaderFlag.Freed));
  const mark = emitter.hold(and(or(emitter.tag(register), shr(header, SEAL_TO_MARK)), READ_ONLY));
  return { base, size: shr(and(header, HeaderFlag.Sealed - 1), 2), mark };
}

/** Data and code pointers take no mark. Serves `write-protected`. */
export function passMark(emitter: ObjectEmitter, rd: number, mark: Operand): void {
  if (emitter.isData(rd)) return;
  const { kinds } = emitter.known(rd);
  const tag = emitter.hold(emitter.tag(rd));
  const unmarked = or(isZero(tag), eq(and(tag, 0b111), Kind.Code));
  emitter.setPointer(
    rd,
    emitter.value(rd),
    or(tag, select(unmarked, 0, mark)),
    emitter.attribute(rd),
    {
      kinds: (kinds & DATA) | withMarked(kinds & ~DATA),
    },
    emitter.local(rd),
  );
}
