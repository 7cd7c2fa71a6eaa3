// The state of the vector unit, and what its instructions share.
import type { Decoded, Instruction } from '../instruction.js';
import { VXRM, VXSAT, csrsOf, type BoundCsr } from './csrs.js';
import { Group, type RegisterFile } from './group.js';
import { ELEN, VILL, VectorPlace, lmulOf, sewOf, vlmaxOf } from './layout.js';
import { Transfer } from './transfer.js';

/** What a machine gives its vector unit. */
export interface VectorHost {
  readonly memory: ArrayBufferLike;
  /** An x register as data: a pointer gives its integer view. */
  scalar(register: number): number;
  setScalar(register: number, value: number): void;
  /** The fault to throw. */
  illegal(reason: string): unknown;
  /** Both go through the pointer in the x register `base`, and throw before they change any memory. */
  load(base: number, transfer: Transfer): void;
  store(base: number, transfer: Transfer): void;
}

/** The fields that lie at the same place in every vector instruction. `vd` is also a store's vs3. */
export interface Fields {
  readonly word: number;
  readonly vd: number;
  readonly vs1: number;
  readonly vs2: number;
  readonly masked: boolean;
}

/** Carries out an instruction. Its x registers and its immediate are in `decoded`. */
export type Run = (decoded: Decoded) => void;

/** Makes the checks that depend on vtype alone, and gives what runs the instruction while vtype stays. */
export type Prepare = (unit: VectorUnit, fields: Fields) => Run;

export interface VectorEffect {
  readonly kind: 'vector';
  readonly prepare: Prepare;
  /** It reaches memory through the pointer in rs1. */
  readonly accesses?: 'load' | 'store';
  /** It runs even while vill is set. */
  readonly ignoresType?: boolean;
  /** Its draft names it but leaves it undefined. The assembler and the machine refuse it with this sentence. */
  readonly deferred?: string;
}

export interface VectorCsr {
  read(unit: VectorUnit): number;
  write?(unit: VectorUnit, value: number): void;
}

/** What an extension adds to the unit. */
export interface VectorParts {
  readonly instructions: readonly Instruction[];
  /** By number. */
  readonly csrs?: Readonly<Record<number, VectorCsr>>;
  /** The bits of vcsr that it makes writable. */
  readonly vcsrBits?: number;
  /** State of its own, which starts as zeros and is part of every snapshot. */
  readonly storageBytes?: number;
  /** The least and the most bits that its registers may have. */
  readonly vlens?: readonly [number, number];
}

/** The bytes of the CSRs, the registers and the drafts' own state. */
export type VectorState = Uint8Array;

const NO_TYPE =
  'vtype is not valid (vill): first run vsetvli, with e8 and at least mf4, e16 and at least mf2, or e32 and at least m1';

function fieldsOf(word: number): Fields {
  const [vd, vs1, vs2] = [7, 15, 20].map((low) => (word >> low) & 31);
  return { word, vd, vs1, vs2, masked: (word & (1 << 25)) === 0 };
}

export class VectorUnit implements RegisterFile {
  readonly bytes: Int8Array;
  readonly halves: Int16Array;
  readonly words: Int32Array;
  readonly v0: Group;
  readonly transfer = new Transfer();
  readonly csrs: Readonly<Record<number, BoundCsr | undefined>>;
  private readonly memory: Int32Array;
  private readonly state: Uint8Array;
  private made?: Group[];
  private readonly storages = new Map<string, DataView>();

  /** `parts` has the extensions that are on, by name. */
  constructor(
    readonly host: VectorHost,
    readonly vlen: number,
    parts: ReadonlyMap<string, VectorParts>,
  ) {
    const { memory } = host;
    let end = VectorPlace.Registers + 4 * vlen;
    for (const [name, { storageBytes = 0 }] of parts) {
      this.storages.set(name, new DataView(memory, end, storageBytes));
      end += storageBytes;
    }
    this.memory = new Int32Array(memory, 0, VectorPlace.Registers >> 2);
    this.state = new Uint8Array(memory, VectorPlace.Vl, end - VectorPlace.Vl);
    this.bytes = new Int8Array(memory, VectorPlace.Registers, end - VectorPlace.Registers);
    this.halves = new Int16Array(memory, VectorPlace.Registers, 2 * vlen);
    this.words = new Int32Array(memory, VectorPlace.Registers, vlen);
    this.memory[VectorPlace.RegisterBytes >> 2] = vlen / 8;
    this.setType(VILL);
    this.v0 = this.mask(0);
    this.csrs = csrsOf(this, [...parts.values()]);
  }

  /** An extension's own state. The view stays good for the life of the unit. */
  storage(extension: string): DataView {
    return this.storages.get(extension)!;
  }

  get vl(): number {
    return this.memory[VectorPlace.Vl >> 2];
  }

  set vl(value: number) {
    this.memory[VectorPlace.Vl >> 2] = value;
  }

  get vstart(): number {
    return this.memory[VectorPlace.Vstart >> 2];
  }

  set vstart(value: number) {
    this.memory[VectorPlace.Vstart >> 2] = value;
  }

  get vcsr(): number {
    return this.memory[VectorPlace.Vcsr >> 2];
  }

  set vcsr(value: number) {
    this.memory[VectorPlace.Vcsr >> 2] = value;
  }

  get vtype(): number {
    return this.memory[VectorPlace.Vtype >> 2];
  }

