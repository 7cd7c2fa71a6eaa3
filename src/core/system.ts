// The instructions that both machines carry out in the same way.
import type { Decoded } from '../isa/instruction.js';
import { Fault } from '../objects/fault.js';
import { Register } from '../objects/registers.js';
import { hex } from '../text/numbers.js';
import type { Handler } from './code-block.js';
import { POINTER_CSRS, Status, dataCsr, isHiddenCounter, isMachineCsr, isReadOnlyCsr } from './csrs.js';
import type { Hart } from './hart.js';
import { callService } from './services/services.js';
import { enterEnvironmentCall, hasTrapHandler, returnFromTrap } from './traps.js';
import { isUserCsr, returnFromUserTrap, userDataCsr, userPointerCsr } from './user-traps.js';

type CsrChange = 'write' | 'set' | 'clear';

function changed(change: CsrChange, old: number, operand: number): number {
  if (change === 'write') return operand;
  return change === 'set' ? old | operand : old & ~operand;
}

/** Leaves the old content in `Result` and the new in `Operand`. */
function preparePointerCsr(hart: Hart, csr: Register, change: CsrChange, writes: boolean): void {
  const { registers } = hart;
  registers.move(Register.Result, csr);
  if (!writes) return;
  let value = changed(change, registers.value(csr), registers.value(Register.Operand));
  if (csr === Register.Mepc) value &= ~hart.misalignedBits;
  if (csr === Register.Mtvec && value & 2) value &= ~3;
  if (change !== 'write') registers.derive(Register.Operand, csr, value);
  else if (csr !== Register.Mscratch) registers.derive(Register.Operand, Register.Operand, value);
  if (csr === Register.Mtvec && value !== 0) hart.checkCodeAddress(Register.Operand);
}

const csrName = (number: number): string => `CSR ${hex(number, 3)}`;

function csrInstruction(change: CsrChange, source: 'register' | 'constant'): Handler {
  return (hart: Hart, { rd, rs1, immediate, extra }: Decoded) => {
    const { registers } = hart;
    const number = immediate & 0xfff;
    const writes = change === 'write' || (source === 'register' ? rs1 : extra) !== 0;
    const pointerCsr = POINTER_CSRS.get(number) ?? userPointerCsr(hart, number);
    const csr = dataCsr(hart, number) ?? userDataCsr(hart, number);
    if (!csr && !pointerCsr)
      throw hart.illegalInstruction(
        `this machine has no ${csrName(number)}${isUserCsr(number) ? '; --dialect rars has it' : ''}`,
      );
    if (!hart.machineMode && (isMachineCsr(number) || isHiddenCounter(hart, number)))
      hart.requireMachineMode(csrName(number));
    if (writes && isReadOnlyCsr(number)) throw hart.illegalInstruction(`${csrName(number)} is read-only`);
    csr?.check?.(hart);

    if (source === 'register') registers.move(Register.Operand, rs1);
    else registers.setData(Register.Operand, extra);
    if (pointerCsr) preparePointerCsr(hart, pointerCsr, change, writes);
    else if (csr) registers.setData(Register.Result, csr.read(hart));
    const old = registers.value(Register.Result);
    hart.setResult(rd, Register.Result);
    if (!writes) return;
    if (pointerCsr) registers.move(pointerCsr, Register.Operand);
    else csr?.write?.(hart, changed(change, old, registers.value(Register.Operand)));
  };
}

// One hart sees its own loads and stores in order, and changed code takes effect at once.
const nothing: Handler = () => {};

export const SYSTEM_HANDLERS = {
  fence: nothing,
  'fence.i': nothing,
  wfi(hart) {
    if (hart.csrs.mstatus & Status.TimeoutWait) hart.requireMachineMode('wfi');
  },
  ecall(hart) {
    if (hasTrapHandler(hart)) enterEnvironmentCall(hart);
    else callService(hart);
  },
  /** The rule behind `breakpoint`. */
  ebreak(hart) {
    if (hart.dialect.passesBreakpoints) return;
    throw new Fault('breakpoint', 'the program stopped itself with ebreak', { trapValue: hart.pc });
  },
  mret: (hart, { instruction }) =>
    (instruction.mnemonic === 'uret' ? returnFromUserTrap : returnFromTrap)(hart),
  csrrw: csrInstruction('write', 'register'),
  csrrs: csrInstruction('set', 'register'),
  csrrc: csrInstruction('clear', 'register'),
  csrrwi: csrInstruction('write', 'constant'),
  csrrsi: csrInstruction('set', 'constant'),
  csrrci: csrInstruction('clear', 'constant'),
} satisfies Record<string, Handler>;
