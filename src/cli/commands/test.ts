import type { Command } from 'commander';
import { addProgramOptions } from '../load-program.js';
import { addMachineOptions } from '../machine-options.js';
import { addPluginOption, usingPlugins } from '../plugin-option.js';
import type { TestOptions } from '../test-scenarios.js';

const EXAMPLE = `
A scenario:
  program: sort.s
  matrix: { engine: [interpreter, translator] }
  input: "3 1 2\\n"
  expect:
    output: "1 2 3\\n"
    exit-code: 0

Machine options override those of the scenarios. The status is 1 if a scenario
fails, and 125 if one has a mistake in it. See docs/scenarios.md.`;

export function register(program: Command): void {
  const command = program
    .command('test')
    .summary('run YAML scenarios')
    .description('Run YAML scenarios: files, or folders that are searched for .yaml and .yml.')
    .argument('<PATH...>')
    .option('--junit <FILE>', 'write the results as JUnit XML')
    .option('--filter <TEXT>', 'run only the scenarios with this in their name')
    .option('-q, --quiet', 'print only the failures and the total')
    .addHelpText('after', EXAMPLE)
    .action(async (paths: string[], options: TestOptions) =>
      usingPlugins(options, async (plugins) =>
        (await import('../test-scenarios.js')).testScenarios(paths, options, plugins),
      ),
    );
  addProgramOptions(addPluginOption(addMachineOptions(command)));
}
