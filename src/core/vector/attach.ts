// Joins a vector unit to either machine.
import { VECTORS } from '../../isa/vector/extensions.js';
import { vectorLength } from '../../isa/vector/lengths.js';
import { createVectorUnit } from '../../isa/vector/parts.js';
import type { Run, VectorEffect, VectorHost } from '../../isa/vector/unit.js';
import type { Handler } from '../code-block.js';
import type { FlatHart } from '../flat/hart.js';
import type { Hart } from '../hart.js';
import type { ObjectHart } from '../object/hart.js';
import { flatVectorMemory } from './flat-memory.js';
import { objectVectorMemory } from './object-memory.js';

/** Does nothing unless the hart's extensions have vectors. */
export function attachVectorUnit(hart: Hart, asked: number | undefined): void {
  const { isa, registers } = hart;
  const vlen = vectorLength(isa, asked);
  if (vlen === undefined) return;
  const host: VectorHost = {
    memory: hart.memory.bytes.buffer,
    scalar: (register) => registers.value(register),
    setScalar: (register, value) => registers.setData(register, value),
    illegal: (reason) => hart.illegalInstruction(reason),
    ...(hart.hasObjects ? objectVectorMemory(hart as ObjectHart) : flatVectorMemory(hart as FlatHart)),
  };
  const parts = VECTORS.filter(({ name }) => isa.has(name)).map(
    ({ name, parts }) => [name, parts()] as const,
  );
  hart.vector = createVectorUnit(host, vlen, new Map(parts));
}

export function vectorHandler(effect: VectorEffect, word: number): Handler {
  let run: Run | undefined;
  return (hart, decoded) => (run ??= hart.vector!.runnerFor(effect, word))(decoded);
}
