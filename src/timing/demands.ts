// Gathers from the event stream what the instruction in hand asks of memory.
import type { Hart } from '../core/hart.js';
import { Area, type Access } from '../objects/access.js';
import type { Observer } from '../objects/events.js';
import { baseOf } from '../objects/pointers.js';
import { Register } from '../objects/registers.js';
import { movesDouble } from './sites.js';

/** Flags. */
export enum Demand {
  Read = 1 << 0,
  Write = 1 << 1,
  /** It reaches a device, and so no cache. */
  Uncached = 1 << 2,
  /** It stores to an odd byte or the upper half of a tagged word. */
  Merge = 1 << 3,
  KeyCheck = 1 << 4,
  OpenPrimitive = 1 << 5,
  OpenPointer = 1 << 6,
  MakeBox = 1 << 7,
  ReuseBox = 1 << 8,
  Allocate = 1 << 9,
  Free = 1 << 10,
  Push = 1 << 11,
  Pop = 1 << 12,
  Trap = 1 << 13,
  /** Without this, the others came from no instruction, but from someone who looked at the machine. */
  Attempt = 1 << 14,
}

/** Each field after `flags` holds only while its flag is set. */
export class Demands {
  flags = 0;
  address = 0;
  width = 0;
  /** An atomic may open one box and make another. */
  openedBox = 0;
  writtenBox = 0;
  /** The base of the object that was made or freed. */
  object = 0;
  /** The base of the frame whose key was checked, and of the one that was pushed or popped. */
  checkedFrame = 0;
  frame = 0;
  /** sp as it was. Whatever moves it is attempted by a handler. */
  spBefore = 0;
  spTagBefore = 0;
  /** A double is two accesses. The other fields are for its second word. */
  firstWord?: Pick<Demands, 'flags' | 'address' | 'openedBox' | 'writtenBox'>;

  /** Gives the flags of the instruction that has retired, and is ready for the next. */
  take(): number {
    const { flags } = this;
    this.flags = 0;
    return flags & Demand.Attempt ? flags ^ Demand.Attempt : 0;
  }

  observerFor(hart: Hart): Observer {
    const { registers } = hart;
    return {
      // An instruction that starts again tells of everything again.
      attempting: () => {
        this.flags = Demand.Attempt;
        this.firstWord = undefined;
        this.spBefore = registers.value(Register.Sp);
        this.spTagBefore = registers.tag(Register.Sp);
      },
      accessing: ({ address, width, writes, area }: Access) => {
        if (
          this.flags & (Demand.Read | Demand.Write) &&
          movesDouble(hart.decodeAt(hart.pc)?.instruction.effect)
        ) {
          const { flags, openedBox, writtenBox } = this;
          this.firstWord = { flags, address: this.address, openedBox, writtenBox };
          this.flags = Demand.Attempt;
        }
        this.address = address;
        this.width = width;
        this.flags |= writes ? Demand.Write : Demand.Read;
        if (area === Area.Device) this.flags |= Demand.Uncached;
        else if (writes && area === Area.Tagged && width < 4 && address & width) this.flags |= Demand.Merge;
      },
      boxed: (action, kind, address) => {
        if (action === 'open') {
          this.openedBox = address;
          this.flags |= kind === 'primitive' ? Demand.OpenPrimitive : Demand.OpenPointer;
        } else {
          this.writtenBox = address;
          this.flags |= action === 'make' ? Demand.MakeBox : Demand.ReuseBox;
        }
      },
      keyChecked: (register) => {
        this.checkedFrame = baseOf(registers.tag(register));
        this.flags |= Demand.KeyCheck;
      },
      allocated: (base) => {
        this.object = base;
        this.flags |= Demand.Allocate;
      },
      freeing: (base) => {
        this.object = base;
        this.flags |= Demand.Free;
      },
      pushed: (base) => {
        this.frame = base;
        this.flags |= Demand.Push;
      },
      popping: (base) => {
        this.frame = base;
        this.flags |= Demand.Pop;
      },
      faulted: (_, handled) => {
        this.flags = handled ? Demand.Attempt | Demand.Trap : 0;
      },
    };
  }
}
