// A probe: a few instructions, and the operands and frame with which they are likely to work.
import type { Random } from '../random.js';
import { ALLOCATE, FREE, service } from '../service-statements.js';
import { ATOMICS } from '../special-statements.js';
import { BINARY, WIDTHS } from '../statements.js';
// prettier-ignore
import {
  NO_FRAME, anyContext, anyPointer, anyValue, fixed, fixedFrame, growable, heapObject, library, moved, numbers,
  objectOrNull, olderFrame, ownFrame, ownRoutine, rawObject, readable, sealedSplit, smallData, splitObject, storable,
  writable, type Context, type Maker,
} from './operands.js';

/** Where its first access lands. */
export interface Target {
  readonly base: string;
  readonly offset: number;
  readonly width: number;
  readonly slot: boolean;
  /** What is likely to do there beforehand. */
  readonly content: Maker;
}

export class Probe {
  readonly lines: string[] = [];
  /** By register. The first wish for each counts. */
  readonly operands = new Map<string, Maker>();
  /** Absent if it can do without a routine of its own. */
  context?: Context;
  target?: Target;
  /** It reads ra. */
  returns = false;
  private labels = 0;

  constructor(readonly random: Random) {}

  emit(...lines: string[]): void {
    this.lines.push(...lines);
  }

  takes(register: string, ...makers: Maker[]): string {
    if (!this.operands.has(register)) this.operands.set(register, this.random.pick(makers));
    return register;
  }

  runsIn(context: Context): Context {
    return (this.context ??= context);
  }

  label(): string {
    return `P${++this.labels}`;
  }
}

type Piece = (p: Probe) => void;

/** Mostly a plain register, and now and then one with rules of its own. */
function movedRegister(p: Probe, usual: string, base: string): string {
  const register = p.random.chance(base === 'sp' ? 0.3 : 0.12)
    ? p.random.pick(['ra', 'ra', 'ra', 'gp', 'sp', 'zero', 'a1'])
    : usual;
  if (register === 'ra' || register === 'sp') p.runsIn(anyContext(p.random));
  p.returns ||= register === 'ra';
  return register;
}

function accessThrough(p: Probe, base: string, usual: number): void {
  const { random } = p;
  const form = random.below(base === 'sp' ? 17 : 20);
  const { width, store, loads } = form >= 16 || random.chance(0.4) ? WIDTHS[2] : random.pick(WIDTHS);
  const offset =
    form >= 16
      ? 0
      : (p.target?.offset ?? usual) + (p.target ? random.pick([0, 0, 0, 4, -4, width, -width, 1, 2]) : 0);
  const writes = form >= 8;
  if (base !== 'sp') p.takes(base, writes ? writable : readable);
  const indexed = base !== 'sp' && random.chance(0.08);
  p.target ??= {
    base,
    offset,
    width,
    slot: false,
    content: width === 4 && !writes ? storable : random.pick([smallData, storable]),
  };
  if (indexed) p.takes('a2', numbers(offset));
  const [suffix, place] = indexed ? ['.r', `a2(${base})`] : ['', `${offset}(${base})`];
  if (!writes) return p.emit(`${random.pick(loads)}${suffix} ${movedRegister(p, 't0', base)}, ${place}`);
  const source = movedRegister(p, p.takes('a0', smallData, storable, storable), base);
  if (form < 16) p.emit(`${store}${suffix} ${source}, ${place}`);
  else if (form < 18) p.emit(`${random.pick(ATOMICS)}.w t0, ${source}, (${base})`);
  else {
    p.emit(`lr.w t0, (${random.chance(0.7) ? base : p.takes('a2', writable)})`);
    if (random.chance(0.3)) event(p);
    p.emit(`sc.w t0, ${source}, (${base})`);
  }
}

function access(p: Probe): void {
  const base =
    p.target && p.target.base !== 'sp' ? p.target.base : p.random.pick(['a1', 'a1', 'a1', 'a1', 's0']);
  // Above the top of a frame lies its caller's public area.
  if (!p.target && p.random.chance(0.12))
    p.takes(base, (register, _, { size }) => ({
      lines: [`addi ${register}, sp, ${size}`],
      size: 16,
      slots: 0,
    }));
  accessThrough(p, base, 4 * p.random.below(4));
}

