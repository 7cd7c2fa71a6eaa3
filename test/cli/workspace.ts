import { spawn } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder, zor, zorPath } from '../support/tools.js';

/** A folder, with a space and an accent in its name, to run the command in. */
export function workspace(files = {}) {
  const folder = scratchFolder('zor données ');
  const write = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
    return name;
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    folder,
    write,
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    /** Takes a line of words, or a list. */
    zor: (words, options = {}) =>
      zor(typeof words === 'string' ? words.split(' ') : words, { cwd: folder, ...options }),
    /** Leaves standard input open. */
    start(words) {
      const child = spawn(process.execPath, [zorPath, ...words.split(' ')], { cwd: folder });
      const seen = { stdout: '', stderr: '' };
      for (const stream of ['stdout', 'stderr']) child[stream].on('data', (data) => (seen[stream] += data));
      return {
        child,
        printed: (text) =>
          new Promise((resolve) => {
            const look = () => seen.stdout.includes(text) && resolve(undefined);
            child.stdout.on('data', look);
            look();
          }),
        ended: new Promise((resolve) => child.on('close', (status) => resolve({ status, ...seen }))),
      };
    },
  };
}

/** The same text as Windows editors save it. */
export function windowsForms(text) {
  const crlf = text.replaceAll('\n', '\r\n');
  return Object.entries({
    'UTF-8 with a mark and CRLF': Buffer.from(`\ufeff${crlf}`),
    'UTF-16': Buffer.from(`\ufeff${crlf}`, 'utf16le'),
    'big-endian UTF-16 with no mark': Buffer.from(crlf, 'utf16le').swap16(),
    'Windows-1252': Buffer.from(crlf, 'latin1'),
  });
}
