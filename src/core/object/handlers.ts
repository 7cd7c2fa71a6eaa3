// What each instruction does on the object machine.
import type { Decoded, Operation } from '../../isa/instruction.js';
import { Fault } from '../../objects/fault.js';
import { Shape, fixedShape } from '../../objects/frame-layout.js';
import { Kind } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { HeaderTag, isReserved } from '../../objects/words.js';
import type { Handler } from '../code-block.js';
import { POINTER_CSRS } from '../csrs.js';
import { floatHandler } from '../float/handlers.js';
import { loadFloat, storeFloat } from '../float/object-accesses.js';
import { usingFloats } from '../float/status.js';
import { SYSTEM_HANDLERS } from '../system.js';
import { vectorHandler } from '../vector/attach.js';
import { allocationSize, dimensions } from './allocation.js';
import { pointerRule, writeUnderRule } from './arithmetic.js';
import { atomicHandler, loadReserved, storeConditional } from './atomics.js';
import type { SymbolPointer } from './code-objects.js';
import { callLibrary, checkRootIsCurrentCode, jumpDirect, jumpIndirect, returnToCaller } from './control.js';
import { finishFreshStack, moveStackPointer, popFrame, pushFixedFrame, requireOwnFrame } from './frames.js';
import type { ObjectHart } from './hart.js';
import { load, loadSlot, store, storeSlot } from './loads-and-stores.js';
import { MACHINE_MODE_HANDLERS, swapStacks } from './machine-mode.js';
import { narrowing, siteOf } from './narrowing.js';

type ObjectHandler = Handler<ObjectHart>;

const { Ordinary, DataOnly, Split } = HeaderTag;
const bytesIn = (hart: ObjectHart, register: number): number => allocationSize(hart, register, 'bytes');
const slotsIn = (hart: ObjectHart, register: number): number => allocationSize(hart, register, 'slots');

function dataSizeQuery(shift: number): ObjectHandler {
  return (hart, { rd, rs1 }) => hart.registers.setData(rd, dimensions(hart, rs1).bytes >>> shift);
}

function pushing(flags: number): ObjectHandler {
  return (hart, { immediate, extra }) => pushFixedFrame(hart, fixedShape(flags, immediate, extra));
}

const HANDLERS: Record<Operation, ObjectHandler> = {
  ...SYSTEM_HANDLERS,
  ...MACHINE_MODE_HANDLERS,
  lui: (hart, { rd, immediate }) => hart.registers.setData(rd, immediate),
  auipc: (hart, { rd, immediate }) =>
    hart.registers.set(rd, (hart.pc + immediate) | 0, hart.currentCode.start | Kind.Code, 0),
  jal: (hart, { rd, immediate }) => jumpDirect(hart, rd, immediate),
  jalr: jumpIndirect,
  'lr.w': loadReserved,
  'sc.w': storeConditional,

  lp: (hart, { rd, rs1, immediate }) => loadSlot(hart, rd, rs1, immediate, true),
  'lp.r': (hart, { rd, rs1, rs2 }) => loadSlot(hart, rd, rs1, hart.registers.value(rs2), true),
  rst: (hart, { rd, immediate }) => loadSlot(hart, rd, Register.Sp, immediate, false),
  sp: (hart, { rs1, rs2, immediate }) => storeSlot(hart, rs2, rs1, immediate, true),
  'sp.r': (hart, { rs1, rs2, rs3 }) => storeSlot(hart, rs3, rs1, hart.registers.value(rs2), true),
  sv: (hart, { rs2, immediate }) => storeSlot(hart, rs2, Register.Sp, immediate, false),

  qpi: (hart, { rd, rs1 }) => hart.registers.setData(rd, dimensions(hart, rs1).slots),
  qsz: dataSizeQuery(0),
  qdtb: dataSizeQuery(0),
  qdth: dataSizeQuery(1),
  qdtw: dataSizeQuery(2),
  qdtd: dataSizeQuery(3),

  alc: (hart, { rd, rs1, rs2 }) => hart.allocate(rd, Split, bytesIn(hart, rs2), slotsIn(hart, rs1)),
  'alci.p': (hart, { rd, rs1, immediate }) => hart.allocate(rd, Split, bytesIn(hart, rs1), immediate),
  'alci.d': (hart, { rd, rs1, immediate }) => hart.allocate(rd, Split, immediate, slotsIn(hart, rs1)),
  alci: (hart, { rd, immediate, extra }) => hart.allocate(rd, Split, extra, immediate),
  'alc-sized': (hart, { rd, rs1 }) => hart.allocate(rd, Ordinary, bytesIn(hart, rs1), 0),
  'alc.d-sized': (hart, { rd, rs1 }) => hart.allocate(rd, DataOnly, bytesIn(hart, rs1), 0),
  'alci-sized': (hart, { rd, immediate }) => hart.allocate(rd, Ordinary, immediate, 0),
  'alci.d-sized': (hart, { rd, immediate }) => hart.allocate(rd, DataOnly, immediate, 0),

  push: pushing(0),
  pushg: pushing(Shape.Gate),
  pop: popFrame,
  jlib: callLibrary,
  rtlib: (hart) => returnToCaller(hart, 0, true),
  gcp(hart, { rd }) {
    const { contextBase } = hart.currentCode.info;
    if (contextBase === undefined) hart.registers.setData(rd, 0);
    else hart.space.tagged.pointAt(rd, contextBase);
  },
  cpfc: (hart) => hart.space.tagged.pointAt(Register.Root, hart.currentCode.start),
  check: checkRootIsCurrentCode,
};

