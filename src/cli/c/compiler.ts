// From C files to an ELF file, or part of the way, with the installed RISC-V GCC.
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { recordChecksum } from '../../load/dwarf/checksum.js';
import { RUNTIME_FOLDER_NAME } from '../../load/dwarf/source-files.js';
import { ElfFile } from '../../load/elf/elf-file.js';
import { debugSections } from '../../load/elf/read-elf.js';
import { SUBSCRIPTS_SECTION, markSubscripts } from '../../load/locals/subscripts.js';
import { PRESETS, type Rules } from '../../objects/rules.js';
import { InputError } from '../../text/input-error.js';
import { printable } from '../../text/printable.js';
import { packagePath } from '../installation.js';
import { standardError } from '../terminal.js';
import { cached, keyOf } from './cache.js';
import { PICOLIBC, PLATFORM_FLAGS, RUNTIME_FLAGS, linkFlags, targetFlags, type Target } from './flags.js';
import type { GccFlag } from './gcc-words.js';
import { readRequest, type Request } from './request.js';
import { asSharedLibrary, isSharedLibrary } from './shared-library.js';
import { asPath, guardIncluded, readSource, sourceArguments, type Input } from './sources.js';
import { Compiler, sideBySide, type Said } from './toolchain.js';

export interface CompileOptions {
  readonly flat?: boolean;
  /** Those that the program is to run under. The default is the `c` preset. */
  readonly rules?: Rules;
  /** What follows `-O`. The default is 0. */
  readonly optimisation?: string;
  readonly includes?: readonly string[];
  readonly gcc?: readonly GccFlag[];
  /** The default is ZOR_CC, then riscv64-unknown-elf-gcc. */
  readonly compiler?: string;
  /** The extensions that the code may use. */
  readonly isa?: string;
  /** Takes the compiler's warnings, which otherwise go to standard error. */
  readonly warn?: (text: string) => void;
}

export interface Product {
  readonly bytes: Uint8Array;
  /** For make: what it was made from. */
  readonly rule: string;
}

interface Made {
  readonly path: string;
  readonly messages: string;
  readonly rule: string;
}

/** With these, GCC reads or writes more than the preprocessed source and the object file. */
const UNCACHED_FLAG =
  /^-(W[ap],|X|[Hv]$|save-temps|f(dump|stack-usage|callgraph|opt-info|plugin|profile|auto))/;
const LARGE_PROGRAM_BYTES = 4 << 20;
const ASSEMBLER_INCLUDES = ['.incbin', '.include'];

export class Build {
  readonly request: Request;
  readonly inputs: readonly Input[];
  private readonly compiler: Compiler;
  private readonly target: Target;
  private readonly flags: readonly string[];
  private scratch?: string;
  private scratchFiles = 0;

  constructor(
    files: readonly string[],
    private readonly options: CompileOptions,
  ) {
    const { flat = false, rules = PRESETS.c, optimisation = '0', includes = [] } = options;
    const request = (this.request = readRequest(options.gcc));
    this.inputs = files.map((file, position) => readSource(file, position, request));
    this.compiler = new Compiler(options.compiler);
    this.target = targetFlags(flat, rules, options.isa ?? request.isa);
    const folders = includes.map((folder) => `-I${asPath(folder)}`);
    this.flags = [
      ...PLATFORM_FLAGS,
      `-O${optimisation}`,
      ...folders,
      ...request.compile,
      ...this.target.compile,
    ];
    for (const warning of request.warnings) this.warn(`warning: ${printable(warning)}\n`);
  }

  /** Passes on `--version` and its like. */
  ask(questions: readonly string[]): Promise<Said> {
    const failure = { message: `the compiler does not answer ${questions.join(' ')}` };
    return this.compiler.run([...this.target.link, ...questions], failure);
  }

