import { type Operand, withOperand } from '../../isa/operand.js';
import { didYouMean } from '../../text/suggest.js';
import type { Output } from '../chunk.js';
import { emitValue } from '../directives/data.js';
import { fitsBytes } from '../expressions/arithmetic.js';
import type { Value } from '../expressions/evaluate.js';
import { type Expression, isInteger } from '../expressions/expression.js';
import { Mistake, quoted } from '../mistakes.js';
import type { Unit } from '../unit.js';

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
  output.refer(site, 'auipc', value.base);
  output.distances.set(site, distance);
  return upperBits(distance);
}

function relativeLow(value: Value, _: number, output: Output): number {
  const distance = output.distances.get(wordOf(value));
  if (distance !== undefined) return lowerBits(distance);
  const hint = 'write:  1: auipc a0, %pcrel_hi(symbol);  addi a0, a0, %pcrel_lo(1b)';
  throw new Mistake("'%pcrel_lo' takes the label of an 'auipc' that has '%pcrel_hi'", undefined, hint);
}

interface Relocation {
  readonly part: 'upper' | 'number';
  readonly bits: (value: Value, site: number, output: Output) => number;
}

const RELOCATIONS = new Map<string, Relocation>([
  ['hi', { part: 'upper', bits: high }],
  ['lo', { part: 'number', bits: (value) => lowerBits(wordOf(value)) }],
  ['pcrel_hi', { part: 'upper', bits: relativeHigh }],
  ['pcrel_lo', { part: 'number', bits: relativeLow }],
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
): number | ((site: number, output: Output) => number) {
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
    return (name === 'hi' ? upperBits : lowerBits)(wordOf({ amount: written }, at));
  }
  const target = name === 'got_pcrel_hi' ? tableEntry(unit, written, at) : written;
  return (site, output) => relocation.bits(output.evaluate(target), site, output);
}

/** An `auipc` and the instruction that completes its address, in its field `low`. */
export function emitPair(
  unit: Unit,
  [first, second]: readonly [number, number],
  low: Operand,
  target: Expression,
  at: number,
  onTarget?: (value: Value) => void,
): void {
  unit.defer(at, (site, output) => {
    const value = output.evaluate(target);
    onTarget?.(value);
    output.put(site, 4, first | (relativeHigh(value, site, output) << 12));
    output.put(site + 4, 4, withOperand(second, low, output.distances.get(site)!));
  });
  unit.chunk.reserve(8);
}
