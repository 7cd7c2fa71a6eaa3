import { EXTENSIONS } from './catalogue.js';
import type { Encoding, Extension } from './instruction.js';
import { parseIsaString } from './isa-string.js';

export interface InstructionSet {
  /** The full ISA string, which `instructionSet` takes back. */
  readonly name: string;
  /** The value of the `misa` register, with user mode. */
  readonly misa: number;
  readonly encodings: readonly Encoding[];
  /** Takes an extension's name in lower case: `m`, `zbb`, `zor`. */
  has(extension: string): boolean;
}

const MISA_32_BITS = 1 << 30;

function misaOf(names: readonly string[]): number {
  const letters = [...names.filter((name) => name.length === 1), 'u'];
  if (['zba', 'zbb', 'zbs'].every((name) => names.includes(name))) letters.push('b');
  if (names.some((name) => /^(x|zor|zri|zbp|zbt|zvbc32e|zvkgs|zvw)/.test(name))) letters.push('x');
  return letters.reduce((misa, letter) => misa | (1 << (letter.charCodeAt(0) - 97)), MISA_32_BITS);
}

/** Sets by their full name and by every string that has asked for them. */
const sets = new Map<string, InstructionSet>();

function setOf(extensions: readonly Extension[]): InstructionSet {
  const names = extensions.map((extension) => extension.name);
  const name = `rv32${names.map((each) => (each.length === 1 ? each : `_${each}`)).join('')}`;
  const set = sets.get(name) ?? {
    name,
    misa: misaOf(names),
    encodings: [...new Set(extensions.flatMap((extension) => extension.encodings()))].filter(
      (encoding) => encoding.format.length === 4 || names.includes('c'),
    ),
    has: (extension: string) => names.includes(extension),
  };
  sets.set(name, set);
  return set;
}

/**
 * The set that an ISA string names: in full (`rv32imac_zba_zor`), or as changes to the default
 * (`+zbp,-zbb`). The default has everything but the drafts. A draft that is added to it displaces the
 * extensions that it clashes with, unless the string names those too. Throws an InputError.
 */
export function instructionSet(isaString = ''): InstructionSet {
  const set = sets.get(isaString) ?? setOf(parseIsaString(isaString).extensions);
  sets.set(isaString, set);
  return set;
}

/** The same set for the flat machine. */
export function withoutObjects(set: InstructionSet): InstructionSet {
  return setOf(EXTENSIONS.filter(({ name }) => name !== 'zor' && set.has(name)));
}
