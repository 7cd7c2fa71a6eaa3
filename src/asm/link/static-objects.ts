import type { StaticObject } from '../../load/program.js';
import { lastAtOrBelow } from '../../text/search.js';
import { type Block, type Chunk, addressOf } from '../chunk.js';
import { originOf } from '../mistakes.js';
import type { Label } from '../symbols.js';
import type { Group } from './layout.js';

/** The program's static objects, and which one each label belongs to. */
export class StaticObjects {
  readonly all: StaticObject[] = [];
  private readonly starts: number[] = [];
  private readonly byBlock = new Map<Block, number>();

  /** With `threadBlock`, the thread-local section is one object, since tp must reach all of it. */
  constructor(
    groups: readonly Group[],
    private readonly declaredSize: (label: Label) => number | undefined,
    threadBlock: Label | undefined,
  ) {
    for (const group of groups) {
      if (threadBlock && group.name === '.tdata') {
        this.add(threadBlock, group.address + group.size);
        for (const block of group.chunks.flatMap(({ blocks }) => blocks))
          this.byBlock.set(block, this.all.length - 1);
      } else for (const chunk of group.chunks) this.addChunk(chunk);
    }
  }

  /** Undefined for code. */
  indexOf(label: Label): number | undefined {
    if (label.chunk.kind === 'code' && (label.isJumpedTo || !label.block)) return undefined;
    if (label.block) return this.byBlock.get(label.block);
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
        this.add(
          label,
          size === undefined ? Math.min(block.end ? addressOf(block.end) : chunkEnd, anchored) : sizedEnd,
        );
      }
      this.byBlock.set(block, this.all.length - 1);
    }
  }

  private add(start: Label, end: number, { name, statement }: Label = start): void {
    const address = addressOf(start);
    const origin = statement && originOf(statement);
    this.starts.push(address);
    this.all.push({
      name,
      address,
      size: end - address,
      constant: start.chunk.kind !== 'data',
      ...(origin && { place: { file: origin.file.index, line: origin.line } }),
    });
  }
}
