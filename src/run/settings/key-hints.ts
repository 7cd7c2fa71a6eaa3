// What to suggest for a key that a configuration or a scenario does not have.
import { didYouMean } from '../../text/suggest.js';
import { SETTINGS, kebabCase } from './settings.js';

const LONGEST_LIST = 30;

/** Words that people reach for, which are too far from the key to pass for a misspelling of it. */
// prettier-ignore
const OTHER_WORDS: Readonly<Record<string, readonly string[]>> = {
  program: ['file', 'files', 'path'],
  source: ['code', 'inline', 'asm', 'assembly'],
  input: ['stdin'],
  arguments: ['args', 'argv'],
  machine: ['settings', 'options', 'config'],
  expect: ['expects', 'expected', 'expectations', 'assert', 'result'],
  scenarios: ['tests', 'cases'],
  name: ['title', 'description'],
  output: ['stdout'],
  'error-output': ['stderr'],
  'exit-code': ['exit', 'exit-status', 'code', 'return-code'],
  fault: ['trap', 'error'],
  registers: ['regs'],
  stats: ['statistics'],
};

const EXPECTATIONS = ['status', 'exit-code', 'output', 'error-output', 'fault', 'registers', 'stats'];

export function hintForKey(key: string, known: readonly string[]): string | undefined {
  const word = kebabCase(key).replaceAll('_', '-');
  const meantAmong = (keys: readonly string[]): string | undefined =>
    keys.find((each) => each === word || OTHER_WORDS[each]?.includes(word));
  const here = meantAmong(known);
  if (here) return `did you mean '${here}'?`;
  const sections = { expect: EXPECTATIONS, machine: Object.keys(SETTINGS).map(kebabCase) };
  for (const [section, keys] of Object.entries(sections)) {
    const inside = known.includes(section) && meantAmong(keys);
    if (inside) return `write '${inside}:' under '${section}:'`;
  }
  return (
    didYouMean(word, known) ?? (known.length > LONGEST_LIST ? undefined : `the keys are ${known.join(', ')}`)
  );
}
