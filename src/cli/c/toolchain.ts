// Runs the cross compiler, on as many files at once as there are cores.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { InputError, type Diagnostic } from '../../text/input-error.js';
import { printable } from '../../text/printable.js';

const DEFAULT_COMPILER = 'riscv64-unknown-elf-gcc';
const INSTALL = 'sudo apt install gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf';

/** Its message starts with what the compiler said. */
class CompilerError extends InputError {
  constructor(messages: string, diagnostic: Diagnostic) {
    super(diagnostic);
    this.message = messages + this.message;
  }
}

/** With Zbs, GCC 12 crashes on some comparisons with the constant 2³¹. The assembler keeps the extension. */
function withoutZbs(args: readonly string[]): string[] | undefined {
  const at = args.findIndex((flag) => /^-march=.*_zbs/.test(flag));
  if (at < 0) return undefined;
  return args.toSpliced(at, 1, args[at].replace('_zbs', ''), '-mno-riscv-attribute', `-Wa,${args[at]}`);
}

export interface Said {
  readonly output: Buffer;
  /** Warnings, made safe for a terminal. */
  readonly messages: string;
}

export class Compiler {
  private readonly command: string;
  private version?: Promise<string>;

  constructor(named: string | undefined) {
    this.command = named || process.env.ZOR_CC || DEFAULT_COMPILER;
  }

  /** Changes when the compiler does. */
  identity(): Promise<string> {
    this.version ??= this.run(['--version'], { message: `'${this.command}' does not tell its version` }).then(
      ({ output }) => `${this.command}\n${output}`,
    );
    return this.version;
  }

  /** The objcopy that goes with this compiler. */
  async objcopy(args: readonly string[], failure: Diagnostic): Promise<void> {
    const { output } = await this.run(['-print-prog-name=objcopy'], failure);
    await new Compiler(output.toString().trim()).run(args, failure);
  }

  async run(args: readonly string[], failure: Diagnostic, input?: Uint8Array): Promise<Said> {
    const child = spawn(this.command, args);
    const [output, errors] = [child.stdout, child.stderr].map((stream) => {
      const chunks: Buffer[] = [];
      stream?.on('data', (chunk: Buffer) => chunks.push(chunk));
      return chunks;
    });
    // A compiler that stops early reads no more, and its status tells.
    child.stdin?.on('error', () => {}).end(input);
    const status = await new Promise((resolve) => child.on('close', resolve).on('error', resolve));
    if (status instanceof Error) {
      throw new InputError({
        message: `C needs a RISC-V compiler, and '${this.command}' cannot be run`,
        hint: `install one with '${INSTALL}', or name yours with --cc or ZOR_CC`,
      });
    }
    const messages = Buffer.concat(errors).toString().split(/\r?\n/).map(printable).join('\n');
    if (status === 0) return { output: Buffer.concat(output), messages };
    const plainer = messages.includes('internal compiler error') && withoutZbs(args);
    if (plainer) return this.run(plainer, failure, input);
    const hint = /(read|open).*picolibc\.specs/.test(messages)
      ? `this needs GCC for RISC-V with picolibc: ${INSTALL}`
      : undefined;
    throw new CompilerError(messages, { hint, ...failure });
  }
}

/** After a failure no job starts, and the earliest one's error is thrown once the others have ended. */
export async function sideBySide<Result>(jobs: readonly (() => Promise<Result>)[]): Promise<Result[]> {
  const started: Promise<Result>[] = [];
  let failed = false;
  const work = async (): Promise<void> => {
    while (!failed && started.length < jobs.length) {
      const job = jobs[started.length]();
      started.push(job);
      await job.catch(() => (failed = true));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return Promise.all(started);
}
