import { lastAtOrBelow } from '../../text/search.js';
import { CodeBlock } from '../code-block.js';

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
  constructor(readonly info: CodeObjectInfo) {
    super(info.address, info.size);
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
  ) {
    this.all = objects.map((info) => new LoadedCode(info));
    this.starts = objects.map(({ address }) => address);
  }

  /** An object's end counts as its own: control may reach it, and stops there. */
  at(address: number): LoadedCode | undefined {
    const code = this.all[this.all.length === 1 ? 0 : lastAtOrBelow(this.starts, address)] as
      LoadedCode | undefined;
    return code && address >= code.start && address <= code.start + code.size ? code : undefined;
  }
}
