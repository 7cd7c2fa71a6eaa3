// Pieces of probes that move or compute values.
import { ALLOCATE, FREE, service } from '../service-statements.js';
import { ATOMICS } from '../special-statements.js';
import { BINARY, WIDTHS } from '../statements.js';
import { NO_FRAME, anyContext, fixed } from './contexts.js';
// prettier-ignore
import {
  BLOCKS, aboveFrame, anyPointer, anyValue, bigData, fixedFrame, heapObject, localVariable, moved, numbers,
  objectOrNull, ownFrame, rawObject, readable, sealedSplit, smallData, splitObject, storable, writable,
} from './operands.js';
import { oneOf, type Piece, type Probe } from './probe.js';

type Action = 'load' | 'store' | 'atomic';

const ACTIONS: readonly Action[] = [
  'load',
  'load',
  'load',
  'load',
  'store',
  'store',
  'store',
  'store',
  'atomic',
];

function accessThrough(p: Probe, base: string, usual: number, action: Action): void {
  const { random } = p;
  const whole = action === 'atomic' || random.chance(p.special ? 0.6 : 0.3);
  const { width, store, loads } = whole ? WIDTHS[2] : random.pick(WIDTHS);
  const near = p.target && p.target.offset + random.pick([0, 0, 0, 0, 4, -4, width, -width, 1, 2]);
  const offset = action === 'atomic' ? 0 : (near ?? usual);
  if (base !== 'sp') p.takes(base, action === 'load' ? readable : writable);
  const content = width === 4 && action === 'load' ? storable : random.pick([smallData, bigData, storable]);
  p.target ??= { base, offset, width, slot: false, content };
  if (action === 'atomic')
    return p.emit(`${random.pick(ATOMICS)}.w t0, ${p.source('a0', smallData, bigData)}, (${base})`);
  const indexed = base !== 'sp' && random.chance(0.08);
  const [suffix, index] = indexed ? ['.r', p.takes('a2', numbers(offset))] : ['', offset];
  const [mnemonic, register] =
    action === 'load'
      ? [random.pick(loads), p.result()]
      : [store, p.source('a0', smallData, storable, storable)];
  p.emit(`${mnemonic}${suffix} ${register}, ${index}(${base})`);
}

export function access(p: Probe, action = p.random.pick(ACTIONS)): void {
  const earlier = p.target?.base === 's0' ? 's0' : (p.target || p.operands.has('a1')) && 'a1';
  const base = earlier || p.random.pick(['a1', 'a1', 'a1', 'a1', 's0']);
  if (!p.target && p.random.chance(0.12)) p.takes(base, aboveFrame);
  accessThrough(p, base, 4 * p.random.below(4), action);
}

export function stackAccess(p: Probe): void {
  const { random } = p;
  const { size } = p.runsIn(anyContext(random));
  const offset = Math.max(0, random.pick([0, 4, 8, 12, size - 4, size - 4, size, size + 4, size + 12]));
  accessThrough(p, 'sp', offset + random.pick([0, 0, 0, 0, 0, 2, 3]), random.pick(ACTIONS.slice(0, -1)));
}

export function reserve(p: Probe): void {
  p.takes('a1', writable);
  p.target ??= { base: 'a1', offset: 0, width: 4, slot: false, content: storable };
  p.emit(`lr.w t0, (${p.random.chance(0.7) ? 'a1' : p.takes('a2', writable)})`);
}

export const storeIfReserved: Piece = (p) => p.emit(`sc.w t0, ${p.source('a0', smallData, storable)}, (a1)`);

export function slotAccess(p: Probe): void {
  const { random } = p;
  const [writes, offset] = [random.chance(0.5), random.below(3)];
  const base = random.chance(0.35)
    ? 'sp'
    : p.takes('a1', splitObject, splitObject, fixedFrame, writes ? splitObject : sealedSplit);
  if (base === 'sp') p.runsIn(fixed(random));
  const takesData = base === 'sp' && random.chance(0.5);
  const content = takesData ? storable : objectOrNull;
  p.target ??= { base, offset, width: 1, slot: true, content };
  const [mnemonic, register] = writes ? ['sp', p.source('a0', content)] : ['lp', p.result()];
  if (takesData) p.emit(`${writes ? 'sv' : 'rst'} ${register}, ${offset}`);
  else if (random.chance(0.8)) p.emit(`${mnemonic} ${register}, ${offset}(${base})`);
  else p.emit(`${mnemonic}.r ${register}, ${p.takes('a2', numbers(0, 1))}(${base})`);
}

export function query(p: Probe): void {
  const mnemonic = p.random.pick(['qsz', 'qpi', 'qpi', 'qdtb', 'qdth', 'qdtw', 'qdtd']);
  p.emit(`${mnemonic} t0, ${p.takes('a1', mnemonic === 'qpi' ? splitObject : readable)}`);
}

// prettier-ignore
const KEEPERS = [
  'add', 'add', 'add', 'sub', 'and', 'or', 'xor', 'andn', 'sh1add', 'sh2add', 'min', 'max', 'minu', 'maxu', 'bset', 'bclr',
];