  /** Takes each source as far as `-c`, `-S` or `-E` says. `extra` gives the flags that are for one alone. */
  async translate(sources: readonly Input[], extra: (source: Input) => string[]): Promise<Product[]> {
    const made = await this.all(
      sources.map((source) => () => this.compile(source, [this.request.stage!, ...extra(source)], false)),
    );
    return made.map(({ path, rule }) => ({
      bytes: existsSync(path) ? readFileSync(path) : Buffer.of(),
      rule,
    }));
  }

  /** Makes a program, or with `-shared` or `-r` one object file of all the inputs. */
  async link(extra: readonly string[] = []): Promise<Product> {
    const { stage, link } = this.request;
    const own = this.inputs.map((input) => async (): Promise<Made> => {
      if (input.language) return this.compile(input, ['-c', ...extra], true);
      return { path: asPath(input.file), messages: '', rule: '' };
    });
    const made = await this.all([...own, ...(stage ? [] : await this.runtimeJobs())]);

    // A shared library is an object file, which a program must get only once.
    const isRepeated = (path: string, index: number): boolean =>
      isSharedLibrary(path) && (stage !== undefined || made.findIndex((each) => each.path === path) < index);
    const flagsAt = (index: number): string[] =>
      link.filter(({ position }) => Math.min(position, own.length) === index).flatMap(({ words }) => words);
    const paths = made.map(({ path }, index) => (isRepeated(path, index) ? [] : [path]));
    const operands = [...paths, []].flatMap((path, index) => [...flagsAt(index), ...path]);
    // main may be in an archive, which is searched before the runtime asks for it.
    const layout = stage ? ['-r', '-nostdlib'] : [PICOLIBC, '-u', 'main', ...linkFlags(!!this.options.flat)];
    const output = this.scratchFile();
    const { messages } = await this.compiler.run(
      [...this.target.link, ...layout, ...operands, '-o', output],
      {
        message: `the ${stage ? 'library' : 'program'} does not link`,
      },
    );
    this.warn(messages);
    if (!stage && statSync(output).size > LARGE_PROGRAM_BYTES) await this.slim(output);
    const bytes =
      stage === '-shared'
        ? await asSharedLibrary(output, this.compiler)
        : new Uint8Array(readFileSync(output));
    if (!stage) recordChecksum(debugSections(new ElfFile(bytes, output)));
    return { bytes, rule: made.map(({ rule }) => rule).join('') };
  }

  warn(text: string): void {
    if (text) (this.options.warn ?? standardError.write.bind(standardError))(text);
  }

  discardScratch(): void {
    if (this.scratch) rmSync(this.scratch, { recursive: true, force: true });
  }

  /** Two thirds of a linked file are the relocations of its DWARF, and the labels that only those name. */
  private async slim(program: string): Promise<void> {
    const failure = { message: 'objcopy could not rewrite the program' };
    for (const flag of ['--remove-relocations=.debug*', '--discard-locals'])
      await this.compiler.objcopy([flag, program], failure);
  }

  private scratchFile(): string {
    return join((this.scratch ??= mkdtempSync(join(tmpdir(), 'zor-cc-'))), String(this.scratchFiles++));
  }

  private async all(jobs: readonly (() => Promise<Made>)[]): Promise<Made[]> {
    const made = await sideBySide(jobs);
    this.warn(made.map(({ messages }) => messages).join(''));
    return made;
  }

  /** Only unoptimised code says which variable it means. A line break in a name would end GCC's comment. */
  private marksSubscripts({ language, file }: Input, extra: readonly string[]): boolean {
    const isOptimised = this.flags.findLast((flag) => flag.startsWith('-O')) !== '-O0';
    const makesNothing = this.flags.includes('-fsyntax-only');
    return language === 'c' && extra.includes('-c') && !isOptimised && !makesNothing && !file.includes('\n');
  }

