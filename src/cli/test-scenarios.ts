import { junitXml, type ScenarioResult } from '../check/scenario/junit.js';
import type { Scenario } from '../check/scenario/parse.js';
import { runScenario } from '../check/scenario/run.js';
import { ExitStatus } from '../run/report.js';
import { InputError } from '../text/input-error.js';
import { printable } from '../text/printable.js';
import type { ProgramOptions } from './load-program.js';
import { machineSettings, warnIfWeakened } from './machine-options.js';
import { OutputFile } from './output-file.js';
import { ProgramBuilder, readScenarios } from './scenario-files.js';
import { paintFor, print, standardOutput } from './terminal.js';

export interface TestOptions extends ProgramOptions {
  readonly junit?: string;
  readonly filter?: string;
  readonly quiet?: boolean;
}

async function attempt(
  scenario: Scenario,
  builder: ProgramBuilder,
): Promise<Pick<ScenarioResult, 'verdict' | 'details'>> {
  try {
    const details = runScenario(scenario, await builder.programOf(scenario));
    return { verdict: details.length > 0 ? 'failure' : 'pass', details };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { verdict: 'error', details: error.message.split('\n') };
  }
}

function show({ scenario: { name, file, line, settings }, verdict, details }: ScenarioResult): void {
  const paint = paintFor(standardOutput);
  const mark = {
    pass: paint('good', 'ok   '),
    failure: paint('alarm', 'FAIL '),
    error: paint('alarm', 'ERROR'),
  }[verdict];
  const weakened = settings.disable?.length
    ? paint('warning', ` (WEAKENED: no ${settings.disable.join(', no ')})`)
    : '';
  print(`${mark} ${paint('faint', printable(`${file}:${line}`))} ${printable(name)}${weakened}`);
  for (const detail of details) {
    const style = /^ {2}[-+] /.test(detail) && (detail[2] === '-' ? 'good' : 'alarm');
    print(`      ${style ? paint(style, detail) : detail}`);
  }
}

export async function testScenarios(paths: readonly string[], options: TestOptions): Promise<void> {
  const overrides = { ...(await machineSettings(options)), ...(options.O && { optimisation: options.O }) };
  const { filter = '' } = options;
  const scenarios = readScenarios(paths, overrides).filter(({ name }) => name.includes(filter));
  if (scenarios.length === 0) throw new InputError({ message: `no scenario has '${filter}' in its name` });
  const junit = options.junit === undefined ? undefined : new OutputFile(options.junit);
  warnIfWeakened(overrides);

  const builder = new ProgramBuilder(options);
  const results: ScenarioResult[] = [];
  for (const scenario of scenarios) {
    const started = performance.now();
    const result = {
      scenario,
      ...(await attempt(scenario, builder)),
      seconds: (performance.now() - started) / 1000,
    };
    results.push(result);
    if (!options.quiet || result.verdict !== 'pass') show(result);
  }
  junit?.finish(junitXml(results));

  const [passed, failed, broken] = ['pass', 'failure', 'error'].map(
    (wanted) => results.filter(({ verdict }) => verdict === wanted).length,
  );
  const summary = `${passed} passed, ${failed} failed${broken > 0 ? `, ${broken} could not be built` : ''}`;
  print(paintFor(standardOutput)(passed === results.length ? 'good' : 'alarm', summary));
  process.exitCode = broken > 0 ? ExitStatus.BadInput : Number(failed > 0);
}
