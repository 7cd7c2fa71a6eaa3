// Pointer slots: `lp`, `sp`, their indexed forms, `sv`, `rst` and `qpi`.
import { Seen, firstKinds } from '../../core/profile.js';
import { isReservedWord } from '../../core/wasm-layouts.js';
import { Kind } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { add, and, geu, load, shl, shr, sub, type Operand } from '../../wasm/expressions.js';
import { only } from '../facts.js';
import type { Step } from '../region.js';
import { openObject } from './accesses.js';
import { frameSlotAddress } from './frame-pointers.js';
import { FRAME_KIND, type ObjectEmitter } from './pointers.js';
import { openForReading, passMark, type OpenObject } from './read-only.js';
import { emitStackAccess } from './stack-accesses.js';
import { loadWord, storeWord } from './words.js';

const SPLIT = only(Kind.Split);

/** The address of the word that holds a split object's π. Its slots follow. */
const countAddress = ({ base, size }: OpenObject): Operand => add(base, and(add(size, 3), ~3));

export function slotCount(emitter: ObjectEmitter, register: number): Operand {
  return shr(load(countAddress(openForReading(emitter, register, SPLIT))), 1);
}

/** Serves `out-of-bounds`. */
function slotIn(emitter: ObjectEmitter, register: number, object: OpenObject, offset: Operand): Operand {
  const count = emitter.hold(countAddress(object));
  const slot = emitter.hold(add(sub(emitter.value(register), object.base), offset));
  emitter.exitIf(geu(slot, shr(load(count), 1)));
  return emitter.hold(add(add(count, 4), shl(slot, 2)));
}

function slotAddress(emitter: ObjectEmitter, { decoded: { rs1 }, seen }: Step, offset: Operand): Operand {
  if (firstKinds(seen) === FRAME_KIND) return frameSlotAddress(emitter, rs1, offset);
  return slotIn(emitter, rs1, openObject(emitter, rs1, SPLIT), offset);
}

export function loadSlot(
  emitter: ObjectEmitter,
  step: Step,
  offset: Operand,
  pointersOnly: boolean,
): boolean | void {
  const {
    decoded: { rd, rs1 },
    seen,
  } = step;
  if (rs1 === Register.Sp)
    return emitStackAccess(emitter, step, { moved: rd, writes: false, unit: { pointersOnly } });
  if (!(seen & Seen.ReadOnly) || firstKinds(seen) === FRAME_KIND)
    return loadWord(emitter, rd, slotAddress(emitter, step, offset), seen, pointersOnly);
  const object = openForReading(emitter, rs1, SPLIT);
  loadWord(emitter, rd, slotIn(emitter, rs1, object, offset), seen, pointersOnly);
  passMark(emitter, rd, object.mark);
}

/** Serves `type-mismatch` and `privilege-violation`. */
export function storeSlot(
  emitter: ObjectEmitter,
  step: Step,
  source: number,
  offset: Operand,
  pointersOnly: boolean,
): boolean | void {
  if (step.decoded.rs1 === Register.Sp)
    return emitStackAccess(emitter, step, { moved: source, writes: true, unit: { pointersOnly } });
  const address = slotAddress(emitter, step, offset);
  emitter.exitIf(isReservedWord(load(address)));
  storeWord(emitter, address, source, step.seen, pointersOnly);
}
