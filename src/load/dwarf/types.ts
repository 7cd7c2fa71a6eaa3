// The types of C variables, as far as showing a value needs them.
import { once } from '../../isa/define.js';
import { asFarAsReadable } from './cursor.js';
import { Form, numberIn } from './forms.js';
import { ADDRESS_BYTES, Attribute, type Entry } from './units.js';

export interface IntegerType {
  readonly kind: 'integer';
  readonly size: number;
  readonly signed: boolean;
  readonly character?: boolean;
  /** Plain `char`. An array of signed or unsigned ones holds numbers. */
  readonly text?: boolean;
  /** Of an enumeration or a bool, by signed 32-bit value. */
  readonly names?: ReadonlyMap<number, string>;
  /** For a bit field: where it lies, from the lowest bit of its first byte. */
  readonly bits?: { readonly shift: number; readonly width: number };
}

export interface Member {
  /** Absent for an anonymous struct or union. */
  readonly name?: string;
  readonly offset: number;
  readonly type: CType;
}

/** Parts are found on first use, as a type may lead back to itself. */
export type CType =
  | IntegerType
  | { readonly kind: 'float'; readonly size: number }
  | { readonly kind: 'pointer'; readonly size: number; readonly target: () => CType }
  | { readonly kind: 'array'; readonly size?: number; readonly count?: number; readonly element: CType }
  | { readonly kind: 'record'; readonly size?: number; readonly members: () => readonly Member[] }
  | { readonly kind: 'opaque'; readonly size?: number };

/** How the entries of .debug_info hang together. */
export interface EntryTree {
  childrenOf(entry: Entry): readonly Entry[];
  nameOf(entry: Entry): string | undefined;
  typeOf(entry: Entry): Entry | undefined;
}

// prettier-ignore
enum Tag {
  Array = 0x01, Enumeration = 0x04, Member = 0x0d, Pointer = 0x0f, Struct = 0x13, Typedef = 0x16, Union = 0x17,
  Base = 0x24, Const = 0x26, Volatile = 0x35, Restrict = 0x37, Atomic = 0x47,
}

// prettier-ignore
enum Encoding { Boolean = 2, Float = 4, Signed, SignedCharacter, Unsigned, UnsignedCharacter }

const TRANSPARENT = [Tag.Typedef, Tag.Const, Tag.Volatile, Tag.Restrict, Tag.Atomic];
const TRUTH = new Map(['false', 'true'].entries());
const OPAQUE: CType = { kind: 'opaque' };
const WIDEST_INTEGER = 8;

/** Bad input may make typedefs a ring, or give an array any number of dimensions. */
const DEEPEST_TYPE = 32;

const numberAt = ({ values }: Entry, attribute: Attribute): number | undefined =>
  numberIn(values.get(attribute));

export const enumeratorValue = (entry: Entry): number => (numberAt(entry, Attribute.Constant) ?? 0) | 0;

function baseType(entry: Entry): CType {
  const size = numberAt(entry, Attribute.ByteSize);
  const encoding = numberAt(entry, Attribute.Encoding) ?? Encoding.Signed;
  if (encoding === Encoding.Float && (size === 4 || size === 8)) return { kind: 'float', size };
  const integral = encoding === Encoding.Boolean || (encoding > Encoding.Float && encoding in Encoding);
  if (!integral || !size || size < 1 || size > WIDEST_INTEGER) return { kind: 'opaque', size };
  return {
    kind: 'integer',
    size,
    signed: encoding === Encoding.Signed || encoding === Encoding.SignedCharacter,
    character: encoding === Encoding.SignedCharacter || encoding === Encoding.UnsignedCharacter,
    names: encoding === Encoding.Boolean ? TRUTH : undefined,
  };
}

function memberOf(tree: EntryTree, entry: Entry): Member {
  const [name, type] = [tree.nameOf(entry), typeOf(tree, entry)];
  const offset = numberAt(entry, Attribute.MemberLocation) ?? 0;
  const width = numberAt(entry, Attribute.BitSize);
  if (width === undefined || type.kind !== 'integer') return { name, offset, type };
  // Before version 5, the offset counts down from the highest bit of the field's unit.
  const first =
    numberAt(entry, Attribute.DataBitOffset) ??
    8 * (offset + type.size) - (numberAt(entry, Attribute.BitOffset) ?? 0) - width;
  if (width < 1 || width > 8 * WIDEST_INTEGER) return { name, offset, type: OPAQUE };
  const bits = { shift: first & 7, width };
  const size = Math.ceil((bits.shift + width) / 8);
  return { name, offset: first >> 3, type: { ...type, character: false, size, bits } };
}

/** The length of a variable-length array is an expression or another entry, and is left unknown. */
function countOf({ values }: Entry): number | undefined {
  const bound = values.get(Attribute.Count) ?? values.get(Attribute.UpperBound);
  const isReference = bound && bound.form >= Form.SectionReference && bound.form < Form.Indirect;
  const number = isReference ? undefined : numberIn(bound);
  return number === undefined ? undefined : Math.max(0, number + Number(!values.has(Attribute.Count)));
}

function arrayOf(element: CType, dimension: Entry): CType {
  const count = countOf(dimension);
  const size = count === undefined || element.size === undefined ? undefined : count * element.size;
  return { kind: 'array', size, count, element };
}

function readType(tree: EntryTree, entry: Entry, depth: number): CType {
  const children = tree.childrenOf(entry);
  if (TRANSPARENT.includes(entry.tag)) return typeOf(tree, entry, depth + 1);
  switch (entry.tag) {
    case Tag.Base: {
      const type = baseType(entry);
      return type.kind === 'integer' && tree.nameOf(entry) === 'char' ? { ...type, text: true } : type;
    }
    case Tag.Enumeration: {
      const type = baseType(entry);
      const named = children.map((child) => [enumeratorValue(child), tree.nameOf(child) ?? '?'] as const);
      return type.kind === 'integer' ? { ...type, character: false, names: new Map(named.reverse()) } : type;
    }
    case Tag.Pointer:
      return { kind: 'pointer', size: ADDRESS_BYTES, target: once(() => typeOf(tree, entry)) };
    case Tag.Array:
      return children.slice(0, DEEPEST_TYPE).reduceRight(arrayOf, typeOf(tree, entry, depth + 1));
    case Tag.Struct:
    case Tag.Union: {
      const size = numberAt(entry, Attribute.ByteSize);
      const members = once(() =>
        children.filter(({ tag }) => tag === Tag.Member).map((child) => memberOf(tree, child)),
      );
      return size === undefined ? OPAQUE : { kind: 'record', size, members };
    }
    default:
      return OPAQUE;
  }
}

/** The type that an entry says it has. */
export function typeOf(tree: EntryTree, typed: Entry, depth = 0): CType {
  let type = OPAQUE;
  const entry = depth < DEEPEST_TYPE ? tree.typeOf(typed) : undefined;
  if (entry) asFarAsReadable(() => (type = readType(tree, entry, depth)));
  return type;
}
