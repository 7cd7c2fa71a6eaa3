// Measures the checks: it puts small changes into the machine, one at a time, and reports those that go unnoticed.
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError, Option, program } from 'commander';
import { TEST_FILES, stressJudge, testJudge } from './mutate/judges.js';
import { OPERATORS, allMutants, shuffled } from './mutate/mutants.js';

/** What a plain `zor stress` gets through on two cores. docs/stress.md has the method. */
const PROGRAMS = 1900;

function whole(text) {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It takes a whole number.');
}

const options = program
  .name('npm run mutate --')
  .option('--sample <N>', 'how many mutants', whole, 20)
  .option('--seed <N>', 'which of them', whole, 1)
  .addOption(new Option('--operator <NAME...>', 'only those of these operators').choices(OPERATORS))
  .option('--only <TEXT...>', 'only those with this name, or with this in their path')
  .option('--programs <N>', 'how many programs of zor stress each one meets', whole, PROGRAMS)
  .option('--no-tests', 'do not run the tests on what survives zor stress')
  .option('--test-files <GLOB...>', 'the tests to run', TEST_FILES)
  .option('--results <FILE>', 'add each result to this file, and go on from those that it has')
  .option('--expect <PERCENT>', 'exit with 1 if fewer are found', whole, 0)
  .parse()
  .opts();

const resultsPath = options.results && resolve(process.env.INIT_CWD ?? '.', options.results);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function readResults() {
  const lines = resultsPath && existsSync(resultsPath) ? readFileSync(resultsPath, 'utf8').split('\n') : [];
  return lines.flatMap((line, at) => {
    try {
      return line ? [JSON.parse(line)] : [];
    } catch {
      return program.error(`${options.results}:${at + 1}: this line is no result`);
    }
  });
}

const brief = (text) => text.replace(/\s+/g, ' ').replace(/^(.{90}).+/, '$1…');
const describe = ({ id, path, line, operator, original, replacement }) =>
  `${id} ${path}:${line} ${operator}: ${brief(original)} → ${brief(replacement)}`;

const results = readResults();
const resultOf = (mutant, judge) => results.find((each) => each.id === mutant.id && each.judge === judge);

/** Returns the survivors. */
async function tryAll(judge, mutants, prepare) {
  const open = mutants.filter((mutant) => !resultOf(mutant, judge));
  const ask = open.length > 0 && (await prepare(open));
  for (const mutant of open) {
    const result = { id: mutant.id, judge, ...(await ask(mutant)), mutant: describe(mutant) };
    results.push(result);
    if (resultsPath) appendFileSync(resultsPath, `${JSON.stringify(result)}\n`);
    console.error(
      `${judge} ${open.indexOf(mutant) + 1}/${open.length}: ${mutant.id} ${result.found ? 'found' : 'survives'}, ${result.how}`,
    );
  }
  const survivors = mutants.filter((mutant) => !resultOf(mutant, judge).found);
  console.log(`\n${judge}: ${mutants.length - survivors.length} of ${mutants.length} found`);
  for (const mutant of survivors) console.log(`  ${describe(mutant)} (${resultOf(mutant, judge).how})`);
  return survivors;
}

const candidates = allMutants().filter(
  ({ id, path, operator }) =>
    (options.operator?.includes(operator) ?? true) &&
    (options.only?.some((text) => text === id || path.includes(text)) ?? true),
);
const sample = shuffled(candidates, options.seed).slice(0, options.sample);
if (sample.length === 0) program.error('there is no such mutant');
console.log(`${sample.length} of ${candidates.length} mutants, seed ${options.seed}`);

const folder = mkdtempSync(join(tmpdir(), 'zor-mutate-'));
try {
  let survivors = await tryAll('stress', sample, (open) => stressJudge(folder, open, options.programs));
  if (options.tests)
    survivors = await tryAll('tests', survivors, (open) => testJudge(folder, open, options.testFiles));
  const percent = 100 * (1 - survivors.length / sample.length);
  console.log(`\n${Math.floor(percent)}% were found. A survivor may be one that changes nothing.`);
  process.exitCode = percent < options.expect ? 1 : 0;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
