import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import type { Batch, Coverage } from '../../check/stress/campaign.js';
import { failureFile, runCommand, stressCommand } from '../../check/stress/failure-file.js';
import { isWeakened } from '../../check/stress/judge.js';
import { shrink, sourceText, type Failure } from '../../check/stress/shrink.js';
import { generateTrial, type CampaignSettings, type Trial } from '../../check/stress/trial.js';
import { FAULT_NAMES } from '../../objects/fault.js';
import { weakenedRules } from '../../objects/rules.js';
import { ExitStatus } from '../../run/report.js';
import { ruleTexts } from '../../run/settings/rule-choices.js';
import { RULE_SETTINGS, SETTINGS, chosenRules, rulesInForce } from '../../run/settings/settings.js';
import { SettingError, whole, type Setting } from '../../run/settings/value-types.js';
import { InputError } from '../../text/input-error.js';
import { counted, grouped } from '../../text/numbers.js';
import { printable } from '../../text/printable.js';
import { addSettings, warnIfWeakened } from '../machine-options.js';
import { OutputFile } from '../output-file.js';
import { ProgressLine } from '../progress-line.js';
import { runPool } from '../stress-pool.js';
import { paintFor, print, printError, standardOutput } from '../terminal.js';

interface Shard {
  readonly index: number;
  readonly count: number;
}

interface StressOptions extends Partial<CampaignSettings> {
  readonly seconds?: number;
  readonly programs?: number;
  readonly first?: number;
  readonly shard?: Shard;
  readonly workers?: number;
  readonly output?: string;
}

const DEFAULT_SECONDS = 10;
const DEFAULT_SEED = 1;
const SHRINKING_SECONDS = 20;
const MOST_PROGRAMS = 1e15;

function parseSeconds(value: unknown): number {
  if (/^\d*\.?\d+$/.test(String(value)) && Number(value) > 0) return Number(value);
  throw new SettingError(`takes a number above 0, not '${value}'`);
}

