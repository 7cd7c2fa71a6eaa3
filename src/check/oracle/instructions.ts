// What each instruction means.
import { amoOperation } from '../../isa/extensions/a.js';
import type { Decoded, Operation } from '../../isa/instruction.js';
import { alignedByShifts, areApart, combine, comparable } from './arithmetic.js';
import { numberIn } from './buffers.js';
import { MSTATUS, TW, accessCsr } from './csrs.js';
import { FLAT_MEANINGS } from './flat.js';
import { computeFloat, moveFloat } from './float.js';
// prettier-ignore
import {
  codeBehind, finishesFreshStack, jump, jumpBy, popOwnFrame, pushFixed, removeTop, requireOwnFrame,
  returnToCaller, write,
} from './frames.js';
import { checkMiss, narrowed, siteOf, sizeNoted } from './locals.js';
import { load, loadSlot, locate, slotAccess, store, storeSlot, wordAt, type Access } from './memory.js';
import { environmentCall } from './services/services.js';
// prettier-ignore
import {
  MAX_BYTES, MAX_SLOTS, allocate, dimensions, ioPointer, setSealed, sizeIn, startOf,
} from './system.js';
import { returnFromTrap, returnFromUserTrap } from './traps.js';
// prettier-ignore
import {
  ZERO, copyOf, data, fault, need, newPointer, pointerTo, viewOf, type Code, type Pointer, type Thing,
  type Value,
} from './values.js';
import { vectorResult } from './vector.js';
import { HOST, RA, ROOT, SP, STAND_IN, type World } from './world.js';

/** Returns the value for rd, if there is one. */
type Meaning = (world: World, decoded: Decoded) => Value | void;

const bytesIn = (world: World, register: number): number => sizeIn(world.get(register), MAX_BYTES);
const slotsIn = (world: World, register: number): number => sizeIn(world.get(register), MAX_SLOTS);

const sizeQuery =
  (unit: number): Meaning =>
  (world, { rs1 }) =>
    data(Math.floor(dimensions(world.get(rs1)).size / unit));

const codeIn = (value: Value): Code | undefined =>
  value.kind === 'pointer' && value.target.kind === 'code' && value.target !== HOST
    ? value.target
    : undefined;

function rawDelta(world: World, { rs1 }: Decoded): Value {
  const value = world.get(rs1);
  const code = codeIn(value);
  const size = (code ?? dimensions(value)).size % 2 ** 30;
  return data(size | (code?.machineMode ? 1 << 31 : 0) | ((value as Pointer).readOnly ? 1 << 30 : 0));
}

function atomicAccess(world: World, base: number, writes: boolean): Access {
  const access = { base, offset: 0, width: 4, slot: false, writes };
  return locate(world, access).device ? fault('type-mismatch') : access;
}

function storeConditional(world: World, { rs1, rs2 }: Decoded): Value {
  const access = atomicAccess(world, rs1, true);
  const [held, base] = [world.reservation, world.get(rs1)];
  const reserved =
    held?.kind === 'pointer' && base.kind === 'pointer'
      ? held.target === base.target && held.index === base.index && !held.readOnly
      : held !== undefined && viewOf(held) === viewOf(base);
  if (reserved) store(world, rs2, world.get(rs2), access);
  world.reservation = undefined;
  return data(Number(!reserved));
}

const nothing: Meaning = () => {};

