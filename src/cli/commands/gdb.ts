import type { Command } from 'commander';
import { basename } from 'node:path';
import type { Plugin } from '../../run/observers/plugin-api.js';
import { whole } from '../../run/settings/value-types.js';
import { refuse } from '../../text/input-error.js';
import { addDebuggerOptions, debuggerOptionsFor, type DebugOptions } from '../debugger-options.js';
import { HostFiles } from '../file-options.js';
import { buildProgram, openProgram, splitOperands } from '../load-program.js';
import { machineSettings, warnIfWeakened } from '../machine-options.js';
import { usingPlugins } from '../plugin-option.js';
import { printError } from '../terminal.js';

interface GdbOptions extends DebugOptions {
  readonly port?: number;
}

const EXAMPLES = `
GDB fetches the program's symbols from zor, so start it with no file. In GDB,
'monitor help' lists the commands of zor's own debugger.

Examples:
  gdb-multiarch -ex 'target remote | zor gdb bug.c'
  zor gdb programs/list.s --port 3333    and in GDB: target remote 127.0.0.1:3333`;

export function register(program: Command): void {
  const command = program
    .command('gdb')
    .summary('let GDB or an editor debug a program')
    .description("Serve GDB's remote protocol for assembly, C or an ELF file, on standard input and output.")
    .usage('[options] FILE... [-- ARGUMENT...]')
    .argument('<FILE...>')
    .addHelpText('after', EXAMPLES)
    .action((operands: string[], options: GdbOptions) =>
      usingPlugins(options, (plugins) => serve(operands, options, plugins)),
    );
  const description = 'wait for one connection on this port of 127.0.0.1 instead; 0 picks a free one';
  addDebuggerOptions(command, { port: { ...whole(0, 0xffff), description } });
}

async function serve(operands: string[], options: GdbOptions, plugins: Plugin[]): Promise<void> {
  if (options.port === undefined && process.stdin.isTTY)
    refuse('zor gdb talks to GDB, not to a terminal', 'in GDB, type: target remote | zor gdb FILE');
  const { keepingGdbWaiting, serveGdb } = await import('../gdb-connection.js');
  const settings = await machineSettings(options);
  const { files, commandLine } = splitOperands(operands);
  const hostFiles = new HostFiles(options);
  const building = buildProgram(files, { ...options, ...settings });
  const built = await (options.port === undefined ? keepingGdbWaiting(building) : building);
  const program = await openProgram(built);
  const debuggerOptions = await debuggerOptionsFor(options, { ...settings, commandLine, plugins }, hostFiles);
  warnIfWeakened(settings);
  const source = { name: `/zor/${basename(files[0])}.elf`, elf: 'elf' in built ? built.elf : undefined };
  await serveGdb(program, debuggerOptions, source, options.port);
  if (hostFiles.hint) printError(hostFiles.hint);
}
