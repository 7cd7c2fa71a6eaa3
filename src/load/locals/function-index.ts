// Finds a function in DWARF, and its variables, without reading the rest.
import { once } from '../../isa/define.js';
import type { Local } from '../../objects/locals.js';
import type { Range } from '../../objects/memory.js';
import { lastAtOrBelow } from '../../text/search.js';
import { asFarAsReadable } from '../dwarf/cursor.js';
import { isSettled, locationAt, type Piece } from '../dwarf/locations.js';
import type { Signature } from '../dwarf/parameters.js';
import { rangesOf } from '../dwarf/ranges.js';
import { holderOf, typeEntryOf, type EntryAt } from '../dwarf/references.js';
import { typeOf, type CType, type EntryTree } from '../dwarf/types.js';
import { Attribute, type Entry, type Unit } from '../dwarf/units.js';
import type { SourceLine } from '../program.js';

// prettier-ignore
enum Tag { Parameter = 0x05, Block = 0x0b, Ellipsis = 0x18, InlinedCall = 0x1d, Function = 0x2e, Variable = 0x34 }

const DEEPEST_BLOCK = 256;

export interface DeclaredLocal {
  readonly local: Local;
  readonly type: CType;
  /** Absent if it has no one place for all its life. */
  readonly piece?: Piece;
  /** The optimiser moves it from place to place. */
  readonly moves: boolean;
}

export interface DeclaredBody {
  readonly locals: readonly DeclaredLocal[];
  /** The ranges of its inner blocks, each block before those inside it. */
  readonly blocks: readonly (readonly Range[])[];
  /** Such a function reaches these variables through one pointer to them all. */
  readonly hasNestedFunction: boolean;
}

export interface DeclaredFunction extends Range {
  readonly entry: Entry;
}

export const hullOf = (ranges: readonly Range[]): Range | undefined =>
  ranges.length === 0
    ? undefined
    : {
        start: Math.min(...ranges.map(({ start }) => start)),
        end: Math.max(...ranges.map(({ end }) => end)),
      };

const entryAt: EntryAt = (offset, { unit }) => unit.entryAt(offset);

export const TREE: EntryTree = {
  // Only arrays' dimensions matter here, and members and enumerators are many.
  childrenOf: (entry) =>
    entry.values.has(Attribute.ByteSize) && !entry.values.has(Attribute.Type)
      ? []
      : entry.unit.childrenOf(entry),
  nameOf: (entry) => entry.unit.string(holderOf(entry, Attribute.Name, entryAt)?.values.get(Attribute.Name)),
  typeOf: (entry) => typeEntryOf(entry, entryAt),
};

export function signatureOf(routine: Entry): Signature {
  const children = routine.unit.childrenOf(routine);
  return {
    routine,
    parameters: children.filter(({ tag }) => tag === Tag.Parameter),
    variadic: children.some(({ tag }) => tag === Tag.Ellipsis),
  };
}

export class FunctionIndex {
  private readonly byUnit = new Map<Unit, { starts: number[]; functions: DeclaredFunction[] }>();

  constructor(
    private readonly units: () => readonly Unit[],
    private readonly isCode: (start: number, end: number) => boolean,
    private readonly declaredAt: (entry: Entry) => SourceLine | undefined,
  ) {}

  private readonly unitRanges = once(() => {
    const ranges: (Range & { unit: Unit })[] = [];
    for (const unit of this.units())
      asFarAsReadable(() =>
        this.codeOf(unit.root).forEach(({ start, end }) => ranges.push({ start, end, unit })),
      );
    ranges.sort((a, b) => a.start - b.start);
    return { ranges, starts: ranges.map(({ start }) => start) };
  });

  unitAt(address: number): Unit | undefined {
    const { ranges, starts } = this.unitRanges();
    const range = ranges[lastAtOrBelow(starts, address)] as (typeof ranges)[number] | undefined;
    return range && address < range.end ? range.unit : undefined;
  }

  /** A function in several pieces is found as the piece. */
  functionAt(address: number): DeclaredFunction | undefined {
    const unit = this.unitAt(address);
    if (!unit) return undefined;
    const { starts, functions } = this.byUnit.get(unit) ?? this.readUnit(unit);
    const found = functions[lastAtOrBelow(starts, address)] as DeclaredFunction | undefined;
    return found && address < found.end ? found : undefined;
  }

  bodyOf(routine: Entry): DeclaredBody {
    const body = { locals: [] as DeclaredLocal[], blocks: [] as Range[][], hasNestedFunction: false };
    const visit = (block: Entry, scope: Range | undefined, depth: number): void => {
      for (const child of depth < DEEPEST_BLOCK ? block.unit.childrenOf(block) : []) {
        if (child.values.has(Attribute.Declaration)) continue;
        if (child.tag === Tag.Variable || child.tag === Tag.Parameter)
          body.locals.push(this.readLocal(child, scope));
        body.hasNestedFunction ||= child.tag === Tag.Function;
        if (child.tag !== Tag.Block && child.tag !== Tag.InlinedCall) continue;
        const ranges = this.codeOf(child);
        body.blocks.push(ranges);
        visit(child, hullOf(ranges) ?? scope, depth + 1);
      }
    };
    visit(routine, undefined, 0);
    return body;
  }

  /** Of optimised code, whose entries are many: the variables that stay in one place. Undefined if it has a nested function. */
  settledLocalsOf(routine: Entry): DeclaredLocal[] | undefined {
    const found = routine.unit.search(routine, ({ tag, fields }) =>
      tag === Tag.Function
        ? !fields.some(({ attribute }) => attribute === Attribute.Declaration)
        : (tag === Tag.Variable || tag === Tag.Parameter) &&
          fields.some(({ attribute, width }) => attribute === Attribute.Location && width === undefined),
    );
    if (found.some(({ tag }) => tag === Tag.Function)) return undefined;
    const isInFrame = (entry: Entry): boolean =>
      isSettled(entry) && locationAt(entry, 0)[0]?.base === 'frame';
    return found.filter(isInFrame).map((entry) => this.readLocal(entry, undefined));
  }

  private readLocal(entry: Entry, scope: Range | undefined): DeclaredLocal {
    const location = isSettled(entry) ? locationAt(entry, 0) : [];
    const place = once(() => this.declaredAt(entry));
    const local = {
      name: TREE.nameOf(entry),
      scope,
      get place() {
        return place();
      },
    };
    const moves = entry.values.has(Attribute.Location) && !isSettled(entry);
    return {
      local,
      type: typeOf(TREE, entry),
      piece: location.length === 1 ? location[0] : undefined,
      moves,
    };
  }

  private codeOf(entry: Entry): Range[] {
    return rangesOf(entry).flatMap(([start, end]) => (this.isCode(start, end) ? [{ start, end }] : []));
  }

  private readUnit(unit: Unit): { starts: number[]; functions: DeclaredFunction[] } {
    const found = { starts: [] as number[], functions: [] as DeclaredFunction[] };
    this.byUnit.set(unit, found);
    found.functions = unit
      .childrenOf(unit.root, Tag.Function)
      .flatMap((entry) => this.codeOf(entry).map(({ start, end }) => ({ start, end, entry })))
      .sort((a, b) => a.start - b.start);
    found.starts = found.functions.map(({ start }) => start);
    return found;
  }
}
