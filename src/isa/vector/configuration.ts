// vsetvli, vsetivli and vsetvl.
import { code, format, RD, RS1, RS2, type Format } from '../format.js';
import type { Decoded, Instruction } from '../instruction.js';
import { named, nameList, unsigned, type Operand } from '../operand.js';
import { Funct3, OP_V, vector } from './define.js';
import { vlmaxOf } from './layout.js';
import type { Prepare, VectorUnit } from './unit.js';

const SEW = named('sew', { 24: '1:0' }, nameList('e8, e16, e32 or e64', ['e8', 'e16', 'e32', 'e64']));
const LMULS = ['m1', 'm2', 'm4', 'm8', '', 'mf8', 'mf4', 'mf2'];

/** Each may be left out, and is then 0. */
const AFTER_SEW = [
  named('lmul', { 22: '2:0' }, nameList('m1, m2, m4, m8, mf2, mf4 or mf8', LMULS), { except: [4] }),
  named('ta', { 26: '0' }, nameList('ta or tu', ['tu', 'ta'])),
  named('ma', { 27: '0' }, nameList('ma or mu', ['mu', 'ma'])),
];

function configure(unit: VectorUnit, rd: number, wanted: number, vtype: number): void {
  unit.setType(vtype);
  unit.vl = wanted >= 0 && wanted < unit.vlmax ? wanted : unit.vlmax;
  unit.host.setScalar(rd, unit.vl);
}

/** Negative for as many as there is room for. */
function lengthWanted(unit: VectorUnit, { rd, rs1 }: Decoded, vtype: number): number {
  if (rs1 !== 0) return unit.host.scalar(rs1);
  if (rd !== 0) return -1;
  unit.require(
    [0, unit.vlmax].includes(vlmaxOf(vtype, unit.vlen)),
    'with x0 for both rd and rs1 it keeps vl, so vtype must be valid, and SEW / LMUL must stay the same',
  );
  return unit.vl;
}

function setter(
  mnemonic: string,
  operands: Format,
  funct7: number,
  meaning: string,
  prepare: Prepare,
): Instruction {
  const withZero = ' With x0 as rs1 it asks for VLMAX, or keeps vl if rd is x0 too.';
  return vector(mnemonic, operands, code(OP_V, Funct3.Configure, funct7), meaning, prepare, {
    ignoresType: true,
    description: `VLMAX is VLEN × LMUL / SEW. A vtype that the machine lacks sets vill, and vl to 0.${operands.operands.includes(RS1) ? withZero : ''}`,
  });
}

/** One record for the values of vtype that have names, and one for any number. */
function withConstantType(mnemonic: string, funct7: number, length: Operand, bits: number): Instruction[] {
  const prepare: Prepare = (unit, { word }) => {
    const vtype = (word >> 20) & ((1 << bits) - 1);
    return (decoded) =>
      configure(unit, decoded.rd, length === RS1 ? lengthWanted(unit, decoded, vtype) : decoded.extra, vtype);
  };
  const [whole, ...alternatives] = [7, 6, 5, 4, 3, 2, 1, 0].map((kept) => ({
    arguments: [RD, length, SEW, ...AFTER_SEW.filter((_, index) => kept & (4 >> index))],
  }));
  const meaning = `set vtype; rd = vl = min(${length.name}, VLMAX)`;
  const byName = setter(mnemonic, format(whole.arguments, { alternatives }), funct7, meaning, prepare);
  const number = unsigned('vtype', { [19 + bits]: `${bits - 1}:0` });
  return [
    { ...byName, specialCaseOf: mnemonic },
    { ...byName, format: format([RD, length, number]), description: undefined },
  ];
}

export function configurationInstructions(): Instruction[] {
  const fromRegister: Prepare = (unit) => (decoded) => {
    const vtype = unit.host.scalar(decoded.rs2);
    configure(unit, decoded.rd, lengthWanted(unit, decoded, vtype), vtype);
  };
  return [
    ...withConstantType('vsetvli', 0x00, RS1, 11),
    ...withConstantType('vsetivli', 0x60, unsigned('avl', { 19: '4:0' }, { role: 'extra' }), 10),
    setter('vsetvl', format([RD, RS1, RS2]), 0x40, 'vtype = rs2; rd = vl = min(rs1, VLMAX)', fromRegister),
  ];
}
