import { alignUp } from '../../text/numbers.js';
import {
  type Chunk,
  type ChunkKind,
  type DeclaredCodeObject,
  type Layout,
  type Piece,
  addressOf,
} from '../chunk.js';
import { Evaluator } from '../expressions/evaluate.js';
import { LIMITS } from '../limits.js';
import { FatalMistake, Mistake } from '../mistakes.js';
import { type Assembly, tooLarge } from '../unit.js';
import { placeWithOrigins, sortByOrigin } from './origins.js';

export const TEXT_START = 0x10000;
/** Sections and code objects start on it, and a code object has this much room below it for its header. */
const OBJECT_ALIGNMENT = 16;

/**
 * Each branch that grows can push another out of reach, so a chain of them could take a pass for each. After
 * some passes, branches that are merely near their limit grow too, and in the end all do.
 */
const EXACT_PASSES = 8;
const CAUTIOUS_PASSES = 12;
const MOST_PASSES = 24;
const CAUTION = 4;

/** Chunks that lie together: a code object or a section of data. */
export interface Group {
  readonly name: string;
  readonly kind: ChunkKind;
  readonly codeObject?: DeclaredCodeObject;
  readonly chunks: Chunk[];
  /** Where a dialect's map has it. */
  readonly mapped?: number;
  address: number;
  size: number;
}

/** In a dialect's map, the sections that it does not name follow `.data`. */
function rank({ kind, name, mapped }: Group): number {
  if (kind === 'code') return 0;
  if (mapped !== undefined) return name === '.data' ? 1 : 5;
  if (kind === 'constant') return 2;
  return name === '.bss' ? 4 : 3;
}

/** Data with an address of their own start another group. */
function splitAtOrigins(group: Group): Group[] {
  if (group.kind === 'code') return [group];
  const parts = [{ ...group, chunks: [] as Chunk[] }];
  for (const chunk of group.chunks) {
    if (chunk.origin) parts.push({ ...group, chunks: [] });
    parts.at(-1)!.chunks.push(chunk);
  }
  return parts;
}

export function groupChunks({ chunks, undeclaredCode, codeObjects, dialect }: Assembly): Group[] {
  const groups = new Map<DeclaredCodeObject | string, Group>();
  const add = (key: DeclaredCodeObject | string, name: string, kind: ChunkKind, more: Partial<Group>): void =>
    void groups.set(key, { name, kind, chunks: [], address: 0, size: 0, ...more });
  const mapped = dialect.map?.sections;
  for (const codeObject of [undeclaredCode, ...codeObjects])
    add(codeObject, '.text', 'code', { codeObject, mapped: mapped?.['.text'] });
  if (mapped) add('.data', '.data', 'data', { mapped: mapped['.data'] });
  for (const chunk of chunks) {
    const { kind, section } = chunk;
    if (kind === 'discarded') continue;
    const key = kind === 'code' ? (chunk.codeObject ?? undeclaredCode) : section;
    if (!groups.has(key))
      add(key, section, kind, { mapped: section[0] === '.' ? mapped?.[section] : undefined });
    groups.get(key)!.chunks.push(chunk);
  }
  for (const { chunks } of groups.values())
    chunks.sort((a, b) => a.order - b.order || a.subsection - b.subsection);
  if (mapped) sortByOrigin(groups.get(undeclaredCode)!.chunks);
  return [...groups.values()].sort((a, b) => rank(a) - rank(b)).flatMap(splitAtOrigins);
}

function placeChunk(chunk: Chunk, address: number): void {
  const { pieces, pieceBytes } = chunk;
  chunk.address = address;
  for (let i = 0; i < pieces.length; i++) {
    const piece = pieces[i];
    if (piece.sizeAt) piece.size = piece.sizeAt(address + piece.offset + pieceBytes[i]);
    pieceBytes[i + 1] = pieceBytes[i] + piece.size;
  }
  chunk.size = chunk.length + pieceBytes[pieces.length];
}

function placeGroup(group: Group, free: number): void {
  const alignment = group.chunks.reduce((most, chunk) => Math.max(most, chunk.alignment), OBJECT_ALIGNMENT);
  let address = (group.address = alignUp(free, alignment));
  for (const chunk of group.chunks) {
    const isFirst = address === group.address;
    placeChunk(chunk, chunk.origin?.address ?? alignUp(address, chunk.alignment));
    if (chunk.origin && isFirst)
      group.address = chunk.address - (group.codeObject ? chunk.address % OBJECT_ALIGNMENT : 0);
    address = chunk.address + chunk.size;
  }
  group.size = address - group.address;
}

/** Gives the address past the last byte. */
function place(groups: readonly Group[]): number {
  let [address, end, hasCode] = [TEXT_START, 0, false];
  for (const [index, group] of groups.entries()) {
    if (group.codeObject && hasCode) address += OBJECT_ALIGNMENT;
    // With no gap, a flat machine that runs off the end of the code would run the data.
    else if (hasCode && groups[index - 1].codeObject) address++;
    const goesOn = !group.codeObject && groups[index - 1].name === group.name;
    placeGroup(group, goesOn ? address : (group.mapped ?? address));
    address = group.address + group.size;
    hasCode ||= group.size > 0;
    end = Math.max(end, address);
  }
  return end;
}

/** Gives a piece whose size changed, if any did. */
function resize({ pieces }: Chunk, layout: Layout): Piece | undefined {
  let changed: Piece | undefined;
  for (const piece of pieces) {
    if (!piece.measure) continue;
    try {
      const size = piece.measure(addressOf(piece), layout);
      if (size !== piece.size) changed = piece;
      piece.size = size;
    } catch (error) {
      // It is reported when the piece is written; until then there is no need to meet it again.
      if (!(error instanceof Mistake)) throw error;
      piece.measure = () => piece.size;
      piece.apply = () => {
        throw error;
      };
    }
  }
  return changed;
}

/** Gives every chunk its address and every piece its size. `onPlaced` runs after each attempt. */
export function layOut(assembly: Assembly, groups: readonly Group[], onPlaced: (end: number) => void): void {
  const chunks = groups.flatMap((group) => group.chunks).filter(({ pieces }) => pieces.length > 0);
  for (let pass = 0; ; pass++) {
    const end = placeWithOrigins(assembly, groups, () => place(groups));
    const size = groups.reduce((sum, group) => sum + group.size, 0);
    if (size > LIMITS.programBytes + LIMITS.alignment && chunks.length > 0) {
      const all = chunks.flatMap(({ pieces }) => pieces);
      assembly.mistakes.add(tooLarge(), all.reduce((a, b) => (b.size > a.size ? b : a)).mark);
    }
    onPlaced(end);
    const evaluator = new Evaluator(assembly.symbols, true);
    const caution = pass < EXACT_PASSES ? 1 : pass < CAUTIOUS_PASSES ? CAUTION : Infinity;
    const layout: Layout = { evaluate: (expression) => evaluator.evaluate(expression)!, caution };
    const changed = chunks.map((chunk) => resize(chunk, layout)).findLast(Boolean);
    if (!changed) return;
    if (pass === MOST_PASSES) {
      assembly.mistakes.add(new FatalMistake('the size of this depends on itself', changed.at), changed.mark);
    }
  }
}
