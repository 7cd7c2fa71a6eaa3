import { counted } from '../../text/numbers.js';
import { LIMITS } from '../limits.js';
import { FatalMistake, Mistake, quoted } from '../mistakes.js';
import type { Budget } from './budget.js';
import { QUOTED, closingParenthesis, splitAtCommas } from './lexical.js';

interface Define {
  /** Absent for a plain name. */
  readonly parameters?: readonly string[];
  /** The last parameter takes all the arguments that are left. */
  readonly isVariadic: boolean;
  readonly body: string;
}

/** The call may go on in the next line. */
export class UnclosedCall extends Mistake {}

const WORD = new RegExp(String.raw`${QUOTED}|#.*|//.*|\\?\w+`, 'g');
const BODY_TOKEN = new RegExp(String.raw`${QUOTED}|##|#?\w+|\s+|[^]`, 'g');
const BODY_COMMENT = new RegExp(String.raw`${QUOTED}|##|(//.*|#\s.*)`, 'g');
const HEAD = /^([A-Za-z_]\w*)(?:\(([^)]*)\))?/;

/** The macros of the C preprocessor. */
export class Defines {
  private readonly defines = new Map<string, Define>();

  constructor(private readonly budget: Budget) {}

  has(name: string): boolean {
    return this.defines.has(name);
  }

  /** Takes what follows `#define`. */
  define(text: string): void {
    const head = HEAD.exec(text);
    if (!head) throw new Mistake("expected a name after '#define'");
    const parameters = (head[2] as string | undefined)
      ?.replace(/(^|,)\s*\.\.\./, '$1__VA_ARGS__')
      .match(/\w+/g);
    const body = text.slice(head[0].length).replace(BODY_COMMENT, (all, comment) => (comment ? '' : all));
    this.defines.set(head[1], {
      parameters: head[2] === undefined ? undefined : (parameters ?? []),
      isVariadic: head[0].includes('...'),
      body: body.trim(),
    });
  }

  undefine(name: string): void {
    this.defines.delete(name);
  }

  /** `active` holds the macros being expanded, which C does not expand again. */
  expand(text: string, active: readonly string[] = [], depth = 0): string {
    if (depth > LIMITS.nesting)
      throw new FatalMistake(`#define macros nest more than ${LIMITS.nesting} deep`);
    let result = '';
    let copied = 0;
    for (let position = 0; ;) {
      WORD.lastIndex = position;
      const match = WORD.exec(text);
      if (!match) return result + text.slice(copied);
      position = WORD.lastIndex;
      const name = match[0];
      const define = this.defines.get(name);
      if (!define || active.includes(name)) continue;
      let values: string[] = [];
      if (define.parameters) {
        const open = position + text.slice(position).search(/\S|$/);
        if (text[open] !== '(') continue;
        const close = closingParenthesis(text, open);
        if (close < 0) throw new UnclosedCall(`the call of ${quoted(name)} has no closing ')'`);
        values = argumentsOf(name, define, text.slice(open + 1, close));
        position = close + 1;
      }
      this.budget.spend(1 + depth, 0);
      const body = this.substitute(define, values, (value) => this.expand(value, active, depth + 1));
      const expanded = this.expand(body, [...active, name], depth + 1);
      result += text.slice(copied, match.index);
      // A name that stands for a macro with parameters takes its arguments from the text after it.
      if (this.defines.get(expanded)?.parameters && text[position] === '(') {
        text = expanded + text.slice(position);
        position = 0;
      } else result += expanded;
      copied = position;
    }
  }

  private substitute(define: Define, values: string[], expand: (value: string) => string): string {
    const { parameters = [], body } = define;
    this.budget.spend(0, body.length);
    if (parameters.length === 0 && !body.includes('##')) return body;
    const tokens = (body.match(BODY_TOKEN) ?? []).filter(
      (token, i, all) => token.trim() !== '' || (all[i - 1] !== '##' && all[i + 1] !== '##'),
    );
    const parts = tokens.map((token, i) => {
      if (token === '##') return '';
      const index = parameters.indexOf(token.replace(/^#/, ''));
      if (index < 0) return token;
      this.budget.spend(0, values[index].length);
      if (token.startsWith('#')) return `"${values[index].replace(/["\\]/g, '\\$&')}"`;
      const value = tokens[i - 1] === '##' || tokens[i + 1] === '##' ? values[index] : expand(values[index]);
      this.budget.spend(0, value.length);
      return value;
    });
    return parts.join('');
  }
}

function argumentsOf(name: string, { parameters = [], isVariadic }: Define, text: string): string[] {
  const values = parameters.length === 0 && text.trim() === '' ? [] : splitAtCommas(text);
  if (isVariadic) values.push(values.splice(parameters.length - 1).join(', '));
  if (values.length !== parameters.length) {
    throw new Mistake(
      `${quoted(name)} takes ${counted(parameters.length, 'argument')}, not ${values.length}`,
    );
  }
  return values;
}
