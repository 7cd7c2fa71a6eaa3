// The privileged Zor instructions, and switching stacks.
import type { Decoded } from '../../isa/instruction.js';
import type { Access } from '../../objects/access.js';
import { firstSlot, headerOf } from '../../objects/cells.js';
import { Fault } from '../../objects/fault.js';
import { passesKeyCheck } from '../../objects/frame-access-rules.js';
import { frameSize } from '../../objects/frame-layout.js';
import { Kind, READ_ONLY, baseOf, copiedTag, isObject, isReadOnly, kindOf } from '../../objects/pointers.js';
import { Register } from '../../objects/registers.js';
import { permit } from '../../objects/word-rules.js';
import { HEADER_BYTES, HeaderFlag, HeaderTag, reservedPayload, reservedWord } from '../../objects/words.js';
import { hex } from '../../text/numbers.js';
import type { Handler } from '../code-block.js';
import { dimensions, refreshRegisters } from './allocation.js';
import type { LoadedCode } from './code-objects.js';
import { moveStackPointer } from './frames.js';
import type { ObjectHart } from './hart.js';

const DEVICE_NUMBERS = 2 ** 27;

/** A bumper is an object whose one slot holds a stack. */
function allocateBumper(hart: ObjectHart, { rd }: Decoded): void {
  hart.stacks.checkRoomForStack();
  const bumper = hart.allocate(rd, HeaderTag.Split, 0, 1);
  hart.memory.set(firstSlot(hart.memory, bumper), reservedWord(hart.stacks.create()));
}

/** The rule behind `type-mismatch`, for bumpers. */
function checkBumperAccess(hart: ObjectHart, register: number, access: Access): void {
  hart.requireMachineMode('switching stacks');
  if (register !== Register.Sp)
    throw access.fault('type-mismatch', "a bumper's slot holds a stack, which only x2 can take or give");
}

export function loadBumper(hart: ObjectHart, rd: number, access: Access, word: number): void {
  checkBumperAccess(hart, rd, access);
  if (reservedPayload(word) >= hart.stacks.state.stacks.length)
    throw access.fault('type-mismatch', 'the slot holds no stack');
  permit(hart.space, access);
  hart.stacks.switchTo(reservedPayload(word));
}

export function storeBumper(hart: ObjectHart, access: Access): void {
  const { state } = hart.stacks;
  checkBumperAccess(hart, access.source, access);
  permit(hart.space, access);
  hart.memory.set(access.address, reservedWord(state.running));
  state.stacks[state.running].parked = true;
}

/** `csrrw sp, mscratch, sp`, by which a trap handler gets onto its own stack and off it again. */
export function swapStacks(hart: ObjectHart): void {
  const { registers, memory, stacks } = hart;
  const { Mscratch, Operand, Sp } = Register;
  hart.requireMachineMode('mscratch');
  const tag = registers.tag(Mscratch);
  const base = baseOf(tag);
  registers.move(Operand, Sp);
  if (kindOf(tag) === Kind.Frame) {
    const number = stacks.state.stacks.findIndex((_, each) => stacks.topOf(each) === base);
    const resumes =
      number >= 0 &&
      passesKeyCheck(hart.space, Mscratch) &&
      registers.value(Mscratch) === base - frameSize(memory, base);
    if (resumes) stacks.switchTo(number);
    else moveStackPointer(hart, Mscratch);
  } else {
    stacks.switchTo(stacks.create());
  }
  registers.move(Mscratch, Operand);
}

function createIoPointer({ registers }: ObjectHart, { rd, rs1, rs2 }: Decoded): void {
  const device = registers.value(rs1) >>> 0;
  const extent = registers.value(rs2);
  const pointer = [rs1, rs2].find((register) => registers.tag(register) !== 0);
  if (pointer)
    throw new Fault('bad-allocation', "a device's number and size are data", { register: pointer });
  if (device >= DEVICE_NUMBERS)
    throw new Fault('bad-allocation', `${hex(device)} is too big for a device's number`, { register: rs1 });
  if (extent < 0 || (extent & 1 && extent >>> 20)) {
    throw new Fault('bad-allocation', "a device's size must be below 2 GiB", { register: rs2 });
  }
  registers.set(rd, device << 4, (device << 4) | Kind.Io, extent);
}

