// F and D have the same instructions, each for its own format.
import { borrow, once, type Details } from '../define.js';
import { code, format, I_OFFSET, OPCODE, RD, RS1, S_OFFSET, type Format } from '../format.js';
import type {
  CompressedInstruction,
  Encoding,
  Extension,
  FloatOperation,
  Instruction,
} from '../instruction.js';
import { nameList, named, onlyRegister, unsigned, type Operand, type Role } from '../operand.js';
import { FLOAT_REGISTERS } from '../registers.js';
import { compressed, popular } from './c.js';

export enum Rounding {
  NearestEven,
  TowardZero,
  Down,
  Up,
  NearestAway,
  /** As frm says. */
  Dynamic = 7,
}

export const ROUNDING_MODES = nameList(
  'rne, rtz, rdn, rup, rmm or dyn',
  'rne,rtz,rdn,rup,rmm,,,dyn'.split(','),
);

export function floatRegister(role: Role, high: number): Operand {
  return named(role, { [high]: '4:0' }, FLOAT_REGISTERS, { role });
}

/** The rounding mode comes last, and is `usual` if it is left out. */
function rounded(operands: readonly Operand[], usual = Rounding.Dynamic): Format {
  const spelling = {
    ...ROUNDING_MODES,
    text: (mode: number) => (mode === usual ? '' : ROUNDING_MODES.text(mode)),
  };
  const mode = named('rm', { 14: '2:0' }, spelling, { role: 'extra', except: [5, 6] });
  return format([...operands, mode], { alternatives: [{ arguments: operands, implied: { extra: usual } }] });
}

const formats = once(() => {
  const [fd, fs1, fs2] = [floatRegister('fd', 11), floatRegister('fs1', 19), floatRegister('fs2', 24)];
  return {
    load: format([fd, { offset: I_OFFSET, base: RS1 }]),
    store: format([fs2, { offset: S_OFFSET, base: RS1 }]),
    unary: rounded([fd, fs1]),
    binary: rounded([fd, fs1, fs2]),
    fused: rounded([fd, fs1, fs2, floatRegister('fs3', 31)]),
    choice: format([fd, fs1, fs2]),
    comparison: format([RD, fs1, fs2]),
    query: format([RD, fs1]),
    toInteger: rounded([RD, fs1]),
    fromInteger: rounded([fd, RS1]),
    fromBits: format([fd, RS1]),
    // These never round, and GNU as gives them the mode 0.
    exactUnary: rounded([fd, fs1], Rounding.NearestEven),
    exactFromInteger: rounded([fd, RS1], Rounding.NearestEven),
  };
});

const FUSED = { description: 'It rounds once, after the addition.' };
const EXTREME = { description: '-0 is below +0. A NaN loses to a number.' };
const SIGNALS = { description: 'Any NaN gives 0, and sets the invalid flag.' };
const QUIET = { description: 'Any NaN gives 0, and only a signalling one sets the invalid flag.' };
const CLAMPS = {
  description:
    'A value out of range gives the nearest integer, and a NaN the greatest; both set the invalid flag. To truncate as C does, write `rtz`.',
};
const CLASSES = {
  description:
    'Bits 0 to 9 stand for -infinity, negative normal, negative subnormal, -0, +0, positive subnormal, positive normal, +infinity, signalling NaN and quiet NaN.',
};
const ONLY_DATA = {
  description: 'A floating-point register holds only data, so a pointer gives its integer view.',
};

