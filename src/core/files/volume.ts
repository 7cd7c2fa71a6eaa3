// What holds files: memory, or a folder of the host's. A path is absolute, has one character for each byte, and
// comes from `Tree.locate`, so it has no `.`, `..` or link before its last name. Failures are FileErrors.

/** The top four bits of a mode. */
export enum FileType {
  Pipe = 0o010000,
  Device = 0o020000,
  Folder = 0o040000,
  File = 0o100000,
  Link = 0o120000,
}

export const TYPE_BITS = 0o170000;

export enum Permission {
  Execute = 1,
  Write = 2,
  Read = 4,
}

export interface Status {
  readonly mode: number;
  /** Tells it from every other file of its volume. */
  readonly identity: number | string;
  readonly links: number;
  readonly size: number;
  /** In microseconds since 1970. */
  readonly accessed: number;
  readonly modified: number;
}

export type Attributes = Partial<Pick<Status, 'mode' | 'accessed' | 'modified'>>;

export const typeOf = (status: Status | undefined): number => (status?.mode ?? 0) & TYPE_BITS;

/** An open file. It outlives its name. */
export interface Handle {
  status(): Status;
  /** The bytes are the caller's to keep. */
  read(position: number, length: number): Uint8Array;
  /** Returns how many bytes there was room for. Fails if that is none. */
  write(position: number, bytes: Uint8Array): number;
  truncate(size: number): void;
  change(attributes: Attributes): void;
  /** As `poll` gives it. Only a pipe can be unready. */
  readiness?(): number;
  sync(): void;
  close(): void;
}

export interface Volume {
  /** Of a link itself. Undefined if there is nothing. */
  status(path: string): Status | undefined;
  permits(path: string, permissions: number): boolean;
  /** With `newMode`, the file is made. */
  open(path: string, permissions: number, newMode?: number): Handle;
  list(path: string): string[];
  makeFolder(path: string, mode: number): void;
  makeLink(path: string, target: string): void;
  readLink(path: string): string;
  addName(path: string, newPath: string): void;
  /** A file, a link or an empty folder. */
  remove(path: string, isFolder: boolean): void;
  /** Replaces what `newPath` names. */
  rename(path: string, newPath: string): void;
  change(path: string, attributes: Attributes): void;
}

export const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('/')) || '/';
export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
export const childOf = (folder: string, name: string): string => `${folder === '/' ? '' : folder}/${name}`;

/** A folder is within itself. */
export const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(childOf(folder, ''));

export const pathFromBytes = (bytes: Uint8Array): string => String.fromCharCode(...bytes);
export const bytesOfPath = (path: string): Uint8Array => Uint8Array.from(path, (byte) => byte.charCodeAt(0));
export const pathFromText = (text: string): string =>
  Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
export const textOfPath = (path: string): string => new TextDecoder().decode(bytesOfPath(path));
