import { Fault, type FaultDetails, type FaultName } from './fault.js';

export enum Area {
  Tagged,
  Raw,
  Device,
}

/** One attempt to reach memory, and what the rules found. A machine has one, which it fills in each time. */
export class Access {
  register = 0;
  offset = 0;
  width = 0;
  writes = false;
  slot = false;
  /** The register that a store takes its value from. */
  source = 0;
  /** It moves only a pointer or null, as `lp` and `sp` do. */
  pointersOnly = false;
  /** A plain load, or a plain store of data. Nothing else may ever be misaligned. */
  plain = false;

  /** Where the access lands: in memory, or in a device. */
  address = 0;
  area = Area.Tagged;
  /** Pointers loaded from here are read-only. */
  passesReadOnly = false;
  /** It lands in the running routine's own frame. */
  inOwnFrame = false;
  /** It lands in one of that frame's hidden slots. */
  hidden = false;

  begin(register: number, offset: number, width: number, writes: boolean, slot: boolean): this {
    this.register = register;
    this.offset = offset;
    this.width = width;
    this.writes = writes;
    this.slot = slot;
    this.source = 0;
    this.pointersOnly = false;
    this.plain = false;
    this.area = Area.Tagged;
    this.passesReadOnly = false;
    this.inOwnFrame = false;
    this.hidden = false;
    return this;
  }

  /** It moves one tagged word, and so may move a pointer. */
  get isWholeWord(): boolean {
    return this.area === Area.Tagged && this.width === 4 && (this.address & 3) === 0;
  }

  /** In the same word as `address`, unless the access is misaligned. */
  get lastAddress(): number {
    return this.address + this.width - 1;
  }

  get details(): FaultDetails {
    const { register, offset, width } = this;
    const action = this.writes ? 'store' : 'load';
    return { register, access: { action, unit: this.slot ? 'slot' : 'bytes', offset, width } };
  }

  fault(name: FaultName, reason: string, hint?: string): Fault {
    return new Fault(name, reason, { ...this.details, hint });
  }
}
