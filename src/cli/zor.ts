import { Command, CommanderError } from 'commander';
import { ExitStatus } from '../run/report.js';
import { InputError } from '../text/input-error.js';
import { printable } from '../text/printable.js';
import { didYouMean } from '../text/suggest.js';
import { hostTrouble } from './host-trouble.js';
import { packageVersion } from './installation.js';
import {
  CLOSED_PIPE_STATUS,
  ClosedPipe,
  paintFor,
  printError,
  standardError,
  standardOutput,
} from './terminal.js';

/** In the order of `--help`. Only the command that was asked for is loaded, to keep start-up short. */
const COMMANDS: Record<string, () => Promise<{ register(program: Command): void }>> = {
  run: () => import('./commands/run.js'),
  debug: () => import('./commands/debug.js'),
  gdb: () => import('./commands/gdb.js'),
  asm: () => import('./commands/asm.js'),
  disasm: () => import('./commands/disasm.js'),
  cc: () => import('./commands/cc.js'),
  cost: () => import('./commands/cost.js'),
  test: () => import('./commands/test.js'),
  stress: () => import('./commands/stress.js'),
  explore: () => import('./commands/explore.js'),
  rules: () => import('./commands/rules.js'),
  explain: () => import('./commands/explain.js'),
  tour: () => import('./commands/tour.js'),
  samples: () => import('./commands/samples.js'),
};

/** Sysexits' EX_SOFTWARE: a defect in zor itself. */
const INTERNAL_ERROR_STATUS = 70;

const EPILOGUE = `
Examples:
  zor tour                          see what the machine does, in a minute
  zor run programs/list.s           run assembly; 'zor samples' lists more
  zor run bug.c -O2 -- one two      compile C and run it, with arguments
  zor debug programs/keys-sweep.s   watch frames and keys, and step backwards
  zor explain dangling-reference    what a fault or an instruction means
  zor help run                      the options of a command

Exit status: the program's own; 139 after a fault, 124 at the step limit,
130 after Ctrl-C, 125 for bad input or usage, 1 when a test or a search fails.`;

async function main(words: readonly string[]): Promise<void> {
  const program = new Command('zor')
    .description('A simulator of a memory-safe RISC-V: the Zor/Zri object architecture over RV32IB.')
    .version(packageVersion(), '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', 'print the help of a command')
    .addHelpText('after', EPILOGUE)
    .enablePositionalOptions()
    .exitOverride()
    .configureHelp({ minWidthToWrap: 30, subcommandTerm: (command) => command.name() })
    .configureOutput({
      writeOut: (text) => standardOutput.write(text),
      writeErr: (text) => standardError.write(text),
      outputError: (text) => printError(text.trimEnd().split('\n').map(printable).join('\n')),
    });
  const [first = ''] = words[0] === 'help' && words[1] !== 'help' ? words.slice(1) : words;
  const known = Object.hasOwn(COMMANDS, first);
  if (!known && first !== 'help' && /^[^-]/.test(first)) {
    const asFile = /[./]/.test(first) ? `to run a file, type: zor run ${first}` : "'zor --help' lists them";
    const hint = didYouMean(first, Object.keys(COMMANDS)) ?? asFile;
    throw new InputError({ message: `there is no command '${first}'`, hint });
  }
  for (const load of known ? [COMMANDS[first]] : Object.values(COMMANDS)) (await load()).register(program);
  await program.parseAsync(words, { from: 'user' });
}

/** Says what went wrong, and gives the exit status. */
function complain(thrown: unknown): number {
  const error = hostTrouble(thrown) ?? thrown;
  if (error instanceof ClosedPipe) return CLOSED_PIPE_STATUS;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : ExitStatus.BadInput;
  if (error instanceof InputError) {
    printError(error.message.replace(/(?<=^|^\S.*?: )error:/gm, paintFor(standardError)('alarm', 'error:')));
    return ExitStatus.BadInput;
  }
  if (process.env.ZOR_BACKTRACE && error instanceof Error) printError(error.stack ?? '');
  printError(`internal error: ${printable(error instanceof Error ? error.message : String(error))}`);
  printError('  hint: this is a defect in zor; ZOR_BACKTRACE=1 shows where, for a bug report');
  return INTERNAL_ERROR_STATUS;
}

process.on('uncaughtException', (error: NodeJS.ErrnoException) => {
  process.exit(error.code === 'EPIPE' ? CLOSED_PIPE_STATUS : complain(error));
});

main(process.argv.slice(2)).catch((error: unknown) => {
  process.exitCode = complain(error);
});
