import type { Integer } from '../expressions/arithmetic.js';
import { withMarkedNames } from '../input/alternate.js';
import { splitAtCommas } from '../input/lexical.js';
import { parseParameters, sizeOf, substituteGnu } from '../input/macros.js';
import { Expansion, normalised } from '../input/reader.js';
import { Mistake, type Statement } from '../mistakes.js';
import type { Scanner } from '../scanner.js';
import type { Unit } from '../unit.js';
import type { Directive, Directives } from './directive.js';

type Test = (unit: Unit, scanner: Scanner) => boolean;

function numeric(holds: (value: Integer) => boolean): Test {
  return (unit, scanner) => holds(unit.integer(scanner, 'the condition'));
}

const isTrue = numeric((value) => value !== 0);
const isBlank: Test = (_, scanner) => scanner.rest() === '';

const isDefined: Test = (unit, scanner) => {
  const name = scanner.symbolName();
  return unit.names.lookUp(name) !== undefined || unit.substitutions.has(name);
};

const areSame: Test = (_, scanner) => {
  const texts = splitAtCommas(scanner.rest()).map((text) => text.replace(/^(["'])(.*)\1$/, '$2'));
  if (texts.length !== 2) throw new Mistake('expected two texts with a comma between them');
  return texts[0] === texts[1];
};

function opening(test: Test, wanted = true): Directive {
  return (unit, scanner) => {
    const wasSkipping = unit.conditions.skipping;
    unit.conditions.open(unit.statement, () => test(unit, scanner) === wanted);
    if (wasSkipping) scanner.rest();
  };
}

/** These are obeyed even in a part that is being skipped. */
export const CONDITIONS: Directives = {
  '.if .ifne': opening(isTrue),
  '.ifeq': opening(isTrue, false),
  '.ifgt': opening(numeric((value) => value > 0)),
  '.ifge': opening(numeric((value) => value >= 0)),
  '.iflt': opening(numeric((value) => value < 0)),
  '.ifle': opening(numeric((value) => value <= 0)),
  '.ifdef': opening(isDefined),
  '.ifndef .ifnotdef': opening(isDefined, false),
  '.ifb': opening(isBlank),
  '.ifnb': opening(isBlank, false),
  '.ifc .ifeqs': opening(areSame),
  '.ifnc .ifnes': opening(areSame, false),
  '.elseif .elif'(unit, scanner) {
    unit.conditions.otherwise(() => isTrue(unit, scanner));
    if (unit.conditions.skipping) scanner.rest();
  },
  '.else': (unit) => unit.conditions.otherwise(),
  '.endif': (unit) => unit.conditions.close(),
};

/** The body is read first, so that a mistake in the opening line does not spill it into the program. */
function repetitionBody(unit: Unit): Statement[] {
  return unit.assembly.reader.readBody(['.rept', '.rep', '.irp', '.irep', '.irpc', '.irepc'], ['.endr']).body;
}

function repeat(
  unit: Unit,
  body: Statement[],
  rounds: number,
  bodyFor: (round: number) => Statement[],
): void {
  const { reader } = unit.assembly;
  reader.budget.spend(rounds * Math.max(1, body.length), rounds * sizeOf(body));
  reader.push(new Expansion(rounds, bodyFor));
}

function iteration(valuesIn: (text: string, unit: Unit) => string[]): Directive {
  return (unit, scanner) => {
    const body = repetitionBody(unit);
    const name = scanner.name();
    scanner.take(',');
    const values = valuesIn(scanner.rest(), unit);
    const marked = unit.macros.isAlternate ? withMarkedNames(body, [name]) : body;
    const { budget } = unit.assembly.reader;
    repeat(unit, body, Math.max(1, values.length), (round) =>
      substituteGnu(marked, new Map([[name, values[round] ?? '']]), budget),
    );
  };
}

function unopened(opener: string): Directive {
  return () => {
    throw new Mistake(`there is no open '${opener}' for this to end`);
  };
}

export const CONTROL: Directives = {
  '.rept .rep'(unit, scanner) {
    const body = repetitionBody(unit);
    const at = scanner.position;
    const rounds = Number(unit.integer(scanner, 'the count'));
    if (rounds < 0) throw new Mistake(`a count cannot be negative, but this is ${rounds}`, at);
    repeat(unit, body, rounds, () => body);
  },
  '.irp .irep': iteration((text, unit) => unit.macros.listedValues(text)),
  '.irpc .irepc': iteration((text) => [...text.replace(/^"(.*)"$|\s/g, '$1')]),
  '.macro'(unit, scanner) {
    const { body, closer } = unit.assembly.reader.readBody(['.macro'], ['.endm', '.end_macro']);
    const name = scanner.name("the macro's name");
    const parameters = parseParameters(scanner.rest());
    const isRars = closer === '.end_macro' || parameters.some((each) => each.name[0] === '%');
    unit.macros.define({ name, dialect: isRars ? 'rars' : 'gnu', parameters, body });
  },
  '.altmacro': (unit) => void (unit.macros.isAlternate = true),
  '.noaltmacro': (unit) => void (unit.macros.isAlternate = false),
  '.exitm'(unit) {
    const depth = unit.assembly.reader.leaveMacro();
    if (depth === undefined) throw new Mistake("'.exitm' is outside any macro");
    unit.conditions.closeDownTo(depth);
  },
  '.purgem': (unit, scanner) => unit.macros.remove(scanner.name()),
  '.endm .end_macro': unopened('.macro'),
  '.endr': unopened('.rept'),
  '.include': (unit, scanner) => unit.assembly.reader.include(scanner.string(), unit.statement),
  /** Venus's: another source of the program, which is taken once. */
  '.import'(unit, scanner) {
    const { reader, sources } = unit.assembly;
    if (scanner.atEnd) throw scanner.unexpected("a file's name");
    const { name, content } = reader.find(scanner.rest().replace(/^["'<](.*)["'>]$/, '$1'), unit.statement);
    if (!sources.some((source) => normalised(source.name) === name)) sources.push({ name, text: content });
  },
  '.end'(unit, scanner) {
    // With a name it ends a routine, as on MIPS.
    if (scanner.rest() === '') unit.assembly.reader.stop();
  },
  '.error .err .abort'(_, scanner) {
    throw new Mistake(scanner.atEnd ? 'the source asks for an error here' : scanner.string());
  },
};
