import { counted } from '../../text/numbers.js';
import { didYouMean } from '../../text/suggest.js';
import { type MacroCall, Mistake, type Statement, quoted, rewrite } from '../mistakes.js';
import { AlternateArguments, type Evaluate, splitLocals, withMarkedNames } from './alternate.js';
import type { Budget } from './budget.js';
import { splitStatements } from './file-input.js';
import { QUOTED, closingParenthesis, outline, replaceNames, splitAtCommas } from './lexical.js';

interface Parameter {
  readonly name: string;
  readonly fallback: string;
  readonly qualifier?: string;
}

export interface Macro {
  readonly name: string;
  /** RARS writes parameters as `%name`, tells macros apart by their number, and makes labels local. */
  readonly dialect: 'gnu' | 'rars';
  readonly parameters: readonly Parameter[];
  readonly body: readonly Statement[];
}

const PARAMETER = new RegExp(
  String.raw`[\s,]*([%$]?[A-Za-z_][\w.$]*)(?::(req|vararg))?(?:\s*=\s*(${QUOTED}|[^\s,]*))?[\s,]*`,
  'y',
);
const ESCAPED_NAME = /\\(?:([\w.$]+|@)(?:\\\(\))?|\(\)|\\)/g;
const ARGUMENT_TOKEN = new RegExp(String.raw`${QUOTED}|[()]|\s+|[^\s()"']+`, 'g');

function withoutParentheses(text: string): string {
  return text.startsWith('(') && closingParenthesis(text, 0) === text.length - 1 ? text.slice(1, -1) : text;
}

