// At -O0, GCC's code shows which variable each pointer into the frame comes from.
import { withFields, type PlacedLocal, type Site } from '../../objects/locals.js';
import type { Range } from '../../objects/memory.js';
import { Register } from '../../objects/registers.js';
import type { Line } from './code.js';
import { hullOf, type DeclaredBody } from './function-index.js';
import { movableSites } from './movable.js';
import { originsIn, type Origin, type Prologue, type Use } from './origins.js';

/** In a large frame, GCC adds a multiple of this to the frame pointer, and the rest of an offset later. */
const UPPER_STEP = 4096;

/** Below any frame. */
export const NO_FLOOR = -(2 ** 30);

export interface FrameLayout {
  /** Those with a name, a size and a place of their own. */
  readonly locals: readonly PlacedLocal[];
  readonly body: DeclaredBody;
  readonly isVariadic: boolean;
  /** The variables that accesses with constant subscripts name, by address. */
  readonly subscripts: ReadonlyMap<number, string>;
  /** Whether the function at an address takes only what the source passes it: no temporary, and no part of one. */
  readonly takesSourcePointers: (callee: number) => boolean;
}

const contains = ({ low, high }: PlacedLocal, index: number): boolean => index >= low && index < high;
const covers = ({ start, end }: Range, address: number): boolean => address >= start && address < end;

export const localContaining = (locals: readonly PlacedLocal[], index: number): PlacedLocal | undefined =>
  locals.find((local) => contains(local, index));

class Resolver {
  /** Compound literals have no entry in DWARF, but an origin that the source passes on is the start of one. */
  private readonly literals = new Map<number, Origin>();
  private readonly top: number;
  private readonly framePointer: number;
  private readonly unnamed = new Map<string, PlacedLocal>();

  constructor(
    private readonly layout: FrameLayout,
    { localsTop: top, framePointer }: Prologue,
    origins: readonly Origin[],
  ) {
    this.top = top;
    this.framePointer = framePointer;
    const isNamed = (index: number): boolean => localContaining(layout.locals, index) !== undefined;
    const isPassedOn = ({ kind, callee, storedAt }: Use): boolean =>
      kind === 'stored'
        ? storedAt === undefined || isNamed(storedAt)
        : kind === 'argument' && callee !== undefined && layout.takesSourcePointers(callee);
    for (const origin of origins) {
      const { index, uses } = origin;
      if (index < top && !this.isBase(origin) && !isNamed(index) && uses.length > 0 && uses.every(isPassedOn))
        this.literals.set(index, origin);
    }
  }

  /** Undefined where it is not certain. */
  resolve(origin: Origin): PlacedLocal | undefined {
    const { index, uses } = origin;
    if (Number.isNaN(index) || (origin.indexed && index !== this.top)) return undefined;
    // The rest of its offset may be added where it was lost from sight.
    if (uses.some((use) => use.kind === 'other' && this.isRound(use.index))) return undefined;
    const local = this.objectAt(index);
    const fits = (use: Use): boolean =>
      use.kind !== 'access' || (use.index >= local!.low && use.index <= local!.high);
    const isStart = local?.low === index && !this.isRound(index);
    if (!this.isBase(origin))
      return local && ((isStart && local.name) || uses.every(fits)) ? local : undefined;
    const isSpilled = uses.some(
      ({ storedAt }) => storedAt !== undefined && !localContaining(this.layout.locals, storedAt),
    );
    if (isSpilled) return undefined;
    // The base may also be a variable's start, by chance, and its end is then the next one's start.
    const mayStartHere = local !== undefined && (local.low === index || local.name === undefined);
    if (mayStartHere && uses.some((use) => use.index === local.high)) return undefined;
    const candidates = new Set(uses.map((use) => this.objectAt(use.index)));
    return candidates.size === 1 ? [...candidates][0] : undefined;
  }

  /** Only the first step of a sum of constants, which says nothing of the variable. */
  isBase({ index }: Origin): boolean {
    return index <= this.top && (this.top - index) % UPPER_STEP === 0;
  }

