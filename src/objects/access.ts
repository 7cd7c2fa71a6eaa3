import { Fault, type FaultName } from './fault.js';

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
    this.area = Area.Tagged;
    this.passesReadOnly = false;
    this.inOwnFrame = false;
    this.hidden = false;
    return this;
  }

  fault(name: FaultName, reason: string, hint?: string): Fault {
    const { register, offset, width } = this;
    const action = this.writes ? 'store' : 'load';
    return new Fault(name, reason, {
      register,
      hint,
      access: { action, unit: this.slot ? 'slot' : 'bytes', offset, width },
    });
  }
}
