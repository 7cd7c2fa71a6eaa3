// Finds the service that an ecall asks for.
import { once } from '../../isa/define.js';
import { Fault } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import type { Dialect } from '../dialects.js';
import { Errno } from '../files/errors.js';
import type { Hart } from '../hart.js';
import { CONSOLE_SERVICES, exitWith } from './console-services.js';
import { FILE_SERVICES } from './file-services.js';
import { rarsServices } from './rars-services.js';
import { ripesServices } from './ripes-services.js';
import { doubt, serviceMap, type Service, type ServiceRow } from './service.js';
import { TIME_AND_CHANCE } from './time-and-chance.js';
import { venusServices } from './venus-services.js';

const { A0, A7 } = Register;

export const ALLOCATE_SERVICE = 9;

export interface ServiceSet {
  /** It holds the service's number. */
  readonly register: 'a0' | 'a7';
  readonly services: () => ReadonlyMap<number, Service>;
}

const setOf = (register: ServiceSet['register'], rows: () => readonly ServiceRow[]): ServiceSet => ({
  register,
  services: once(() => serviceMap(rows())),
});

const inOrder = (rows: readonly ServiceRow[]): ServiceRow[] => rows.toSorted(([a], [b]) => a - b);

export const SERVICE_SETS: Readonly<Record<Dialect['services'], ServiceSet>> = {
  common: setOf('a7', () => [
    ...inOrder([...CONSOLE_SERVICES, ...TIME_AND_CHANCE]),
    [94, 'exit', 'with code a0', (hart) => exitWith(hart.registers.value(A0))],
    ...FILE_SERVICES,
  ]),
  rars: setOf('a7', () => inOrder(rarsServices())),
  venus: setOf('a0', venusServices),
  ripes: setOf('a7', () => inOrder(ripesServices())),
};

/** Up to here a number is more likely a classroom simulator's than Linux's. */
const LAST_CLASSROOM_SERVICE = 60;
const LAST_LINUX_CALL = 511;

function withoutScreen({ dialect }: Hart, number: number): Fault | undefined {
  const isSound = number === 31 || number === 33;
  const isDialog = number >= 50 && number <= LAST_CLASSROOM_SERVICE;
  if (!(isSound || isDialog) || !['common', 'rars'].includes(dialect.services)) return undefined;
  const other =
    number === 31 && !dialect.name ? '. If it is the cycle count of Ripes, add --dialect ripes' : '';
  return new Fault(
    'unknown-service',
    `service ${number} ${isSound ? 'plays a sound' : 'opens a dialog'} in RARS, and zor has only a console`,
    { hint: isSound ? `leave the call out${other}` : 'print with service 4, and read with 5, 6, 7 or 8' },
  );
}

/** The rule behind `unknown-service`. */
function unknownService(hart: Hart, number: number): Fault {
  const { registers, dialect } = hart;
  const { register } = SERVICE_SETS[dialect.services];
  const [rival, other] = register === 'a7' ? (['venus', A0] as const) : (['rars', A7] as const);
  const meant = registers.tag(other) === 0 && SERVICE_SETS[rival].services().get(registers.value(other));
  const hint = meant
    ? `${SERVICE_SETS[rival].register} holds ${registers.value(other)}, the number of '${meant.name}'; here the number goes in ${register}. To take it from there, use --dialect ${rival}`
    : `'zor explain ${dialect.services === 'common' ? 'ecall' : dialect.services}' lists the services`;
  const what = dialect.services === 'common' ? 'host service' : `service of ${dialect.title}`;
  return new Fault('unknown-service', `${register} holds ${number}, which is no ${what}`, {
    hint,
    trapValue: number,
  });
}

/** A C library tries a call, and manages without it. */
function answersLikeLinux({ hasObjects, dialect }: Hart, number: number): boolean {
  if (hasObjects || dialect.services !== 'common') return false;
  return number > (dialect.name === 'gnu' ? 0 : LAST_CLASSROOM_SERVICE);
}

export function callService(hart: Hart): void {
  const { register, services } = SERVICE_SETS[hart.dialect.services];
  const number = hart.registers.value(register === 'a7' ? A7 : A0);
  const own = hart.dialect.services === 'common' ? hart.ownService(number) : undefined;
  const run = own ?? services().get(number)?.run;
  if (run) return run(hart as never);
  if (!answersLikeLinux(hart, number)) throw withoutScreen(hart, number) ?? unknownService(hart, number);
  if (number > LAST_LINUX_CALL) {
    const hint = "'zor explain ecall' lists the services; --dialect gnu gives ENOSYS with no warning";
    doubt(
      hart,
      'no-linux-call',
      `there is no service ${number}, so the call gave -${Errno.ENOSYS} (ENOSYS)`,
      hint,
    );
  }
  hart.registers.setData(A0, -Errno.ENOSYS);
}
