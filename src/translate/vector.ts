import { writeVector } from '../core/vector/fast-paths.js';
import { vectorPlan } from '../core/vector/plan.js';
import type { Decoded } from '../isa/instruction.js';
import { getLocal, setLocal, type Operand } from '../wasm/expressions.js';
import type { Emitter } from './emitter.js';

/** False for an instruction that has no fast path. */
export function emitVector(emitter: Emitter, decoded: Decoded): boolean {
  const { hart, body } = emitter;
  const { rd, rs1, rs2 } = decoded;
  const plan = vectorPlan(hart, decoded);
  if (plan === undefined) return false;
  const [scalar, stride] = [emitter.value(rs1), emitter.value(rs2)];
  // Checks stand inside loops and branches, where they must find nothing left to write.
  emitter.flushValues();
  writeVector({
    body,
    hasObjects: hart.hasObjects,
    plan,
    stride,
    scalar,
    tag: emitter.tag(rs1),
    attribute: emitter.attribute(rs1),
    local: emitter.local(rs1),
    variable(value) {
      const local = emitter.temporary();
      const set = (operand: Operand): void => emitter.emit(setLocal(local, operand));
      set(value);
      return { get: getLocal(local), set };
    },
    exitIf: (condition) => emitter.exitIf(condition),
    give: (result) => emitter.setData(rd, result),
  });
  return true;
}
