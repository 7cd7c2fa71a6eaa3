import type { Command } from 'commander';
import { RULE_NAMES, type RuleName } from '../../objects/rules.js';
import { explainRule } from '../../run/settings/rules-explained.js';
import { refuse } from '../../text/input-error.js';
import { didYouMean } from '../../text/suggest.js';
import { print } from '../terminal.js';

const EPILOGUE = `
Assembly gets the preset 'sheet', and C the preset 'c'; --rules picks the other.
--rule NAME=CHOICE changes one rule, for run, debug, test, stress and explore.
An unsafe choice gives up a promise. An interpreted one has no fast paths.`;

export function register(program: Command): void {
  program
    .command('rules')
    .description('list the rules that can be changed, and their choices')
    .argument('[NAME...]')
    .addHelpText('after', EPILOGUE)
    .action((names: string[]) => {
      const unknown = names.find((name) => !RULE_NAMES.includes(name as RuleName));
      if (unknown !== undefined)
        refuse(`there is no rule '${unknown}'`, didYouMean(unknown, RULE_NAMES) ?? "'zor rules' lists them");
      print((names.length > 0 ? (names as RuleName[]) : RULE_NAMES).map(explainRule).join('\n\n'));
      if (names.length === 0) print(EPILOGUE);
    });
}
