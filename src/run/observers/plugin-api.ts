// What a user's plug-in sees. An event's members are read on demand, and hold only while its method runs.
import type { CollectorEvent } from '../../objects/events.js';
import type { Machine } from '../machine.js';
import type { FrameView, ObjectKind, Place, Value, WordView } from '../views/views.js';

export interface PluginEvent {
  /** How many instructions ran before this one. */
  readonly instruction: number;
  /** The innermost place in the user's own code. */
  readonly place: Place;
}

/** It has not happened yet. */
export interface Action extends PluginEvent {
  /** Makes it a fault. `name` is one of the machine's, or lower-case words of your own joined by hyphens. */
  refuse(name: string, reason: string, hint?: string): void;
}

export interface InstructionEvent extends PluginEvent {
  readonly address: number;
  /** Absent if the word is no instruction. */
  readonly mnemonic?: string;
}

/** What a pointer leads to. */
export interface Target {
  readonly area: 'heap' | 'static' | 'stack' | 'device';
  readonly kind: ObjectKind | 'frame' | 'io';
  readonly base: number;
  readonly size: number;
  readonly slots: number;
  /** For a heap object: how many instructions ran before the one that made it. A collection does not change it. */
  readonly made?: number;
}

export interface AccessEvent extends Action {
  readonly action: 'load' | 'store';
  readonly pointer: Value;
  /** Absent on the flat machine, as is `held`. */
  readonly object?: Target;
  readonly address: number;
  readonly width: number;
  /** The word at the address, as it is before the access. */
  readonly held?: WordView;
  /** What a store stores. */
  readonly value?: Value;
}

export interface AllocateEvent extends Action {
  readonly kind: ObjectKind;
  readonly size: number;
  readonly slots: number;
}

export interface ObjectEvent extends PluginEvent {
  readonly object: Target;
}

export interface BoxEvent extends PluginEvent {
  readonly action: 'make' | 'reuse' | 'open';
  readonly kind: 'primitive' | 'pointer';
}

export interface KeyEvent extends PluginEvent {
  readonly pointer: Value;
  readonly passed: boolean;
}

export interface PushEvent extends Action {
  readonly kind: FrameView['kind'];
  /** In bytes, with any slots. */
  readonly size: number;
}

export interface PopEvent extends Action {
  readonly frame: FrameView;
}

export interface TransferEvent extends Action {
  readonly target: Place;
}

export interface FaultEvent extends PluginEvent {
  readonly name: string;
  readonly reason: string;
  /** The program's own trap handler takes it. */
  readonly handled: boolean;
}

export interface Plugin {
  /** Of this interface. */
  readonly version?: 1;
  readonly name?: string;
  start?(machine: Machine): void;
  retire?(event: InstructionEvent): void;
  access?(event: AccessEvent): void;
  allocate?(event: AllocateEvent): void;
  free?(event: ObjectEvent & Action): void;
  /** A collection has found that nothing reaches an object, which was never freed. */
  reclaim?(event: ObjectEvent): void;
  box?(event: BoxEvent): void;
  key?(event: KeyEvent): void;
  push?(event: PushEvent): void;
  pop?(event: PopEvent): void;
  call?(event: TransferEvent): void;
  return?(event: TransferEvent): void;
  fault?(event: FaultEvent): void;
  collect?(event: CollectorEvent): void;
  /** Text to print, or data for JSON. */
  report?(): unknown;
}

export interface PluginReport {
  readonly name: string;
  readonly report: unknown;
}