  /** It may be a base: GCC's, or the register allocator's, which counts from the frame pointer. */
  private isRound(index: number): boolean {
    return [this.top, this.framePointer].some((from) => (index - from) % UPPER_STEP === 0);
  }

  private objectAt(index: number): PlacedLocal | undefined {
    const { locals, isVariadic } = this.layout;
    // Up there, va_start takes a pointer that walks over all the arguments.
    if (index >= this.top) return isVariadic ? undefined : localContaining(locals, index);
    return localContaining(locals, index) ?? this.unnamedAt(index);
  }

  /** All that lies between the nearest known edges. */
  private unnamedAt(index: number): PlacedLocal {
    const edges = [
      ...this.layout.locals.flatMap(({ low, high }) => [low, high]),
      ...this.literals.keys(),
      this.top,
    ];
    const low = Math.max(NO_FLOOR, ...edges.filter((edge) => edge <= index));
    const high = Math.min(...edges.filter((edge) => edge > index));
    const literal = low === index ? this.literals.get(low) : undefined;
    const block =
      literal &&
      this.layout.body.blocks.findLast((ranges) => ranges.some((range) => covers(range, literal.address)));
    const key = `${low} ${literal !== undefined}`;
    const local = this.unnamed.get(key) ?? {
      what: literal ? 'compound literal' : 'stretch of unnamed locals',
      low,
      high,
      scope: block && hullOf(block),
      slack: low === NO_FLOOR ? index - low : 0,
    };
    this.unnamed.set(key, local);
    return local;
  }
}

/** A name may be declared in several blocks, so an access has missed only if it is in no variable of that name. */
function* missingSites(
  lines: readonly Line[],
  { framePointer }: Prologue,
  { locals, body, subscripts }: FrameLayout,
  origins: readonly Origin[],
): Generator<[number, Site]> {
  const uses = new Map(origins.flatMap(({ uses }) => uses.map((use) => [use.address, use])));
  for (const { address, rs1, immediate } of lines) {
    const name = subscripts.get(address);
    if (name === undefined) continue;
    const use = uses.get(address);
    if (rs1 !== Register.Fp && (!use || use.indexed)) continue;
    const named = locals.filter((local) => local.name === name);
    const declared = body.locals.filter(
      ({ local, piece }) => local.name === name && piece?.base !== 'static',
    );
    const isEachPlaced = named.length === declared.length;
    if (!isEachPlaced || localContaining(named, use?.index ?? framePointer + immediate)) continue;
    const [innermost] = named
      .filter(({ scope }) => !scope || covers(scope, address))
      .sort((a, b) => (b.scope?.start ?? 0) - (a.scope?.start ?? 0)) as (PlacedLocal | undefined)[];
    if (innermost) yield [address, { kind: 'misses', local: innermost }];
  }
}

export function unoptimisedSites(
  lines: readonly Line[],
  prologue: Prologue,
  layout: FrameLayout,
): Map<number, Site> {
  const origins = originsIn(lines, prologue);
  const resolver = new Resolver(layout, prologue, origins);
  const isDirect = (origin: Origin): boolean =>
    resolver.isBase(origin) && origin.uses.every(({ kind, indexed }) => kind === 'access' && !indexed);
  const resolved = origins
    .filter((origin) => !isDirect(origin))
    .map((origin) => [origin.address, resolver.resolve(origin)] as const);
  // If GCC itself names a variable outside the code of its block, that code is not all there is to its life.
  const outlives = new Set(
    resolved.flatMap(([address, local]) => (local?.scope && !covers(local.scope, address) ? [local] : [])),
  );
  const lasting = (local: PlacedLocal): PlacedLocal =>
    outlives.has(local) ? withFields(local, { scope: undefined }) : local;
  return new Map<number, Site>([
    ...resolved.map(([address, local]): [number, Site] => [
      address,
      local ? { kind: 'placed', local: lasting(local) } : { kind: 'uncertain' },
    ]),
    ...missingSites(lines, prologue, layout, origins),
    ...movableSites(lines.slice(prologue.length), prologue, layout.body),
  ]);
}