const MEANINGS: Record<Operation, Meaning> = {
  lui: (world, { immediate }) => world.symbolAt(world.address, immediate) ?? data(immediate),
  auipc: (world, { immediate }) =>
    world.symbolAt(world.address, world.address + immediate) ??
    pointerTo(world.pc.code, (world.pc.index + immediate) | 0),
  jal: (world, { rd, immediate }) => jumpBy(world, immediate, rd),
  jalr(world, { rd, rs1, immediate }) {
    if (rd === 0 && rs1 === RA) returnToCaller(world, immediate, false);
    else jump(world, codeBehind(world.get(rs1), immediate), rd);
  },
  jlib(world, { rs1, immediate }) {
    const target = codeBehind(world.get(rs1), immediate);
    jump(world, target.code === world.pc.code ? fault('bad-jump-target') : target, RA);
  },
  rtlib: (world) => returnToCaller(world, 0, true),
  gcp: ({ pc: { code }, statics }) => (code.context === undefined ? ZERO : pointerTo(statics[code.context])),
  cpfc: (world) => world.put(ROOT, pointerTo(world.pc.code)),
  check(world) {
    const root = world.get(ROOT);
    if (root.kind === 'data' || root.target !== world.pc.code || need(root.index) !== 0) fault('code-check');
  },

  'lr.w'(world, { rs1 }) {
    const value = load(world, 0, atomicAccess(world, rs1, false), true);
    world.reservation = world.get(rs1);
    return value;
  },
  'sc.w': storeConditional,
  lp: (world, { rd, rs1, immediate }) => loadSlot(world, rd, slotAccess(rs1, immediate, false), true),
  'lp.r': (world, { rd, rs1, rs2 }) =>
    loadSlot(world, rd, slotAccess(rs1, numberIn(world, rs2), false), true),
  rst: (world, { rd, immediate }) => loadSlot(world, rd, slotAccess(SP, immediate, false), false),
  sp: (world, { rs1, rs2, immediate }) => storeSlot(world, rs2, slotAccess(rs1, immediate, true), true),
  'sp.r': (world, { rs1, rs2, rs3 }) =>
    storeSlot(world, rs3, slotAccess(rs1, numberIn(world, rs2), true), true),
  sv: (world, { rs2, immediate }) => storeSlot(world, rs2, slotAccess(SP, immediate, true), false),

  qpi: (world, { rs1 }) => data(dimensions(world.get(rs1)).slotCount),
  qsz: sizeQuery(1),
  qdtb: sizeQuery(1),
  qdth: sizeQuery(2),
  qdtw: sizeQuery(4),
  qdtd: sizeQuery(8),

  alc: (world, { rs1, rs2 }) => allocate(world, 'split', bytesIn(world, rs2), slotsIn(world, rs1)),
  'alci.p': (world, { rs1, immediate }) => allocate(world, 'split', bytesIn(world, rs1), immediate),
  'alci.d': (world, { rs1, immediate }) => allocate(world, 'split', immediate, slotsIn(world, rs1)),
  alci: (world, { rd, immediate, extra }) =>
    rd === SP ? pushFixed(world, 'terminal', immediate, extra) : allocate(world, 'split', extra, immediate),
  'alc-sized': (world, { rs1 }) => allocate(world, 'ordinary', bytesIn(world, rs1)),
  'alc.d-sized': (world, { rs1 }) => allocate(world, 'data-only', bytesIn(world, rs1)),
  'alci-sized': (world, { immediate }) => allocate(world, 'ordinary', immediate),
  'alci.d-sized': (world, { immediate }) => allocate(world, 'data-only', immediate),
  push: (world, { immediate, extra }) => pushFixed(world, 'push', immediate, extra),
  pushg: (world, { immediate, extra }) => pushFixed(world, 'gate', immediate, extra),
  pop: popOwnFrame,

  alcb(world) {
    const bumper = allocate(world, 'split', 0, 1);
    (bumper.target as Thing).slots.set(0, { kind: 'bumper', stack: world.newStack() });
    return bumper;
  },
  ciop: (world, { rs1, rs2 }) => ioPointer(world.get(rs1), world.get(rs2)),
  ccp: (world, { rs1 }) => startOf(world, world.get(rs1)),
  rpr(world, { rs1 }) {
    const value = world.get(rs1);
    return value.kind === 'data' ? value : newPointer(value.target, value.index, false, value.variable);
  },
  qpir: (world, { rs1 }) =>
    data(codeIn(world.get(rs1))?.publicSize ?? 4 * dimensions(world.get(rs1)).slotCount),
  qdtr: rawDelta,
  qptr: (world, { rs1 }) => data(viewOf(world.get(rs1))),
  seal: (world, { rd }) => setSealed(world.get(rd), true),
  unsl: (world, { rd }) => setSealed(world.get(rd), false),

  fence: nothing,
  'fence.i': nothing,
  wfi: (world) => (world.plainCsrs[MSTATUS] & TW ? world.requireMachineMode() : undefined),
  ecall: environmentCall,
  ebreak: ({ dialect }) => (dialect === 'rars' || dialect === 'venus' ? undefined : fault('breakpoint')),
  mret: (world, { instruction }) =>
    instruction.mnemonic === 'uret' ? returnFromUserTrap(world) : returnFromTrap(world),
  csrrw: accessCsr,
  csrrs: accessCsr,
  csrrc: accessCsr,
  csrrwi: accessCsr,
  csrrsi: accessCsr,
  csrrci: accessCsr,
};

