import { type AssembleOptions, assemble } from '../../src/asm/assemble.js';
import { writeListing } from '../../src/asm/listing.js';
import { InputError } from '../../src/text/input-error.js';

export function bytesOf(program, name = '.text'): number[] {
  const { bytes, size } = program.sections.find((section) => section.name === name);
  return Array.from({ length: size }, (_, i) => bytes[i] ?? 0);
}

/** The bytes of a source's code. */
export function code(source, options?: AssembleOptions) {
  return bytesOf(assemble(source, options));
}

/** The bytes that these lines put in `.data`. */
export function data(lines: string, options?: AssembleOptions) {
  return bytesOf(assemble(`nop\n.data\n${lines}`, options), '.data');
}

export function addressOf(program, name: string): number {
  return program.symbols.find((symbol) => symbol.name === name).address;
}

export function listProgram(program, set): string {
  let listing = '';
  writeListing(program, set, (text) => (listing += text));
  return listing;
}

export function mistakes(source, options?: AssembleOptions) {
  try {
    assemble(source, options);
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
  throw new Error('it assembled');
}

/** Options that read from these files and no others. */
export function withFiles(files: Record<string, string | Uint8Array>): AssembleOptions {
  return { readFile: (path) => files[path] };
}
