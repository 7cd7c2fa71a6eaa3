import type { Command } from 'commander';
import { print } from '../terminal.js';

const EXAMPLES = `
Examples:
  zor explain alci                an instruction, or a pseudo-instruction
  zor explain dangling-reference  a fault, with an example
  zor explain 26                  the fault that has this mcause
  zor explain ecall               the host services
  zor explain faults              all faults; 'instructions' lists those`;

export function register(program: Command): void {
  program
    .command('explain')
    .description('say what an instruction or a fault means')
    .argument('<NAME...>')
    .addHelpText('after', EXAMPLES)
    .showHelpAfterError(EXAMPLES)
    .action(async (words: string[]) => print((await import('../explanations.js')).explain(words.join(' '))));
}
