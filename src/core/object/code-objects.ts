import type { Memory, Range } from '../../objects/memory.js';
import { lastAtOrBelow } from '../../text/search.js';
import { CodeBlock, SLOT_BYTES } from '../code-block.js';

export interface CodeObjectInfo {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly publicSize: number;
  readonly machineMode: boolean;
  /** The base of its context object. */
  readonly contextBase?: number;
}

export class LoadedCode extends CodeBlock {
  constructor(
    readonly info: CodeObjectInfo,
    memory: Memory,
    place: number,
  ) {
    super(info.address, info.size, memory, place);
  }
}

/** What a `lui` or `auipc` that names a symbol yields, or gp stands for in a relaxed instruction. Base 0 makes the index plain data. */
export interface SymbolPointer {
  readonly base: number;
  readonly index: number;
}

export class CodeObjects {
  readonly all: readonly LoadedCode[];
  private readonly starts: readonly number[];

  constructor(
    objects: readonly CodeObjectInfo[],
    /** The code objects' tables of pointers, by the address of the instruction that uses each. */
    readonly symbolPointers: ReadonlyMap<number, SymbolPointer>,
    memory: Memory,
    slots: Range,
  ) {
    // Slots lie as their code does, so that one sum finds the slot of an address in any of them.
    const place = (address: number): number =>
      slots.start + ((address - objects[0].address) / 2) * SLOT_BYTES;
    this.all = objects.map((info) => new LoadedCode(info, memory, place(info.address)));
    this.starts = objects.map(({ address }) => address);
  }

  /** An object's end counts as its own: control may reach it, and stops there. */
  at(address: number): LoadedCode | undefined {
    const code = this.all[this.all.length === 1 ? 0 : lastAtOrBelow(this.starts, address)] as
      LoadedCode | undefined;
    return code && address >= code.start && address <= code.start + code.size ? code : undefined;
  }
}
