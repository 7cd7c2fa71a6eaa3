// Where a variable is while the pc is at one address. Of DWARF's expressions, only the plain ones are followed.
import { Cursor, MalformedDwarf } from './cursor.js';
import { Form, numberIn } from './forms.js';
import { ADDRESS_BYTES, Attribute, type Entry, type Unit } from './units.js';

/** A base plus an offset, which is the variable's address unless `isValue`. */
export interface Piece {
  /** `frame` is sp as the routine found it. A `static` offset is a link address. */
  readonly base: 'frame' | 'static' | 'zero' | { readonly register: number };
  readonly offset: number;
  /** The sum leads to a word, which is used in its place. */
  readonly indirect?: boolean;
  readonly isValue?: boolean;
}

/** One piece for the whole variable, or one for each of its words. The optimiser may have dropped any. */
export type Location = readonly (Piece | undefined)[];

// prettier-ignore
enum Operation {
  Address = 0x03, Load = 0x06, Constant1 = 0x08, SignedConstant4 = 0x0d, Constant = 0x10, SignedConstant = 0x11,
  Literal0 = 0x30, Register0 = 0x50, Based0 = 0x70, FrameBased = 0x91, Piece = 0x93, Bytes = 0x9e, IsValue = 0x9f,
  IndexedAddress = 0xa1,
}

// prettier-ignore
enum ListItem { End, IndexedBase, IndexedPair, IndexedLength, OffsetPair, Default, Base, Pair, Length }

const NEW_BASE = 0xffffffff;
const MOST_WORDS = 64;

const constant = (offset: number): Piece => ({ base: 'zero', offset, isValue: true });

function constantWords(bytes: Cursor): Piece[] {
  const words: Piece[] = [];
  while (!bytes.atEnd && words.length < MOST_WORDS)
    words.push(constant(bytes.unsigned(Math.min(4, bytes.end - bytes.position))));
  return words;
}

/** An operation that starts a piece. */
function operand(operation: number, cursor: Cursor, unit: Unit): Piece | undefined {
  // Three runs of 32 operations carry a number of their own.
  const number = (operation - Operation.Literal0) & 31;
  const family = operation - number;
  if (family === Operation.Literal0) return { base: 'zero', offset: number };
  if (family === Operation.Register0) return { base: { register: number }, offset: 0, isValue: true };
  if (family === Operation.Based0) return { base: { register: number }, offset: cursor.leb(true) };
  if (operation >= Operation.Constant1 && operation <= Operation.SignedConstant4) {
    const width = 1 << ((operation - Operation.Constant1) >> 1);
    const [value, spare] = [cursor.unsigned(width), 32 - 8 * width];
    return { base: 'zero', offset: operation & 1 ? (value << spare) >> spare : value };
  }
  if (operation === Operation.Constant || operation === Operation.SignedConstant)
    return { base: 'zero', offset: cursor.leb(operation === Operation.SignedConstant) };
  if (operation === Operation.FrameBased) return { base: 'frame', offset: cursor.leb(true) };
  if (operation === Operation.Address) return { base: 'static', offset: cursor.unsigned(ADDRESS_BYTES) };
  if (operation === Operation.IndexedAddress)
    return { base: 'static', offset: unit.indexedAddress(cursor.leb()) };
  return undefined;
}

function readExpression(cursor: Cursor, unit: Unit): Location {
  const words: (Piece | undefined)[] = [];
  let piece: Piece | undefined;
  while (!cursor.atEnd && words.length < MOST_WORDS) {
    const operation = cursor.unsigned(1);
    if (operation === Operation.Bytes && words.length === 0) {
      const bytes = cursor.part(cursor.leb());
      return cursor.atEnd ? constantWords(bytes) : [];
    }
    if (operation === Operation.Piece) {
      if (cursor.leb() !== 4) break;
      words.push(piece);
      piece = undefined;
    } else if (piece && operation === Operation.IsValue) piece = { ...piece, isValue: true };
    else if (piece && operation === Operation.Load && !piece.indirect) piece = { ...piece, indirect: true };
    else if (piece || !(piece = operand(operation, cursor, unit))) return [...words, undefined];
    if (cursor.atEnd && piece) return [piece];
  }
  // The last is there to tell one word of a variable from the whole of it.
  return [...words, undefined];
}

/** .debug_loc, up to version 4. */
function findInPairs(cursor: Cursor, base: number, address: number): Cursor | undefined {
  for (;;) {
    const [start, end] = [cursor.unsigned(ADDRESS_BYTES), cursor.unsigned(ADDRESS_BYTES)];
    if (start === 0 && end === 0) return undefined;
    const expression = start === NEW_BASE ? undefined : cursor.part(cursor.unsigned(2));
    if (!expression) base = end;
    else if (address >= base + start && address < base + end) return expression;
  }
}

/** .debug_loclists, from version 5. */
function findInList(cursor: Cursor, base: number, address: number, unit: Unit): Cursor | undefined {
  for (let item: ListItem; (item = cursor.unsigned(1)) !== ListItem.End;) {
    if (item > ListItem.Length || item === ListItem.Default) throw new MalformedDwarf();
    const bound = (): number => {
      if (item === ListItem.OffsetPair) return base + cursor.leb();
      return item < ListItem.OffsetPair ? unit.indexedAddress(cursor.leb()) : cursor.unsigned(ADDRESS_BYTES);
    };
    const start = bound();
    if (item === ListItem.Base || item === ListItem.IndexedBase) {
      base = start;
      continue;
    }
    const end = item === ListItem.Length || item === ListItem.IndexedLength ? start + cursor.leb() : bound();
    const expression = cursor.part(cursor.leb());
    if (address >= start && address < end) return expression;
  }
  return undefined;
}

/** Whether the variable stays in one place for all its life. */
export const isSettled = ({ values }: Entry): boolean =>
  values.get(Attribute.Location)?.content instanceof Cursor;

export function locationAt({ unit, values }: Entry, address: number): Location {
  const fixed = values.get(Attribute.Constant)?.content;
  if (fixed instanceof Cursor) return constantWords(fixed.copy());
  if (typeof fixed === 'number') {
    const words = [constant(fixed | 0), constant(Math.floor(fixed / 2 ** 32))];
    return Number.isSafeInteger(fixed) ? words : [];
  }
  const value = values.get(Attribute.Location);
  if (value?.content instanceof Cursor) return readExpression(value.content.copy(), unit);
  const offset = numberIn(value);
  if (offset === undefined || value?.form === Form.LocationListIndex) return [];
  const base = unit.address(unit.root.values.get(Attribute.LowPc)) ?? 0;
  const expression =
    unit.version < 5
      ? findInPairs(new Cursor(unit.sections('.debug_loc'), offset), base, address)
      : findInList(new Cursor(unit.sections('.debug_loclists'), offset), base, address, unit);
  return expression ? readExpression(expression, unit) : [];
}
