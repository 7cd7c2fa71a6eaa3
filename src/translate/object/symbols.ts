// Instructions that the loader has given a symbol's pointer.
import type { SymbolPointer } from '../../core/object/code-objects.js';
import { withFirstKinds } from '../../core/profile.js';
import { Kind, kindOf } from '../../objects/pointers.js';
import { STAND_IN, only } from '../facts.js';
import type { Step } from '../region.js';
import { pointAtStatic, staticObject, type ObjectEmitter } from './pointers.js';

/** `lui` or `auipc` where it names a symbol. Returns false where it does not. */
export function emitSymbolPointer(emitter: ObjectEmitter, rd: number): boolean {
  const symbol = emitter.hart.code.symbolPointers.get(emitter.address);
  if (symbol?.base === 0) emitter.setData(rd, symbol.index);
  else if (symbol) pointAtStatic(emitter, rd, symbol.base, symbol.index);
  return symbol !== undefined;
}

export function emitUpperPc(emitter: ObjectEmitter, rd: number, immediate: number): void {
  if (emitSymbolPointer(emitter, rd)) return;
  emitter.setFixedPointer(rd, (emitter.address + immediate) | 0, {
    tag: emitter.block.start | Kind.Code,
    attribute: 0,
  });
}

/** An instruction that a linker has relaxed, with the symbol's pointer in place of gp. */
export function throughSymbol(emitter: ObjectEmitter, step: Step, { base, index }: SymbolPointer): Step {
  const object = base === 0 ? undefined : staticObject(emitter, base);
  const kinds = only(kindOf(object?.tag ?? 0));
  emitter.facts.registers[STAND_IN] = { kinds, constant: (base + index) | 0, object };
  return { ...step, decoded: { ...step.decoded, rs1: STAND_IN }, seen: withFirstKinds(step.seen, kinds) };
}
