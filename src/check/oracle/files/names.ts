// The calls that take paths.
import { bytesOf } from '../buffers.js';
import { APPEND, NON_BLOCKING, type Files } from './descriptors.js';
import { Refusal, STREAMS, checkChangeable, refuse, type Found, type Inode } from './disk.js';

export const CURRENT_FOLDER = -100;

/** Linux's flags. */
export const [CREATE, EXCLUSIVE, TRUNCATE, FOLDER, NO_FOLLOW] = [0x40, 0x80, 0x200, 0x10000, 0x20000];

export interface Name {
  readonly folder: number;
  readonly path: string;
}

function find(files: Files, { folder, path }: Name, followsLast: boolean): Found {
  const start = folder === CURRENT_FOLDER || path[0] === '/' ? files.folder : files.get(folder).inode;
  return start.type === 'folder' ? files.disk.find(start, path, followsLast) : refuse('ENOTDIR');
}

/** A link is no folder, whatever it leads to. */
function findEntry(files: Files, name: Name): Found {
  const path = /^(.*[^/])\/+$/s.exec(name.path)?.[1];
  if (path && find(files, { ...name, path }, false).inode?.type === 'link') refuse('ENOTDIR');
  return find(files, name, false);
}

/** The host hears of each path that leads to nothing. */
function findOrMiss(files: Files, name: Name, followsLast: boolean, openFlags?: number): Found {
  try {
    const found = find(files, name, followsLast);
    return found.inode || openFlags! & CREATE ? found : refuse('ENOENT');
  } catch (thrown) {
    if (thrown instanceof Refusal && thrown.name === 'ENOENT')
      files.onMissing(name.path, openFlags !== undefined);
    throw thrown;
  }
}

export const existing = (files: Files, name: Name, followsLast = true): Inode =>
  findOrMiss(files, name, followsLast).inode!;

function vacant(files: Files, { folder, path }: Name, forFolder = false): Found {
  const trimmed = /[^/]/.test(path) ? path.replace(/\/+$/, '') : path;
  const found = find(files, { folder, path: trimmed }, false);
  if (found.inode) refuse('EEXIST');
  return trimmed === path || forFolder ? found : refuse('ENOENT');
}

const newMode = (files: Files, mode: number): number => mode & 0o777 & ~files.modeMask;
const endsInDots = ({ path }: Name): boolean => ['.', '..'].includes(path.split('/').findLast(Boolean)!);
const isFolder = ({ inode }: Found): boolean => inode?.type === 'folder';

export function open(files: Files, name: Name, flags: number, mode: number, likeRars = false): number {
  const [descriptor, access] = [files.firstFree(), flags & 3];
  if (access === 3) refuse('EINVAL');
  const mustBeNew = flags & CREATE && flags & EXCLUSIVE;
  const found = findOrMiss(files, name, !mustBeNew && !(flags & NO_FOLLOW), flags);
  const type = found.inode?.type;
  if (type && mustBeNew) refuse('EEXIST');
  if (type === 'link') refuse('ELOOP');
  if (flags & FOLDER && type !== 'folder') refuse('ENOTDIR');
  if ((type === 'folder' || found.mustBeFolder) && (access || flags & CREATE)) refuse('EISDIR');
  if (!type && !mustBeNew && !(flags & TRUNCATE)) files.onMissing(name.path, true);
  if (type === 'pipe') return files.set(descriptor, files.get(STREAMS.indexOf(found.name)), flags);
  const inode = found.inode ?? files.disk.make(found, 'file', newMode(files, mode));
  if (type === 'file') {
    const writes = access || flags & TRUNCATE;
    if (writes) checkChangeable(found.volume);
    if (!inode.permits((access === 1 ? 0 : 4) | (writes ? 2 : 0))) refuse('EACCES');
    if (flags & TRUNCATE) files.disk.resize(inode, 0);
  }
  return files.set(
    descriptor,
    { inode, likeRars, flags: flags & (3 | APPEND | NON_BLOCKING), position: 0 },
    flags,
  );
}

export function checkAccess(files: Files, name: Name, bits: number): void {
  if (bits >>> 0 > 7) refuse('EINVAL');
  const inode = existing(files, name);
  if (bits & 2 && inode.volume!.readOnly) refuse('EROFS');
  if (!inode.permits(bits)) refuse('EACCES');
}

export function enter(files: Files, name: Name): void {
  const inode = existing(files, name);
  files.folder = inode.type === 'folder' ? inode : refuse('ENOTDIR');
}

export function makeFolder(files: Files, name: Name, mode: number): void {
  files.disk.make(vacant(files, name, true), 'folder', newMode(files, mode));
}

export function makeLink(files: Files, target: string, name: Name): void {
  if (target === '') refuse('ENOENT');
  files.disk.make(vacant(files, name), 'link', 0o777, bytesOf(target));
}

export function addName(files: Files, name: Name, newName: Name): void {
  const [inode, to] = [existing(files, name, false), vacant(files, newName)];
  if (inode.volume !== to.volume) refuse('EXDEV');
  if (inode.type !== 'file') refuse('EPERM');
  files.disk.addName(to, inode);
}

export function remove(files: Files, name: Name, asFolder: boolean): void {
  const found = findEntry(files, name);
  if (!found.inode) refuse('ENOENT');
  if (isFolder(found) !== asFolder) refuse(asFolder ? 'ENOTDIR' : 'EISDIR');
  if (endsInDots(name)) refuse('EINVAL');
  if (found.inode.pinned) refuse('EBUSY');
  checkChangeable(found.volume);
  files.disk.remove(found);
}

const isInside = (folder: Inode, outer: Inode): boolean =>
  folder === outer || (folder.place.parent !== folder && isInside(folder.place.parent, outer));

export function rename(files: Files, name: Name, newName: Name): void {
  const [from, to] = [findEntry(files, name), findEntry(files, newName)];
  if (!from.inode) refuse('ENOENT');
  if (endsInDots(name) || endsInDots(newName) || from.inode.pinned || to.inode?.pinned) refuse('EBUSY');
  if (from.volume !== to.volume) refuse('EXDEV');
  if (to.volume.readOnly) refuse('EROFS');
  if (from.inode === to.inode) return;
  if (isFolder(from)) {
    if (isInside(to.parent, from.inode)) refuse('EINVAL');
    if (to.inode && !isFolder(to)) refuse('ENOTDIR');
  } else if (to.mustBeFolder) refuse('ENOTDIR');
  else if (isFolder(to)) refuse('EISDIR');
  checkChangeable(to.volume);
  files.disk.move(from, to);
}