  /** The key is the preprocessor's output, so that no change to a header or to the search for one is missed. */
  private async compile(input: Input, extra: readonly string[], mayCache: boolean): Promise<Made> {
    const base = this.scratchFile();
    const [path, headers, included] = [`${base}.o`, `${base}.d`, `${base}.as.d`];
    const listing = [...(extra.some((flag) => /^-MM?D?$/.test(flag)) ? [] : ['-MD']), '-MF', headers];
    const source = sourceArguments(input, `${base}.source`);
    const failure = { file: input.file, message: 'it does not compile' };
    const run = (...last: string[]): Promise<Said> =>
      this.compiler.run(
        [...this.flags, ...extra, ...listing, ...source, ...last],
        failure,
        input.file === '-' ? input.bytes : undefined,
      );
    const output = ['-Xassembler', '--MD', '-Xassembler', included, '-o', path];
    const afresh = async (): Promise<string> => {
      if (!this.marksSubscripts(input, extra)) return (await run(...output)).messages;
      const assembly = `${base}.s`;
      const { messages } = await run('-S', '-fverbose-asm', '-o', assembly);
      writeFileSync(assembly, markSubscripts(readFileSync(assembly, 'latin1')), 'latin1');
      return (
        messages + (await this.compiler.run([...this.flags, '-c', assembly, ...output], failure)).messages
      );
    };

    const cacheable =
      mayCache && input.language === 'c' && !this.flags.some((flag) => UNCACHED_FLAG.test(flag));
    // The compiler proper reports more of what is wrong than the preprocessor does.
    const text = cacheable ? (await run('-E').catch(() => undefined))?.output : undefined;
    let messages: string;
    if (text && !ASSEMBLER_INCLUDES.some((directive) => text.includes(directive))) {
      const setting = JSON.stringify([await this.compiler.identity(), this.flags, process.cwd()]);
      messages = await cached(keyOf(setting, SUBSCRIPTS_SECTION, input.bytes, text), path, afresh);
    } else {
      messages = await afresh();
    }
    guardIncluded(included);
    return { path, messages, rule: guardIncluded(headers) };
  }

  /** Each optional unit is an object file of its own, so that the linker can drop it with its DWARF. */
  private async runtimeJobs(): Promise<(() => Promise<Made>)[]> {
    const folder = packagePath('runtime');
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
    const files = names.map((name) => join(folder, name)).filter((path) => statSync(path).isFile());
    const machine = this.options.flat ? ['-DZOR_FLAT'] : [];
    const flags = [...PLATFORM_FLAGS, ...this.target.compile, ...RUNTIME_FLAGS, ...machine];
    const setting = JSON.stringify([await this.compiler.identity(), flags, names]);
    const key = keyOf(setting, ...files.map((path) => readFileSync(path)));
    const renames = [`${process.cwd()}=.`, `${folder}=${RUNTIME_FOLDER_NAME}`];
    const units = names.filter((name) => /^(runtime|optional[\\/].*)\.c$/.test(name)).reverse();
    return units.map((unit) => async () => {
      const path = `${this.scratchFile()}-runtime.o`;
      const args = [
        ...flags,
        ...renames.map((rename) => `-fdebug-prefix-map=${rename}`),
        '-c',
        join(folder, unit),
      ];
      const failure = { message: 'the compiler could not build the C runtime' };
      const compile = async (): Promise<string> =>
        (await this.compiler.run([...args, '-o', path], failure)).messages;
      return { path, messages: await cached(keyOf(key, unit), path, compile), rule: '' };
    });
  }
}

/** Throws an InputError, whose message includes the compiler's own. */
export async function compileC(
  files: readonly string[],
  options: CompileOptions = {},
): Promise<{ elf: Uint8Array }> {
  const build = new Build(files, options);
  const { stage, questions } = build.request;
  const misplaced = stage ?? questions.at(0);
  if (misplaced)
    throw new InputError({ message: `${misplaced} makes no program`, hint: "'zor cc' takes it" });
  try {
    return { elf: (await build.link()).bytes };
  } finally {
    build.discardScratch();
  }
}
