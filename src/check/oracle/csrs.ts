// The CSRs, as docs/machine-mode.md lists them.
import type { Decoded } from '../../isa/instruction.js';
import { accessFloatCsr } from './float.js';
import { codeBehind, swapStacks, write } from './frames.js';
// prettier-ignore
import {
  ZERO, copyOf, data, fault, need, pointerTo, viewOf, withIndex, type Known, type Pointer, type Value,
} from './values.js';
import { RA, SP, type World } from './world.js';

export const MSTATUS = 0x300;
export const MCAUSE = 0x342;
const MCOUNTEREN = 0x306;
const MCOUNTINHIBIT = 0x320;

/** The bits of mstatus. */
export const [MIE, MPIE, MPP, MPRV, TW] = [1 << 3, 1 << 7, 0b11 << 11, 1 << 17, 1 << 21];

const FLOATS_DIRTY = (0b11 << 13) | (1 << 31);

const POINTER_CSRS: Record<number, keyof World['csrs'] | undefined> = {
  0x305: 'mtvec',
  0x340: 'mscratch',
  0x341: 'mepc',
  0x343: 'mtval',
};

/** The first and the last number of a row of CSRs that only hold what is written, and the bits that they keep. */
// prettier-ignore
const PLAIN_CSRS: readonly (readonly [number, number, number])[] = [
  [MSTATUS, MSTATUS, MIE | MPIE | MPP | MPRV | TW], [0x304, 0x304, 0x888], [MCOUNTEREN, MCOUNTEREN, 0b111],
  [MCOUNTINHIBIT, MCOUNTINHIBIT, 0b101], [MCAUSE, MCAUSE, -1], [0x3a0, 0x3a3, 0x9f9f9f9f], [0x3b0, 0x3bf, -1],
  [0x30a, 0x30a, 0], [0x310, 0x310, 0], [0x31a, 0x31a, 0], [0x323, 0x33f, 0], [0x344, 0x344, 0], [0x7a0, 0x7a3, 0],
  [0xb03, 0xb1f, 0], [0xb83, 0xb9f, 0], [0xf11, 0xf15, 0],
];

export const firstPlainCsrs = (): Record<number, number> => ({
  [MSTATUS]: 0,
  [MCAUSE]: 0,
  [MCOUNTEREN]: 0b111,
});

/** cycle, time and instret are counters 0 to 2. Each reads as its ticks, unless it is stopped, plus an offset. */
const isStopped = ({ plainCsrs }: World, counter: number): boolean =>
  ((plainCsrs[MCOUNTINHIBIT] >> counter) & 1) === 1;

const ticks = (world: World, counter: number): number =>
  world.instructions - (counter === 2 ? world.unretired : 0);

const countOf = (world: World, counter: number): bigint =>
  world.counterOffsets[counter] + BigInt(isStopped(world, counter) ? 0 : ticks(world, counter));

/** The next instruction reads this value. */
function setCount(world: World, counter: number, value: bigint): void {
  world.counterOffsets[counter] = value - BigInt(isStopped(world, counter) ? 0 : ticks(world, counter) + 1);
}

interface DataCsr {
  readonly value: Known;
  readonly write?: (value: number) => void;
}

function counterHalf(world: World, counter: number, shift: bigint): DataCsr {
  const count = countOf(world, counter);
  return {
    value: Number(BigInt.asIntN(32, count >> shift)),
    write: (value) =>
      setCount(world, counter, (count & ~(0xffffffffn << shift)) | (BigInt(value >>> 0) << shift)),
  };
}

function writePlain(world: World, number: number, value: number, mask: number): void {
  const counters = number === MCOUNTINHIBIT ? [0, 2] : [];
  const before = counters.map(
    (counter) => [counter, isStopped(world, counter), countOf(world, counter)] as const,
  );
  world.plainCsrs[number] = value & mask & (number === MSTATUS && (value & MPP) !== MPP ? ~MPP : -1);
  if (number === MSTATUS) world.floats.writeStatus(value);
  for (const [counter, wasStopped, count] of before)
    if (wasStopped !== isStopped(world, counter)) setCount(world, counter, count);
}

