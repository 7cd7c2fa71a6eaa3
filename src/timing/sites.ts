// What the model needs to know of an instruction, worked out once for each place in the code.
import type { Decoded, Effect, Operation } from '../isa/instruction.js';
import type { Role } from '../isa/operand.js';
import { Register } from '../objects/registers.js';
import type { Core } from './core.js';

export enum Flow {
  Straight,
  Branch,
  /** Its target is in the instruction. */
  Jump,
  /** Its target is in a register. */
  Indirect,
}

/** Those that need what a register keeps of the header behind rs1. */
// prettier-ignore
const THROUGH_RS1: ReadonlySet<Operation> = new Set<Operation>([
  'jalr', 'jlib', 'lr.w', 'sc.w', 'lp', 'lp.r', 'sp', 'sp.r', 'sv', 'rst', 'qdtb', 'qdth', 'qdtw', 'qdtd', 'qpi', 'qsz',
]);

const FLOWS: Partial<Record<Operation, Flow>> = {
  jal: Flow.Jump,
  jalr: Flow.Indirect,
  jlib: Flow.Indirect,
  rtlib: Flow.Indirect,
  mret: Flow.Indirect,
};

/** The base, and the register written, of those whose words do not name them. */
const IMPLIED: Partial<Record<Operation, { readonly base?: Register; readonly rd?: Register }>> = {
  pop: { base: Register.Sp, rd: Register.Sp },
  rtlib: { base: Register.Ra },
  jlib: { rd: Register.Ra },
  ecall: { rd: Register.A0 },
};

/** To the pipeline, the floating-point registers follow the integer ones. */
export const FIRST_FLOAT_REGISTER = 32;

export const movesDouble = (effect: Effect | undefined): boolean =>
  !!effect && 'width' in effect && effect.width === 8;

function floatIn(decoded: Decoded | undefined, role: Role): number | undefined {
  const isNamed = decoded?.instruction.format.operands.some((operand) => operand.role === role);
  return isNamed ? FIRST_FLOAT_REGISTER + decoded![role] : undefined;
}

function latencyOf({ instruction: { mnemonic, effect } }: Decoded, { latency }: Core): number {
  if (/^mul/.test(mnemonic)) return latency.multiply;
  if (/^(div|rem)/.test(mnemonic)) return latency.divide;
  if (effect.kind === 'atomic') return latency.atomic;
  if (/^f(div|sqrt)/.test(mnemonic)) return latency['float-divide'];
  if (/^f(add|sub|mul|n?m(add|sub)|cvt)/.test(mnemonic)) return latency.float;
  if (movesDouble(effect)) return 2;
  return mnemonic === 'ecall' ? latency.service : 1;
}

export class Site {
  readonly rd: number;
  readonly rs1: number;
  readonly rs2: number;
  readonly rs3: number;
  /** The register whose attribute it needs, or x0. */
  readonly base: number;
  readonly flow: Flow;
  readonly length: number;
  /** Its cycles in the execute stage, beyond the first. */
  readonly extraCycles: number;
  readonly isService: boolean;

  /** `decoded` is absent for a word that is no instruction. `number` counts the addresses in the order they were met. */
  constructor(
    readonly address: number,
    readonly decoded: Decoded | undefined,
    readonly number: number,
    core: Core,
  ) {
    const effect = decoded?.instruction.effect;
    const operation = effect?.kind === 'special' ? effect.operation : undefined;
    const implied = operation && IMPLIED[operation];
    const accesses = effect !== undefined && ('width' in effect || effect.kind === 'atomic');
    this.rd = implied?.rd ?? floatIn(decoded, 'fd') ?? decoded?.rd ?? 0;
    this.rs1 = implied?.base ?? floatIn(decoded, 'fs1') ?? decoded?.rs1 ?? 0;
    this.rs2 = floatIn(decoded, 'fs2') ?? decoded?.rs2 ?? 0;
    this.rs3 = floatIn(decoded, 'fs3') ?? decoded?.rs3 ?? 0;
    this.base = accesses || implied?.base || (operation && THROUGH_RS1.has(operation)) ? this.rs1 : 0;
    this.flow = effect?.kind === 'branch' ? Flow.Branch : ((operation && FLOWS[operation]) ?? Flow.Straight);
    this.length = decoded?.length ?? 4;
    this.extraCycles = decoded ? latencyOf(decoded, core) - 1 : 0;
    this.isService = operation === 'ecall';
  }
}

const RECENT_SITES = 1 << 16;

/** It grows with the code that has run, and not with the length of the run. */
export class Sites {
  private readonly recent: Site[];
  private readonly all = new Map<number, Site>();

  constructor(private readonly core: Core) {
    // No instruction has an odd address.
    this.recent = new Array<Site>(RECENT_SITES).fill(new Site(1, undefined, -1, core));
  }

  at(address: number, decoded: Decoded | undefined): Site {
    const site = this.recent[(address >>> 1) & (RECENT_SITES - 1)];
    return site.address === address && site.decoded === decoded ? site : this.find(address, decoded);
  }

  private find(address: number, decoded: Decoded | undefined): Site {
    let site = this.all.get(address);
    if (!site || site.decoded !== decoded) {
      site = new Site(address, decoded, site?.number ?? this.all.size, this.core);
      this.all.set(address, site);
    }
    return (this.recent[(address >>> 1) & (RECENT_SITES - 1)] = site);
  }
}
