// What the two machines' fast paths for atomics share.
import { TEMPLATES } from '../core/templates.js';
import { amoOperation } from '../isa/extensions/a.js';
import type { Decoded } from '../isa/instruction.js';
import { REGISTER_BYTES, RegisterField } from '../objects/memory.js';
import { Register } from '../objects/registers.js';
import { load, ne, or, store, type Operand } from '../wasm/expressions.js';
import type { Emitter } from './emitter.js';

const RESERVATION = Register.Reservation * REGISTER_BYTES;

/** What an `amo` instruction leaves in memory: the result of the register instruction that it is named after. */
export function atomicResult(emitter: Emitter, { instruction, rs2 }: Decoded, old: Operand): Operand {
  const template = TEMPLATES[amoOperation(instruction.mnemonic)] as (typeof TEMPLATES)[string] | undefined;
  const operand = emitter.value(rs2);
  return emitter.hold(template ? template(old, operand, emitter) : operand);
}

export function setReservation(emitter: Emitter, value: Operand, tag: Operand, attribute: Operand): void {
  emitter.emit(
    store(RESERVATION, 0, value),
    store(RESERVATION, RegisterField.Tag, tag),
    store(RESERVATION, RegisterField.Attribute, attribute),
  );
}

/** An `sc.w` that fails is the interpreter's: with one hart, few do. */
export function storeIfReserved(
  emitter: Emitter,
  rd: number,
  { value, tag, attribute }: Record<'value' | 'tag' | 'attribute', Operand>,
  emitStore: () => void,
): void {
  const differs = (field: number, part: Operand): Operand => ne(load(RESERVATION, field), part);
  emitter.exitIf(
    or(or(differs(0, value), differs(RegisterField.Tag, tag)), differs(RegisterField.Attribute, attribute)),
  );
  emitStore();
  setReservation(emitter, 0, 0, 0);
  emitter.setData(rd, 0);
}
