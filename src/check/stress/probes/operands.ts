// What a probe can be given: every kind of pointer and word, in every state, and the frames that it can run in.
import type { Random } from '../random.js';
import { FREE } from '../service-statements.js';

export interface Operand {
  /** They leave it in its register. */
  readonly lines: readonly string[];
  /** Of what it points at, in bytes and in slots. */
  readonly size: number;
  readonly slots: number;
}

/** `frame` is the one that the round makes. */
export type Maker = (register: string, random: Random, frame: Context) => Operand;

const operand = (size: number, slots: number, ...lines: string[]): Operand => ({ lines, size, slots });
const anyOf =
  (...makers: Maker[]): Maker =>
  (register, random, frame) =>
    random.pick(makers)(register, random, frame);
const kept =
  (source: string, size: number, slots = 0): Maker =>
  (register) =>
    operand(size, slots, `mv ${register}, ${source}`);
const symbol =
  (name: string, size: number): Maker =>
  (register) =>
    operand(size, 0, `la ${register}, ${name}`);
const marked =
  (offset: number, size: number, slots = 0): Maker =>
  (register) =>
    operand(size, slots, `lw ${register}, ${offset}(s10)`);

export const numbers =
  (...values: number[]): Maker =>
  (register, random) =>
    operand(0, 0, `li ${register}, ${random.pick(values)}`);

/** s7 and s2 are frames of the callers, and s6 is one that has been popped, where the running one now stands. */
export const FRAMES = [
  ...['push 2, 32', 'mv s2, sp', 'jal ra, outer', 'outer:'],
  ...['addi sp, sp, -48', 'sw t1, 12(sp)', 'sw ra, 44(sp)', 'mv s7, sp', 'jal ra, inner', 'inner:'],
  ...['addi sp, sp, -32', 'mv s6, sp', 'addi sp, sp, 32', 'addi sp, sp, -32', 'sw t1, 12(sp)', 'mv s5, sp'],
];

/** For machine mode. s10, s3 and s4 are sealed, and a pointer that comes out of the first two is read-only. */
export const SEALED_OBJECTS = [
  ...['li t0, 1', 'li t2, 4', 'ciop tp, t0, t2', 'alcb t4'],
  ...['alci s1, 32', 'alci t2, 2, 16', 'alci.d s4, 16', 'alci s3, 3, 16', 'alci s10, 32'],
  ...['sw s1, 0(s1)', 'sw s7, 4(s1)', 'sw t1, 8(s1)', 'sw s9, 12(s1)', 'sp s1, 0(t2)', 'sp s7, 1(t2)'],
  ...['sp s1, 0(s3)', 'sp s9, 1(s3)', 'sw s1, 0(s10)', 'sw t2, 4(s10)', 'sw t1, 8(s10)', 'sw s7, 12(s10)'],
  ...['alci.d t2, 16', 'sw t2, 16(s10)', 'sw s2, 20(s10)', 'sw tp, 24(s10)', 'sw s8, 28(s10)'],
  ...['seal s10', 'seal s3', 'seal s4'],
];

const SIZES = [16, 16, 32, 32, 0, 1, 4, 12, 13, 18, 31];

const allocated =
  (mnemonic: string, sizes: readonly number[]): Maker =>
  (register, random) => {
    const size = random.pick(sizes);
    return operand(size, 0, `${mnemonic} ${register}, ${size}`);
  };

const splitOf =
  (counts: readonly number[], sizes: readonly number[]): Maker =>
  (register, random) => {
    const [slots, size] = [random.pick(counts), random.pick(sizes)];
    return operand(size, slots, `alci ${register}, ${slots}, ${size}`);
  };

/** A register keeps its object's size, and a load must find that out anew. */
const reloaded =
  (maker: Maker): Maker =>
  (register, random, frame) => {
    const { lines, size, slots } = maker(register, random, frame);
    return operand(size, slots, ...lines, `sw ${register}, 0(s8)`, `lw ${register}, 0(s8)`);
  };

export const heapObject = allocated('alci', [16, 32]);
export const splitObject = splitOf([2, 3], [16, 18]);
export const rawObject = anyOf(allocated('alci.d', [16, 32]), splitObject);
const anyObject = anyOf(
  allocated('alci', SIZES),
  allocated('alci', SIZES),
  allocated('alci.d', SIZES),
  splitOf([0, 1, 2, 3], SIZES),
);

const freed: Maker = (register, random, frame) => {
  const { lines, size, slots } = anyObject(register, random, frame);
  return operand(
    size,
    slots,
    ...lines,
    'mv t2, a0',
    `mv a0, ${register}`,
    ...FREE,
    ...(register === 'a0' ? [] : ['mv a0, t2']),
  );
};

export const ownFrame: Maker = (register, _, { size, slots }) => operand(size, slots, `mv ${register}, sp`);
export const fixedFrame = anyOf(kept('s2', 32, 2));
export const olderFrame = anyOf(kept('s7', 48), kept('s5', 32), fixedFrame);
export const sealedSplit = anyOf(kept('s3', 16, 3), marked(4, 16, 2));
export const readOnly = anyOf(
  ...[kept('s10', 32), kept('s10', 32), kept('s4', 16), sealedSplit, symbol('table', 16)],
  ...[marked(0, 32), marked(0, 32), marked(12, 48), marked(16, 16), marked(20, 32, 2), marked(28, 32)],
);
export const variable = symbol('record', 32);
export const ownRoutine = anyOf(symbol('leaf', 4), symbol('framed', 4));
export const library: Maker = (register, random) =>
  operand(12, 0, `la ${register}, @library`, `addi ${register}, ${register}, ${4 * random.below(3)}`);

