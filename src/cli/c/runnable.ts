// A program that a shell can start: a short script that calls `zor run` on itself, and then the ELF file.
import { InputError } from '../../text/input-error.js';

const OPENING = '#!/bin/sh\n# zor runnable program, version ';
const VERSION = 1;

const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** `flags` are for `zor run`. Where this zor has gone, the one on the PATH stands in. */
export function makeRunnable(elf: Uint8Array, flags: readonly string[]): Uint8Array {
  const [node, zor] = [process.execPath, process.argv[1]].map(quoted);
  const script = [
    `${OPENING}${VERSION}`,
    'set -f',
    `set -- ${['run --dir . --inherit-env', ...flags.map(quoted)].join(' ')} $ZOR_RUN_FLAGS "$0" -- "$@"`,
    `[ -x ${node} ] && [ -f ${zor} ] && exec ${node} ${zor} "$@"`,
    'exec zor "$@"',
    '\0',
  ];
  return Buffer.concat([Buffer.from(script.join('\n')), elf]);
}

/** The ELF file inside a runnable program. Any other file comes back as it is. */
export function withoutScript(bytes: Uint8Array, file: string): Uint8Array {
  const start = Buffer.from(bytes.subarray(0, OPENING.length + 8)).toString('latin1');
  if (!start.startsWith(OPENING)) return bytes;
  const end = bytes.indexOf(0);
  if (parseInt(start.slice(OPENING.length)) === VERSION && end > 0 && end < bytes.length - 4)
    return bytes.subarray(end + 1);
  const message = 'this runnable program is damaged, or comes from a later zor';
  throw new InputError({ file, message, hint: 'build it again' });
}
