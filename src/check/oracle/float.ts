// The floating-point registers, and the instructions that move data in and out of them.
import type { Decoded, FloatEffect } from '../../isa/instruction.js';
import { floatResult } from './float-arithmetic.js';
import { write } from './frames.js';
import { checkMiss } from './locals.js';
import { load, locate, store, valueAt, type Access } from './memory.js';
import { UNKNOWN, data, fault, need, viewOf, type Known, type Value } from './values.js';
import type { World } from './world.js';

export class FloatUnit {
  /** The low word, then the high one. */
  readonly registers: (readonly [Known, Known])[] = new Array(32).fill([0, 0]);
  flags: Known = 0;
  rounding = 0;
  /** mstatus.FS. It stays `unused` until the first use, or the first write that sets it. */
  status: 'unused' | 'on' | 'off' = 'unused';

  check(): void {
    if (this.status === 'off') fault('illegal-instruction');
  }

  writeStatus(mstatus: number): void {
    if (mstatus & 0x6000) this.status = 'on';
    else if (this.status === 'on') this.status = 'off';
  }
}

const BOX = -1;
const known = (bits: Known): Value => (bits === undefined ? UNKNOWN : data(bits));
const joined = ([low, high]: readonly [number, number]): bigint =>
  (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);

export function computeFloat(world: World, decoded: Decoded, effect: FloatEffect): Value | void {
  const { floats } = world;
  const { operands } = decoded.instruction.format;
  floats.check();
  const mode = decoded.extra === 7 ? floats.rounding : decoded.extra;
  if (mode > 4) fault('illegal-instruction');
  const sources = operands.flatMap(({ role }): (readonly [Known, Known])[] => {
    if (role === 'rs1') return [[viewOf(world.get(decoded.rs1)), 0]];
    return role?.startsWith('fs') ? [floats.registers[decoded[role]]] : [];
  });
  const isKnown = sources.every((words) => !words.includes(undefined));
  const result = isKnown ? floatResult(effect, (sources as [number, number][]).map(joined), mode) : undefined;
  const word = (shift: bigint): Known => result && Number(BigInt.asIntN(32, result.bits >> shift));
  floats.flags = result && floats.flags !== undefined ? floats.flags | result.flags : undefined;
  floats.status = 'on';
  if (operands[0].role === 'rd') return known(word(0n));
  floats.registers[decoded.fd] = [word(0n), word(32n)];
}

export function moveFloat(world: World, decoded: Decoded, width: number, writes: boolean): void {
  const { floats, rules } = world;
  const { fd, fs2, rs1, immediate } = decoded;
  checkMiss(world, decoded, width);
  floats.check();
  const words = (width === 8 ? [0, 4] : [0]).map((offset): Access => {
    const anyAlignment = rules.misaligned === 'allow';
    const access = { base: rs1, offset: immediate + offset, width: 4, slot: false, writes, anyAlignment };
    const spot = locate(world, access);
    if (spot.device) fault('access-fault');
    const touched = [spot, { ...spot, at: spot.at + 3 }].map(valueAt);
    if (!writes && rules['pointer-bytes'] === 'fault' && touched.some(({ kind }) => kind === 'pointer'))
      fault('type-mismatch');
    return access;
  });
  floats.status = 'on';
  if (writes) return words.forEach((access, at) => store(world, 0, known(floats.registers[fs2][at]), access));
  const [low, high] = words.map((access) => viewOf(load(world, 0, access, true)));
  floats.registers[fd] = [low, width === 8 ? high : BOX];
}

/** fflags, frm and fcsr are the CSRs 1 to 3, so the number's two bits say which fields it has. */
export function accessFloatCsr(
  world: World,
  { instruction: { mnemonic }, rd, rs1, immediate, extra }: Decoded,
): void {
  const { floats } = world;
  floats.check();
  const [hasFlags, hasRounding] = [immediate & 1, immediate & 2];
  const shift = hasFlags ? 5 : 0;
  const old = (hasFlags ? need(floats.flags) : 0) | (hasRounding ? floats.rounding << shift : 0);
  const operand = mnemonic.endsWith('i') ? extra : need(viewOf(world.get(rs1)));
  const value = { w: operand, s: old | operand, c: old & ~operand }[mnemonic[4]]!;
  write(world, rd, data(old));
  if (mnemonic[4] === 'w' || rs1 + extra !== 0) floats.status = 'on';
  if (hasFlags) floats.flags = value & 31;
  if (hasRounding) floats.rounding = (value >> shift) & 7;
}
