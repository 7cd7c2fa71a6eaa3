// What `zor debug` and `zor gdb` share.
import type { Command } from 'commander';
import { setImmediate } from 'node:timers/promises';
import type { DebuggerOptions } from '../debug/controller.js';
import { HISTORY } from '../debug/history/setting.js';
import type { Plugin } from '../run/observers/plugin-api.js';
import { FILE, REPORTING_SETTINGS } from '../run/settings/reporting.js';
import type { MachineSettings } from '../run/settings/settings.js';
import type { Setting } from '../run/settings/value-types.js';
import { addFileOptions, type FileOptions, type HostFiles } from './file-options.js';
import { INPUT_LIMITS, readInput } from './input-files.js';
import { addProgramOptions, type ProgramOptions } from './load-program.js';
import { addMachineOptions, addSettings } from './machine-options.js';
import { OutputFile } from './output-file.js';
import { addPluginOption, type PluginOptions } from './plugin-option.js';
import { timingFor } from './timing-option.js';

export interface DebugOptions extends ProgramOptions, PluginOptions, FileOptions {
  readonly history?: number;
  readonly input?: string;
  readonly timing?: string;
}

export function addDebuggerOptions(command: Command, own: Readonly<Record<string, Setting>> = {}): void {
  const input = { ...FILE, description: "take the program's console input from a file" };
  const { timing } = REPORTING_SETTINGS;
  addSettings(command, Object.entries({ ...own, input, history: HISTORY, timing }), 'Debugger options:');
  addFileOptions(command);
  addPluginOption(addMachineOptions(command));
  addProgramOptions(command);
}

export async function debuggerOptionsFor(
  options: DebugOptions,
  given: MachineSettings & { readonly commandLine: string[]; readonly plugins: Plugin[] },
  hostFiles: HostFiles,
): Promise<DebuggerOptions> {
  const input = options.input === undefined ? undefined : readInput(options.input, INPUT_LIMITS.console);
  // Immer and React choose their builds when first loaded, and the development ones are several times slower.
  process.env.NODE_ENV = 'production';
  return {
    ...given,
    ...hostFiles.surroundings,
    timing: await timingFor(options),
    input,
    interactive: input === undefined,
    history: options.history,
    writeFile: (path, text) => new OutputFile(path).finish(text),
    breathe: () => setImmediate(),
  };
}
