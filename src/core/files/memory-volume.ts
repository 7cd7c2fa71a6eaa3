import { Errno, fail } from './errors.js';
// prettier-ignore
import {
  FileType, Permission, TYPE_BITS, bytesOfPath, nameOf, parentOf, pathFromBytes, type Attributes, type Handle,
  type Status, type Volume,
} from './volume.js';

/** What a name costs, so that empty files fill the disk too. */
export const NAME_BYTES = 256;

interface Node {
  readonly identity: number;
  readonly children?: Map<string, Node>;
  mode: number;
  links: number;
  handles: number;
  /** All zero beyond `size`. A link's are its target. */
  bytes: Uint8Array;
  size: number;
  accessed: number;
  modified: number;
}

function statusOf({ mode, identity, links, size, accessed, modified }: Node): Status {
  return { mode, identity, links, size, accessed, modified };
}

/** There is one user, who owns everything. */
const permits = ({ mode }: Node, permissions: number): boolean => ((mode >> 6) & permissions) === permissions;

function change(node: Node, { mode, accessed, modified }: Attributes): void {
  if (mode !== undefined) node.mode = (node.mode & TYPE_BITS) | mode;
  node.accessed = accessed ?? node.accessed;
  node.modified = modified ?? node.modified;
}

export class MemoryVolume implements Volume {
  capacity = Infinity;
  used = 0;
  /** In microseconds, by the program's clock. */
  now = 0;
  private nodes = 0;
  private readonly root = this.newNode(FileType.Folder | 0o755);

  status(path: string): Status | undefined {
    const node = this.find(path);
    return node && statusOf(node);
  }

  permits(path: string, permissions: number): boolean {
    return permits(this.at(path), permissions);
  }

  open(path: string, permissions: number, newMode?: number): Handle {
    const node = newMode === undefined ? this.at(path) : this.make(path, FileType.File | newMode);
    if (newMode === undefined && !permits(node, permissions)) fail(Errno.EACCES);
    node.handles++;
    return {
      status: () => statusOf(node),
      read: (position, length) => node.bytes.slice(position, Math.min(node.size, position + length)),
      write: (position, bytes) => this.write(node, position, bytes),
      truncate: (size) => this.resize(node, size),
      change: (attributes) => change(node, attributes),
      sync() {},
      close: () => {
        node.handles--;
        this.dropIfUnused(node);
      },
    };
  }

  list(path: string): string[] {
    return [...this.at(path).children!.keys()];
  }

  makeFolder(path: string, mode: number): void {
    this.make(path, FileType.Folder | mode);
  }

  makeLink(path: string, target: string): void {
    this.checkRoom(NAME_BYTES + target.length);
    this.write(this.make(path, FileType.Link | 0o777), 0, bytesOfPath(target));
  }

  readLink(path: string): string {
    const { bytes, size } = this.at(path);
    return pathFromBytes(bytes.subarray(0, size));
  }

  addName(path: string, newPath: string): void {
    this.enter(newPath, this.at(path));
  }

  remove(path: string): void {
    const node = this.at(path);
    if (node.children?.size) fail(Errno.ENOTEMPTY);
    this.changeEntry(path, undefined);
    this.used -= NAME_BYTES;
    node.links--;
    this.dropIfUnused(node);
  }

  rename(path: string, newPath: string): void {
    const node = this.at(path);
    for (const each of [path, newPath]) this.writableFolderOf(each);
    if (this.find(newPath)) this.remove(newPath);
    this.changeEntry(path, undefined);
    this.changeEntry(newPath, node);
  }

  change(path: string, attributes: Attributes): void {
    change(this.at(path), attributes);
  }

  private find(path: string): Node | undefined {
    let node: Node | undefined = this.root;
    for (const name of path.split('/')) if (name) node = node?.children?.get(name);
    return node;
  }

  private at(path: string): Node {
    return this.find(path) ?? fail(Errno.ENOENT);
  }

  private writableFolderOf(path: string): Node {
    const folder = this.at(parentOf(path));
    return permits(folder, Permission.Write) ? folder : fail(Errno.EACCES);
  }

  private changeEntry(path: string, node: Node | undefined): void {
    const folder = this.writableFolderOf(path);
    if (node) folder.children!.set(nameOf(path), node);
    else folder.children!.delete(nameOf(path));
    folder.modified = this.now;
  }

  private newNode(mode: number): Node {
    return {
      identity: this.nodes++,
      children: (mode & TYPE_BITS) === FileType.Folder ? new Map() : undefined,
      mode,
      links: 0,
      handles: 0,
      bytes: new Uint8Array(0),
      size: 0,
      accessed: this.now,
      modified: this.now,
    };
  }

  private make(path: string, mode: number): Node {
    return this.enter(path, this.newNode(mode));
  }

  private enter(path: string, node: Node): Node {
    this.checkRoom(NAME_BYTES);
    this.changeEntry(path, node);
    this.used += NAME_BYTES;
    node.links++;
    return node;
  }

  private checkRoom(bytes: number): void {
    if (bytes > 0 && this.used + bytes > this.capacity) fail(Errno.ENOSPC);
  }

  private dropIfUnused(node: Node): void {
    if (node.links === 0 && node.handles === 0) this.resize(node, 0);
  }

  private resize(node: Node, size: number): void {
    this.checkRoom(size - node.size);
    if (size > node.bytes.length || size < node.bytes.length / 4) {
      const bytes = new Uint8Array(Math.max(size, Math.min(2 * Math.min(size, node.size), this.capacity)));
      bytes.set(node.bytes.subarray(0, Math.min(size, node.size)));
      node.bytes = bytes;
    } else if (size < node.size) node.bytes.fill(0, size, node.size);
    this.used += size - node.size;
    node.size = size;
    node.modified = this.now;
  }

  private write(node: Node, position: number, bytes: Uint8Array): number {
    const largest = node.size + Math.max(0, this.capacity - this.used);
    const count = Math.min(bytes.length, largest - position);
    if (count <= 0) fail(Errno.ENOSPC);
    this.resize(node, Math.max(node.size, position + count));
    node.bytes.set(bytes.subarray(0, count), position);
    return count;
  }
}
