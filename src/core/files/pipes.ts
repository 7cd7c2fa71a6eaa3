// A pipe within the one process, and which descriptors are ready.
import { ACCESS_BITS, OpenFlag, type Descriptors } from './descriptors.js';
import { Errno, fail } from './errors.js';
import { deviceHandle } from './special-files.js';
import type { Handle } from './volume.js';

/** Linux's. */
const PIPE_BYTES = 1 << 16;

enum Poll {
  In = 1,
  Out = 4,
  Error = 8,
  HangUp = 16,
  Invalid = 32,
}

export const POLL_ENTRY_BYTES = 8;

/** Returns the descriptors of the end to read and the end to write. */
export function openPipe(descriptors: Descriptors, flags: number): number[] {
  const held = new Uint8Array(PIPE_BYTES);
  let [length, hasReader, hasWriter] = [0, true, true];
  const reader: Handle = {
    ...deviceHandle('stdin'),
    read(_, wanted) {
      if (length === 0 && wanted > 0 && hasWriter) fail(Errno.EAGAIN);
      const bytes = held.slice(0, Math.min(length, wanted));
      held.copyWithin(0, bytes.length, length);
      length -= bytes.length;
      return bytes;
    },
    readiness: () => (length > 0 ? Poll.In : 0) | (hasWriter ? 0 : Poll.HangUp),
    close: () => void (hasReader = false),
  };
  const writer: Handle = {
    ...deviceHandle('stdout'),
    write(_, bytes) {
      if (!hasReader) fail(Errno.EPIPE);
      const count = Math.min(bytes.length, PIPE_BYTES - length) || fail(Errno.EAGAIN);
      held.set(bytes.subarray(0, count), length);
      length += count;
      return count;
    },
    readiness: () => (length < PIPE_BYTES ? Poll.Out : 0) | (hasReader ? 0 : Poll.Error),
    close: () => void (hasWriter = false),
  };
  const first = descriptors.firstFree();
  return [first, descriptors.firstFree(first + 1)].map((descriptor, access) =>
    descriptors.set(
      descriptor,
      {
        kind: 'file',
        handle: access ? writer : reader,
        flags: access | (flags & OpenFlag.NonBlocking),
        position: 0,
      },
      (flags & OpenFlag.CloseOnExec) !== 0,
    ),
  );
}

/** Fills in Linux's `pollfd`s, and returns how many are ready. It never waits, and the console always is. */
export function poll(descriptors: Descriptors, entries: Uint8Array): number {
  const view = new DataView(entries.buffer, entries.byteOffset);
  let ready = 0;
  for (let at = 0; at < entries.length; at += POLL_ENTRY_BYTES) {
    const descriptor = view.getInt32(at, true);
    let events = descriptor < 0 ? 0 : Poll.Invalid;
    if (descriptors.kinds[descriptor]) {
      const { handle, mount, flags } = descriptors.get(descriptor);
      const usual = mount ? Poll.In | Poll.Out : flags & ACCESS_BITS ? Poll.Out : Poll.In;
      events = (handle.readiness?.() ?? usual) & (view.getUint16(at + 4, true) | Poll.Error | Poll.HangUp);
    }
    view.setUint16(at + 6, events, true);
    if (events) ready++;
  }
  return ready;
}
