import type { Operand } from '../isa/operand.js';
import type { Value } from './expressions/evaluate.js';
import type { Expression } from './expressions/expression.js';
import { LineRows } from './line-rows.js';
import type { Mark, Statement } from './mistakes.js';
import type { Label } from './symbols.js';

/** A place in a chunk, which keeps its meaning while pieces grow. */
export interface Position {
  readonly chunk: Chunk;
  /** Counts only the bytes outside pieces. */
  readonly offset: number;
  readonly piecesBefore: number;
}

export function addressOf({ chunk, offset, piecesBefore }: Position): number {
  return chunk.address + offset + chunk.pieceBytes[piecesBefore];
}

export interface Layout {
  evaluate(expression: Expression): Value;
  /** How much farther than they are now to take distances. It is 1 unless the layout is slow to settle. */
  readonly caution: number;
}

/** What a fixup can do to the linked program. */
export interface Output {
  evaluate(expression: Expression): Value;
  /** Writes up to 4 bytes in the fixup's own section. */
  put(address: number, width: number, value: number): void;
  /** Sets one field of the instruction that is there. */
  patch(address: number, field: Operand, value: number): void;
  /** The `lui`, `auipc` or word at this address yields a pointer to the label's object, or else data. */
  refer(site: number, kind: 'lui' | 'auipc' | 'word', label: Label | undefined, distance?: number): void;
  /** The word at this address is one address less another, as in a relative jump table. */
  noteDifference(site: number, value: Value, subtracted: Value): void;
  /** The distance that the `auipc` at this address spans, if it has a relocation. Only for late fixups. */
  distanceAt(site: number): number | undefined;
  /** Where the program points tp, if it does. */
  readonly threadBlock: number | undefined;
}

/** The statement at hand, and the chunk that it adds to. */
export interface Cursor {
  readonly chunk: Chunk;
  readonly mark: Mark;
}

/**
 * The next bytes, if they depend on addresses. A program may have a million of these, so each kind is a class
 * with the few fields that it needs: a closure would keep all that its function could see.
 */
export abstract class Fixup implements Position {
  readonly chunk: Chunk;
  readonly offset: number;
  readonly piecesBefore: number;
  readonly mark: Mark;

  constructor(
    { chunk, mark }: Cursor,
    /** The operand to blame. */
    readonly at: number | undefined,
  ) {
    this.chunk = chunk;
    this.offset = chunk.length;
    this.piecesBefore = chunk.pieces.length;
    this.mark = mark;
  }

  /** It runs after the others, since it needs their results. */
  get isLate(): boolean {
    return false;
  }

  abstract apply(site: number, output: Output): void;
}

/** Bytes whose very number depends on addresses. A piece has one of the two methods. */
export abstract class Piece extends Fixup {
  size = 0;
  /** For padding, which depends only on where it is. */
  sizeAt?(address: number): number;
  /** The size that it needs in this layout. */
  measure?(site: number, layout: Layout): number;
}

export type ChunkKind = 'code' | 'constant' | 'data' | 'discarded';

export interface DeclaredCodeObject {
  readonly name: string;
  readonly machineMode: boolean;
  readonly statement?: Statement;
  publicSize: number;
  context?: { readonly object: Expression; readonly statement: Statement };
}

/** The bytes behind a label, which become a static object. */
export interface Block {
  readonly label: Label;
  /** Where it ends in its label's chunk, as in a `Position`. */
  endOffset: number;
  endPieces: number;
  /** In a code section, instructions among the data or a jump to it make it code. */
  isCode: boolean;
  /** Once linked, the index of its static object. */
  object: number | undefined;
}

/** An address that the source has asked for. */
export interface Origin {
  readonly address: number;
  readonly mark: Mark;
}

const NO_BYTES = new Uint8Array(0);

/** What one file puts in one section. */
export class Chunk {
  address = 0;
  size = 0;
  alignment = 1;
  /** Zeros at the end are left out. */
  bytes = NO_BYTES;
  length = 0;
  readonly pieces: Piece[] = [];
  /** The total size of the first n pieces. */
  readonly pieceBytes = [0];
  readonly fixups: Fixup[] = [];
  readonly blocks: Block[] = [];
  /** Each `.LANCHOR` starts one object that takes in the rest of the chunk. */
  anchor?: Label;
  firstInstruction?: Position;
  origin?: Origin;
  /** Single bytes have come since the last instruction. */
  mayBeMisaligned = false;
  readonly lineRows = new LineRows();

  constructor(
    /** The section of the program that it joins. */
    readonly section: string,
    public kind: ChunkKind,
    /** Chunks lie in the order in which their sections first appear, and then by subsection. */
    readonly order: number,
    readonly subsection: number,
    readonly codeObject: DeclaredCodeObject | undefined,
  ) {}

  get here(): Position {
    return { chunk: this, offset: this.length, piecesBefore: this.pieces.length };
  }

  /** Appends up to 4 bytes, lowest first. */
  put(width: number, value: number): void {
    const at = this.reserve(width);
    for (let i = 0; i < width; i++) this.bytes[at + i] = value >> (8 * i);
  }

  /** Makes room in `bytes`, and gives the offset of that room. */
  reserve(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(Math.max(this.length, 4 * this.bytes.length, 64));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return at;
  }

  addPiece(piece: Piece): void {
    this.pieces.push(piece);
    this.pieceBytes.push(0);
  }
}
