// What is known at a point of a region. Each fact spares a check or a load.
import { Kind, READ_ONLY } from '../objects/pointers.js';
import type { Operand } from '../wasm/expressions.js';

/** A set of the values that a tag's low four bits may have. */
export type Kinds = number;
export const only = (kind: Kind): Kinds => 1 << kind;
export const DATA: Kinds = 1;
/** With or without the read-only mark. */
export const FRAME_POINTERS: Kinds = only(Kind.Frame) | only(Kind.Frame | READ_ONLY);
export const ANY_KIND: Kinds = 0xffff;

export interface Reach {
  /** The bytes from value + low up to value + high have passed their checks. */
  readonly low: number;
  readonly high: number;
  /** The value is a multiple of 4. */
  readonly aligned: boolean;
}

/** A static object or code object, by the tag and attribute that a pointer to it has. */
export interface FixedObject {
  readonly tag: number;
  readonly attribute: number;
}

export interface Known {
  readonly kinds: Kinds;
  readonly constant?: number;
  readonly object?: FixedObject;
  readonly reach?: Reach;
  /** Registers with the same origin have the same tag, so what is learnt of one holds of all. */
  readonly origin?: number;
  /** If it is a pointer: its distance from its base. */
  readonly index?: number;
  /** If it points into a frame, that frame is growable and has passed the key check. */
  readonly live?: boolean;
  /** If it points into a frame: the number of the variable that it is narrowed to, or 0 for none. */
  readonly variable?: number;
}

/** No real register: it holds a constant for the length of one instruction, in the facts alone. */
export const STAND_IN = 32;

/** `known`, but for what `changes` says. The result always has the same shape, which keeps V8 quick. */
export function changed(known: Known, changes: Partial<Known>): Known {
  const { kinds, constant, object, reach, origin, index, live, variable } = known;
  return Object.assign({ kinds, constant, object, reach, origin, index, live, variable }, changes);
}

export const UNKNOWN = changed({ kinds: ANY_KIND }, {});
export const SOME_DATA = changed(UNKNOWN, { kinds: DATA });
const ZERO = changed(SOME_DATA, { constant: 0 });

/**
 * A tag and attribute that have not been written to the register file. Most are replaced before they need be,
 * and after a side exit the host writes them.
 */
export interface LateTag {
  readonly register: number;
  /** The register whose place in memory has them; without one, they are the constants below. */
  readonly source?: number;
  readonly tag: number;
  readonly attribute: number;
  /** The tag in the register's own place is 0. */
  readonly overData: boolean;
}

export interface FrameFacts {
  readonly shape: number;
  /** From sp to the base: at least this, or exactly. It is a multiple of 4. */
  readonly size: number;
  readonly exact: boolean;
  /** At least. */
  readonly publicBytes: number;
  /** For a frame pushed in this region: the offset from sp of its one return slot, or −1. */
  readonly returnSlot?: number;
  readonly caller?: FrameFacts;
}

function meetReach(a: Reach | undefined, b: Reach | undefined): Reach | undefined {
  if (!a || !b) return undefined;
  // Narrowing by degrees could take a loop many rounds to settle.
  return b.low <= a.low && b.high >= a.high && (b.aligned || !a.aligned) ? a : undefined;
}

/** Returns `a` itself if `b` knows all that it does. */
function meetKnown(a: Known, b: Known): Known {
  if (a === b) return a;
  const kinds = a.kinds | b.kinds;
  const constant = a.constant === b.constant ? a.constant : undefined;
  const object =
    a.object?.tag === b.object?.tag && a.object?.attribute === b.object?.attribute ? a.object : undefined;
  const reach = meetReach(a.reach, b.reach) ?? meetReach(b.reach, a.reach);
  // What is said of a pointer holds of all data.
  const [one, other] = [a.kinds === DATA ? b : a, b.kinds === DATA ? a : b];
  const live = one.live && other.live ? true : undefined;
  const variable = one.variable === other.variable ? one.variable : undefined;
  const index = one.index === other.index ? one.index : undefined;
  const origin = a.origin === b.origin ? a.origin : undefined;
  const same =
    kinds === a.kinds &&
    constant === a.constant &&
    object === a.object &&
    reach === a.reach &&
    origin === a.origin &&
    (kinds === DATA || (live === a.live && variable === a.variable && index === a.index));
  return same ? a : { kinds, constant, object, reach, origin, index, live, variable };
}

function meetFrame(a: FrameFacts | undefined, b: FrameFacts | undefined): FrameFacts | undefined {
  if (a === b) return a;
  if (!a || !b || a.shape !== b.shape) return undefined;
  const met: FrameFacts = {
    shape: a.shape,
    size: Math.min(a.size, b.size),
    exact: a.exact && b.exact && a.size === b.size,
    publicBytes: Math.min(a.publicBytes, b.publicBytes),
    returnSlot: a.returnSlot === b.returnSlot ? a.returnSlot : undefined,
    caller: meetFrame(a.caller, b.caller),
  };
  return (Object.keys(met) as (keyof FrameFacts)[]).every((key) => met[key] === a[key]) ? a : met;
}

export class Facts {
  registers: Known[];
  /** The registers whose value is in a local, as bits. */
  cached = 0;
  /** Those whose value is not in memory yet, and those whose tag is not. */
  dirty = 0;
  lateTags: readonly LateTag[] = [];
  /** Instructions run since the budget was last brought up to date. */
  spent = 0;
  /** Whether the running routine owns the top frame, and what that frame is like. */
  owned: boolean | undefined = undefined;
  frame: FrameFacts | undefined = undefined;
  /** A tag that is in a local, for the length of one instruction. */
  pinned: { readonly register: number; readonly tag: Operand } | undefined = undefined;

  /** `blank` is what holds of any register at any time. */
  constructor(
    private readonly blank: Known,
    registers?: Known[],
  ) {
    this.registers = registers ?? new Array<Known>(STAND_IN + 1).fill(blank).fill(ZERO, 0, 1);
  }

  clone(): Facts {
    const copy = new Facts(this.blank, this.registers.slice());
    copy.cached = this.cached;
    copy.dirty = this.dirty;
    copy.lateTags = this.lateTags;
    copy.spent = this.spent;
    copy.owned = this.owned;
    copy.frame = this.frame;
    copy.pinned = this.pinned;
    return copy;
  }

  /** For after code that may have changed anything. */
  forgotten(): Facts {
    return new Facts(this.blank);
  }

  /** Keeps only what `other` knows too, and returns whether that lost anything. Both are flushed. */
  meet(other: Facts): boolean {
    const { cached, owned, frame } = this;
    let lost = false;
    for (let register = 1; register < 32; register++) {
      const met = meetKnown(this.registers[register], other.registers[register]);
      lost ||= met !== this.registers[register];
      this.registers[register] = met;
    }
    this.cached &= other.cached;
    if (this.pinned !== other.pinned) this.pinned = undefined;
    if (owned !== other.owned) this.owned = undefined;
    this.frame = meetFrame(frame, other.frame);
    return lost || cached !== this.cached || owned !== this.owned || frame !== this.frame;
  }
}
