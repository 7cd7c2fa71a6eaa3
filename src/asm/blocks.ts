import type { Block, Chunk, Position } from './chunk.js';
import { type Label, Trait } from './symbols.js';

/**
 * Decides which bytes each label of one chunk names. A label waits until bytes follow it, since only then is
 * it clear whether it starts them or marks the end of the ones before.
 */
export class BlockTracker {
  waiting: Label[] = [];
  open: Block | undefined;
  /** Where the padding since the last bytes began. */
  private paddingStart: Position | undefined;
  /** The waiting labels from this index on come after an alignment directive. */
  private firstAfterPadding = Infinity;

  constructor(private readonly chunk: Chunk) {}

  beforePadding(isImplicit: boolean): void {
    this.paddingStart ??= this.chunk.here;
    if (!isImplicit) this.firstAfterPadding = this.waiting.length;
  }

  /** Call it once the data's own alignment is done. */
  beforeData(): void {
    if (this.waiting.length > 0) {
      const starters = this.waiting.splice(this.firstStarter());
      this.close();
      const named = starters.findLast((label) => label.size) ?? starters[0];
      this.open = { label: named, endOffset: 0, endPieces: 0, isCode: false, object: undefined };
      this.chunk.blocks.push(this.open);
      for (const label of starters) label.moveTo(this.chunk.here).block = this.open;
    }
    this.reset();
  }

  /** `start` is where the instruction will go. */
  beforeInstruction(start?: Position): void {
    if (this.open && this.waiting.length === 0) this.open.isCode = true;
    const last = this.waiting.pop();
    if (start) last?.moveTo(start);
    if (this.open) this.close();
    this.reset();
  }

  finish(): void {
    if (!this.open && this.chunk.kind !== 'code' && this.waiting.length > 0) this.beforeData();
    this.close();
  }

  private reset(): void {
    if (this.waiting.length > 0) this.waiting = [];
    this.paddingStart = undefined;
    this.firstAfterPadding = Infinity;
  }

  /** Labels name the same bytes if they share a line, are declared as objects, or have nothing to end. */
  private firstStarter(): number {
    const { waiting } = this;
    if (!this.open && this.chunk.kind !== 'code') return 0;
    let first = waiting.length - 1;
    const isAlias = (index: number): boolean => {
      const label = waiting[index];
      const sharesLine = label.mark === waiting[index + 1].mark;
      return (
        sharesLine || label.size !== undefined || label.is(Trait.Object) || index >= this.firstAfterPadding
      );
    };
    while (first > 0 && isAlias(first - 1)) first--;
    return first;
  }

  /** The labels that are still waiting mark the end of the open block. */
  private close(): void {
    const { open, waiting } = this;
    if (!open) return;
    const end = waiting.at(-1) ?? this.paddingStart ?? this.chunk.here;
    open.endOffset = end.offset;
    open.endPieces = end.piecesBefore;
    for (const label of waiting) label.block = open;
    this.open = undefined;
  }
}
