import { encode, formsOf, syntaxText, whyUnavailable } from '../../isa/encode.js';
import type { InstructionSet } from '../../isa/instruction-set.js';
import { Mistake } from '../mistakes.js';
import type { Pattern } from './emit.js';

export interface RealPattern extends Pattern {
  readonly syntax: string;
}

/** Keeps what `make` gives for each set and mnemonic, so that a small program pays nothing for set-up. */
export function perMnemonic<T>(
  make: (mnemonic: string, set: InstructionSet) => readonly T[],
): (mnemonic: string, set: InstructionSet) => readonly T[] {
  const bySet = new Map<InstructionSet, Map<string, readonly T[]>>();
  return (mnemonic, set) => {
    let known = bySet.get(set);
    if (!known) bySet.set(set, (known = new Map()));
    let found = known.get(mnemonic);
    if (!found && (found = make(mnemonic, set)).length > 0) known.set(mnemonic, found);
    return found;
  };
}

export const patternsOf = perMnemonic((mnemonic, set): RealPattern[] =>
  formsOf(mnemonic, set).map((form) => ({
    arguments: form.arguments,
    word: encode(form, {}),
    length: form.encoding.format.length,
    mayCompress: form.encoding.format.length === 4 && mnemonic !== 'jal' && mnemonic !== 'jalr',
    mayGrow: true,
    syntax: syntaxText(form),
  })),
);

/** The mistake of using an instruction whose extension is off, if that is the reason. */
export function unavailable(mnemonic: string, set: InstructionSet, at: number): Mistake | undefined {
  const reason = whyUnavailable(mnemonic, set);
  return reason === undefined ? undefined : new Mistake(reason, at);
}