function stackAccess(p: Probe): void {
  const { size } = p.runsIn(anyContext(p.random));
  const offsets = [0, 4, 8, 12, size - 4, size - 4, size, size + 4, size + 12];
  accessThrough(p, 'sp', Math.max(0, p.random.pick(offsets)) + p.random.pick([0, 0, 0, 0, 0, 2, 3]));
}

function slotAccess(p: Probe): void {
  const { random } = p;
  const [writes, offset] = [random.chance(0.5), random.below(3)];
  const base = random.chance(0.35)
    ? 'sp'
    : p.takes('a1', splitObject, splitObject, fixedFrame, writes ? splitObject : sealedSplit);
  if (base === 'sp') p.runsIn(fixed(random));
  const takesData = base === 'sp' && random.chance(0.5);
  const content = takesData ? storable : objectOrNull;
  p.target ??= { base, offset, width: 1, slot: true, content };
  const register = movedRegister(p, writes ? p.takes('a0', content) : 't0', base);
  const mnemonic = writes ? 'sp' : 'lp';
  if (takesData) p.emit(`${writes ? 'sv' : 'rst'} ${register}, ${offset}`);
  else if (random.chance(0.8)) p.emit(`${mnemonic} ${register}, ${offset}(${base})`);
  else p.emit(`${mnemonic}.r ${register}, ${p.takes('a2', numbers(0, 1))}(${base})`);
}

function query(p: Probe): void {
  const mnemonic = p.random.pick(['qsz', 'qpi', 'qpi', 'qdtb', 'qdth', 'qdtw', 'qdtd']);
  p.emit(`${mnemonic} t0, ${p.takes('a1', mnemonic === 'qpi' ? splitObject : readable)}`);
}

const KEEPERS = [
  'add',
  'add',
  'sub',
  'and',
  'or',
  'xor',
  'andn',
  'sh1add',
  'sh2add',
  'min',
  'maxu',
  'bset',
  'bclr',
];

function arithmetic(p: Probe): void {
  const { random } = p;
  const [pointer, amount] = [
    movedRegister(p, p.takes('a1', writable, readable, smallData), 'a1'),
    p.takes('a0', smallData, smallData, anyValue),
  ];
  const form = random.below(10);
  if (form < 7) {
    const operands = random.chance(0.6) ? `${pointer}, ${amount}` : `${amount}, ${pointer}`;
    p.emit(
      `${random.pick(form < 6 ? KEEPERS : BINARY)} ${random.pick(['t0', 't0', 't0', 'a1', 'a0'])}, ${operands}`,
    );
  } else if (form < 9) {
    const constant = random.pick([0, 1, 3, 4, 15, 16, -4, -16]);
    const mnemonic = random.pick(['addi', 'andi', 'ori', 'xori', 'binvi', 'sltiu', 'slti']);
    p.emit(`${mnemonic} t0, ${pointer}, ${mnemonic === 'binvi' ? constant & 31 : constant}`);
  } else {
    p.emit(
      `srli t0, ${pointer}, 4`,
      `slli t0, ${random.pick(['t0', 't0', 'a1'])}, ${random.pick([4, 4, 4, 3])}`,
    );
  }
}

/** What is known of a result shows when it is used. */
function useResult(p: Probe): void {
  const uses = [
    'lw t1, 0(t0)',
    'sw zero, 4(t0)',
    'sb zero, 0(t0)',
    'addi t1, t0, 4',
    'sw t0, 4(s8)',
    'lbu t1, 3(t0)',
  ];
  p.emit(p.random.pick(uses));
}

function moveFrame(p: Probe): void {
  const { random } = p;
  const form = random.below(12);
  if (form < 3)
    return p.emit(...(p.runsIn(NO_FRAME), random.chance(0.6) ? growable(random) : fixed(random)).enter);
  if (form < 6)
    return p.emit(
      ...p
        .runsIn(random.chance(0.6) ? growable(random) : fixed(random))
        .leave.slice(random.between(1, 2) - 3),
    );
  const { size } = p.runsIn(growable(random));
  const amount = random.pick([-16, 16, -4, 4, 8, -32, -20, -2, size, -208]);
  if (form < 8) p.emit(`addi sp, sp, ${amount}`);
  else if (form < 9) p.emit(`li t2, ${amount}`, `${random.pick(['add', 'sub'])} sp, sp, t2`);
  else if (form < 10)
    p.emit(`${random.pick(['add', 'sub'])} sp, sp, ${p.takes('a2', numbers(0, 4, 8, -4, -20))}`);
  else
    p.emit(
      random
        .pick(['mv sp, a2', 'addi sp, a2, -8', 'add sp, zero, a2'])
        .replace('a2', p.takes('a2', moved(ownFrame, 0, 4, -4, -16))),
    );
}

