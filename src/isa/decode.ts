import { hex } from '../text/numbers.js';
import { EXTENSIONS, missingExtension } from './catalogue.js';
import { cpop } from './extensions/zbb.js';
import type { InstructionSet } from './instruction-set.js';
import type { Decoded, Encoding } from './instruction.js';
import { accepts, readOperand, type Operand } from './operand.js';

function isCompressed(word: number): boolean {
  return (word & 3) !== 3;
}

function ownBits(fetched: number): number {
  return isCompressed(fetched) ? fetched & 0xffff : fetched >>> 0;
}

/** For each set, the records that each opcode and funct3 may be, special cases first. Filled as needed. */
const tables = new WeakMap<InstructionSet, Map<number, Encoding[]>>();

function candidates(word: number, set: InstructionSet): Encoding[] {
  let table = tables.get(set);
  if (!table) tables.set(set, (table = new Map()));
  const keyBits = isCompressed(word) ? 0xe003 : 0x707f;
  let found = table.get(word & keyBits);
  if (!found) {
    found = set.encodings
      .filter(({ match, format }) => ((word ^ match) & format.mask & keyBits) === 0)
      .sort((a, b) => cpop(b.format.mask) - cpop(a.format.mask));
    table.set(word & keyBits, found);
  }
  return found;
}

function hasFixedBits(word: number, encoding: Encoding): boolean {
  return ((word ^ encoding.match) & encoding.format.mask) === 0;
}

function reservedOperand(word: number, encoding: Encoding): Operand | undefined {
  return encoding.format.operands.find((operand) => !accepts(operand, readOperand(word, operand)));
}

export function matches(word: number, encoding: Encoding): boolean {
  return hasFixedBits(word, encoding) && reservedOperand(word, encoding) === undefined;
}

/** Reads a word that is known to be this record's. */
export function decodeAs(word: number, encoding: Encoding): Decoded {
  const { length, operands, fixed, inPlace } = encoding.format;
  const instruction = 'expandsTo' in encoding ? encoding.expandsTo : encoding;
  // prettier-ignore
  const values = {
    instruction, encoding, word, length,
    rd: 0, rs1: 0, rs2: 0, rs3: 0, fd: 0, fs1: 0, fs2: 0, fs3: 0, immediate: 0, extra: 0,
  };
  Object.assign(values, fixed);
  for (const operand of operands) {
    if (operand.role)
      values[operand.role] = readOperand(word, operand) << (operand.kind === 'upper' ? 12 : 0);
  }
  if (inPlace) values[inPlace] = values.rd;
  return values;
}

/** Programs repeat their words, so the latest results are kept, by a hash of the word. */
const RECENT_BITS = 12;
const recent = new Array<Decoded | undefined>(2 ** RECENT_BITS);
const recentSets = new Array<InstructionSet | undefined>(2 ** RECENT_BITS);

/** Takes 32 fetched bits, of which a compressed instruction uses the low 16. */
export function decode(fetched: number, set: InstructionSet): Decoded | undefined {
  const word = ownBits(fetched);
  const place = Math.imul(word, 0x9e3779b1) >>> (32 - RECENT_BITS);
  if (recentSets[place] === set && recent[place]?.word === word) return recent[place];
  const encoding = candidates(word, set).find((candidate) => matches(word, candidate));
  recentSets[place] = set;
  return (recent[place] = encoding && decodeAs(word, encoding));
}

/** A sentence, without capital or full stop, on why `decode` refused a word. */
export function whyIllegal(fetched: number, set: InstructionSet): string {
  const word = ownBits(fetched);
  for (const extension of EXTENSIONS) {
    const encoding = extension.encodings().find((each) => matches(word, each));
    if (encoding && !set.encodings.includes(encoding))
      return missingExtension(encoding.mnemonic, [extension], set);
  }
  const near = isCompressed(word) ? undefined : set.encodings.find((each) => hasFixedBits(word, each));
  const operand = near && reservedOperand(word, near);
  if (near && operand?.kind === 'register') {
    const [place, remedy] =
      operand.role === 'rd'
        ? ['destination', "make a frame with 'push', or by lowering sp"]
        : ['base', 'copy it to another register first'];
    return `x2 (sp, frame) is not allowed as the ${place} of '${near.mnemonic}': ${remedy}`;
  }
  if (near && operand?.name === 'rm')
    return `'${near.mnemonic}' has no rounding mode ${readOperand(word, operand)}`;
  return `${hex(word, isCompressed(word) ? 4 : 8)} is not an instruction`;
}
