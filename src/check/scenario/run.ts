import type { Program } from '../../load/program.js';
import { abortMessage } from '../../run/abort-message.js';
import { createFileSystem } from '../../run/file-system.js';
import { createMachine, type FaultSummary, type Machine, type Outcome } from '../../run/machine.js';
import { leakLines, totalOf } from '../../run/observers/leaks.js';
import type { Plugin } from '../../run/observers/plugin-api.js';
import { kebabCase } from '../../run/settings/settings.js';
import { withCamelCaseKeys } from '../../run/settings/yaml-file.js';
import { describeValue } from '../../run/views/describe.js';
import { counted, grouped, hex } from '../../text/numbers.js';
import { printable } from '../../text/printable.js';
import { fileDifferences } from './files.js';
import type { Scenario } from './parse.js';
import type { Expectations } from './schema.js';
import { outputDifferences, quotedText, type Matcher } from './text-difference.js';

/** So that a program that loops fails, and does not hang the run or fill the host's memory. */
const DEFAULT_STEP_LIMIT = 100_000_000;
const OUTPUT_LIMIT = 1 << 22;
const SLICE = 1 << 20;

const indented = (line: string): string => `  ${line}`;

function endingDifferences(machine: Machine, outcome: Outcome, expect: Expectations): string[] {
  const status = expect.status ?? (expect.fault ? 'faulted' : 'exited');
  const exitCode = expect['exit-code'];
  if (outcome.status === status) {
    const differs = outcome.status === 'exited' && exitCode !== undefined && outcome.exitCode !== exitCode;
    return differs ? [`exit-code: expected ${exitCode}, got ${outcome.exitCode}`] : [];
  }
  const fault = typeof expect.fault === 'object' ? expect.fault.name : expect.fault;
  const wanted = {
    exited: 'an exit',
    faulted: fault ? `the fault ${fault}` : 'a fault',
    limit: 'the step limit',
  }[status];
  const { file, line, address } = machine.place();
  const place = file === undefined ? hex(address) : `${printable(file)}:${line}`;
  if (outcome.status === 'exited')
    return [`expected ${wanted}, but the program exited with ${outcome.exitCode}`];
  if (outcome.status === 'faulted') return [`expected ${wanted}, but the program faulted`];
  const limit =
    outcome.status === 'limit'
      ? `${counted(machine.instructions, 'instruction')} (max-steps)`
      : `more than ${counted(OUTPUT_LIMIT, 'character')} of output`;
  return [`expected ${wanted}, but the program was still running at ${place} after ${limit}`];
}

function faultDifferences(machine: Machine, fault: FaultSummary, { expect, program }: Scenario): string[] {
  const { name, line, routine, at } =
    typeof expect.fault === 'string' ? { name: expect.fault } : (expect.fault ?? {});
  const actualLine = fault.line && fault.line - ('linesBefore' in program ? program.linesBefore : 0);
  const text = at === undefined ? '' : (machine.explainFault()?.spot.source?.text ?? '');
  const squeezed = (code: string): string => code.replace(/\s+/g, ' ').trim();
  return [
    name !== undefined && name !== fault.name && `fault: expected ${name}, got ${fault.name}`,
    line !== undefined && line !== actualLine && `fault line: expected ${line}, got ${actualLine ?? 'none'}`,
    routine !== undefined &&
      routine !== fault.routine &&
      printable(`fault routine: expected ${routine}, got ${fault.routine ?? 'none'}`),
    at !== undefined &&
      !squeezed(text).includes(squeezed(at)) &&
      `fault: expected at ${quotedText(at)}, got ${quotedText(squeezed(text))}`,
  ].filter((difference) => difference !== false);
}

