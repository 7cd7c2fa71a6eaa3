import type { Command } from 'commander';
import { abortMessage } from '../../run/abort-message.js';
import { createMachine, type Machine, type Outcome } from '../../run/machine.js';
import { leakLines } from '../../run/observers/leaks.js';
import type { Plugin } from '../../run/observers/plugin-api.js';
import { reportOf } from '../../run/report.js';
import { REPORTING_SETTINGS, type ReportingSettings } from '../../run/settings/reporting.js';
import { OutputBuffer, drive, inputKind } from '../drive.js';
import { printableJson } from '../../text/printable.js';
import { HostFiles, addFileOptions, type FileOptions } from '../file-options.js';
import { addProgramOptions, loadProgram, splitOperands, type ProgramOptions } from '../load-program.js';
import {
  addMachineOptions,
  addSettings,
  machineSettings,
  warnIfWeakened,
  withConfig,
} from '../machine-options.js';
import { OutputFile } from '../output-file.js';
import { addPluginOption, reportText, usingPlugins, type PluginOptions } from '../plugin-option.js';
import { statsMessage, stopMessage } from '../run-messages.js';
import { CLOSED_PIPE_STATUS, paintFor, printError, standardError, standardOutput } from '../terminal.js';
import { timingFor } from '../timing-option.js';
import { newWarnings } from '../warnings.js';

type RunOptions = ReportingSettings & ProgramOptions & PluginOptions & FileOptions;

const INSTRUMENT_FLAGS = ['trace', 'traceFile', 'traceFormat', 'gcLog', 'profile', 'timing'] as const;

const EXAMPLES = `
Examples:
  zor run programs/list.s
  zor run main.s library.s --stats --report result.json
  zor run programs/keys-sweep.s --key-bits 3 --gc-log
  zor run bug.c -O2 -- one two      (words after -- are the program's arguments)
  zor run tool.c --dir . -- data.txt
  zor run --flat test.elf`;

export function register(program: Command): void {
  const command = program
    .command('run')
    .summary('run assembly, C or an ELF file')
    .description('Run assembly (.s, .S, .asm, .s3), C, or one ELF file, with every check on.')
    .usage('[options] FILE... [-- ARGUMENT...]')
    .argument('<FILE...>')
    .addHelpText('after', EXAMPLES)
    .action((operands: string[], flags: RunOptions) =>
      usingPlugins(flags, (plugins) => run(operands, flags, plugins)),
    );
  addFileOptions(command);
  addPluginOption(addMachineOptions(command));
  addSettings(command, Object.entries(REPORTING_SETTINGS), 'Reporting options:');
  addProgramOptions(command);
}

function endingMessage(machine: Machine, { status }: Outcome): string | undefined {
  if (status === 'exited') return abortMessage(machine);
  if (status === 'faulted') return machine.faultMessage({ colour: standardError.hasColour });
  const headline =
    status === 'limit'
      ? 'stopped at the step limit (--max-steps)'
      : `interrupted${status === 'waiting' ? ' while waiting for input,' : ''}`;
  return stopMessage(machine, headline, paintFor(standardError));
}

async function run(operands: string[], flags: RunOptions, plugins: Plugin[]): Promise<void> {
  const options = await withConfig(flags);
  const settings = await machineSettings(options);
  const timing = await timingFor(options);
  const { files, commandLine } = splitOperands(operands);
  const hostFiles = new HostFiles(options);
  const program = await loadProgram(files, { ...options, ...settings });
  const reportFile = options.report === undefined ? undefined : new OutputFile(options.report);

  const output = new OutputBuffer();
  const machine = createMachine(program, {
    ...settings,
    ...hostFiles.surroundings,
    commandLine,
    plugins,
    timing,
    leaks: options.leaks,
    interactive: true,
    inputKind: inputKind(),
    onOutput: (bytes, stream) => output.write(stream === 'stdout' ? standardOutput : standardError, bytes),
  });
  const instruments = INSTRUMENT_FLAGS.some((name) => options[name])
    ? new (await import('../instruments.js')).Instruments(machine, options, output)
    : undefined;
  const drawGraph =
    options.heapGraph === undefined
      ? undefined
      : (await import('../heap-graph.js')).prepareGraph(machine, options.heapGraph);
  warnIfWeakened(settings);
  const outcome = await drive(machine, output);
  const { profile, message: profileMessage } = instruments?.finish() ?? {};

  drawGraph?.();

  const report = reportOf(machine);
  const unread = output.closed && report.interrupted;
  const exitCode = unread ? CLOSED_PIPE_STATUS : report.exitCode;
  reportFile?.finish(`${printableJson({ ...report, exitCode, profile }, 2)}\n`);
  const messages = [
    newWarnings(report.warnings),
    !unread && endingMessage(machine, outcome),
    hostFiles.hint,
    ...(report.notes ?? []).map((note) => `note: ${note}`),
    report.leaks && leakLines(report.leaks).join('\n'),
    profileMessage,
    ...(report.plugins ?? []).map(reportText),
    options.stats && statsMessage(machine),
  ].filter(Boolean);
  if (messages.length > 0) {
    // A terminal has echoed ^C.
    const midLine =
      (report.interrupted && standardError.isTerminal) ||
      output.isMidLine(standardError) ||
      (output.isMidLine(standardOutput) && standardOutput.isTerminal);
    printError((midLine ? '\n' : '') + messages.join('\n\n'));
  }
  process.exitCode = exitCode;
}
