import type { StaticObject } from '../../load/program.js';
import { lastAtOrBelow } from '../../text/search.js';
import { type Chunk, addressOf } from '../chunk.js';
import { originOf, recall } from '../mistakes.js';
import { type Label, Trait } from '../symbols.js';
import type { Group } from './layout.js';

/** The program's static objects, and which one each label belongs to. */
export class StaticObjects {
  readonly all: StaticObject[] = [];
  private readonly starts: number[] = [];

  /** With `threadBlock`, the thread-local section is one object, since tp must reach all of it. */
  constructor(
    groups: readonly Group[],
    private readonly declaredSize: (label: Label) => number | undefined,
    threadBlock: Label | undefined,
  ) {
    for (const group of groups) {
      if (threadBlock && group.name === '.tdata') {
        this.add(threadBlock, group.address + group.size);
        for (const block of group.chunks.flatMap(({ blocks }) => blocks)) block.object = this.all.length - 1;
      } else for (const chunk of group.chunks) this.addChunk(chunk);
    }
  }

  /** Undefined for code. */
  indexOf(label: Label): number | undefined {
    if (label.chunk.kind === 'code' && (label.is(Trait.JumpedTo) || !label.block)) return undefined;
    if (label.block) return label.block.object;
    return this.indexAt(addressOf(label), 0);
  }

  /** The object that holds these bytes. */
  indexAt(address: number, size: number): number | undefined {
    const index = lastAtOrBelow(this.starts, address);
    return index >= 0 && address + size <= this.starts[index] + this.all[index].size ? index : undefined;
  }

  private addChunk(chunk: Chunk): void {
    const chunkEnd = chunk.address + chunk.size;
    const anchored = chunk.anchor && chunk.kind !== 'code' ? addressOf(chunk.anchor) : Infinity;
    let sizedEnd = 0;
    for (const block of chunk.blocks) {
      const { label } = block;
      if (!label.isLabel() || (chunk.kind === 'code' && block.isCode)) continue;
      const address = addressOf(label);
      if (address >= anchored && sizedEnd !== Infinity) {
        this.add(chunk.anchor!, chunkEnd, label);
        sizedEnd = Infinity;
      } else if (address >= sizedEnd) {
        const size = this.declaredSize(label);
        if (size !== undefined) sizedEnd = Math.min(address + size, chunkEnd, anchored);
        const end = addressOf({ chunk, offset: block.endOffset, piecesBefore: block.endPieces });
        this.add(label, size === undefined ? Math.min(end, anchored) : sizedEnd);
      }
      block.object = this.all.length - 1;
    }
  }

  private add(start: Label, end: number, { name, mark, scope }: Label = start): void {
    const address = addressOf(start);
    const size = end - address;
    const constant = start.chunk.kind !== 'data';
    this.starts.push(address);
    if (mark === undefined) return void this.all.push({ name, address, size, constant });
    const { file, line } = originOf(recall(mark, scope.file.sources));
    this.all.push({ name, address, size, constant, place: { file: file.index, line } });
  }
}
