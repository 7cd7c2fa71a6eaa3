// Venus has the service's number in a0, and its arguments from a1.
import { Register } from '../../objects/registers.js';
import { hex } from '../../text/numbers.js';
import { OpenFlag } from '../files/descriptors.js';
import { readFrom, writeTo } from '../files/open-files.js';
import type { Hart } from '../hart.js';
import { exitWith, printing } from './console-services.js';
import type { Action, Arguments } from './file-call.js';
import { parseJavaInteger } from './java-numbers.js';
import type { Service, ServiceRow } from './service.js';
import { opening, simpleCall } from './simple-files.js';
import { callAllocator } from './venus-allocator.js';

const { A0, A1, A2 } = Register;
const { WriteOnly, ReadWrite, Create, Truncate, Append } = OpenFlag;

/** For r, w, a, r+, w+ and a+. In every mode, reading starts at the start and writing goes to the end. */
const MODES = [
  0,
  WriteOnly | Create | Truncate | Append,
  WriteOnly | Create | Append,
  ReadWrite | Append,
  ReadWrite | Create | Truncate | Append,
  ReadWrite | Create | Append,
];

const fromA1 = (prepare: (take: Arguments) => Action): Service['run'] =>
  simpleCall((take) => (take.number(), prepare(take)));

/** Venus has no descriptors for the console. */
const isOpen = (hart: Hart): boolean => hart.fileState.kinds[hart.registers.value(A1)] === 'rars-file';

function onFile(prepare: (descriptor: number, take: Arguments) => Action): Service['run'] {
  const call = fromA1((take) => prepare(take.number(), take));
  return (hart) => (isOpen(hart) ? call(hart) : hart.registers.setData(A0, -1));
}

const read = onFile((descriptor, take) => {
  const capacity = take.buffer();
  return ({ named }) => {
    const bytes = readFrom(named.descriptors.get(descriptor), capacity);
    return bytes.length > 0 ? bytes : -1;
  };
});

const write = onFile((descriptor, { hart }) => {
  const [count, size] = [hart.lengthIn(A2 + 1), hart.lengthIn(A2 + 2)];
  if (count < 0 || size <= 0) return () => -1;
  const bytes = hart.loadBytes(A2, Math.min(count * size, 2 ** 31));
  return ({ named }) => Math.floor(writeTo(named.descriptors.get(descriptor), bytes, 0) / size);
});

const zeroIfOpen: Service['run'] = (hart) => hart.registers.setData(A0, isOpen(hart) ? 0 : -1);

// prettier-ignore
export const venusServices = (): ServiceRow[] => [
  [1, 'print integer', 'a1, signed', printing(String, A1)],
  [4, 'print string', 'a1 points to text that ends in a zero byte', (hart) => hart.console.write(hart.loadString(A1))],
  [5, 'atoi', 'a0 = the number in the text at a1, or 0', (hart) =>
    hart.registers.setData(A0, parseJavaInteger(new TextDecoder().decode(hart.loadString(A1))) ?? 0)],
  [9, 'allocate', 'a0 = a new ordinary object of a1 bytes', (hart) => hart.allocateForService(A0, A1)],
  [10, 'exit', 'with code 0', () => exitWith(0)],
  [11, 'print character', 'a1', printing((value) => String.fromCharCode(value), A1)],
  [13, 'open', 'the path a1 as r, w, a, r+, w+ or a+ (a2 = 0 to 5); a0 = the file, or -1',
    fromA1((take) => opening(take, (mode) => MODES[mode]))],
  [14, 'read', 'up to a3 bytes from file a1 into a2; a0 = the count, or -1 at the end', read],
  [15, 'write', 'a3 items of a4 bytes from a2 to file a1; a0 = the count, or -1', write],
  [16, 'close', 'file a1; a0 = 0, or -1',
    onFile((descriptor) => ({ named }) => void named.descriptors.set(descriptor, undefined))],
  [17, 'exit', 'with code a1', (hart) => exitWith(hart.registers.value(A1))],
  [18, 'fflush', 'a0 = 0 if file a1 is open, or -1', zeroIfOpen],
  [19, 'feof', 'a0 = 0 if file a1 is open, or -1', zeroIfOpen],
  [20, 'ferror', 'a0 = 0 if file a1 is open, or -1', zeroIfOpen],
  [34, 'print hex', 'a1, as 0x and 8 digits', printing((value) => `0x${hex(value).slice(2).toUpperCase()}`, A1)],
  [0x3cc, 'allocator', 'malloc, calloc, realloc, free or the count of blocks (a6 = 1 to 5)', callAllocator],
];
