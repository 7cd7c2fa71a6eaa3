import { U_IMMEDIATE } from '../../isa/format.js';
import type { Operand } from '../../isa/operand.js';
import { didYouMean } from '../../text/suggest.js';
import { type Cursor, Fixup, type Output } from '../chunk.js';
import { emitValue } from '../directives/data.js';
import { fitsBytes } from '../expressions/arithmetic.js';
import type { Value } from '../expressions/evaluate.js';
import { type Expression, isInteger } from '../expressions/expression.js';
import { Mistake, quoted } from '../mistakes.js';
import type { Unit } from '../unit.js';
import { type FieldRule, LateField, checked } from './fields.js';
import { noteJump } from './jumps.js';

export const upperBits = (value: number): number => ((value + 0x800) >>> 12) & 0xfffff;
export const lowerBits = (value: number): number => (value << 20) >> 20;

/** The first byte of the thread-local block, under picolibc's name. */
export const THREAD_BLOCK = '__tls_base';

export function wordOf({ amount }: Value, at?: number): number {
  if (!fitsBytes(amount, 4)) throw new Mistake(`${amount} does not fit in 32 bits`, at);
  return Number(amount) | 0;
}

/** Unless the program points tp at the thread-local block, tp is 0 and an offset from it is an address. */
function threadRelative(value: Value, output: Output): Value {
  return output.threadBlock === undefined ? value : { amount: wordOf(value) - output.threadBlock };
}

function high(value: Value, site: number, output: Output): number {
  if (value.base) output.refer(site, 'lui', value.base);
  return upperBits(wordOf(value));
}

function relativeHigh(value: Value, site: number, output: Output): number {
  const distance = (wordOf(value) - site) | 0;
  output.refer(site, 'auipc', value.base, distance);
  return upperBits(distance);
}

function relativeLow(value: Value, _: number, output: Output): number {
  const distance = output.distanceAt(wordOf(value));
  if (distance !== undefined) return lowerBits(distance);
  const hint = 'write:  1: auipc a0, %pcrel_hi(symbol);  addi a0, a0, %pcrel_lo(1b)';
  throw new Mistake("'%pcrel_lo' takes the label of an 'auipc' that has '%pcrel_hi'", undefined, hint);
}

interface Relocation extends FieldRule {
  readonly part: 'upper' | 'number';
}

export const RELOCATIONS = new Map<string, Relocation>([
  ['hi', { part: 'upper', bits: high }],
  ['lo', { part: 'number', bits: (value) => lowerBits(wordOf(value)) }],
  ['pcrel_hi', { part: 'upper', bits: relativeHigh }],
  ['pcrel_lo', { part: 'number', bits: relativeLow, isLate: true }],
  ['got_pcrel_hi', { part: 'upper', bits: relativeHigh }],
  ['tprel_hi', { part: 'upper', bits: (value, site, out) => high(threadRelative(value, out), site, out) }],
  ['tprel_lo', { part: 'number', bits: (value, _, out) => lowerBits(wordOf(threadRelative(value, out))) }],
]);

/** A word of constant data that holds the address. */
function tableEntry(unit: Unit, target: Expression, at: number): Expression {
  const { previous, current } = unit.sections;
  unit.enter(unit.sections.named('.rodata.got'));
  unit.align({ bytes: 4 });
  const entry = unit.startBlock('.Lgot');
  emitValue(unit, target, 4, at);
  for (const chunk of [previous, current]) unit.enter(chunk);
  return entry;
}

/** The field's value if it is known by now, and otherwise how to work it out. */
export function relocated(
  unit: Unit,
  name: string,
  written: Expression,
  operand: Operand,
  at: number,
): number | LateField {
  const relocation = RELOCATIONS.get(name);
  if (!relocation) {
    const names = [...RELOCATIONS.keys()].map((each) => `%${each}`);
    const hint = name.startsWith('tls_')
      ? 'compile with -ftls-model=local-exec'
      : didYouMean(`%${name}`, names);
    throw new Mistake(`unknown relocation operator ${quoted(`%${name}`)}`, at, hint);
  }
  if (relocation.part !== operand.kind) {
    const home = relocation.part === 'upper' ? "'lui' or 'auipc'" : 'a 12-bit immediate or offset';
    throw new Mistake(`'%${name}' belongs in ${home}`, at);
  }
  if (isInteger(written) && (name === 'hi' || name === 'lo')) {
    return checked(operand, (name === 'hi' ? upperBits : lowerBits)(wordOf({ amount: written }, at)), at);
  }
  const target = name === 'got_pcrel_hi' ? tableEntry(unit, written, at) : written;
  return new LateField(unit, at, operand, target, relocation);
}

type PairUse = 'address' | 'jump' | 'call';

/** An `auipc` and the instruction that completes its address, in its field `low`. */
export class Pair extends Fixup {
  constructor(
    cursor: Cursor,
    at: number,
    private readonly low: Operand,
    private readonly target: Expression,
    private readonly use: PairUse,
  ) {
    super(cursor, at);
  }

  apply(site: number, output: Output): void {
    const value = output.evaluate(this.target);
    if (this.use !== 'address') noteJump(value, this.use === 'call');
    output.patch(site, U_IMMEDIATE, relativeHigh(value, site, output));
    output.patch(site + 4, this.low, wordOf(value) - site);
  }
}

export function emitPair(
  unit: Unit,
  words: readonly [number, number],
  low: Operand,
  target: Expression,
  at: number,
  use: PairUse = 'address',
): void {
  unit.chunk.fixups.push(new Pair(unit, at, low, target, use));
  for (const word of words) unit.chunk.put(4, word);
}
