/** The field of `Decoded` that an operand fills. */
export type Role = 'rd' | 'rs1' | 'rs2' | 'rs3' | 'fd' | 'fs1' | 'fs2' | 'fs3' | 'immediate' | 'extra';

/** Operands by role, as a programmer writes them: the immediate of `lui` is not shifted. */
export type OperandValues = Partial<Record<Role, number>>;

export type OperandKind =
  /** A register's number: see `registerNumber`. */
  | 'register'
  | 'number'
  /** The 20 bits of `lui`, `auipc` and `c.lui`, from 0 to 0xfffff. */
  | 'upper'
  /** Written as an address or label; its value is the distance in bytes from the instruction. */
  | 'target'
  /** A CSR's name or number: see `csrNumber`. */
  | 'csr'
  /** Letters out of `iorw`: see `fenceSet`. */
  | 'fence'
  /** One of the names of its `spelling`. Only its place tells it from a symbol, so no name is reserved. */
  | 'named';

/** The names that an operand may be: the floating-point registers, or the rounding modes. */
export interface Spelling {
  value(name: string): number | undefined;
  /** Empty for a value that goes without saying. */
  text(value: number): string;
  /** To follow "must be". */
  readonly wanted: string;
  readonly suggestions: readonly string[];
}

/** A run of a value's bits, and where the word keeps them. */
export interface Slice {
  readonly wordLow: number;
  readonly valueLow: number;
  readonly width: number;
}

export interface Operand {
  /** As the manual writes it. */
  readonly name: string;
  readonly kind: OperandKind;
  /** Absent where `Decoded` has no field for it, or where it means nothing, as the `ra` of `jlib`. */
  readonly role?: Role;
  readonly spelling?: Spelling;
  /** Empty where only one value is allowed, as the `sp` of `c.lwsp`. */
  readonly slices: readonly Slice[];
  /** The field's range. A signed `upper` operand writes its negative values as 0xfffe0 and up. */
  readonly min: number;
  readonly max: number;
  /** Values are multiples of this. */
  readonly step: number;
  /** Values in range that are reserved, or that belong to another instruction. */
  readonly except: readonly number[];
}

/**
 * Where a value's bits lie, as the specification's figures show it. Each key is the word's bit at which a
 * run starts, going down: a branch offset is `{ 31: '12|10:5', 11: '4:1|11' }`.
 */
export type Layout = Readonly<Record<number, string>>;

function slicesOf(layout: Layout): Slice[] {
  const slices: Slice[] = [];
  for (const [start, runs] of Object.entries(layout)) {
    let wordLow = Number(start) + 1;
    for (const run of runs.split('|')) {
      const [high, valueLow = high] = run.split(':').map(Number);
      const width = high - valueLow + 1;
      wordLow -= width;
      slices.push({ wordLow, valueLow, width });
    }
  }
  return slices;
}

export function unsigned(name: string, layout: Layout, rest: Partial<Operand> = {}): Operand {
  const slices = slicesOf(layout);
  const step = 1 << Math.min(...slices.map((slice) => slice.valueLow));
  const span = 1 << Math.max(...slices.map((slice) => slice.valueLow + slice.width));
  return {
    name,
    kind: 'number',
    role: 'immediate',
    slices,
    min: 0,
    max: span - step,
    step,
    except: [],
    ...rest,
  };
}

export function signed(name: string, layout: Layout, rest: Partial<Operand> = {}): Operand {
  const operand = unsigned(name, layout, rest);
  const half = (operand.max + operand.step) / 2;
  return { ...operand, min: -half, max: operand.max - half };
}

/** Any register, in the five bits from `high` down. */
export function register(role: Role, high: number, rest: Partial<Operand> = {}): Operand {
  return unsigned(role, { [high]: '4:0' }, { kind: 'register', role, ...rest });
}

/** Each name stands for its index, and is taken in any letter case. An empty one leaves a gap. */
export function nameList(wanted: string, names: readonly string[]): Spelling {
  return {
    value: (name) =>
      name && names.includes(name.toLowerCase()) ? names.indexOf(name.toLowerCase()) : undefined,
    text: (value) => names[value],
    wanted,
    suggestions: names.filter(Boolean),
  };
}

export function named(
  name: string,
  layout: Layout,
  spelling: Spelling,
  rest: Partial<Operand> = {},
): Operand {
  return unsigned(name, layout, { kind: 'named', role: undefined, spelling, ...rest });
}

/** A register that must be written although the word has no field for it. */
export function onlyRegister(name: string, number: number, role?: Role): Operand {
  return { name, kind: 'register', role, slices: [], min: number, max: number, step: 1, except: [] };
}

export function bitsOf(operand: Operand): number {
  return withOperand(0, operand, -1);
}

export function readOperand(word: number, operand: Operand): number {
  let value = 0;
  for (const { wordLow, valueLow, width } of operand.slices) {
    value |= ((word >>> wordLow) & ((1 << width) - 1)) << valueLow;
  }
  // Three-bit register fields start at x8.
  if (operand.min >= 0) return value + operand.min;
  if (value > operand.max) value += 2 * operand.min;
  return operand.kind === 'upper' ? value & 0xfffff : value;
}

/** The word, unsigned, with this operand replaced. Bits of the value that don't fit are dropped. */
export function withOperand(word: number, operand: Operand, value: number): number {
  for (const { wordLow, valueLow, width } of operand.slices) {
    const ones = (1 << width) - 1;
    word = (word & ~(ones << wordLow)) | (((value >> valueLow) & ones) << wordLow);
  }
  return word >>> 0;
}

export function accepts(operand: Operand, value: number): boolean {
  if (operand.kind === 'upper' && operand.min < 0) {
    if (value < 0 || value > 0xfffff) return false;
    value = (value << 12) >> 12;
  }
  return (
    value >= operand.min &&
    value <= operand.max &&
    value % operand.step === 0 &&
    !operand.except.includes(value)
  );
}

/** What `accepts` wants, to follow "must be": "a multiple of 4 from 0 to 124". */
export function allowedValues(operand: Operand): string {
  const { kind, min, max, step, except, spelling } = operand;
  if (spelling) return spelling.wanted;
  const but =
    except.length === 0 ? '' : ` other than ${kind === 'register' ? 'x' : ''}${except.join(' and x')}`;
  if (kind === 'register') {
    if (min === max) return operand.name;
    return min === 0 ? `a register${but}` : `one of x${min} to x${max} (s0, s1, a0 to a5)`;
  }
  if (kind === 'fence') return 'letters out of iorw, in that order';
  if (kind === 'upper') return min < 0 ? 'from 1 to 31, or from 0xfffe0 to 0xfffff' : 'from 0 to 0xfffff';
  return `${step > 1 ? `a multiple of ${step} ` : ''}from ${min} to ${max}${but}`;
}

const FENCE_LETTERS = [...'iorw'];

/** The value of a `fence` operand such as `rw`. The empty set is written `0`. */
export function fenceSet(text: string): number | undefined {
  if (text === '0') return 0;
  if (!/^(?=.)i?o?r?w?$/i.test(text)) return undefined;
  return FENCE_LETTERS.reduce((set, letter) => set * 2 + Number(text.toLowerCase().includes(letter)), 0);
}

export function fenceLetters(set: number): string {
  return FENCE_LETTERS.filter((_, index) => set & (8 >> index)).join('') || '0';
}
