// What inspection gives: plain, immutable descriptions of a machine at one moment. Addresses are unsigned.

export interface DataValue {
  readonly kind: 'data';
  /** Signed. */
  readonly value: number;
}

export type ObjectKind = 'ordinary' | 'data-only' | 'split';

export interface PointerValue {
  readonly kind: ObjectKind | 'frame' | 'code' | 'return-address' | 'io';
  /** The integer view: base + index. For an io pointer the base is 16 × the device's number. */
  readonly value: number;
  readonly base: number;
  /** Negative inside a frame, whose contents lie below its base. */
  readonly index: number;
  readonly readOnly: boolean;
  /** For a frame pointer. Once poisoned, the key that it had before. */
  readonly key?: number;
  readonly state: 'live' | 'dangling' | 'poisoned' | 'freed';
  /** For a frame pointer that reaches only one C variable. `index` counts from the variable's start. */
  readonly variable?: { readonly name?: string; readonly size: number; readonly index: number };
}

export type Value = DataValue | PointerValue;

export interface WordView {
  readonly address: number;
  /** The word as it lies in memory. */
  readonly bits: number;
  readonly form:
    | 'raw'
    | 'small-data'
    | 'immediate-primitive'
    | 'pointer'
    | 'immediate-pointer'
    | 'io-pointer'
    | 'return-slot'
    | 'stack';
  /** For a bumper's slot, the number of its stack. */
  readonly value: Value;
}

/** The words of an object or frame. They are read on demand, since an object may have millions. */
export interface Contents {
  /** π. */
  readonly slots: number;
  /** δ, in bytes. */
  readonly size: number;
}

export interface ObjectView extends Contents {
  readonly kind: ObjectKind;
  readonly base: number;
  /** A static object's label. Heap objects have none. */
  readonly name?: string;
  readonly constant: boolean;
  readonly sealed: boolean;
  readonly freed: boolean;
}

export interface FrameView extends Contents {
  readonly kind: 'growable' | 'push' | 'terminal' | 'gate' | 'on-demand';
  readonly base: number;
  /** The address of data byte 0. */
  readonly sp: number;
  readonly stack: number;
  readonly key: number;
  /** Also valid, while the key sweep renumbers this frame. */
  readonly oldKey?: number;
  readonly publicBytes: number;
  /** The address of the instruction that made it. */
  readonly pushedAt: number;
  readonly routine?: string;
  /** Whether the running routine owns it. */
  readonly owned: boolean;
}

export interface Place {
  readonly address: number;
  readonly routine?: string;
  readonly file?: string;
  readonly line?: number;
}

export interface Stats {
  readonly heapCollections: number;
  readonly keySweeps: number;
  readonly popCounter: number;
  readonly boxedPrimitives: number;
  readonly boxedPointers: number;
  readonly objectsAllocated: number;
  readonly bytesAllocated: number;
  /** The most that any collection found live. */
  readonly peakLiveBytes: number;
  readonly framesPopped: number;
  readonly keysFreed: number;
  readonly pointersPoisoned: number;
  readonly traps: number;
  /** With a timing model. */
  readonly cycles?: number;
  /** The pointers that C functions took into their frames, and those of them that got a variable's bounds. */
  readonly framePointers: number;
  readonly narrowedPointers: number;
}
