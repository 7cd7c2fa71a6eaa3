import type { Command } from 'commander';
import { setImmediate } from 'node:timers/promises';
import type { DebuggerOptions } from '../../debug/controller.js';
import { HISTORY } from '../../debug/history/setting.js';
import type { Program } from '../../load/program.js';
import type { Plugin } from '../../run/observers/plugin-api.js';
import { FILE, REPORTING_SETTINGS } from '../../run/settings/reporting.js';
import { HostFiles, addFileOptions, type FileOptions } from '../file-options.js';
import { INPUT_LIMITS, readInput } from '../input-files.js';
import { addProgramOptions, loadProgram, splitOperands, type ProgramOptions } from '../load-program.js';
import { addMachineOptions, addSettings, machineSettings, warnIfWeakened } from '../machine-options.js';
import { OutputFile } from '../output-file.js';
import { addPluginOption, usingPlugins, type PluginOptions } from '../plugin-option.js';
import { printError, standardOutput } from '../terminal.js';
import { timingFor } from '../timing-option.js';

interface DebugOptions extends ProgramOptions, PluginOptions, FileOptions {
  readonly history?: number;
  readonly input?: string;
  readonly timing?: string;
}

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
  const input = { ...FILE, description: "take the program's console input from a file" };
  const { timing } = REPORTING_SETTINGS;
  addSettings(command, Object.entries({ input, history: HISTORY, timing }), 'Debugger options:');
  addFileOptions(command);
  addPluginOption(addMachineOptions(command));
  addProgramOptions(command);
}

async function debug(operands: string[], options: DebugOptions, plugins: Plugin[]): Promise<void> {
  const settings = await machineSettings(options);
  const { files, commandLine } = splitOperands(operands);
  const hostFiles = new HostFiles(options);
  const reload = (): Promise<Program> => loadProgram(files, { ...options, ...settings });
  const program = await reload();
  const input = options.input === undefined ? undefined : readInput(options.input, INPUT_LIMITS.console);
  const debuggerOptions = {
    ...settings,
    ...hostFiles.surroundings,
    commandLine,
    plugins,
    timing: await timingFor(options),
    input,
    interactive: input === undefined,
    history: options.history,
    reload,
    writeFile: (path: string, text: string) => new OutputFile(path).finish(text),
    breathe: () => setImmediate(),
  };
  warnIfWeakened(settings);
  await open(program, debuggerOptions);
  if (hostFiles.hint) printError(hostFiles.hint);
}

async function open(program: Program, debuggerOptions: DebuggerOptions): Promise<void> {
  // Immer and React choose their builds when first loaded, and the development ones are several times slower.
  process.env.NODE_ENV = 'production';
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
