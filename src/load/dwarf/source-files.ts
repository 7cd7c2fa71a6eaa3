import { decodeText } from '../../text/decode-text.js';
import { InputError } from '../../text/input-error.js';
import { once } from '../../isa/define.js';
import type { SourceFile } from '../program.js';

/** What the runtime's folder is called in debugging information, wherever it is installed. */
export const RUNTIME_FOLDER_NAME = 'zor-runtime';

/** The runtime, the sources of picolibc, newlib and libgcc, and installed headers. */
const LIBRARY_PATH = new RegExp(
  `(^|/)(${RUNTIME_FOLDER_NAME}|newlib/lib[cm]|libgcc|lib/gcc|lib/picolibc|riscv\\d*-[\\w-]+/include|usr/include)/`,
);

export type ReadFile = (path: string) => Uint8Array | undefined;

export function joinPath(folder: string, path: string): string {
  return folder === '' || /^([a-z]:)?[/\\]/i.test(path) ? path : `${folder}/${path}`;
}

/** One entry for each file, however many units name it. */
export class SourceFiles {
  readonly all: SourceFile[] = [];
  private readonly indexes = new Map<string, number>();

  constructor(private readonly readFile: ReadFile | undefined) {}

  /** `written` is as the compiler was given it, when it ran in `directory`. */
  indexOf(directory: string, written: string): number {
    const name = written.replace(/^(\.\/+)+/, '');
    const path = joinPath(directory, name);
    const index = this.indexes.get(path) ?? this.all.push(this.describe(name, path)) - 1;
    this.indexes.set(path, index);
    return index;
  }

  private describe(name: string, path: string): SourceFile {
    if (LIBRARY_PATH.test(name)) return { name: name.replace(/^(\.\.\/)+/, ''), library: true };
    const text = once(() => this.textOf(path) ?? this.textOf(name));
    return {
      name,
      get text() {
        return text();
      },
    };
  }

  private textOf(path: string): string | undefined {
    try {
      const bytes = this.readFile?.(path);
      return bytes && decodeText(bytes, path);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
