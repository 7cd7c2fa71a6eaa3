// The variables that the code at an address can name.
import { once } from '../../isa/define.js';
import type { FunctionRange } from '../program.js';
import { frameBaseAt, type FrameBase } from './call-frames.js';
import { Cursor, asFarAsReadable } from './cursor.js';
import { isSettled, locationAt, type Location } from './locations.js';
import { rangesOf } from './ranges.js';
import { enumeratorValue, typeOf, type CType, type EntryTree } from './types.js';
import { Attribute, type Entry } from './units.js';

export interface Variable {
  readonly name: string;
  readonly type: CType;
  readonly location: Location;
  /** False if the optimiser moves it from place to place. */
  readonly settled: boolean;
}

/** Addresses are link addresses. */
export interface Scope {
  /** The innermost block's first, then those around it, and then those of the functions it was inlined in. */
  localsAt(address: number): Variable[];
  /** The function's own file has the first say. */
  global(name: string, from: 'this file' | 'any file'): Variable | undefined;
  /** As a signed 32-bit number. Here too its own file comes first. */
  enumerator(name: string): number | undefined;
  frameBaseAt(address: number): FrameBase | undefined;
}

export interface ScopedFunction extends FunctionRange {
  readonly scope: Scope;
}

export const hasScope = (range: FunctionRange): range is ScopedFunction => 'scope' in range;

// prettier-ignore
enum Tag { Parameter = 0x05, Block = 0x0b, InlinedCall = 0x1d, Enumerator = 0x28, Variable = 0x34 }

const CALL_FRAME_ADDRESS = 0x9c;
const DEEPEST_BLOCK = 256;

/** GCC counts from where sp stood at the call. Another compiler's offsets would be misread. */
export function countsFromCall({ values }: Entry): boolean {
  const base = values.get(Attribute.FrameBase)?.content;
  return base instanceof Cursor && !base.atEnd && base.copy().unsigned(1) === CALL_FRAME_ADDRESS;
}

export class Variables {
  private readonly tree: EntryTree;

  constructor(private readonly info: Omit<EntryTree, 'childrenOf'> & { entries(): Iterable<Entry> }) {
    this.tree = { ...info, childrenOf: ({ offset }) => this.children().get(offset) ?? [] };
  }

  /** By the offset of their parent. */
  private readonly children = once(() => {
    const children = new Map<number | undefined, Entry[]>();
    for (const entry of this.info.entries()) {
      const siblings = children.get(entry.parent);
      if (siblings) siblings.push(entry);
      else children.set(entry.parent, [entry]);
    }
    return children;
  });

  private readonly globals = once(() => {
    const named = new Map<string | undefined, Entry[]>();
    for (const entry of this.info.entries()) {
      if (entry.parent !== entry.unit.root.offset) continue;
      if (entry.tag !== Tag.Variable || entry.values.has(Attribute.Declaration)) continue;
      const name = this.tree.nameOf(entry);
      named.set(name, [...(named.get(name) ?? []), entry]);
    }
    return named;
  });

  scopeOf(routine: Entry): Scope {
    return {
      localsAt: (address) => {
        const locals = this.within(routine, address, 0);
        if (countsFromCall(routine)) return locals;
        const inFrame = ({ location }: Variable): boolean =>
          location.some((piece) => piece?.base === 'frame');
        return locals.map((local) => (inFrame(local) ? { ...local, location: [] } : local));
      },
      frameBaseAt: (address) => frameBaseAt(routine.unit.sections('.debug_frame'), address),
      enumerator: (name) => {
        const entries = [...this.info.entries()].filter(
          (entry) => entry.tag === Tag.Enumerator && this.tree.nameOf(entry) === name,
        );
        const entry = entries.find(({ unit }) => unit === routine.unit) ?? entries.at(0);
        return entry && enumeratorValue(entry);
      },
      global: (name, from) => {
        const entries = this.globals().get(name) ?? [];
        const entry =
          entries.find(({ unit }) => unit === routine.unit) ??
          (from === 'any file' ? entries.at(0) : undefined);
        return entry && this.read(entry, 0).at(0);
      },
    };
  }

  private within(block: Entry, address: number, depth: number): Variable[] {
    const children = this.tree.childrenOf(block);
    const own = children
      .filter(({ tag }) => tag === Tag.Parameter || tag === Tag.Variable)
      .filter(({ values }) => !values.has(Attribute.Declaration))
      .flatMap((entry) => this.read(entry, address));
    let inner: Entry | undefined;
    asFarAsReadable(() => {
      inner = children.find(
        (child) =>
          (child.tag === Tag.Block || child.tag === Tag.InlinedCall) &&
          rangesOf(child).some(([start, end]) => address >= start && address < end),
      );
    });
    return inner && depth < DEEPEST_BLOCK ? [...this.within(inner, address, depth + 1), ...own] : own;
  }

  /** None for what the compiler made up, such as `__func__`. */
  private read(entry: Entry, address: number): Variable[] {
    const name = this.tree.nameOf(entry);
    if (name === undefined || entry.values.has(Attribute.Artificial)) return [];
    let location: Location = [];
    asFarAsReadable(() => (location = locationAt(entry, address)));
    return [{ name, type: typeOf(this.tree, entry), location, settled: isSettled(entry) }];
  }
}
