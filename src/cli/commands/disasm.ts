import type { Command } from 'commander';
import { listWords, writeListing } from '../../asm/listing.js';
import { instructionSet } from '../../isa/instruction-set.js';
import { decodeText } from '../../text/decode-text.js';
import { InputError, type Diagnostic } from '../../text/input-error.js';
import { readInput } from '../input-files.js';
import { addProgramOptions, loadProgram, type ProgramOptions } from '../load-program.js';
import { addMachineOptions, machineSettings } from '../machine-options.js';
import { standardOutput } from '../terminal.js';

const EXAMPLES = `
Examples:
  zor disasm program.elf
  zor disasm programs/hello.s          what the pseudo-instructions became
  zor disasm words.hex                 what 'zor asm --format hex' wrote
  zor disasm --hex 00a00513 0x8067`;

export function register(program: Command): void {
  const command = program
    .command('disasm')
    .description('disassemble, in syntax that zor asm takes')
    .usage('[options] FILE... | --hex WORD...')
    .argument('<FILE...>')
    .option('--hex', 'the arguments are instruction words, not files')
    .addHelpText('after', EXAMPLES)
    .action(disassembleCommand);
  addProgramOptions(addMachineOptions(command, ['isa', 'flat', 'dialect']));
}

function wordsIn(text: string, place: Omit<Diagnostic, 'message'> = {}): number[] {
  return (text.match(/[^\s,]+/g) ?? []).map((word) => {
    if (/^(0x)?[\da-f]{1,8}$/i.test(word)) return Number.parseInt(word, 16);
    throw new InputError({
      ...place,
      message: `'${word.slice(0, 40)}' is no word of up to 8 hexadecimal digits`,
    });
  });
}

function wordsInFile(file: string): number[] {
  return decodeText(readInput(file), file)
    .split('\n')
    .flatMap((text, index) => wordsIn(text.replace(/(#|\/\/).*/, ''), { file, line: index + 1 }));
}

async function disassembleCommand(
  operands: string[],
  options: ProgramOptions & { hex?: boolean },
): Promise<void> {
  const { isa, flat, dialect } = await machineSettings(options);
  const set = instructionSet(isa);
  if (!options.hex && !operands.every((path) => /\.hex$/i.test(path))) {
    const program = await loadProgram(operands, { ...options, isa, flat, dialect, unlinked: true });
    return writeListing(program, set, (text) => standardOutput.write(text));
  }
  const words = operands.flatMap((operand) => (options.hex ? wordsIn(operand) : wordsInFile(operand)));
  if (words.length === 0)
    throw new InputError({
      file: options.hex ? undefined : operands[0],
      message: 'there are no words to disassemble',
    });
  standardOutput.write(listWords(words, set));
}
