import { Errno, FileError, fail } from './errors.js';
import { STREAM_NAMES, deviceHandle } from './special-files.js';
import type { Mount } from './tree.js';
import type { Handle } from './volume.js';

/** Linux's. */
export enum OpenFlag {
  WriteOnly = 1,
  ReadWrite = 2,
  Create = 0o100,
  Exclusive = 0o200,
  Truncate = 0o1000,
  Append = 0o2000,
  NonBlocking = 0o4000,
  Folder = 0o200000,
  NoFollow = 0o400000,
  CloseOnExec = 0o2000000,
}

export const ACCESS_BITS = 3;
export const MOST_DESCRIPTORS = 1024;

/** What a service must know of a descriptor before it reads its other arguments. */
export type DescriptorKind = 'stdin' | 'stdout' | 'stderr' | 'file' | 'rars-file';
export type DescriptorKinds = readonly (DescriptorKind | undefined)[];

/** What copies of one descriptor share. */
export interface OpenFile {
  readonly kind: DescriptorKind;
  readonly handle: Handle;
  readonly mount?: Mount;
  /** A folder's path, and its names as they were when reading began. */
  folder?: string;
  names?: readonly string[];
  flags: number;
  position: number;
}

export const FIRST_KINDS = STREAM_NAMES as DescriptorKinds;

export class Descriptors {
  /** Replaced at each change. */
  kinds = FIRST_KINDS;
  readonly closedOnExec = new Set<number>();
  private readonly files: (OpenFile | undefined)[] = FIRST_KINDS.map((kind) => ({
    kind: kind!,
    handle: deviceHandle(kind!),
    flags: kind === 'stdin' ? 0 : OpenFlag.WriteOnly,
    position: 0,
  }));

  get(descriptor: number): OpenFile {
    return this.files[descriptor] ?? fail(Errno.EBADF);
  }

  firstFree(lowest = 0): number {
    if (lowest < 0 || lowest >= MOST_DESCRIPTORS) fail(Errno.EINVAL);
    while (this.files[lowest]) lowest++;
    return lowest < MOST_DESCRIPTORS ? lowest : fail(Errno.EMFILE);
  }

  set(descriptor: number, file: OpenFile | undefined, closesOnExec = false): number {
    if (descriptor < 0 || descriptor >= MOST_DESCRIPTORS) fail(Errno.EBADF);
    const old = this.files[descriptor];
    this.files[descriptor] = file;
    while (this.files.length > 0 && !this.files.at(-1)) this.files.pop();
    this.kinds = Array.from(this.files, (each) => each?.kind);
    this.closedOnExec[closesOnExec ? 'add' : 'delete'](descriptor);
    if (old && !this.files.includes(old)) old.handle.close();
    return descriptor;
  }

  moveFolders(moved: (path: string) => string): void {
    for (const file of new Set(this.files)) if (file?.folder) file.folder = moved(file.folder);
  }

  closeAll(): void {
    while (this.files.length > 0) {
      try {
        this.set(this.files.length - 1, undefined);
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
      }
    }
  }
}
