// Which fast path each instruction of the object machine takes.
import { followsUpperStackPointer, readsStackPointer, relaxedPointer } from '../../core/object/handlers.js';
import type { ObjectHart } from '../../core/object/hart.js';
import { siteOf } from '../../core/object/narrowing.js';
import type { Operation } from '../../isa/instruction.js';
import { Shape, fixedFrameBytes, fixedShape } from '../../objects/frame-layout.js';
import { Kind } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { HeaderTag } from '../../objects/words.js';
import { add, ne, or, shr, sub } from '../../wasm/expressions.js';
import { emitObjectFloatAccess } from '../float-accesses.js';
import { emitFloat } from '../float.js';
import type { Model } from '../model.js';
import type { Step } from '../region.js';
import { emitVector } from '../vector.js';
import { OBJECT_KINDS, emitLoad, emitStore } from './accesses.js';
import { allocate, sizeIn } from './allocation.js';
import { emitAtomic, emitLoadReserved, emitStoreConditional } from './atomics.js';
import { expectsFrameOnDemand, growFrameOnDemand, provideFrameForParameters } from './frames-on-demand.js';
// prettier-ignore
import {
  LARGEST_CHANGE, expectsOwnFrame, moveStackPointer, ownFrame, pop, push, resizeTo, useStackPointer,
} from './frames.js';
import { emitSite } from './locals.js';
import { emitArithmetic, pointAtStatic, type ObjectEmitter } from './pointers.js';
import { openForReading } from './read-only.js';
import { emitService } from './services.js';
import { loadSlot, slotCount, storeSlot } from './slots.js';
import { emitStackAccess } from './stack-accesses.js';
import { emitSymbolPointer, emitUpperPc, throughSymbol } from './symbols.js';
import { emitTransfer } from './transfers.js';

const { Sp, Root } = Register;
const { Ordinary, DataOnly, Split } = HeaderTag;

type FastPath = (emitter: ObjectEmitter, step: Step) => boolean | void;

const dataSize =
  (shift: number): FastPath =>
  (emitter, { decoded: { rd, rs1 } }) =>
    emitter.setData(rd, shr(openForReading(emitter, rs1, OBJECT_KINDS).size, shift));

const pushing =
  (flags: number): FastPath =>
  (emitter, { decoded: { immediate, extra } }) => {
    const shape = fixedShape(flags, immediate, extra);
    push(emitter, fixedFrameBytes(shape), shape);
  };

const nothing: FastPath = () => {};

const FAST_PATHS: Partial<Record<Operation, FastPath>> = {
  lui: (emitter, { decoded: { rd, immediate } }) =>
    emitSymbolPointer(emitter, rd) || emitter.setData(rd, immediate),
  auipc: (emitter, { decoded: { rd, immediate } }) => emitUpperPc(emitter, rd, immediate),
  ecall: emitService,
  gcp(emitter, { decoded: { rd } }) {
    const { contextBase } = emitter.hart.blockAt(emitter.address).info;
    if (contextBase === undefined) emitter.setData(rd, 0);
    else pointAtStatic(emitter, rd, contextBase, 0);
  },
  cpfc: (emitter) => pointAtStatic(emitter, Root, emitter.block.start, 0),
  /** Serves `code-check`. */
  check(emitter) {
    const { start } = emitter.block;
    emitter.exitIf(or(ne(emitter.tag(Root), start | Kind.Code), ne(emitter.value(Root), start)));
  },
  'lr.w': emitLoadReserved,
  'sc.w': emitStoreConditional,
  fence: nothing,
  'fence.i': nothing,
  lp: (emitter, step) => loadSlot(emitter, step, step.decoded.immediate, true),
  'lp.r': (emitter, step) => loadSlot(emitter, step, emitter.value(step.decoded.rs2), true),
  rst: (emitter, step) => loadSlot(emitter, step, step.decoded.immediate, false),
  sp: (emitter, step) => storeSlot(emitter, step, step.decoded.rs2, step.decoded.immediate, true),
  'sp.r': (emitter, step) =>
    storeSlot(emitter, step, step.decoded.rs3, emitter.value(step.decoded.rs2), true),
  sv: (emitter, step) => storeSlot(emitter, step, step.decoded.rs2, step.decoded.immediate, false),
  qpi: (emitter, { decoded: { rd, rs1 } }) => emitter.setData(rd, slotCount(emitter, rs1)),
  qsz: dataSize(0),
  qdtb: dataSize(0),
  qdth: dataSize(1),
  qdtw: dataSize(2),
  qdtd: dataSize(3),
  alc: (emitter, { decoded: { rd, rs1, rs2 } }) =>
    allocate(emitter, rd, Split, sizeIn(emitter, rs2), sizeIn(emitter, rs1)),
  'alci.p': (emitter, { decoded: { rd, rs1, immediate } }) =>
    allocate(emitter, rd, Split, sizeIn(emitter, rs1), immediate),
  'alci.d': (emitter, { decoded: { rd, rs1, immediate } }) =>
    allocate(emitter, rd, Split, immediate, sizeIn(emitter, rs1)),
  alci: (emitter, { decoded: { rd, immediate, extra } }) => allocate(emitter, rd, Split, extra, immediate),
  'alc-sized': (emitter, { decoded: { rd, rs1 } }) =>
    allocate(emitter, rd, Ordinary, sizeIn(emitter, rs1), 0),
  'alc.d-sized': (emitter, { decoded: { rd, rs1 } }) =>
    allocate(emitter, rd, DataOnly, sizeIn(emitter, rs1), 0),
  'alci-sized': (emitter, { decoded: { rd, immediate } }) => allocate(emitter, rd, Ordinary, immediate, 0),
  'alci.d-sized': (emitter, { decoded: { rd, immediate } }) => allocate(emitter, rd, DataOnly, immediate, 0),
  push: pushing(0),
  pushg: pushing(Shape.Gate),
  pop: (emitter, step) => pop(emitter, ownFrame(emitter, step).caller),
};

