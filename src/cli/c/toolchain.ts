// Runs the cross compiler, and keeps the compiled runtime between runs.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { RUNTIME_FOLDER_NAME } from '../../load/dwarf/source-files.js';
import { InputError, type Diagnostic } from '../../text/input-error.js';
import { printable } from '../../text/printable.js';
import { packagePath } from '../installation.js';

const DEFAULT_COMPILER = 'riscv64-unknown-elf-gcc';
const INSTALL = 'sudo apt install gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf';
const MAX_OUTPUT_BYTES = 64 << 20;

/** Its message starts with what the compiler said. */
class CompilerError extends InputError {
  constructor(output: string, diagnostic: Diagnostic) {
    super(diagnostic);
    this.message = output + this.message;
  }
}

export class Compiler {
  /** What it has printed so far, made safe for a terminal. */
  messages = '';
  readonly version: string;
  private readonly command: string;

  constructor(named: string | undefined) {
    this.command = named || process.env.ZOR_CC || DEFAULT_COMPILER;
    const { error, stdout } = spawnSync(this.command, ['--version'], { encoding: 'utf8' });
    if (error) {
      throw new InputError({
        message: `C needs a RISC-V compiler, and '${this.command}' cannot be run`,
        hint: `install one with '${INSTALL}', or name yours with --cc or ZOR_CC`,
      });
    }
    this.version = `${this.command}\n${stdout}`;
  }

  run(args: readonly string[], failure: Diagnostic): void {
    const { status, stderr } = spawnSync(this.command, args, {
      encoding: 'utf8',
      stdio: ['ignore', 'ignore', 'pipe'],
      maxBuffer: MAX_OUTPUT_BYTES,
    });
    const output = (stderr ?? '').split(/\r?\n/).map(printable).join('\n');
    this.messages += output;
    if (status === 0) return;
    const hint = output.includes('picolibc.specs')
      ? `this needs GCC for RISC-V with picolibc: ${INSTALL}`
      : undefined;
    throw new CompilerError(this.messages, { hint, ...failure });
  }
}

function cacheFolder(): string {
  const named = process.env.XDG_CACHE_HOME ?? process.env.LOCALAPPDATA;
  return join(named && isAbsolute(named) ? named : join(homedir(), '.cache'), 'zor');
}

/** Parallel runs may do this at once, so the file appears whole or not at all. */
function keep(file: string, cached: string): void {
  const partial = `${cached}.${process.pid}`;
  try {
    mkdirSync(dirname(cached), { recursive: true });
    copyFileSync(file, partial);
    renameSync(partial, cached);
  } catch {
    // Without a cache, the next run compiles the runtime again.
    if (existsSync(partial)) rmSync(partial);
  }
}

/** Returns the runtime's object file: from the cache, or else newly made in `scratch`. */
export function runtimeObject(compiler: Compiler, flags: readonly string[], scratch: string): string {
  const folder = packagePath('runtime');
  const key = createHash('sha256').update(JSON.stringify([compiler.version, flags]));
  for (const name of readdirSync(folder).sort()) key.update(readFileSync(join(folder, name)));
  const cached = join(cacheFolder(), `runtime-${key.digest('hex').slice(0, 32)}.o`);
  if (existsSync(cached)) return cached;

  const object = join(scratch, 'runtime.o');
  const renames = [
    `-fdebug-prefix-map=${process.cwd()}=.`,
    `-fdebug-prefix-map=${folder}=${RUNTIME_FOLDER_NAME}`,
  ];
  compiler.run([...flags, ...renames, `-I${folder}`, '-c', join(folder, 'runtime.c'), '-o', object], {
    message: 'the compiler could not build the C runtime',
  });
  keep(object, cached);
  return object;
}
