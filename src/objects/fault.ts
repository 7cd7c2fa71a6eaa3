// prettier-ignore
export const FAULT_NAMES = [
  'illegal-instruction', 'privilege-violation', 'breakpoint', 'misaligned-access', 'null-dereference',
  'not-a-pointer', 'out-of-bounds', 'type-mismatch', 'write-protected', 'code-access', 'bad-jump-target',
  'code-check', 'dangling-reference', 'frame-state', 'frame-slot', 'bad-return', 'bad-allocation',
  'heap-overflow', 'stack-overflow', 'unknown-service', 'use-after-free', 'invalid-free', 'access-fault',
] as const;

export type FaultName = (typeof FAULT_NAMES)[number];

export interface AttemptedAccess {
  readonly action: 'load' | 'store' | 'fetch';
  readonly unit: 'bytes' | 'slot';
  /** From the pointer's own index, in bytes or slots. */
  readonly offset: number;
  readonly width: number;
}

export interface FaultDetails {
  /** The register that holds the pointer at fault. Faults are precise, so it still does. */
  readonly register?: number;
  readonly access?: AttemptedAccess;
  readonly hint?: string;
  /** What mtval gets, if not the address of the access. */
  readonly trapValue?: number;
  /** The plug-in whose rule this is. */
  readonly refusedBy?: string;
}

/** Thrown by a rule before its instruction has changed anything. No Error, as a host stack is of no use. */
export class Fault {
  constructor(
    readonly name: FaultName,
    readonly reason: string,
    readonly details: FaultDetails = {},
  ) {}
}

/** Thrown, like a fault, by an instruction that can start again once a collector has made room. */
export class Shortage {
  constructor(
    readonly resource: 'heap' | 'keys',
    readonly bytes = 0,
    /** Wanted beside those, in one piece, among objects that never move. */
    readonly fixedBytes = 0,
  ) {}
}

/** Only a machine with a check disabled can get here. */
export function corruptMemory(what: string): Fault {
  return new Fault('access-fault', `the machine's own bookkeeping was overwritten: ${what}`, {
    hint: 'a check is disabled, so an earlier bad access went through',
  });
}