/** Schedulers count from 0 or from 1, so shard 0 is shard n. */
function parseShard(value: unknown): Shard {
  const [index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(String(value))?.slice(1).map(Number) ?? [];
  if (count > 0 && index <= count) return { index, count };
  throw new SettingError(`takes i/n with i from 1 to n, such as 2/8, not '${value}'`);
}

const OPTIONS: Record<string, Setting> = {
  seconds: {
    placeholder: 'N',
    jsonSchema: {},
    parse: parseSeconds,
    default: DEFAULT_SECONDS,
    description: 'run for this long',
  },
  programs: { ...whole(1, MOST_PROGRAMS), description: 'run this many programs instead, over all shards' },
  seed: { ...whole(0, 2 ** 32 - 1), default: DEFAULT_SEED, description: 'which programs' },
  first: { ...whole(1, MOST_PROGRAMS), default: 1, description: 'the number of the program to start with' },
  shard: {
    placeholder: 'i/n',
    jsonSchema: {},
    parse: parseShard,
    description: 'run only part i of n of the campaign',
  },
  workers: { ...whole(1, 256), description: 'how many threads (default: one for each core)' },
  engine: {
    ...SETTINGS.engine,
    description: 'compare the engines on a share of the programs, on none, or on all',
  },
  ...RULE_SETTINGS,
  rules: {
    ...SETTINGS.rules,
    description: 'one preset of rules (default: each program gets either, or a mix)',
  },
};

const EXAMPLES = `
Examples:
  zor stress --seconds 60 --seed 7
  zor stress --programs 1000000 --shard 2/8
  zor stress --rules c --rule misaligned=allow
  zor stress --disable poisoning      (finds the hole, and shrinks it)

Exit status: 0 if no program breaks a promise, 1 if one does.`;

export function register(program: Command): void {
  const command = program
    .command('stress')
    .summary('search random programs for a broken promise')
    .description(
      'Generate programs, run them with tiny heaps and keys under hostile collector schedules, and compare with an oracle. A failure is shrunk to a short assembly file.',
    )
    .addHelpText('after', EXAMPLES)
    .action(run);
  addSettings(command, Object.entries(OPTIONS), 'Options:');
  command.option('-o, --output <FILE>', 'where a failing program goes (default: stress-SEED-NUMBER.s)');
}

function programsOf({
  first = 1,
  programs = Infinity,
  shard = { index: 1, count: 1 },
}: StressOptions): Batch {
  const skipped = (((shard.index - first) % shard.count) + shard.count) % shard.count;
  return {
    first: first + skipped,
    stride: shard.count,
    count: Math.max(0, Math.ceil((programs - skipped) / shard.count)),
  };
}

const LABELS: Record<keyof Coverage['counts'], string> = {
  programs: 'programs',
  inconclusive: '  followed by the oracle only in part',
  verified: '  run with --verify-heap',
  probes: '  probes',
  tours: '  tours of services and devices',
  audited: '  with an audit of the collectors',
  translated: '  compared across the engines',
  replayed: '  replayed as under a debugger',
  flat: '  on the flat machine',
  underC: '  under the rules of c',
  underMix: '  under rules that are no preset',
  instructions: 'instructions',
  predicted: '  compared with the oracle',
  boxes: 'boxes made',
  heapCollections: 'heap collections',
  keySweeps: 'key sweeps',
  pointersPoisoned: 'pointers poisoned',
};

function printCoverage({ counts, faults }: Coverage): void {
  const row = (label: string, count: number): void =>
    print(`${label.padEnd(38)}${grouped(count).padStart(15)}`);
  for (const name of Object.keys(LABELS) as (keyof typeof LABELS)[]) row(LABELS[name], counts[name]);
  const reached = FAULT_NAMES.filter((name) => faults[name] > 0);
  print(`\nprograms that reached each fault (${reached.length} of ${FAULT_NAMES.length} faults)`);
  for (const name of FAULT_NAMES) row(`  ${name}`, faults[name]);
}

function shrinkInTime(trial: Trial): Failure | undefined {
  const progress = new ProgressLine();
  const deadline = performance.now() + 1000 * SHRINKING_SECONDS;
  const failure = shrink(trial, ({ lines }) => {
    progress.show(`shrinking: ${lines.length} of ${counted(trial.lines.length, 'line')} are left`);
    return performance.now() < deadline;
  });
  progress.clear();
  if (performance.now() >= deadline)
    printError(`Shrinking stopped at its limit of ${SHRINKING_SECONDS} seconds.`);
  return failure;
}

function failureOf(settings: CampaignSettings, number: number, hung: boolean): Failure {
  const trial = generateTrial(settings, number);
  const message = hung ? 'the simulator hangs' : 'it fails only after other programs have run';
  return (!hung && shrinkInTime(trial)) || { ...trial, violation: { kind: 'crash', message } };
}

function printFailure(
  settings: CampaignSettings,
  number: number,
  failure: Failure,
  path: string,
  file?: OutputFile,
): void {
  const replay = runCommand(failure, path);
  const commands = [...(replay ? [replay] : []), stressCommand(settings, number)];
  const headline = paintFor(standardOutput)('alarm', 'Violation');
  print(
    `${headline} in program ${number} of seed ${settings.seed}, shrunk to ${counted(failure.lines.length, 'line')}:\n`,
  );
  print(sourceText(failure.lines));
  print(`Here ${failure.violation.message}.\n`);
  try {
    (file ?? new OutputFile(path)).finish(failureFile(failure, commands));
    print(printable(`It is saved as ${path}. To ${replay ? 'replay it, and to ' : ''}find it again:`));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    printError(error.message);
    print(`It could not be saved. To ${replay ? 'replay it once you have, and to ' : ''}find it again:`);
  }
  for (const command of commands) print(printable(`  ${command}`));
}

async function run(options: StressOptions): Promise<void> {
  const {
    seed = DEFAULT_SEED,
    rules,
    rule,
    disable,
    engine = 'auto',
    workers = availableParallelism(),
    shard,
  } = options;
  if (options.seconds !== undefined && options.programs !== undefined)
    throw new InputError({ message: 'give --seconds or --programs, not both' });
  const settings = { seed, rules, rule, disable, engine };
  if (isWeakened(settings) && engine === 'translator')
    throw new InputError({
      message: 'the engines are compared only on the whole machine',
      hint: 'drop --engine, or the choice that gives up a promise',
    });
  const seconds = options.seconds ?? (options.programs === undefined ? DEFAULT_SECONDS : Infinity);
  const file = options.output === undefined ? undefined : new OutputFile(options.output);
  const programs = programsOf(options);
  warnIfWeakened(settings);

  let interrupted = false;
  const interrupt = (): boolean => (interrupted = true);
  process.once('SIGINT', interrupt);
  const progress = new ProgressLine();
  const started = performance.now();
  const elapsed = (): number => (performance.now() - started) / 1000;
  const pace = (count: number): string =>
    `${elapsed().toFixed(1)} s, ${grouped(Math.round(count / elapsed()))} a second`;
  const goOn = ({ counts }: Coverage): boolean => {
    const done = Math.min(1, Math.max(elapsed() / seconds, counts.programs / programs.count));
    progress.show(
      `${Math.floor(100 * done)}%: ${counted(counts.programs, 'program')} in ${pace(counts.programs)}`,
    );
    return !interrupted && elapsed() < seconds;
  };
  const { coverage, failed, hung = false } = await runPool(settings, { workers, programs, goOn });
  process.off('SIGINT', interrupt);
  progress.clear();
  const total = coverage.counts.programs;
  const timing = `${counted(total, 'program')} in ${pace(total)}, with ${counted(workers, 'worker')}`;

  if (failed === undefined) {
    const where = [
      `seed ${seed}`,
      ...(shard ? [`shard ${shard.index}/${shard.count}`] : []),
      ...(rules ? [`rules ${rules}`] : []),
      ...ruleTexts(chosenRules(settings)),
      ...(interrupted ? ['interrupted'] : []),
    ].join(', ');
    print(
      `${paintFor(standardOutput)('good', 'No violation')} in ${counted(total, 'program')} (${where}).\n`,
    );
    printCoverage(coverage);
  } else {
    const path =
      options.output ?? `stress-${[seed, failed, ...weakenedRules(rulesInForce(settings))].join('-')}.s`;
    printFailure(settings, failed, failureOf(settings, failed, hung), path, file);
    const { heapCollections, keySweeps } = coverage.counts;
    print(
      `\nCovered ${counted(total, 'program')}, ${counted(heapCollections, 'heap collection')} and ${counted(keySweeps, 'key sweep')}.`,
    );
  }
  printError(timing);
  process.exitCode = failed !== undefined ? 1 : interrupted ? ExitStatus.Interrupted : 0;
}
