// How a file service runs. It takes all its arguments, which may fault; then it is answered, once; then the
// answer is stored, which may have to start again after a collection.
import { Register } from '../../objects/registers.js';
import type { DescriptorKind } from '../files/descriptors.js';
import type { Files, Reply } from '../files/file-log.js';
import { CURRENT_FOLDER, type Name } from '../files/named-files.js';
import { LONGEST_PATH } from '../files/tree.js';
import type { Hart } from '../hart.js';

const { A0, A7 } = Register;

/** A number for a0; bytes for the buffer, with their count for a0; or nothing, for 0. */
export type Action = (files: Files) => number | Uint8Array | Reply | void;

/** Gives the arguments in turn, from a0. */
export class Arguments {
  /** The register that points to the buffer for the answer. */
  destination = 0;

  constructor(
    readonly hart: Hart,
    private register: number = A0,
  ) {}

  number(): number {
    return this.hart.registers.value(this.register++);
  }

  /** Two registers, the low half first. */
  wide(): number {
    return (this.number() >>> 0) + 2 ** 32 * this.number();
  }

  /** One that is too long is cut, and stays too long. */
  path(): string {
    const register = this.register++;
    let path = '';
    for (let byte; path.length <= LONGEST_PATH && (byte = this.hart.loadByte(register, path.length));)
      path += String.fromCharCode(byte);
    return path;
  }

  /** A folder's descriptor, then a path. */
  name(): Name {
    return { folder: this.number(), path: this.path() };
  }

  ownName(): Name {
    return { folder: CURRENT_FOLDER, path: this.path() };
  }

  /** Passes over the next argument if it is null. */
  skipsNull(): boolean {
    const isNull = this.hart.registers.value(this.register) === 0;
    if (isNull) this.register++;
    return isNull;
  }

  /** A pointer to bytes, then their count unless it is given. */
  bytes(length?: number): Uint8Array {
    const register = this.register++;
    return this.hart.loadBytes(register, length ?? this.length());
  }

  /** A pointer to room for the answer, then its size unless that is given. Returns the size. */
  buffer(size?: number): number {
    this.destination = this.register++;
    size ??= this.length();
    this.hart.checkBuffer(this.destination, size);
    return size;
  }

  /** A pointer to entries that the answer replaces, then their count. */
  entries(entryBytes: number): Uint8Array {
    this.destination = this.register++;
    const size = entryBytes * this.length();
    this.hart.checkBuffer(this.destination, size);
    return this.hart.loadBytes(this.destination, size).slice();
  }

  private length(): number {
    return this.hart.lengthIn(this.register++) >>> 0;
  }
}

export const kindIn = (hart: Hart): DescriptorKind | undefined =>
  hart.fileState.kinds[hart.registers.value(A0)];

function replyOf(outcome: ReturnType<Action>): Reply {
  if (outcome instanceof Uint8Array) return { result: outcome.length, bytes: outcome };
  return typeof outcome === 'object' ? outcome : { result: outcome ?? 0 };
}

/** Turns a call's result, or its negative errno, into the value for a0. Undefined leaves a0 as it is. */
export type Finish = (result: number) => number | undefined;

/** RARS has no numbers for errors. */
export const minusOneOnError: Finish = (result) => Math.max(-1, result);

export function callFiles(hart: Hart, prepare: (take: Arguments) => Action, finish?: Finish): void {
  const take = new Arguments(hart);
  const action = prepare(take);
  const { calls } = hart.fileState;
  const { result, bytes, kinds } = hart.fileLog.answer(
    calls,
    hart.registers.value(A7),
    hart.instructions,
    (files) => replyOf(action(files)),
  );
  if (bytes) hart.storeBytes(take.destination, bytes);
  hart.fileState = { calls: calls + 1, kinds };
  const value = finish ? finish(result) : result;
  if (value !== undefined) hart.registers.setData(A0, value);
}

export const wideBytes = (value: number): Uint8Array =>
  new Uint8Array(BigInt64Array.of(BigInt(value)).buffer);
