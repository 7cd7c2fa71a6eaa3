import { Option, type Command } from 'commander';
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { ExitStatus } from '../../run/report.js';
import { CORE, FILE } from '../../run/settings/reporting.js';
import { choice, whole } from '../../run/settings/value-types.js';
import { refuse } from '../../text/input-error.js';
import { printable, printableJson } from '../../text/printable.js';
import { costChart } from '../../timing/cost/chart.js';
import { COST_VERSION, type VariedCost } from '../../timing/cost/comparison.js';
import { costCsv, costText, variedText } from '../../timing/cost/text.js';
import { COST_SETTINGS, labelOf, variantsOf } from '../../timing/cost/variations.js';
import { readCore } from '../core-file.js';
import { CostPool } from '../cost-pool.js';
import { buildAll, measureAll, type Finding } from '../cost-runs.js';
import { addFileOptions, type FileOptions } from '../file-options.js';
import { INPUT_LIMITS, inMebibytes, readInput } from '../input-files.js';
import { addProgramOptions, splitOperands, type ProgramOptions } from '../load-program.js';
import {
  addMachineOptions,
  addSettings,
  machineSettings,
  warnIfWeakened,
  withConfig,
} from '../machine-options.js';
import { OutputFile } from '../output-file.js';
import { paintFor, print, printError, standardError } from '../terminal.js';

type Format = 'table' | 'csv' | 'json' | 'svg';

interface CostOptions extends ProgramOptions, FileOptions {
  readonly timing?: string;
  readonly vary?: readonly string[];
  readonly flatElf?: string;
  readonly input?: string;
  readonly format?: Format;
  readonly output?: readonly string[];
  readonly report?: string;
  readonly workers?: number;
}

const DEFAULT_CORE = 'vio';

const isVaried = ([{ settings }]: readonly VariedCost[]): boolean => Object.keys(settings).length > 0;

const FORMATS: Readonly<Record<Format, (program: string, costs: readonly VariedCost[]) => string>> = {
  table: (program, costs) => (isVaried(costs) ? variedText(program, costs) : costText(program, costs[0])),
  csv: (_, costs) => costCsv(costs),
  json(program, costs) {
    const body = isVaried(costs) ? { runs: costs } : { ...costs[0], settings: undefined };
    return printableJson({ version: COST_VERSION, program, ...body }, 2);
  },
  svg: (program, costs) =>
    costChart(
      'timing' in costs[0].settings ? program : `${program}, on ${costs[0].core}`,
      costs.map((cost) => ({ label: labelOf(cost.settings) || 'objects', cost })),
    ),
};

const FORMAT_BY_ENDING: ReadonlyMap<string, Format> = new Map([
  ['.txt', 'table'],
  ['.csv', 'csv'],
  ['.json', 'json'],
  ['.svg', 'svg'],
]);

const EXAMPLES = `
C is compiled for each machine. NAME.elf from zor cc needs NAME.flat.elf beside
it, from zor cc --flat. The program's output is compared, and not shown.
Folders from --dir are only read, so that all runs find the same files.

Examples:
  zor cost programs/c/calculator.c -O2 --input sums.txt
  zor cost programs/trees.s --timing five-stage --report cost.json
  zor cost lua.elf --vary attribute-cache.size=256,1k,4k --dir . -- test.lua
  zor cost sort.c --vary boxes=fresh,reuse --vary collector=sliding,fixed -o chart.svg`;

