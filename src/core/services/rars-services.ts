// Where RARS itself differs from the services of a program with no dialect.
import { Fault } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import type { Hart } from '../hart.js';
import {
  CONSOLE_SERVICES,
  giveNumber,
  numberIn,
  printing,
  quotedInput,
  type NumberKind,
} from './console-services.js';
import { RARS_FLAGS } from './file-services.js';
import type { Service, ServiceRow } from './service.js';
import { SIMPLE_FILES, currentFolder, opening, reading, simpleCall } from './simple-files.js';
import { TIME_AND_CHANCE } from './time-and-chance.js';

const { A0, A1 } = Register;

/** Gives `use` the next line without its ending. The line is gone only if `use` does not fault. */
function withLine({ console }: Hart, use: (text: Uint8Array, atEnd: boolean) => void): void {
  const line = console.peekLine(Infinity);
  let end = line.length;
  for (const ending of [10, 13]) if (line[end - 1] === ending) end--;
  use(line.subarray(0, end), line.length === 0);
  console.consume(line.length);
}

/** The rule behind `type-mismatch`, for input: RARS stops at a line that is not what it asked for. */
function badInput(wanted: string, text: string, atEnd: boolean): Fault {
  const found = atEnd
    ? 'the input has ended'
    : text === ''
      ? 'the line is empty'
      : `the line is ${quotedInput(text)}`;
  return new Fault('type-mismatch', `the program reads ${wanted}, but ${found}`, {
    hint: 'as in RARS, each read takes one whole line of input',
  });
}

function readNumber(kind: NumberKind): Service['run'] {
  return (hart) =>
    withLine(hart, (line, atEnd) => {
      const text = new TextDecoder().decode(line).trim();
      const value = numberIn(text, kind);
      if (value === undefined)
        throw badInput(kind === 'integer' ? 'a 32-bit integer' : `a ${kind}`, text, atEnd);
      giveNumber(hart, kind, value);
    });
}

function readCharacter(hart: Hart): void {
  withLine(hart, (line, atEnd) => {
    if (line.length === 0) throw badInput('a character', '', atEnd);
    hart.registers.setData(A0, new TextDecoder().decode(line).charCodeAt(0));
  });
}

/** What does not fit is lost. A newline follows if there is room, even at the end of input. */
function readString(hart: Hart): void {
  const capacity = Math.max(0, hart.lengthIn(A1));
  hart.checkBuffer(A0, capacity);
  withLine(hart, (line) => {
    if (capacity === 0) return;
    const text = new Uint8Array(Math.min(capacity, line.length + 2)).fill(10);
    text.set(line.subarray(0, capacity - 1));
    hart.storeBytes(A0, text.fill(0, -1));
  });
}

// prettier-ignore
export const rarsServices = (): ServiceRow[] => [
  ...CONSOLE_SERVICES,
  ...TIME_AND_CHANCE,
  ...SIMPLE_FILES,
  [5, 'read integer', 'a0 = the number that is the next line', readNumber('integer')],
  [6, 'read float', 'fa0 = the number that is the next line', readNumber('float')],
  [7, 'read double', 'fa0 = the number that is the next line', readNumber('double')],
  [8, 'read string', 'as much of the next line as fits the buffer a0, of a1 bytes', readString],
  [11, 'print character', 'the low byte of a0, as Latin-1', printing((value) => String.fromCharCode(value & 0xff))],
  [12, 'read character', 'a0 = the first character of the next line', readCharacter],
  [17, 'current folder', 'into the buffer a0, of a1 bytes; a0 = -1 if it does not fit',
    simpleCall((take) => currentFolder(take, '\0'), (result) => (result < 0 ? -1 : undefined))],
  [63, 'read', 'up to a2 bytes from file a0 into a1; a0 = the count, or -1', reading(false)],
  [1024, 'open', 'the path a0 to read, write or append (a1 = 0, 1, 9); a0 = the file, or -1',
    simpleCall((take) => opening(take, (mode) => RARS_FLAGS[mode]))],
];
