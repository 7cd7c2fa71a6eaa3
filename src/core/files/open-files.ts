// The calls that take a descriptor.
import { ACCESS_BITS, OpenFlag, type Descriptors, type OpenFile } from './descriptors.js';
import { Errno, FileError, fail } from './errors.js';

const SETTABLE_FLAGS = OpenFlag.Append | OpenFlag.NonBlocking;

function checkPosition(file: OpenFile, position: number): number {
  if (!file.mount) fail(Errno.ESPIPE);
  return position >= 0 && Number.isSafeInteger(position) ? position : fail(Errno.EINVAL);
}

/** Nothing else runs that could end a wait on a pipe. */
function withoutWaiting<Result>(file: OpenFile, transfer: () => Result): Result {
  try {
    return transfer();
  } catch (error) {
    const wouldWait =
      error instanceof FileError && error.errno === Errno.EAGAIN && !(file.flags & OpenFlag.NonBlocking);
    throw wouldWait ? new FileError(Errno.EDEADLK) : error;
  }
}

/** With `at`, the descriptor's own position stays. */
export function readFrom(file: OpenFile, length: number, at?: number): Uint8Array {
  const position = at === undefined ? file.position : checkPosition(file, at);
  if ((file.flags & ACCESS_BITS) === OpenFlag.WriteOnly) fail(Errno.EBADF);
  const bytes = withoutWaiting(file, () => file.handle.read(position, length));
  if (at === undefined) file.position += bytes.length;
  return bytes;
}

export function writeTo(file: OpenFile, bytes: Uint8Array, at?: number): number {
  const wanted = at === undefined ? file.position : checkPosition(file, at);
  if ((file.flags & ACCESS_BITS) === 0) fail(Errno.EBADF);
  if (bytes.length === 0) return 0;
  const position = file.flags & OpenFlag.Append ? file.handle.status().size : wanted;
  const count = withoutWaiting(file, () => file.handle.write(position, bytes));
  if (at === undefined) file.position = position + count;
  return count;
}

export function seek(file: OpenFile, offset: number, whence: number): number {
  const start = whence === 2 ? file.handle.status().size : [0, file.position][whence];
  file.position = checkPosition(file, start + offset);
  if (file.position === 0) file.names = undefined;
  return file.position;
}

export function truncate(file: OpenFile, size: number): void {
  if (!file.mount || (file.flags & ACCESS_BITS) === 0) fail(Errno.EINVAL);
  file.handle.truncate(checkPosition(file, size));
}

/** The file's handle, for a change to its mode or times. */
export function changeable(file: OpenFile): OpenFile['handle'] {
  return file.mount?.readOnly ? fail(Errno.EROFS) : file.handle;
}

enum Control {
  Duplicate = 0,
  GetDescriptorFlags = 1,
  SetDescriptorFlags = 2,
  GetFlags = 3,
  SetFlags = 4,
  DuplicateClosedOnExec = 1030,
}

/** `fcntl`. */
export function control(
  descriptors: Descriptors,
  descriptor: number,
  command: number,
  value: number,
): number {
  const file = descriptors.get(descriptor);
  switch (command) {
    case Control.Duplicate:
    case Control.DuplicateClosedOnExec:
      return descriptors.set(descriptors.firstFree(value), file, command !== Control.Duplicate);
    case Control.GetDescriptorFlags:
      return Number(descriptors.closedOnExec.has(descriptor));
    case Control.SetDescriptorFlags:
      descriptors.set(descriptor, file, (value & 1) !== 0);
      return 0;
    case Control.GetFlags:
      return file.flags;
    case Control.SetFlags:
      file.flags = (file.flags & ~SETTABLE_FLAGS) | (value & SETTABLE_FLAGS);
      return 0;
    default:
      return fail(Errno.EINVAL);
  }
}
