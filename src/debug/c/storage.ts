// The bytes of a C value, wherever they are: in a frame, an object, flat memory or registers.
import type { CType } from '../../load/dwarf/types.js';
import type { Value, WordView } from '../../run/views/views.js';
import { lastAtOrBelow } from '../../text/search.js';
import { data, flatWord, readWord, wordOf } from '../inspection/fields.js';
import { isFrame, type Field, type ObjectDirectory, type Owner } from '../inspection/object-directory.js';
import type { ReadSet } from '../inspection/read-set.js';

export type Storage =
  | { readonly address: Value }
  /** What the optimiser keeps in registers, or knows to be constant. */
  | { readonly words: readonly (Value | undefined)[]; readonly offset: number };

/** An lvalue of C. */
export interface Typed {
  readonly type: CType;
  /** Or the reason that it has none at the moment. */
  readonly storage: (readSet?: ReadSet) => Storage | string;
  /** The same in every run, a part of one frame or object of this run, wherever the optimiser likes, or a vector register. */
  readonly tenure: 'static' | 'run' | 'moment' | 'register';
}

/** A whole number exactly, a floating-point one, or a word that may be a pointer. */
export type Scalar = bigint | number | Value;

export function advanced(pointer: Value, bytes: number): Value {
  if (pointer.kind === 'data') return data((pointer.value + bytes) | 0);
  return { ...pointer, value: (pointer.value + bytes) >>> 0, index: (pointer.index + bytes) | 0 };
}

export const within = (storage: Storage, bytes: number): Storage =>
  'address' in storage
    ? { address: advanced(storage.address, bytes) }
    : { ...storage, offset: storage.offset + bytes };

/** The word that a pointer leads into. Past the top of a frame, arguments lie in its caller's. */
function wordBehind(directory: ObjectDirectory, pointer: Value): { owner: Owner; field: Field } | undefined {
  if (pointer.kind === 'data') return undefined;
  let owner = directory.targetOf(pointer);
  let offset = pointer.index;
  if (owner && isFrame(owner)) {
    if (offset < 0) offset += owner.base - owner.sp;
    else {
      const caller = directory.frameBases.at(lastAtOrBelow(directory.frameBases, owner.base) + 1);
      owner = caller === undefined ? undefined : directory.ownerAt(caller);
    }
  }
  return owner && { owner, field: { area: 'data', offset: offset & ~3 } };
}

export function wordViewAt(directory: ObjectDirectory, storage: Storage): WordView | undefined {
  const found = 'address' in storage ? wordBehind(directory, storage.address) : undefined;
  return found && wordOf(directory.machine, found.owner, found.field);
}

/** The word that holds the first byte. */
function wordAt(directory: ObjectDirectory, storage: Storage, readSet?: ReadSet): Value | undefined {
  if ('words' in storage) return storage.words[storage.offset >> 2];
  const { machine } = directory;
  if (machine.objectHart) {
    const found = wordBehind(directory, storage.address);
    return found && readWord(machine, found.owner, found.field, readSet);
  }
  const address = (storage.address.value & ~3) >>> 0;
  const word = flatWord(machine, address);
  if (word) readSet?.noteFlatWord(address);
  return word;
}

function misalignment(storage: Storage): number {
  if ('words' in storage) return storage.offset & 3;
  return (storage.address.kind === 'data' ? storage.address.value : storage.address.index) & 3;
}

/** A pointer among the bytes gives those of its integer view. */
export function readBits(
  directory: ObjectDirectory,
  storage: Storage,
  size: number,
  readSet?: ReadSet,
): bigint | undefined {
  const skipped = misalignment(storage);
  let bits = 0n;
  for (let at = 0; at < skipped + size; at += 4) {
    const word = wordAt(directory, within(storage, at - skipped), readSet);
    if (!word) return undefined;
    bits |= BigInt(word.value >>> 0) << BigInt(8 * at);
  }
  return BigInt.asUintN(8 * size, bits >> BigInt(8 * skipped));
}

export function readScalar(
  directory: ObjectDirectory,
  type: CType,
  storage: Storage,
  readSet?: ReadSet,
): Scalar | undefined {
  if (type.kind !== 'integer' && type.kind !== 'float' && type.kind !== 'pointer') return undefined;
  const isWord = type.size === 4 && misalignment(storage) === 0;
  if (isWord && (type.kind === 'pointer' || (type.kind === 'integer' && !type.bits))) {
    const word = wordAt(directory, storage, readSet);
    // A uintptr_t may hold a pointer too.
    if (type.kind === 'pointer' || word?.kind !== 'data') return word;
    return BigInt(type.signed ? word.value : word.value >>> 0);
  }
  const bits = readBits(directory, storage, type.size, readSet);
  if (bits === undefined) return undefined;
  if (type.kind === 'pointer') return data(Number(bits) | 0);
  if (type.kind === 'integer') {
    const { shift, width } = type.bits ?? { shift: 0, width: 8 * type.size };
    return (type.signed ? BigInt.asIntN : BigInt.asUintN)(width, bits >> BigInt(shift));
  }
  const bytes = new DataView(new ArrayBuffer(8));
  bytes.setBigUint64(0, bits, true);
  return type.size === 4 ? bytes.getFloat32(0, true) : bytes.getFloat64(0, true);
}
