// Works out, a function at a time and on first use, where a program's pointers into frames come from.
import { decode } from '../../isa/decode.js';
import { once } from '../../isa/define.js';
import { instructionSet } from '../../isa/instruction-set.js';
import { withFields, type LocalsMap, type PlacedLocal, type Site } from '../../objects/locals.js';
import { passesChecksum } from '../dwarf/checksum.js';
import { MalformedDwarf, asFarAsReadable, type DebugSections } from '../dwarf/cursor.js';
import { parameterBytesIn, stackParameterBytes } from '../dwarf/parameters.js';
import { RUNTIME_FOLDER_NAME } from '../dwarf/source-files.js';
import { typeOf } from '../dwarf/types.js';
import { Attribute, type Unit } from '../dwarf/units.js';
import { countsFromCall } from '../dwarf/variables.js';
import type { FunctionRange } from '../program.js';
import { linesOf } from './code.js';
import {
  TREE,
  signatureOf,
  type DeclaredFunction,
  type DeclaredLocal,
  type FunctionIndex,
} from './function-index.js';
import { mayCopySp, optimisedSites } from './optimised.js';
import { prologueOf } from './origins.js';
import { readSubscripts } from './subscripts.js';
import { localContaining, unoptimisedSites } from './unoptimised.js';

/** Anything larger is passed and returned through a pointer to a temporary. */
const PAIR_BYTES = 8;

/** GCC calls these to copy or clear part of a temporary. */
const BLOCK_MOVES = ['memcpy', 'memmove', 'memset'];

const DAMAGED =
  "the debugging information is damaged or removed, so pointers to local variables have only their frames' bounds";

interface Analysis {
  readonly sites: ReadonlyMap<number, Site>;
  readonly locals: () => readonly PlacedLocal[];
}

const NOTHING: Analysis = { sites: new Map(), locals: () => [] };

/** How a unit was compiled, if the analyses hold for it. They know GCC's code, in which no two variables share a place. */
function styleOf(unit: Unit): 'unoptimised' | 'optimised' | undefined {
  const text = (attribute: Attribute): string => unit.string(unit.root.values.get(attribute)) ?? '';
  const switches = text(Attribute.Producer).split(' ');
  const last = (pattern: RegExp): string | undefined => switches.findLast((word) => pattern.test(word));
  if (!/^GNU C\d* /.test(text(Attribute.Producer)) || last(/^-fstack-reuse=/) !== '-fstack-reuse=none')
    return undefined;
  if (text(Attribute.Name).startsWith(RUNTIME_FOLDER_NAME)) return undefined;
  if ((last(/^-O/) ?? '-O0') === '-O0') return 'unoptimised';
  return last(/^-f(no-)?ipa-ra$/) === '-fno-ipa-ra' ? 'optimised' : undefined;
}

/** Variables that overlap are not where DWARF seems to say, so none of them is trusted. */
function placedLocals(declared: readonly DeclaredLocal[]): PlacedLocal[] {
  const placed = declared
    .flatMap(({ local, type, piece }) =>
      piece?.base === 'frame' && !piece.indirect && !piece.isValue && type.size !== undefined
        ? [withFields(local, { low: piece.offset, high: piece.offset + type.size })]
        : [],
    )
    .sort((a, b) => a.low - b.low);
  return placed.filter(
    (local) => !placed.some((other) => other !== local && other.low < local.high && local.low < other.high),
  );
}

export class DwarfLocals implements LocalsMap {
  note?: string;
  private readonly isIntact: boolean;
  private readonly subscripts: () => ReadonlyMap<number, string>;
  private readonly styles = new Map<Unit, ReturnType<typeof styleOf>>();
  private readonly analyses = new Map<DeclaredFunction, Analysis>();
  private readonly parameterBytes = new Map<number, number | undefined>();
  private last = { start: 0, end: 0, analysis: NOTHING };