function startOfObject(hart: ObjectHart, { rd, rs1 }: Decoded): void {
  const { registers } = hart;
  const tag = registers.tag(rs1);
  const base = baseOf(tag);
  if (kindOf(tag) === Kind.Frame) dimensions(hart, rs1);
  if (tag !== 0)
    return registers.derive(rd, rs1, kindOf(tag) === Kind.Frame ? base - frameSize(hart.memory, base) : base);
  const code = hart.code.at(registers.value(rs1));
  if (!code)
    throw new Fault('bad-jump-target', `no code object lies at ${hex(registers.value(rs1))}`, {
      register: rs1,
    });
  hart.space.tagged.pointAt(rd, code.start);
}

function codeOf(hart: ObjectHart, register: number): LoadedCode | undefined {
  const tag = hart.registers.tag(register);
  return kindOf(tag) === Kind.Code ? hart.code.at(baseOf(tag)) : undefined;
}

/** The sheet's pi word: π in bits 30 to 2, or a code object's public end. */
function rawPi(hart: ObjectHart, { rd, rs1 }: Decoded): void {
  hart.registers.setData(rd, codeOf(hart, rs1)?.info.publicSize ?? dimensions(hart, rs1).slots << 2);
}

/** The sheet's dt word: bit 31 for machine-mode code, bit 30 for a read-only pointer, and δ or a code object's end. */
function rawDelta(hart: ObjectHart, { rd, rs1 }: Decoded): void {
  const code = codeOf(hart, rs1);
  const flags = (Number(code?.info.machineMode) << 31) | (Number(isReadOnly(hart.registers.tag(rs1))) << 30);
  hart.registers.setData(rd, flags | ((code?.size ?? dimensions(hart, rs1).bytes) & (2 ** 30 - 1)));
}

function rawPointer(hart: ObjectHart, { rd, rs1 }: Decoded): void {
  const { registers } = hart;
  registers.setData(
    rd,
    registers.tag(rs1) === 0 ? registers.value(rs1) : hart.space.tagged.plainPointerWord(rs1),
  );
}

function removeReadOnlyMark({ registers }: ObjectHart, { rd, rs1 }: Decoded): void {
  registers.set(
    rd,
    registers.value(rs1),
    copiedTag(registers.tag(rs1)) & ~READ_ONLY,
    registers.attribute(rs1),
    registers.local(rs1),
  );
}

function setSealed(hart: ObjectHart, register: number, sealed: boolean): void {
  const tag = hart.registers.tag(register);
  const base = baseOf(tag);
  if (tag !== 0 && !isObject(tag))
    throw new Fault('type-mismatch', 'only a data object can be sealed', { register });
  dimensions(hart, register);
  const unsealed = headerOf(hart.memory, base) & ~HeaderFlag.Sealed;
  hart.memory.set(base - HEADER_BYTES, sealed ? unsealed | HeaderFlag.Sealed : unsealed);
  refreshRegisters(hart, base);
  if (!hart.space.heap.holds(base)) hart.breakAssumptions();
}

export const MACHINE_MODE_HANDLERS = {
  alcb: allocateBumper,
  ciop: createIoPointer,
  ccp: startOfObject,
  rpr: removeReadOnlyMark,
  qpir: rawPi,
  qdtr: rawDelta,
  qptr: rawPointer,
  seal: (hart, { rd }) => setSealed(hart, rd, true),
  unsl: (hart, { rd }) => setSealed(hart, rd, false),
} satisfies Record<string, Handler<ObjectHart>>;
