/** Where the unit's state lies in the machine's memory, below any guest address, so that WebAssembly can share it. */
export enum VectorPlace {
  Vl = 0x1000,
  Vtype = 0x1004,
  Vstart = 0x1008,
  Vcsr = 0x100c,
  /** 0 while vtype is not valid. */
  Vlmax = 0x1010,
  RegisterBytes = 0x1014,
  /** The 32 lie end to end, and the drafts' own state follows them. */
  Registers = 0x1020,
  /** Working space for the fast paths. It is no part of the state. */
  Staging = 0x8000,
}

export const VILL = 1 << 31;
export const ELEN = 32;

export const sewOf = (vtype: number): number => 8 << ((vtype >> 3) & 7);
export const lmulOf = (vtype: number): number => (1 << ((vtype + 4) & 7)) / 16;

/** 0 for a vtype that the unit cannot take. */
export function vlmaxOf(vtype: number, vlen: number): number {
  const isSupported = vtype >>> 8 === 0 && sewOf(vtype) <= ELEN * Math.min(1, lmulOf(vtype));
  return isSupported ? ((vlen * lmulOf(vtype)) / sewOf(vtype)) | 0 : 0;
}
