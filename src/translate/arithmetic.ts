// Arithmetic that has no template is computed by its record's own function, on the host.
import { TEMPLATES, templateName } from '../core/templates.js';
import type { Decoded } from '../isa/instruction.js';
import * as w from '../wasm/expressions.js';
import type { Operand } from '../wasm/expressions.js';
import type { Emitter } from './emitter.js';
import { Import } from './linkage.js';

export function secondOperand(
  emitter: Emitter,
  { instruction: { effect }, rs2, immediate }: Decoded,
): Operand {
  return effect.kind === 'arithmetic' && effect.second === 'rs2' ? emitter.value(rs2) : immediate;
}

/** The integer result of an arithmetic instruction. */
export function arithmeticResult(
  emitter: Emitter,
  decoded: Decoded,
  compute: (a: number, b: number, c: number) => number,
): Operand {
  const [a, b, c] = [emitter.value(decoded.rs1), secondOperand(emitter, decoded), emitter.value(decoded.rs3)];
  if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number') return compute(a, b, c) | 0;
  const name = templateName(decoded.instruction);
  return name
    ? TEMPLATES[name](a, b, emitter)
    : w.call(Import.Compute, emitter.linker.operationNumber(compute), a, b, c);
}
