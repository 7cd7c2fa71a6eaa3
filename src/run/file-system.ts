import { OpenFlag } from '../core/files/descriptors.js';
import { Errno, FileError } from '../core/files/errors.js';
import type { MemoryVolume } from '../core/files/memory-volume.js';
import { CURRENT_FOLDER, NamedFiles } from '../core/files/named-files.js';
import { writeTo } from '../core/files/open-files.js';
import { HOME, LONGEST_PATH, Tree, newMemory } from '../core/files/tree.js';
import { FileType, childOf, pathFromText, textOfPath, typeOf } from '../core/files/volume.js';
import { InputError } from '../text/input-error.js';

const CAUSES: Partial<Record<Errno, string>> = {
  [Errno.EACCES]: 'permission is denied',
  [Errno.EISDIR]: 'it is a folder',
  [Errno.ENAMETOOLONG]: 'its name is too long',
  [Errno.ENOENT]: 'it has no name',
  [Errno.ENOTDIR]: 'a file stands where its folder should be',
};

/** Files in memory, for a program to find and to leave. Make one with `createFileSystem`. */
export class FileSystem {
  /** @internal */ readonly memory: MemoryVolume = newMemory();
  private readonly tree = new Tree(this.memory);

  /** A copy of the file's bytes, or undefined if there is no such file. */
  readFile(path: string): Uint8Array | undefined {
    try {
      const found = this.tree.locate(pathFromText(path), HOME);
      if (typeOf(found.status) !== FileType.File) return undefined;
      const handle = this.memory.open(found.path, 0);
      handle.close();
      return handle.read(0, Infinity);
    } catch (error) {
      if (error instanceof FileError) return undefined;
      throw error;
    }
  }

  /** Makes the file's folders too. A path that ends in a slash makes only those. */
  writeFile(path: string, content: string | Uint8Array): void {
    const refuse = (cause: string): InputError =>
      new InputError({ message: `the file '${path}' cannot be made: ${cause}` });
    if (typeof content !== 'string' && !(content instanceof Uint8Array))
      throw refuse('its content must be text or a Uint8Array');
    if (path.includes('\0')) throw refuse('its name has a zero byte');
    const { capacity } = this.memory;
    this.memory.capacity = Infinity;
    try {
      this.write(
        pathFromText(path),
        typeof content === 'string' ? new TextEncoder().encode(content) : content,
      );
    } catch (error) {
      throw error instanceof FileError ? refuse(CAUSES[error.errno] ?? Errno[error.errno]) : error;
    } finally {
      this.memory.capacity = capacity;
    }
  }

  /** Of every file, in order. Those under the folder where a program starts are relative. */
  paths(): string[] {
    const filesAt = (path: string): string[] => {
      if (path.length > LONGEST_PATH) return [];
      const type = typeOf(this.memory.status(path));
      if (type !== FileType.Folder) return type === FileType.File ? [path] : [];
      return this.memory.list(path).flatMap((name) => filesAt(childOf(path, name)));
    };
    return filesAt('/')
      .map((path) => textOfPath(path.startsWith(`${HOME}/`) ? path.slice(HOME.length + 1) : path))
      .sort();
  }

  private write(path: string, bytes: Uint8Array): void {
    const files = new NamedFiles(this.tree, HOME);
    for (const { index } of path.matchAll(/(?<=[^/])\//g)) {
      const folder = path.slice(0, index);
      if (!this.tree.locate(folder, HOME).status)
        files.makeFolder({ folder: CURRENT_FOLDER, path: folder }, 0o777);
    }
    if (path.endsWith('/') && bytes.length === 0) return void this.tree.locate(path, HOME);
    const flags = OpenFlag.WriteOnly | OpenFlag.Create | OpenFlag.Truncate;
    const file = files.descriptors.get(files.open({ folder: CURRENT_FOLDER, path }, flags, 0o666));
    if (file.mount?.volume !== this.memory) throw new FileError(Errno.EACCES);
    writeTo(file, bytes);
    file.handle.close();
  }
}

/** With these files in it, by path. Throws an InputError if one cannot be made. */
export function createFileSystem(files: Readonly<Record<string, string | Uint8Array>> = {}): FileSystem {
  const system = new FileSystem();
  for (const [path, content] of Object.entries(files)) system.writeFile(path, content);
  return system;
}
