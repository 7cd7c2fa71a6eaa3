import { CSR } from '../isa/csr-names.js';
import { State } from '../objects/memory.js';
import { Register } from '../objects/registers.js';
import { checkFloatsAllowed, noteFloatsUsed, writeFloatStatus } from './float/status.js';
import type { Hart } from './hart.js';

export enum Status {
  InterruptsEnabled = 1 << 3,
  InterruptsWereEnabled = 1 << 7,
  WasMachineMode = 0b11 << 11,
  ModifyPrivilege = 1 << 17,
  TimeoutWait = 1 << 21,
  /** VS and SD. The vector unit is always on, and always worth saving. */
  VectorsDirty = (1 << 31) | (0b11 << 9),
}

type CounterName = 'cycle' | 'instret';

export interface CsrState {
  mstatus: number;
  mcause: number;
  mcounteren: number;
  mcountinhibit: number;
  traps: number;
  floatsTurnedOff?: boolean;
  /** What to add to a counter's natural value, in halves, since a write can set all 64 bits. */
  offsets: Record<CounterName, { low: number; high: number }>;
  /** CSRs that only hold what was written. */
  stored: Record<number, number>;
}

export function initialCsrs(): CsrState {
  const offsets = { cycle: { low: 0, high: 0 }, instret: { low: 0, high: 0 } };
  return { mstatus: 0, mcause: 0, mcounteren: 0b111, mcountinhibit: 0, traps: 0, offsets, stored: {} };
}

export interface Csr {
  /** Faults if an instruction may not read or write it now. */
  check?(hart: Hart): void;
  read(hart: Hart): number;
  write?(hart: Hart, value: number): void;
}

/** The CSRs that can hold pointers live in the register file. */
export const POINTER_CSRS: ReadonlyMap<number, Register> = new Map([
  [0x305, Register.Mtvec],
  [0x340, Register.Mscratch],
  [0x341, Register.Mepc],
  [0x343, Register.Mtval],
]);

const HALF = 2 ** 32;
const INHIBIT_BIT: Record<CounterName, number> = { cycle: 0b001, instret: 0b100 };

/** Without a timing model each instruction takes one cycle. One that traps does not retire. */
function ticks(hart: Hart, name: CounterName): number {
  if (hart.csrs.mcountinhibit & INHIBIT_BIT[name]) return 0;
  return name === 'cycle' ? (hart.clock?.elapsed ?? hart.instructions) : hart.instructions - hart.csrs.traps;
}

function readCounter(hart: Hart, name: CounterName): { low: number; high: number } {
  const offset = hart.csrs.offsets[name];
  const sum = ticks(hart, name) + offset.low;
  return { low: sum >>> 0, high: (offset.high + Math.floor(sum / HALF)) | 0 };
}

/** The next instruction reads what this one writes. */
function setCounter(hart: Hart, name: CounterName, { low, high }: { low: number; high: number }): void {
  const ownTick = hart.csrs.mcountinhibit & INHIBIT_BIT[name] ? 0 : 1;
  hart.csrs.offsets[name] = { low: (low >>> 0) - ticks(hart, name) - ownTick, high };
}

function counter(name: CounterName, half: 'low' | 'high'): Csr {
  return {
    read: (hart) => readCounter(hart, name)[half] | 0,
    write: (hart, value) => setCounter(hart, name, { ...readCounter(hart, name), [half]: value }),
  };
}

const fixed = (value: number): Csr => ({ read: () => value, write: () => {} });

const field = (name: 'mcause' | 'mcounteren', mask: number): Csr => ({
  read: (hart) => hart.csrs[name],
  write: (hart, value) => void (hart.csrs[name] = value & mask),
});

const stored = (number: number, mask: number): Csr => ({
  read: (hart) => hart.csrs.stored[number] ?? 0,
  write: (hart, value) => void (hart.csrs.stored[number] = value & mask),
});

const floatCsr = (name: 'flags' | 'rounding' | 'fcsr'): Csr => ({
  check: checkFloatsAllowed,
  read: (hart) => hart.floats[name],
  write(hart, value) {
    hart.floats[name] = value;
    noteFloatsUsed(hart);
  },
});

