// Failures of the computer that zor runs on. They can come from anywhere, and are no defect of zor's.
import { dirname } from 'node:path';
import { InputError } from '../text/input-error.js';
import { isOutOfMemory } from '../text/out-of-memory.js';
import { causeOf } from './terminal.js';

const WITHOUT_GUARD_PAGES = '--disable-wasm-trap-handler';

function memoryHint(): string {
  const smaller = 'lower --heap and --stack, or raise the limit';
  return [process.env.NODE_OPTIONS, ...process.execArgv].join().includes(WITHOUT_GUARD_PAGES)
    ? smaller
    : `Node reserves 10 GiB of addresses for each machine, so under 'ulimit -v' set NODE_OPTIONS=${WITHOUT_GUARD_PAGES}; otherwise ${smaller}`;
}

export function hostTrouble(error: unknown): InputError | undefined {
  if (!(error instanceof Error) || error instanceof InputError) return undefined;
  const { code, syscall, path } = error as NodeJS.ErrnoException;
  if (isOutOfMemory(error))
    return new InputError({
      message: 'this computer refused the memory that the run needs',
      hint: memoryHint(),
    });
  if (code === 'ERR_WORKER_INIT_FAILED')
    return new InputError({
      message: 'this computer refused to start another thread',
      hint: 'raise its limits on memory and processes',
    });
  if (syscall === undefined) return undefined;
  if (syscall !== 'mkdtemp')
    return new InputError({ file: path, message: `the system call ${syscall} failed: ${causeOf(error)}` });
  return new InputError({
    file: path && dirname(path),
    message: `cannot make a temporary folder here: ${code === 'ENOENT' ? 'there is no such folder' : causeOf(error)}`,
    hint: 'set TMPDIR to a folder that you can write to',
  });
}
