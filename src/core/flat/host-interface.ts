// How conventional programs reach their host: the Linux calls that C libraries make, and `tohost`.
import { Register } from '../../objects/registers.js';
import { Exit } from '../signals.js';
import type { FlatHart } from './hart.js';

const { A0, A1, A2, Scratch } = Register;

enum Errno {
  NoSuchFile = -2,
  BadDescriptor = -9,
  NotATerminal = -25,
  NotSeekable = -29,
  NotImplemented = -38,
}

type LinuxCall = (hart: FlatHart) => void;

const answering =
  (result: number): LinuxCall =>
  (hart) =>
    hart.registers.setData(A0, result);

const onConsole =
  (result: number): LinuxCall =>
  (hart) =>
    hart.registers.setData(A0, hart.registers.value(A0) >>> 0 <= 2 ? result : Errno.BadDescriptor);

function setBreak(hart: FlatHart): void {
  const wanted = hart.registers.value(A0) >>> 0;
  if (wanted >= hart.heap.start && wanted <= hart.heap.end) hart.programBreak = wanted;
  hart.registers.setData(A0, hart.programBreak | 0);
}

function bytesAt(hart: FlatHart, address: number, length: number): Uint8Array {
  hart.registers.setData(Scratch, address);
  return hart.loadBytes(Scratch, length);
}

function writeVector(hart: FlatHart): void {
  const { registers } = hart;
  const descriptor = registers.value(A0);
  if (descriptor !== 1 && descriptor !== 2) return registers.setData(A0, Errno.BadDescriptor);
  const parts: Uint8Array[] = [];
  for (let part = 0; part < registers.value(A2); part++) {
    parts.push(bytesAt(hart, hart.load(A1, 8 * part, 4, true), hart.load(A1, 8 * part + 4, 4, true) >>> 0));
  }
  for (const part of parts) hart.console.write(part, descriptor === 1 ? 'stdout' : 'stderr');
  registers.setData(
    A0,
    parts.reduce((sum, part) => sum + part.length, 0),
  );
}

/** A program reaches no host file, so it finds none. Read, write and exit are common to both machines. */
export const LINUX_SERVICES: ReadonlyMap<number, LinuxCall> = new Map([
  [29, onConsole(Errno.NotATerminal)], // ioctl
  [56, answering(Errno.NoSuchFile)], // openat
  [57, onConsole(0)], // close
  [62, onConsole(Errno.NotSeekable)], // lseek
  [66, writeVector],
  [80, onConsole(Errno.NotImplemented)], // fstat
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
  hart.flat.store(block, 4, number === PROXIED_WRITE ? third : Errno.NotImplemented);
  if (hart.fromhost !== undefined) hart.flat.store(hart.fromhost, 4, 1);
}

/**
 * Spike's convention: 2n + 1 exits with n, and an even word is the address of a call. The high half, which
 * would name another device, must be 0.
 */
export function serveHostInterface(hart: FlatHart, tohost: number): void {
  const word = hart.flat.load(tohost, 4, true);
  if (word === 0) return;
  // An exit status has 8 bits, and a failed test must never pass for 0.
  if (word & 1) throw new Exit(Math.min(word >>> 1, 255));
  serveProxiedCall(hart, word);
  hart.flat.store(tohost, 4, 0);
}
