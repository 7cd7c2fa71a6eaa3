// The compilation units of .debug_info, and the entries in them.
import { Cursor, MalformedDwarf, asFarAsReadable, type DebugSections } from './cursor.js';
// prettier-ignore
import {
  ADDRESS_INDEX_FORMS, Form, STRING_INDEX_FORMS, numberIn, readValue, stringIn, widthOf, type Value,
} from './forms.js';

export enum Attribute {
  Sibling = 0x01,
  Location = 0x02,
  Name = 0x03,
  ByteSize = 0x0b,
  BitOffset = 0x0c,
  BitSize = 0x0d,
  LineProgram = 0x10,
  LowPc = 0x11,
  HighPc = 0x12,
  Directory = 0x1b,
  Constant = 0x1c,
  Producer = 0x25,
  UpperBound = 0x2f,
  AbstractOrigin = 0x31,
  Artificial = 0x34,
  Count = 0x37,
  MemberLocation = 0x38,
  DeclaredFile = 0x3a,
  DeclaredLine = 0x3b,
  Declaration = 0x3c,
  Encoding = 0x3e,
  FrameBase = 0x40,
  Specification = 0x47,
  Type = 0x49,
  Ranges = 0x55,
  CallFile = 0x58,
  CallLine = 0x59,
  DataBitOffset = 0x6b,
  StringOffsetsBase = 0x72,
  AddressBase = 0x73,
  RangeListsBase = 0x74,
}

export const ADDRESS_BYTES = 4;

export interface Entry {
  readonly unit: Unit;
  /** In .debug_info. */
  readonly offset: number;
  /** Where its first child starts, if it has any. */
  readonly end: number;
  readonly hasChildren: boolean;
  /** The offset of the entry that it lies in. */
  readonly parent?: number;
  readonly tag: number;
  readonly values: ReadonlyMap<Attribute, Value>;
}

export interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly fields: readonly {
    readonly attribute: number;
    readonly form: number;
    readonly width?: number;
    readonly constant?: Value;
  }[];
}

function readAbbreviations(cursor: Cursor): Map<number, Abbreviation> {
  const abbreviations = new Map<number, Abbreviation>();
  for (let code = cursor.leb(); code !== 0; code = cursor.leb()) {
    const tag = cursor.leb();
    const hasChildren = cursor.unsigned(1) !== 0;
    const fields = [];
    for (let attribute, form; (attribute = cursor.leb()) + (form = cursor.leb()) !== 0;) {
      const constant = form === Form.ImplicitConstant ? { form, content: cursor.leb(true) } : undefined;
      fields.push({ attribute, form, width: widthOf(form), constant });
    }
    abbreviations.set(code, { tag, hasChildren, fields });
  }
  return abbreviations;
}

export class Unit {
  readonly version: number;
  readonly root: Entry;
  private readonly abbreviations: ReadonlyMap<number, Abbreviation>;
  private readonly parents: number[] = [];

  constructor(
    readonly sections: DebugSections,
    readonly offset: number,
    private readonly body: Cursor,
  ) {
    this.version = body.unsigned(2);
    // Version 5 added the unit's type, and put the address size first.
    let addressBytes = this.version === 5 ? body.unsigned(2) >> 8 : undefined;
    this.abbreviations = readAbbreviations(new Cursor(sections('.debug_abbrev'), body.unsigned(4)));
    addressBytes ??= body.unsigned(1);
    const root = this.version >= 2 && this.version <= 5 && addressBytes === ADDRESS_BYTES && this.nextEntry();
    if (!root) throw new MalformedDwarf();
    this.root = root;
  }

  /** Reads on from the last entry read, which at first is the root. */
  nextEntry(): Entry | undefined {
    const { body } = this;
    while (!body.atEnd) {
      const entry = this.readEntry(body, this.parents.at(-1));
      if (!entry) this.parents.pop();
      else if (entry.hasChildren) this.parents.push(entry.offset);
      if (entry) return entry;
    }
    return undefined;
  }

  /** Reads one entry, wherever it is in this unit. */
  entryAt(offset: number): Entry | undefined {
    return this.readEntry(this.cursorAt(offset), undefined);
  }

