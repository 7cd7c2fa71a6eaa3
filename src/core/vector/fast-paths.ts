// The commonest unmasked vector instructions as WebAssembly, for the interpreter's loop and for translated code.
import { VectorPlace } from '../../isa/vector/layout.js';
// prettier-ignore
import {
  add, and, eq, geu, load, ltu, mul, or, sar, select, shl, shr, store, sub, xor, type Bytes, type Operand,
} from '../../wasm/expressions.js';
import { writeAccess } from './fast-accesses.js';
import { Kernel, LANEWISE, PLAN, Second } from './plan.js';
// prettier-ignore
import {
  fill, hold, least, load128, pick, repeat, simd, splat, store128, type VectorWriter,
} from './simd.js';

const { Vl, Vtype, Vstart, Vlmax, RegisterBytes, Registers, Staging } = VectorPlace;

const field = ({ plan }: VectorWriter, name: keyof typeof PLAN): Operand =>
  and(shr(plan, PLAN[name][0]), (1 << PLAN[name][1]) - 1);

/** In bytes from v0. */
const offsetOf = (w: VectorWriter, name: 'vd' | 'vs1' | 'vs2'): Operand =>
  hold(w, mul(field(w, name), load(RegisterBytes)));

/** The bytes of a group of such elements. Serves `illegal-instruction`, for vill and for groups that may not be. */
function groupBytes(w: VectorWriter, widthShift: Operand, offsets: Operand): Operand {
  const size = hold(w, shl(load(Vlmax), widthShift));
  w.exitIf(or(geu(sub(size, 1), shl(load(RegisterBytes), 3)), and(offsets, sub(size, 1))));
  return size;
}

function configure(w: VectorWriter): void {
  const vlmax = hold(w, shl(1, field(w, 'vlmaxShift')));
  const asked = select(eq(field(w, 'second'), Second.Scalar), w.scalar, field(w, 'avl'));
  const vl = hold(w, least(hold(w, or(asked, sub(0, field(w, 'wantsAll')))), vlmax));
  w.body.emit(store(Vtype, 0, field(w, 'vtype')), store(Vlmax, 0, vlmax), store(Vl, 0, vl));
  w.give(vl);
}

function access(w: VectorWriter, writes: boolean): void {
  const [offset, widthShift] = [offsetOf(w, 'vd'), hold(w, field(w, 'widthShift'))];
  groupBytes(w, widthShift, offset);
  const length = hold(w, shl(load(Vl), widthShift));
  writeAccess(w, { registers: add(offset, Registers), length, widthShift, writes });
}

// WebAssembly's opcodes for lanes of 8 bits. Those for 16 and 32 follow at equal steps.
const BITWISE = { and: 0x4e, or: 0x50, xor: 0x51 };
const SHIFTS = { sll: 0x6b, sra: 0x6c, srl: 0x6d };
const ARITHMETIC = { add: 0x6e, sub: 0x71, mul: 0x75, min: 0x76, minu: 0x77, max: 0x78, maxu: 0x79 };
// prettier-ignore
const COMPARISONS = { mseq: 0x23, msne: 0x24, mslt: 0x25, msltu: 0x26, msgt: 0x27, msgtu: 0x28, msle: 0x29, msleu: 0x2a };
const BITMASK = 0x64;

const isIn = <Table extends object>(table: Table, name: PropertyKey): name is keyof Table => name in table;

/** Addresses: of vd, and of the sixteen bytes of vs2 and of the second operand that go with a place in it. */
interface Places {
  readonly result: Operand;
  readonly left: (at: Operand) => Operand;
  readonly right: (at: Operand) => Operand;
}

function lanes(name: string, widthShift: number, { result, left, right }: Places, at: Operand): Bytes {
  const [a, b] = [load128(left(at)), load128(right(at))];
  const apply = (opcode: number, ...operands: Operand[]): Bytes =>
    simd(opcode + 0x20 * widthShift, ...operands);
  if (isIn(BITWISE, name)) return simd(BITWISE[name], a, b);
  if (isIn(SHIFTS, name)) return apply(SHIFTS[name], a, load(Staging));
  if (isIn(ARITHMETIC, name)) return apply(ARITHMETIC[name], a, b);
  if (isIn(COMPARISONS, name)) return apply(BITMASK, simd(COMPARISONS[name] + 10 * widthShift, a, b));
  if (name === 'macc') return apply(ARITHMETIC.add, load128(add(result, at)), apply(ARITHMETIC.mul, a, b));
  return name === 'rsub' ? apply(ARITHMETIC.sub, b, a) : b;
}

function kernel(w: VectorWriter, name: string, widthShift: number, places: Places, length: Operand): void {
  // WebAssembly cannot multiply bytes.
  if (widthShift === 0 && (name === 'mul' || name === 'macc')) return w.exitIf(1);
  if (!isIn(COMPARISONS, name))
    return fill(w, places.result, length, (at) => lanes(name, widthShift, places, at));
  repeat(w, length, 16, (at) => {
    const first = shr(at, widthShift);
    const place = add(places.result, shl(shr(first, 5), 2));
    const wanted = shl(sub(shl(1, shr(least(sub(length, at), 16), widthShift)), 1), first);
    const changes = xor(shl(lanes(name, widthShift, places, at), first), load(place));
    w.body.emit(store(place, 0, xor(load(place), and(changes, wanted))));
  });
}

function lanewise(w: VectorWriter, index: Operand): void {
  const widthShift = hold(w, and(shr(load(Vtype), 3), 3));
  const isVector = hold(w, eq(field(w, 'second'), Second.Vector));
  const [vd, vs2] = [offsetOf(w, 'vd'), offsetOf(w, 'vs2')];
  const vs1 = hold(w, select(isVector, offsetOf(w, 'vs1'), vs2));
  const makesMask = geu(index, LANEWISE.indexOf('mseq'));
  const size = groupBytes(w, widthShift, or(or(vs1, vs2), select(makesMask, 0, vd)));
  const liesInside = (source: Operand): Operand => ltu(sub(sub(vd, source), 1), sub(size, 1));
  w.exitIf(select(makesMask, or(liesInside(vs1), liesInside(vs2)), 0));

  const immediate = sar(shl(field(w, 'vs1'), 27), 27);
  const scalar = select(eq(field(w, 'second'), Second.Scalar), w.scalar, immediate);
  const [second, stride] = [
    hold(w, select(isVector, add(vs1, Registers), Staging)),
    hold(w, sub(0, isVector)),
  ];
  const places: Places = {
    result: add(vd, Registers),
    left: (at) => add(add(vs2, Registers), at),
    right: (at) => add(second, and(at, stride)),
  };
  const length = hold(w, shl(load(Vl), widthShift));
  const ofWidth = (shift: number) => (): void => {
    if (isVector !== 1) w.body.emit(store128(Staging, splat(shift, scalar)));
    pick(
      w,
      index,
      LANEWISE.map((name) => () => kernel(w, name, shift, places, length)),
    );
  };
  pick(w, widthShift, [0, 1, 2].map(ofWidth));
}

export function writeVector(w: VectorWriter): void {
  const chosen = hold(w, field(w, 'kernel'));
  w.exitIf(load(Vstart));
  pick(w, least(chosen, Kernel.FirstLanewise), [
    () => configure(w),
    () => access(w, false),
    () => access(w, true),
    () => lanewise(w, hold(w, sub(chosen, Kernel.FirstLanewise))),
  ]);
}
