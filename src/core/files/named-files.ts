// The calls that take paths. They fail as Linux's do, whatever the volume.
import { ACCESS_BITS, Descriptors, OpenFlag, type DescriptorKind, type OpenFile } from './descriptors.js';
import { Errno, FileError, fail } from './errors.js';
import { DEVICES, STREAM_NAMES } from './special-files.js';
import type { Location, Tree } from './tree.js';
// prettier-ignore
import {
  FileType, Permission, isWithin, nameOf, typeOf, type Attributes, type Handle, type Status, type Volume,
} from './volume.js';

/** In place of a folder's descriptor. */
export const CURRENT_FOLDER = -100;
export const MODE_BITS = 0o777;

/** A path, and the descriptor of the folder in which it starts. */
export interface Name {
  readonly folder: number;
  readonly path: string;
}

export type Existing = Location & { readonly status: Status };

/** Hears of a path that led to nothing, and whether the program tried to open it. */
export type MissingFileListener = (path: string, opening: boolean) => void;

const isFolder = ({ status }: Location): boolean => typeOf(status) === FileType.Folder;
const endsInDots = ({ path }: Name): boolean => /(^|\/)\.\.?\/*$/.test(path);
const withoutFinalSlash = (name: Name): Name => ({ ...name, path: name.path.replace(/(?<=[^/])\/+$/, '') });

function writable({ mount }: Location): Volume {
  return mount.readOnly ? fail(Errno.EROFS) : mount.volume;
}

const PERMISSIONS = [Permission.Read, Permission.Write, Permission.Read | Permission.Write];

export class NamedFiles {
  readonly descriptors = new Descriptors();
  modeMask = 0o022;

  constructor(
    readonly tree: Tree,
    public currentFolder: string,
    private readonly onMissing?: MissingFileListener,
  ) {}

  open(name: Name, flags: number, mode: number, kind: DescriptorKind = 'file'): number {
    const descriptor = this.descriptors.firstFree();
    const permissions = PERMISSIONS[flags & ACCESS_BITS] ?? fail(Errno.EINVAL);
    const closesOnExec = (flags & OpenFlag.CloseOnExec) !== 0;
    const location = this.locateToOpen(name, flags);
    const { path, mount, status } = location;
    const stream = mount.volume === DEVICES ? STREAM_NAMES.indexOf(nameOf(path)) : -1;
    if (stream >= 0) return this.descriptors.set(descriptor, this.descriptors.get(stream), closesOnExec);

    const truncates = (flags & OpenFlag.Truncate) !== 0 && typeOf(status) === FileType.File;
    const needed = permissions | (truncates ? Permission.Write : 0);
    const volume = !status || needed & Permission.Write ? writable(location) : mount.volume;
    const folder = isFolder(location) ? path : undefined;
    const handle = folder
      ? this.folderHandle(status!, () => file.folder!)
      : volume.open(path, needed, status ? undefined : mode & MODE_BITS & ~this.modeMask);
    const kept = flags & (ACCESS_BITS | OpenFlag.Append | OpenFlag.NonBlocking);
    const file: OpenFile = { kind, handle, mount, folder, flags: kept, position: 0 };
    this.descriptors.set(descriptor, file, closesOnExec);
    if (truncates) handle.truncate(0);
    return descriptor;
  }

  existing(name: Name, followsLast = true): Existing {
    return this.noticing(name, false, () => {
      const location = this.locate(name, followsLast);
      return location.status ? (location as Existing) : fail(Errno.ENOENT);
    });
  }

  checkAccess(name: Name, permissions: number): void {
    const location = this.existing(name);
    const volume = permissions & Permission.Write ? writable(location) : location.mount.volume;
    if (!volume.permits(location.path, permissions)) fail(Errno.EACCES);
  }

  enter(name: Name): void {
    const location = this.existing(name);
    this.currentFolder = isFolder(location) ? location.path : fail(Errno.ENOTDIR);
  }

  makeFolder(name: Name, mode: number): void {
    const location = this.vacant(name, true);
    writable(location).makeFolder(location.path, mode & MODE_BITS & ~this.modeMask);
  }

  makeLink(target: string, name: Name): void {
    if (target === '') fail(Errno.ENOENT);
    const location = this.vacant(name, false);
    writable(location).makeLink(location.path, target);
  }

  readLink(name: Name): string {
    const { path, mount, status } = this.existing(name, false);
    return typeOf(status) === FileType.Link ? mount.volume.readLink(path) : fail(Errno.EINVAL);
  }

  addName(name: Name, newName: Name): void {
    const [from, to] = [this.existing(name, false), this.vacant(newName, false)];
    if (from.mount !== to.mount) fail(Errno.EXDEV);
    if (typeOf(from.status) !== FileType.File) fail(Errno.EPERM);
    writable(to).addName(from.path, to.path);
  }

  remove(name: Name, asFolder: boolean): void {
    const location = this.entry(name);
    if (!location.status) fail(Errno.ENOENT);
    if (isFolder(location) !== asFolder) fail(asFolder ? Errno.ENOTDIR : Errno.EISDIR);
    if (endsInDots(name)) fail(Errno.EINVAL);
    if (this.tree.holdsMount(location.path)) fail(Errno.EBUSY);
    writable(location).remove(location.path, asFolder);
  }

  rename(name: Name, newName: Name): void {
    const [from, to] = [name, newName].map((each) => this.entry(each));
    if (!from.status) fail(Errno.ENOENT);
    if ([name, newName].some(endsInDots) || [from, to].some(({ path }) => this.tree.holdsMount(path)))
      fail(Errno.EBUSY);
    if (from.mount !== to.mount) fail(Errno.EXDEV);
    const volume = writable(to);
    if (from.status.identity === to.status?.identity) return;
    if (!isFolder(from) && (isFolder(to) || to.mustBeFolder))
      fail(to.mustBeFolder ? Errno.ENOTDIR : Errno.EISDIR);
    if (isFolder(from) && isWithin(to.path, from.path)) fail(Errno.EINVAL);
    if (isFolder(from) && to.status && !isFolder(to)) fail(Errno.ENOTDIR);
    volume.rename(from.path, to.path);
    const moved = (path: string): string =>
      isWithin(path, from.path) ? to.path + path.slice(from.path.length) : path;
    this.currentFolder = moved(this.currentFolder);
    this.descriptors.moveFolders(moved);
  }

  change(name: Name, attributes: Attributes): void {
    const location = this.existing(name);
    writable(location).change(location.path, attributes);
  }

  private locate({ folder, path }: Name, followsLast: boolean): Location {
    const isRelative = folder !== CURRENT_FOLDER && !path.startsWith('/');
    const start = isRelative ? this.descriptors.get(folder).folder : this.currentFolder;
    return this.tree.locate(path, start ?? fail(Errno.ENOTDIR), followsLast);
  }

  private vacant(name: Name, forFolder: boolean): Location {
    const bare = withoutFinalSlash(name);
    const location = this.locate(bare, false);
    if (location.status) fail(Errno.EEXIST);
    return bare.path !== name.path && !forFolder ? fail(Errno.ENOENT) : location;
  }

  /** What is removed or renamed. A final slash would otherwise lead through a link, to its target. */
  private entry(name: Name): Location {
    const bare = withoutFinalSlash(name);
    const location = this.locate(bare, false);
    if (bare.path === name.path) return location;
    return typeOf(location.status) === FileType.Link ? fail(Errno.ENOTDIR) : this.locate(name, false);
  }

  private locateToOpen(name: Name, flags: number): Location {
    const creates = (flags & OpenFlag.Create) !== 0;
    const mustBeNew = creates && (flags & OpenFlag.Exclusive) !== 0;
    const location = this.noticing(name, true, () => {
      const found = this.locate(name, !mustBeNew && !(flags & OpenFlag.NoFollow));
      return found.status || creates ? found : fail(Errno.ENOENT);
    });
    const type = typeOf(location.status);
    if (mustBeNew && location.status) fail(Errno.EEXIST);
    if (type === FileType.Link) fail(Errno.ELOOP);
    if (flags & OpenFlag.Folder && type !== FileType.Folder) fail(Errno.ENOTDIR);
    if ((isFolder(location) || location.mustBeFolder) && (creates || flags & ACCESS_BITS)) fail(Errno.EISDIR);
    // The program would have gone on from the content of a file that is there.
    if (!location.status && !mustBeNew && !(flags & OpenFlag.Truncate)) this.onMissing?.(name.path, true);
    return location;
  }

  private noticing<Result>(name: Name, opening: boolean, find: () => Result): Result {
    try {
      return find();
    } catch (error) {
      if (error instanceof FileError && error.errno === Errno.ENOENT) this.onMissing?.(name.path, opening);
      throw error;
    }
  }

  /** It goes by the folder's path, which a rename changes. A folder that is gone keeps its status from the start. */
  private folderHandle(first: Status, path: () => string): Handle {
    const refuse = (): never => fail(Errno.EISDIR);
    return {
      status: () => this.tree.at(path()).status ?? first,
      read: refuse,
      write: refuse,
      truncate: refuse,
      change: (attributes) => this.change({ folder: CURRENT_FOLDER, path: path() }, attributes),
      sync() {},
      close() {},
    };
  }
}
