import { DIALECT_NAMES, dialectNamed, type DialectName } from '../core/dialects.js';
import { instructionSet } from '../isa/instruction-set.js';
import type { Program } from '../load/program.js';
import { InputError, refuse } from '../text/input-error.js';
import { type InputOptions, Reader } from './input/reader.js';
import { link } from './link/link.js';
import { type InputFile, MistakeList } from './mistakes.js';
import { assembleUnit } from './statements.js';
import { SymbolTable } from './symbol-table.js';
import { type Assembly, Unit } from './unit.js';

export interface Source {
  /** For messages and includes. A name that ends in `.S` turns on the C preprocessor's lines. */
  readonly name: string;
  /** Bytes may be UTF-8, UTF-16 or Windows-1252. */
  readonly text: string | Uint8Array;
}

export interface AssembleOptions extends InputOptions {
  /** An ISA string, as for `--isa`. */
  readonly isa?: string;
  /** The tool that the sources were written for. The program remembers it. */
  readonly dialect?: DialectName;
}

/** Assembles and links. Throws an InputError that holds every mistake found. */
export function assemble(
  sources: string | Source | readonly Source[],
  options: AssembleOptions = {},
): Program {
  const list = typeof sources === 'string' ? [{ name: 'program.s', text: sources }] : [sources].flat();
  if (list.length === 0) throw new InputError({ message: 'there is no source to assemble' });
  if (options.dialect !== undefined && !DIALECT_NAMES.includes(options.dialect))
    refuse(`there is no dialect '${options.dialect}'`, `there are ${DIALECT_NAMES.join(', ')}`);
  const dialect = dialectNamed(options.dialect);
  const files: InputFile[] = [];
  const mistakes = new MistakeList(files);
  const reader = new Reader(options, files, mistakes, dialect.syntax.hasDefines);
  const assembly: Assembly = {
    set: instructionSet(options.isa),
    dialect,
    // A copy, as imports add to it.
    sources: [...list],
    mistakes,
    reader,
    symbols: new SymbolTable(files),
    chunks: [],
    undeclaredCode: { name: 'program', machineMode: false, publicSize: 0 },
    codeObjects: [],
    labels: [],
    bytesClaimed: 0,
  };
  for (const { name, text } of assembly.sources) {
    const unit = new Unit(assembly, reader.open(name, text));
    assembleUnit(unit);
  }
  return link(assembly);
}
