// What a probe can be given: every kind of pointer and word, in every state. program.ts sets up the registers.
import type { Random } from '../random.js';
import { FREE } from '../service-statements.js';
import type { Context } from './contexts.js';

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
export const anyOf =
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
/** Where a frame's public area or its caller's ends is not known here, and 16 is likely. */
export const aboveFrame: Maker = (register, _, { size }) => operand(16, 0, `addi ${register}, sp, ${size}`);

/** A variable's block, as the probe and as the frames of its callers see it. */
// prettier-ignore
export const BLOCKS = [
  '', '', '', ' from main to leaf', ' from probe to leaf', ' from probe to middle', ' from middle to leaf',
  ' from main to probe', ' from main to inner', ' from inner to leaf',
];

/** Other rules ignore the note. */
export const localVariable: Maker = (register, random) => {
  const [start, size, block] = [
    random.pick([0, 4, 8]),
    random.pick([16, 16, 20, 13, 4]),
    random.pick(BLOCKS),
  ];
  const base = random.pick(['sp', 'sp', 'sp', 's7', 's7', 's5', 's2']);
  const note = base === 's7' ? `variable ${start - 48} ${start + size - 48}` : `starts ${size}`;
  return operand(size, 0, `addi ${register}, ${base}, ${start} # ${note}${block}`);
};

export const untouched: Maker = () => operand(0, 0);
/** It leads to the right place, but is no return address. */
export const copyOfRa: Maker = (register) => operand(4, 0, 'mv t2, ra', `mv ${register}, t2`);
export const ownCode: Maker = (register) => operand(4, 0, 'cpfc', `mv ${register}, gp`);
export const constant = symbol('table', 16);
/** More than the stack holds, either way. */
export const huge: Maker = (register, random) =>
  operand(0, 0, `lui ${register}, ${random.pick([1, 0xfffff, 4])}`);
export const fixedFrame = anyOf(kept('s2', 32, 2));
export const olderFrame = anyOf(kept('s7', 48), kept('s5', 32), fixedFrame);
/** The first outlasts what a probe does to its own frame or to a1's object, and the second does not. */
export const frameThatMayGo = anyOf(kept('s7', 48), kept('s5', 32), ownFrame);
export const objectThatMayBeA1 = anyOf(heapObject, heapObject, kept('a1', 16));
export const sealedSplit = anyOf(kept('s3', 16, 3), marked(4, 16, 2));
export const readOnly = anyOf(
  ...[kept('s10', 32), kept('s10', 32), kept('s4', 16), sealedSplit, constant],
  ...[marked(0, 32), marked(0, 32), marked(12, 48), marked(16, 16), marked(20, 32, 2), marked(28, 32)],
);
export const variable = symbol('record', 32);
export const ownRoutine = anyOf(symbol('leaf', 4), symbol('framed', 4));
export const library: Maker = (register, random) =>
  operand(12, 0, `la ${register}, @library`, `addi ${register}, ${register}, ${4 * random.below(3)}`);

const rarePointer = anyOf(
  ...[kept('tp', 2), marked(24, 2), kept('t4', 0, 1), ownRoutine, library, kept('ra', 4)],
  (register) => operand(0, 0, 'li t2, 4', `ciop ${register}, t2, t2`),
  (register) => operand(0, 0, 'li t0, 1', 'lui t2, 16', `ciop ${register}, t0, t2`),
);

const pointer = anyOf(
  ...[localVariable, localVariable, constant],
  ...[anyObject, anyObject, anyObject, variable, ownFrame, ownFrame, ownFrame, olderFrame, olderFrame],
  ...[kept('s6', 32), kept('s6', 32), freed, freed, readOnly, readOnly, readOnly, rarePointer, rarePointer],
);

// prettier-ignore
export const smallData = numbers(
  0, 0, 1, 2, 3, 4, 7, 8, 12, 15, 16, 17, 31, 32, 33, 255, -1, -4, -16, -17, -32,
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
// prettier-ignore
export const anyValue = anyOf(
  smallData, smallData, smallData, bigData, bigData, pointer, pointer, pointer, moved(pointer, 1, 2, 4, 16, -4),
  kept('a1', 16), kept('a1', 16),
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
  localVariable,
  readOnly,
  ownRoutine,
);
export const objectOrNull = anyOf(numbers(0), anyObject, anyObject, moved(heapObject, 4), olderFrame);

/** Data with a pointer's bits. The oracle cannot follow its use. */
export const forged: Maker = (register, random, frame) => {
  const { lines, size, slots } = pointer(register, random, frame);
  return operand(size, slots, ...lines, `srai ${register}, ${register}, 0`);
};
