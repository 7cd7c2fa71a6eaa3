import { evaluateCondition } from '../expressions/parse.js';
import { FatalMistake, Mistake, type MistakeList, type Statement, quoted } from '../mistakes.js';
import { Conditions } from './conditions.js';
import type { Defines } from './defines.js';
import { QUOTED } from './lexical.js';

export const DIRECTIVE_NAMES = 'define|undef|include|ifdef|ifndef|if|elif|else|endif|error|pragma';
const DIRECTIVE = new RegExp(String.raw`^\s*#([ \t]*)(${DIRECTIVE_NAMES})\b(.*)`, 's');
const IDENTIFIERS = new RegExp(String.raw`${QUOTED}|\b([A-Za-z_]\w*)`, 'g');

/** With a space after the `#`, a line is a directive only if it cannot be prose: `# if it is zero`. */
function isProse(name: string, rest: string, nested: boolean): boolean {
  if (name === 'include') return !/^["<]/.test(rest);
  if (name === 'define') return !/^[A-Z_][A-Z\d_]+\b|^\w+\(/.test(rest);
  if (name === 'else' || name === 'endif') return !nested || rest !== '';
  if (name === 'error') return !nested || !rest.startsWith('"');
  if (name === 'if' || name === 'elif') {
    const words = rest.replace(/\bdefined\b[\s(]*\w+/g, '1');
    return words === '' || /\w\s+\w|\b[a-z]|[,:]/.test(words) || (name === 'elif' && !nested);
  }
  return !/^\w+$/.test(rest);
}

export interface PreprocessorHost {
  readonly defines: Defines;
  readonly mistakes: MistakeList;
  include(path: string, line: Statement): void;
  /** Later includes of this line's file do nothing. */
  includeOnce(line: Statement): void;
}

/** The C preprocessor's lines in one file. */
export class FilePreprocessor {
  private readonly conditions = new Conditions('#');

  constructor(readonly host: PreprocessorHost) {}

  /** The text that the assembler is to see for this line. */
  process(line: Statement): string {
    const match = DIRECTIVE.exec(line.text);
    if (!match) return this.conditions.skipping ? '' : this.host.defines.expand(line.text);
    const [, space, name] = match;
    const rest = (name === 'define' ? match[3] : match[3].replace(/\s\/\/.*/s, '')).trim();
    if (!space || !isProse(name, rest, this.conditions.depth > 0)) this.obey(name, rest, line);
    return '';
  }

  finish(): void {
    this.conditions.finish(this.host.mistakes);
  }

  private obey(name: string, rest: string, line: Statement): void {
    const { conditions, host } = this;
    const word = rest.split(/\W/, 1)[0];
    if (name === 'if') conditions.open(line, () => this.holds(rest));
    else if (name === 'ifdef') conditions.open(line, () => host.defines.has(word));
    else if (name === 'ifndef') conditions.open(line, () => !host.defines.has(word));
    else if (name === 'elif') conditions.otherwise(() => this.holds(rest));
    else if (name === 'else') conditions.otherwise();
    else if (name === 'endif') conditions.close();
    else if (conditions.skipping) return;
    else if (name === 'define') host.defines.define(rest);
    else if (name === 'undef') host.defines.undefine(word);
    else if (name === 'error') throw new Mistake(`#error ${rest}`);
    else if (name === 'include') {
      const path = /^["<]([^">]+)[">]/.exec(rest) ?? /^"([^"]+)"/.exec(host.defines.expand(rest));
      if (!path) throw new Mistake("expected a file name in quotes after '#include'");
      host.include(path[1], line);
    } else if (word === 'once') host.includeOnce(line);
  }

  private holds(condition: string): boolean {
    const { defines } = this.host;
    const known = condition.replace(/\bdefined\s*(?:\(\s*(\w+)\s*\)|(\w+))/g, (_, inner, bare) =>
      defines.has(inner ?? bare) ? '1' : '0',
    );
    try {
      return evaluateCondition(defines.expand(known).replace(IDENTIFIERS, (all, name) => (name ? '0' : all)));
    } catch (error) {
      if (!(error instanceof Mistake) || error instanceof FatalMistake) throw error;
      throw new Mistake(`cannot work out the condition ${quoted(condition)}: ${error.message}`);
    }
  }
}
