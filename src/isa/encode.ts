/**
 * The assembler's view of the records.
 *
 * 1. `formsOf(mnemonic, set)` lists the ways to write a lower-case mnemonic. Pick the form whose `arguments`
 *    fit the source in number and shape. An argument is an `Operand` (operand.ts, where `kind` tells how it
 *    is written), or `{ offset, base }` for `offset(base)`. The offset may be a register (`lw a0, a1(a2)`),
 *    and is absent for atomics, which allow only `(base)` and `0(base)`.
 * 2. Check each value with `operandProblem`.
 * 3. `encode(form, values)` takes the values by `operand.role`; skip operands without a role. The result has
 *    `form.encoding.format.length` bytes. `withOperand` (operand.ts) patches a field later, for relocations,
 *    and with `code` and the operands of format.ts it builds the words of `.insn`.
 * 4. Under `.option rvc`, `compress(word)` gives the 16-bit twin if there is one.
 *
 * Forms cover real instructions: `c.*`, the `.aq` and `.rl` suffixes, both shapes of `jalr rd, …`, bare
 * `fence`, `pause`, `pusht`, every `jlib`, `lw rd, rs2(rs1)` and the drafts' aliases. Pseudo-instructions
 * (`li`, `mv`, `jal label`, `csrr`, `add` with a constant, `lcp`, `unimp`…) are the assembler's.
 */
import { DRAFTS, EXTENSIONS, missingExtension } from './catalogue.js';
import { decodeAs } from './decode.js';
import { once } from './define.js';
import { compressedInstructions } from './extensions/c.js';
import { compressedFloats } from './extensions/f.js';
import { spell, type Syntax } from './format.js';
import type { InstructionSet } from './instruction-set.js';
import type { CompressedInstruction, Decoded, Encoding } from './instruction.js';
import { accepts, allowedValues, withOperand, type Operand, type OperandValues } from './operand.js';

/** One way to write one record. */
export interface Form extends Syntax {
  readonly mnemonic: string;
  readonly encoding: Encoding;
}

/** Every way to write a record. The first is the one that the disassembler prints. */
export function formsOfEncoding(encoding: Encoding): Form[] {
  const forms = encoding.format.syntaxes.map((syntax) => ({
    mnemonic: encoding.mnemonic,
    ...syntax,
    encoding,
  }));
  return encoding.alias ? [...forms, { ...forms[0], mnemonic: encoding.alias }] : forms;
}

const indexes = new WeakMap<InstructionSet, Map<string, Form[]>>();

function indexOf(set: InstructionSet): Map<string, Form[]> {
  let index = indexes.get(set);
  if (!index) {
    indexes.set(set, (index = new Map()));
    for (const form of set.encodings.flatMap(formsOfEncoding)) {
      index.set(form.mnemonic, [...(index.get(form.mnemonic) ?? []), form]);
    }
  }
  return index;
}

/** Empty if the set has no such mnemonic. */
export function formsOf(mnemonic: string, set: InstructionSet): readonly Form[] {
  return indexOf(set).get(mnemonic) ?? [];
}

/** For suggestions. */
export function mnemonicsOf(set: InstructionSet): string[] {
  return [...indexOf(set).keys()];
}

/** A sentence that names the extension to turn on, if one that is off has this mnemonic. */
export function whyUnavailable(mnemonic: string, set: InstructionSet): string | undefined {
  const isWanted = (encoding: Encoding): boolean =>
    !set.encodings.includes(encoding) && formsOfEncoding(encoding).some((form) => form.mnemonic === mnemonic);
  const owners = EXTENSIONS.filter((each) => each.encodings().some(isWanted));
  if (owners.length === 0) return undefined;
  return missingExtension(mnemonic, DRAFTS.includes(owners[0]) ? owners : owners.slice(0, 1), set);
}

/** As the manual shows it: `lw rd, offset(rs1)`. */
export function syntaxText(form: Form): string {
  return spell(form.mnemonic, form.arguments, (operand) => operand.name);
}

/** Why a value doesn't fit: "shamt must be from 0 to 31". */
export function operandProblem(operand: Operand, value: number): string | undefined {
  return accepts(operand, value) ? undefined : `${operand.name} must be ${allowedValues(operand)}`;
}

/** The word, unsigned. Values are not checked, and those left out are 0. */
export function encode(form: Pick<Form, 'encoding' | 'implied'>, values: OperandValues): number {
  let word = form.encoding.match >>> 0;
  for (const operand of form.encoding.format.operands) {
    const { role } = operand;
    if (role) word = withOperand(word, operand, values[role] ?? form.implied?.[role] ?? 0);
  }
  return word;
}

const COMMUTATIVE = ['add', 'and', 'or', 'xor'];

const shortForms = once(() => [...compressedInstructions(), ...compressedFloats()]);
const compressible = once(() => [...new Set(shortForms().map((short) => short.expandsTo))]);

function compressAs(short: CompressedInstruction, long: Decoded): number | undefined {
  const isUpper = long.instruction.mnemonic === 'lui';
  const word = encode({ encoding: short }, isUpper ? { ...long, immediate: long.immediate >>> 12 } : long);
  const back = decodeAs(word, short);
  const isSame =
    back.rd === long.rd &&
    back.rs1 === long.rs1 &&
    back.rs2 === long.rs2 &&
    back.fd === long.fd &&
    back.fs2 === long.fs2 &&
    back.immediate === long.immediate;
  const isReserved = short.format.operands.some(({ role, except }) => role && except.includes(long[role]));
  return isSame && !isReserved ? word : undefined;
}

/** Hints change no register, and an assembler emits them only when asked by name. */
function isHint({ instruction, rd, rs1, immediate }: Decoded): boolean {
  const { effect, mnemonic } = instruction;
  if (mnemonic === 'addi' && rd === 0) return rs1 !== 0 || immediate !== 0;
  if (effect.kind !== 'arithmetic' && mnemonic !== 'lui') return false;
  return rd === 0 || (/^s..i$/.test(mnemonic) && immediate === 0);
}

/**
 * The 16-bit word that GNU as would choose for a 32-bit one. Branches and jumps must have their final offset.
 * A word doesn't tell how it was written, so every jump that fits is compressed; GNU as does that only for
 * `j`, `jr`, `ret` and `jalr rs1`.
 */
export function compress(word: number): number | undefined {
  const instruction = compressible().find(({ match, format }) => ((word ^ match) & format.mask) === 0);
  if (!instruction) return undefined;
  const long = decodeAs(word, instruction);
  if (isHint(long)) return undefined;
  const { mnemonic } = instruction;
  if (mnemonic === 'addi' && long.immediate === 0 && long.rs1 !== 0) {
    const move = compressedInstructions().find((short) => short.mnemonic === 'c.mv')!;
    return encode({ encoding: move }, { rd: long.rd, rs2: long.rs1 });
  }
  const canSwap = COMMUTATIVE.includes(mnemonic) && long.rs2 === long.rd;
  for (const order of canSwap ? [long, { ...long, rs1: long.rs2, rs2: long.rs1 }] : [long]) {
    for (const short of shortForms()) {
      const found = short.expandsTo === instruction ? compressAs(short, order) : undefined;
      if (found !== undefined) return found;
    }
  }
  return undefined;
}