function resultOf(world: World, decoded: Decoded): Value | void {
  const { instruction, rd, rs1, rs2, rs3, immediate } = decoded;
  const { effect, mnemonic } = instruction;
  switch (effect.kind) {
    case 'arithmetic': {
      const left = world.get(rs1);
      const right = effect.second === 'rs2' ? world.get(rs2) : data(immediate);
      return alignedByShifts(world, decoded, left) ?? combine(world, mnemonic, left, right, effect.compute);
    }
    case 'branch': {
      const [left, right] = [world.get(rs1), world.get(rs2)];
      const differ = (mnemonic === 'beq' || mnemonic === 'bne') && areApart(left, right);
      const taken = differ ? effect.taken(0, 1) : effect.taken(...comparable(left, right));
      return taken ? jumpBy(world, immediate, 0) : undefined;
    }
    case 'load':
    case 'store': {
      const offset = effect.indexed ? numberIn(world, rs2) : immediate;
      const [source, writes] = [effect.indexed ? rs3 : rs2, effect.kind === 'store'];
      const anyAlignment =
        world.rules.misaligned === 'allow' && (!writes || world.get(source).kind === 'data');
      const marks = effect.width === 1 && world.rules['pointer-bytes'] === 'data';
      const access = { base: rs1, offset, width: effect.width, slot: false, writes, anyAlignment, marks };
      checkMiss(world, decoded, effect.width);
      if (effect.kind === 'load') return load(world, rd, access, effect.signed);
      return store(world, source, world.get(source), access);
    }
    case 'atomic': {
      const access = atomicAccess(world, rs1, true);
      const old = load(world, 0, access, true);
      const name = amoOperation(mnemonic);
      if (name === 'swap') store(world, rs2, world.get(rs2), access);
      else store(world, 0, combine(world, name, old, copyOf(world.get(rs2)), effect.combine), access);
      return old;
    }
    case 'float':
      return computeFloat(world, decoded, effect);
    case 'float-load':
    case 'float-store':
      return moveFloat(world, decoded, effect.width, effect.kind === 'float-store');
    case 'vector':
      return vectorResult(world, world.vectors!, decoded, effect.accesses);
    case 'special':
      return ((world.flat && FLAT_MEANINGS[effect.operation]) ?? MEANINGS[effect.operation])(world, decoded);
  }
}

const PRIVILEGED = new Set(['alcb', 'ciop', 'ccp', 'rpr', 'qpir', 'qdtr', 'qptr', 'seal', 'unsl']);
const ADDRESSING = new Set([
  'load',
  'store',
  'float-load',
  'float-store',
  'atomic',
  'lr.w',
  'sc.w',
  'lp',
  'lp.r',
  'rst',
  'sp',
  'sp.r',
  'sv',
]);
const NEVER_MOVE_SP = new Set(['atomic', 'float', 'vector', 'lr.w', 'sc.w', 'jal', 'jalr', 'alcb']);

/** Any use of sp's value needs an own frame, but to address memory, to move sp, or to park the stack. */
function needsOwnFrame(world: World, role: string, { rd, rs1, rs2, rs3, immediate }: Decoded): boolean {
  if (role === 'arithmetic' && rd === SP) return false;
  if (rs2 !== SP && rs3 !== SP) return rs1 === SP && !ADDRESSING.has(role);
  if ((role !== 'sp' && role !== 'sp.r') || rs1 === SP) return true;
  const slot = role === 'sp' ? immediate : numberIn(world, rs2);
  return wordAt(locate(world, slotAccess(rs1, slot, true))).kind !== 'bumper';
}

/** The instruction as the linker and the setting for the sign of a push have meant it. */
function asMeant(world: World, decoded: Decoded): Decoded {
  const { relaxedBase, premises } = world;
  const { instruction, rd, rs1, immediate } = decoded;
  if (relaxedBase) world.put(STAND_IN, relaxedBase);
  if (relaxedBase) return { ...decoded, rs1: STAND_IN };
  const isReversed = premises.settings?.pushSign === 'positive' && instruction.mnemonic === 'addi';
  return isReversed && rd === SP && rs1 === SP ? { ...decoded, immediate: 0 - immediate } : decoded;
}

export function execute(world: World, decoded: Decoded): void {
  if (!world.flat) return executeOnObjects(world, asMeant(world, decoded));
  const result = resultOf(world, decoded);
  if (result) world.put(decoded.rd, result);
}

function executeOnObjects(world: World, decoded: Decoded): void {
  const { effect } = decoded.instruction;
  const role =
    effect.kind === 'special'
      ? effect.operation
      : (effect.kind === 'vector' && effect.accesses) || effect.kind;
  if (finishesFreshStack(world, decoded)) return;
  if (PRIVILEGED.has(role)) world.requireMachineMode();
  const madeFrame = needsOwnFrame(world, role, decoded) && requireOwnFrame(world);
  try {
    if (decoded.rd === SP && NEVER_MOVE_SP.has(role)) fault('frame-state');
    const site = siteOf(world, decoded);
    const [size, result] = [sizeNoted(world, site), resultOf(world, decoded)];
    if (result) write(world, decoded.rd, site ? narrowed(world, site, result) : result);
    world.notedSize = size;
  } catch (stop) {
    if (madeFrame) removeTop(world);
    throw stop;
  }
}
