// Entering and leaving a trap handler.
import type { FaultName } from '../../objects/fault.js';
import { MCAUSE, MIE, MPIE, MPP, MPRV, MSTATUS } from './csrs.js';
import { codeBehind, ownsFrameOnDemand, pop } from './frames.js';
import { lacksService } from './services/services.js';
import { data, fault, need, pointerTo, viewOf, type Known, type Value } from './values.js';
import type { World } from './world.js';

/** From cause 24, and from cause 48. */
// prettier-ignore
const OWN_FAULTS: readonly FaultName[] = [
  'null-dereference', 'not-a-pointer', 'out-of-bounds', 'type-mismatch', 'write-protected', 'code-access',
  'bad-jump-target', 'code-check',
  'dangling-reference', 'frame-state', 'frame-slot', 'bad-return', 'bad-allocation', 'heap-overflow',
  'stack-overflow', 'unknown-service', 'use-after-free', 'invalid-free', 'privilege-violation',
];

function causeOf({ flat, attempt, machineMode }: World, fault?: FaultName): number {
  if (!fault) return machineMode ? 11 : 8;
  if (fault === 'illegal-instruction' || (fault === 'privilege-violation' && flat)) return 2;
  if (fault === 'breakpoint') return 3;
  const place = OWN_FAULTS.indexOf(fault);
  if (place >= 0) return place < 8 ? 24 + place : 40 + place;
  return (!attempt ? 0 : attempt.writes ? 6 : 4) + Number(fault === 'access-fault');
}

function trapValueOf(world: World, fault?: FaultName): Known {
  const { attempt, pc } = world;
  if (!fault) return 0;
  if (fault === 'breakpoint') return world.address;
  if (fault === 'illegal-instruction' || fault === 'privilege-violation') {
    const word = world.wordAt(pc.code, pc.index) ?? 0;
    return (word & 3) === 3 ? word : word & 0xffff;
  }
  if (!attempt) return world.flat?.lastTarget;
  const base = viewOf(world.get(attempt.base));
  return base === undefined ? undefined : (base + attempt.offset) | 0;
}

/** The bits of RARS's ustatus, which is CSR 0. */
const [UIE, UPIE] = [0x01, 0x10];

/** What ucause gets, if RARS would trap too. It would not for an address where it has memory or devices. */
function userCauseOf(world: World, fault: FaultName): number | undefined {
  const { attempt, pc } = world;
  if (!(world.plainCsrs[0] & UIE)) return undefined;
  if (world.wordAt(pc.code, pc.index) === 0x73)
    return fault === 'unknown-service' && lacksService(world) ? 8 : undefined;
  if (
    fault === 'illegal-instruction' ||
    fault === 'misaligned-access' ||
    (fault === 'access-fault' && !attempt)
  )
    return causeOf(world, fault);
  if (!attempt || !['access-fault', 'null-dereference', 'not-a-pointer'].includes(fault)) return undefined;
  const address = need(trapValueOf(world, fault));
  if (address >= 0x10000000 || address >> 16 === -1) return undefined;
  return (attempt.writes ? 6 : 4) + Number(address % attempt.width === 0);
}

/** For a fault, or else for `ecall`. */
export function hasTrapHandler(world: World, fault?: FaultName): boolean {
  const { mtvec } = world.csrs;
  if (mtvec.kind === 'data' && mtvec.bits === 0) return false;
  return world.dialect !== 'rars' || (fault !== undefined && userCauseOf(world, fault) !== undefined);
}

const placeIn = (world: World, value: Value): World['pc'] =>
  world.flat ? { code: world.pc.code, index: need(viewOf(value)) } : codeBehind(value, 0);

/** With no fault, it is for an `ecall`. */
export function enterTrap(world: World, fault?: FaultName): void {
  const { plainCsrs, csrs, pc } = world;
  const { code, index } = placeIn(world, csrs.mtvec);
  const status = plainCsrs[MSTATUS];
  csrs.mepc = world.flat ? data(pc.index) : pointerTo(pc.code, pc.index);
  if (world.dialect === 'rars') {
    csrs.mtval = data(world.attempt || fault === 'access-fault' ? trapValueOf(world, fault) : 0);
    plainCsrs[MCAUSE] = userCauseOf(world, fault!)!;
    plainCsrs[0] = UPIE;
  } else {
    csrs.mtval = data(trapValueOf(world, fault));
    plainCsrs[MCAUSE] = causeOf(world, fault);
    plainCsrs[MSTATUS] =
      (status & ~(MIE | MPIE | MPP)) | (status & MIE ? MPIE : 0) | (world.machineMode ? MPP : 0);
    world.machineMode = true;
  }
  if (world.stack.owned) [world.top.interrupted, world.top.waitsAt] = [true, world.address];
  world.reservation = undefined;
  world.unretired++;
  world.next = { code, index: index & ~3 };
}

function resume(world: World): void {
  world.next = placeIn(world, world.csrs.mepc);
  if (ownsFrameOnDemand(world)) pop(world);
  if (world.stack.owned) world.top.interrupted = false;
}

export function returnFromUserTrap(world: World): void {
  if (world.dialect !== 'rars') fault('illegal-instruction');
  resume(world);
  world.plainCsrs[0] = world.plainCsrs[0] & UPIE ? UIE : 0;
}

export function returnFromTrap(world: World): void {
  const status = world.plainCsrs[MSTATUS];
  world.requireMachineMode();
  resume(world);
  world.machineMode = (status & MPP) === MPP;
  world.plainCsrs[MSTATUS] =
    (status & ~(MIE | MPP | (world.machineMode ? 0 : MPRV))) | MPIE | (status & MPIE ? MIE : 0);
}
