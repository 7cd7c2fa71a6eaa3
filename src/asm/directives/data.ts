import { fitsBytes } from '../expressions/arithmetic.js';
import { isInteger, type Expression } from '../expressions/expression.js';
import { digitsOf } from '../expressions/parse.js';
import { Gap, LateFill, LateLeb128, LateValue, bytesOf, checkedCount, leb128 } from '../late-data.js';
import { LIMITS } from '../limits.js';
import { Mistake } from '../mistakes.js';
import type { Scanner } from '../scanner.js';
import type { Unit } from '../unit.js';
import { orHeaderWords } from './board-headers.js';
import type { Directive, Directives } from './directive.js';

/** With no dialect, `1 -2` is two values only if both are numbers and the list has no commas. */
const NUMBER_BEFORE_SIGNED = /[-+]?(?:\d\w*|'.')(?=\s+[-+]\d)/y;
const LONE_NUMBER = /(-?)\s*(\d\w*)(?=\s*(?:,|$))/y;
const FLOAT = /[-+]?(?:inf(?:inity)?|nan|(?:0[fde](?=[-+.\d]))?[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)/iy;

function emitRepeated(unit: Unit, pattern: Uint8Array, count = 1): void {
  const { chunk } = unit;
  const size = pattern.length * count;
  unit.claim(size);
  if (pattern.every((byte) => byte === 0)) chunk.length += size;
  else if (size > 0) {
    const start = chunk.reserve(size);
    chunk.bytes.set(pattern, start);
    for (let done = pattern.length; done < size; done *= 2) {
      chunk.bytes.copyWithin(start + done, start, start + Math.min(done, size - done));
    }
  }
}

export function emitValue(unit: Unit, expression: Expression, width: number, at?: number): void {
  unit.claim(width);
  if (typeof expression === 'number' && width <= 4 && fitsBytes(expression, width)) {
    return unit.chunk.put(width, expression);
  }
  if (isInteger(expression)) {
    const start = unit.chunk.reserve(width);
    return unit.chunk.bytes.set(bytesOf(expression, width, at), start);
  }
  unit.chunk.fixups.push(new LateValue(unit, at, expression, width));
  unit.chunk.reserve(width);
}

function countOf(unit: Unit, scanner: Scanner): number {
  const at = scanner.position;
  return checkedCount(unit.integer(scanner, 'the count'), at);
}

function listItem(unit: Unit, scanner: Scanner, hasCommas: boolean): Expression {
  const { spacedSign } = unit.syntax;
  const start = scanner.position;
  const item = unit.expression(scanner, spacedSign !== 'is-operator');
  if (spacedSign || !scanner.atSpacedSign) return item;
  NUMBER_BEFORE_SIGNED.lastIndex = start;
  const isWhole = !hasCommas && NUMBER_BEFORE_SIGNED.test(scanner.text);
  const [message, hint] = isWhole
    ? [
        'this sign is taken to start another value, as in RARS',
        'GNU as takes it for an operator: for that, add --dialect gnu',
      ]
    : [
        'this sign is taken for an operator, as in GNU as',
        'in RARS it starts another value: for that, add --dialect rars',
      ];
  unit.doubt('spaced-sign', new Mistake(message, scanner.position, hint));
  if (isWhole) return item;
  scanner.moveTo(start);
  return unit.expression(scanner);
}

function integers(width: number, alignsItself = false): Directive {
  return (unit, scanner) => {
    unit.beginData(width, alignsItself);
    const hasCommas = scanner.text.includes(',');
    while (!scanner.atEnd) {
      const at = scanner.position;
      const value = listItem(unit, scanner, hasCommas);
      // RARS repeats a value with `value : count`.
      if (!scanner.take(':')) emitValue(unit, value, width, at);
      else if (isInteger(value)) emitRepeated(unit, bytesOf(value, width, at), countOf(unit, scanner));
      else {
        const count = countOf(unit, scanner);
        unit.assembly.reader.budget.spend(count, 0);
        for (let i = 0; i < count; i++) emitValue(unit, value, width, at);
      }
      scanner.take(',');
    }
  };
}

function floats(width: 4 | 8): Directive {
  return (unit, scanner) => {
    unit.beginData(width, true);
    while (!scanner.atEnd) {
      FLOAT.lastIndex = scanner.position;
      const text = FLOAT.exec(scanner.text)?.[0];
      if (text === undefined) throw scanner.unexpected('a decimal number');
      scanner.moveTo(FLOAT.lastIndex);
      if (!scanner.afterSpace && /^[\w.]/.test(scanner.text.charAt(scanner.position)))
        throw new Mistake('this is not a decimal number', FLOAT.lastIndex - text.length);
      const value = Number(text.replace(/(?<=^[-+]?)0[fde]/i, '').replace(/inf.*/i, 'Infinity'));
      const { buffer } = width === 4 ? Float32Array.of(value) : Float64Array.of(value);
      emitRepeated(unit, new Uint8Array(buffer), scanner.take(':') ? countOf(unit, scanner) : 1);
      scanner.take(',');
    }
  };
}

/** Expressions have 64 bits, so only a number as it is written can fill the upper half. */
function octa(unit: Unit, scanner: Scanner): void {
  unit.beginData(16);
  do {
    const at = scanner.position;
    LONE_NUMBER.lastIndex = at;
    const match = LONE_NUMBER.exec(scanner.text);
    if (match) scanner.moveTo(LONE_NUMBER.lastIndex);
    const size = BigInt(match ? digitsOf(match[2], at) : unit.integer(scanner, 'the value'));
    if (size < 0) throw new Mistake('expressions have only 64 bits: write this value as one number', at);
    if (size >> 128n) throw new Mistake('this number needs more than 128 bits', at);
    emitRepeated(unit, bytesOf(match?.[1] ? -size : size, 16));
  } while (scanner.more());
}

/** As in GNU as, each byte of the text is widened. */
function widened(bytes: Uint8Array, width: number): Uint8Array {
  const wide = new Uint8Array(bytes.length * width);
  bytes.forEach((byte, i) => (wide[i * width] = byte));
  return wide;
}

function checkUnicodeEscapes({ text }: Scanner): void {
  const short = [...text.matchAll(/\\(?:u[\da-fA-F]{4}|.)/g)].find(([escape]) => escape === '\\u');
  if (short) throw new Mistake("'\\u' takes four hexadecimal digits", short.index);
}

function strings(terminated: boolean, width = 1): Directive {
  return (unit, scanner) => {
    unit.beginData(1);
    if (unit.syntax.checksUnicodeEscapes) checkUnicodeEscapes(scanner);
    do {
      do emitRepeated(unit, widened(scanner.stringBytes(), width));
      while (scanner.sees('"') && unit.syntax.spacedSign !== 'starts-value');
      if (terminated) emitValue(unit, 0, width);
    } while (scanner.sees('"') || (scanner.take(',') && !scanner.atEnd));
  };
}

function fillByte(unit: Unit, scanner: Scanner): number {
  return scanner.more() ? unit.integerBetween(scanner, 'the byte to fill with', -128, 255) : 0;
}

function space(unit: Unit, scanner: Scanner): void {
  unit.beginData(1);
  const at = scanner.position;
  const size = unit.expression(scanner);
  const value = fillByte(unit, scanner);
  if (isInteger(size)) emitRepeated(unit, Uint8Array.of(value), checkedCount(size, at));
  else unit.chunk.addPiece(new LateFill(unit, at, size, { value, width: 1 }));
}

export function origin(unit: Unit, scanner: Scanner): void {
  const at = scanner.position;
  const target = unit.expression(scanner);
  unit.beginData(1);
  unit.chunk.addPiece(new Gap(unit, at, target, fillByte(unit, scanner)));
}

function variableLength(signed: boolean): Directive {
  return (unit, scanner) => {
    unit.beginData(1);
    do {
      const at = scanner.position;
      const value = unit.expression(scanner);
      if (isInteger(value)) emitRepeated(unit, Uint8Array.from(leb128(value, signed)));
      else unit.chunk.addPiece(new LateLeb128(unit, at, value, signed));
    } while (scanner.more());
  };
}

function alignment(isPower: boolean, width = 1): Directive {
  return (unit, scanner) => {
    const at = scanner.position;
    const most = isPower ? Math.log2(LIMITS.alignment) : LIMITS.alignment;
    const amount = unit.integerBetween(scanner, isPower ? 'the power of two' : 'the alignment', 0, most);
    const bytes = isPower ? 2 ** amount : amount || 1;
    if (bytes & (bytes - 1)) throw new Mistake(`an alignment must be a power of two, not ${bytes}`, at);
    const hasFiller = scanner.more() && !scanner.sees(',');
    const filler = hasFiller ? { value: Number(unit.integer(scanner, 'the filler')), width } : undefined;
    const limit = scanner.more() ? countOf(unit, scanner) || undefined : undefined;
    if (amount === 0 && isPower) unit.alignsData = false;
    else unit.align({ bytes, filler, most: limit });
  };
}

/** A line of bare values continues one of these, as in RARS. */
export const LISTS: Directives = {
  '.byte': integers(1),
  '.half': integers(2, true),
  '.word': orHeaderWords(integers(4, true)),
  '.dword': integers(8, true),
  '.dc.b': integers(1),
  '.2byte .short .hword .dc.w': integers(2),
  '.4byte .long .int .dc.l .dc.a': integers(4),
  '.8byte .quad': integers(8),
  '.octa': octa,
  '.float .single': floats(4),
  '.double': floats(8),
  '.ascii': strings(false),
  '.asciz .asciiz .string .string8': strings(true),
  '.string16': strings(true, 2),
  '.string32': strings(true, 4),
};

export const DATA: Directives = {
  '.space .skip .zero': space,
  '.org': origin,
  '.uleb128': variableLength(false),
  '.sleb128': variableLength(true),
  '.align': (unit, scanner) => alignment(!unit.syntax.alignsByBytes)(unit, scanner),
  '.p2align': alignment(true),
  '.p2alignw': alignment(true, 2),
  '.p2alignl': alignment(true, 4),
  '.balign': alignment(false),
  '.balignw': alignment(false, 2),
  '.balignl': alignment(false, 4),
  '.fill'(unit, scanner) {
    const at = scanner.position;
    const count = unit.expression(scanner);
    const width = scanner.more() ? unit.integerBetween(scanner, 'the size', 0, 8) : 1;
    const value = scanner.more() ? unit.integer(scanner, 'the value') : 0;
    unit.beginData(width);
    // As in GNU as, only the value's low 4 bytes count.
    const low = Number(BigInt.asUintN(32, BigInt(value)));
    if (isInteger(count)) emitRepeated(unit, bytesOf(low, 8).subarray(0, width), checkedCount(count, at));
    else unit.chunk.addPiece(new LateFill(unit, at, count, { value: low, width }));
  },
  '.incbin'(unit, scanner) {
    const { content } = unit.assembly.reader.find(scanner.string(), unit.statement);
    const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
    const skipped = scanner.more() ? unit.integerBetween(scanner, 'the bytes to skip', 0, bytes.length) : 0;
    const left = bytes.length - skipped;
    const count = scanner.more() ? unit.integerBetween(scanner, 'the count', 0, left) : left;
    unit.beginData(1);
    emitRepeated(unit, bytes.subarray(skipped, skipped + count));
  },
};