  /** Reads these alone, as far as their links to their siblings allow. */
  childrenOf(parent: Entry, onlyTag?: number): Entry[] {
    return this.search(parent, ({ tag }) => onlyTag === undefined || tag === onlyTag, false);
  }

  /** The entries below `parent`, at any depth if `isDeep`, whose abbreviation is wanted. The others cost little. */
  search(parent: Entry, isWanted: (abbreviation: Abbreviation) => boolean, isDeep = true): Entry[] {
    const found: Entry[] = [];
    const cursor = this.cursorAt(parent.end);
    for (let depth = parent.hasChildren ? 1 : 0; depth > 0 && !cursor.atEnd;) {
      const offset = cursor.position;
      const abbreviation = this.readAbbreviation(cursor);
      if (abbreviation && (isDeep || depth === 1) && isWanted(abbreviation))
        found.push(this.readEntry(this.cursorAt(offset), depth === 1 ? parent.offset : undefined)!);
      const sibling = abbreviation ? this.skipValues(cursor, abbreviation) : 0;
      if (!abbreviation) depth--;
      else if (!isDeep && sibling > cursor.position) cursor.position = sibling;
      else if (abbreviation.hasChildren) depth++;
    }
    return found;
  }

  /** Returns the offset of the entry's sibling, or 0. */
  private skipValues(cursor: Cursor, { fields }: Abbreviation): number {
    let sibling = 0;
    for (let index = 0; index < fields.length; index++) {
      const { attribute, form, width } = fields[index];
      if (attribute === Attribute.Sibling && width !== 0)
        sibling = this.offset + (numberIn(readValue(cursor, form)) ?? 0);
      else if (width === undefined) readValue(cursor, form);
      else cursor.skip(width);
    }
    return sibling;
  }

  private cursorAt(offset: number): Cursor {
    if (offset <= this.offset) throw new MalformedDwarf();
    return new Cursor(this.sections('.debug_info'), offset, this.body.end);
  }

  /** Undefined at the end of a list of children. */
  private readAbbreviation(cursor: Cursor): Abbreviation | undefined {
    const code = cursor.leb();
    const abbreviation = this.abbreviations.get(code);
    if (!abbreviation && code !== 0) throw new MalformedDwarf();
    return abbreviation;
  }

  private readEntry(cursor: Cursor, parent: number | undefined): Entry | undefined {
    const offset = cursor.position;
    const abbreviation = this.readAbbreviation(cursor);
    if (!abbreviation) return undefined;
    const { tag, hasChildren, fields } = abbreviation;
    const values = new Map<Attribute, Value>();
    for (const { attribute, form, constant } of fields)
      values.set(attribute, constant ?? readValue(cursor, form));
    return { unit: this, offset, end: cursor.position, parent, tag, hasChildren, values };
  }

  /** The offset that the root gives under `attribute`. */
  base(attribute: Attribute): number {
    return numberIn(this.root.values.get(attribute)) ?? 0;
  }

  /** Word `index` of one of this unit's tables. */
  tableWord(section: string, base: Attribute, index: number): number {
    return new Cursor(this.sections(section), this.base(base) + 4 * index).unsigned(4);
  }

  indexedAddress(index: number): number {
    return this.tableWord('.debug_addr', Attribute.AddressBase, index);
  }

  /** Undefined for a value of another class. */
  address(value: Value | undefined): number | undefined {
    if (typeof value?.content !== 'number') return undefined;
    if (ADDRESS_INDEX_FORMS.includes(value.form)) return this.indexedAddress(value.content);
    return value.form === Form.Address ? value.content : undefined;
  }

  string(value: Value | undefined): string | undefined {
    if (!value || !STRING_INDEX_FORMS.includes(value.form)) return value && stringIn(value, this.sections);
    const content = this.tableWord('.debug_str_offsets', Attribute.StringOffsetsBase, numberIn(value) ?? 0);
    return stringIn({ form: Form.StringPointer, content }, this.sections);
  }
}

export function readUnits(sections: DebugSections): Unit[] {
  const units: Unit[] = [];
  const cursor = new Cursor(sections('.debug_info'));
  asFarAsReadable(() => {
    while (!cursor.atEnd) {
      const offset = cursor.position;
      const body = cursor.part(cursor.unsigned(4));
      asFarAsReadable(() => units.push(new Unit(sections, offset, body)));
    }
  });
  return units;
}