function specialHandler(
  hart: ObjectHart,
  operation: Operation,
  decoded: Decoded,
  address: number,
): ObjectHandler {
  const handler = HANDLERS[operation];
  const symbol =
    operation === 'lui' || operation === 'auipc' ? hart.code.symbolPointers.get(address) : undefined;
  if (symbol?.base === 0) return (_, { rd }) => hart.registers.setData(rd, symbol.index);
  if (symbol) return (_, { rd }) => hart.space.tagged.pointAt(rd, symbol.base, symbol.index);
  if (operation === 'alci' && decoded.rd === Register.Sp) return pushing(Shape.Terminal);
  const swapsSp = operation === 'csrrw' && decoded.rd === Register.Sp && decoded.rs1 === Register.Sp;
  if (swapsSp && POINTER_CSRS.get(decoded.immediate & 0xfff) === Register.Mscratch) return swapStacks;
  return handler;
}

function effectHandler(hart: ObjectHart, decoded: Decoded, address: number): ObjectHandler {
  const { effect, mnemonic } = decoded.instruction;
  const { registers } = hart;
  switch (effect.kind) {
    case 'arithmetic': {
      const rule = pointerRule(hart, decoded, address);
      const usesRs2 = effect.second === 'rs2';
      return (_, { rd, rs1, rs2, rs3, immediate }) => {
        const right = usesRs2 ? registers.value(rs2) : immediate;
        const result = effect.compute(registers.value(rs1), right, registers.value(rs3));
        if (rule) writeUnderRule(hart, rule, rd, result, rs1, rs2, right);
        else registers.setData(rd, result);
      };
    }
    case 'branch':
      return (_, { rs1, rs2, immediate }) => {
        if (effect.taken(registers.value(rs1), registers.value(rs2)))
          jumpDirect(hart, Register.Zero, immediate);
      };
    case 'load':
      return (_, { rd, rs1, rs2, immediate }) =>
        load(hart, rd, rs1, effect.indexed ? registers.value(rs2) : immediate, effect.width, effect.signed);
    case 'store':
      return effect.indexed
        ? (_, { rs1, rs2, rs3 }) => store(hart, rs3, rs1, registers.value(rs2), effect.width)
        : (_, { rs1, rs2, immediate }) => store(hart, rs2, rs1, immediate, effect.width);
    case 'atomic':
      return atomicHandler(hart.space.rules, mnemonic, effect.combine);
    case 'float':
      return floatHandler(effect);
    case 'float-load':
      return usingFloats((_, operands) => loadFloat(hart, operands, effect.width));
    case 'float-store':
      return usingFloats((_, operands) => storeFloat(hart, operands, effect.width));
    case 'vector':
      return vectorHandler(effect, decoded.word);
    case 'special':
      return specialHandler(hart, effect.operation, decoded, address);
  }
}

/** The name that the rules for x2 know an instruction by. */
function roleOf({ instruction: { effect } }: Decoded): string {
  if (effect.kind === 'vector') return effect.accesses ?? effect.kind;
  return effect.kind === 'special' ? effect.operation : effect.kind;
}

// Instructions that address memory through rs1, and so may reach a public area without a frame.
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
// Instructions that change something besides rd. They cannot also move sp, as that might fault halfway.
const NEVER_MOVE_SP = new Set(['atomic', 'float', 'vector', 'lr.w', 'sc.w', 'jal', 'jalr', 'alcb']);
const WRITE_SP_THEMSELVES = /^(lp|rst|csr|alci$|push|seal|unsl)/;

