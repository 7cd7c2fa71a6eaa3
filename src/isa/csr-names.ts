import { once } from './define.js';

/** The CSRs that have a name of their own. Having a name doesn't mean that the machine has the register. */
// prettier-ignore
export const CSR = {
  fflags: 0x001, frm: 0x002, fcsr: 0x003, seed: 0x015,
  vstart: 0x008, vxsat: 0x009, vxrm: 0x00a, vnlcr: 0x00e, vcsr: 0x00f, vl: 0xc20, vtype: 0xc21, vlenb: 0xc22,
  cycle: 0xc00, time: 0xc01, instret: 0xc02, cycleh: 0xc80, timeh: 0xc81, instreth: 0xc82,
  /** Ours: the pop counter, in the range kept for custom read-only user registers. */
  popcounter: 0xcc0,

  /** RARS's. */
  ustatus: 0x000, uie: 0x004, utvec: 0x005, uscratch: 0x040, uepc: 0x041, ucause: 0x042, utval: 0x043, uip: 0x044,

  sstatus: 0x100, sie: 0x104, stvec: 0x105, scounteren: 0x106, senvcfg: 0x10a, sscratch: 0x140, sepc: 0x141,
  scause: 0x142, stval: 0x143, sip: 0x144, satp: 0x180, scontext: 0x5a8,

  mvendorid: 0xf11, marchid: 0xf12, mimpid: 0xf13, mhartid: 0xf14, mconfigptr: 0xf15,
  mstatus: 0x300, misa: 0x301, medeleg: 0x302, mideleg: 0x303, mie: 0x304, mtvec: 0x305, mcounteren: 0x306,
  menvcfg: 0x30a, mstatush: 0x310, menvcfgh: 0x31a, mcountinhibit: 0x320,
  mscratch: 0x340, mepc: 0x341, mcause: 0x342, mtval: 0x343, mip: 0x344, mtinst: 0x34a, mtval2: 0x34b,
  mseccfg: 0x747, mseccfgh: 0x757, mcycle: 0xb00, minstret: 0xb02, mcycleh: 0xb80, minstreth: 0xb82,

  tselect: 0x7a0, tdata1: 0x7a1, tdata2: 0x7a2, tdata3: 0x7a3, tinfo: 0x7a4, tcontrol: 0x7a5, mcontext: 0x7a8,
  dcsr: 0x7b0, dpc: 0x7b1, dscratch0: 0x7b2, dscratch1: 0x7b3,
} as const;

/** Numbered families: the name, with # for the index; the number of index 0; the first and last index. */
const FAMILIES = [
  ['hpmcounter#', 0xc00, 3, 31],
  ['hpmcounter#h', 0xc80, 3, 31],
  ['mhpmcounter#', 0xb00, 3, 31],
  ['mhpmcounter#h', 0xb80, 3, 31],
  ['mhpmevent#', 0x320, 3, 31],
  ['pmpcfg#', 0x3a0, 0, 15],
  ['pmpaddr#', 0x3b0, 0, 63],
] as const;

/** Names from older privileged specifications, which sources still use. */
const FORMER = { sptbr: CSR.satp, sbadaddr: CSR.stval, mbadaddr: CSR.mtval, dscratch: CSR.dscratch0 };

const numbers = once(() => {
  const all = new Map<string, number>(Object.entries(CSR));
  for (const [pattern, base, first, last] of FAMILIES) {
    for (let index = first; index <= last; index++)
      all.set(pattern.replace('#', String(index)), base + index);
  }
  return new Map([...all, ...Object.entries(FORMER)]);
});

// Reversed, so that a current name replaces a former one.
const names = once(() => new Map([...numbers()].reverse().map(([name, number]) => [number, name])));

/** Takes any letter case. */
export function csrNumber(name: string): number | undefined {
  return numbers().get(name.toLowerCase());
}

export function csrName(number: number): string | undefined {
  return names().get(number);
}

/** For suggestions. */
export function csrNames(): string[] {
  return [...numbers().keys()];
}
