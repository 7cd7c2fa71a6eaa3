// The console, the heap and the exits: what RARS has, as a program with no dialect gets it.
import { Register } from '../../objects/registers.js';
import { hex } from '../../text/numbers.js';
import { FloatRegister } from '../float/registers.js';
import type { Hart } from '../hart.js';
import { Exit } from '../signals.js';
import { javaText, parseJavaFloat, parseJavaInteger } from './java-numbers.js';
import { doubt, type Service, type ServiceRow } from './service.js';

const { A0, A1 } = Register;
const { Fa0 } = FloatRegister;
const encoder = new TextEncoder();
const LONGEST_QUOTE = 40;

export const print = (hart: Hart, text: string): void => hart.console.write(encoder.encode(text));

export function printing(format: (value: number) => string, register: number = A0): Service['run'] {
  return (hart) => print(hart, format(hart.registers.value(register)));
}

export const binary = (value: number): string => (value >>> 0).toString(2).padStart(32, '0');

export const quotedInput = (text: string): string =>
  `'${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}'`;

export function exitWith(code: number): never {
  throw new Exit(code);
}

/** As `fgets`: at most a1 − 1 bytes of a line, then a zero. */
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

export type NumberKind = 'integer' | 'float' | 'double';

/** Undefined for text that RARS refuses. */
export const numberIn = (text: string, kind: NumberKind): number | undefined =>
  kind === 'integer' ? parseJavaInteger(text) : parseJavaFloat(text, kind === 'float');

export function giveNumber({ registers, floats }: Hart, kind: NumberKind, value: number): void {
  if (kind === 'integer') registers.setData(A0, value);
  else if (kind === 'float') floats.setSingle(Fa0, value);
  else floats.setDouble(Fa0, value);
}

/** Takes the rest of the line. One with no number, or the end of input, gives 0. */
function readNumber(kind: NumberKind): Service['run'] {
  return (hart) => {
    const { console } = hart;
    const line = console.peekLine(Infinity);
    const text = new TextDecoder().decode(line).trim();
    const exact = numberIn(text, kind);
    const value = exact ?? (kind === 'integer' ? Number.parseInt(text) | 0 : Number.parseFloat(text) || 0);
    if (line.length > 0 && console.isMidLine) {
      const hint = 'with --dialect rars each read takes a whole line; --dialect gnu keeps this reading';
      doubt(
        hart,
        'rest-of-line',
        `the number ${value} came from the rest of a line that an earlier read began`,
        hint,
      );
    } else if (line.length > 0 && exact === undefined) {
      const hint = 'with --dialect rars such a line stops the program; --dialect gnu keeps this reading';
      doubt(hart, 'no-number', `the line ${quotedInput(text)} was read as the number ${value}`, hint);
    }
    console.consume(line.length);
    giveNumber(hart, kind, value);
  };
}

function printFloat(hart: Hart): void {
  const { floats, registers } = hart;
  if (floats.high(Fa0) === 0 && floats.low(Fa0) === 0 && registers.value(A0) !== 0) {
    const hint = 'Ripes takes the float in a0: for that, add --dialect ripes';
    doubt(hart, 'float-register', 'service 2 printed fa0, which holds no float', hint);
  }
  print(hart, javaText(floats.single(Fa0), true));
}

// prettier-ignore
export const CONSOLE_SERVICES: readonly ServiceRow[] = [
  [1, 'print integer', 'a0, signed', printing(String)],
  [2, 'print float', 'fa0', printFloat],
  [3, 'print double', 'fa0', (hart) => print(hart, javaText(hart.floats.double(Fa0), false))],
  [4, 'print string', 'a0 points to text that ends in a zero byte', (hart) => hart.console.write(hart.loadString(A0))],
  [5, 'read integer', 'a0 = the number on the next line, or 0', readNumber('integer')],
  [6, 'read float', 'fa0 = the number on the next line, or 0', readNumber('float')],
  [7, 'read double', 'fa0 = the number on the next line, or 0', readNumber('double')],
  [8, 'read string', 'a line into the buffer a0, of a1 bytes', readString],
  [9, 'allocate', 'a0 = a new ordinary object of a0 bytes', (hart) => hart.allocateForService(A0, A0)],
  [10, 'exit', 'with code 0', () => exitWith(0)],
  [11, 'print character', 'the low byte of a0', (hart) => hart.console.write(Uint8Array.of(hart.registers.value(A0)))],
  [12, 'read character', 'a0 = the next byte, or -1 at the end of input',
    (hart) => hart.registers.setData(A0, hart.console.readByte())],
  [34, 'print hex', 'a0, as 0x and 8 digits', printing((value) => hex(value))],
  [35, 'print binary', 'a0, as 32 digits', printing(binary)],
  [36, 'print unsigned', 'a0', printing((value) => String(value >>> 0))],
  [93, 'exit', 'with code a0', (hart) => exitWith(hart.registers.value(A0))],
];
