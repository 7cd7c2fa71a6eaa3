// Floating point in generated programs, and the comparison of its registers with the oracle's.
import type { Hart } from '../../core/hart.js';
import { floatRegisterName } from '../../isa/registers.js';
import type { FloatUnit } from '../oracle/float.js';
import { Field, type Writer } from './writer.js';

const REGISTERS = ['ft0', 'ft1', 'fa0'];
const MODES = ['', '', '', '', ', rne', ', rtz', ', rdn', ', rup', ', rmm'];
/** The upper bits of singles: zeros, ones, the ends of the range, infinity and both kinds of NaN. */
const SINGLES = [
  0, 0x80000, 0x3f800, 0xbfc00, 0x40490, 0x4f000, 0x00001, 0x00800, 0x7f7ff, 0x7f800, 0x7f801, 0x7fc00,
];

function compute(w: Writer, s: string): void {
  const { random } = w;
  const [fd, a, b, c] = [0, 1, 2, 3].map(() => random.pick(REGISTERS));
  const [mode, integer] = [random.pick(MODES), random.pick(['w', 'wu'])];
  const basic = `${random.pick(['fadd', 'fsub', 'fmul', 'fdiv'])}.${s} ${fd}, ${a}, ${b}${mode}`;
  const forms = [
    [basic],
    [basic],
    [`fsqrt.${s} ${fd}, ${a}${mode}`],
    [`${random.pick(['fmadd', 'fmsub', 'fnmadd', 'fnmsub'])}.${s} ${fd}, ${a}, ${b}, ${c}${mode}`],
    [`${random.pick(['fsgnj', 'fsgnjn', 'fsgnjx', 'fmin', 'fmax'])}.${s} ${fd}, ${a}, ${b}`],
    [`${random.pick(['feq', 'flt', 'fle'])}.${s} ${w.data()}, ${a}, ${b}`],
    [`${random.pick([`fclass.${s}`, 'fmv.x.w'])} ${w.data()}, ${a}`],
    [`fcvt.${integer}.${s} ${w.data()}, ${a}${mode}`],
    [`fcvt.${s}.${integer} ${fd}, ${w.data()}${mode}`],
    [`fcvt.${s}.${s === 's' ? 'd' : 's'} ${fd}, ${a}${mode}`],
    [`lui t2, ${random.pick(SINGLES)}`, `fmv.w.x ${fd}, t2`, ...(s === 'd' ? [`fcvt.d.s ${fd}, ${fd}`] : [])],
  ];
  w.emit(...random.pick(forms));
}

function move(w: Writer, s: string): void {
  const { random } = w;
  const mnemonic = random.pick(['fl', 'fs']) + (s === 's' ? 'w' : 'd');
  const anywhere = `${random.pick([0, 2, Field.FramePointer, Field.Anything, 28, 32, -4])}(${random.pick([w.record(), 's6', 's9', 's10', 'tp'])})`;
  const inRecord = `${Field.Data + 4 * random.below(2)}(${w.record()})`;
  const place = random.pick([inRecord, inRecord, `${4 * random.below(3)}(s5)`]);
  w.emit(`${mnemonic} ${random.pick(REGISTERS)}, ${random.chance(w.style.mischief) ? anywhere : place}`);
}

function control(w: Writer): void {
  const { random } = w;
  const mode = random.chance(w.style.mischief) ? 5 : random.pick([0, 0, 0, 1, 2, 3, 4]);
  w.emit(
    random.pick([
      `csrrwi ${w.data()}, fflags, 0`,
      `csrrs ${w.data()}, fcsr, zero`,
      `csrrwi zero, frm, ${mode}`,
    ]),
  );
}

/** A few instructions of one precision, since a double is no use to a single's instruction. */
export function floatingPoint(w: Writer): void {
  const s = w.random.pick(['s', 'd']);
  for (let count = w.random.between(1, 5); count > 0; count--)
    w.random.pick([compute, compute, compute, compute, move, move, move, control])(w, s);
}

export function compareFloats(
  expected: FloatUnit,
  { floats, csrs, startedInMachineMode }: Hart,
  same: (what: string, expected: unknown, found: unknown) => void,
): void {
  expected.registers.forEach(([low, high], register) => {
    const isSame =
      (low ?? floats.low(register)) === floats.low(register) &&
      (high ?? floats.high(register)) === floats.high(register);
    if (!isSame)
      same(floatRegisterName(register), `${high}:${low}`, `${floats.high(register)}:${floats.low(register)}`);
  });
  same('fflags', expected.flags ?? floats.flags, floats.flags);
  same('frm', expected.rounding, floats.rounding);
  same(
    'that mstatus.FS is set',
    startedInMachineMode && expected.status === 'on',
    (csrs.mstatus & 0x6000) !== 0,
  );
}