/** Whether this is the second half of `li sp, n` or `la sp, top`. */
export function followsUpperStackPointer(hart: ObjectHart, decoded: Decoded, address: number): boolean {
  const previous = hart.decodeAt(address - 4);
  const upper = previous?.rd === Register.Sp && /^(lui|auipc)$/.test(previous.instruction.mnemonic);
  return upper && decoded.instruction.mnemonic === 'addi' && decoded.rs1 === Register.Sp;
}

function writingStackPointer(
  hart: ObjectHart,
  handler: ObjectHandler,
  decoded: Decoded,
  address: number,
): ObjectHandler {
  if (NEVER_MOVE_SP.has(roleOf(decoded))) {
    return () => {
      throw new Fault('frame-state', `${decoded.instruction.mnemonic} cannot write sp`);
    };
  }
  const reversed =
    hart.positivePush && decoded.instruction.mnemonic === 'addi' && decoded.rs1 === Register.Sp;
  const redirected = {
    ...decoded,
    rd: Register.Result,
    immediate: reversed ? -decoded.immediate : decoded.immediate,
  };
  const followsUpper = followsUpperStackPointer(hart, decoded, address);
  return () => {
    if (followsUpper && hart.machineMode && hart.stacks.top === hart.stacks.root)
      return finishFreshStack(hart, -redirected.immediate);
    handler(hart, redirected);
    moveStackPointer(hart, Register.Result);
  };
}

/** Any use of sp's value needs a frame, or a routine could take a pointer into its caller's. */
function readingStackPointer(handler: ObjectHandler): ObjectHandler {
  return (hart, decoded) => {
    if (!requireOwnFrame(hart, 'use the value of sp')) return handler(hart, decoded);
    try {
      handler(hart, decoded);
    } catch (stop) {
      hart.stacks.removeTop();
      throw stop;
    }
  };
}

export function readsStackPointer(decoded: Decoded): boolean {
  const { rd, rs1, rs2, rs3 } = decoded;
  const role = roleOf(decoded);
  const { Sp } = Register;
  if (role === 'arithmetic' && rd === Sp) return false;
  if (ADDRESSING.has(role)) return rs2 === Sp || rs3 === Sp;
  return rs1 === Sp || rs2 === Sp || rs3 === Sp;
}

/** `sp frame, 0(b)` parks the whole stack, which needs no frame. */
function unlessParking(handler: ObjectHandler, parking: ObjectHandler): ObjectHandler {
  return (hart, decoded) => {
    const slot =
      decoded.instruction.mnemonic === 'sp' ? decoded.immediate : hart.registers.value(decoded.rs2);
    const parks =
      decoded.rs1 !== Register.Sp &&
      isReserved(hart.memory.get(hart.locate(decoded.rs1, slot, 4, true, true).address));
    (parks ? parking : handler)(hart, decoded);
  };
}

/** A linker's relaxation leaves an instruction that reaches a symbol from gp. It gets the symbol's pointer instead. */
export function relaxedPointer(
  hart: ObjectHart,
  decoded: Decoded,
  address: number,
): SymbolPointer | undefined {
  return decoded.instruction.effect.kind === 'special' ? undefined : hart.code.symbolPointers.get(address);
}

function throughPointer(handler: ObjectHandler, { base, index }: SymbolPointer): ObjectHandler {
  return (hart, decoded) => {
    if (base === 0) hart.registers.setData(Register.Relaxed, index);
    else hart.space.tagged.pointAt(Register.Relaxed, base, index);
    handler(hart, { ...decoded, rs1: Register.Relaxed });
  };
}

export function objectHandlerFor(hart: ObjectHart, decoded: Decoded, address: number): ObjectHandler {
  const role = roleOf(decoded);
  const symbol = relaxedPointer(hart, decoded, address);
  const effect = effectHandler(hart, decoded, address);
  const plain = symbol ? throughPointer(effect, symbol) : effect;
  let handler = plain;
  if (decoded.rd === Register.Sp && !WRITE_SP_THEMSELVES.test(role))
    handler = writingStackPointer(hart, handler, decoded, address);
  if (readsStackPointer(decoded)) {
    handler = readingStackPointer(handler);
    if (role === 'sp' || role === 'sp.r') handler = unlessParking(handler, plain);
  }
  const site = siteOf(hart, decoded, address);
  if (site) return narrowing(handler, site, address);
  if (!(role in MACHINE_MODE_HANDLERS)) return handler;
  return () => {
    hart.requireMachineMode(role);
    handler(hart, decoded);
  };
}
