import { Fault } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import { hex } from '../../text/numbers.js';
import type { Hart } from '../hart.js';
import { Exit } from '../signals.js';
import { FILE_SERVICES } from './file-services.js';
import type { Service } from './service.js';

const { A0, A1, A7 } = Register;
const encoder = new TextEncoder();

function printing(format: (value: number) => string): Service['run'] {
  return (hart) => hart.console.write(encoder.encode(format(hart.registers.value(A0))));
}

/** As in RARS and `fgets`: at most a1 − 1 bytes of a line, then a zero. */
function readString(hart: Hart): void {
  const capacity = hart.lengthIn(A1);
  if (capacity < 1) return;
  hart.checkBuffer(A0, capacity);
  const line = hart.console.peekLine(capacity - 1);
  const text = new Uint8Array(line.length + 1);
  text.set(line);
  hart.storeBytes(A0, text);
  hart.console.consume(line.length);
}

/** Takes a whole line. One with no number, or the end of input, gives 0. */
function readInteger(hart: Hart): void {
  const line = hart.console.peekLine(Infinity);
  hart.console.consume(line.length);
  hart.registers.setData(A0, Number.parseInt(new TextDecoder().decode(line)) | 0);
}

function exitWith(code: number): never {
  throw new Exit(code);
}

export const ALLOCATE_SERVICE = 9;

// prettier-ignore
const CONSOLE_SERVICES: readonly (readonly [number: number, name: string, use: string, run: Service['run']])[] = [
  [1, 'print integer', 'a0, signed', printing(String)],
  [4, 'print string', 'a0 points to text that ends in a zero byte', (hart) => hart.console.write(hart.loadString(A0))],
  [5, 'read integer', 'a0 = the number on the next line, or 0', readInteger],
  [8, 'read string', 'a line into the buffer a0, of a1 bytes', readString],
  [ALLOCATE_SERVICE, 'allocate', 'a0 = a new ordinary object of a0 bytes', (hart) => hart.allocateForService(A0, A0)],
  [10, 'exit', 'with code 0', () => exitWith(0)],
  [11, 'print character', 'the low byte of a0', (hart) => hart.console.write(Uint8Array.of(hart.registers.value(A0)))],
  [12, 'read character', 'a0 = the next byte, or -1 at the end of input',
    (hart) => hart.registers.setData(A0, hart.console.readByte())],
  [34, 'print hex', 'a0, as 0x and 8 digits', printing((value) => hex(value))],
  [35, 'print binary', 'a0, as 32 digits', printing((value) => (value >>> 0).toString(2).padStart(32, '0'))],
  [36, 'print unsigned', 'a0', printing((value) => String(value >>> 0))],
  [93, 'exit', 'with code a0', (hart) => exitWith(hart.registers.value(A0))],
  [94, 'exit', 'with code a0', (hart) => exitWith(hart.registers.value(A0))],
];

/** RARS's, then Linux's. */
export const SERVICES: ReadonlyMap<number, Service> = new Map([
  ...CONSOLE_SERVICES.map(([number, name, use, run]) => [number, { name, use, run }] as const),
  ...FILE_SERVICES,
]);

/** The rule behind `unknown-service`. */
function unknownService({ registers }: Hart): Fault {
  const meant = registers.tag(A0) === 0 ? SERVICES.get(registers.value(A0)) : undefined;
  const hint = meant
    ? `a0 holds ${registers.value(A0)}, the number of '${meant.name}'; here the number goes in a7, and arguments start at a0`
    : "'zor explain ecall' lists the services";
  return new Fault('unknown-service', `a7 holds ${registers.value(A7)}, which is no host service`, {
    hint,
    trapValue: registers.value(A7),
  });
}

export function callService(hart: Hart): void {
  const number = hart.registers.value(A7);
  const run = hart.ownService(number) ?? SERVICES.get(number)?.run;
  if (!run) throw unknownService(hart);
  run(hart as never);
}
