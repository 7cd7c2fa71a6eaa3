// Files and the console's descriptors: the calls of 32-bit Linux, and RARS's.
import { Register } from '../../objects/registers.js';
import { OpenFlag, type OpenFile } from '../files/descriptors.js';
import { Errno, fail } from '../files/errors.js';
import type { Files } from '../files/file-log.js';
import { MODE_BITS } from '../files/named-files.js';
import { changeable, control, readFrom, seek, truncate, writeTo } from '../files/open-files.js';
import { POLL_ENTRY_BYTES, openPipe, poll } from '../files/pipes.js';
import { STATUS_BYTES } from '../files/records.js';
import { bytesOfPath, type Attributes, type Status } from '../files/volume.js';
import type { Hart } from '../hart.js';
import {
  callFiles,
  kindIn,
  minusOneOnError,
  wideBytes,
  type Action,
  type Arguments,
  type Finish,
} from './file-call.js';
import { namesInputFile, readInputAt, seekInInput, statusOfInput } from './input-file.js';
import { doubt, type Service, type ServiceRow } from './service.js';

const { A0, A1, A2 } = Register;

enum AtFlag {
  NoFollow = 0x100,
  RemoveFolder = 0x200,
  EmptyPath = 0x1000,
}

const TIME_NOW = 2 ** 30 - 1;
const TIME_UNCHANGED = 2 ** 30 - 2;

export const RARS_FLAGS: Readonly<Record<number, number>> = {
  0: 0,
  1: OpenFlag.WriteOnly | OpenFlag.Create | OpenFlag.Truncate,
  9: OpenFlag.WriteOnly | OpenFlag.Create | OpenFlag.Append,
};

type Takers = readonly ((take: Arguments) => unknown)[];
type Taken<List extends Takers> = { [Index in keyof List]: ReturnType<List[Index]> };

const NUMBER = (take: Arguments): number => take.number();
const WIDE = (take: Arguments): number => take.wide();
const PATH = (take: Arguments): string => take.path();
const NAME = (take: Arguments): ReturnType<Arguments['name']> => take.name();
const OWN_NAME = (take: Arguments): ReturnType<Arguments['name']> => take.ownName();
const BYTES = (take: Arguments): Uint8Array => take.bytes();
const BUFFER = (take: Arguments): number => take.buffer();

function call<const List extends Takers>(
  takers: List,
  act: (files: Files, ...values: Taken<List>) => ReturnType<Action>,
  finish?: Finish,
): Service['run'] {
  const prepare = (take: Arguments): Action => {
    const values = takers.map((taker) => taker(take)) as Taken<List>;
    return (files) => act(files, ...values);
  };
  return (hart) => callFiles(hart, prepare, finish);
}

/** A call whose a0 is a descriptor. One that is not open is refused before any buffer is looked at. */
function onFile<const List extends Takers>(
  takers: List,
  act: (file: OpenFile, files: Files, ...values: Taken<List>) => ReturnType<Action>,
): Service['run'] {
  const prepare = (take: Arguments): Action => {
    const descriptor = take.number();
    const values = takers.map((taker) => taker(take)) as Taken<List>;
    return (files) => act(files.named.descriptors.get(descriptor), files, ...values);
  };
  return (hart) =>
    kindIn(hart)
      ? callFiles(hart, prepare, kindIn(hart) === 'rars-file' ? minusOneOnError : undefined)
      : hart.registers.setData(A0, -Errno.EBADF);
}

/** Writes to the descriptor in a0. */
export function writeService(hart: Hart, takeBytes: () => Uint8Array): void {
  const kind = kindIn(hart);
  if (kind === 'stdin') return hart.registers.setData(A0, -Errno.EBADF);
  if (kind !== 'stdout' && kind !== 'stderr')
    return onFile([takeBytes], (file, _, bytes) => writeTo(file, bytes))(hart);
  const bytes = takeBytes();
  hart.console.write(bytes, kind);
  hart.registers.setData(A0, bytes.length);
}

const readFile = onFile([BUFFER], (file, _, capacity) => readFrom(file, capacity));

const readFileAt = onFile([BUFFER, WIDE], (file, _, capacity, at) => readFrom(file, capacity, at));

export function readConsole(hart: Hart, byLines = false): void {
  const { registers, console } = hart;
  const capacity = hart.lengthIn(A2) >>> 0;
  hart.checkBuffer(A1, capacity);
  const bytes = byLines ? console.peekLine(capacity) : console.peekBlock(capacity);
  hart.storeBytes(A1, bytes);
  console.consume(bytes.length);
  registers.setData(A0, bytes.length);
}

