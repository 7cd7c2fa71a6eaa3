import { mnemonicsOf } from '../../isa/encode.js';
import type { Argument } from '../../isa/format.js';
import { counted } from '../../text/numbers.js';
import { didYouMean } from '../../text/suggest.js';
import { directiveNamed } from '../directives/index.js';
import { Mistake, quoted } from '../mistakes.js';
import type { Scanner } from '../scanner.js';
import type { Unit } from '../unit.js';
import { emitPattern, fits, fitsArgument } from './emit.js';
import { type Written, notARegister, parseOperands } from './operands.js';
import { type RealPattern, patternsOf, perMnemonic, unavailable } from './patterns.js';
import { PSEUDO_INSTRUCTIONS } from './pseudo-table.js';
import { type Emitter, argumentsOf, emitterOf } from './pseudo.js';
import { vectorSpellings } from './vector.js';

/** One way to write a mnemonic, real or pseudo. */
export interface Spelling {
  readonly arguments: readonly Argument[];
  readonly syntax: string;
  readonly emit: Emitter;
}

const RV64_ONLY =
  /^(ld|sd|lwu|sext\.w|negw|(add|sll|srl|sra)i?w|(sub|mul|divu?|remu?)w|fmv\.(x\.d|d\.x)|fcvt\.(lu?\.[sd]|[sd]\.lu?))$/;
const OTHER_FLOATS = /^f([ls][hq]$|[a-z.]+\.[hq](\.|$))/;

const spellingsOf = perMnemonic((mnemonic, set): Spelling[] => {
  const spelling = (pattern: RealPattern): Spelling => ({
    arguments: pattern.arguments,
    syntax: pattern.syntax,
    emit: (unit, operands) => emitPattern(unit, pattern, operands),
  });
  const real = patternsOf(mnemonic, set).map(spelling);
  const pseudo = PSEUDO_INSTRUCTIONS.filter((each) => each.mnemonic === mnemonic).map((each) => ({
    arguments: argumentsOf(each),
    syntax: each.syntax,
    emit: emitterOf(each),
  }));
  // As in GNU as, `add a0, a0, 1` is an `addi`, and so for each instruction with such a twin.
  const hasTwin = real.length > 0 && mnemonic !== 'alc';
  const twins = hasTwin ? patternsOf(mnemonic === 'sltu' ? 'sltiu' : `${mnemonic}i`, set).map(spelling) : [];
  return [...vectorSpellings(mnemonic, set), ...real, ...pseudo, ...twins];
});

function unknown(unit: Unit, mnemonic: string, scanner: Scanner, at: number): Mistake {
  const { set } = unit.assembly;
  const known = [
    ...mnemonicsOf(set),
    ...PSEUDO_INSTRUCTIONS.map((each) => each.mnemonic),
    ...unit.macros.names(),
  ];
  let hint: string | undefined;
  if (RV64_ONLY.test(mnemonic)) hint = 'it belongs to 64-bit RISC-V, and this machine has 32 bits';
  else if (OTHER_FLOATS.test(mnemonic)) hint = 'this machine has only single and double precision';
  else if (/^v(m?f[a-z0-9]+\.|[a-z0-9]+64(ff)?\.v$)/.test(mnemonic))
    hint = 'the vectors of this machine (Zve32x) have no floating point, and no 64-bit elements';
  else if (directiveNamed(`.${mnemonic}`)) hint = `did you mean '.${mnemonic}'?`;
  else if (/^(sret|sfence\.vma)$/.test(mnemonic)) hint = 'this machine has no supervisor mode';
  else if (mnemonic.startsWith('la.tls.')) hint = 'compile with -ftls-model=local-exec';
  else if (mnemonic === 'syscall') hint = "did you mean 'ecall'?";
  else if (mnemonic === 'subi') hint = "use 'addi' with a negative number";
  else if (mnemonic === 'private') hint = "'private' ends the list of public routines after '@name:'";
  else if (scanner.atEnd)
    hint = `${didYouMean(mnemonic, known)?.concat(' A') ?? 'a'} label needs a ':' after it`;
  else hint = didYouMean(mnemonic, known);
  const written = scanner.text.slice(at, at + mnemonic.length);
  return unavailable(mnemonic, set, at) ?? new Mistake(`unknown instruction ${quoted(written)}`, at, hint);
}

function wanted(argument: Argument): string {
  if ('base' in argument)
    return `an address such as ${argument.offset?.kind === 'register' ? 't0' : '0'}(a0)`;
  return argument.kind === 'register' ? 'a register' : (argument.spelling?.wanted ?? 'a number or a label');
}

/** Blames the operand at which the closest spelling stops fitting. */
export function misfit(
  name: string,
  all: readonly Omit<Spelling, 'emit'>[],
  operands: readonly Written[],
  at: number,
): Mistake {
  const spellings = all.filter(({ syntax }) => !syntax.includes('marker'));
  const hint = `write ${[...new Set(spellings.map(({ syntax }) => `'${syntax}'`))].join(' or ')}`;
  let best: { index: number; argument: Argument } | undefined;
  for (const { arguments: list } of spellings) {
    if (list.length !== operands.length) continue;
    const index = list.findIndex((argument, i) => !fitsArgument(argument, operands[i], false));
    if (index > (best?.index ?? -1)) best = { index, argument: list[index] };
  }
  if (!best) {
    const counts = [...new Set(spellings.map((each) => each.arguments.length))].sort();
    const most = counts.pop()!;
    const takes = most === 0 ? 'no operands' : [...counts, counted(most, 'operand')].join(' or ');
    return new Mistake(
      `${quoted(name)} takes ${takes}, not ${operands.length}`,
      operands[most]?.at ?? at,
      hint,
    );
  }
  const { argument, index } = best;
  const operand = operands[index];
  if (wanted(argument) === 'a register' && operand.name && operand.base === undefined) {
    const mistake = notARegister(operand.name, operand.at);
    return new Mistake(mistake.message, mistake.at, mistake.hint ?? hint);
  }
  const names =
    'base' in argument || operand.register !== undefined ? undefined : argument.spelling?.suggestions;
  return new Mistake(
    `operand ${index + 1} of ${quoted(name)} must be ${wanted(argument)}`,
    operand.at,
    (names && operand.name && !/\d\d$/.test(operand.name) && didYouMean(operand.name, names)) || hint,
  );
}

export function assembleInstruction(unit: Unit, mnemonic: string, scanner: Scanner, at: number): void {
  const { set } = unit.assembly;
  const spellings = spellingsOf(mnemonic, set);
  if (spellings.length === 0) throw unknown(unit, mnemonic, scanner, at);
  unit.beginInstruction();
  const operands = parseOperands(unit, scanner, (name) =>
    spellings.some((each) =>
      each.arguments.some((it) => !('base' in it) && it.spelling?.value(name) !== undefined),
    ),
  );
  for (const spelling of spellings) {
    if (fits(spelling.arguments, operands, true)) return spelling.emit(unit, operands, at);
  }
  const isIndexed = operands.some(({ base, register }) => base !== undefined && register !== undefined);
  const spelling = spellings.find((each) => fits(each.arguments, operands, false));
  const isOff = isIndexed || (!spelling && patternsOf(mnemonic, set).length === 0);
  const off = isOff ? unavailable(mnemonic, set, at) : undefined;
  if (off) throw off;
  if (!spelling) throw misfit(mnemonic, spellings, operands, at);
  spelling.emit(unit, operands, at);
}
