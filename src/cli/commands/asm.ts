import type { Command } from 'commander';
import { isElf } from '../../load/elf/elf-file.js';
import type { Program } from '../../load/program.js';
import { choice } from '../../run/settings/value-types.js';
import { InputError } from '../../text/input-error.js';
import { hex } from '../../text/numbers.js';
import {
  addPreprocessorOptions,
  assembleFiles,
  readProgramFile,
  type ProgramOptions,
} from '../load-program.js';
import { addMachineOptions, flagParser, machineSettings } from '../machine-options.js';
import { OutputFile } from '../output-file.js';

interface AsmOptions extends ProgramOptions {
  readonly output?: string;
  readonly format?: 'elf' | 'hex';
}

const EXAMPLES = `
Examples:
  zor asm main.s library.s -o program.elf
  zor asm --format hex programs/hello.s`;

export function register(program: Command): void {
  const command = program
    .command('asm')
    .description('assemble to an ELF file, or to words in hex')
    .argument('<FILE...>')
    .option('-o, --output <OUT>', 'the file to write; - is standard output')
    .option(
      '--format <elf|hex>',
      'hex is the code, a word a line (default: elf)',
      flagParser('--format', choice('elf', 'hex')),
    )
    .addHelpText('after', EXAMPLES)
    .action(assembleCommand);
  addPreprocessorOptions(addMachineOptions(command, ['isa', 'dialect']));
}

const WORDS_A_PART = 4096;

function* hexParts({ sections }: Program): Iterable<string> {
  const lines: string[] = [];
  for (const { bytes, size } of sections.filter(({ kind }) => kind === 'code')) {
    const padded = new Uint8Array(size + 3);
    padded.set(bytes);
    const view = new DataView(padded.buffer);
    for (let offset = 0; offset < size; offset += 4) {
      lines.push(`${hex(view.getUint32(offset, true)).slice(2)}\n`);
      if (lines.length === WORDS_A_PART) yield lines.splice(0).join('');
    }
  }
  yield lines.join('');
}

function checkIsAssembly({ name, text }: { name: string; text: Uint8Array }): void {
  if (/\.c$/i.test(name))
    throw new InputError({ file: name, message: 'this is C, not assembly', hint: "'zor cc' compiles it" });
  if (isElf(text))
    throw new InputError({
      file: name,
      message: 'this is an ELF file, not assembly',
      hint: "'zor disasm' lists it",
    });
}

async function assembleCommand(paths: string[], options: AsmOptions): Promise<void> {
  const { format = 'elf', output = format === 'hex' ? '-' : undefined } = options;
  if (output === undefined) {
    throw new InputError({
      message: 'an ELF file needs a name',
      hint: 'add -o FILE, or print the words with --format hex',
    });
  }
  const { isa, dialect } = await machineSettings(options);
  const files = await Promise.all(paths.map(readProgramFile));
  files.forEach(checkIsAssembly);
  const program = await assembleFiles(files, { ...options, isa, dialect });
  const file = new OutputFile(output, format === 'elf');
  const parts =
    format === 'hex' ? hexParts(program) : (await import('../../load/elf/write-elf.js')).elfParts(program);
  for (const part of parts) file.write(part);
  file.finish();
}