const gather = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function register(program: Command): void {
  const command = program
    .command('cost')
    .summary('what safety costs a program, in cycles and memory')
    .description(
      'Run a program on the flat machine and the object machine, and say where the extra cycles go.',
    )
    .usage('[options] FILE... [-- ARGUMENT...]')
    .argument('<FILE...>')
    .addHelpText('after', EXAMPLES)
    .action(cost);
  const heading = 'Cost options:';
  const repeatable = (flags: string, description: string): Command =>
    command.addOption(new Option(flags, `${description} (repeatable)`).argParser(gather).helpGroup(heading));
  repeatable(
    '--vary <SETTING=A,B,C>',
    'repeat for each value of a rule, a machine setting, timing, or a core parameter',
  );
  repeatable('-o, --output <FILE>', 'also write the result, as .txt, .csv, .json or .svg');
  const settings = {
    timing: { ...CORE, default: DEFAULT_CORE, description: 'three-stage, five-stage, vio, or a YAML file' },
    format: { ...choice(...Object.keys(FORMATS)), default: 'table', description: 'what to print' },
    report: { ...FILE, description: 'write the result as JSON' },
    flatElf: { ...FILE, description: "the program's build for the flat machine" },
    input: { ...FILE, description: "take the program's console input from a file" },
    workers: {
      ...whole(1, 1024),
      description: 'the runs at a time (default: one for each core of the host)',
    },
  };
  addSettings(command, Object.entries(settings), heading);
  addFileOptions(command);
  addProgramOptions(addMachineOptions(command, COST_SETTINGS));
}

async function standardInput(): Promise<Uint8Array> {
  if (process.stdin.isTTY) printError('the program reads input: type all of it, and then Ctrl-D');
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((bytes += chunk.length) > INPUT_LIMITS.console)
      refuse(`the input is larger than the limit of ${inMebibytes(INPUT_LIMITS.console)}`);
  }
  return Buffer.concat(chunks);
}

function formatOf(path: string, asked: Format | undefined): Format {
  return (
    FORMAT_BY_ENDING.get(extname(path).toLowerCase()) ??
    asked ??
    refuse(`-o cannot tell what to write to '${path}'`, 'end its name with .txt, .csv, .json or .svg')
  );
}

function remarks(findings: readonly Finding[]): string[] {
  const paint = paintFor(standardError);
  const all = findings.flatMap(({ cost, whyNoFlat, hint }) => [
    ...(hint ? [hint] : []),
    ...(whyNoFlat ? [`note: there is no flat run, as ${printable(whyNoFlat)}`] : []),
    ...cost.warnings.map((warning) => {
      const everywhere = findings.every((other) => other.cost.warnings.includes(warning));
      return `${paint('warning', 'warning:')} ${everywhere ? '' : `with ${printable(labelOf(cost.settings))}, `}${warning}`;
    }),
  ]);
  const fault = findings.find(({ faultMessage }) => faultMessage)?.faultMessage;
  return [...(fault ? [fault] : []), ...new Set(all)];
}

async function cost(operands: string[], flags: CostOptions): Promise<void> {
  // A configuration's own report is that of `zor run`.
  const options = { ...(await withConfig(flags)), report: flags.report };
  const settings = await machineSettings(options);
  if (settings.flat) refuse('zor cost runs both machines, so its configuration cannot say flat');
  const core = await readCore(options.timing ?? DEFAULT_CORE);
  const variants = await variantsOf({ settings, core }, options.vary ?? [], readCore);
  const subject = { ...splitOperands(operands), options };
  const builds = await buildAll(subject, variants);
  let input =
    options.input === undefined ? undefined : Promise.resolve(readInput(options.input, INPUT_LIMITS.console));
  const outputs = [
    ...(options.output ?? []).map((path) => ({ path, format: formatOf(path, options.format) })),
    ...(options.report === undefined ? [] : [{ path: options.report, format: 'json' as const }]),
  ].map((output) => ({ ...output, file: new OutputFile(output.path) }));
  warnIfWeakened(settings);

  const pool = new CostPool(options.workers ?? availableParallelism(), () => (input ??= standardInput()));
  const findings = await measureAll(subject, variants, builds, pool).finally(() => pool.close());
  const costs = findings.map((finding) => finding.cost);
  const name = subject.files.join(' ');
  for (const { file, format } of outputs) file.finish(`${FORMATS[format](name, costs)}\n`);
  if (!outputs.some(({ path }) => path === '-' || path === '/dev/stdout'))
    print(FORMATS[options.format ?? 'table'](name, costs));
  for (const remark of remarks(findings)) printError(remark);
  const statuses = costs.flatMap(({ objects, flat }) => [objects.status, flat?.status]);
  if (statuses.includes('limit')) process.exitCode = ExitStatus.StepLimit;
  if (statuses.includes('faulted')) process.exitCode = ExitStatus.Fault;
}
