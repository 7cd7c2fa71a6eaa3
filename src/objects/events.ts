// The one stream of events. The trace, the profile, the logs and users' plug-ins all listen here.
import type { Decoded } from '../isa/instruction.js';
import type { Access } from './access.js';
import type { Fault } from './fault.js';
import type { HeaderTag } from './words.js';

export type CollectorEvent =
  | {
      readonly kind: 'heap-collection';
      readonly pauseMilliseconds: number;
      readonly liveBytes: number;
      readonly freedBytes: number;
      readonly liveObjects: number;
      readonly liveBoxes: number;
    }
  | { readonly kind: 'sweep-cycle'; readonly oldKey: number; readonly newKey: number }
  | {
      readonly kind: 'key-sweep';
      /** Of its last step, if it ran beside the program. */
      readonly pauseMilliseconds: number;
      readonly keysFreed: number;
      readonly pointersPoisoned: number;
      readonly popCounter: number;
    };

/**
 * An event whose name ends in -ing comes before its instruction has changed anything, so a listener may throw a
 * Fault. It comes again if the instruction starts again, after a collection or a wait for input.
 */
export interface Observer {
  /** A handler is about to try the instruction at the pc. */
  attempting?(): void;
  /** It has completed or trapped, and the pc has moved on. */
  retired?(address: number, decoded: Decoded | undefined): void;
  /** It has passed the machine's own rules. */
  accessing?(access: Access): void;
  allocating?(tag: HeaderTag, dataBytes: number, slots: number): void;
  allocated?(base: number): void;
  freeing?(base: number): void;
  boxed?(action: 'make' | 'reuse' | 'open', kind: 'primitive' | 'pointer', address: number): void;
  keyChecked?(register: number, passed: boolean): void;
  /** Neither this nor `pushed` tells of a frame on demand, until it becomes an ordinary one. */
  pushing?(size: number, shape: number): void;
  pushed?(base: number): void;
  popping?(base: number): void;
  calling?(target: number): void;
  returning?(target: number): void;

  faulted?(fault: Fault, handled: boolean): void;
  /** Nothing reaches this object, which was never freed. It still stands. */
  reclaimed?(base: number): void;
  collected?(event: CollectorEvent): void;
  /** After each piece of a collector's work, with the words of memory that it touched. */
  worked?(collector: 'heap' | 'keys', wordsRead: number, wordsWritten: number): void;
}

type EventName = keyof Observer;
type Listener = (...values: unknown[]) => void;

/** The host tells of these, whichever engine runs. */
const HOST_EVENTS: readonly EventName[] = ['attempting', 'faulted', 'reclaimed', 'collected', 'worked'];

// prettier-ignore
const INSTRUCTION_EVENTS: readonly EventName[] = [
  'retired', 'accessing', 'allocating', 'allocated', 'freeing', 'boxed', 'keyChecked', 'pushing', 'pushed', 'popping',
  'calling', 'returning',
];

const EVENT_NAMES = [...HOST_EVENTS, ...INSTRUCTION_EVENTS];

export const needsInterpreter = (observer: Observer): boolean =>
  INSTRUCTION_EVENTS.some((name) => observer[name]);

/** The interpreter's shortcuts for loads and stores tell of none of these. */
export const watchesMemory = ({ accessing, boxed, keyChecked }: Observer): boolean =>
  (accessing ?? boxed ?? keyChecked) !== undefined;

/** Every stream has the same shape, so an event that nobody hears costs one test. */
const SILENCE = Object.fromEntries(EVENT_NAMES.map((name) => [name, undefined]));

export const newEventStream = (): Observer => ({ ...SILENCE });

/** Returns what undoes it, which holds until another observer is added. */
export function addObserver(stream: Observer, observer: Observer): () => void {
  const before = { ...stream };
  const listeners = stream as Record<EventName, Listener | undefined>;
  for (const name of EVENT_NAMES) {
    const [earlier, added] = [listeners[name], (observer[name] as Listener | undefined)?.bind(observer)];
    if (!added) continue;
    listeners[name] = earlier ? (a, b, c) => (earlier(a, b, c), added(a, b, c)) : added;
  }
  return () => void Object.assign(stream, before);
}