/** From 1. */
const FLOAT_CSRS = [floatCsr('flags'), floatCsr('rounding'), floatCsr('fcsr')];

const WRITABLE_STATUS =
  Status.InterruptsEnabled | Status.InterruptsWereEnabled | Status.ModifyPrivilege | Status.TimeoutWait;

const NAMED: Record<number, Csr> = {
  0x300: {
    read: (hart) => hart.csrs.mstatus | (hart.vector ? Status.VectorsDirty : 0),
    write(hart, value) {
      const mode = (value & Status.WasMachineMode) === Status.WasMachineMode ? Status.WasMachineMode : 0;
      hart.csrs.mstatus = (value & WRITABLE_STATUS) | mode | writeFloatStatus(hart, value);
    },
  },
  0x301: { read: (hart) => hart.isa.misa | 0, write: () => {} },
  0x304: stored(0x304, 0x888), // mie; nothing raises interrupts
  0x306: field('mcounteren', 0b111),
  0x30a: fixed(0), // menvcfg
  0x310: fixed(0), // mstatush
  0x31a: fixed(0), // menvcfgh
  0x320: {
    read: (hart) => hart.csrs.mcountinhibit,
    write(hart, value) {
      const before = { cycle: readCounter(hart, 'cycle'), instret: readCounter(hart, 'instret') };
      const changed = hart.csrs.mcountinhibit ^ value;
      hart.csrs.mcountinhibit = value & (INHIBIT_BIT.cycle | INHIBIT_BIT.instret);
      for (const name of ['cycle', 'instret'] as const) {
        if (changed & INHIBIT_BIT[name]) setCounter(hart, name, before[name]);
      }
    },
  },
  0x342: field('mcause', -1),
  0x344: fixed(0), // mip
  0xb00: counter('cycle', 'low'),
  0xb02: counter('instret', 'low'),
  0xb80: counter('cycle', 'high'),
  0xb82: counter('instret', 'high'),
  0xc00: counter('cycle', 'low'),
  0xc01: { read: (hart) => hart.instructions | 0 }, // time
  0xc02: counter('instret', 'low'),
  0xc80: counter('cycle', 'high'),
  0xc81: { read: (hart) => Math.floor(hart.instructions / HALF) },
  0xc82: counter('instret', 'high'),
};

const POP_COUNTER = 0xcc0;
const popCounter: Csr = { read: (hart) => hart.memory.get(State.PopCounter) };

function commonCsr(number: number): Csr | undefined {
  const within = (first: number, last: number): boolean => number >= first && number <= last;
  // Boot code sets up physical memory protection. Its registers hold their values, and restrict nothing.
  if (within(0x3a0, 0x3a3)) return stored(number, 0x9f9f9f9f | 0);
  if (within(0x3b0, 0x3bf)) return stored(number, -1);
  const performanceCounter = within(0x323, 0x33f) || within(0xb03, 0xb1f) || within(0xb83, 0xb9f);
  const trigger = within(0x7a0, 0x7a3);
  const identity = within(0xf11, 0xf15);
  return performanceCounter || trigger || identity ? fixed(0) : NAMED[number];
}

/** By number, and null where there is none. Entries are made on first use. */
const COMMON_CSRS = new Array<Csr | null | undefined>(0x1000);

export function dataCsr(hart: Hart, number: number): Csr | undefined {
  if (number === POP_COUNTER) return hart.hasObjects ? popCounter : undefined;
  if (number >= CSR.fflags && number <= CSR.fcsr)
    return hart.isa.has('f') ? FLOAT_CSRS[number - 1] : undefined;
  if (COMMON_CSRS[number] === undefined) COMMON_CSRS[number] = commonCsr(number) ?? null;
  return COMMON_CSRS[number] ?? hart.vector?.csrs[number];
}

export const isMachineCsr = (number: number): boolean => ((number >> 8) & 0b11) !== 0;
export const isReadOnlyCsr = (number: number): boolean => number >> 10 === 0b11;

/** Machine mode can hide the three counters from user mode. */
export function isHiddenCounter(hart: Hart, number: number): boolean {
  return (number & ~0x9f) === 0xc00 && ((hart.csrs.mcounteren >> (number & 0x1f)) & 1) === 0;
}