const rarePointer = anyOf(
  ...[kept('tp', 2), marked(24, 2), kept('t4', 0, 1), ownRoutine, library, kept('ra', 4)],
  (register) => operand(0, 0, 'li t2, 2', `ciop ${register}, t2, t2`),
  (register) => operand(0, 0, 'li t0, 1', 'lui t2, 16', `ciop ${register}, t0, t2`),
);

const pointer = anyOf(
  ...[anyObject, anyObject, anyObject, variable, ownFrame, ownFrame, ownFrame, olderFrame, olderFrame],
  ...[kept('s6', 32), kept('s6', 32), freed, freed, readOnly, readOnly, readOnly, rarePointer, rarePointer],
);

export const smallData = numbers(
  0,
  0,
  1,
  2,
  3,
  4,
  7,
  8,
  12,
  15,
  16,
  17,
  31,
  32,
  33,
  255,
  -1,
  -4,
  -16,
  -17,
  -32,
);

/** Around the edges of small data, and too big for any size. */
export const bigData: Maker = (register, random) => {
  const upper = random.pick([0x40000, 0x3ffff, 0x80000, 0x7ffff, 0xc0000, 0xbffff, 0x12345, 0xdeadb]);
  const lower = random.pick([0, 0, -1, 7, 127, 2047]);
  return operand(
    0,
    0,
    `lui ${register}, ${upper}`,
    ...(lower ? [`addi ${register}, ${register}, ${lower}`] : []),
  );
};

export const moved =
  (maker: Maker, ...distances: number[]): Maker =>
  (register, random, frame) => {
    const { lines, size, slots } = maker(register, random, frame);
    return operand(size, slots, ...lines, `addi ${register}, ${register}, ${random.pick(distances)}`);
  };

export const anyPointer = anyOf(pointer, pointer, pointer, pointer, reloaded(pointer), numbers(0, 16));
export const anyValue = anyOf(
  ...[
    smallData,
    smallData,
    smallData,
    bigData,
    bigData,
    pointer,
    pointer,
    pointer,
    moved(pointer, 1, 2, 4, 16, -4),
  ],
  ...[kept('a1', 16), kept('a1', 16)],
);
export const writable = anyOf(heapObject, heapObject, variable, rawObject, ownFrame, ownFrame, olderFrame);
export const readable = anyOf(writable, writable, readOnly);
export const storable = anyOf(
  smallData,
  smallData,
  bigData,
  bigData,
  anyObject,
  moved(heapObject, 4),
  olderFrame,
  readOnly,
  ownRoutine,
);
export const objectOrNull = anyOf(numbers(0), anyObject, anyObject, moved(heapObject, 4), olderFrame);

/** Data with a pointer's bits. The oracle cannot follow its use. */
export const forged: Maker = (register, random, frame) => {
  const { lines, size, slots } = pointer(register, random, frame);
  return operand(size, slots, ...lines, `srai ${register}, ${register}, 0`);
};

/** The frame of the routine that runs the probe. */
export interface Context {
  readonly kind: 'none' | 'growable' | 'fixed';
  readonly size: number;
  readonly slots: number;
  readonly enter: readonly string[];
  readonly leave: readonly string[];
}

export const NO_FRAME: Context = { kind: 'none', size: 0, slots: 0, enter: [], leave: [] };

export function growable(
  random: Random,
  size = random.pick([32, 32, 16, 48, 4, 8, 12, 30, 34, 224]),
): Context {
  const anyWord = (): number => 4 * random.below(Math.min(size, 48) >> 2);
  const slot = `${random.chance(0.6) ? (size & ~3) - 4 : anyWord()}(sp)`;
  const saves = size % 4 === 0 && random.chance(0.7);
  const enter = [`addi sp, sp, ${-size}`, ...(saves ? [`sw ra, ${slot}`] : [])];
  if (!saves && random.chance(0.5)) enter.push(`sb t1, ${anyWord()}(sp)`);
  const leave = ['mv s6, sp', ...(saves ? [`lw ra, ${slot}`] : []), `addi sp, sp, ${size}`];
  return { kind: 'growable', size, slots: 0, enter, leave };
}

export function fixed(random: Random, mnemonic = random.pick(['push', 'push', 'pushg', 'pusht'])): Context {
  const [slots, size] = [random.pick([0, 1, 2, 2, 3, 3]), random.pick([32, 32, 16, 16, 0, 4])];
  const saves = mnemonic !== 'pusht' && random.chance(0.8);
  const enter = [`${mnemonic} ${slots}, ${size}`, ...(saves ? ['sp ra, 0(sp)'] : [])];
  return {
    kind: 'fixed',
    size,
    slots,
    enter,
    leave: ['mv s6, sp', ...(saves ? ['lp ra, 0(sp)'] : []), 'pop'],
  };
}

export function anyContext(random: Random): Context {
  const kind = random.below(6);
  return kind === 0 ? NO_FRAME : kind < 4 ? growable(random) : fixed(random);
}
