// Follows the values that unoptimised code derives from its frame pointer, each as far as its statement goes.
import { Register } from '../../objects/registers.js';
import { constantAdded, isArgument, isSaved, type Line } from './code.js';

const { Sp, Fp } = Register;

/** Indexes count from the frame's base, and leave out every term that is not a constant. */
export interface Use {
  readonly kind: 'access' | 'stored' | 'argument' | 'other';
  readonly index: number;
  /** Such a term has been added. */
  readonly indexed: boolean;
  /** Of an access. */
  readonly address?: number;
  readonly callee?: number;
  /** The index that it is stored at, if that is in the frame. */
  readonly storedAt?: number;
}

/** An instruction that adds something to the frame pointer. */
export interface Origin {
  readonly address: number;
  readonly index: number;
  readonly indexed: boolean;
  readonly uses: Use[];
}

export interface Prologue {
  /** The index that the frame pointer has. */
  readonly framePointer: number;
  /** Where the saved registers end and the variables begin. GCC counts from here, and no variable starts here. */
  readonly localsTop: number;
  readonly length: number;
}

/** Undefined for a function that keeps no frame pointer. */
export function prologueOf(lines: readonly Line[]): Prologue | undefined {
  const length = lines.findIndex((line) => line.rd === Fp || line.flow !== 'next') + 1;
  const [lowering, setting] = [lines[0], lines.at(length - 1)!].map(constantAdded);
  if (
    length < 3 ||
    lines[0].rd !== Sp ||
    lowering?.[0] !== Sp ||
    setting?.[0] !== Sp ||
    lines[length - 1].rd !== Fp
  )
    return undefined;
  const saves = lines.slice(1, length - 1);
  if (saves.some(({ instruction, rs1 }) => !instruction.effect.kind.endsWith('store') || rs1 !== Sp))
    return undefined;
  const lowest = lowering[1] + Math.min(...saves.map(({ immediate }) => immediate));
  return { framePointer: lowering[1] + setting[1], localsTop: lowest & -16, length };
}

type Held =
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'unknown'; readonly lastAdded?: number }
  | {
      readonly kind: 'derived';
      readonly origin: Origin;
      readonly index: number;
      readonly indexed: boolean;
      read: boolean;
    };

const UNKNOWN: Held = { kind: 'unknown' };
const ZERO: Held = { kind: 'constant', value: 0 };

export function originsIn(lines: readonly Line[], { framePointer, length }: Prologue): Origin[] {
  const origins: Origin[] = [];
  const held = new Map<number, Held>();
  const valueIn = (register: number): Held => (register === 0 ? ZERO : (held.get(register) ?? UNKNOWN));

  const use = (value: Held, kind: Use['kind'], more: Partial<Use> = {}): void => {
    if (value.kind !== 'derived') return;
    value.read = true;
    value.origin.uses.push({ kind, index: value.index, indexed: value.indexed, ...more });
  };
  const forgetAll = (call?: Line): void => {
    for (const [register, value] of held) {
      if (call && isSaved(register)) continue;
      if (value.kind === 'derived' && !value.read)
        use(value, call && isArgument(register) ? 'argument' : 'other', { callee: call?.callee });
      held.delete(register);
    }
  };
  const sum = ({ address }: Line, register: number, term: Held): Held => {
    const value = valueIn(register);
    const constant = term.kind === 'constant' ? term.value : undefined;
    if (register === Fp) {
      const index = framePointer + (constant ?? (term.kind === 'unknown' ? (term.lastAdded ?? NaN) : NaN));
      const origin = { address, index, indexed: constant === undefined, uses: [] };
      origins.push(origin);
      return { kind: 'derived', origin, index, indexed: origin.indexed, read: false };
    }
    if (value.kind === 'derived') {
      value.read = true;
      use(term, 'other');
      return {
        ...value,
        index: value.index + (constant ?? 0),
        indexed: value.indexed || constant === undefined,
        read: false,
      };
    }
    if (constant === undefined) return UNKNOWN;
    return value.kind === 'constant'
      ? { kind: 'constant', value: (value.value + constant) | 0 }
      : { kind: 'unknown', lastAdded: constant };
  };
  const isBase = (register: number): boolean => register === Fp || valueIn(register).kind === 'derived';

  const resultOf = (line: Line): Held => {
    const { name, instruction, rs1, rs2, immediate } = line;
    if (line.rd === Sp || line.rd === Fp) return UNKNOWN;
    if (name === 'lui') return { kind: 'constant', value: immediate };
    if (name === 'addi') return sum(line, rs1, { kind: 'constant', value: immediate });
    if (name === 'add')
      return isBase(rs2) || valueIn(rs1).kind === 'constant'
        ? sum(line, rs2, valueIn(rs1))
        : sum(line, rs1, valueIn(rs2));
    if (rs2 !== 0 && isBase(rs2) && /^sh.add$/.test(name)) return sum(line, rs2, UNKNOWN);
    const base = valueIn(rs1);
    if (base.kind !== 'derived' && valueIn(rs2).kind !== 'derived') return UNKNOWN;
    const accesses = 'width' in instruction.effect;
    use(
      base,
      accesses ? 'access' : 'other',
      accesses && base.kind === 'derived' ? { index: base.index + immediate, address: line.address } : {},
    );
    const storedAt =
      rs1 === Fp ? framePointer + immediate : base.kind === 'derived' ? base.index + immediate : undefined;
    use(valueIn(rs2), accesses && rs1 !== Sp ? 'stored' : 'other', { storedAt });
    return UNKNOWN;
  };

  for (const line of lines.slice(length)) {
    if (line.isTarget) forgetAll();
    const result = resultOf(line);
    // A saved register may be a `register` variable, whose value is the program's and not the compiler's.
    if (result === UNKNOWN || (isSaved(line.rd) && result.kind === 'constant')) held.delete(line.rd);
    else if (line.rd !== 0) held.set(line.rd, result);
    if (line.flow !== 'next') forgetAll(line.flow === 'call' ? line : undefined);
  }
  return origins;
}