function transfer(p: Probe): void {
  const { random } = p;
  const form = random.below(10);
  if (form < 3) {
    p.emit(
      ...p.runsIn(anyContext(random)).leave.slice(1),
      random.pick(['ret', 'ret', 'ret', 'rtlib', 'jalr zero, 4(ra)']),
    );
    p.returns = true;
    return;
  }
  p.runsIn(random.chance(0.2) ? anyContext(random) : growable(random, 32));
  if (form < 5) p.emit(`jlib ${random.pick([0, 0, 4])}(${p.takes('a1', library)})`);
  else if (form < 8)
    p.emit(`jalr ${random.pick(['ra', 'ra', 'ra', 'zero', 't3'])}, 0(${p.takes('a1', ownRoutine, library)})`);
  else if (form < 9) call(p);
  else
    p.emit(
      ...(random.chance(0.3)
        ? ['gcp t0', 'cpfc']
        : [
            `mv gp, ${p.takes('a1', (register) => ({ lines: ['cpfc', `mv ${register}, gp`], size: 4, slots: 0 }))}`,
          ]),
      'check',
    );
}

function call(p: Probe): void {
  p.runsIn(growable(p.random, 32));
  const routine = p.random.pick(['leaf', 'framed', 'framed', 'swapper', 'borrower']);
  if (routine === 'swapper') p.takes('a2', writable);
  if (p.random.chance(0.6)) p.emit(`jal ra, ${routine}`);
  else p.emit(`la t3, ${routine}`, 'jalr ra, 0(t3)');
}

function allocate(p: Probe): void {
  const { random } = p;
  const size = (): string => p.takes('a0', numbers(4, 12, 13, 16, 29, 48, 250));
  const slots = (): string => p.takes('a2', numbers(0, 1, 3));
  const constant = random.pick([0, 4, 12, 13, 16, 28, 200, 260]);
  const forms = [
    () => [`${random.pick(['alc', 'alc.d'])} t0, ${size()}`],
    () => [
      `${random.pick(['alci', 'alci.d'])} t0, ${constant}`,
      `lbu t1, ${p.takes('a2', smallData) && Math.max(0, constant - 1)}(t0)`,
    ],
    () => [`alc t0, ${slots()}, ${size()}`],
    () => [random.chance(0.5) ? `alci.p t0, ${size()}, 2` : `alci.d t0, ${slots()}, 13`],
    () => [`mv a0, ${size()}`, ...service(9), 'mv t0, a0'],
    () => [`mv a0, ${size()}`, `mv a1, ${p.takes('a1', numbers(16))}`, ...ALLOCATE, 'mv t0, a0'],
  ];
  p.emit(...random.pick(forms)());
}

const free: Piece = (p) =>
  p.emit(`mv a0, ${p.takes('a2', heapObject, heapObject, heapObject, rawObject)}`, ...FREE);

/** Both engines leave these to the handlers, so they are here for the oracle. */
function hostWork(p: Probe): void {
  const { random } = p;
  const buffer = (): string => p.takes('a1', writable);
  const length = (): string => p.takes('a2', numbers(1, 4, 5, 8, 12));
  const forms = [
    () => ['li a0, 0', ...(length() && buffer() && service(63))],
    () => ['li a0, 1', ...(length() && buffer() && service(64))],
    () => [`mv a0, ${buffer()}`, `mv a1, ${length()}`, ...service(random.pick([8, 8, 4]))],
    () => [`mv a0, ${p.takes('a1', heapObject)}`, ...service(0x5a02)],
    () => (
      p.runsIn(random.pick([NO_FRAME, NO_FRAME, anyContext(random)])),
      [`mv a0, ${buffer()}`, ...service(random.pick([0x5a03, 0x5a03, 0x5a04]))]
    ),
    () => [`${random.pick(['rpr', 'qptr', 'qpir', 'qdtr'])} t0, ${p.takes('a1', anyPointer)}`],
    () => [`ccp t0, ${p.takes('a1', moved(readable, 4))}`],
    () => [`ciop t0, ${p.takes('a0', numbers(1, 2))}, ${length()}`, 'qsz t1, t0'],
    () => [
      `csrrw t0, ${random.pick(['mscratch', 'mtval'])}, ${movedRegister(p, p.takes('a1', anyValue), 'a1')}`,
    ],
    () => [`${random.pick(['seal', 'seal', 'unsl'])} ${p.takes('a1', heapObject)}`],
  ];
  p.emit(...random.pick(forms)());
}