function read(hart: Hart): void {
  const kind = kindIn(hart);
  if (kind === 'stdout' || kind === 'stderr') hart.registers.setData(A0, -Errno.EBADF);
  else (kind === 'stdin' ? readConsole : readFile)(hart);
}

const seekLikeRars = onFile([NUMBER, NUMBER], (file, _, offset, whence) => seek(file, offset, whence));

const seekLikeLinux = onFile(
  [NUMBER, NUMBER, (take) => take.buffer(8), NUMBER],
  (file, _, high, low, _size, whence) => {
    return { result: 0, bytes: wideBytes(seek(file, 2 ** 32 * high + (low >>> 0), whence)) };
  },
);

/** RARS and Linux give this number different arguments, so a descriptor follows the call that opened it. */
function seekService(hart: Hart): void {
  const kind = kindIn(hart);
  if (namesInputFile(hart)) seekInInput(hart);
  else if (kind?.startsWith('std')) hart.registers.setData(A0, -Errno.ESPIPE);
  else (kind === 'rars-file' ? seekLikeRars : seekLikeLinux)(hart);
}

const status: Service['run'] = (hart) => statusCall(namesInputFile(hart) ? statusOfInput(hart) : {})(hart);

const statusCall = (known: Partial<Status>): Service['run'] =>
  call([NAME, NUMBER, NUMBER, (take) => take.buffer(STATUS_BYTES)], ({ named, records }, name, flags) => {
    if (name.path === '' && flags & AtFlag.EmptyPath) {
      const { handle, mount } = named.descriptors.get(name.folder);
      return { result: 0, bytes: records.status({ ...handle.status(), ...known }, mount) };
    }
    const found = named.existing(name, !(flags & AtFlag.NoFollow));
    return { result: 0, bytes: records.status(found.status, found.mount) };
  });

function timesIn(bytes: Uint8Array | undefined, now: number): Attributes {
  const view = bytes && new DataView(bytes.buffer, bytes.byteOffset);
  const [accessed, modified] = [0, 16].map((offset) => {
    const nanoseconds = view?.getUint32(offset + 8, true);
    if (nanoseconds === undefined || nanoseconds === TIME_NOW) return now;
    if (nanoseconds === TIME_UNCHANGED) return undefined;
    const time = 1e6 * Number(view!.getBigInt64(offset, true)) + Math.floor(nanoseconds / 1000);
    return nanoseconds < 1e9 && Number.isSafeInteger(time) ? time : fail(Errno.EINVAL);
  });
  return { accessed, modified };
}

const setTimes = call(
  [
    NUMBER,
    (take) => (take.skipsNull() ? undefined : take.path()),
    (take) => (take.skipsNull() ? undefined : take.bytes(32)),
  ],
  ({ named, memory }, folder, path, bytes) => {
    const times = timesIn(bytes, memory.now);
    if (path === undefined) changeable(named.descriptors.get(folder)).change(times);
    else named.change({ folder, path }, times);
  },
);

const copyCurrentFolder = call([BUFFER], ({ named }, capacity) =>
  named.currentFolder.length < capacity ? bytesOfPath(`${named.currentFolder}\0`) : fail(Errno.ERANGE),
);

function currentFolder(hart: Hart): void {
  copyCurrentFolder(hart);
  const hint = 'RARS leaves a0 as it is: for that, add --dialect rars. --dialect gnu keeps this result';
  doubt(hart, 'getcwd', "service 17 gave Linux's result in a0", hint);
}

const close: Service['run'] = (hart) => {
  const descriptor = hart.registers.value(A0);
  onFile([], (_, { named }) => void named.descriptors.set(descriptor, undefined))(hart);
};

/** Where RARS has a use for one of Linux's numbers, Linux's call is this much higher. */
const MOVED = 0x5b00;

