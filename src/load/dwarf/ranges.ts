// The addresses that an entry's code covers.
import { Cursor, MalformedDwarf } from './cursor.js';
import { Form, numberIn } from './forms.js';
import { ADDRESS_BYTES, Attribute, type Entry, type Unit } from './units.js';

type Bounds = readonly [start: number, end: number];

const NEW_BASE = 0xffffffff;

enum ListItem {
  End,
  IndexedBase,
  IndexedPair,
  IndexedLength,
  OffsetPair,
  Base,
  Pair,
  Length,
}

/** .debug_ranges, up to version 4. */
function readPairs(cursor: Cursor, base: number): Bounds[] {
  const ranges: Bounds[] = [];
  for (;;) {
    const [start, end] = [cursor.unsigned(ADDRESS_BYTES), cursor.unsigned(ADDRESS_BYTES)];
    if (start === 0 && end === 0) return ranges;
    if (start === NEW_BASE) base = end;
    else ranges.push([base + start, base + end]);
  }
}

/** .debug_rnglists, from version 5. */
function readList(cursor: Cursor, base: number, unit: Unit): Bounds[] {
  const ranges: Bounds[] = [];
  for (let item: ListItem; (item = cursor.unsigned(1)) !== ListItem.End;) {
    if (item > ListItem.Length) throw new MalformedDwarf();
    const address = (): number => {
      if (item === ListItem.OffsetPair) return base + cursor.leb();
      return item < ListItem.OffsetPair ? unit.indexedAddress(cursor.leb()) : cursor.unsigned(ADDRESS_BYTES);
    };
    const start = address();
    if (item === ListItem.Base || item === ListItem.IndexedBase) base = start;
    else if (item === ListItem.Length || item === ListItem.IndexedLength)
      ranges.push([start, start + cursor.leb()]);
    else ranges.push([start, address()]);
  }
  return ranges;
}

export function rangesOf({ unit, values }: Entry): Bounds[] {
  const list = values.get(Attribute.Ranges);
  let offset = numberIn(list);
  if (offset === undefined) {
    const start = unit.address(values.get(Attribute.LowPc));
    const end = values.get(Attribute.HighPc);
    return start === undefined ? [] : [[start, unit.address(end) ?? start + (numberIn(end) ?? 0)]];
  }
  const base = unit.address(unit.root.values.get(Attribute.LowPc)) ?? 0;
  if (unit.version < 5) return readPairs(new Cursor(unit.sections('.debug_ranges'), offset), base);
  if (list?.form === Form.RangeListIndex) {
    offset =
      unit.base(Attribute.RangeListsBase) +
      unit.tableWord('.debug_rnglists', Attribute.RangeListsBase, offset);
  }
  return readList(new Cursor(unit.sections('.debug_rnglists'), offset), base, unit);
}
