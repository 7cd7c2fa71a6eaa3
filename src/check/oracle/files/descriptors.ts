// Open files, and what can be done with them.
import { bytesOf, fromLittleEndian, littleEndian } from '../buffers.js';
import { giveUp } from '../values.js';
import { Disk, Inode, STREAMS, TYPES, refuse, type GivenFolder } from './disk.js';

/** Linux's flags. */
export const [APPEND, NON_BLOCKING, CLOSE_ON_EXEC] = [0x400, 0x800, 0x80000];
const MOST_DESCRIPTORS = 1024;
const PIPE_BYTES = 0x10000;

export interface OpenFile {
  readonly inode: Inode;
  /** It is the console's stream with this number. */
  readonly stream?: number;
  /** What both ends of a pipe share. */
  readonly pipe?: number[];
  readonly likeRars?: boolean;
  flags: number;
  position: number;
  listing?: string[];
}

export const isWriter = ({ flags }: OpenFile): boolean => (flags & 3) !== 0;

export class Files {
  readonly disk: Disk;
  folder: Inode;
  modeMask = 0o022;
  readonly descriptors = new Map<number, { readonly file: OpenFile; readonly closesOnExec: boolean }>();
  private readonly streams = STREAMS.map(() => new Inode('pipe', 0o666));
  /** Inodes are numbered as the program meets them. */
  private readonly met: Inode[] = [];

  constructor(
    capacity: number,
    given: GivenFolder | undefined,
    readonly onMissing: (path: string, opening: boolean) => void,
  ) {
    this.disk = new Disk(capacity, given, (inode) => this.isOpen((file) => file.inode === inode));
    this.folder = this.disk.home;
    this.streams.forEach((inode, stream) => {
      inode.links = 1;
      this.set(stream, { inode, stream, flags: Math.min(stream, 1), position: 0 });
    });
  }

  get(descriptor: number): OpenFile {
    return this.descriptors.get(descriptor)?.file ?? refuse('EBADF');
  }

  set(descriptor: number, file: OpenFile, flags = 0): number {
    if (descriptor >>> 0 >= MOST_DESCRIPTORS) refuse('EBADF');
    this.descriptors.set(descriptor, { file, closesOnExec: (flags & CLOSE_ON_EXEC) !== 0 });
    return descriptor;
  }

  firstFree(lowest = 0): number {
    if (lowest >>> 0 >= MOST_DESCRIPTORS) refuse('EINVAL');
    for (let each = lowest; each < MOST_DESCRIPTORS; each++) if (!this.descriptors.has(each)) return each;
    return refuse('EMFILE');
  }

  control(descriptor: number, command: number, value: number): number {
    const file = this.get(descriptor);
    if (command === 0 || command === 1030)
      return this.set(this.firstFree(value), file, command && CLOSE_ON_EXEC);
    if (command === 1) return Number(this.descriptors.get(descriptor)!.closesOnExec);
    if (command === 3) return file.flags;
    if (command === 2) this.set(descriptor, file, (value & 1) * CLOSE_ON_EXEC);
    else if (command === 4) file.flags = (file.flags & 3) | (value & (APPEND | NON_BLOCKING));
    else refuse('EINVAL');
    return 0;
  }

  openPipe(flags: number): number[] {
    const pipe: number[] = [];
    const end = (access: number): OpenFile => ({
      inode: this.streams[access],
      pipe,
      flags: access | (flags & NON_BLOCKING),
      position: 0,
    });
    return [0, 1].map((access) => this.set(this.firstFree(), end(access), flags));
  }

  read(file: OpenFile, length: number, at?: number): number[] {
    const { inode, pipe } = file;
    const start = at === undefined ? file.position : positionIn(file, at);
    if ((file.flags & 3) === 1) refuse('EBADF');
    if (inode.type === 'folder') refuse('EISDIR');
    if (pipe?.length === 0 && length > 0 && this.hasOtherEnd(file)) wait(file);
    const device = inode.type === 'device' && inode.place.name;
    if (device && device.endsWith('random')) giveUp('the program reads random bytes');
    const zeros = device && new Array<number>(device === 'null' ? 0 : Math.min(length, 0x10000)).fill(0);
    const bytes = zeros || (pipe?.splice(0, length) ?? inode.content.slice(start, start + length));
    if (at === undefined) file.position += bytes.length;
    return bytes;
  }

