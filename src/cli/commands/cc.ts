import type { Command } from 'commander';
import { addProgramOptions, compileOptions, readProgramFile, type ProgramOptions } from '../load-program.js';
import { addMachineOptions, machineSettings } from '../machine-options.js';
import { OutputFile } from '../output-file.js';

const EXAMPLES = `
Examples:
  zor cc main.c list.c -O2 -o program.elf
  zor cc --flat main.c -o flat.elf     also runs under qemu-riscv32`;

export function register(program: Command): void {
  const command = program
    .command('cc')
    .description('compile C with the installed RISC-V GCC')
    .argument('<FILE...>')
    .requiredOption('-o, --output <OUT>', 'the ELF file to write')
    .addHelpText('after', EXAMPLES)
    .action(compileCommand);
  addProgramOptions(addMachineOptions(command, ['flat', 'isa']));
}

async function compileCommand(paths: string[], options: ProgramOptions & { output: string }): Promise<void> {
  const { isa, flat } = await machineSettings(options);
  const names = (await Promise.all(paths.map(readProgramFile))).map(({ name }) => name);
  const file = new OutputFile(options.output, true);
  const { compileC } = await import('../c/compiler.js');
  file.finish(compileC(names, compileOptions({ ...options, isa, flat })).elf);
}
