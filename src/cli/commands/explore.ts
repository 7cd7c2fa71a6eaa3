import type { Command } from 'commander';
import { KEY_BITS } from '../../check/explore/bench.js';
import { DEFAULT_BOUND, explore, type Exploration } from '../../check/explore/explore.js';
import { tell } from '../../check/explore/story.js';
import { PRESETS } from '../../objects/rules.js';
import { ruleTexts } from '../../run/settings/rule-choices.js';
import { RULE_SETTINGS, rulesInForce, type MachineSettings } from '../../run/settings/settings.js';
import { whole } from '../../run/settings/value-types.js';
import { counted } from '../../text/numbers.js';
import { addSettings, warnIfWeakened } from '../machine-options.js';
import { ProgressLine } from '../progress-line.js';
import { paintFor, print, standardOutput } from '../terminal.js';

interface ExploreOptions extends MachineSettings {
  readonly bound?: number;
}

const BOUND = { ...whole(1, 100), default: DEFAULT_BOUND, description: 'the most steps in a sequence' };

const EXAMPLES = `
Examples:
  zor explore
  zor explore --disable poisoning    (finds the draft collector's revived pointer)

Exit status: 0 if no sequence breaks a promise, 1 if one does.`;

export function register(program: Command): void {
  const command = program
    .command('explore')
    .summary('try every short sequence of calls, pointers and collector steps')
    .description(
      `Try every sequence of call, return, take a pointer, store, load, use and collector step, on the real machine with ${KEY_BITS}-bit keys, and show the shortest one that breaks a promise.`,
    )
    .addHelpText('after', EXAMPLES)
    .action(run);
  addSettings(command, Object.entries({ bound: BOUND, ...RULE_SETTINGS }), 'Options:');
}

function run({ bound = DEFAULT_BOUND, ...settings }: ExploreOptions): void {
  warnIfWeakened(settings);
  const rules = rulesInForce(settings);
  const progress = new ProgressLine();
  let result: Exploration = { bound: 0, states: 1, transitions: 0 };
  for (result of explore(bound, rules))
    progress.show(`${result.bound} of ${counted(bound, 'step')}, ${counted(result.states, 'state')}`);
  progress.clear();

  const paint = paintFor(standardOutput);
  const { breach } = result;
  const changed = ruleTexts(rules).filter((text) => !ruleTexts(PRESETS.sheet).includes(text));
  const searched = `${counted(result.states, 'state')} and ${counted(result.transitions, 'transition')}, with ${KEY_BITS}-bit keys${changed.map((text) => `, ${text}`).join('')}`;
  if (!breach) {
    print(
      `${paint('good', 'No violation')} up to the bound of ${counted(result.bound, 'step')}: ${searched}.`,
    );
    if (result.bound < bound)
      print(`The search stopped short of ${bound} steps, where its states would not fit in memory.`);
    return;
  }
  const { moves, message } = breach;
  const { does } = moves[moves.length - 1];
  print(
    `${paint('alarm', 'Violation')}: the shortest program that breaks a promise has ${counted(moves.length, 'step')}.\n`,
  );
  const table = tell(moves, rules);
  for (const line of table) print(`  ${line}`);
  print(`\nStep ${moves.length} (${[does].flat().join('; ')}) ${message}.`);
  if (table.some((line) => line.includes('REVIVED')))
    print("The sweep gave the dangling pointer's key to a newer frame at its address, and so revived it.");
  print(`Searched ${searched}.`);
  process.exitCode = 1;
}
