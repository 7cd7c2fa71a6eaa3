import { Fault } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import { hex } from '../../text/numbers.js';
import type { Hart } from '../hart.js';
import { Exit } from '../signals.js';

interface Service {
  readonly name: string;
  readonly run: (hart: Hart) => void;
}

const { A0, A1, A2, A7 } = Register;
const BAD_DESCRIPTOR = -9;
const encoder = new TextEncoder();

function printing(name: string, format: (value: number) => string): Service {
  return { name, run: (hart) => hart.console.write(encoder.encode(format(hart.registers.value(A0)))) };
}

function write(hart: Hart): void {
  const { registers } = hart;
  const descriptor = registers.value(A0);
  if (descriptor !== 1 && descriptor !== 2) return registers.setData(A0, BAD_DESCRIPTOR);
  const bytes = hart.loadBytes(A1, hart.lengthIn(A2) >>> 0);
  hart.console.write(bytes, descriptor === 1 ? 'stdout' : 'stderr');
  registers.setData(A0, bytes.length);
}

function read(hart: Hart): void {
  const { registers, console } = hart;
  if (registers.value(A0) !== 0) return registers.setData(A0, BAD_DESCRIPTOR);
  const capacity = hart.lengthIn(A2) >>> 0;
  hart.checkBuffer(A1, capacity);
  const line = console.peekLine(capacity);
  hart.storeBytes(A1, line);
  console.consume(line.length);
  registers.setData(A0, line.length);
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

function exit(hart: Hart): never {
  throw new Exit(hart.registers.value(A0));
}

export const ALLOCATE_SERVICE = 9;

/** RARS's numbers, then Linux's. */
export const SERVICES: ReadonlyMap<number, Service> = new Map([
  [1, printing('print integer', String)],
  [4, { name: 'print string', run: (hart) => hart.console.write(hart.loadString(A0)) }],
  [5, { name: 'read integer', run: readInteger }],
  [8, { name: 'read string', run: readString }],
  [ALLOCATE_SERVICE, { name: 'allocate', run: (hart) => hart.allocateForService(A0, A0) }],
  [
    10,
    {
      name: 'exit',
      run(): never {
        throw new Exit(0);
      },
    },
  ],
  [
    11,
    { name: 'print character', run: (hart) => hart.console.write(Uint8Array.of(hart.registers.value(A0))) },
  ],
  [12, { name: 'read character', run: (hart) => hart.registers.setData(A0, hart.console.readByte()) }],
  [34, printing('print hex', (value) => hex(value))],
  [35, printing('print binary', (value) => (value >>> 0).toString(2).padStart(32, '0'))],
  [36, printing('print unsigned', (value) => String(value >>> 0))],
  [63, { name: 'read', run: read }],
  [64, { name: 'write', run: write }],
  [93, { name: 'exit', run: exit }],
  [94, { name: 'exit', run: exit }],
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
