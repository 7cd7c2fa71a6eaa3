// What `statx` and `getdents64` give, in Linux's layouts.
import { alignUp } from '../../text/numbers.js';
import type { OpenFile } from './descriptors.js';
import { Errno, fail } from './errors.js';
import type { Mount, Tree } from './tree.js';
import { FileType, bytesOfPath, childOf, parentOf, typeOf, type Status } from './volume.js';

export const STATUS_BYTES = 256;
const BASIC_FIELDS = 0x7ff;
const BLOCK_BYTES = 4096;
const USER = 1000;
const ENTRY_NAME_OFFSET = 19;

export class Records {
  /** Files are numbered as they are met: the C library's `ino_t` has only 16 bits. */
  private readonly numbers = new Map<string, number>();

  constructor(private readonly tree: Tree) {}

  status(status: Status, mount: Mount | undefined): Uint8Array {
    const view = new DataView(new ArrayBuffer(STATUS_BYTES));
    const set64 = (offset: number, value: number): void => view.setBigInt64(offset, BigInt(value), true);
    const setTime = (offset: number, microseconds: number): void => {
      const seconds = Math.floor(microseconds / 1e6);
      set64(offset, seconds);
      view.setUint32(offset + 8, 1000 * (microseconds - 1e6 * seconds), true);
    };
    [BASIC_FIELDS, BLOCK_BYTES, 0, 0, status.links, USER, USER, status.mode].forEach((word, index) =>
      view.setUint32(4 * index, word, true),
    );
    set64(32, this.numberOf(status, mount));
    set64(40, status.size);
    set64(48, Math.ceil(status.size / 512));
    setTime(64, status.accessed);
    for (const offset of [96, 112]) setTime(offset, status.modified);
    view.setUint32(140, mount ? this.tree.numberOf(mount) : 0, true);
    return new Uint8Array(view.buffer);
  }

  /** As many of a folder's next names as fit. */
  entries(file: OpenFile, capacity: number): Uint8Array {
    const folder = this.tree.locate(file.folder ?? fail(Errno.ENOTDIR), '/');
    if (typeOf(folder.status) !== FileType.Folder) fail(Errno.ENOENT);
    const names = (file.names ??= ['.', '..', ...this.tree.list(folder)]);
    const bytes = new Uint8Array(Math.min(capacity, 1 << 16));
    const view = new DataView(bytes.buffer);
    let end = 0;
    for (; file.position < names.length; file.position++) {
      const name = names[file.position];
      const length = alignUp(ENTRY_NAME_OFFSET + name.length + 1, 8);
      if (end + length > bytes.length) return end > 0 ? bytes.slice(0, end) : fail(Errno.EINVAL);
      const { status, mount } =
        name === '.'
          ? folder
          : this.tree.at(name === '..' ? parentOf(folder.path) : childOf(folder.path, name));
      if (!status) continue;
      view.setUint32(end, this.numberOf(status, mount), true);
      view.setUint32(end + 8, file.position + 1, true);
      view.setUint16(end + 16, length, true);
      view.setUint8(end + 18, status.mode >> 12);
      bytes.set(bytesOfPath(name), end + ENTRY_NAME_OFFSET);
      end += length;
    }
    return bytes.slice(0, end);
  }

  private numberOf({ identity }: Status, mount: Mount | undefined): number {
    const key = `${mount ? this.tree.numberOf(mount) : 0} ${identity}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.numbers.size + 1);
    return this.numbers.get(key)!;
  }
}
