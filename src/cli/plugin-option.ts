import { Option, type Command } from 'commander';
import type { Plugin, PluginReport } from '../run/observers/plugin-api.js';
import { printable } from '../text/printable.js';

export interface PluginOptions {
  readonly plugin?: readonly string[];
}

export function addPluginOption(command: Command): Command {
  const option = new Option(
    '--plugin <FILE>',
    'let an ES module watch the run, and refuse actions (repeatable)',
  );
  return command.addOption(
    option.argParser((path, earlier: string[] = []) => [...earlier, path]).helpGroup('Machine options:'),
  );
}

/** The loader is itself loaded only if there is a plug-in. */
export async function usingPlugins(
  { plugin }: PluginOptions,
  work: (plugins: Plugin[]) => Promise<void>,
): Promise<void> {
  return plugin ? (await import('./load-plugins.js')).withPlugins(plugin, work) : work([]);
}

/** A report may quote the program's names, so it is made safe for a terminal. */
export function reportText({ name, report }: PluginReport): string {
  const text = typeof report === 'string' ? report : JSON.stringify(report, undefined, 2);
  return [
    `${name}:`,
    ...text
      .trimEnd()
      .split('\n')
      .map((line) => `  ${line}`),
  ]
    .map(printable)
    .join('\n');
}
