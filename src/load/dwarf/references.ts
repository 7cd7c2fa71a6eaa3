// Entries that refer to others.
import { Form, numberIn } from './forms.js';
import { Attribute, type Entry } from './units.js';

/** An inlined copy names its abstract function, which may name its declaration. */
const LONGEST_ORIGIN_CHAIN = 4;

/** Finds the entry at an offset of .debug_info, which `from` has named. */
export type EntryAt = (offset: number, from: Entry) => Entry | undefined;

function follow(entry: Entry, attribute: Attribute, entryAt: EntryAt): Entry | undefined {
  const reference = entry.values.get(attribute);
  const offset = numberIn(reference);
  if (offset === undefined) return undefined;
  return entryAt(reference?.form === Form.SectionReference ? offset : entry.unit.offset + offset, entry);
}

/** The entry itself, or the one that it inherits the attribute from. */
export function holderOf(first: Entry, attribute: Attribute, entryAt: EntryAt): Entry | undefined {
  let entry: Entry | undefined = first;
  for (let step = 0; entry && step <= LONGEST_ORIGIN_CHAIN; step++) {
    if (entry.values.has(attribute)) return entry;
    entry =
      follow(entry, Attribute.AbstractOrigin, entryAt) ?? follow(entry, Attribute.Specification, entryAt);
  }
  return undefined;
}

export function typeEntryOf(entry: Entry, entryAt: EntryAt): Entry | undefined {
  const holder = holderOf(entry, Attribute.Type, entryAt);
  return holder && follow(holder, Attribute.Type, entryAt);
}
