import type { DialectName } from '../core/dialects.js';
import type { LocalsMap } from '../objects/locals.js';
import type { Preset } from '../objects/rules.js';
import type { Diagnostic } from '../text/input-error.js';

/**
 * A linked program, as the assembler and the ELF reader produce it. All addresses are unsigned link
 * addresses. The flat machine uses the sections as they lie; the object machine also needs the objects and
 * the references between them.
 */
export interface Program {
  readonly entry: number;
  /** The tool whose syntax it was read in, and whose services and starting registers it gets. */
  readonly dialect?: DialectName;
  /** Lines that other tools read otherwise, if there are any. */
  readonly warnings?: readonly Diagnostic[];
  /** @internal On the flat machine ra starts as the end of the code, as in Venus with a global `main`. */
  readonly returnsToEnd?: boolean;
  /** @internal The first line that puts a section at an address of its choice. */
  readonly placedAt?: SourceLine;
  /** @internal The mode that the program asks to start in, if it asks. */
  readonly privilege?: 'user' | 'machine';
  /** @internal The rules that it was made for, if not the sheet's. */
  readonly preset?: Preset;
  /** @internal Sorted by address; they do not overlap. */
  readonly sections: readonly Section[];
  /** @internal */
  readonly symbols: readonly ProgramSymbol[];
  /** @internal Sorted by address. A program that declares none has one, over all its code. */
  readonly codeObjects: readonly CodeObject[];
  /** @internal Sorted by address. */
  readonly staticObjects: readonly StaticObject[];
  /** @internal Absent when the file kept no relocations: such a program runs on the flat machine only. */
  readonly references?: readonly Reference[];
  /** @internal With no references: the file's name, and the reason if it is another than that. */
  readonly flatOnly?: Partial<Diagnostic>;
  /** @internal */
  readonly rewrites?: readonly Rewrite[];
  /** @internal */
  readonly files: readonly SourceFile[];
  /** @internal */
  readonly lines: LineTable;
  /** @internal A compiler's own account of the code. Sorted by address, each range before those inside it. */
  readonly functions?: readonly FunctionRange[];
  /** @internal Where its pointers into frames come from. */
  readonly locals?: LocalsMap;
}

export interface Section {
  readonly name: string;
  readonly kind: 'code' | 'constant' | 'data';
  readonly address: number;
  readonly size: number;
  /** May be shorter than `size`: the rest is zero. */
  readonly bytes: Uint8Array;
}

export interface ProgramSymbol {
  readonly name: string;
  readonly address: number;
  /** 0 when unknown. */
  readonly size: number;
  /**
   * A routine is code that a call stack names: the entry, a call's target, a global or `@function` symbol,
   * a public routine, or a non-local code label whose address is taken. Other code labels are labels.
   */
  readonly kind: 'routine' | 'label' | 'data';
}

export interface CodeObject {
  readonly name: string;
  /** A multiple of 16, with 16 bytes below it that no other code object uses: its header goes there. */
  readonly address: number;
  readonly size: number;
  /** Other code objects may call offsets below this. */
  readonly publicSize: number;
  readonly machineMode: boolean;
  /** The index of the static object that `gcp` gives. */
  readonly context?: number;
}

export interface StaticObject {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly constant: boolean;
  /** Where it is declared. */
  readonly place?: SourceLine;
}

/**
 * A place that names a symbol. Where the flat machine sees the address A there, the object machine sees a
 * pointer to the target with index A − target.address.
 */
export interface Reference {
  /** The address of a `lui` or `auipc` (kind upper), or of a 32-bit word of data (kind word). */
  readonly site: number;
  readonly kind: 'upper' | 'word';
  /** An `auipc` with no reference yields a pointer into its own code object; `absolute` makes it data. */
  readonly space: 'code' | 'static' | 'absolute';
  /** An index into `codeObjects` or `staticObjects`. */
  readonly target: number;
  /** Set if the linker took the `lui` away: the site is then the load, store or `addi` that has this address in gp. */
  readonly relaxedBase?: number;
}

/** What the object machine loads in place of the linked bytes at an address. */
export interface Rewrite {
  readonly address: number;
  readonly width: 2 | 4;
  readonly value: number;
}

export interface SourceLine {
  /** An index into `Program.files`. */
  readonly file: number;
  readonly line: number;
}

/** A stretch of a function's code, or of a copy of it that was inlined in another. */
export interface FunctionRange {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly inlinedAt?: SourceLine;
  /** The room that its named parameters take in its caller's frame. Absent if registers hold all its arguments. */
  readonly stackParameterBytes?: number;
}

export interface SourceFile {
  readonly name: string;
  /** Absent when the file could not be read. */
  readonly text?: string;
  /** Part of the C library or the runtime, so a fault in it also points at the user's call. */
  readonly library?: boolean;
}

/** Row i covers the code from `addresses[i]` to the next row's address. Line 0 means no source. */
export interface LineTable {
  readonly addresses: ArrayLike<number>;
  /** Indexes into `Program.files`. */
  readonly files: ArrayLike<number>;
  readonly lines: ArrayLike<number>;
}
