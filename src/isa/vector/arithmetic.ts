// The instructions of Zve32x that work on each element apart: integer and fixed-point arithmetic.
import { format, RS1, type Syntax } from '../format.js';
import type { Instruction } from '../instruction.js';
// prettier-ignore
import {
  elementwise, family, Funct3, maskable, SIMM, UIMM, UNMASKED, vector, vectorCode, type Compute, type FamilyOptions,
} from './define.js';
import { unsigned } from './group.js';
import { VD, VM, VS1, VS2 } from './operands.js';
import type { VectorUnit } from './unit.js';

/** Sign extension keeps the unsigned order of two elements. */
const below = (a: number, b: number): boolean => a >>> 0 < b >>> 0;

/** ⌊a × b / 2^16⌋, which is exact where the whole product would not be. */
function productOver65536(a: number, b: number): number {
  const high = Math.floor(a / 65536);
  return high * b + Math.floor(((a - high * 65536) * b) / 65536);
}

function highProduct(a: number, b: number, { sew }: VectorUnit): number {
  return Math.floor(sew === 32 ? productOver65536(a, b) / 65536 : (a * b) / 2 ** sew);
}

function fractionalProduct(a: number, b: number, unit: VectorUnit): number {
  if (unit.sew < 32) return unit.shiftRounding(a * b, unit.sew - 1);
  // Rounding only asks whether any of the low 16 bits is set.
  return unit.shiftRounding(2 * productOver65536(a, b) + Number((Math.imul(a, b) & 0xffff) !== 0), 16);
}

/** The same function of both operands, taken as unsigned. */
function onUnsigned(compute: Compute): Compute {
  return (a, b, c, unit) => {
    const { sew } = unit;
    return compute(unsigned(a, sew), unsigned(b, sew), c, unit);
  };
}

const shorthand = (mnemonic: string, implied = {}): Syntax[] => [{ mnemonic, arguments: [VD, VS2], implied }];
const swapped = (mnemonic: string): FamilyOptions => ({
  to: 'mask',
  others: { v: [{ mnemonic, arguments: [VD, VS1, VS2] }] },
});

// prettier-ignore
function singleWidth(): Instruction[][] {
  const [opm, shift, adds] = [{ opm: true }, { immediate: UIMM }, { opm: true, accumulates: true }];
  const quotient: Compute = (a, b) => (b === 0 ? -1 : Math.trunc(a / b));
  const remainder: Compute = (a, b) => (b === 0 ? a : a % b);
  return [
    family('vadd.v', 0x00, 'vxi', 'vs2[i] + #', (a, b) => (a + b) | 0),
    family('vsub.v', 0x02, 'vx', 'vs2[i] - #', (a, b) => (a - b) | 0),
    family('vrsub.v', 0x03, 'xi', '# - vs2[i]', (a, b) => (b - a) | 0, { others: { x: shorthand('vneg.v') } }),
    family('vminu.v', 0x04, 'vx', 'the lesser of vs2[i] and #, unsigned', (a, b) => (below(a, b) ? a : b)),
    family('vmin.v', 0x05, 'vx', 'the lesser of vs2[i] and #', (a, b) => (a < b ? a : b)),
    family('vmaxu.v', 0x06, 'vx', 'the greater of vs2[i] and #, unsigned', (a, b) => (below(a, b) ? b : a)),
    family('vmax.v', 0x07, 'vx', 'the greater of vs2[i] and #', (a, b) => (a < b ? b : a)),
    family('vand.v', 0x09, 'vxi', 'vs2[i] & #', (a, b) => a & b),
    family('vor.v', 0x0a, 'vxi', 'vs2[i] | #', (a, b) => a | b),
    family('vxor.v', 0x0b, 'vxi', 'vs2[i] ^ #', (a, b) => a ^ b, { others: { i: shorthand('vnot.v', { immediate: -1 }) } }),
    family('vsll.v', 0x25, 'vxi', 'vs2[i] << (# mod SEW)', (a, b, _, { sew }) => a << (b & (sew - 1)), shift),
    family('vsrl.v', 0x28, 'vxi', 'vs2[i] >> (# mod SEW), unsigned', (a, b, _, { sew }) => (unsigned(a, sew) >>> (b & (sew - 1))) | 0, shift),
    family('vsra.v', 0x29, 'vxi', 'vs2[i] >> (# mod SEW)', (a, b, _, { sew }) => a >> (b & (sew - 1)), shift),
    family('vdivu.v', 0x20, 'vx', 'vs2[i] / #, unsigned; all ones if # is 0', onUnsigned(quotient), opm),
    family('vdiv.v', 0x21, 'vx', 'vs2[i] / #; -1 if # is 0', quotient, opm),
    family('vremu.v', 0x22, 'vx', 'vs2[i] % #, unsigned; vs2[i] if # is 0', onUnsigned(remainder), opm),
    family('vrem.v', 0x23, 'vx', 'vs2[i] % #; vs2[i] if # is 0', remainder, opm),
    family('vmulhu.v', 0x24, 'vx', 'the high half of vs2[i] × #, unsigned', onUnsigned((a, b, _, unit) => highProduct(a, b, unit)), opm),
    family('vmul.v', 0x25, 'vx', 'the low half of vs2[i] × #', (a, b) => Math.imul(a, b), opm),
    family('vmulhsu.v', 0x26, 'vx', 'the high half of vs2[i] × unsigned #', (a, b, _, unit) => highProduct(a, unsigned(b, unit.sew), unit), opm),
    family('vmulh.v', 0x27, 'vx', 'the high half of vs2[i] × #', (a, b, _, unit) => highProduct(a, b, unit), opm),
    family('vmadd.v', 0x29, 'vx', 'vs2[i] + # × vd[i]', (a, b, c) => (a + Math.imul(b, c)) | 0, adds),
    family('vnmsub.v', 0x2b, 'vx', 'vs2[i] - # × vd[i]', (a, b, c) => (a - Math.imul(b, c)) | 0, adds),
    family('vmacc.v', 0x2d, 'vx', 'vd[i] + # × vs2[i]', (a, b, c) => (c + Math.imul(a, b)) | 0, adds),
    family('vnmsac.v', 0x2f, 'vx', 'vd[i] - # × vs2[i]', (a, b, c) => (c - Math.imul(a, b)) | 0, adds),
  ];
}

