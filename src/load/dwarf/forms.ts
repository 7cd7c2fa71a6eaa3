// How the value of an attribute is stored, in DWARF 2 to 5.
import { Cursor, MalformedDwarf, type DebugSections } from './cursor.js';

export enum Form {
  Address = 0x01,
  Block2 = 0x03,
  Block4 = 0x04,
  String = 0x08,
  Block = 0x09,
  Block1 = 0x0a,
  Signed = 0x0d,
  StringPointer = 0x0e,
  SectionReference = 0x10,
  Indirect = 0x16,
  Expression = 0x18,
  LineStringPointer = 0x1f,
  ImplicitConstant = 0x21,
  LocationListIndex = 0x22,
  RangeListIndex = 0x23,
}

export const STRING_INDEX_FORMS = [0x1a, 0x25, 0x26, 0x27, 0x28];
export const ADDRESS_INDEX_FORMS = [0x1b, 0x29, 0x2a, 0x2b, 0x2c];

/** The forms that are an unsigned number of a fixed width, by that width. */
const FORMS_BY_WIDTH: Readonly<Record<number, readonly number[]>> = {
  0: [0x19],
  1: [0x0b, 0x0c, 0x11, 0x25, 0x29],
  2: [0x05, 0x12, 0x26, 0x2a],
  3: [0x27, 0x2b],
  4: [0x01, 0x06, 0x0e, 0x10, 0x13, 0x17, 0x1c, 0x1d, 0x1f, 0x28, 0x2c],
  8: [0x07, 0x14, 0x20, 0x24],
  16: [0x1e],
};
const WIDTHS = new Map(
  Object.entries(FORMS_BY_WIDTH).flatMap(([width, forms]) =>
    forms.map((form) => [form, Number(width)] as const),
  ),
);
const LEB_FORMS = [0x0f, 0x15, 0x1a, 0x1b, 0x22, 0x23];

/** A value as it is stored: a number may be an offset or an index, as its form says. */
export interface Value {
  readonly form: number;
  readonly content: number | string | Cursor;
}

function readContent(cursor: Cursor, form: number): Value['content'] {
  const width = WIDTHS.get(form);
  if (width !== undefined) return cursor.unsigned(width);
  if (LEB_FORMS.includes(form)) return cursor.leb();
  switch (form) {
    case Form.Signed:
      return cursor.leb(true);
    case Form.String:
      return cursor.string();
    case Form.Block1:
      return cursor.part(cursor.unsigned(1));
    case Form.Block2:
      return cursor.part(cursor.unsigned(2));
    case Form.Block4:
      return cursor.part(cursor.unsigned(4));
    case Form.Block:
    case Form.Expression:
      return cursor.part(cursor.leb());
    default:
      throw new MalformedDwarf();
  }
}

/** Undefined for a form whose size varies. */
export const widthOf = (form: number): number | undefined =>
  form === Form.ImplicitConstant ? 0 : WIDTHS.get(form);

export function readValue(cursor: Cursor, declaredForm: number): Value {
  const form = declaredForm === Form.Indirect ? cursor.leb() : declaredForm;
  return { form, content: readContent(cursor, form) };
}

export function numberIn(value: Value | undefined): number | undefined {
  return typeof value?.content === 'number' ? value.content : undefined;
}

/** A string that needs no unit to be found. */
export function stringIn({ form, content }: Value, sections: DebugSections): string | undefined {
  if (typeof content !== 'number') return typeof content === 'string' ? content : undefined;
  if (form !== Form.StringPointer && form !== Form.LineStringPointer) return undefined;
  return new Cursor(
    sections(form === Form.StringPointer ? '.debug_str' : '.debug_line_str'),
    content,
  ).string();
}
