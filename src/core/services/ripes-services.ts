import { Fault } from '../../objects/fault.js';
import { Register } from '../../objects/registers.js';
import { ACCESS_BITS, OpenFlag } from '../files/descriptors.js';
import type { Hart } from '../hart.js';
import { binary, printing } from './console-services.js';
import { rarsServices } from './rars-services.js';
import type { ServiceRow } from './service.js';
import { currentFolder, opening, reading, simpleCall } from './simple-files.js';
import { giveWide } from './time-and-chance.js';

const { A0, Sp } = Register;

const AS_IN_RARS = [1, 4, 10, 11, 30, 36, 57, 62, 64, 93];

const FLAGS = [
  [0x200, OpenFlag.Exclusive],
  [0x1000, OpenFlag.Truncate],
  [0x2000, OpenFlag.Append],
] as const;

/** A file that is opened for writing is created, whether or not the program asks for that. */
function linuxFlags(mode: number): number | undefined {
  const access = mode & ACCESS_BITS;
  if (access === ACCESS_BITS) return undefined;
  const first = access === 0 ? 0 : access | OpenFlag.Create;
  return FLAGS.reduce((flags, [own, linux]) => (mode & own ? flags | linux : flags), first);
}

/** As C's `%g`. */
function floatText(bits: number): string {
  const [value] = new Float32Array(Int32Array.of(bits).buffer);
  if (!Number.isFinite(value)) return String(value).toLowerCase().replace('inity', '');
  const [mantissa, exponent] = value.toExponential(5).split('e');
  if (Number(exponent) >= -4 && Number(exponent) < 6) return String(Number(value.toPrecision(6)));
  return `${Number(mantissa)}e${exponent[0]}${exponent.slice(1).padStart(2, '0')}`;
}

/** All memory can be used anyway, so it only says whether the address is below the stack. */
function setBreak({ registers, hasObjects }: Hart): void {
  if (hasObjects) {
    throw new Fault('unknown-service', 'brk takes an address, and the object machine has none', {
      hint: 'run it with --flat',
    });
  }
  registers.setData(A0, registers.value(A0) >>> 0 < registers.value(Sp) >>> 0 ? 0 : -1);
}

// prettier-ignore
export const ripesServices = (): ServiceRow[] => [
  ...rarsServices().filter(([number]) => AS_IN_RARS.includes(number)),
  [2, 'print float', 'the bits in a0, to 6 digits', printing(floatText)],
  [17, 'current folder', 'into the buffer a0, of a1 bytes; a0 = its length, or -1',
    simpleCall((take) => currentFolder(take, ''))],
  [31, 'cycles', 'a0, a1 = the cycles so far', (hart) => giveWide(hart, hart.clock?.elapsed ?? hart.instructions)],
  [34, 'print hex', 'a0, as 0x and at least 4 digits',
    printing((value) => `0x${(value >>> 0).toString(16).padStart(4, '0')}`)],
  [35, 'print binary', 'a0, as 0b and 32 digits', printing((value) => `0b${binary(value)}`)],
  [63, 'read', 'up to a2 bytes from file a0 into a1; the end of a file is 4 bytes of 0xff',
    reading(true, new Uint8Array(4).fill(0xff))],
  [80, 'fstat', 'a0 = 0', (hart) => hart.registers.setData(A0, 0)],
  [214, 'brk', 'a0 = 0 if the address a0 is below sp, or -1', setBreak],
  [1024, 'open', 'the path a0 with the flags a1; a0 = the file, or -1', simpleCall((take) => opening(take, linuxFlags))],
];
