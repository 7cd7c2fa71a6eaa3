// The file services that RARS and Ripes share. Every failure is −1, and some leave a0 as it was.
import { Register } from '../../objects/registers.js';
import { Errno, fail } from '../files/errors.js';
import { readFrom, seek } from '../files/open-files.js';
import { bytesOfPath } from '../files/volume.js';
import type { Hart } from '../hart.js';
import { callFiles, kindIn, minusOneOnError, type Action, type Arguments, type Finish } from './file-call.js';
import { readConsole, writeService } from './file-services.js';
import type { Service, ServiceRow } from './service.js';

const { A0, A1, A2 } = Register;

export function simpleCall(
  prepare: (take: Arguments) => Action,
  finish: Finish = minusOneOnError,
): Service['run'] {
  return (hart) => callFiles(hart, prepare, finish);
}

/** `flagsFor` turns the tool's mode into Linux's flags. */
export function opening(take: Arguments, flagsFor: (mode: number) => number | undefined): Action {
  const [name, mode] = [take.ownName(), take.number()];
  return ({ named }) => named.open(name, flagsFor(mode) ?? fail(Errno.EINVAL), 0o666, 'rars-file');
}

export function currentFolder(take: Arguments, ending: string): Action {
  const capacity = take.buffer();
  return ({ named }) => {
    const path = bytesOfPath(named.currentFolder + ending);
    return path.length <= capacity ? path : fail(Errno.ERANGE);
  };
}

/** The three standard descriptors cannot be closed, so every other one that is open is a file. */
const namesFile = (hart: Hart): boolean => kindIn(hart) === 'rars-file';
const refuse = (hart: Hart): void => hart.registers.setData(A0, -1);

function close(hart: Hart): void {
  const descriptor = hart.registers.value(A0);
  if (namesFile(hart))
    callFiles(
      hart,
      () =>
        ({ named }) =>
          void named.descriptors.set(descriptor, undefined),
      () => undefined,
    );
}

const seekInFile = simpleCall((take) => {
  const [descriptor, offset, whence] = [take.number(), take.number(), take.number()];
  return ({ named }) => seek(named.descriptors.get(descriptor), offset, whence);
});

function write(hart: Hart): void {
  const length = hart.lengthIn(A2);
  if (length < 0 || !kindIn(hart) || kindIn(hart) === 'stdin') refuse(hart);
  else writeService(hart, () => hart.loadBytes(A1, length));
}

/** `atEnd` is what a file gives once it has no more. */
export function reading(byLines: boolean, atEnd = new Uint8Array(0)): Service['run'] {
  const readFile = simpleCall((take) => {
    const [descriptor, capacity] = [take.number(), take.buffer()];
    return ({ named }) => {
      const bytes = readFrom(named.descriptors.get(descriptor), capacity);
      return bytes.length > 0 ? bytes : atEnd.subarray(0, capacity);
    };
  });
  return (hart) => {
    if (kindIn(hart) === 'stdin') readConsole(hart, byLines);
    else (namesFile(hart) ? readFile : refuse)(hart);
  };
}

// prettier-ignore
export const SIMPLE_FILES: readonly ServiceRow[] = [
  [57, 'close', 'file a0', close],
  [62, 'seek', 'in file a0 to a1, from its start, here or its end (a2 = 0, 1, 2)', seekInFile],
  [64, 'write', 'a2 bytes from a1 to file a0; a0 = the count, or -1', write],
];