function dataCsr(world: World, number: number): DataCsr | undefined {
  if ([0xc00, 0xc01, 0xc02, 0xb00, 0xb02].includes(number & ~0x80))
    return counterHalf(world, number & 3, number & 0x80 ? 32n : 0n);
  if (number === 0x301) return { value: world.isa.misa | 0 };
  if (number === 0xcc0) return world.flat ? undefined : { value: undefined };
  const row = PLAIN_CSRS.find(([first, last]) => number >= first && number <= last);
  const isDirty = number === MSTATUS && world.floats.status === 'on';
  return (
    row && {
      value: (world.plainCsrs[number] ?? 0) | (isDirty ? FLOATS_DIRTY : 0),
      write: (value) => writePlain(world, number, value, row[2]),
    }
  );
}

/** RARS's ustatus, uie, ucause and uip. */
function userCsr({ plainCsrs }: World, number: number): DataCsr | undefined {
  if (number === 0x44) return { value: 0, write: (value) => value === 0 || fault('unknown-service') };
  const [place, mask] = { 0: [0, 0x11], 4: [4, -1], 0x42: [MCAUSE, -1] }[number] ?? [];
  return place === undefined
    ? undefined
    : { value: plainCsrs[place] ?? 0, write: (value) => (plainCsrs[place] = value & mask!) };
}

function keptInCsr(world: World, name: keyof World['csrs'], value: Value): Value {
  if (name === 'mscratch') return value;
  if (name === 'mtval') return copyOf(value);
  const bits = need(value.kind === 'data' ? value.bits : value.index);
  const kept = name === 'mepc' ? bits & -world.jumpAlignment : bits & 2 ? bits & ~3 : bits;
  if (value.kind === 'data' && (name === 'mepc' || world.flat || kept === 0)) return data(kept);
  if (name === 'mepc') return withIndex(value as Pointer, kept);
  const { code, index } = codeBehind(value, 0);
  return (index & ~3) < code.size ? pointerTo(code, kept) : fault('bad-jump-target');
}

/** A pointer stays one. Its base is a multiple of 16, so only a change to its low bits gives a known index. */
function withBits(old: Value, operand: Known, sets: boolean): Value {
  const bits = old.kind === 'data' ? old.bits : operand! >>> 0 < 16 ? old.index : undefined;
  const changed =
    bits === undefined || operand === undefined ? undefined : sets ? bits | operand : bits & ~operand;
  return old.kind === 'data' ? data(changed) : withIndex(old, changed);
}

export function accessCsr(world: World, decoded: Decoded): void {
  const { instruction, rd, rs1, immediate, extra } = decoded;
  const number = immediate & 0xfff;
  if (number >= 1 && number <= 3) return accessFloatCsr(world, decoded);
  const isUsers = world.dialect === 'rars' && number < 0x100;
  const name = POINTER_CSRS[isUsers ? number + MSTATUS : number];
  const csr = (isUsers ? userCsr : dataCsr)(world, number);
  const change = instruction.mnemonic[4];
  const writes = change === 'w' || rs1 + extra !== 0;
  if (!name && !csr) fault('illegal-instruction');
  const isHidden = (number & ~0x83) === 0xc00 && !((world.plainCsrs[MCOUNTEREN] >> (number & 3)) & 1);
  if (number & 0x300 || isHidden) world.requireMachineMode();
  if (writes && number >= 0xc00) fault('illegal-instruction');
  if (name === 'mscratch' && instruction.mnemonic === 'csrrw' && rd === SP && rs1 === SP && !world.flat)
    return swapStacks(world);
  const operand = instruction.mnemonic.endsWith('i') ? data(extra) : world.get(rs1);
  const old = name ? world.csrs[name] : data(csr!.value);
  const wanted = change === 'w' ? operand : withBits(old, viewOf(operand), change === 's');
  const kept = !writes ? ZERO : name ? keptInCsr(world, name, wanted) : data(need(viewOf(wanted)));
  write(world, rd, rd === RA ? old : copyOf(old));
  if (writes && name) world.csrs[name] = kept;
  else if (writes) csr!.write?.(viewOf(kept)!);
}
