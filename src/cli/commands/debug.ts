import type { Command } from 'commander';
import type { DebuggerOptions } from '../../debug/controller.js';
import type { Program } from '../../load/program.js';
import type { Plugin } from '../../run/observers/plugin-api.js';
import { addDebuggerOptions, debuggerOptionsFor, type DebugOptions } from '../debugger-options.js';
import { HostFiles } from '../file-options.js';
import { loadProgram, splitOperands } from '../load-program.js';
import { machineSettings, warnIfWeakened } from '../machine-options.js';
import { usingPlugins } from '../plugin-option.js';
import { printError, standardOutput } from '../terminal.js';

const EXAMPLES = `
In the debugger, ? lists the keys. Without a terminal it reads the prompt's
commands from standard input, one a line, and prints plain text.

Examples:
  zor debug programs/keys-dangling.s
  zor debug programs/keys-sweep.s --key-bits 3
  zor debug bug.c -- one two
  printf 'continue\\norigin\\nframes\\n' | zor debug programs/keys-dangling.s`;

export function register(program: Command): void {
  const command = program
    .command('debug')
    .summary('see the heap and frames, and travel in time')
    .description('Open assembly, C or an ELF file in the terminal debugger.')
    .usage('[options] FILE... [-- ARGUMENT...]')
    .argument('<FILE...>')
    .addHelpText('after', EXAMPLES)
    .action((operands: string[], options: DebugOptions) =>
      usingPlugins(options, (plugins) => debug(operands, options, plugins)),
    );
  addDebuggerOptions(command);
}

async function debug(operands: string[], options: DebugOptions, plugins: Plugin[]): Promise<void> {
  const settings = await machineSettings(options);
  const { files, commandLine } = splitOperands(operands);
  const hostFiles = new HostFiles(options);
  const reload = (): Promise<Program> => loadProgram(files, { ...options, ...settings });
  const program = await reload();
  const debuggerOptions = await debuggerOptionsFor(options, { ...settings, commandLine, plugins }, hostFiles);
  warnIfWeakened(settings);
  await open(program, { ...debuggerOptions, reload });
  if (hostFiles.hint) printError(hostFiles.hint);
}

async function open(program: Program, debuggerOptions: DebuggerOptions): Promise<void> {
  if (!standardOutput.isTerminal || !process.stdin.isTTY || process.env.TERM === 'dumb') {
    return (await import('../debug-script.js')).runScript(program, debuggerOptions);
  }
  const [{ Controller }, { showDebugger }] = await Promise.all([
    import('../../debug/controller.js'),
    import('../../tui/show.js'),
  ]);
  const terminal = { colour: standardOutput.hasColour, write: (text: string) => standardOutput.write(text) };
  await showDebugger(new Controller(program, debuggerOptions), terminal);
}
