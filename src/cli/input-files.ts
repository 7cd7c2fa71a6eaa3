import { closeSync, existsSync, fstatSync, openSync, readSync, readdirSync, type Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../text/input-error.js';
import { closest } from '../text/suggest.js';
import { causeOf } from './terminal.js';

const MEBIBYTE = 1 << 20;

/** The most that is read of any one input, so that a device with no end is refused too. */
export const INPUT_LIMITS = { program: 256 * MEBIBYTE, console: 256 * MEBIBYTE, yaml: MEBIBYTE } as const;

export const inMebibytes = (bytes: number): string => `${bytes / MEBIBYTE} MiB`;

const identityOf = ({ dev, ino }: Stats): string => `${dev}:${ino}`;
const inputs = new Set<string>();

/** Whether this process has read the file, under any name. */
export function isInput(file: Stats): boolean {
  return inputs.has(identityOf(file));
}

function readUpTo(descriptor: number, limit: number): Uint8Array | undefined {
  const file = fstatSync(descriptor);
  if (file.size > limit) return undefined;
  if (file.isFile()) inputs.add(identityOf(file));
  const chunks: Uint8Array[] = [];
  for (let total = 0; total <= limit;) {
    const chunk = new Uint8Array(total < file.size ? file.size : 1 << 16);
    const count = readSync(descriptor, chunk);
    if (count === 0) return chunks.length === 1 ? chunks[0] : new Uint8Array(Buffer.concat(chunks));
    chunks.push(count === chunk.length ? chunk : chunk.slice(0, count));
    total += count;
  }
  return undefined;
}

/** A file beside the missing one, with nearly its name. */
function similarFileHint(path: string): string | undefined {
  if (existsSync(path)) return undefined;
  try {
    const match = closest(basename(path), readdirSync(dirname(path)));
    return match === undefined ? undefined : `did you mean '${join(dirname(path), match)}'?`;
  } catch {
    return undefined;
  }
}

/** Throws an InputError that names the file and the cause. */
export function readInput(path: string, limit: number = INPUT_LIMITS.program): Uint8Array {
  let descriptor: number | undefined;
  let bytes: Uint8Array | undefined;
  try {
    descriptor = openSync(path, 'r');
    bytes = readUpTo(descriptor, limit);
  } catch (error) {
    throw new InputError({
      file: path,
      message: `cannot read it: ${causeOf(error)}`,
      hint: similarFileHint(path),
    });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (bytes) return bytes;
  throw new InputError({ file: path, message: `it is larger than the limit of ${inMebibytes(limit)}` });
}
