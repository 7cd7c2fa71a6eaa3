// Files as a graph of inodes. The machine's go by paths, so the two share no way of finding anything.
import { bytesOf, textOf } from '../buffers.js';
import { giveUp } from '../values.js';

// prettier-ignore
const ERRNO = {
  EPERM: 1, ENOENT: 2, EBADF: 9, EAGAIN: 11, EACCES: 13, EBUSY: 16, EEXIST: 17, EXDEV: 18, ENOTDIR: 20, EISDIR: 21,
  EINVAL: 22, EMFILE: 24, ENOTTY: 25, ENOSPC: 28, ESPIPE: 29, EROFS: 30, EPIPE: 32, ERANGE: 34, EDEADLK: 35,
  ENAMETOOLONG: 36, ENOSYS: 38, ENOTEMPTY: 39, ELOOP: 40,
};

export class Refusal {
  constructor(readonly name: keyof typeof ERRNO) {}

  get result(): number {
    return -ERRNO[this.name];
  }
}

export function refuse(name: Refusal['name']): never {
  throw new Refusal(name);
}

/** A folder that the program is given, as with `--dir`. It holds one file, and its clock stands at 0. */
export interface GivenFolder {
  readonly readOnly: boolean;
  /** Also reached by `GIVEN.alias`. */
  readonly hasAlias: boolean;
}

export const GIVEN = { path: '/srv/given', alias: '/opt/way', file: 'a', content: 'given', capacity: 1400 };

export interface Volume {
  readonly kind: 'memory' | 'devices' | 'given';
  readonly number: number;
  readonly readOnly: boolean;
  /** With what the volume held at the start. */
  capacity: number;
}

/** By the top four bits of their modes. */
export const TYPES = { pipe: 1, device: 2, folder: 4, file: 8, link: 10 };

export class Inode {
  content: number[] = [];
  readonly entries = new Map<string, Inode>();
  /** A folder has one name, in one place. */
  place: { readonly parent: Inode; readonly name: string } = { parent: this, name: '' };
  links = 0;
  /** Something is mounted on it or in it. */
  pinned = false;
  /** How many names had been made when this folder was removed. */
  removedAfter?: number;
  accessed: number;
  modified: number;

  /** The console and pipes are on no volume. */
  constructor(
    readonly type: keyof typeof TYPES,
    public mode: number,
    readonly volume?: Volume,
    now = 0,
  ) {
    this.accessed = this.modified = now;
  }

  permits(bits: number): boolean {
    return this.volume?.kind === 'devices' || ((this.mode >> 6) & bits) === bits;
  }
}

/** Where a path ends: a name in a folder, and what has that name. */
export interface Found {
  readonly parent: Inode;
  readonly name: string;
  readonly inode?: Inode;
  readonly volume: Volume;
  readonly mustBeFolder: boolean;
}

export const NAME_BYTES = 256;
export const STREAMS = ['stdin', 'stdout', 'stderr'];

export class Disk {
  readonly root: Inode;
  readonly home: Inode;
  private now = 0;
  private readonly inodes: Inode[] = [];
  private namesMade = 0;

  constructor(
    capacity: number,
    given: GivenFolder | undefined,
    private readonly isOpen: (inode: Inode) => boolean,
  ) {
    const volume = (kind: Volume['kind'], rank: number, readOnly = false): Volume => ({
      kind,
      number: rank + Number(!!given),
      readOnly,
      capacity: Infinity,
    });
    const memory = volume('memory', 2);
    const add = (
      parent: Inode,
      name: string,
      type: Inode['type'],
      mode: number,
      on = parent.volume,
    ): Inode => {
      const inode = new Inode(type, mode, on);
      this.inodes.push(inode);
      this.link(parent, name, inode);
      return inode;
    };
    this.root = new Inode('folder', given ? 0o555 : 0o755, memory);
    const devices = add(this.root, 'dev', 'folder', 0o555, volume('devices', 1));
    for (const name of ['full', 'null', 'random', 'urandom', 'zero']) add(devices, name, 'device', 0o666);
    for (const name of STREAMS) add(devices, name, 'pipe', 0o666);
    this.home = add(this.root, 'work', 'folder', 0o755);
    add(this.root, 'tmp', 'folder', 0o755);
    this.root.pinned = devices.pinned = true;
    if (given) {
      const way = add(this.root, 'srv', 'folder', 0o555);
      this.home = add(way, 'given', 'folder', 0o755, volume('given', 0, given.readOnly));
      add(this.home, GIVEN.file, 'file', 0o644).content = bytesOf(GIVEN.content);
      way.pinned = this.home.pinned = true;
      this.home.volume!.capacity = GIVEN.capacity + this.used(this.home.volume!);
      if (given.hasAlias)
        add(add(this.root, 'opt', 'folder', 0o555), 'way', 'link', 0o777).content = bytesOf(GIVEN.path);
    }
    memory.capacity = capacity + this.used(memory);
  }

