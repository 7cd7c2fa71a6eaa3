import type { VectorCsr, VectorParts, VectorUnit } from './unit.js';

/** As the machine calls it. */
export interface BoundCsr {
  read(): number;
  write(hart: unknown, value: number): void;
}

export const VXSAT = 0b001;
export const VXRM = 0b110;

const partOfVcsr = (bits: number, shift: number): VectorCsr => ({
  read: ({ vcsr }) => (vcsr & bits) >> shift,
  write: (unit, value) => void (unit.vcsr = (unit.vcsr & ~bits) | ((value << shift) & bits)),
});

/** By number: the unit's own, and those that its extensions add. */
export function csrsOf(unit: VectorUnit, parts: readonly VectorParts[]): Record<number, BoundCsr> {
  const vcsrBits = parts.reduce((bits, each) => bits | (each.vcsrBits ?? 0), VXSAT | VXRM);
  const own: Record<number, VectorCsr> = {
    0x008: { read: () => unit.vstart, write: (_, value) => void (unit.vstart = value & (unit.vlen - 1)) },
    0x009: partOfVcsr(VXSAT, 0),
    0x00a: partOfVcsr(VXRM, 1),
    0x00f: partOfVcsr(vcsrBits, 0),
    0xc20: { read: () => unit.vl },
    0xc21: { read: () => unit.vtype },
    0xc22: { read: () => unit.vlen / 8 },
  };
  const bound = (csr: VectorCsr): BoundCsr => ({
    read: () => csr.read(unit),
    write: (_, value) => csr.write?.(unit, value),
  });
  const all = [own, ...parts.map(({ csrs = {} }) => csrs)].flatMap(Object.entries<VectorCsr>);
  return Object.fromEntries(all.map(([number, csr]) => [number, bound(csr)]));
}