// prettier-ignore
function comparisons(): Instruction[][] {
  const toMask = { to: 'mask' } as const;
  return [
    family('vmseq.v', 0x18, 'vxi', 'whether vs2[i] = #', (a, b) => Number(a === b), toMask),
    family('vmsne.v', 0x19, 'vxi', 'whether vs2[i] ≠ #', (a, b) => Number(a !== b), toMask),
    family('vmsltu.v', 0x1a, 'vx', 'whether vs2[i] < #, unsigned', (a, b) => Number(below(a, b)), swapped('vmsgtu.vv')),
    family('vmslt.v', 0x1b, 'vx', 'whether vs2[i] < #', (a, b) => Number(a < b), swapped('vmsgt.vv')),
    family('vmsleu.v', 0x1c, 'vxi', 'whether vs2[i] ≤ #, unsigned', (a, b) => Number(!below(b, a)), swapped('vmsgeu.vv')),
    family('vmsle.v', 0x1d, 'vxi', 'whether vs2[i] ≤ #', (a, b) => Number(a <= b), swapped('vmsge.vv')),
    family('vmsgtu.v', 0x1e, 'xi', 'whether vs2[i] > #, unsigned', (a, b) => Number(below(b, a)), toMask),
    family('vmsgt.v', 0x1f, 'xi', 'whether vs2[i] > #', (a, b) => Number(a > b), toMask),
  ];
}

/** The same records with the mask bit fixed at 1. */
function neverMasked(instructions: Instruction[]): Instruction[] {
  return instructions.map((each) => ({
    ...each,
    format: format(each.format.operands.filter((operand) => operand !== VM)),
    match: each.match | UNMASKED,
  }));
}

