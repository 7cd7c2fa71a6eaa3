// From one number format to another, in registers or on the way to and from memory.
import { format, RS1, type Argument, type Format } from '../../format.js';
import type { Instruction } from '../../instruction.js';
import {
  destination,
  elementwise,
  Funct3,
  maskable,
  UNMASKED,
  vector,
  vectorCode,
  type Compute,
} from '../define.js';
import { signed } from '../group.js';
import { accessCode, BASE, transferring } from '../loads-and-stores.js';
import { onWords } from '../only-words.js';
import { VD, VS1, VS2, VS3 } from '../operands.js';
import type { Prepare, VectorUnit } from '../unit.js';
import { unary } from './define.js';
import { complex, imaginary, narrow, real, spareSignBits } from './numbers.js';

type Convert = (unit: VectorUnit, value: number) => number;

const pack = (unit: VectorUnit, realPart: number, imaginaryPart: number): number =>
  complex(narrow(unit, realPart, 16, 16), narrow(unit, imaginaryPart, 16, 16));

/** CFL(6/6/4) has, from the top, an exponent of 4 bits and imaginary and real parts of 6. */
function expand(unit: VectorUnit, packed: number): number {
  const exponent = (packed >> 12) & 15;
  return pack(unit, (packed << 26) >> exponent, ((packed >> 6) << 26) >> exponent);
}

function compress(unit: VectorUnit, value: number): number {
  const largest = Math.min(Math.max(Math.abs(real(value)), Math.abs(imaginary(value))), 0x7fff);
  const exponent = spareSignBits(largest, 16);
  const mantissa = (part: number): number => narrow(unit, part << exponent, 10, 6) & 63;
  return (exponent << 12) | (mantissa(imaginary(value)) << 6) | mantissa(real(value));
}

function converting(writes: boolean, inMemory: number, inRegister: number, convert: Convert): Prepare {
  return (unit, { vd, masked }) => {
    const group = unit.group(vd, inRegister);
    if (!writes) destination(unit, group, masked);
    const route = { writes, data: [group], masked, width: inMemory / 8 };
    const run = transferring(unit, {
      ...route,
      convert: (value) => convert(unit, writes ? value : signed(value, inMemory)),
    });
    return (decoded) => {
      const { vcsr } = unit;
      try {
        run(decoded);
      } catch (fault) {
        // A store saturates its values before they are checked, and a fault must not leave vxsat set.
        unit.vcsr = vcsr;
        throw fault;
      }
    };
  };
}

/** The draft writes the address as `rs1`, and its authors' assembler as `(rs1)`. */
const addressed = (data: Argument): Format => maskable([data, BASE], [{ arguments: [data, RS1] }]);

/** The letters of the two formats, the code in place of rs2, and the bits in memory and in the register. */
const FORMATS = [
  ['b', 'h', 0b10001, 8, 16],
  ['b', 'w', 0b10010, 8, 32],
  ['h', 'w', 0b10011, 16, 32],
  ['pa', 'c', 0b10100, 16, 32],
  ['pb', 'c', 0b10101, 16, 32],
] as const;

