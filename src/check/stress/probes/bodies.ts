// Puts probes together: single instructions, and checks that may go stale between two uses.
import type { Rules } from '../../../objects/rules.js';
import type { Random } from '../random.js';
import { NO_FRAME, ON_DEMAND, anyContext, fixed, growable, type Context } from './contexts.js';
// prettier-ignore
import {
  access, allocate, arithmetic, free, hostWork, narrow, query, reserve, slotAccess, stackAccess,
  storeIfReserved, useResult,
} from './data-pieces.js';
// prettier-ignore
import {
  bigData, frameThatMayGo, heapObject, library, localVariable, moved, numbers, objectThatMayBeA1, ownCode,
  ownFrame, ownRoutine, storable, untouched, writable, type Maker,
} from './operands.js';
import { Probe, inTurn, maybe, oneOf, type Piece } from './probe.js';

const someFrame = (random: Random): Context => (random.chance(0.6) ? growable(random) : fixed(random));

function enter(p: Probe): void {
  p.runsIn(p.random.chance(0.2) ? ON_DEMAND : NO_FRAME);
  p.emit(...someFrame(p.random).enter);
}

const leave: Piece = (p) => p.emit(...p.runsIn(someFrame(p.random)).leave.slice(-p.random.between(1, 2)));

function resize(p: Probe): void {
  const { random } = p;
  const amount = random.pick([-16, 16, -4, 4, 8, -32, -20, -2, p.runsIn(growable(random)).size, -208]);
  const [form, mnemonic] = [random.below(6), random.pick(['add', 'sub'])];
  if (form < 2) return p.emit(`addi sp, sp, ${amount}`);
  if (form < 3) return p.emit(`li t2, ${amount}`, `${mnemonic} sp, sp, t2`);
  if (form < 5) return p.emit(`${mnemonic} sp, sp, ${p.takes('a2', numbers(0, 4, 8, -4, -20))}`);
  p.takes('a2', moved(ownFrame, 0, 4, -4, -16));
  p.emit(random.pick(['mv sp, a2', 'addi sp, a2, -8', 'add sp, zero, a2']));
}

const moveFrame = oneOf(enter, leave, resize, resize);

function giveBack(p: Probe): void {
  const { leave } = p.runsIn(anyContext(p.random));
  p.takes('ra', untouched);
  p.emit(...(p.random.chance(0.8) ? leave.slice(1) : []));
  p.emit(p.random.pick(['ret', 'ret', 'ret', 'ret', 'rtlib', 'jalr zero, 4(ra)']));
}

const inFrame: Piece = (p) =>
  void p.runsIn(p.random.chance(0.2) ? anyContext(p.random) : growable(p.random, 32));

function call(p: Probe): void {
  inFrame(p);
  const routine = p.random.pick(['leaf', 'framed', 'framed', 'swapper', 'borrower']);
  if (routine === 'swapper') p.takes('a2', writable);
  if (p.random.chance(0.6)) p.emit(`jal ra, ${routine}`);
  else p.emit(`la t3, ${routine}`, 'jalr ra, 0(t3)');
}

const jump: Piece = (p) =>
  p.emit(`jalr ${p.random.pick(['ra', 'ra', 'zero', 't3'])}, 0(${p.takes('a1', ownRoutine, library)})`);
const callLibrary: Piece = (p) => p.emit(`jlib ${p.random.pick([0, 0, 4])}(${p.takes('a1', library)})`);
const checkCode: Piece = (p) =>
  p.emit(...(p.random.chance(0.2) ? ['gcp t0', 'cpfc'] : [`mv gp, ${p.takes('a1', ownCode)}`]), 'check');

const transfer = oneOf(
  giveBack,
  giveBack,
  giveBack,
  inTurn(inFrame, oneOf(jump, jump, callLibrary)),
  inTurn(inFrame, jump),
  call,
  checkCode,
);

const seal: Piece = (p) => p.emit(`seal ${p.takes('a2', heapObject)}`);