// prettier-ignore
function carriesAndMoves(): Instruction[][] {
  const [withV0, toMask] = [{ readsV0: true }, { to: 'mask' } as const];
  const carries = onUnsigned((a, b, c, { sew }) => Number(a + b + c >= 2 ** sew));
  const borrows = onUnsigned((a, b, c) => Number(a < b + c));
  const moves = [['v', VS1, 'vs1[i]', Funct3.IVV], ['x', RS1, 'rs1', Funct3.IVX], ['i', SIMM, 'imm', Funct3.IVI]] as const;
  return [
    family('vadc.v', 0x10, 'vxi', "vs2[i] + # + v0's bit i", (a, b, c) => (a + b + c) | 0, withV0),
    family('vmadc.v', 0x11, 'vxi', "the carry out of vs2[i] + # + v0's bit i", carries, { ...withV0, ...toMask }),
    neverMasked(family('vmadc.v', 0x11, 'vxi', 'the carry out of vs2[i] + #', (a, b, _, unit) => carries(a, b, 0, unit), toMask)),
    family('vsbc.v', 0x12, 'vx', "vs2[i] - # - v0's bit i", (a, b, c) => (a - b - c) | 0, withV0),
    family('vmsbc.v', 0x13, 'vx', "the borrow out of vs2[i] - # - v0's bit i", borrows, { ...withV0, ...toMask }),
    neverMasked(family('vmsbc.v', 0x13, 'vx', 'the borrow out of vs2[i] - #', (a, b) => Number(below(a, b)), toMask)),
    family('vmerge.v', 0x17, 'vxi', "# if v0's bit i is set, else vs2[i]", (a, b, c) => (c ? b : a), withV0),
    moves.map(([letter, operand, text, funct3]) =>
      vector(`vmv.v.${letter}`, format([VD, operand]), vectorCode(0x17, funct3) | UNMASKED, `vd[i] = ${text}`, elementwise(letter, (_, b) => b)),
    ),
  ];
}

// prettier-ignore
function widthChanging(): Instruction[][] {
  const widens = { opm: true, to: 2, description: 'The elements of vd have 2 × SEW bits.' } as const;
  const wide = { ...widens, from: 2, description: 'The elements of vd and vs2 have 2 × SEW bits.' };
  const adds = { ...widens, accumulates: true };
  const extensions = [8, 4, 2].flatMap((factor, index) =>
    ['zero', 'sign'].map((kind, isSigned) =>
      vector(
        `v${kind[0]}ext.vf${factor}`, maskable([VD, VS2]), vectorCode(0x12, Funct3.MVV) | ((2 + 2 * index + isSigned) << 15),
        `vd[i] = vs2[i], ${kind}-extended from SEW / ${factor} bits`,
        elementwise('none', (a, _, __, { sew }) => (isSigned ? a : unsigned(a, sew / factor)), { from: 1 / factor }),
      ),
    ),
  );
  return [
    family('vwaddu.v', 0x30, 'vx', 'vs2[i] + #, unsigned', onUnsigned((a, b) => a + b), { ...widens, others: { x: shorthand('vwcvtu.x.x.v') } }),
    family('vwadd.v', 0x31, 'vx', 'vs2[i] + #', (a, b) => a + b, { ...widens, others: { x: shorthand('vwcvt.x.x.v') } }),
    family('vwsubu.v', 0x32, 'vx', 'vs2[i] - #, unsigned', onUnsigned((a, b) => a - b), widens),
    family('vwsub.v', 0x33, 'vx', 'vs2[i] - #', (a, b) => a - b, widens),
    family('vwaddu.w', 0x34, 'vx', 'vs2[i] + unsigned #', (a, b, _, { sew }) => (a + unsigned(b, sew)) | 0, wide),
    family('vwadd.w', 0x35, 'vx', 'vs2[i] + #', (a, b) => (a + b) | 0, wide),
    family('vwsubu.w', 0x36, 'vx', 'vs2[i] - unsigned #', (a, b, _, { sew }) => (a - unsigned(b, sew)) | 0, wide),
    family('vwsub.w', 0x37, 'vx', 'vs2[i] - #', (a, b) => (a - b) | 0, wide),
    family('vwmulu.v', 0x38, 'vx', 'vs2[i] × #, unsigned', onUnsigned((a, b) => Math.imul(a, b)), widens),
    family('vwmulsu.v', 0x3a, 'vx', 'vs2[i] × unsigned #', (a, b, _, { sew }) => Math.imul(a, unsigned(b, sew)), widens),
    family('vwmul.v', 0x3b, 'vx', 'vs2[i] × #', (a, b) => Math.imul(a, b), widens),
    family('vwmaccu.v', 0x3c, 'vx', 'vd[i] + # × vs2[i], unsigned', onUnsigned((a, b, c) => (c + Math.imul(a, b)) | 0), adds),
    family('vwmacc.v', 0x3d, 'vx', 'vd[i] + # × vs2[i]', (a, b, c) => (c + Math.imul(a, b)) | 0, adds),
    family('vwmaccus.v', 0x3e, 'x', 'vd[i] + unsigned # × vs2[i]', (a, b, c, { sew }) => (c + Math.imul(a, unsigned(b, sew))) | 0, adds),
    family('vwmaccsu.v', 0x3f, 'vx', 'vd[i] + # × unsigned vs2[i]', (a, b, c, { sew }) => (c + Math.imul(unsigned(a, sew), b)) | 0, adds),
    family('vnsrl.w', 0x2c, 'vxi', 'vs2[i] >> (# mod 2 × SEW), unsigned', (a, b, _, { sew }) => (unsigned(a, 2 * sew) >>> (b & (2 * sew - 1))) | 0, { ...NARROWS, others: { x: shorthand('vncvt.x.x.w') } }),
    family('vnsra.w', 0x2d, 'vxi', 'vs2[i] >> (# mod 2 × SEW)', (a, b, _, { sew }) => a >> (b & (2 * sew - 1)), NARROWS),
    extensions,
  ];
}

