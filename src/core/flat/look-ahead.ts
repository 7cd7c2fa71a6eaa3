import type { FlatHart } from './hart.js';

const MOST_STEPS = 32;

/**
 * The word that the next few instructions will store at `wanted`, if they do so before they touch `written`
 * again. It works on copies, and changes nothing.
 */
export function comingStore(hart: FlatHart, wanted: number, written: number): number | undefined {
  const x = Int32Array.from({ length: 32 }, (_, register) => hart.registers.value(register));
  const stored = new Map<number, number>();
  for (let pc = hart.nextPc, step = 0; step < MOST_STEPS; step++) {
    const decoded = hart.decodeAt(pc);
    if (!decoded) break;
    const { rd, rs1, rs2, rs3, immediate, length, instruction } = decoded;
    const { effect, mnemonic } = instruction;
    const address = (x[rs1] + immediate) >>> 0;
    let next = pc + length;
    if (effect.kind === 'arithmetic') {
      x[rd] = effect.compute(x[rs1], effect.second === 'rs2' ? x[rs2] : immediate, x[rs3]);
    } else if (effect.kind === 'branch') {
      if (effect.taken(x[rs1], x[rs2])) next = pc + immediate;
    } else if (effect.kind === 'load' || effect.kind === 'store') {
      if (effect.indexed || address === written || !hart.flat.contains(address, effect.width)) break;
      if (effect.kind === 'load')
        x[rd] = stored.get(address) ?? hart.flat.load(address, effect.width, effect.signed);
      else if (address === wanted) return x[rs2];
      else stored.set(address, x[rs2]);
    } else if (effect.kind !== 'special') {
      break;
    } else if (effect.operation === 'lui' || effect.operation === 'auipc') {
      x[rd] = immediate + (effect.operation === 'auipc' ? pc : 0);
    } else if (effect.operation === 'jal' || effect.operation === 'jalr') {
      x[rd] = next;
      next = effect.operation === 'jal' ? pc + immediate : address & ~1;
    } else if (!mnemonic.startsWith('fence')) {
      break;
    }
    x[0] = 0;
    pc = next | 0;
  }
  return undefined;
}
