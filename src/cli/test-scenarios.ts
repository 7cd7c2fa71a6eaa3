import { runInNewContext } from 'node:vm';
import { junitXml, type ScenarioResult } from '../check/scenario/junit.js';
import type { Scenario } from '../check/scenario/parse.js';
import { runScenario } from '../check/scenario/run.js';
import type { Matcher } from '../check/scenario/text-difference.js';
import type { Plugin } from '../run/observers/plugin-api.js';
import { PluginHost } from '../run/observers/plugin-host.js';
import { PluginFailure } from '../run/observers/plugin-mistakes.js';
import { ExitStatus } from '../run/report.js';
import { weakeningTexts } from '../run/settings/rule-choices.js';
import { rulesInForce } from '../run/settings/settings.js';
import { InputError } from '../text/input-error.js';
import { printable } from '../text/printable.js';
import type { ProgramOptions } from './load-program.js';
import { machineSettings, warnIfWeakened } from './machine-options.js';
import { OutputFile } from './output-file.js';
import { reportText, type PluginOptions } from './plugin-option.js';
import { ProgramBuilder, readScenarios } from './scenario-files.js';
import { paintFor, print, standardOutput } from './terminal.js';

export interface TestOptions extends ProgramOptions, PluginOptions {
  readonly junit?: string;
  readonly filter?: string;
  readonly quiet?: boolean;
}

const PATTERN_SECONDS = 2;

/** A pattern may backtrack for years, and only a script can be stopped from outside. */
const matchInTime: Matcher = (pattern, text) => {
  try {
    return runInNewContext(
      'pattern.test(text)',
      { pattern, text },
      { timeout: 1000 * PATTERN_SECONDS },
    ) as boolean;
  } catch (error) {
    const late = (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    const cause = late
      ? `was stopped after ${PATTERN_SECONDS} seconds`
      : 'is too large a search for this text';
    return `${cause}; look for a repetition that can match the same text in many ways, as in (a+)+ or .*.*`;
  }
};

async function attempt(
  scenario: Scenario,
  builder: ProgramBuilder,
  plugins: readonly Plugin[],
): Promise<Pick<ScenarioResult, 'verdict' | 'details'>> {
  try {
    const details = runScenario(scenario, await builder.programOf(scenario), plugins, matchInTime);
    return { verdict: details.length > 0 ? 'failure' : 'pass', details };
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof PluginFailure) throw error;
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
  const lost = weakeningTexts(rulesInForce(settings)).map((text) => text.replace(/(.*)=off$/, 'no $1'));
  const weakened = lost.length > 0 ? paint('warning', ` (WEAKENED: ${lost.join(', ')})`) : '';
  print(`${mark} ${paint('faint', printable(`${file}:${line}`))} ${printable(name)}${weakened}`);
  for (const detail of details) {
    const style = /^ {2}[-+] /.test(detail) && (detail[2] === '-' ? 'good' : 'alarm');
    print(`      ${style ? paint(style, detail) : detail}`);
  }
}

export async function testScenarios(
  paths: readonly string[],
  options: TestOptions,
  plugins: readonly Plugin[],
): Promise<void> {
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
      ...(await attempt(scenario, builder, plugins)),
      seconds: (performance.now() - started) / 1000,
    };
    results.push(result);
    if (!options.quiet || result.verdict !== 'pass') show(result);
  }
  junit?.finish(junitXml(results));
  if (plugins.length > 0) for (const report of new PluginHost(plugins).reports()) print(reportText(report));

  const [passed, failed, broken] = ['pass', 'failure', 'error'].map(
    (wanted) => results.filter(({ verdict }) => verdict === wanted).length,
  );
  const summary = `${passed} passed, ${failed} failed${broken > 0 ? `, ${broken} could not be built` : ''}`;
  print(paintFor(standardOutput)(passed === results.length ? 'good' : 'alarm', summary));
  process.exitCode = broken > 0 ? ExitStatus.BadInput : Number(failed > 0);
}
