// From the files on a command line to a Program.
import { Option, type Command } from 'commander';
import { statSync } from 'node:fs';
import type { Source } from '../asm/assemble.js';
import { isElf, isUnlinked } from '../load/elf/elf-file.js';
import type { Program } from '../load/program.js';
import { rulesInForce, type MachineSettings } from '../run/settings/settings.js';
import { InputError } from '../text/input-error.js';
import type { CompileOptions } from './c/compiler.js';
import { OPTIMISATION_LEVEL, acceptGccFlags, type GccFlag } from './c/gcc-words.js';
import { withoutScript } from './c/runnable.js';
import { readInput } from './input-files.js';
import { printError } from './terminal.js';
import { newWarnings } from './warnings.js';

/** The parsed flags of `addProgramOptions`, and the machine settings that matter before a run. */
export interface ProgramOptions extends Pick<MachineSettings, 'flat' | 'isa' | 'dialect' | 'rules' | 'rule'> {
  readonly O?: string;
  readonly I?: readonly string[];
  readonly D?: readonly string[];
  readonly gcc?: readonly GccFlag[];
  readonly cc?: string;
  /** The program is only to be listed, so an object file will do. */
  readonly unlinked?: boolean;
}

const gather = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const sourceOption = (flags: string, description: string): Option =>
  new Option(flags, description).helpGroup('Source options:');

export function addPreprocessorOptions(command: Command): Command {
  return command
    .addOption(sourceOption('-I <FOLDER>', 'look here for included files (repeatable)').argParser(gather))
    .addOption(
      sourceOption('-D <NAME[=VALUE]>', 'define a macro or a constant (repeatable)').argParser(gather),
    );
}

function optimisationLevel(level: string): string {
  if (OPTIMISATION_LEVEL.test(level)) return level;
  throw new InputError({ message: `-O takes a level such as -O0, -O2 or -Os, not '${level}'` });
}

/** Adds `-I`, `-D`, `-O`, `-l`, `--cc`, and the rest of GCC's flags. */
export function addProgramOptions(command: Command, expand?: (words: string[]) => string[]): Command {
  return addPreprocessorOptions(acceptGccFlags(command, expand))
    .addOption(
      sourceOption('-O <LEVEL>', "the C compiler's optimisation: -O0 (default), -O2, -Os").argParser(
        optimisationLevel,
      ),
    )
    .addOption(
      sourceOption('-l <LIBRARY>', "link a library; GCC's other flags, such as -std= and -Wall, work too"),
    )
    .addOption(
      sourceOption('--cc <COMMAND>', 'the C compiler (default: $ZOR_CC, or riscv64-unknown-elf-gcc)'),
    );
}

/** Commander drops the `--` that parts the files from the program's own arguments. */
export function splitOperands(operands: readonly string[]): { files: string[]; commandLine: string[] } {
  const mark = process.argv.indexOf('--');
  const following = mark < 0 ? 0 : process.argv.length - mark - 1;
  const count = Math.max(1, operands.length - following);
  return { files: operands.slice(0, count), commandLine: [operands[0], ...operands.slice(count)] };
}

export function compileOptions({ O, I, gcc, cc, flat, isa, rules, rule }: ProgramOptions): CompileOptions {
  const inForce = rulesInForce({ rules, rule }, 'c');
  return { optimisation: O, includes: I, gcc, compiler: cc, flat, isa, rules: inForce };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** For files that another file names. */
const readFile = (path: string): Uint8Array | undefined => (isFile(path) ? readInput(path) : undefined);

/** A name that is no file here may be that of a sample. */
export async function locate(path: string): Promise<string> {
  return isFile(path) ? path : ((await import('./samples.js')).findSample(path) ?? path);
}

export async function readProgramFile(path: string): Promise<{ name: string; text: Uint8Array }> {
  const name = await locate(path);
  return { name, text: withoutScript(readInput(name), name) };
}

export async function assembleFiles(
  files: readonly Source[],
  { isa, dialect, I, D = [] }: ProgramOptions,
): Promise<Program> {
  const { assemble } = await import('../asm/assemble.js');
  const defines = Object.fromEntries(
    D.map((text) => (text.includes('=') ? text.split(/=(.*)/s, 2) : [text, '1'])),
  );
  const program = assemble(files, { isa, dialect, readFile, includePaths: I, defines });
  const warnings = newWarnings(program.warnings);
  if (warnings) printError(warnings);
  return program;
}

/** Plain data, which a worker can be sent. A Program from an ELF file is not. */
export type Built = Program | { readonly elf: Uint8Array; readonly name: string };

export async function openProgram(built: Built, unlinked?: boolean): Promise<Program> {
  if (!('elf' in built)) return built;
  const { readElf } = await import('../load/elf/read-elf.js');
  return readElf(built.elf, built.name, { readFile, unlinked });
}

export const loadProgram = async (paths: readonly string[], options: ProgramOptions = {}): Promise<Program> =>
  openProgram(await buildProgram(paths, options), options.unlinked);

/** Assembly files, or C and object files with any assembly that goes with them, or one ELF file. */
export async function buildProgram(paths: readonly string[], options: ProgramOptions = {}): Promise<Built> {
  const files = await Promise.all(paths.map(readProgramFile));
  const names = files.map(({ name }) => name);
  const needsGcc = ({ name, text }: (typeof files)[number]): boolean =>
    isElf(text) ? isUnlinked(text) && !options.unlinked : /\.[ca]$/i.test(name);
  if (files.some(needsGcc) || options.gcc?.some(({ words }) => words[0].startsWith('-x'))) {
    const { compileC } = await import('./c/compiler.js');
    return { elf: (await compileC(names, compileOptions(options))).elf, name: names[0] };
  }
  const elf = files.find(({ text }) => isElf(text));
  if (!elf) return assembleFiles(files, options);
  if (files.length === 1) return { elf: elf.text, name: elf.name };
  throw new InputError({
    file: elf.name,
    message: 'an ELF file is a whole program, so it cannot be joined with other files',
    hint: "a program's own arguments go after --",
  });
}