  /** In instructions. */
  setClock(now: number): void {
    this.now = now;
  }

  room(volume: Volume): number {
    return volume.capacity - this.used(volume);
  }

  /** The machine knows a removed folder by its old path, so the two agree only until a name is made. */
  isRemoved({ removedAfter }: Inode): boolean {
    if (removedAfter !== undefined && removedAfter !== this.namesMade)
      giveUp('the program uses a removed folder');
    return removedAfter !== undefined;
  }

  pathOf(folder: Inode): string {
    this.isRemoved(folder);
    const { parent, name } = folder.place;
    return folder === this.root ? '/' : `${parent === this.root ? '' : this.pathOf(parent)}/${name}`;
  }

  find(start: Inode, path: string, followsLast: boolean): Found {
    if (path === '') refuse('ENOENT');
    if (path.length >= 4096) refuse('ENAMETOOLONG');
    if (path[0] !== '/' && this.isRemoved(start)) refuse('ENOENT');
    let [links, mustBeFolder] = [0, false];
    const whole = (folder: Inode): Omit<Found, 'volume' | 'mustBeFolder'> => ({
      ...folder.place,
      inode: folder,
    });
    const walk = (from: Inode, text: string, isLast: boolean): ReturnType<typeof whole> => {
      let found = whole(text[0] === '/' ? this.root : from);
      mustBeFolder ||= isLast && text.endsWith('/');
      text
        .split('/')
        .filter(Boolean)
        .forEach((name, at, { length }) => {
          const parent = found.inode ?? refuse('ENOENT');
          if (parent.type !== 'folder') refuse('ENOTDIR');
          if (name.length > 255) refuse('ENAMETOOLONG');
          const [inode, endsHere] = [parent.entries.get(name), isLast && at === length - 1];
          found =
            name === '.'
              ? whole(parent)
              : name === '..'
                ? whole(parent.place.parent)
                : { parent, name, inode };
          if (inode?.type !== 'link' || (endsHere && !followsLast && !mustBeFolder)) return;
          found = ++links > 40 ? refuse('ELOOP') : walk(parent, textOf(inode.content), endsHere);
        });
      return found;
    };
    const found = walk(start, path, true);
    if (mustBeFolder && found.inode && found.inode.type !== 'folder') refuse('ENOTDIR');
    return { ...found, volume: (found.inode ?? found.parent).volume!, mustBeFolder };
  }

  make(found: Found, type: Inode['type'], mode: number, content: number[] = []): Inode {
    const inode = new Inode(type, mode, found.volume, this.timeOn(found.volume));
    this.addName(found, inode, content.length);
    this.inodes.push(inode);
    inode.content = content;
    return inode;
  }

  addName({ parent, name, volume }: Found, inode: Inode, moreBytes = 0): void {
    checkChangeable(volume);
    if (this.room(volume) < NAME_BYTES + moreBytes) refuse('ENOSPC');
    if (!parent.permits(2)) refuse('EACCES');
    this.link(parent, name, inode);
  }

  remove({ parent, name, inode }: Found): void {
    if (inode!.entries.size > 0) refuse('ENOTEMPTY');
    if (!parent.permits(2)) refuse('EACCES');
    this.unlink(parent, name);
    if (inode!.type === 'folder') inode!.removedAfter = this.namesMade;
  }

  move(from: Found, to: Found): void {
    if (!from.parent.permits(2) || !to.parent.permits(2)) refuse('EACCES');
    if (to.inode) this.remove(to);
    this.unlink(from.parent, from.name);
    this.link(to.parent, to.name, from.inode!);
  }

  resize(inode: Inode, size: number): void {
    const { content, volume } = inode;
    if (size > content.length && size - content.length > this.room(volume!)) refuse('ENOSPC');
    while (content.length < size) content.push(0);
    content.length = size;
    inode.modified = this.timeOn(volume!);
  }

  private link(parent: Inode, name: string, inode: Inode): void {
    parent.entries.set(name, inode);
    parent.modified = this.timeOn(parent.volume!);
    inode.place = { parent, name };
    inode.links++;
    this.namesMade++;
  }

  private unlink(parent: Inode, name: string): void {
    parent.entries.get(name)!.links--;
    parent.entries.delete(name);
    parent.modified = this.timeOn(parent.volume!);
  }

  private timeOn({ kind }: Volume): number {
    return kind === 'memory' ? this.now : 0;
  }

  /** Counted afresh each time. */
  private used(volume: Volume): number {
    return this.inodes
      .filter((inode) => inode.volume === volume && (inode.links > 0 || this.isOpen(inode)))
      .reduce((sum, { links, content }) => sum + NAME_BYTES * links + content.length, 0);
  }
}

export function checkChangeable(volume: Volume | undefined): void {
  if (volume?.readOnly) refuse('EROFS');
  if (!volume || volume.kind === 'devices') refuse('EACCES');
}