function registerDifferences(machine: Machine, { registers = {} }: Expectations): string[] {
  return Object.entries(registers).flatMap(([name, expected = {}]) => {
    const value = machine.register(name);
    const fields = Object.entries(
      typeof expected === 'number' ? { kind: 'data', value: expected } : withCamelCaseKeys(expected),
    );
    const actual: Record<string, unknown> = { ...value };
    const wrong = fields.filter(([field, wanted]) => actual[field] !== wanted).map(([field]) => field);
    if (wrong.length === 0) return [];
    if (typeof expected === 'number') {
      return [
        printable(
          `${name}: expected ${describeValue(machine, { kind: 'data', value: expected })}, got ${describeValue(machine, value)}`,
        ),
      ];
    }
    const listed = (values: Record<string, unknown>): string =>
      wrong.map((field) => `${kebabCase(field)} ${String(values[field] ?? 'none')}`).join(' and ');
    return [
      printable(
        `${name}: expected ${listed(Object.fromEntries(fields))}, got ${listed(actual)}: ${describeValue(machine, value)}`,
      ),
    ];
  });
}

type Wanted = number | { readonly min?: number; readonly max?: number };

function countDifferences(label: string, value: number, expected: Wanted = {}): string[] {
  const { min = 0, max = Infinity } =
    typeof expected === 'number' ? { min: expected, max: expected } : expected;
  if (value >= min && value <= max) return [];
  const wanted =
    min === max ? grouped(min) : value < min ? `at least ${grouped(min)}` : `at most ${grouped(max)}`;
  return [`${label}: expected ${wanted}, got ${grouped(value)}`];
}

function statDifferences(machine: Machine, { stats = {} }: Expectations): string[] {
  const actual = { instructions: machine.instructions, ...machine.stats() };
  return Object.entries(actual).flatMap(([name, value]) =>
    countDifferences(kebabCase(name), value, stats[kebabCase(name)]),
  );
}

function leakDifferences(machine: Machine, { leaks: expected }: Expectations): string[] {
  if (expected === undefined) return [];
  const { blocks, bytes } = typeof expected === 'number' ? { blocks: expected, bytes: undefined } : expected;
  const leaks = machine.leaks();
  const differences = [
    ...countDifferences('leaked blocks', totalOf(leaks).blocks, blocks),
    ...countDifferences('leaked bytes', totalOf(leaks).bytes, bytes),
  ];
  return differences.length === 0 ? [] : [...differences, ...leakLines(leaks).slice(1)];
}

/** Returns the differences from what was expected, as lines that are safe to print. None means a pass. */
export function runScenario(
  scenario: Scenario,
  program: Program,
  plugins?: readonly Plugin[],
  match: Matcher = (pattern, text) => pattern.test(text),
): string[] {
  const { expect, input, environment, settings } = scenario;
  const files = createFileSystem(scenario.files);
  const commandLine = [
    'files' in scenario.program ? scenario.program.files[0].path : 'program',
    ...scenario.arguments,
  ];
  const machine = createMachine(program, {
    maxSteps: DEFAULT_STEP_LIMIT,
    ...settings,
    input,
    commandLine,
    environment,
    files,
    plugins,
    leaks: expect.leaks !== undefined,
  });
  let outcome = machine.run(SLICE);
  while (outcome.status === 'paused' && machine.output.length + machine.errorOutput.length <= OUTPUT_LIMIT)
    outcome = machine.run(SLICE);

  const ending = [
    ...endingDifferences(machine, outcome, expect),
    ...(outcome.status === 'faulted' ? faultDifferences(machine, outcome.fault, scenario) : []),
  ];
  const story = ending.length > 0 ? (machine.faultMessage() ?? abortMessage(machine)) : undefined;
  return [
    ...ending,
    ...(story?.split('\n').map(indented) ?? []),
    ...outputDifferences('output', machine.output, expect.output, match),
    ...outputDifferences('error-output', machine.errorOutput, expect['error-output'], match),
    ...fileDifferences(files, expect, match),
    ...registerDifferences(machine, expect),
    ...statDifferences(machine, expect),
    ...leakDifferences(machine, expect),
  ];
}