function unquoted(text: string): string {
  return /^"[^"\\]*(?:\\.[^"\\]*)*"$/.test(text) ? text.slice(1, -1) : text;
}

export function parseParameters(written: string): Parameter[] {
  const text = withoutParentheses(written.trim()).trim();
  const parameters: Parameter[] = [];
  for (let at = 0; at < text.length; at = PARAMETER.lastIndex) {
    PARAMETER.lastIndex = at;
    const match = PARAMETER.exec(text);
    if (!match) throw new Mistake(`expected a parameter name, found ${quoted(text.slice(at))}`);
    const [, name, qualifier, fallback = ''] = match;
    if (parameters.some((it) => it.name === name))
      throw new Mistake(`two parameters are named ${quoted(name)}`);
    parameters.push({ name, qualifier, fallback: unquoted(fallback) });
  }
  return parameters;
}

/** Spaces part arguments too, except inside parentheses and around an operator. */
function splitAtSpaces(text: string): string[] {
  const tokens = text.match(ARGUMENT_TOKEN) ?? [];
  const parts = [''];
  let depth = 0;
  tokens.forEach((token, i) => {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    const parting =
      depth <= 0 &&
      !token.trim() &&
      !/[-+*/%&|^<>=]$/.test(tokens[i - 1]) &&
      !/^([*/&|^<>=]|!=|[-+%]$)/.test(tokens[i + 1]);
    if (parting) parts.push('');
    else parts[parts.length - 1] += token;
  });
  return parts;
}

function splitArguments(text: string): string[] {
  return text.trim() === '' ? [] : splitAtCommas(text).flatMap(splitAtSpaces);
}

function bindGnu({ name, parameters }: Macro, text: string): Map<string, string> {
  // A call may also be written as in C or RARS: name(a, b).
  const inner = withoutParentheses(text);
  let given = splitArguments(splitAtCommas(inner).length > 1 || inner === '' ? inner : text);
  const takesRest = parameters.at(-1)?.qualifier === 'vararg';
  if (given.length > parameters.length && !takesRest) given = text === '' ? [] : splitAtCommas(text);
  const values = new Map(parameters.map((it) => [it.name, it.fallback]));
  let position = 0;
  for (const [index, argument] of given.entries()) {
    const keyword = /^([A-Za-z_]\w*)\s*=(?!=)\s*(.*)/s.exec(argument);
    const parameter = parameters.at(position);
    if (keyword && values.has(keyword[1])) values.set(keyword[1], unquoted(keyword[2]));
    else if (parameter?.qualifier === 'vararg') {
      const pieces = splitAtCommas(text);
      const commasPart = pieces.slice(0, index).every((piece, i) => piece === given[i]);
      values.set(parameter.name, (commasPart ? pieces : given).slice(index).join(', '));
      break;
    } else if (keyword) {
      const hint = didYouMean(keyword[1], values.keys());
      throw new Mistake(`macro ${quoted(name)} has no parameter ${quoted(keyword[1])}`, undefined, hint);
    } else if (!parameter) {
      throw new Mistake(
        `macro ${quoted(name)} takes ${counted(parameters.length, 'argument')}, not ${given.length}`,
      );
    } else {
      if (argument !== '') values.set(parameter.name, unquoted(argument));
      position++;
    }
  }
  const missing = parameters.find((it) => it.qualifier === 'req' && values.get(it.name) === '');
  if (missing) throw new Mistake(`macro ${quoted(name)} needs a value for ${quoted(missing.name)}`);
  return values;
}

/** Puts values in for `\name`, and the call's number for `\@`. `\()` only ends a name. */
export function substituteGnu(
  body: readonly Statement[],
  values: ReadonlyMap<string, string>,
  budget: Budget,
  call?: MacroCall,
): Statement[] {
  const statements: Statement[] = [];
  for (const statement of body) {
    let substituted = false;
    const text = statement.text.replace(ESCAPED_NAME, (all, dotted?: string) => {
      if (dotted === undefined) return all === '\\()' ? '' : all;
      const name = values.has(dotted) ? dotted : dotted.split('.', 1)[0];
      const value = values.get(name);
      if (value === undefined) return all;
      budget.spend(0, value.length);
      substituted = true;
      return value + dotted.slice(name.length);
    });
    const result = rewrite(statement, text, call ?? statement.call);
    if (substituted && text.includes(';')) for (const part of splitStatements(result)) statements.push(part);
    else statements.push(result);
  }
  return statements;
}

export function sizeOf(body: readonly Statement[]): number {
  return body.reduce((sum, { text }) => sum + text.length, 0);
}

/** The macros of one source file. Their names are in any letter case, like mnemonics. */
export class Macros {
  private readonly byName = new Map<string, Macro[]>();
  private calls = 0;
  /** Between `.altmacro` and `.noaltmacro`. It counts where a macro is called, not where it is defined. */
  isAlternate = false;

  constructor(
    private readonly budget: Budget,
    private readonly evaluate: Evaluate,
  ) {}

  /** The values of an `.irp`. */
  listedValues(text: string): string[] {
    if (!this.isAlternate) return splitArguments(text).map(unquoted);
    const given = new AlternateArguments(text, this.evaluate);
    return splitArguments(given.text).map((argument) => given.restored(argument));
  }

  names(): Iterable<string> {
    return this.byName.keys();
  }

  has(lowerCaseName: string): boolean {
    return this.byName.size > 0 && this.byName.has(lowerCaseName);
  }

  define(macro: Macro): void {
    const others = this.byName.get(macro.name.toLowerCase()) ?? [];
    const clashes = (other: Macro): boolean =>
      other.dialect === 'gnu' ||
      macro.dialect === 'gnu' ||
      other.parameters.length === macro.parameters.length;
    if (others.some(clashes)) {
      throw new Mistake(
        `macro ${quoted(macro.name)} is already defined`,
        undefined,
        "'.purgem' removes a macro",
      );
    }
    this.byName.set(macro.name.toLowerCase(), [...others, macro]);
  }

  remove(name: string): void {
    if (!this.byName.delete(name.toLowerCase())) throw new Mistake(`there is no macro ${quoted(name)}`);
  }

  expand(lowerCaseName: string, text: string, call: MacroCall): Statement[] {
    const overloads = this.byName.get(lowerCaseName)!;
    const number = this.calls++;
    if (overloads[0].dialect === 'rars') return this.expandRars(overloads, text, call, number);
    const [macro] = overloads;
    this.budget.spend(macro.body.length, sizeOf(macro.body));
    if (this.isAlternate) return this.expandAlternate(macro, text, call, number);
    return substituteGnu(macro.body, bindGnu(macro, text).set('@', String(number)), this.budget, call);
  }

  private expandAlternate(macro: Macro, text: string, call: MacroCall, number: number): Statement[] {
    const given = new AlternateArguments(text, this.evaluate);
    const values = bindGnu(macro, given.text);
    for (const [name, value] of values) values.set(name, given.restored(value));
    const { locals, rest } = splitLocals(macro.body);
    for (const name of locals) values.set(name, `.LL${number}_${name}`);
    const body = withMarkedNames(rest, [...values.keys()]);
    return substituteGnu(body, values.set('@', String(number)), this.budget, call);
  }

  private expandRars(
    overloads: readonly Macro[],
    text: string,
    call: MacroCall,
    number: number,
  ): Statement[] {
    const given = splitArguments(withoutParentheses(text));
    const macro = overloads.find(({ parameters }) => parameters.length === given.length);
    if (!macro) {
      const counts = overloads.map(({ parameters }) => counted(parameters.length, 'argument')).join(' or ');
      throw new Mistake(`macro ${quoted(call.name)} takes ${counts}, not ${given.length}`);
    }
    this.budget.spend(macro.body.length, sizeOf(macro.body));
    const values = new Map<string, string>();
    for (const label of macro.body.flatMap((statement) => outline(statement.text).labels)) {
      if (!/^[\d"]/.test(label)) values.set(label, `${label}_M${number}`);
    }
    macro.parameters.forEach(({ name }, i) => values.set(/^[%$]/.test(name) ? name : `\\${name}`, given[i]));
    const valueOf = (name: string): string | undefined => {
      this.budget.spend(0, values.get(name)?.length ?? 0);
      return values.get(name);
    };
    return macro.body.map((statement) => rewrite(statement, replaceNames(statement.text, valueOf), call));
  }
}