// prettier-ignore
function records(double: boolean): Instruction[] {
  const { load, store, unary, binary, fused, choice, comparison, query, toInteger, fromBits, exactUnary } = formats();
  const fromInteger = double ? formats().exactFromInteger : formats().fromInteger;
  const [s, size, width, bit] = double ? (['d', 'd', 8, 1] as const) : (['s', 'w', 4, 0] as const);
  const noun = double ? 'double' : 'single';
  const op = (funct5: number, funct3 = 0, rs2 = 0): number => code(OPCODE.opFp, funct3, (funct5 << 2) | bit, rs2);
  const record = (mnemonic: string, operation: FloatOperation, format: Format, match: number, meaning: string, details?: Details): Instruction =>
    ({ mnemonic, format, match, meaning, effect: { kind: 'float', operation, double }, ...details });
  const plain = (operation: FloatOperation, format: Format, match: number, meaning: string, details?: Details): Instruction =>
    record(`f${operation}.${s}`, operation, format, match, meaning, details);
  return [
    { mnemonic: `fl${size}`, format: load, match: code(OPCODE.loadFp, 2 + bit), meaning: `fd = the ${noun} at rs1 + offset`, effect: { kind: 'float-load', width } },
    { mnemonic: `fs${size}`, format: store, match: code(OPCODE.storeFp, 2 + bit), meaning: `the ${noun} at rs1 + offset = fs2`, effect: { kind: 'float-store', width } },
    plain('add', binary, op(0), 'fd = fs1 + fs2'),
    plain('sub', binary, op(1), 'fd = fs1 - fs2'),
    plain('mul', binary, op(2), 'fd = fs1 × fs2'),
    plain('div', binary, op(3), 'fd = fs1 / fs2'),
    plain('sqrt', unary, op(11), 'fd = the square root of fs1'),
    plain('madd', fused, code(OPCODE.madd, 0, bit), 'fd = fs1 × fs2 + fs3', FUSED),
    plain('msub', fused, code(OPCODE.msub, 0, bit), 'fd = fs1 × fs2 - fs3', FUSED),
    plain('nmsub', fused, code(OPCODE.nmsub, 0, bit), 'fd = -(fs1 × fs2) + fs3', FUSED),
    plain('nmadd', fused, code(OPCODE.nmadd, 0, bit), 'fd = -(fs1 × fs2) - fs3', FUSED),
    plain('sgnj', choice, op(4, 0), 'fd = fs1 with the sign of fs2'),
    plain('sgnjn', choice, op(4, 1), 'fd = fs1 with the opposite of the sign of fs2'),
    plain('sgnjx', choice, op(4, 2), 'fd = fs1, negated if the sign of fs2 is set'),
    plain('min', choice, op(5, 0), 'fd = the lesser of fs1 and fs2', EXTREME),
    plain('max', choice, op(5, 1), 'fd = the greater of fs1 and fs2', EXTREME),
    plain('eq', comparison, op(20, 2), 'rd = 1 if fs1 = fs2, else 0', QUIET),
    plain('lt', comparison, op(20, 1), 'rd = 1 if fs1 < fs2, else 0', SIGNALS),
    plain('le', comparison, op(20, 0), 'rd = 1 if fs1 ≤ fs2, else 0', SIGNALS),
    plain('class', query, op(28, 1), 'rd = one bit, for the class of fs1', CLASSES),
    record(`fcvt.w.${s}`, 'to-signed', toInteger, op(24, 0, 0), 'rd = fs1, rounded to a signed integer', CLAMPS),
    record(`fcvt.wu.${s}`, 'to-unsigned', toInteger, op(24, 0, 1), 'rd = fs1, rounded to an unsigned integer', CLAMPS),
    record(`fcvt.${s}.w`, 'from-signed', fromInteger, op(26, 0, 0), `fd = the signed integer rs1, as a ${noun}`),
    record(`fcvt.${s}.wu`, 'from-unsigned', fromInteger, op(26, 0, 1), `fd = the unsigned integer rs1, as a ${noun}`),
    ...(double
      ? [
          record('fcvt.d.s', 'convert', exactUnary, op(8), 'fd = the single fs1, as a double'),
          { ...record('fcvt.s.d', 'convert', unary, code(OPCODE.opFp, 0, 8 << 2, 1), 'fd = the double fs1, rounded to a single'), effect: { kind: 'float', operation: 'convert', double: false } as const },
        ]
      : [
          record('fmv.x.w', 'to-bits', query, op(28), 'rd = the low 32 bits of fs1', { alias: 'fmv.x.s' }),
          record('fmv.w.x', 'from-bits', fromBits, op(30), 'fd = the single with the bits of rs1', { alias: 'fmv.s.x', ...ONLY_DATA }),
        ]),
  ];
}

// prettier-ignore
function withCompressed(double: boolean): Encoding[] {
  const long = records(double);
  const [load, store] = borrow(long, double ? 'fld' : 'flw', double ? 'fsd' : 'fsw');
  const spelling = { ...FLOAT_REGISTERS, wanted: 'one of f8 to f15 (fs0, fs1, fa0 to fa5)' };
  const short = (role: Role): Operand => ({ ...popular(role, 4), kind: 'named', spelling });
  const near = { offset: unsigned('offset', { 12: '5:3', 6: double ? '7:6' : '2|6' }), base: popular('rs1', 9) };
  const base = onlyRegister('sp', 2, 'rs1');
  const loaded = { offset: unsigned('offset', { 12: '5', 6: double ? '4:3|8:6' : '4:2|7:6' }), base };
  const stored = { offset: unsigned('offset', { 12: double ? '5:3|8:6' : '5:2|7:6' }), base };
  const funct3 = double ? 1 : 3;
  return [
    ...long,
    compressed(`c.${load.mnemonic}`, [0, funct3], [short('fd'), near], `${load.mnemonic} fd', offset(rs1')`, { expandsTo: load }),
    compressed(`c.${store.mnemonic}`, [0, funct3 + 4], [short('fs2'), near], `${store.mnemonic} fs2', offset(rs1')`, { expandsTo: store }),
    compressed(`c.${load.mnemonic}sp`, [2, funct3], [floatRegister('fd', 11), loaded], `${load.mnemonic} fd, offset(sp)`, { expandsTo: load }),
    compressed(`c.${store.mnemonic}sp`, [2, funct3 + 4], [floatRegister('fs2', 6), stored], `${store.mnemonic} fs2, offset(sp)`, { expandsTo: store }),
  ];
}

export const F: Extension = {
  name: 'f',
  title: 'Single-precision floating point',
  encodings: once(() => withCompressed(false)),
};

export const D: Extension = {
  name: 'd',
  title: 'Double-precision floating point',
  encodings: once(() => withCompressed(true)),
};

export const compressedFloats = (): CompressedInstruction[] =>
  [...F.encodings(), ...D.encodings()].filter((encoding) => 'expandsTo' in encoding);