  get vlmax(): number {
    return this.memory[VectorPlace.Vlmax >> 2];
  }

  /** In bits. */
  get sew(): number {
    return sewOf(this.vtype);
  }

  get lmul(): number {
    return lmulOf(this.vtype);
  }

  setType(vtype: number): void {
    const vlmax = vlmaxOf(vtype, this.vlen);
    this.memory[VectorPlace.Vlmax >> 2] = vlmax;
    this.memory[VectorPlace.Vtype >> 2] = vlmax > 0 ? vtype : VILL;
  }

  capture(): VectorState {
    return this.state.slice();
  }

  restore(state: VectorState): void {
    this.state.set(state);
  }

  /** What runs one instruction of a program. Its checks are made again only when vtype has changed. */
  runnerFor({ prepare, ignoresType, deferred }: VectorEffect, word: number): Run {
    if (deferred) throw this.host.illegal(deferred);
    const fields = fieldsOf(word);
    let preparedFor = -1;
    let run: Run;
    return (decoded) => {
      const vtype = ignoresType ? 0 : this.vtype;
      if (vtype !== preparedFor) {
        this.require(vtype !== VILL, NO_TYPE);
        run = prepare(this, fields);
        preparedFor = vtype;
      }
      run(decoded);
      this.vstart = 0;
    };
  }

  /** For observers: the operands that an instruction would have now, its destination last. A reserved form has none. */
  groupsOf({ prepare, ignoresType }: VectorEffect, word: number): Group[] {
    const made: Group[] = (this.made = []);
    try {
      if (this.vtype !== VILL || ignoresType) prepare(this, fieldsOf(word));
      return made;
    } catch {
      return [];
    } finally {
      this.made = undefined;
    }
  }

  /** The rule behind `illegal-instruction`, for the reserved forms of vector instructions. */
  require(holds: boolean, otherwise: string): void {
    if (!holds) throw this.host.illegal(otherwise);
  }

  requireFreshStart(): void {
    this.require(this.vstart === 0, 'this instruction cannot resume, and vstart is not 0');
  }

  /** An operand with elements of `bits`. Unless `size` says otherwise, it has room for as many as vtype allows. */
  group(register: number, bits = this.sew, size = (this.lmul * bits) / this.sew): Group {
    this.require(
      bits >= 8 && bits <= ELEN,
      `an operand would have ${bits}-bit elements, and Zve32x has 8, 16 and 32`,
    );
    this.require(size <= 8, `an operand would take ${size} registers, and the most is 8`);
    this.require(
      register % Math.ceil(size) === 0,
      `v${register} cannot start a group of ${size} registers: its number must be a multiple of ${size}`,
    );
    const group = new Group(this, register, bits, size);
    this.made?.push(group);
    return group;
  }

  mask(register: number): Group {
    const group = new Group(this, register, 1, 1);
    this.made?.push(group);
    return group;
  }

  /** For a result that is written while each element of a source is still needed. */
  requireApart(result: Group, source: Group): void {
    this.require(
      !result.overlaps(source),
      `the destination v${result.register} must not overlap the source v${source.register}`,
    );
  }

  requireMaskKept(result: Group, masked: boolean): void {
    this.require(!masked || result.register !== 0, 'the destination must not be v0, which holds the mask');
  }

  /** Operands of different widths may overlap only where going up the elements overwrites none before it is read. */
  requireSafeOverlap(result: Group, source: Group): void {
    const isSafe =
      result.bits < source.bits
        ? result.register === source.register
        : result.bits === source.bits || (source.size >= 1 && result.end === source.end);
    if (!isSafe) this.requireApart(result, source);
  }

  isActive(masked: boolean, index: number): boolean {
    return !masked || this.v0.get(index) === 1;
  }

  /** What vxrm adds to a number that lost bits: its last bit, the first one lost, and whether any after that was set. */
  private roundingIncrement(last: number, half: number, rest: number): number {
    switch ((this.vcsr & VXRM) >> 1) {
      case 0:
        return half;
      case 1:
        return half & (rest | last);
      case 2:
        return 0;
      default:
        return ~last & (half | rest);
    }
  }

  /** A whole number of up to 53 bits, shifted right under vxrm. */
  shiftRounding(value: number, shift: number): number {
    if (shift === 0) return value;
    if ((value | 0) === value && shift < 31) {
      const lost = value << (32 - shift);
      return (value >> shift) + this.roundingIncrement((value >> shift) & 1, lost >>> 31, +(lost << 1 !== 0));
    }
    const scale = 2 ** shift;
    const kept = Math.floor(value / scale);
    const twiceLost = 2 * (value - kept * scale);
    const rest = twiceLost !== 0 && twiceLost !== scale;
    return kept + this.roundingIncrement(kept & 1, +(twiceLost >= scale), +rest);
  }

  /** The nearest number from `least` to `most`. It sets vxsat if that is another. */
  clamp(value: number, least: number, most: number): number {
    if (value >= least && value <= most) return value;
    this.vcsr |= VXSAT;
    return value < least ? least : most;
  }

  saturate(value: number, bits = this.sew): number {
    const most = ~(-1 << (bits - 1));
    return this.clamp(value, ~most, most);
  }

  saturateUnsigned(value: number): number {
    return this.clamp(value, 0, -1 >>> (32 - this.sew));
  }
}
