// Writes are synchronous: they keep their order, nothing is lost at exit, and Node's streams stay unloaded.
import { fstatSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError } from '../text/input-error.js';

/** What a shell reports for a tool whose reader has gone: 128 + SIGPIPE. */
export const CLOSED_PIPE_STATUS = 141;

/** Thrown by a write that nobody will read, as in `zor run loop.s | head`. */
export class ClosedPipe extends Error {}

export interface Sink {
  write(data: string | Uint8Array): void;
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'part of its path is a file, not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would pass the limit on the size of a file',
  EMFILE: 'too many files are open',
  EADDRINUSE: 'it is in use',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'its name is too long',
};

/** A failed system call's cause, in words. */
export function causeOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

export function writeAll(descriptor: number, data: string | Uint8Array, name: string): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE' || code === 'ECONNRESET') throw new ClosedPipe();
      if (code !== 'EAGAIN') throw new InputError({ message: `cannot write to ${name}: ${causeOf(error)}` });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

class StandardStream implements Sink {
  constructor(
    private readonly descriptor: number,
    private readonly name: string,
  ) {}

  get isTerminal(): boolean {
    if (!fstatSync(this.descriptor).isCharacterDevice()) return false;
    return (createRequire(import.meta.url)('node:tty') as typeof import('node:tty')).isatty(this.descriptor);
  }

  get hasColour(): boolean {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    if (NO_COLOR) return false;
    return FORCE_COLOR ? FORCE_COLOR !== '0' : TERM !== 'dumb' && this.isTerminal;
  }

  write(data: string | Uint8Array): void {
    writeAll(this.descriptor, data, this.name);
  }
}

export const standardOutput = new StandardStream(1, 'standard output');
export const standardError = new StandardStream(2, 'standard error');

export function print(text = ''): void {
  standardOutput.write(`${text}\n`);
}

export function printError(text: string): void {
  try {
    standardError.write(`${text}\n`);
  } catch {
    // There is nowhere left to complain, and the exit status still tells.
  }
}

const STYLES = { alarm: '1;31', warning: '1;33', good: '1;32', strong: '1', faint: '2', accent: '1;36' };
export type Paint = (style: keyof typeof STYLES, text: string) => string;

export function paintFor({ hasColour }: StandardStream): Paint {
  return (style, text) => (hasColour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
}
