// Where a program starts.
import { decode } from '../../isa/decode.js';
import { OPCODE } from '../../isa/format.js';
import { LinkedBytes } from '../../load/statics.js';
import { addressOf } from '../chunk.js';
import { Mistake, quoted } from '../mistakes.js';
import { type AsmSymbol, type Label, Trait } from '../symbols.js';
import type { Assembly } from '../unit.js';
import type { Group } from './layout.js';
import type { SectionWriter } from './output.js';

function entrySymbols({ dialect, codeObjects, symbols }: Assembly): (AsmSymbol | undefined)[] {
  if (dialect.entry === 'first-instruction') return [];
  if (dialect.entry === 'global-main') return [symbols.globals.get('main')];
  const hasCore = codeObjects.some(({ name, machineMode }) => name === 'core' && machineMode);
  return (hasCore ? ['@core'] : ['_start', 'main']).map((name) => symbols.definitions(name).at(0));
}

/** With no dialect: `@core>`, else `_start`, else `main`. */
export function entryLabel(assembly: Assembly, writer: SectionWriter): Label | undefined {
  for (const symbol of entrySymbols(assembly)) {
    const label = symbol && writer.evaluateAt(symbol, symbol.mark!)?.base;
    if (label?.chunk.kind === 'code') return label;
    if (label) {
      const hint = "put a '.text' line before it";
      assembly.mistakes.add(
        new Mistake(`${quoted(symbol.name)} is not in a code section`, undefined, hint),
        symbol.mark!,
      );
    }
  }
  return undefined;
}

/** Skips labelled data at the very start. */
export function firstInstruction(code: readonly Group[]): number {
  const chunks = code.flatMap((group) => group.chunks).filter(({ size }) => size > 0);
  const startsWithData = chunks[0].blocks.some(
    (block) => !block.isCode && addressOf(block.label) === chunks[0].address,
  );
  const first = startsWithData ? chunks.find((chunk) => chunk.firstInstruction)?.firstInstruction : undefined;
  return first ? addressOf(first) : chunks[0].address;
}

const REACHED = Trait.JumpedTo | Trait.Called | Trait.AddressTaken | Trait.Global | Trait.Function;

/** RARS and Ripes would have started with the code before `main`. If nothing else leads there, it was meant to run. */
export function doubtCodeBefore(
  entry: Label,
  { dialect, labels, mistakes, set }: Assembly,
  writer: SectionWriter,
): void {
  const { chunk } = entry;
  if (dialect.name || entry.name !== 'main' || !chunk.firstInstruction || chunk.codeObject) return;
  const first = addressOf(chunk.firstInstruction);
  if (first >= addressOf(entry)) return;
  if (labels.some((label) => label.chunk === chunk && addressOf(label) === first && label.is(REACHED)))
    return;
  // A jump to main comes to the same.
  const word = new LinkedBytes(writer).word(first);
  if (first + (decode(word, set)?.immediate ?? 0) === addressOf(entry) && (word & 0x7f) === OPCODE.jal)
    return;
  const hint =
    'RARS and Ripes start at the first instruction: for that, add --dialect rars or --dialect ripes';
  const message = "the program starts at 'main', and nothing leads to the code before it";
  mistakes.warn('entry', new Mistake(message, undefined, hint), entry.mark!);
}
