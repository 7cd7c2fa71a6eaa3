import { properName } from './catalogue.js';
import { matches } from './decode.js';
import { formsOfEncoding, syntaxText, type Form } from './encode.js';
import type { Encoding, Extension } from './instruction.js';

/** True if some word is both records', and neither is declared a special case of the other. */
export function overlap(a: Encoding, b: Encoding): boolean {
  if (a.specialCaseOf === b.mnemonic || b.specialCaseOf === a.mnemonic) return false;
  // No operand reserves all ones, so if any word is both, this one is.
  const word = a.match | b.match | ~(a.format.mask | b.format.mask);
  return matches(word, a) && matches(word, b);
}

function difference(ours: Form, theirs: Form, a: string, b: string): string {
  const [ourSyntax, theirSyntax] = [syntaxText(ours), syntaxText(theirs)];
  if (ours.encoding.meaning !== theirs.encoding.meaning) {
    return `'${ours.mnemonic}' is "${ours.encoding.meaning}" in ${a}, but "${theirs.encoding.meaning}" in ${b}`;
  }
  if (ourSyntax !== theirSyntax) return `it is '${ourSyntax}' in ${a}, but '${theirSyntax}' in ${b}`;
  return `each has an encoding of its own for '${ours.mnemonic}'`;
}

/** Why two extensions cannot be on together. Records that they share are no clash. */
export function clashBetween(a: Extension, b: Extension): string | undefined {
  const ours = a.encodings().filter((encoding) => !b.encodings().includes(encoding));
  const theirs = b.encodings().filter((encoding) => !a.encodings().includes(encoding));
  const theirForms = new Map(theirs.flatMap(formsOfEncoding).map((form) => [form.mnemonic, form]));
  const twice = ours.flatMap(formsOfEncoding).filter((form) => theirForms.has(form.mnemonic));
  if (twice.length > 0) {
    const [first, ...rest] = twice;
    const reason = difference(first, theirForms.get(first.mnemonic)!, properName(a), properName(b));
    return rest.length === 0
      ? reason
      : `${reason}; they also both define ${rest.map((form) => form.mnemonic).join(', ')}`;
  }
  for (const mine of ours) {
    const other = theirs.find((encoding) => overlap(mine, encoding));
    if (other) return `'${mine.mnemonic}' and '${other.mnemonic}' share an encoding`;
  }
  return undefined;
}
