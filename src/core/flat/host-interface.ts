// How conventional programs reach their host: the Linux calls that C libraries make, and `tohost`.
import { Register } from '../../objects/registers.js';
import { Errno } from '../files/errors.js';
import { kindIn } from '../services/file-call.js';
import { writeService } from '../services/file-services.js';
import { Exit } from '../signals.js';
import type { FlatHart } from './hart.js';
import { comingStore } from './look-ahead.js';

const { A0, A1, A2, Scratch } = Register;

/** As on Linux, `writev` may write less than it was given. */
const MOST_PARTS = 1024;
const LONG_PART = 1 << 20;

type LinuxCall = (hart: FlatHart) => void;

const answering =
  (result: number): LinuxCall =>
  (hart) =>
    hart.registers.setData(A0, result);

const refusing =
  (errno: Errno): LinuxCall =>
  (hart) =>
    hart.registers.setData(A0, -(kindIn(hart) ? errno : Errno.EBADF));

function setBreak(hart: FlatHart): void {
  const wanted = hart.registers.value(A0) >>> 0;
  if (wanted >= hart.heap.start && wanted <= hart.heap.end) hart.programBreak = wanted;
  hart.registers.setData(A0, hart.programBreak | 0);
}

function bytesAt(hart: FlatHart, address: number, length: number): Uint8Array {
  hart.registers.setData(Scratch, address);
  return hart.loadBytes(Scratch, length);
}

function gatherVector(hart: FlatHart): Uint8Array {
  const parts: Uint8Array[] = [];
  for (let part = 0; part < Math.min(hart.registers.value(A2), MOST_PARTS); part++) {
    parts.push(bytesAt(hart, hart.load(A1, 8 * part, 4, true), hart.load(A1, 8 * part + 4, 4, true) >>> 0));
    if (parts[part].length > LONG_PART) break;
  }
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((offset, part) => (bytes.set(part, offset), offset + part.length), 0);
  return bytes;
}

/** Beside those that both machines have. */
export const LINUX_SERVICES: ReadonlyMap<number, LinuxCall> = new Map([
  [29, refusing(Errno.ENOTTY)], // ioctl
  [66, (hart) => writeService(hart, () => gatherVector(hart))], // writev
  [80, refusing(Errno.ENOSYS)], // fstat, which 32-bit Linux has replaced with statx
  [96, answering(1)], // set_tid_address
  [214, setBreak],
]);

const PROXIED_WRITE = 64;
const PROXIED_EXIT = 93;

/** A block of 64-bit words: the call's number, then its arguments. The result replaces the number. */
function serveProxiedCall(hart: FlatHart, block: number): void {
  hart.flat.check(block, 32, 'load');
  const [number, first, second, third] = [0, 8, 16, 24].map((offset) =>
    hart.flat.load(block + offset, 4, true),
  );
  if (number === PROXIED_EXIT) throw new Exit(first);
  if (number === PROXIED_WRITE)
    hart.console.write(bytesAt(hart, second, third >>> 0), first === 2 ? 'stderr' : 'stdout');
  hart.flat.store(block, 4, number === PROXIED_WRITE ? third : -Errno.ENOSYS);
  if (hart.fromhost !== undefined) hart.flat.store(hart.fromhost, 4, 1);
}

/** High halves: device 1, with its commands 0 and 1. */
const READ_CHARACTER = 0x0100_0000;
const WRITE_CHARACTER = 0x0101_0000;

const isConsoleCommand = (high: number | undefined): boolean =>
  high === READ_CHARACTER || high === WRITE_CHARACTER;

function serveConsole(hart: FlatHart, tohost: number, low: number, high: number): void {
  const { flat, console, fromhost } = hart;
  const byte = high === READ_CHARACTER ? console.readByte() : -1;
  if (high === WRITE_CHARACTER) console.write(Uint8Array.of(low));
  if (byte >= 0 && fromhost !== undefined && flat.contains(fromhost, 8)) {
    flat.store(fromhost, 4, 0x100 | byte);
    flat.store(fromhost + 4, 4, high);
  }
  flat.storeBytes(tohost, new Uint8Array(8));
}

/**
 * Spike's convention: the high half may name a command of the console. Otherwise 2n + 1 exits with n, and an even
 * word is the address of a call. RV32 code writes the halves in either order, or only the low one, so after that
 * one it matters whether the other is about to follow.
 */
export function serveHostInterface(hart: FlatHart, tohost: number, written: number): void {
  if (written !== tohost && written !== tohost + 4) return;
  const [low, high] = [0, 4].map((offset) => hart.flat.load(tohost + offset, 4, true));
  const { serviceState } = hart;
  if (isConsoleCommand(high) && (written === tohost || serviceState.awaitsHighHalf)) {
    serveConsole(hart, tohost, low, high);
    serviceState.awaitsHighHalf = false;
    return;
  }
  if (written !== tohost) return;
  serviceState.awaitsHighHalf = isConsoleCommand(comingStore(hart, tohost + 4, tohost));
  if (low === 0 || serviceState.awaitsHighHalf) return;
  // An exit status has 8 bits, and a failed test must never pass for 0.
  if (low & 1) throw new Exit(Math.min(low >>> 1, 255));
  serveProxiedCall(hart, low);
  hart.flat.store(tohost, 4, 0);
}
