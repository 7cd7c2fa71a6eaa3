// Standard input that comes from a regular file. The console keeps its bytes and its position, so no call is logged.
import { Register } from '../../objects/registers.js';
import { Errno } from '../files/errors.js';
import { FileType, type Status } from '../files/volume.js';
import type { Hart } from '../hart.js';
import { Arguments, kindIn, wideBytes } from './file-call.js';

const { A0, A1 } = Register;

export const namesInputFile = (hart: Hart): boolean => hart.console.input.isFile && kindIn(hart) === 'stdin';

const sizeOfInput = ({ console }: Hart): number => console.upTo(Infinity).length;

export const statusOfInput = (hart: Hart): Partial<Status> => ({
  mode: FileType.File | 0o444,
  size: sizeOfInput(hart),
});

const isPosition = (position: number): boolean => position >= 0 && Number.isSafeInteger(position);

/** `llseek`. */
export function seekInInput(hart: Hart): void {
  const take = new Arguments(hart, A1);
  const offset = 2 ** 32 * take.number() + (take.number() >>> 0);
  take.buffer(8);
  const whence = take.number();
  const position = offset + (whence === 2 ? sizeOfInput(hart) : [0, hart.console.state.read][whence]);
  if (!isPosition(position)) return hart.registers.setData(A0, -Errno.EINVAL);
  hart.storeBytes(take.destination, wideBytes(position));
  hart.console.state.read = position;
  hart.registers.setData(A0, 0);
}

/** `pread64`. */
export function readInputAt(hart: Hart): void {
  const take = new Arguments(hart, A1);
  const [capacity, position] = [take.buffer(), take.wide()];
  if (!isPosition(position)) return hart.registers.setData(A0, -Errno.EINVAL);
  const bytes = hart.console.upTo(position + capacity).subarray(position);
  hart.storeBytes(take.destination, bytes);
  hart.registers.setData(A0, bytes.length);
}
