// RARS's traps, which stay in user mode. They keep their state in the registers of machine mode's.
import { Fault } from '../objects/fault.js';
import { Register } from '../objects/registers.js';
import { POINTER_CSRS, type Csr } from './csrs.js';
import { deviceHint } from './dialects.js';
import type { Hart } from './hart.js';

const USTATUS = 0x000;
const UIE = 0x004;
const TO_MACHINE_CSR = 0x300;
const ENABLED = 0x01;
const WERE_ENABLED = 0x10;
const ECALL = 0x73;
const UNKNOWN_CALL_CAUSE = 8;

const kept = (number: number, mask: number): Csr => ({
  read: ({ csrs }) => csrs.stored[number] ?? 0,
  write: ({ csrs }, value) => void (csrs.stored[number] = value & mask),
});

const DATA_CSRS: Readonly<Record<number, Csr | undefined>> = {
  [USTATUS]: kept(USTATUS, ENABLED | WERE_ENABLED),
  [UIE]: kept(UIE, -1),
  0x042: { read: ({ csrs }) => csrs.mcause, write: ({ csrs }, value) => void (csrs.mcause = value) },
  0x044: {
    read: () => 0,
    write(hart, value) {
      if (value === 0) return;
      throw new Fault(
        'unknown-service',
        `uip would raise an interrupt in ${hart.dialect.title}, and zor has none`,
      );
    },
  },
};

const pointerTwin = (number: number): Register | undefined =>
  number < 0x100 ? POINTER_CSRS.get(number + TO_MACHINE_CSR) : undefined;

export const isUserCsr = (number: number): boolean =>
  (DATA_CSRS[number] ?? pointerTwin(number)) !== undefined;

export const userDataCsr = ({ dialect }: Hart, number: number): Csr | undefined =>
  dialect.hasUserTraps ? DATA_CSRS[number] : undefined;

export const userPointerCsr = ({ dialect }: Hart, number: number): Register | undefined =>
  dialect.hasUserTraps ? pointerTwin(number) : undefined;

/**
 * What ucause gets, if RARS would trap too; `cause` is what mcause would get. Whatever only the object machine
 * objects to must reach the user, and not a handler that takes it for something else.
 */
export function userCause(hart: Hart, fault: Fault, cause: number, value: number): number | undefined {
  const { dialect, csrs } = hart;
  const { name, details } = fault;
  if (!(csrs.stored[USTATUS] & ENABLED)) return undefined;
  if (hart.wordAt(hart.pc) === ECALL)
    return name === 'unknown-service' && details.trapValue !== undefined ? UNKNOWN_CALL_CAUSE : undefined;
  if (name === 'illegal-instruction') return cause;
  if (name === 'misaligned-access') return value % (details.access?.width ?? 1) === 0 ? undefined : cause;
  if (!['access-fault', 'null-dereference', 'not-a-pointer'].includes(name) || !details.access)
    return undefined;
  const { action, width } = details.access;
  const isMapped =
    value >= dialect.map!.sections['.extern'] || deviceHint(dialect, value >>> 0) !== undefined;
  if (action === 'fetch' || isMapped) return action === 'fetch' ? cause : undefined;
  return (action === 'load' ? 4 : 6) + Number(value % width === 0);
}

export function enterUserTrap({ csrs }: Hart): void {
  csrs.stored[USTATUS] = WERE_ENABLED;
}

export function returnFromUserTrap(hart: Hart): void {
  if (!hart.dialect.hasUserTraps) throw hart.illegalInstruction('uret is for the traps of --dialect rars');
  hart.prepareTrapReturn();
  hart.csrs.stored[USTATUS] = hart.csrs.stored[USTATUS] & WERE_ENABLED ? ENABLED : 0;
  hart.nextPc = hart.registers.value(Register.Mepc);
}
