import { grouped } from '../../text/numbers.js';
import { LIMITS } from '../limits.js';
import { FatalMistake } from '../mistakes.js';

/** Counts the text that expansion adds, before that text is made or read. */
export class Budget {
  private statements = 0;
  private characters = 0;

  spend(statements: number, characters: number): void {
    this.statements += statements;
    this.characters += characters;
    if (this.statements > LIMITS.expandedStatements) {
      throw exceeded(`${grouped(LIMITS.expandedStatements)} statements`);
    }
    if (this.characters > LIMITS.expandedCharacters) {
      throw exceeded(`${LIMITS.expandedCharacters >> 20} MiB of text`);
    }
  }
}

function exceeded(limit: string): FatalMistake {
  const hint = 'look for a count that is too large, or a macro that calls itself without end';
  return new FatalMistake(`macros and repetitions expand past the limit of ${limit}`, undefined, hint);
}
