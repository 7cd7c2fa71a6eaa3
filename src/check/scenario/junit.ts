import { printable } from '../../text/printable.js';
import type { Scenario } from './parse.js';

export interface ScenarioResult {
  readonly scenario: Scenario;
  /** An error is a program that could not be built or loaded. */
  readonly verdict: 'pass' | 'failure' | 'error';
  readonly details: readonly string[];
  readonly seconds: number;
}

const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

/** XML has no way to write control characters, lone surrogates or the last two code points. */
const escaped = (text: string): string =>
  printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"]/g, (character) => ENTITIES[character]);

function totals(results: readonly ScenarioResult[]): string {
  const having = (wanted: ScenarioResult['verdict']): number =>
    results.filter(({ verdict }) => verdict === wanted).length;
  const seconds = results.reduce((sum, result) => sum + result.seconds, 0);
  return `tests="${results.length}" failures="${having('failure')}" errors="${having('error')}" time="${seconds.toFixed(3)}"`;
}

function testCase({ scenario: { name, file, line = 1 }, verdict, details, seconds }: ScenarioResult): string {
  const start = `    <testcase name="${escaped(name)}" classname="${escaped(file)}" file="${escaped(file)}" line="${line}" time="${seconds.toFixed(3)}"`;
  if (verdict === 'pass') return `${start}/>`;
  return `${start}>\n      <${verdict} message="${escaped(details[0])}">${details.map(escaped).join('\n')}</${verdict}>\n    </testcase>`;
}

/** A suite for each file. */
export function junitXml(results: readonly ScenarioResult[]): string {
  const suites = [...new Set(results.map(({ scenario }) => scenario.file))].flatMap((file) => {
    const own = results.filter(({ scenario }) => scenario.file === file);
    return [`  <testsuite name="${escaped(file)}" ${totals(own)}>`, ...own.map(testCase), '  </testsuite>'];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="zor test" ${totals(results)}>`,
    ...suites,
    '</testsuites>',
    '',
  ].join('\n');
}
