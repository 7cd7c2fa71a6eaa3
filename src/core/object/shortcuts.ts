import type { Decoded } from '../../isa/instruction.js';
import { watchesMemory } from '../../objects/events.js';
import { Register } from '../../objects/registers.js';
import { Fast, commonShortcut } from '../shortcuts.js';
import { pointerRule } from './arithmetic.js';
import { readsStackPointer } from './handlers.js';
import type { ObjectHart } from './hart.js';
import { siteOf } from './narrowing.js';

const THROUGH_POINTER: Readonly<Record<string, Fast | undefined>> = {
  lw: Fast.Lw,
  lbu: Fast.Lbu,
  sw: Fast.Sw,
  sb: Fast.Sb,
};
const THROUGH_SP: Readonly<Record<string, Fast | undefined>> = { lw: Fast.StackLw, sw: Fast.StackSw };

/** Where a rule lets these keep a pointer, their shortcuts take only data. */
const ON_DATA: Partial<Record<Fast, Fast>> = { [Fast.Xor]: Fast.DataXor, [Fast.Xori]: Fast.DataXori };

/** Shortcuts know nothing of the rules for sp, return addresses or symbols, so those get none. */
export function objectShortcut(hart: ObjectHart, decoded: Decoded, address: number): Fast {
  const { instruction, rd, rs1, rs2 } = decoded;
  const { kind } = instruction.effect;
  if (!hart.space.hasFastPaths || siteOf(hart, decoded, address)) return Fast.None;
  if (rd === Register.Sp || readsStackPointer(decoded) || hart.code.symbolPointers.has(address))
    return Fast.None;
  if (kind === 'load' || kind === 'store') {
    if (watchesMemory(hart.events)) return Fast.None;
    return (rs1 === Register.Sp ? THROUGH_SP : THROUGH_POINTER)[instruction.mnemonic] ?? Fast.None;
  }
  const fast = commonShortcut(decoded);
  const rule = kind === 'arithmetic' ? pointerRule(hart, decoded, address) : undefined;
  const special = rs1 === Register.Ra || rs2 === Register.Ra || rule?.framesOnly;
  if (!rule) return fast;
  return special ? Fast.None : (ON_DATA[fast] ?? fast);
}
