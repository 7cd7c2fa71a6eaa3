// Allocation: the fast paths of objects/heap.ts.
import { State } from '../../objects/memory.js';
import { Kind } from '../../objects/pointers.js';
import { ProvenanceField } from '../../objects/provenance.js';
import { CELL_ALIGNMENT, HEADER_BYTES, HeaderTag } from '../../objects/words.js';
import { add, and, geu, or, shl, store, storeFloatDifference, type Operand } from '../../wasm/expressions.js';
import { only } from '../facts.js';
import { clear } from './frames.js';
import type { ObjectEmitter } from './pointers.js';
import { takeCell } from './words.js';

/** The host clears larger objects faster. */
const LARGEST_SIZE = 1 << 14;

const KINDS = [Kind.Ordinary, Kind.DataOnly, Kind.Split];

/** Serves `bad-allocation`. */
export function sizeIn(emitter: ObjectEmitter, register: number): Operand {
  emitter.requireData(register);
  emitter.exitIf(geu(emitter.value(register), LARGEST_SIZE));
  return emitter.hold(and(emitter.value(register), 2 * LARGEST_SIZE - 1));
}

/** Serves the rules `zeroing` and `collector`. */
export function allocate(
  emitter: ObjectEmitter,
  rd: number,
  tag: HeaderTag,
  size: Operand,
  slots: Operand,
  site = emitter.address,
): void {
  const split = tag === HeaderTag.Split;
  const countOffset = and(add(size, 3), ~3);
  const payload = split ? add(add(countOffset, 4), shl(slots, 2)) : size;
  const bytes = emitter.hold(and(add(payload, HEADER_BYTES + CELL_ALIGNMENT - 1), -CELL_ALIGNMENT));
  const cell = takeCell(emitter, emitter.hart.space.heap.objectCursor, bytes, State.RecentObjects);
  const base = emitter.hold(add(cell, HEADER_BYTES));
  clear(emitter, cell, bytes);
  emitter.emit(store(cell, 0, or(shl(size, 2), tag)));
  if (split) emitter.emit(store(add(base, countOffset), 0, shl(slots, 1)));
  const { provenance } = emitter.hart.space;
  if (provenance) {
    emitter.emit(
      storeFloatDifference(
        base,
        provenance.distance + ProvenanceField.MadeAfter,
        State.BudgetEnd,
        emitter.left,
      ),
      store(base, provenance.distance + ProvenanceField.MadeAt, site),
    );
  }
  const reach = typeof size === 'number' && size > 0 ? { low: 0, high: size, aligned: true } : undefined;
  emitter.setPointer(rd, base, add(base, KINDS[tag]), size, { kinds: only(KINDS[tag]), reach, index: 0 });
}