const EVENTS: readonly Piece[] = [
  ...[moveFrame, moveFrame, moveFrame, moveFrame, free, free, call, call],
  (p) => p.emit(`seal ${p.takes('a2', heapObject)}`),
  (p) => p.emit(`alci t1, ${p.random.pick([16, 100])}`),
  (p) => p.emit(`mv a1, ${p.takes('a2', writable)}`),
  (p) => p.emit(`addi a1, a1, ${p.random.pick([4, 4, -4, 8, 1, 2])}`),
  (p) => p.emit(`add a1, a1, ${p.takes('a2', numbers(0, 4))}`),
];

/** Something after which a check that has passed might not pass again. Two paths may join behind it. */
function event(p: Probe): void {
  const skip = p.random.chance(0.2) && p.label();
  if (skip) p.emit(`beqz ${p.takes('a3', numbers(0, 1))}, ${skip}`);
  p.random.pick(EVENTS)(p);
  if (skip) p.emit(`${skip}:`);
}

const inTurn =
  (...pieces: Piece[]): Piece =>
  (p) =>
    pieces.forEach((piece) => piece(p));
const maybe =
  (piece: Piece): Piece =>
  (p) =>
    void (p.random.chance(0.5) && piece(p));
const oneOf =
  (...pieces: Piece[]): Piece =>
  (p) =>
    p.random.pick(pieces)(p);

const copySp: Piece = (p) => p.emit(`addi a1, sp, ${p.random.pick([0, 0, 4])}`);
const fromOlderFrame: Piece = (p) => void p.takes('a1', olderFrame);
const fromHeap: Piece = (p) => void p.takes('a1', heapObject);
const takeResult: Piece = (p) => p.emit('mv a1, t0');
const stackPiece = oneOf(
  moveFrame,
  moveFrame,
  stackAccess,
  stackAccess,
  call,
  inTurn(copySp, access),
  slotAccess,
);
const anyPiece = oneOf(
  access,
  stackAccess,
  slotAccess,
  arithmetic,
  moveFrame,
  allocate,
  query,
  event,
  useResult,
);

function loop(p: Probe): void {
  const again = p.label();
  maybe(access)(p);
  p.emit('li a5, 3', `${again}:`);
  inTurn(oneOf(access, stackAccess), event)(p);
  p.emit('addi a5, a5, -1', `blt zero, a5, ${again}`);
}

// prettier-ignore
const BODIES: readonly Piece[] = [
  access, access, access, access, inTurn(access, useResult), inTurn(access, access, maybe(access)),
  stackAccess, stackAccess, stackAccess, inTurn(stackAccess, stackAccess, maybe(stackAccess)),
  slotAccess, slotAccess, inTurn(slotAccess, useResult), query,
  arithmetic, arithmetic, inTurn(maybe(access), arithmetic, useResult),
  moveFrame, moveFrame, inTurn(stackPiece, stackPiece, maybe(stackPiece)), inTurn(moveFrame, stackPiece, stackPiece),
  transfer, transfer, transfer, allocate, inTurn(allocate, takeResult, event, access), free, hostWork, hostWork, hostWork,
  inTurn(access, event, access), inTurn(fromOlderFrame, access, moveFrame, access), inTurn(fromHeap, access, free, access),
  inTurn(stackAccess, event, stackAccess), loop, inTurn(anyPiece, anyPiece, anyPiece),
];

export function writeProbe(random: Random): Probe {
  const probe = new Probe(random);
  random.pick(BODIES)(probe);
  return probe;
}