  constructor(
    private readonly index: FunctionIndex,
    private readonly wordAt: (address: number) => number,
    sections: DebugSections,
    private readonly allFunctions: () => readonly FunctionRange[],
  ) {
    this.isIntact = passesChecksum(sections);
    if (!this.isIntact) this.note = DAMAGED;
    this.subscripts = once(() => readSubscripts(sections));
  }

  siteAt(address: number): Site | undefined {
    const { start, end, analysis } = this.last;
    return (address >= start && address < end ? analysis : this.analysisAt(address)).sites.get(address);
  }

  localAt(address: number, index: number): PlacedLocal | undefined {
    return localContaining(this.analysisAt(address).locals(), index);
  }

  stackParameterBytes(address: number): number | undefined {
    if (!this.parameterBytes.has(address)) {
      this.parameterBytes.set(address, undefined);
      asFarAsReadable(() => this.parameterBytes.set(address, this.readParameterBytes(address)));
    }
    return this.parameterBytes.get(address);
  }

  private readParameterBytes(address: number): number | undefined {
    const routine = this.index.functionAt(address);
    if (routine) return stackParameterBytes(signatureOf(routine.entry), TREE.typeOf);
    // The index has no nested functions.
    return this.index.unitAt(address) && parameterBytesIn(this.allFunctions(), address);
  }

  private analysisAt(address: number): Analysis {
    const unit = this.isIntact ? this.index.unitAt(address) : undefined;
    if (!unit) return NOTHING;
    try {
      if (!this.styles.has(unit)) this.styles.set(unit, styleOf(unit));
      const routine = this.styles.get(unit) && this.index.functionAt(address);
      if (!routine) return NOTHING;
      if (!this.analyses.has(routine)) {
        this.analyses.set(routine, NOTHING);
        this.analyses.set(routine, this.analyse(routine, this.styles.get(unit) === 'optimised'));
      }
      this.last = { start: routine.start, end: routine.end, analysis: this.analyses.get(routine)! };
      return this.last.analysis;
    } catch (error) {
      if (!(error instanceof MalformedDwarf)) throw error;
      this.note = DAMAGED;
      return NOTHING;
    }
  }

  private analyse(routine: DeclaredFunction, isOptimised: boolean): Analysis {
    if (!countsFromCall(routine.entry) || (isOptimised && !mayCopySp(routine, this.wordAt))) return NOTHING;
    const lines = linesOf(routine, (address) => {
      const word = this.wordAt(address);
      return decode(word, instructionSet()) ?? decode(word, instructionSet('+zve32x'));
    });
    if (!lines) return NOTHING;
    if (isOptimised) {
      // A scalar may be said to lie in whatever holds a copy of its value.
      const isLarge = ({ type }: DeclaredLocal): boolean =>
        type.kind === 'array' || (type.kind === 'record' && (type.size ?? 0) > PAIR_BYTES);
      const locals = once(() =>
        placedLocals(this.index.settledLocalsOf(routine.entry)?.filter(isLarge) ?? []),
      );
      return { locals, sites: optimisedSites(lines, locals) };
    }
    const body = this.index.bodyOf(routine.entry);
    if (body.hasNestedFunction) return NOTHING;
    const prologue = prologueOf(lines);
    // An attribute or a pragma may have had this one function optimised.
    if (!prologue || body.locals.some(({ moves }) => moves)) return NOTHING;
    const locals = placedLocals(body.locals);
    const layout = {
      locals,
      body,
      subscripts: this.subscripts(),
      isVariadic: signatureOf(routine.entry).variadic,
      takesSourcePointers: (callee: number) => this.takesSourcePointers(callee),
    };
    return { locals: () => locals, sites: unoptimisedSites(lines, prologue, layout) };
  }

  private takesSourcePointers(callee: number): boolean {
    const entry = this.index.functionAt(callee)?.entry;
    if (!entry || BLOCK_MOVES.includes(TREE.nameOf(entry) ?? '')) return false;
    const { parameters, variadic } = signatureOf(entry);
    return (
      !variadic && [entry, ...parameters].every((typed) => (typeOf(TREE, typed).size ?? 0) <= PAIR_BYTES)
    );
  }
}