export function arithmetic(p: Probe): void {
  const { random } = p;
  const pointer = p.source('a1', writable, readable, smallData);
  const form = random.below(10);
  if (form < 7) {
    const amount = p.takes('a0', smallData, smallData, anyValue);
    const operands = random.chance(0.5) ? `${pointer}, ${amount}` : `${amount}, ${pointer}`;
    p.emit(
      `${random.pick(form < 6 ? KEEPERS : BINARY)} ${random.pick(['t0', 't0', 't0', 'a1', 'a0'])}, ${operands}`,
    );
  } else if (form < 9) {
    const constant = random.pick([0, 1, 3, 4, 15, 16, -4, -16]);
    const mnemonic = random.pick(['addi', 'andi', 'ori', 'xori', 'binvi', 'sltiu', 'slti']);
    p.emit(`${mnemonic} t0, ${pointer}, ${mnemonic === 'binvi' ? constant & 31 : constant}`);
  } else {
    const shifted = random.pick(['t0', 't0', pointer]);
    p.emit(`srli t0, ${pointer}, 4`, `slli t0, ${shifted}, ${random.pick([4, 4, 4, 3])}`);
  }
}

// prettier-ignore
const USES = [
  'lw t1, 0(t0)', 'sw zero, 4(t0)', 'sb zero, 0(t0)', 'addi t1, t0, 4', 'sw t0, 4(s8)', 'lbu t1, 3(t0)', 'lw t1, 12(t0)',
];

/** What is known of a result shows when it is used. */
export const useResult: Piece = (p) => p.emit(p.random.pick(USES));

/** Makes t0 a pointer to a local variable. */
export function narrow(p: Probe): void {
  const { random } = p;
  const base = random.chance(0.3) ? 'sp' : p.takes('a1', ownFrame, localVariable);
  const block = random.pick(BLOCKS);
  const note = random.pick([
    `starts 12${block}`,
    `starts${block}`,
    `variable -28 -12${block}`,
    `variable -32 -16 -28${block}`,
    'uncertain',
  ]);
  if (note === `starts${block}`) p.emit(`addi t2, ${p.takes('a2', numbers(4, 8, 13, 16))}, 0 # size a2`);
  const forms = [
    `addi t0, ${base}, 4`,
    `add t0, ${base}, a0`,
    `add t0, a0, ${base}`,
    `sh2add t0, a0, ${base}`,
    `andi t0, ${base}, -16`,
  ];
  const line = random.pick(forms);
  if (line.includes('a0')) p.takes('a0', numbers(4, 4, 1, 0));
  p.emit(`${line} # ${note}`);
}

const size = (p: Probe): string => p.takes('a0', numbers(4, 12, 13, 16, 29, 48, 250));
const slots = (p: Probe): string => p.takes('a2', numbers(0, 1, 3));

export const allocate = oneOf(
  (p) => p.emit(`${p.random.pick(['alc', 'alc.d'])} t0, ${size(p)}`),
  (p) =>
    p.emit(`${p.random.pick(['alci', 'alci.d'])} t0, ${p.random.pick([0, 4, 12, 13, 16, 28, 200, 260])}`),
  (p) => p.emit(`alc t0, ${slots(p)}, ${size(p)}`),
  (p) => p.emit(p.random.chance(0.5) ? `alci.p t0, ${size(p)}, 2` : `alci.d t0, ${slots(p)}, 13`),
  (p) => p.emit(`mv a0, ${size(p)}`, ...service(9), 'mv t0, a0'),
  (p) => p.emit(`mv a0, ${size(p)}`, `mv a1, ${p.takes('a1', numbers(16))}`, ...ALLOCATE, 'mv t0, a0'),
);

export const free: Piece = (p) =>
  p.emit(`mv a0, ${p.takes('a2', heapObject, heapObject, heapObject, rawObject)}`, ...FREE);

const buffer = (p: Probe): string => p.takes('a1', writable);
const length = (p: Probe): string => p.takes('a2', numbers(1, 4, 5, 8, 12));

function readOrWrite(p: Probe): void {
  const reads = p.random.chance(0.6);
  p.target ??= { base: buffer(p), offset: 0, width: 4, slot: false, content: bigData };
  length(p);
  p.emit(`li a0, ${reads ? 0 : 1}`, ...service(reads ? 63 : 64));
}

function useJumpBuffer(p: Probe): void {
  p.runsIn(NO_FRAME);
  p.emit(`mv a0, ${buffer(p)}`, ...service(p.random.pick([0x5a03, 0x5a03, 0x5a04])));
}

/** Both engines leave these to the handlers, so they are here for the oracle. */
export const hostWork = oneOf(
  readOrWrite,
  readOrWrite,
  useJumpBuffer,
  (p) => p.emit(`mv a0, ${buffer(p)}`, `mv a1, ${length(p)}`, ...service(p.random.pick([8, 8, 4]))),
  (p) => p.emit(`mv a0, ${p.takes('a1', heapObject)}`, ...service(0x5a02)),
  (p) => p.emit(`${p.random.pick(['rpr', 'rpr', 'qptr', 'qpir', 'qdtr'])} t0, ${p.takes('a1', anyPointer)}`),
  (p) => p.emit(`ccp t0, ${p.takes('a1', moved(readable, 4))}`),
  (p) => p.emit(`ciop t0, ${p.takes('a0', numbers(1, 2))}, ${length(p)}`, 'qsz t1, t0'),
  (p) =>
    p.emit(
      `csrrw ${p.result()}, ${p.random.pick(['mscratch', 'mtval', 'mepc'])}, ${p.source('a1', anyValue)}`,
    ),
  (p) => p.emit(`${p.random.pick(['seal', 'seal', 'unsl'])} ${p.takes('a1', heapObject)}`),
);