// prettier-ignore
export const FILE_SERVICES: readonly ServiceRow[] = [
  [57, 'close', 'file a0', close],
  [62, 'seek', 'in file a0 to a1, from its start, here or its end (a2 = 0, 1, 2)', seekService],
  [63, 'read', 'up to a2 bytes from file a0 into a1; a0 = the count', read],
  [64, 'write', 'a2 bytes from a1 to file a0; a0 = the count',
    (hart) => writeService(hart, () => hart.loadBytes(A1, hart.lengthIn(A2) >>> 0))],
  [1024, 'open', 'the path a0 to read, write or append (a1 = 0, 1, 9); a0 = the file, or -1',
    call([OWN_NAME, NUMBER], ({ named }, name, flags) =>
      named.open(name, RARS_FLAGS[flags] ?? fail(Errno.EINVAL), 0o666, 'rars-file'), minusOneOnError)],
  [17, 'getcwd', 'buffer, size', currentFolder],
  [23, 'dup', 'file', onFile([], (file, { named: { descriptors } }) =>
    descriptors.set(descriptors.firstFree(), file))],
  [24, 'dup3', 'file, new file, flags', onFile([NUMBER, NUMBER], (file, { named }, copy, flags) =>
    named.descriptors.set(copy, file, (flags & OpenFlag.CloseOnExec) !== 0))],
  [25, 'fcntl64', 'file, command, value', call([NUMBER, NUMBER, NUMBER], ({ named }, ...values) =>
    control(named.descriptors, ...values))],
  [37, 'linkat', 'folder, path, new folder, new path', call([NAME, NAME], ({ named }, name, newName) =>
    named.addName(name, newName))],
  [46, 'ftruncate64', 'file, size low, size high', onFile([WIDE], (file, _, size) => truncate(file, size))],
  [48, 'faccessat', 'folder, path, mode', call([NAME, NUMBER], ({ named }, name, mode) =>
    named.checkAccess(name, mode & ~7 ? fail(Errno.EINVAL) : mode))],
  [49, 'chdir', 'path', call([OWN_NAME], ({ named }, name) => named.enter(name))],
  [56, 'openat', 'folder, path, flags, mode', call([NAME, NUMBER, NUMBER], ({ named }, name, flags, mode) =>
    named.open(name, flags, mode))],
  [61, 'getdents64', 'folder, buffer, size', onFile([BUFFER], (file, { records }, capacity) =>
    records.entries(file, capacity))],
  [67, 'pread64', 'file, buffer, size, offset low, offset high', (hart) =>
    (namesInputFile(hart) ? readInputAt : readFileAt)(hart)],
  [68, 'pwrite64', 'file, buffer, size, offset low, offset high', onFile([BYTES, WIDE], (file, _, bytes, at) =>
    writeTo(file, bytes, at))],
  [78, 'readlinkat', 'folder, path, buffer, size', call([NAME, BUFFER], ({ named }, name, capacity) =>
    bytesOfPath(named.readLink(name).slice(0, capacity)))],
  [82, 'fsync', 'file', onFile([], ({ handle }) => handle.sync())],
  [166, 'umask', 'mask', call([NUMBER], ({ named }, mask) => {
    const old = named.modeMask;
    named.modeMask = mask & MODE_BITS;
    return old;
  })],
  [276, 'renameat2', 'folder, path, new folder, new path, 0', call([NAME, NAME, NUMBER], ({ named }, from, to, flags) =>
    flags ? fail(Errno.EINVAL) : named.rename(from, to))],
  [291, 'statx', 'folder, path, flags, mask, buffer', status],
  [412, 'utimensat', 'folder, path, times', setTimes],
  [414, 'ppoll', 'entries, count', call([(take) => take.entries(POLL_ENTRY_BYTES)], ({ named }, bytes) =>
    ({ result: poll(named.descriptors, bytes), bytes }))],
  [MOVED + 34, 'mkdirat', 'folder, path, mode', call([NAME, NUMBER], ({ named }, name, mode) =>
    named.makeFolder(name, mode))],
  [MOVED + 35, 'unlinkat', 'folder, path, flags', call([NAME, NUMBER], ({ named }, name, flags) =>
    named.remove(name, (flags & AtFlag.RemoveFolder) !== 0))],
  [MOVED + 36, 'symlinkat', 'target, folder, path', call([PATH, NAME], ({ named }, target, name) =>
    named.makeLink(target, name))],
  [MOVED + 50, 'fchdir', 'folder', call([NUMBER], ({ named }, folder) => named.enter({ folder, path: '.' }))],
  [MOVED + 52, 'fchmod', 'file, mode', onFile([NUMBER], (file, _, mode) =>
    changeable(file).change({ mode: mode & MODE_BITS }))],
  [MOVED + 53, 'fchmodat', 'folder, path, mode', call([NAME, NUMBER], ({ named }, name, mode) =>
    named.change(name, { mode: mode & MODE_BITS }))],
  [MOVED + 59, 'pipe2', 'buffer, flags', call([(take) => take.buffer(8), NUMBER], ({ named }, _, flags) =>
    ({ result: 0, bytes: new Uint8Array(Int32Array.from(openPipe(named.descriptors, flags)).buffer) }))],
];
