// Traps, CSRs, host services, and what objects say of themselves.
import type { Decoded } from '../../isa/instruction.js';
import { accessFloatCsr } from './float.js';
import { codeBehind, ownsFrameOnDemand, pop, swapStacks, write } from './frames.js';
import { pointerIn } from './memory.js';
// prettier-ignore
import {
  UNKNOWN, ZERO, copyOf, data, fault, giveUp, isThing, need, newThing, pointerTo, viewOf, withIndex,
  type Pointer, type Thing, type Value,
} from './values.js';
import { RA, SP, type World } from './world.js';

export const MAX_BYTES = 2 ** 28 - 1;
export const MAX_SLOTS = 2 ** 26 - 1;

export function sizeIn(value: Value, limit: number): number {
  if (value.kind === 'pointer') fault('bad-allocation');
  return need(value.bits) >>> 0 <= limit ? need(value.bits) : fault('bad-allocation');
}

export const allocate = (kind: Thing['kind'], size: number, slots = 0): Pointer =>
  pointerTo(newThing(kind, 'heap', size, slots));

export function dimensions(value: Value): { size: number; slotCount: number } {
  const { target } = pointerIn(value);
  if (target.kind === 'code') return { size: 0, slotCount: 0 };
  if (target.kind === 'io') return { size: target.size, slotCount: 0 };
  if (target.kind === 'frame') return target.popped ? fault('dangling-reference') : target;
  return target.freed ? fault('use-after-free') : target;
}

export function ioPointer(device: Value, extent: Value): Pointer {
  const number = sizeIn(device, 2 ** 27 - 1);
  const inPages = extent.kind === 'data' && need(extent.bits) & 1;
  const size = (sizeIn(extent, inPages ? 2 ** 20 - 1 : 2 ** 31 - 1) >> 1) * (inPages ? 4096 : 1);
  return pointerTo({ kind: 'io', number, size });
}

export function startOf(value: Value): Pointer {
  if (value.kind === 'data') giveUp('the program names code by its address');
  if (value.target.kind !== 'frame') return withIndex(value, 0);
  dimensions(value);
  return withIndex(value, value.target.low);
}

export function setSealed(value: Value, sealed: boolean): void {
  const { target } = pointerIn(value);
  if (!isThing(target)) fault('type-mismatch');
  dimensions(value);
  target.sealed = sealed;
}

export const hasTrapHandler = ({ csrs }: World): boolean => csrs.mtvec.kind === 'pointer';

export function enterTrap(world: World): void {
  const { code, index } = codeBehind(world.csrs.mtvec, 0);
  world.csrs.mepc = pointerTo(world.pc.code, world.pc.index);
  world.csrs.mtval = UNKNOWN;
  if (world.stack.owned) [world.top.interrupted, world.top.waitsAt] = [true, world.address];
  world.reservation = undefined;
  world.unretired++;
  world.wasMachineMode = world.machineMode;
  world.interrupts = { enabled: false, wereEnabled: world.interrupts.enabled };
  world.machineMode = true;
  world.next = { code, index: index & ~3 };
}

export function returnFromTrap(world: World): void {
  world.requireMachineMode();
  world.next = codeBehind(world.csrs.mepc, 0);
  if (ownsFrameOnDemand(world)) pop(world);
  if (world.stack.owned) world.top.interrupted = false;
  world.machineMode = world.wasMachineMode;
  world.wasMachineMode = false;
  world.interrupts = { enabled: world.interrupts.wereEnabled, wereEnabled: true };
}

/** The bits of mstatus that traps change. */
export const trapStatus = ({ wasMachineMode, interrupts }: World): number =>
  (wasMachineMode ? WAS_MACHINE_MODE : 0) |
  (interrupts.wereEnabled ? 0x80 : 0) |
  (interrupts.enabled ? 0x08 : 0);

const POINTER_CSRS: Record<number, keyof World['csrs'] | undefined> = {
  0x305: 'mtvec',
  0x340: 'mscratch',
  0x341: 'mepc',
  0x343: 'mtval',
};
const MSTATUS = 0x300;
const MCAUSE = 0x342;
const WAS_MACHINE_MODE = 0b11 << 11;

/** cycle, time, instret and the pop counter. To set, stop or hide one takes a rare CSR. */
const COUNTERS: Record<number, ((world: World) => Value) | undefined> = {
  0xc00: ({ instructions }) => data(instructions),
  0xc01: ({ instructions }) => data(instructions),
  0xc02: ({ instructions, unretired }) => data(instructions - unretired),
  0xcc0: () => UNKNOWN,
};

function keptInCsr(name: keyof World['csrs'], value: Value): Value {
  if (name === 'mscratch') return value;
  if (name === 'mtval') return copyOf(value);
  if (name === 'mepc')
    return value.kind === 'data' ? data(need(value.bits) & ~1) : withIndex(value, need(value.index) & ~1);
  if (value.kind === 'data' && [0, 2, 3].includes(need(value.bits))) return ZERO;
  const { code, index } = codeBehind(value, 0);
  if ((index & ~3) >= code.size) fault('bad-jump-target');
  return pointerTo(code, index & 2 ? index & ~3 : (value as Pointer).index);
}

/** Only the counters and the CSRs that a trap handler needs, and only whole writes. */
export function accessCsr(world: World, decoded: Decoded): void {
  const { instruction, rd, rs1, immediate, extra } = decoded;
  const number = immediate & 0xfff;
  if (number >= 1 && number <= 3) return accessFloatCsr(world, decoded);
  const name = POINTER_CSRS[number];
  const writes = instruction.mnemonic.startsWith('csrrw');
  const operand = instruction.mnemonic.endsWith('i') ? data(extra) : world.get(rs1);
  if (!writes && rs1 + extra !== 0) giveUp('the program sets or clears bits of a CSR');
  if (!writes && COUNTERS[number]) return write(world, rd, COUNTERS[number](world));
  if (!name && number !== MSTATUS && number !== MCAUSE) giveUp('the program uses a rare CSR');
  world.requireMachineMode();
  if (name === 'mscratch' && instruction.mnemonic === 'csrrw' && rd === SP && rs1 === SP)
    return swapStacks(world);
  const kept = writes && name ? keptInCsr(name, operand) : undefined;
  const status = writes && number === MSTATUS ? need(viewOf(operand)) : undefined;
  const old = name ? world.csrs[name] : UNKNOWN;
  write(world, rd, rd === RA ? old : copyOf(old));
  if (name && kept) world.csrs[name] = kept;
  if (status === undefined) return;
  world.floats.writeStatus(status);
  world.wasMachineMode = (status & WAS_MACHINE_MODE) === WAS_MACHINE_MODE;
  world.interrupts = { enabled: (status & 0x08) !== 0, wereEnabled: (status & 0x80) !== 0 };
}
