import { arithmetic, once } from '../define.js';
import { code, format, OPCODE, RD, RS1, RS2, RS3, type Format } from '../format.js';
import type { Extension, Instruction } from '../instruction.js';
import { unsigned } from '../operand.js';

function funnelLeft(a: number, amount: number, c: number): number {
  const high = amount & 32 ? c : a;
  const low = amount & 32 ? a : c;
  // In two steps, since a shift by 32 is a shift by 0.
  return (high << amount) | ((low >>> 1) >>> ~amount);
}

function funnelRight(a: number, amount: number, c: number): number {
  return funnelLeft(a, -amount, c);
}

const FUNNEL_RIGHT = 'rd = the low half of rs3:rs1 rotated right by';

/** The drafts differ only in the order of the operands. */
// prettier-ignore
export function ternaries(select: Format, funnel: Format): Instruction[] {
  return [
    arithmetic('cmix', select, code(OPCODE.op, 1, 0b11), 'rd = (rs1 & rs2) | (rs3 & ~rs2)', (a, b, c) => (a & b) | (c & ~b)),
    arithmetic('cmov', select, code(OPCODE.op, 5, 0b11), 'rd = rs1 if rs2 ≠ 0, else rs3', (a, b, c) => (b !== 0 ? a : c), {
      description: 'The result is data, even where the chosen operand is a pointer.',
    }),
    arithmetic('fsl', funnel, code(OPCODE.op, 1, 0b10), 'rd = the high half of rs1:rs3 rotated left by rs2 mod 64', funnelLeft),
    arithmetic('fsr', funnel, code(OPCODE.op, 5, 0b10), `${FUNNEL_RIGHT} rs2 mod 64`, funnelRight),
  ];
}

function records(): Instruction[] {
  const byConstant = format([RD, RS1, RS3, unsigned('shamt', { 25: '5:0' })]);
  return [
    ...ternaries(format([RD, RS2, RS1, RS3]), format([RD, RS1, RS3, RS2])),
    arithmetic('fsri', byConstant, code(OPCODE.opImm, 5, 0b10), `${FUNNEL_RIGHT} shamt`, funnelRight),
  ];
}

export const ZBT: Extension = {
  name: 'zbt',
  title: 'Ternary instructions, draft 0.93',
  encodings: once(records),
};