const EVENTS: readonly Piece[] = [
  ...[moveFrame, moveFrame, moveFrame, moveFrame, free, free, call, call],
  seal,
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

const looping =
  (count: number, body: Piece): Piece =>
  (p) => {
    const again = p.label();
    p.emit(`li a5, ${count}`, `${again}:`);
    body(p);
    p.emit('addi a5, a5, -1', `blt zero, a5, ${again}`);
  };

/** Each round makes a box, so that the heap fills in translated code. */
const churn: Piece = (p) => p.emit(`sw ${p.takes('a0', bigData)}, 4(s8)`, 'sw zero, 4(s8)');

/** No fast path is made for this until it has left translated code many times. */
const destroyPointer: Piece = (p) =>
  p.emit(
    `sw ${p.takes('a1', writable)}, 4(s8)`,
    `sb ${p.takes('a0', numbers(0, 7))}, ${p.random.between(5, 7)}(s8)`,
  );

const from =
  (maker: Maker): Piece =>
  (p) =>
    void p.takes('a1', maker);
const using =
  (...registers: string[]): Piece =>
  (p) =>
    void (p.special = p.random.pick(registers));
const [load, store] = (['load', 'store'] as const).map(
  (action): Piece =>
    (p) =>
      access(p, action),
);
const miss: Piece = (p) =>
  p.emit(
    `${p.random.pick(['lw', 'sb'])} t0, ${p.random.pick([4, 12, 16])}(${p.takes('a1', ownFrame)}) # misses -32 -16`,
  );
const relaxed: Piece = (p) => {
  const [symbol, offset] = [
    p.random.pick(['record', 'record', 'table', '64']),
    p.random.pick([0, 4, 12, 28, 32]),
  ];
  const forms = [
    `lw t0, ${offset}(gp)`,
    `sw ${p.takes('a0', storable)}, ${offset}(gp)`,
    `addi t0, gp, ${offset}`,
  ];
  p.emit(`${p.random.pick(forms)} # gp ${symbol}`);
};

/** One compilation then tries three templates. */
const severalSums = inTurn(
  arithmetic,
  (p) => p.emit('mv a4, t0'),
  arithmetic,
  (p) => p.emit('mv s11, t0'),
  arithmetic,
);

const copySp: Piece = (p) => p.emit(`addi a1, sp, ${p.random.pick([0, 0, 4])}`);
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

/** The second use relies on the first one's checks, unless the translator has seen that they no longer hold. */
const twice =
  (between: Piece): Piece =>
  (p) => {
    const offset = 4 * p.random.below(4);
    const use = (): void => p.emit(`${p.random.pick(['lw t0', 'lw t0', 'sw zero'])}, ${offset}(a1)`);
    inTurn(use, between, use)(p);
  };
const inGrowableFrame: Piece = (p) => void p.runsIn(growable(p.random, 32));
const onOtherObject: Piece = (p) => void p.takes('a2', objectThatMayBeA1);
const shrink: Piece = (p) =>
  p.emit(p.random.chance(0.5) ? 'addi sp, sp, 16' : `add sp, sp, ${p.takes('a2', numbers(16))}`);

// prettier-ignore
const STALE_FACTS: readonly Piece[] = [
  inTurn(from(frameThatMayGo), twice(leave)), inTurn(from(frameThatMayGo), inGrowableFrame, twice(shrink)),
  inTurn(from(frameThatMayGo), twice(inTurn(moveFrame, maybe(moveFrame)))),
  inTurn(from(heapObject), onOtherObject, twice(oneOf(free, free, seal))),
  inTurn(access, event, access), inTurn(stackAccess, event, stackAccess),
  inTurn(maybe(access), looping(3, inTurn(oneOf(access, stackAccess), event))),
];

// prettier-ignore
const BODIES: readonly Piece[] = [
  access, access, access, access, inTurn(access, useResult), inTurn(access, access, maybe(access)), inTurn(load, store),
  stackAccess, stackAccess, inTurn(stackAccess, stackAccess, maybe(stackAccess)),
  slotAccess, slotAccess, inTurn(slotAccess, useResult), query, inTurn(reserve, maybe(event), storeIfReserved),
  arithmetic, severalSums, severalSums, inTurn(maybe(access), arithmetic, useResult),
  inTurn(using('ra'), arithmetic), inTurn(using('ra'), arithmetic), inTurn(using('ra'), store),
  inTurn(using('ra'), stackAccess), inTurn(using('ra'), stackAccess, maybe(stackAccess)),
  inTurn(using('ra', 'gp', 'sp', 'zero', 'a1'), oneOf(access, stackAccess, slotAccess, arithmetic, hostWork)),
  inTurn(using('ra', 'gp', 'sp', 'zero', 'a1'), oneOf(access, stackAccess, slotAccess)),
  moveFrame, moveFrame, moveFrame, inTurn(stackPiece, stackPiece, maybe(stackPiece)), inTurn(moveFrame, stackPiece, stackPiece),
  transfer, transfer, transfer, transfer, free, hostWork, hostWork, hostWork,
  inTurn(allocate, maybe(useResult)), inTurn(allocate, maybe(useResult)), inTurn(allocate, takeResult, event, access),
  inTurn(relaxed, maybe(useResult)), ...STALE_FACTS, ...STALE_FACTS,
  looping(24, oneOf(churn, churn, destroyPointer)), inTurn(anyPiece, anyPiece, maybe(anyPiece)),
];

// prettier-ignore
const WITH_VARIABLES: readonly Piece[] = [
  inTurn(from(localVariable), access), inTurn(from(localVariable), access, maybe(event), access),
  inTurn(from(localVariable), oneOf(arithmetic, slotAccess, hostWork), maybe(useResult)),
  oneOf(miss, narrow), inTurn(narrow, maybe(useResult)), inTurn(inFrame, narrow, maybe(event), useResult),
];

export function writeProbe(random: Random, rules: Rules): Probe {
  const probe = new Probe(random);
  random.pick(rules.locals === 'variable' && random.chance(0.2) ? WITH_VARIABLES : BODIES)(probe);
  // A variable's block may begin or end here.
  probe.lines.splice(random.between(0, probe.lines.length), 0, 'middle:');
  return probe;
}