/**
 * A variable-length array lowers sp by a register, and its end takes sp back from a copy.
 * Serves `frame-state` and `dangling-reference`.
 */
function resizeFrame(emitter: ObjectEmitter, step: Step): boolean {
  const {
    instruction: { mnemonic },
    rs1,
    rs2,
    immediate,
  } = step.decoded;
  if (!['add', 'addi', 'sub'].includes(mnemonic) || !expectsOwnFrame(emitter, step, true)) return false;
  // c.mv adds its source to x0.
  const [pointer, amount] = rs1 === Register.Zero && mnemonic === 'add' ? [rs2, rs1] : [rs1, rs2];
  emitter.requireData(amount);
  if (pointer !== Sp) {
    emitter.exitIf(
      or(ne(emitter.tag(pointer), emitter.tag(Sp)), ne(emitter.attribute(pointer), emitter.attribute(Sp))),
    );
  }
  const sp = (mnemonic === 'sub' ? sub : add)(
    emitter.value(pointer),
    mnemonic === 'addi' ? immediate : emitter.value(amount),
  );
  resizeTo(emitter, ownFrame(emitter, step), emitter.hold(sp));
  return true;
}

function lowerStackPointer(emitter: ObjectEmitter, step: Step, growth: number): boolean | void {
  const isSmallStep = growth > 0 && growth % 4 === 0 && growth <= LARGEST_CHANGE;
  return isSmallStep && expectsFrameOnDemand(emitter, step)
    ? growFrameOnDemand(emitter, growth)
    : moveStackPointer(emitter, step, growth);
}

function writeStackPointer(emitter: ObjectEmitter, step: Step): boolean | void {
  const {
    instruction: { mnemonic, effect },
    rs1,
    rs2,
    immediate,
  } = step.decoded;
  if (effect.kind === 'special') {
    if (effect.operation === 'alci') return pushing(Shape.Terminal)(emitter, step);
    return effect.operation.startsWith('push') ? FAST_PATHS[effect.operation]?.(emitter, step) : false;
  }
  if (followsUpperStackPointer(emitter.hart, step.decoded, emitter.address)) return false;
  if (rs1 !== Sp) return resizeFrame(emitter, step);
  if (mnemonic === 'addi')
    return lowerStackPointer(emitter, step, emitter.hart.positivePush ? immediate : -immediate);
  const { constant } = emitter.known(rs2);
  if (constant === undefined || !emitter.isData(rs2) || (mnemonic !== 'add' && mnemonic !== 'sub'))
    return resizeFrame(emitter, step);
  return lowerStackPointer(emitter, step, mnemonic === 'sub' ? constant : -constant);
}

function instruction(emitter: ObjectEmitter, step: Step): boolean | void {
  const { decoded } = step;
  const { effect } = decoded.instruction;
  const { rd, rs1, rs2 } = decoded;
  if (effect.kind === 'vector') return emitVector(emitter, decoded);
  if (rd === Sp) return writeStackPointer(emitter, step);
  if (effect.kind === 'special' && !FAST_PATHS[effect.operation]) return false;
  if (effect.kind === 'float') return rs1 !== Sp && emitFloat(emitter, decoded, effect);
  if (readsStackPointer(decoded)) useStackPointer(emitter);
  switch (effect.kind) {
    case 'float-load':
    case 'float-store':
      return emitObjectFloatAccess(emitter, step, effect);
    case 'arithmetic':
      return emitArithmetic(emitter, step, effect.compute);
    case 'atomic':
      return emitAtomic(emitter, step);
    case 'load':
      if (rs1 === Sp) return emitStackAccess(emitter, step, { moved: rd, writes: false, unit: effect });
      return emitLoad(emitter, step, effect.width, effect.signed, effect.indexed);
    case 'store':
      if (rs1 !== Sp) return emitStore(emitter, step, effect.width, effect.indexed);
      return emitStackAccess(emitter, step, {
        moved: rs2,
        writes: true,
        unit: { width: effect.width, signed: false },
      });
    default:
      return effect.kind === 'special' && FAST_PATHS[effect.operation]?.(emitter, step);
  }
}

export const OBJECT_MODEL: Model<ObjectHart> = {
  instruction(emitter, step) {
    const symbol = relaxedPointer(emitter.hart, step.decoded, emitter.address);
    if (symbol && (step.decoded.rd === Sp || step.decoded.rs1 === Sp)) return false;
    provideFrameForParameters(emitter, step);
    const site = siteOf(emitter.hart, step.decoded, emitter.address);
    if (site)
      return (
        !symbol && step.decoded.rd !== Sp && emitSite(emitter, step, site, () => instruction(emitter, step))
      );
    return instruction(emitter, symbol ? throughSymbol(emitter, step, symbol) : step) !== false;
  },
  transfer: emitTransfer,
  beforeBranch(emitter, { decoded }) {
    if (readsStackPointer(decoded)) useStackPointer(emitter);
  },
};
