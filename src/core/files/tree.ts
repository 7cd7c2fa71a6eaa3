// The names that a program sees: memory, with folders mounted in it. Every path is followed here, name by name,
// and links too. So no path can lead to anything that is not mounted.
import { Errno, fail } from './errors.js';
import { MemoryVolume } from './memory-volume.js';
import { DEVICES, DEVICE_FOLDER } from './special-files.js';
import { FileType, childOf, isWithin, parentOf, typeOf, type Status, type Volume } from './volume.js';

export const HOME = '/work';
const TEMPORARY = '/tmp';
export const LONGEST_PATH = 4095;
const LONGEST_NAME = 255;
const MOST_LINKS = 40;

export interface Mount {
  readonly path: string;
  readonly volume: Volume;
  readonly readOnly?: boolean;
  /** Another path by which the user knows it. */
  readonly alias?: string;
}

/** Where a path leads. Its folder exists, and it has a status if it does too. */
export interface Location {
  readonly path: string;
  readonly mount: Mount;
  readonly status?: Status;
  /** The path ended in a slash. */
  readonly mustBeFolder?: boolean;
}

export function newMemory(): MemoryVolume {
  const memory = new MemoryVolume();
  for (const folder of [DEVICE_FOLDER, HOME, TEMPORARY]) memory.makeFolder(folder, 0o755);
  memory.used = 0;
  return memory;
}

export class Tree {
  /** The innermost first. */
  private readonly mounts: readonly Mount[];

  constructor(
    private readonly memory: MemoryVolume,
    folders: readonly Mount[] = [],
  ) {
    this.mounts = [
      ...folders.toReversed(),
      { path: DEVICE_FOLDER, volume: DEVICES },
      { path: '/', volume: memory },
    ].sort((a, b) => b.path.length - a.path.length);
    if (folders.length > 0) this.makeWaysTo(folders);
  }

  locate(path: string, start: string, followsLast = true): Location {
    if (path === '') fail(Errno.ENOENT);
    if (path.length > LONGEST_PATH) fail(Errno.ENAMETOOLONG);
    const namesIn = (text: string): string[] => text.split('/').filter(Boolean).reverse();
    const left = namesIn(path.startsWith('/') ? path : `${start}/${path}`);
    let mustBeFolder = path.endsWith('/');
    let here = this.at('/');
    for (let links = 0, name; (name = left.pop()) !== undefined;) {
      if (typeOf(here.status) !== FileType.Folder) fail(here.status ? Errno.ENOTDIR : Errno.ENOENT);
      if (name.length > LONGEST_NAME) fail(Errno.ENAMETOOLONG);
      if (name === '.') continue;
      const next = this.at(name === '..' ? parentOf(here.path) : childOf(here.path, name));
      if (typeOf(next.status) !== FileType.Link || (left.length === 0 && !followsLast && !mustBeFolder)) {
        here = next;
        continue;
      }
      if (++links > MOST_LINKS) fail(Errno.ELOOP);
      const target = next.mount.volume.readLink(next.path);
      mustBeFolder ||= left.length === 0 && target.endsWith('/');
      left.push(...namesIn(target));
      if (target.startsWith('/')) here = this.at('/');
    }
    if (mustBeFolder && here.status && typeOf(here.status) !== FileType.Folder) fail(Errno.ENOTDIR);
    return { ...here, mustBeFolder };
  }

  at(path: string): Location {
    if (path.length > LONGEST_PATH) fail(Errno.ENAMETOOLONG);
    const mount = this.mounts.find((each) => isWithin(path, each.path))!;
    const status = mount.volume.status(path);
    // The way to a folder such as /dev/shm/data.
    if (!status && mount.volume === DEVICES && this.holdsMount(path))
      return { path, mount: this.mounts.at(-1)!, status: this.memory.status(path) };
    return { path, mount, status };
  }

  /** In order, so that a run does not depend on the host's. */
  list({ path, mount }: Location): string[] {
    return mount.volume.list(path).toSorted();
  }

  numberOf(mount: Mount): number {
    return this.mounts.indexOf(mount) + 1;
  }

  /** Such a folder must keep its name, or what is mounted in it would come out from under its mount. */
  holdsMount(path: string): boolean {
    return this.mounts.some((mount) => isWithin(mount.path, path));
  }

  /** The folders on the way to a mount are empty and take nothing, so a write to `..` fails and is not just lost. */
  private makeWaysTo(folders: readonly Mount[]): void {
    const { memory } = this;
    const { used } = memory;
    const ways = new Set<string>();
    const makeWay = (path: string): boolean => {
      if (path !== '/' && makeWay(parentOf(path)) && !memory.status(path)) memory.makeFolder(path, 0o755);
      if (typeOf(memory.status(path)) === FileType.Folder) ways.add(path);
      return ways.has(path);
    };
    for (const { path } of folders) makeWay(path);
    for (const { path, alias } of folders)
      if (alias && makeWay(parentOf(alias)) && !memory.status(alias)) memory.makeLink(alias, path);
    for (const path of ways) if (path !== TEMPORARY) memory.change(path, { mode: 0o555 });
    memory.used = used;
  }
}
