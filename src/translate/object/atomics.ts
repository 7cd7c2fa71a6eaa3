// The fast paths of core/object/atomics.ts. An `amo` that meets a pointer, and any atomic through sp, has none.
import { Register } from '../../objects/registers.js';
import { getLocal, load, setLocal, store, type Operand } from '../../wasm/expressions.js';
import { atomicResult, setReservation, storeIfReserved } from '../atomics.js';
import type { Step } from '../region.js';
import { access, emitLoad, emitStore } from './accesses.js';
import { DATA_WORDS, loadData, storeData } from './data-words.js';
import type { ObjectEmitter } from './pointers.js';

export function emitLoadReserved(emitter: ObjectEmitter, step: Step): boolean | void {
  const { rs1 } = step.decoded;
  if (rs1 === Register.Sp) return false;
  // The load may overwrite its own pointer.
  const [value, tag, attribute] = [emitter.value(rs1), emitter.tag(rs1), emitter.attribute(rs1)].map((part) =>
    emitter.hold(part),
  );
  emitLoad(emitter, step, 4, true, false);
  setReservation(emitter, value, tag, attribute);
}

export function emitStoreConditional(emitter: ObjectEmitter, step: Step): boolean | void {
  const { rd, rs1 } = step.decoded;
  if (rs1 === Register.Sp) return false;
  const reservation = { value: emitter.value(rs1), tag: emitter.tag(rs1), attribute: emitter.attribute(rs1) };
  storeIfReserved(emitter, rd, reservation, () => emitStore(emitter, step, 4, false));
}

/** Serves `not-a-pointer`. */
export function emitAtomic(emitter: ObjectEmitter, step: Step): boolean | void {
  const { decoded } = step;
  if (decoded.rs1 === Register.Sp) return false;
  // The profile tells only of the word that was left, and the old one may have either form.
  const seen = step.seen | DATA_WORDS;
  const old = emitter.temporary();
  const resultAfter = (content: Operand): Operand => {
    emitter.emit(setLocal(old, content));
    return atomicResult(emitter, decoded, getLocal(old));
  };
  emitter.requireData(decoded.rs2);
  access(emitter, step, {
    width: 4,
    indexed: false,
    writes: true,
    tagged: (address) => storeData(emitter, address, resultAfter(loadData(emitter, address, seen)), seen),
    raw: (address) => emitter.emit(store(address, 0, resultAfter(load(address)))),
  });
  emitter.setData(decoded.rd, getLocal(old));
}
