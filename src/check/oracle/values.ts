// The oracle's values. A pointer holds the very thing that it points at, so there are no addresses or keys.
import type { CodeObject } from '../../load/program.js';
import type { FaultName } from '../../objects/fault.js';

/** A number is undefined where it was computed from an address or a key, which only the machine has. */
export type Known = number | undefined;

export interface Data {
  readonly kind: 'data';
  readonly bits: Known;
  /** It is the lowest byte of this pointer. */
  readonly lowByteOf?: Pointer;
}

export interface Pointer {
  readonly kind: 'pointer';
  readonly target: Thing | Frame | Code | Device;
  readonly index: Known;
  readonly readOnly: boolean;
  /** Present if a frame pointer is narrowed. */
  readonly variable: Variable | undefined;
  /** Present on a return address. */
  readonly call: Call | undefined;
  /** What `slli` gives back of a frame pointer that `srli` has shifted. */
  readonly shifted: { readonly by: number; readonly index: number } | undefined;
}

export interface Variable {
  /** The index of its first byte. */
  readonly low: Known;
  readonly size: Known;
  readonly scope?: { readonly start: number; readonly end: number };
}

export type Value = Data | Pointer;

export type Word =
  | Value
  | { readonly kind: 'return-slot'; readonly address: Pointer }
  | { readonly kind: 'bumper'; readonly stack: Stack }
  | { readonly kind: 'saved'; readonly value: Pointer; readonly landing: Landing };

/** What one `setjmp` saved. Its two words load as pointers, but no store can make them. */
export interface Landing {
  readonly frame: Frame;
  readonly size: number;
  readonly openCalls?: readonly Call[];
}

/** Words by their number. One that was never written is zero. */
export type Words = Map<number, Word>;

export interface Call {
  readonly fromAnotherObject: boolean;
}

/** An ordinary, data-only or split object. */
export interface Thing {
  readonly kind: 'ordinary' | 'data-only' | 'split';
  readonly origin: 'heap' | 'variable' | 'constant';
  readonly size: number;
  readonly slotCount: number;
  readonly data: Words;
  readonly slots: Words;
  sealed: boolean;
  freed: boolean;
  /** Of a heap object: where, and after how many instructions. */
  made?: { readonly address: number; readonly instruction: number };
  freedAt?: number;
  alignment?: number;
}

export interface Frame {
  readonly kind: 'frame';
  /** `bottom` is the empty frame under a stack, which stands for the host. */
  shape: 'growable' | 'on-demand' | 'push' | 'terminal' | 'gate' | 'bottom';
  readonly caller?: Frame;
  /** The index of sp. It is 0 in a frame of fixed size, and minus the size in one that grows. */
  low: number;
  size: number;
  readonly slotCount: number;
  publicBytes: number;
  /** Those that the function which pushed it declares on the stack. */
  parameterBytes: number | undefined;
  readonly data: Words;
  readonly slots: Words;
  /** By the number of the register that each is for. */
  readonly hidden: Words;
  pushedAt: number;
  /** The link address of its owner's last call, or of the instruction that trapped. */
  waitsAt: number;
  popped: boolean;
  /** A trap stopped its owner. */
  interrupted: boolean;
  /** A handler pushed it on an interrupted frame. */
  readonly borrowed: boolean;
}

export interface Stack {
  top: Frame;
  /** The running routine owns the top frame: on the machine, the colours differ. */
  owned: boolean;
  parked: boolean;
}

export interface Code extends CodeObject {
  readonly kind: 'code';
}

export interface Device {
  readonly kind: 'io';
  readonly number: number;
  readonly size: number;
}

/** The ways in which an instruction stops. It has changed nothing, unless it exits. */
export type Verdict =
  | { readonly status: 'exited'; readonly exitCode: number }
  | { readonly status: 'faulted'; readonly fault: FaultName }
  | { readonly status: 'inconclusive' | 'broken'; readonly reason: string };

export class Stop {
  constructor(readonly verdict: Verdict) {}
}

export function fault(name: FaultName): never {
  throw new Stop({ status: 'faulted', fault: name });
}

export function giveUp(reason: string): never {
  throw new Stop({ status: 'inconclusive', reason });
}

export function need(number: Known): number {
  return number ?? giveUp('the outcome depends on an address or a key');
}

export const data = (bits: Known): Data => ({ kind: 'data', bits });
export const UNKNOWN = data(undefined);
/** A word that is data or a pointer, as an address decides. */
export const UNSURE = data(undefined);
export const ZERO = data(0);

/** Every pointer is made here, with all its fields. One that is spread into a new object costs V8 a class of its own. */
export function newPointer(
  target: Pointer['target'],
  index: Known,
  readOnly: boolean,
  variable?: Variable,
  call?: Call,
  shifted?: Pointer['shifted'],
): Pointer {
  return { kind: 'pointer', target, index, readOnly, variable, call, shifted };
}

export const pointerTo = (target: Pointer['target'], index = 0): Pointer => newPointer(target, index, false);

/** The integer view, which for a pointer is an address. */
export const viewOf = (value: Value): Known => (value.kind === 'data' ? value.bits : undefined);

export function withIndex({ target, readOnly, variable }: Pointer, index: Known): Pointer {
  return newPointer(target, index, readOnly, variable);
}

/** A copy of a return address is a plain code pointer. */
export const copyOf = (value: Value): Value =>
  value.kind === 'pointer' && value.call ? withIndex(value, value.index) : value;

export function isThing(target: Pointer['target']): target is Thing {
  return target.kind === 'ordinary' || target.kind === 'data-only' || target.kind === 'split';
}

export function newThing(kind: Thing['kind'], origin: Thing['origin'], size: number, slotCount = 0): Thing {
  return {
    kind,
    origin,
    size,
    slotCount,
    data: new Map(),
    slots: new Map(),
    sealed: false,
    freed: false,
    made: undefined,
    freedAt: undefined,
    alignment: undefined,
  };
}

export function newFrame(
  shape: Frame['shape'],
  size: number,
  slotCount: number,
  caller?: Frame,
  borrowed = false,
): Frame {
  return {
    kind: 'frame',
    shape,
    caller,
    low: shape === 'growable' || shape === 'on-demand' ? 0 - size : 0,
    size,
    slotCount,
    publicBytes: 0,
    parameterBytes: undefined,
    data: new Map(),
    slots: new Map(),
    hidden: new Map(),
    pushedAt: 0,
    waitsAt: 0,
    popped: false,
    interrupted: false,
    borrowed,
  };
}

export const isFixed = ({ shape }: Frame): boolean =>
  shape === 'push' || shape === 'terminal' || shape === 'gate';