const NARROWS = { from: 2, immediate: UIMM, description: 'The elements of vs2 have 2 × SEW bits.' };

// prettier-ignore
function fixedPoint(): Instruction[][] {
  const [opm, shift] = [{ opm: true }, { immediate: UIMM }];
  const halfSum: Compute = (a, b, _, unit) => unit.shiftRounding(a + b, 1);
  const halfDifference: Compute = (a, b, _, unit) => unit.shiftRounding(a - b, 1);
  const scaled: Compute = (a, b, _, unit) => unit.shiftRounding(a, b & (unit.sew - 1));
  return [
    family('vsaddu.v', 0x20, 'vxi', 'vs2[i] + #, unsigned, saturated', onUnsigned((a, b, _, unit) => unit.saturateUnsigned(a + b))),
    family('vsadd.v', 0x21, 'vxi', 'vs2[i] + #, saturated', (a, b, _, unit) => unit.saturate(a + b)),
    family('vssubu.v', 0x22, 'vx', 'vs2[i] - #, unsigned, saturated', onUnsigned((a, b, _, unit) => unit.saturateUnsigned(a - b))),
    family('vssub.v', 0x23, 'vx', 'vs2[i] - #, saturated', (a, b, _, unit) => unit.saturate(a - b)),
    family('vaaddu.v', 0x08, 'vx', '(vs2[i] + #) / 2, unsigned, rounded by vxrm', onUnsigned(halfSum), opm),
    family('vaadd.v', 0x09, 'vx', '(vs2[i] + #) / 2, rounded by vxrm', halfSum, opm),
    family('vasubu.v', 0x0a, 'vx', '(vs2[i] - #) / 2, unsigned, rounded by vxrm', onUnsigned(halfDifference), opm),
    family('vasub.v', 0x0b, 'vx', '(vs2[i] - #) / 2, rounded by vxrm', halfDifference, opm),
    family('vsmul.v', 0x27, 'vx', '(vs2[i] × #) >> (SEW - 1), rounded by vxrm, saturated', (a, b, _, unit) => unit.saturate(fractionalProduct(a, b, unit))),
    family('vssrl.v', 0x2a, 'vxi', 'vs2[i] >> (# mod SEW), unsigned, rounded by vxrm', onUnsigned(scaled), shift),
    family('vssra.v', 0x2b, 'vxi', 'vs2[i] >> (# mod SEW), rounded by vxrm', scaled, shift),
    family('vnclipu.w', 0x2e, 'vxi', 'vs2[i] >> (# mod 2 × SEW), unsigned, rounded by vxrm, saturated', (a, b, _, unit) => unit.saturateUnsigned(unit.shiftRounding(unsigned(a, 2 * unit.sew), b & (2 * unit.sew - 1))), NARROWS),
    family('vnclip.w', 0x2f, 'vxi', 'vs2[i] >> (# mod 2 × SEW), rounded by vxrm, saturated', (a, b, _, unit) => unit.saturate(unit.shiftRounding(a, b & (2 * unit.sew - 1))), NARROWS),
  ];
}

export function arithmeticInstructions(): Instruction[] {
  return [singleWidth, comparisons, carriesAndMoves, widthChanging, fixedPoint].flatMap((table) =>
    table().flat(),
  );
}
