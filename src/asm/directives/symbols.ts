import { registerNumber } from '../../isa/registers.js';
import { isInteger } from '../expressions/expression.js';
import { LIMITS } from '../limits.js';
import { Mistake, quoted } from '../mistakes.js';
import { Scanner } from '../scanner.js';
import { AsmSymbol, Trait } from '../symbols.js';
import type { Unit } from '../unit.js';
import { origin } from './data.js';
import type { Directive, Directives } from './directive.js';

const COMMON_ALIGNMENT = 16;

function remainder(scanner: Scanner): string {
  return scanner.text.slice(scanner.position).trim();
}

/** `name = value`, `.set` and their kin. */
export function assign(unit: Unit, name: string, scanner: Scanner, mayRedefine = true): void {
  if (name === '.') return origin(unit, scanner);
  const text = remainder(scanner);
  if (registerNumber(text) !== undefined && !unit.names.lookUp(text)) unit.substitutions.set(name, text);
  else unit.substitutions.delete(name);
  if (name.startsWith('.LANCHOR')) unit.chunk.anchor ??= unit.labelHere(name);
  const value = unit.expression(scanner);
  unit.names.newConstant(name, unit.mark, mayRedefine).value = value;
}

function assignment(mayRedefine: boolean): Directive {
  return (unit, scanner) => {
    const name = scanner.symbolName();
    if (!scanner.take('=')) scanner.take(',');
    assign(unit, name, scanner, mayRedefine);
  };
}

/** RARS puts any text in place of the name, and GNU as works an expression out anew at each use. */
function equivalence(unit: Unit, scanner: Scanner): void {
  const name = scanner.name();
  scanner.take(',');
  if (scanner.atEnd) throw scanner.unexpected(`what ${quoted(name)} stands for`);
  const text = scanner.rest();
  const inner = new Scanner(text);
  let value;
  try {
    if (!inner.sees('"')) value = unit.expression(inner, unit.syntax.spacedSign === 'starts-value');
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
  }
  if (value === undefined || !inner.atEnd || /^\(\s*[a-z]\w*\s*\)$/.test(text)) {
    unit.substitutions.set(name, text);
    return;
  }
  // The symbol serves the lines above this one, and other files.
  unit.names.newConstant(name, unit.mark, true).value = value;
  if (isInteger(value) && !/\b[A-Za-z_]/.test(text)) unit.substitutions.delete(name);
  else unit.substitutions.set(name, /^[\w.$]+$/.test(text) ? text : `(${text})`);
}

function binding(kind: 'global' | 'weak' | 'local'): Directive {
  return (unit, scanner) => {
    do {
      const name = scanner.symbolName();
      const staysWeak = kind === 'global' && unit.names.exports.get(name)?.binding === 'weak';
      if (!staysWeak) unit.names.exports.set(name, { binding: kind, mark: unit.mark });
    } while (scanner.more());
  };
}

function common(unit: Unit, scanner: Scanner, name: string, isShared: boolean): void {
  scanner.take(',');
  const { mark, names, sections } = unit;
  const bytes = unit.integerBetween(scanner, 'the size', 0, LIMITS.programBytes);
  const natural = Math.min(COMMON_ALIGNMENT, 2 ** Math.ceil(Math.log2(bytes || 1)));
  const alignment = scanner.more() ? unit.integerBetween(scanner, 'the alignment', 0, LIMITS.alignment) : 0;
  if (alignment & (alignment - 1)) throw new Mistake(`an alignment must be a power of two, not ${alignment}`);
  if (names.lookUp(name)?.is(Trait.Common)) return;
  const { previous, current } = sections;
  const hasOwnPlace = isShared && unit.assembly.dialect.map?.sections['.extern'] !== undefined;
  unit.enter(sections.named(hasOwnPlace ? '.extern' : '.bss', undefined, 1));
  try {
    unit.align({ bytes: alignment || (hasOwnPlace ? 1 : natural) });
    const label = unit.defineLabel(name);
    label.size = { bytes, mark };
    label.note(Trait.Common);
    unit.beginData(1);
    unit.claim(bytes);
    unit.chunk.length += bytes;
    if (isShared && !names.exports.has(name)) names.exports.set(name, { binding: 'global', mark });
  } finally {
    for (const chunk of [previous, current]) unit.enter(chunk);
  }
}

export const SYMBOLS: Directives = {
  '.set .equ': assignment(true),
  '.equiv': assignment(false),
  '.eqv': equivalence,
  '.globl .global': binding('global'),
  '.weak': binding('weak'),
  '.weakref'(unit, scanner) {
    const alias = scanner.symbolName();
    scanner.take(',');
    // A symbol of its own, so that uses of the target by its own name still need a definition.
    const target = new AsmSymbol(scanner.symbolName(), unit.names.top);
    target.note(Trait.WeaklyNamed);
    unit.names.newConstant(alias, unit.mark, false).value = target;
  },
  '.local': binding('local'),
  '.comm .common': (unit, scanner) => common(unit, scanner, scanner.symbolName(), true),
  '.lcomm': (unit, scanner) => common(unit, scanner, scanner.symbolName(), false),
  '.extern'(unit, scanner) {
    const name = scanner.symbolName();
    // With a size, RARS makes room for it.
    if (/^,?\s*\d/.test(remainder(scanner))) common(unit, scanner, name, true);
    else scanner.rest();
  },
  '.size'(unit, scanner) {
    const symbol = unit.names.mention(scanner.symbolName());
    scanner.take(',');
    symbol.size = { bytes: unit.expression(scanner), mark: unit.mark };
  },
  '.type'(unit, scanner) {
    const symbol = unit.names.mention(scanner.symbolName());
    symbol.note(/func/i.test(scanner.rest()) ? Trait.Function : Trait.Object);
  },
};