  write(file: OpenFile, bytes: readonly number[], at?: number): number {
    const { inode, pipe } = file;
    let start = at === undefined ? file.position : positionIn(file, at);
    if (!isWriter(file)) refuse('EBADF');
    if (bytes.length === 0) return 0;
    if (file.flags & APPEND) start = inode.content.length;
    let count = bytes.length;
    if (pipe) {
      if (!this.hasOtherEnd(file)) refuse('EPIPE');
      count = Math.min(count, PIPE_BYTES - pipe.length) || wait(file);
      for (const byte of bytes.slice(0, count)) pipe.push(byte);
    } else if (inode.type === 'file') {
      const size = inode.content.length;
      count = Math.min(count, size + Math.max(0, this.disk.room(inode.volume!)) - start);
      if (count <= 0) refuse('ENOSPC');
      this.disk.resize(inode, Math.max(size, start + count));
      inode.content.splice(start, count, ...bytes.slice(0, count));
    } else if (inode.place.name === 'full') refuse('ENOSPC');
    if (at === undefined) file.position = start + count;
    return count;
  }

  seek(file: OpenFile, offset: number, whence: number): number {
    file.position = positionIn(file, [0, file.position, file.inode.content.length][whence] + offset);
    if (file.position === 0) file.listing = undefined;
    return file.position;
  }

  /** The `revents` of one `pollfd`. */
  poll(entry: readonly number[]): number {
    const descriptor = fromLittleEndian(entry.slice(0, 4));
    const file = this.descriptors.get(descriptor)?.file;
    if (!file) return descriptor < 0 ? 0 : 0x20;
    const { pipe, inode } = file;
    const readable = inode.volume || (!isWriter(file) && pipe?.length !== 0);
    const writable = inode.volume || (isWriter(file) && pipe?.length !== PIPE_BYTES);
    const broken = pipe && !this.hasOtherEnd(file) ? (isWriter(file) ? 8 : 0x10) : 0;
    return (((readable ? 1 : 0) | (writable ? 4 : 0)) & entry[4]) | broken;
  }

  /** A `struct statx`. */
  status(inode: Inode, mode = (TYPES[inode.type] << 12) | inode.mode, size = inode.content.length): number[] {
    const bytes = new Array<number>(256).fill(0);
    const put = (offset: number, count: number, number: number): unknown =>
      bytes.splice(offset, count, ...littleEndian(number, count));
    [0x7ff, 4096, 0, 0, inode.links, 1000, 1000, mode].forEach((word, at) => put(4 * at, 4, word));
    [this.numberOf(inode), size, Math.ceil(size / 512)].forEach((number, at) => put(32 + 8 * at, 8, number));
    for (const [offset, time] of [
      [64, inode.accessed],
      [96, inode.modified],
      [112, inode.modified],
    ]) {
      put(offset, 8, Math.floor(time / 1e6));
      put(offset + 8, 4, (((time % 1e6) + 1e6) % 1e6) * 1000);
    }
    put(140, 4, inode.volume?.number ?? 0);
    return bytes;
  }

  /** As many `linux_dirent64`s as fit. The names are those that were there when reading began. */
  list(file: OpenFile, capacity: number): number[] {
    const folder = file.inode;
    if (folder.type !== 'folder') refuse('ENOTDIR');
    if (this.disk.isRemoved(folder)) refuse('ENOENT');
    const bytes: number[] = [];
    file.listing ??= ['.', '..', ...[...folder.entries.keys()].sort()];
    for (; file.position < file.listing.length; file.position++) {
      const name = file.listing[file.position];
      const length = 8 * Math.ceil((20 + name.length) / 8);
      if (bytes.length + length > capacity) return bytes.length > 0 ? bytes : refuse('EINVAL');
      const inode = name === '.' ? folder : name === '..' ? folder.place.parent : folder.entries.get(name);
      if (!inode) continue;
      bytes.push(...littleEndian(this.numberOf(inode), 8), ...littleEndian(file.position + 1, 8));
      bytes.push(...littleEndian(length, 2), TYPES[inode.type], ...bytesOf(name.padEnd(length - 19, '\0')));
    }
    return bytes;
  }

  private numberOf(inode: Inode): number {
    return this.met.indexOf(inode) + 1 || this.met.push(inode);
  }

  private isOpen(test: (file: OpenFile) => boolean): boolean {
    return [...this.descriptors.values()].some(({ file }) => test(file));
  }

  private hasOtherEnd(end: OpenFile): boolean {
    return this.isOpen((file) => file.pipe === end.pipe && file !== end);
  }
}

export const checkPosition = (position: number): number =>
  position >= 0 && position < 2 ** 53 ? position : refuse('EINVAL');

const positionIn = ({ inode }: OpenFile, position: number): number =>
  inode.volume ? checkPosition(position) : refuse('ESPIPE');

const wait = ({ flags }: OpenFile): never => refuse(flags & NON_BLOCKING ? 'EAGAIN' : 'EDEADLK');
