import { didYouMean } from '../text/suggest.js';
import { assembleInDialect } from './dialect-instructions.js';
import {
  declareCodeObject,
  finishCodeObject,
  listPublicRoutine,
  startDataObject,
} from './directives/code-objects.js';
import { directiveNamed, directiveNames } from './directives/index.js';
import { assign } from './directives/symbols.js';
import { isQuotedLabel, outline, replaceNames } from './input/lexical.js';
import { Expansion } from './input/reader.js';
import { assembleInstruction } from './instructions/instruction.js';
import { Mistake, type Statement, originOf, quoted, rewrite } from './mistakes.js';
import { Scanner, isDigit } from './scanner.js';
import type { Unit } from './unit.js';

/** The name that these take stays as it is written, even if `.eqv` has given it a meaning. */
const TAKES_A_NAME = /^\s*\.(?:eqv|equ|set|ifdef|ifndef|globl|global)\s+[\w.$]+/i;

function substituted(unit: Unit, statement: Statement): Statement {
  const kept = TAKES_A_NAME.exec(statement.text)?.[0] ?? '';
  const rest = replaceNames(statement.text.slice(kept.length), (name) => {
    const text = unit.substitutions.get(name);
    if (text !== undefined) unit.assembly.reader.budget.spend(0, text.length);
    return text;
  });
  return rewrite(statement, kept + rest);
}

function callMacro(unit: Unit, name: string, scanner: Scanner): void {
  const { statement } = unit;
  const call = { name, statement, origin: originOf(statement) };
  const body = unit.macros.expand(name.toLowerCase(), scanner.rest(), call);
  unit.assembly.reader.push(new Expansion(1, () => body, unit.conditions.depth));
}

function runDirective(unit: Unit, name: string, scanner: Scanner, at: number): void {
  const directive = directiveNamed(name);
  if (!directive) {
    const hint =
      didYouMean(name, directiveNames()) ?? (scanner.atEnd ? "a label needs a ':' after it" : undefined);
    throw new Mistake(`unknown directive ${quoted(name)}`, at, hint);
  }
  if (directive.isList) unit.lastList = name;
  // RARS lets the first string stand on the next line.
  if (!directive.isList || !scanner.atEnd) directive.run(unit, scanner);
}

/** What follows the labels. `word` is its first, and starts at `at`. */
function assembleBody(unit: Unit, scanner: Scanner, word: string, at: number, isLabelled: boolean): void {
  if (word === '' || isDigit(word.charCodeAt(0))) {
    scanner.moveTo(at);
    if (scanner.take('@')) return declareCodeObject(unit, scanner);
    if (unit.lastList) return runDirective(unit, unit.lastList, scanner, at);
    throw scanner.unexpected('an instruction, a directive or a label');
  }
  unit.lastList = undefined;
  if (scanner.take('=')) return assign(unit, word, scanner, !scanner.take('='));
  const name = word.toLowerCase();
  if (unit.listsPublicRoutines && name[0] !== '.') {
    if (scanner.atEnd && !isLabelled) return listPublicRoutine(unit, word, at);
    finishCodeObject(unit);
  }
  if (unit.macros.has(name)) callMacro(unit, word, scanner);
  else if (name[0] === '.') runDirective(unit, name, scanner, at);
  else if (name === 'object' && isLabelled) startDataObject(unit);
  else {
    scanner.take(',');
    if (!assembleInDialect(unit, name, scanner, at)) assembleInstruction(unit, name, scanner, at);
  }
}

function assembleStatement(unit: Unit, written: Statement): void {
  unit.statement = written;
  if (unit.conditions.skipping && !directiveNamed(outline(written.text).keyword)?.isCondition) return;
  if (unit.substitutions.size > 0) unit.statement = substituted(unit, written);
  const scanner = new Scanner(unit.statement.text);
  for (let isLabelled = false; !scanner.atEnd; isLabelled = true) {
    const at = scanner.position;
    const word = scanner.sees('"') && isQuotedLabel(scanner.text, at) ? scanner.symbolName() : scanner.word();
    if (word === '' || !scanner.take(':')) {
      assembleBody(unit, scanner, word, at, isLabelled);
      return scanner.expectEnd();
    }
    if (unit.conditions.skipping) continue;
    if (unit.listsPublicRoutines) finishCodeObject(unit);
    unit.defineLabel(word, at);
  }
}

function finishUnit(unit: Unit): void {
  const { mistakes, symbols } = unit.assembly;
  finishCodeObject(unit);
  unit.conditions.finish(mistakes);
  unit.finish();
  for (const [name, { binding, mark }] of unit.names.exports) {
    const candidates = unit.names.candidates(name);
    try {
      if (binding !== 'local' && candidates.length === 1)
        symbols.export(candidates[0], name, binding === 'weak');
    } catch (error) {
      mistakes.add(error, candidates[0].mark ?? mark);
    }
  }
}

/** Assembles the file that the reader has just opened. */
export function assembleUnit(unit: Unit): void {
  const { reader, mistakes } = unit.assembly;
  for (;;) {
    try {
      const statement = reader.next();
      if (!statement) return finishUnit(unit);
      assembleStatement(unit, statement);
    } catch (error) {
      mistakes.add(error, unit.statement);
    }
  }
}
