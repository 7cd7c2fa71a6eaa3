// The commonest vector instructions as WebAssembly, for the interpreter's loop and for translated code.
import { VectorPlace } from '../../isa/vector/layout.js';
// prettier-ignore
import {
  add, and, eq, geu, isZero, load, lt, ltu, mul, or, sar, select, shl, shr, store, sub, xor, type Bytes,
  type Operand,
} from '../../wasm/expressions.js';
import { checkRun, moveRun } from './fast-accesses.js';
import { Kernel, LANEWISE, Mode, PLAN, Second } from './plan.js';
// prettier-ignore
import {
  copyElement, fill, hold, least, load128, pick, repeat, simd, splat, store128, when, type VectorWriter,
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

const sewShift = (): Operand => and(shr(load(Vtype), 3), 3);

/** The bits of a word that an element leaves unused. */
const unusedBits = (widthShift: Operand): Operand => sub(32, shl(8, widthShift));

function signedAt(place: Operand, widthShift: Operand): Operand {
  return sar(shl(load(place, Registers), unusedBits(widthShift)), unusedBits(widthShift));
}

function forEachActive(w: VectorWriter, visit: (element: Operand) => void): void {
  const masked = field(w, 'masked');
  repeat(w, load(Vl), 1, (element) => {
    const isOn = and(shr(load(shr(element, 3), Registers, 1), and(element, 7)), 1);
    when(w, select(masked, isOn, 1), () => visit(element));
  });
}

function access(w: VectorWriter, writes: boolean): void {
  const [offset, mode, written] = [offsetOf(w, 'vd'), field(w, 'mode'), field(w, 'widthShift')];
  const isIndexed = eq(mode, Mode.Indexed);
  const widthShift = hold(w, select(isIndexed, sewShift(), written));
  const size = groupBytes(w, widthShift, offset);
  const registers = add(offset, Registers);

  const asOneRun = (): void => {
    const run = {
      address: w.scalar,
      registers,
      length: hold(w, shl(load(Vl), widthShift)),
      widthShift,
      writes,
    };
    checkRun(w, run);
    moveRun(w, run);
  };
  const byElements = (): void => {
    const indexes = offsetOf(w, 'vs2');
    when(w, isIndexed, () => {
      const end = add(indexes, groupBytes(w, written, indexes));
      if (!writes) w.exitIf(and(ltu(offset, end), ltu(indexes, add(offset, size))));
    });
    const length = hold(w, shl(1, widthShift));
    const stride = select(eq(mode, Mode.Strided), w.stride, length);
    for (const step of [checkRun, moveRun]) {
      forEachActive(w, (element) => {
        const index = and(load(add(indexes, shl(element, written)), Registers), shr(-1, unusedBits(written)));
        const address = hold(w, add(w.scalar, select(isIndexed, index, mul(element, stride))));
        const place = add(registers, shl(element, widthShift));
        step(w, { address, registers: place, length, widthShift, writes, isElement: true });
      });
    }
  };
  when(w, or(mode, field(w, 'masked')), byElements, asOneRun);
}

/** In the order of their function codes. Sign extension keeps the unsigned order. */
const REDUCTIONS: readonly ((a: Operand, b: Operand) => Operand)[] = [
  add,
  and,
  or,
  xor,
  least,
  (a, b) => select(lt(a, b), a, b),
  (a, b) => select(ltu(a, b), b, a),
  (a, b) => select(lt(a, b), b, a),
];

function reduce(w: VectorWriter): void {
  const [widthShift, source] = [hold(w, sewShift()), offsetOf(w, 'vs2')];
  groupBytes(w, widthShift, source);
  const sum = w.variable(signedAt(offsetOf(w, 'vs1'), widthShift));
  forEachActive(w, (element) => {
    const value = hold(w, signedAt(add(source, shl(element, widthShift)), widthShift));
    pick(
      w,
      field(w, 'reduction'),
      REDUCTIONS.map((combine) => () => sum.set(combine(sum.get, value))),
    );
  });
  w.body.emit(store(Staging, 0, sum.get));
  copyElement(w, add(offsetOf(w, 'vd'), Registers), Staging, widthShift);
}

// WebAssembly's opcodes for lanes of 8 bits. Those for 16 and 32 follow at equal steps.
const BITWISE = { and: 0x4e, or: 0x50, xor: 0x51 };
const SHIFTS = { sll: 0x6b, sra: 0x6c, srl: 0x6d };
const ARITHMETIC = { add: 0x6e, sub: 0x71, mul: 0x75, min: 0x76, minu: 0x77, max: 0x78, maxu: 0x79 };
// prettier-ignore
const COMPARISONS = { mseq: 0x23, msne: 0x24, mslt: 0x25, msltu: 0x26, msgt: 0x27, msgtu: 0x28, msle: 0x29, msleu: 0x2a };
const BITMASK = 0x64;

const isIn = <Table extends object>(table: Table, name: PropertyKey): name is keyof Table => name in table;

/** Addresses: of vd, of where its new elements go, and of the sixteen bytes of vs2 and of the second operand that go with a place in it. */
interface Places {
  readonly old: Operand;
  readonly result: Operand;
  readonly left: (at: Operand) => Operand;
  readonly right: (at: Operand) => Operand;
}

function lanes(name: string, widthShift: number, { old, left, right }: Places, at: Operand): Bytes {
  const [a, b] = [load128(left(at)), load128(right(at))];
  const apply = (opcode: number, ...operands: Operand[]): Bytes =>
    simd(opcode + 0x20 * widthShift, ...operands);
  if (isIn(BITWISE, name)) return simd(BITWISE[name], a, b);
  if (isIn(SHIFTS, name)) return apply(SHIFTS[name], a, load(Staging));
  if (isIn(ARITHMETIC, name)) return apply(ARITHMETIC[name], a, b);
  if (isIn(COMPARISONS, name)) return apply(BITMASK, simd(COMPARISONS[name] + 10 * widthShift, a, b));
  if (name === 'macc') return apply(ARITHMETIC.add, load128(add(old, at)), apply(ARITHMETIC.mul, a, b));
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
  const widthShift = hold(w, sewShift());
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
    old: add(vd, Registers),
    result: hold(w, select(field(w, 'masked'), Staging + 16, add(vd, Registers))),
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
  when(w, field(w, 'masked'), () =>
    forEachActive(w, (element) => {
      const at = hold(w, shl(element, widthShift));
      copyElement(w, add(places.old, at), add(places.result, at), widthShift);
    }),
  );
}

export function writeVector(w: VectorWriter): void {
  const chosen = hold(w, field(w, 'kernel'));
  // vl is 0 under vill.
  w.exitIf(or(load(Vstart), select(chosen, isZero(load(Vl)), 0)));
  pick(w, least(chosen, Kernel.FirstLanewise), [
    () => configure(w),
    () => access(w, false),
    () => access(w, true),
    () => reduce(w),
    () => w.give(signedAt(offsetOf(w, 'vs2'), sewShift())),
    () => lanewise(w, hold(w, sub(chosen, Kernel.FirstLanewise))),
  ]);
}
