import type { Fault, FaultName } from '../objects/fault.js';
import { Register } from '../objects/registers.js';
import { Status } from './csrs.js';
import type { Hart } from './hart.js';
import { enterUserTrap, userCause } from './user-traps.js';

enum Cause {
  IllegalInstruction = 2,
  Breakpoint = 3,
  UserCall = 8,
  MachineCall = 11,
}

const MISALIGNED_CAUSES = { fetch: 0, load: 4, store: 6 };
const ACCESS_CAUSES = { fetch: 1, load: 5, store: 7 };

/** The object machine's own faults take the two ranges that RISC-V keeps for custom use. */
export const CUSTOM_CAUSES = {
  'null-dereference': 24,
  'not-a-pointer': 25,
  'out-of-bounds': 26,
  'type-mismatch': 27,
  'write-protected': 28,
  'code-access': 29,
  'bad-jump-target': 30,
  'code-check': 31,
  'dangling-reference': 48,
  'frame-state': 49,
  'frame-slot': 50,
  'bad-return': 51,
  'bad-allocation': 52,
  'heap-overflow': 53,
  'stack-overflow': 54,
  'unknown-service': 55,
  'use-after-free': 56,
  'invalid-free': 57,
  'privilege-violation': 58,
} satisfies Partial<Record<FaultName, number>>;

/** For a fault whose name a plug-in has made up. */
const PLUG_IN_CAUSE = 63;

/** What a value of mcause stands for, if the machine ever sets it. */
export function causeName(cause: number): string | undefined {
  const among = (causes: Record<string, number>): string | undefined =>
    Object.keys(causes).find((name) => causes[name] === cause);
  if (among(MISALIGNED_CAUSES)) return 'misaligned-access';
  if (among(ACCESS_CAUSES)) return 'access-fault';
  return among({
    'illegal-instruction': Cause.IllegalInstruction,
    breakpoint: Cause.Breakpoint,
    'ecall from user mode': Cause.UserCall,
    'ecall from machine mode, which reaches the host only while mtvec is 0': Cause.MachineCall,
    ...CUSTOM_CAUSES,
  });
}

function causeOf(hart: Hart, { name, details }: Fault): number {
  const action = details.access?.action ?? 'load';
  switch (name) {
    case 'illegal-instruction':
      return Cause.IllegalInstruction;
    case 'breakpoint':
      return Cause.Breakpoint;
    case 'misaligned-access':
      return MISALIGNED_CAUSES[action];
    case 'access-fault':
      return ACCESS_CAUSES[action];
    case 'privilege-violation':
      return hart.hasObjects ? CUSTOM_CAUSES[name] : Cause.IllegalInstruction;
    default:
      return CUSTOM_CAUSES[name] ?? PLUG_IN_CAUSE;
  }
}

function valueOf(hart: Hart, { details: { trapValue, register, access } }: Fault): number {
  return (
    trapValue ?? (register === undefined ? 0 : (hart.registers.value(register) + (access?.offset ?? 0)) | 0)
  );
}

/** Undefined if the handler does not take this fault. */
function handledCause(hart: Hart, fault: Fault): number | undefined {
  const cause = causeOf(hart, fault);
  return hart.dialect.hasUserTraps ? userCause(hart, fault, cause, valueOf(hart, fault)) : cause;
}

/** For a fault, or else for `ecall`. */
export function hasTrapHandler(hart: Hart, fault?: Fault): boolean {
  if (hart.registers.value(Register.Mtvec) === 0) return false;
  return fault ? handledCause(hart, fault) !== undefined : !hart.dialect.hasUserTraps;
}

function enterTrap(hart: Hart, cause: number, value: number): void {
  const { csrs, registers } = hart;
  hart.saveTrapPc();
  registers.setData(Register.Mtval, value);
  registers.setData(Register.Reservation, 0);
  csrs.mcause = cause;
  csrs.traps++;
  hart.nextPc = registers.value(Register.Mtvec) & ~3;
  if (hart.dialect.hasUserTraps) return enterUserTrap(hart);
  const enabled = csrs.mstatus & Status.InterruptsEnabled ? Status.InterruptsWereEnabled : 0;
  csrs.mstatus &= ~(Status.InterruptsEnabled | Status.InterruptsWereEnabled | Status.WasMachineMode);
  csrs.mstatus |= enabled | (hart.machineMode ? Status.WasMachineMode : 0);
  hart.machineMode = true;
}

export function enterEnvironmentCall(hart: Hart): void {
  enterTrap(hart, hart.machineMode ? Cause.MachineCall : Cause.UserCall, 0);
}

export function enterFaultHandler(hart: Hart, fault: Fault): void {
  // RARS gives a value only for an access.
  const hasValue = !hart.dialect.hasUserTraps || fault.details.access;
  enterTrap(hart, handledCause(hart, fault)!, hasValue ? valueOf(hart, fault) : 0);
}

export function returnFromTrap(hart: Hart): void {
  const { csrs } = hart;
  hart.requireMachineMode('mret');
  hart.prepareTrapReturn();
  const enabled = csrs.mstatus & Status.InterruptsWereEnabled ? Status.InterruptsEnabled : 0;
  hart.machineMode = (csrs.mstatus & Status.WasMachineMode) !== 0;
  csrs.mstatus &= ~(Status.InterruptsEnabled | Status.WasMachineMode);
  csrs.mstatus |= enabled | Status.InterruptsWereEnabled;
  if (!hart.machineMode) csrs.mstatus &= ~Status.ModifyPrivilege;
  hart.nextPc = hart.registers.value(Register.Mepc);
}