function loadAndStore([
  narrower,
  wider,
  code,
  inMemory,
  inRegister,
]: (typeof FORMATS)[number]): Instruction[] {
  const place = `the ${inMemory} bits at rs1 + i × ${inMemory / 8}`;
  const isPacked = wider === 'c';
  const packed = narrower === 'pa' ? 'CFL(6/6/4)' : 'CFL(7/7/2)';
  const [load, store] = [`vlfc${narrower}2${wider}.v`, `vsfc${wider}2${narrower}.v`];
  const deferral = (mnemonic: string): string | undefined =>
    narrower === 'pb'
      ? `'${mnemonic}' is not defined: the Zvw draft leaves ${packed} to the future`
      : undefined;
  const description = `The register has ${inRegister}-bit elements, whatever SEW is.`;
  return [
    vector(
      load,
      addressed(VD),
      accessCode(false, inRegister, 1, 0, code),
      `vd[i] = ${place}, ${isPacked ? `from ${packed} to complex` : 'sign-extended'}`,
      converting(false, inMemory, inRegister, isPacked ? expand : (_, value) => value),
      { accesses: 'load', description, deferred: deferral(load) },
    ),
    vector(
      store,
      addressed(VS3),
      accessCode(true, inRegister, 1, 0, code),
      `${place} = vs3[i], ${isPacked ? `from complex to ${packed}` : 'saturated'}`,
      converting(
        true,
        inMemory,
        inRegister,
        isPacked ? compress : (unit, value) => unit.saturate(value, inMemory),
      ),
      { accesses: 'store', description, deferred: deferral(store) },
    ),
  ];
}

const TURN = 0x10000;
const toQ15 = (value: number): number => Math.min(Math.round(value * 0x8000), 0x7fff);

function onUnitCircle(phase: number): number {
  const angle = (2 * Math.PI * (phase & (TURN - 1))) / TURN;
  return complex(toQ15(Math.cos(angle)), toQ15(Math.sin(angle)));
}

const rotating: Prepare = (unit, { vd }) => {
  const result = unit.group(vd);
  return ({ rs1 }) => {
    const startAndStep = unit.host.scalar(rs1);
    for (let i = unit.vstart; i < unit.vl; i++)
      result.set(i, onUnitCircle(startAndStep + i * (startAndStep >> 16)));
  };
};

const eachWord = (compute: Compute): Prepare => onWords(elementwise('none', compute));
const WORDS_ONLY = 'SEW must be 32.';
const PHASES = { description: `A whole turn is 65,536, and the parts of a result are Q15. ${WORDS_ONLY}` };

export const conversions = (): Instruction[] => [
  ...FORMATS.flatMap(loadAndStore),
  vector(
    'vcpack.vv',
    maskable([VD, VS2, VS1]),
    vectorCode(0b101000, Funct3.MVV),
    'vd[i] = the complex number (vs2[i] >> 16, vs1[i] >> 16)',
    onWords(elementwise('v', (a, b, _, unit) => pack(unit, a, b))),
    { description: `Each part is rounded under vxrm, and saturates. ${WORDS_ONLY}` },
  ),
  unary(
    'vcunpackr.v',
    [0b010001, Funct3.MVV, 0],
    'vd[i] = re(vs2[i]) << 16',
    eachWord((a) => real(a) << 16),
    WORDS_ONLY,
  ),
  unary(
    'vcunpacki.v',
    [0b010001, Funct3.MVV, 1],
    'vd[i] = im(vs2[i]) << 16',
    eachWord((a) => imaginary(a) << 16),
    WORDS_ONLY,
  ),
  unary(
    'vconj.v',
    [0b111101, Funct3.IVV],
    'vd[i] = conj(vs2[i]), saturated',
    eachWord((a, _b, _c, unit) => complex(real(a), unit.saturate(-imaginary(a), 16))),
    WORDS_ONLY,
  ),
  unary(
    'vlsb.v',
    [0b010100, Funct3.IVV],
    'vd[i] = the number of leading sign bits of vs2[i], less 1',
    elementwise('none', (a, _b, _c, { sew }) => spareSignBits(a, sew)),
  ),
  vector(
    'vpharot.s',
    format([VD, RS1]),
    vectorCode(0b001100, Funct3.MVX) | UNMASKED,
    'vd[i] = (cos, sin) of the low half of rs1 + i × its high half',
    onWords(rotating),
    PHASES,
  ),
  vector(
    'vpharot.v',
    format([VD, VS2]),
    vectorCode(0b001100, Funct3.MVV) | UNMASKED,
    'vd[i] = (cos, sin) of vs2[i]',
    eachWord(onUnitCircle),
    PHASES,
  ),
];
