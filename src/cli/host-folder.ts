// A folder of the host's, as a volume. Links are never followed here: the tree does that, among its own names.
import * as fs from 'node:fs';
import { sep } from 'node:path';
import { Errno, FileError, fail } from '../core/files/errors.js';
// prettier-ignore
import {
  FileType, Permission, pathFromText, typeOf, type Attributes, type Handle, type Status, type Volume,
} from '../core/files/volume.js';

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_NOFOLLOW = 0, O_NONBLOCK = 0 } = fs.constants;
const USUAL_READ = 1 << 16;
const ON_WINDOWS = sep === '\\';

/** Windows takes these as parts of a path, as streams or as devices. */
const UNSAFE_ON_WINDOWS = /[\\:]|[. ](\/|$)|\/(con|prn|aux|nul|com\d|lpt\d)(\.|\/|$)/i;

/** How a program names an absolute path of the host's: `C:\data` is `/C:/data`. */
export function guestPath(hostPath: string): string {
  return pathFromText(ON_WINDOWS ? `/${hostPath.replaceAll('\\', '/').replace(/\/$/, '')}` : hostPath);
}

function onHost<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof FileError) throw error;
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    return fail(Errno[code as keyof typeof Errno] ?? (syscall ? Errno.EIO : Errno.EINVAL));
  }
}

function statusOf({ mode, dev, ino, nlink, size, atimeNs, mtimeNs }: fs.BigIntStats): Status {
  return {
    mode: Number(mode),
    identity: `${dev} ${ino}`,
    links: Number(nlink),
    size: Number(size),
    accessed: Number(atimeNs / 1000n),
    modified: Number(mtimeNs / 1000n),
  };
}

/** In seconds. Half a microsecond is added, as Node rounds down. */
function timesFor({ accessed, modified }: Attributes, old: Status): [string, string] {
  return [accessed ?? old.accessed, modified ?? old.modified].map((time) => String((time + 0.5) / 1e6)) as [
    string,
    string,
  ];
}

function handleFor(descriptor: number): Handle {
  const status = (): Status => onHost(() => statusOf(fs.fstatSync(descriptor, { bigint: true })));
  return {
    status,
    read(position, length) {
      const left = length > USUAL_READ ? Math.max(USUAL_READ, status().size - position) : length;
      const bytes = new Uint8Array(Math.min(length, left));
      const count = onHost(() => fs.readSync(descriptor, bytes, 0, bytes.length, position));
      return count < bytes.length ? bytes.slice(0, count) : bytes;
    },
    write: (position, bytes) => onHost(() => fs.writeSync(descriptor, bytes, 0, bytes.length, position)),
    truncate: (size) => onHost(() => fs.ftruncateSync(descriptor, size)),
    change: (attributes) =>
      onHost(() => {
        if (attributes.mode !== undefined) fs.fchmodSync(descriptor, attributes.mode);
        else fs.futimesSync(descriptor, ...timesFor(attributes, status()));
      }),
    sync: () => onHost(() => fs.fsyncSync(descriptor)),
    close: () => onHost(() => fs.closeSync(descriptor)),
  };
}

/** It is mounted at the path that it has on the host. */
export class HostFolder implements Volume {
  constructor(private readonly root: string) {}

  status(path: string): Status | undefined {
    const found = onHost(() => fs.lstatSync(this.host(path), { bigint: true, throwIfNoEntry: false }));
    return found && statusOf(found);
  }

  permits(path: string, permissions: number): boolean {
    try {
      fs.accessSync(this.host(path), permissions);
      return true;
    } catch {
      return false;
    }
  }

  /** A device, a pipe or a socket leads out of the folder, so it is refused. */
  open(path: string, permissions: number, newMode?: number): Handle {
    if (newMode === undefined && typeOf(this.status(path)) !== FileType.File) fail(Errno.EACCES);
    const access =
      permissions & Permission.Write ? (permissions & Permission.Read ? O_RDWR : O_WRONLY) : O_RDONLY;
    const flags = access | O_NOFOLLOW | O_NONBLOCK | (newMode === undefined ? 0 : O_CREAT | O_EXCL);
    return handleFor(onHost(() => fs.openSync(this.host(path), flags, newMode)));
  }

  list(path: string): string[] {
    return onHost(() => fs.readdirSync(this.host(path), 'latin1'));
  }

  makeFolder(path: string, mode: number): void {
    onHost(() => fs.mkdirSync(this.host(path), mode));
  }

  /** Other programs would follow it, wherever it led. */
  makeLink(): void {
    fail(Errno.EPERM);
  }

  readLink(path: string): string {
    const target = onHost(() => fs.readlinkSync(this.host(path), 'latin1'));
    return ON_WINDOWS ? target.replaceAll('\\', '/').replace(/^(?=\w:)/, '/') : target;
  }

  addName(path: string, newPath: string): void {
    onHost(() => fs.linkSync(this.host(path), this.host(newPath)));
  }

  remove(path: string, isFolder: boolean): void {
    onHost(() => (isFolder ? fs.rmdirSync : fs.unlinkSync)(this.host(path)));
  }

  rename(path: string, newPath: string): void {
    onHost(() => fs.renameSync(this.host(path), this.host(newPath)));
  }

  change(path: string, attributes: Attributes): void {
    onHost(() => {
      if (attributes.mode !== undefined) fs.chmodSync(this.host(path), attributes.mode);
      else fs.utimesSync(this.host(path), ...timesFor(attributes, this.status(path) ?? fail(Errno.ENOENT)));
    });
  }

  private host(path: string): Buffer {
    if (ON_WINDOWS && UNSAFE_ON_WINDOWS.test(path.slice(this.root.length))) fail(Errno.EINVAL);
    return Buffer.from(ON_WINDOWS ? path.slice(1).replace(/:$/, ':/') : path, 'latin1');
  }
}
