import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../text/input-error.js';
import { isInput } from './input-files.js';
import { causeOf, writeAll, type Sink } from './terminal.js';

const STANDARD_STREAMS = new Map([
  ['-', 1],
  ['/dev/stdout', 1],
  ['/dev/stderr', 2],
]);
/** By default this signal would skip the clearing up. */
const exitOnTermination = (): never => process.exit(128 + 15);
const claimed = new Set<string>();

/**
 * A file that appears whole or not at all. Make it once the inputs have been read and before the work starts:
 * a path that will not do is refused then. `-` is standard output.
 */
export class OutputFile implements Sink {
  private descriptor?: number;
  /** Absent for a device or a pipe, which is written in place. */
  private readonly replacement?: {
    readonly temporary: string;
    readonly target: string;
    readonly mode?: number;
  };

  constructor(
    private readonly path: string,
    private readonly executable = false,
  ) {
    this.descriptor = STANDARD_STREAMS.get(path);
    if (this.descriptor !== undefined) return;
    if (path === '') throw new InputError({ message: "an output file's name cannot be empty" });
    const existing = this.existing();
    if (existing?.isDirectory() || /[\\/]$/.test(path)) this.refuse('it is a folder');
    this.refuseInput(existing);
    if (existing) this.attempt(() => accessSync(path, constants.W_OK));
    if (existing && !existing.isFile()) return;
    if (!existsSync(dirname(path))) this.refuse(`there is no folder '${dirname(path)}'`);
    const target = existing ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
    this.attempt(() => accessSync(`${dirname(target)}/`, constants.W_OK));
    if (claimed.has(target)) this.refuse('another output goes there too');
    const temporary = join(dirname(target), `.zor-${process.pid}-${claimed.size}.tmp`);
    claimed.add(target);
    this.replacement = { temporary, target, mode: executable ? undefined : existing?.mode };
  }

  write(data: string | Uint8Array): void {
    writeAll((this.descriptor ??= this.attempt(() => this.open())), data, this.path);
  }

  /** Writes the last of it, and puts the file in its place. */
  finish(data: string | Uint8Array = ''): void {
    this.write(data);
    if (STANDARD_STREAMS.has(this.path)) return;
    // Some inputs, such as a scenario's headers, are found only as the work goes on.
    if (this.replacement) this.refuseInput(this.existing());
    this.attempt(() => {
      closeSync(this.descriptor!);
      if (!this.replacement) return;
      renameSync(this.replacement.temporary, this.replacement.target);
      process.off('SIGTERM', exitOnTermination);
    });
    // The debugger may write the same file again, any number of times.
    claimed.delete(this.replacement?.target ?? '');
    process.off('exit', this.discard);
  }

  private readonly discard = (): void => rmSync(this.replacement?.temporary ?? '', { force: true });

  private existing(): Stats | undefined {
    return this.attempt(() => statSync(this.path, { throwIfNoEntry: false }));
  }

  private refuseInput(existing: Stats | undefined): void {
    if (existing && isInput(existing)) this.refuse('it is also an input, which would be lost');
  }

  private open(): number {
    if (!this.replacement) return openSync(this.path, 'w');
    const { temporary, mode } = this.replacement;
    const descriptor = openSync(temporary, 'wx', this.executable ? 0o777 : 0o666);
    process.once('exit', this.discard);
    process.on('SIGTERM', exitOnTermination);
    if (mode !== undefined) fchmodSync(descriptor, mode & 0o777);
    return descriptor;
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      this.refuse(causeOf(error));
    }
  }

  private refuse(cause: string): never {
    throw new InputError({ file: this.path, message: `cannot write it: ${cause}` });
  }
}
