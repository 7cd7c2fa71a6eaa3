import type { Decoded } from '../../isa/instruction.js';
import { Area } from '../../objects/access.js';
import { isLiveFrame } from '../../objects/frame-layout.js';
import { Kind, baseOf, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import type { Rules } from '../../objects/rules.js';
import type { Handler } from '../code-block.js';
import { atomicRule, writeUnderRule } from './arithmetic.js';
import type { ObjectHart } from './hart.js';
import { load, store } from './loads-and-stores.js';

const { Result, Scratch, Reservation } = Register;

/** The rule behind `type-mismatch`, for atomics. They are aligned under any rule. */
function checkAtomicAccess(hart: ObjectHart, base: number, writes: boolean): void {
  const access = hart.locate(base, 0, 4, writes, false);
  if (access.area === Area.Device) throw access.fault('type-mismatch', 'a device takes no atomic access');
}

export function loadReserved(hart: ObjectHart, { rd, rs1 }: Decoded): void {
  checkAtomicAccess(hart, rs1, false);
  load(hart, Result, rs1, 0, 4, true);
  // As a pointer, the reservation follows an object that moves.
  hart.registers.copy(Reservation, rs1);
  hart.registers.copy(rd, Result);
}

export function storeConditional(hart: ObjectHart, { rd, rs1, rs2 }: Decoded): void {
  const { registers } = hart;
  checkAtomicAccess(hart, rs1, true);
  const tag = registers.tag(Reservation);
  // A later frame may stand at the same address.
  const reserved =
    tag === registers.tag(rs1) &&
    registers.value(Reservation) === registers.value(rs1) &&
    (kindOf(tag) !== Kind.Frame || isLiveFrame(hart.memory, baseOf(tag), registers.attribute(Reservation)));
  if (reserved) store(hart, rs2, rs1, 0, 4);
  registers.setData(Reservation, 0);
  registers.setData(rd, Number(!reserved));
}

export function atomicHandler(
  rules: Rules,
  mnemonic: string,
  combine: (old: number, operand: number) => number,
): Handler<ObjectHart> {
  const rule = atomicRule(rules, mnemonic);
  const swaps = mnemonic.startsWith('amoswap');
  return (hart, { rd, rs1, rs2 }) => {
    const { registers } = hart;
    checkAtomicAccess(hart, rs1, true);
    load(hart, Result, rs1, 0, 4, true);
    const combined = combine(registers.value(Result), registers.value(rs2));
    if (rule) writeUnderRule(hart, rule, Scratch, combined, Result, rs2, registers.value(rs2));
    else registers.setData(Scratch, combined);
    store(hart, swaps ? rs2 : Scratch, rs1, 0, 4);
    registers.copy(rd, Result);
  };
}
