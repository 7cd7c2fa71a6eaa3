// Makes the pictures in docs/images from the built debugger, run in a real terminal. It needs tmux.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PseudoTerminal } from './pseudo-terminal.js';
import { terminalPicture } from './terminal-picture.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const zor = join(process.env.ZOR_DIST ?? 'dist', 'zor.js');

/** Each step is what is typed, and what the screen then shows. */
const SCENES = {
  debugger: {
    size: { columns: 108, rows: 36 },
    words: ['programs/tour.s'],
    steps: [
      [':goto 9,038\nG', 'collected'],
      [':break total\nc', 'reached'],
      ['c', 'faulted'],
    ],
  },
  'debugger-pipeline': {
    size: { columns: 132, rows: 38 },
    words: ['programs/hazards.s', '--timing', 'vio'],
    steps: [[':goto 27\n', 'instruction 27']],
  },
  'debugger-sweep': {
    size: { columns: 80, rows: 24 },
    words: ['programs/keys-sweep.s', '--key-bits', '3'],
    steps: [[':break full\ncggg', 'key 3 becomes 1']],
  },
};

for (const [name, { size, words, steps }] of Object.entries(SCENES)) {
  const terminal = new PseudoTerminal([process.execPath, zor, 'debug', ...words], size);
  try {
    await terminal.waitFor('q quit');
    for (const [keys, shown] of steps) {
      terminal.type(keys);
      await terminal.waitFor(shown);
    }
    const title = ['zor debug', ...words].join(' ');
    writeFileSync(
      `docs/images/${name}.svg`,
      terminalPicture(terminal.screen({ styled: true }), { ...size, title }),
    );
  } finally {
    terminal.close();
  }
}

execFileSync(process.execPath, [zor, 'debug', 'programs/tour.s'], {
  input: 'continue\ngraph docs/images/heap-graph.svg\n',
});
