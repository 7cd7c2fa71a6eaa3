// Damage to DWARF may leave it well-formed, and a wrong size would then give a false fault. So `zor cc` keeps a checksum.
import { SUBSCRIPTS_SECTION } from '../locals/subscripts.js';
import type { DebugSections } from './cursor.js';

/** Two words: the version of this format, and the checksum. The linker leaves both zero. */
export const CHECKSUM_SECTION = '.zor.checksum';
const CHECKSUM_VERSION = 1;

// prettier-ignore
const COVERED = [
  '.debug_info', '.debug_abbrev', '.debug_str', '.debug_line_str', '.debug_rnglists', '.debug_ranges', SUBSCRIPTS_SECTION,
];

/** FNV-1a. */
function checksumOf(sections: DebugSections): number {
  let sum = 0x811c9dc5 | 0;
  for (const bytes of COVERED.map(sections)) {
    for (let at = 0; at < bytes.length; at++) sum = Math.imul(sum ^ bytes[at], 0x01000193);
  }
  return sum;
}

function wordsOf(sections: DebugSections): DataView | undefined {
  const { buffer, byteOffset, length } = sections(CHECKSUM_SECTION);
  return length === 8 ? new DataView(buffer, byteOffset, length) : undefined;
}

/** Writes into the bytes that `sections` gives. */
export function recordChecksum(sections: DebugSections): void {
  const words = wordsOf(sections);
  words?.setInt32(0, CHECKSUM_VERSION, true);
  words?.setInt32(4, checksumOf(sections), true);
}

/** A file with no checksum is taken at its word. */
export function passesChecksum(sections: DebugSections): boolean {
  const words = wordsOf(sections);
  return words?.getInt32(0, true) !== CHECKSUM_VERSION || words.getInt32(4, true) === checksumOf(sections);
}
