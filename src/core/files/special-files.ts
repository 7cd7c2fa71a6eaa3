// The few files of /dev that portable programs open. None is the host's.
import { Errno, fail } from './errors.js';
import { FileType, nameOf, type Handle, type Status, type Volume } from './volume.js';

export const DEVICE_FOLDER = '/dev';

/** Opening one gives a copy of the descriptor with its index. */
export const STREAM_NAMES = ['stdin', 'stdout', 'stderr'];
const NAMES = ['full', 'null', 'random', 'urandom', 'zero', ...STREAM_NAMES];
/** The most that `getRandomValues` gives. */
const LONGEST_READ = 1 << 16;

const modeOf = (name: string): number =>
  (STREAM_NAMES.includes(name) ? FileType.Pipe : FileType.Device) | 0o666;

function statusOf(name: string, mode = modeOf(name)): Status {
  return { mode, identity: name, links: 1, size: 0, accessed: 0, modified: 0 };
}

const refuse = (): never => fail(Errno.EACCES);

export function deviceHandle(name: string): Handle {
  return {
    status: () => statusOf(name),
    read(_, length) {
      const bytes = new Uint8Array(name === 'null' ? 0 : Math.min(length, LONGEST_READ));
      return name.endsWith('random') ? crypto.getRandomValues(bytes) : bytes;
    },
    write: (_, bytes) => (name === 'full' ? fail(Errno.ENOSPC) : bytes.length),
    truncate: () => fail(Errno.EINVAL),
    change: refuse,
    sync: () => fail(Errno.EINVAL),
    close() {},
  };
}

export const DEVICES: Volume = {
  status(path) {
    if (path === DEVICE_FOLDER) return statusOf(path, FileType.Folder | 0o555);
    return NAMES.includes(nameOf(path)) ? statusOf(nameOf(path)) : undefined;
  },
  permits: () => true,
  open: (path, _, newMode) => (newMode === undefined ? deviceHandle(nameOf(path)) : refuse()),
  list: () => NAMES,
  makeFolder: refuse,
  makeLink: refuse,
  readLink: refuse,
  addName: refuse,
  remove: refuse,
  rename: refuse,
  change: refuse,
};
