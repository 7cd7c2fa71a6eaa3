import type { FileSystem } from '../../run/file-system.js';
import { counted } from '../../text/numbers.js';
import { printable } from '../../text/printable.js';
import { didYouMean } from '../../text/suggest.js';
import type { Expectations } from './schema.js';
import { outputDifferences, type Matcher } from './text-difference.js';

/** Each guess at a misspelt path looks at all the files. */
const MOST_GUESSES = 10;

function byteDifferences(subject: string, actual: Uint8Array, expected: Uint8Array): string[] {
  const at = expected.findIndex((byte, index) => index < actual.length && byte !== actual[index]);
  if (at >= 0) return [`${subject}: expected byte ${at} to be ${expected[at]}, got ${actual[at]}`];
  if (actual.length === expected.length) return [];
  return [`${subject}: expected ${counted(expected.length, 'byte')}, got ${actual.length}`];
}

export function fileDifferences(files: FileSystem, expect: Expectations, match: Matcher): string[] {
  let guesses = 0;
  return Object.entries(expect.files ?? {}).flatMap(([path, expected]) => {
    const subject = printable(`file ${path}`);
    const actual = files.readFile(path);
    const mustBeAbsent = typeof expected === 'object' && 'exists' in expected && expected.exists === false;
    if (mustBeAbsent) return actual ? [`${subject}: expected none, but there is one`] : [];
    if (!actual) {
      const guess = guesses++ < MOST_GUESSES ? didYouMean(path, files.paths()) : undefined;
      return [printable(`${subject}: there is none${guess ? `; ${guess}` : ''}`)];
    }
    if (expected instanceof Uint8Array) return byteDifferences(subject, actual, expected);
    const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(actual);
    const differences = outputDifferences(subject, text, expected, match);
    // Bytes that are not UTF-8 all read as one character.
    if (differences.length > 0 || typeof expected !== 'string') return differences;
    return byteDifferences(subject, actual, new TextEncoder().encode(expected));
  });
}
