// The built command, under a shell in a real pseudo-terminal.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it } from 'vitest';
import { PseudoTerminal } from '../../scripts/pseudo-terminal.js';
import { DOUBLER, FOREVER, LIST, sample } from '../debug/support.js';
import { lacks, scratchFolder, zorPath } from '../support/tools.js';

const folder = scratchFolder();
let terminal;
afterEach(() => terminal.close());

/** Afterwards the shell says how the command ended, and whether the terminal's settings are as they were. */
const WRAPPER = `before=$(stty -g); echo 'the old screen'
sh -c 'echo $$ > pid; exec "$@"' sh "$@"
echo "status $?"; [ "$(stty -g)" = "$before" ] && echo 'settings restored'; echo over; sleep 600`;

async function open(source, environment = []) {
  writeFileSync(join(folder, 'program.s'), source);
  const command = ['env', ...environment, process.execPath, zorPath, 'debug', 'program.s'];
  terminal = new PseudoTerminal(['sh', '-c', WRAPPER, 'sh', ...command], { cwd: folder });
  return terminal.waitFor('q quit');
}

async function expectRestored(status) {
  expect(await terminal.waitFor(/^over$/m)).toContain(
    `the old screen\nstatus ${status}\nsettings restored\nover\n`,
  );
  expect(terminal.tmux('display', '-p', '#{alternate_on} #{cursor_flag} #{wrap_flag}')).toBe('0 1 1\n');
}

describe.skipIf(lacks('tmux'))('zor debug in a terminal', () => {
  it('goes to a fault and its cause, survives resizing, and restores the terminal', async () => {
    expect(await open(sample('keys-dangling.s'), ['CI=true'])).toMatch(/Code.*Registers[^]*Frames[^]*Heap/);
    terminal.type('c');
    await terminal.waitFor('✖ dangling-reference');
    expect(terminal.screen({ styled: true })).toContain('[31m');
    terminal.resize(20, 5);
    await terminal.waitFor(/^ zor .*\n━ Code .*\n.*✖.*\n.*\n \? help {2}q quit\n$/);
    terminal.resize(1, 1);
    terminal.type('o');
    terminal.resize(160, 45);
    await terminal.waitFor(/╭━ Code .*Registers.*Frames[^]*pops the frame of third/);
    terminal.type('q');
    await expectRestored(0);
  });

  it('reads input, with no colour under NO_COLOR', async () => {
    await open(DOUBLER, ['NO_COLOR=1']);
    terminal.type('c');
    await terminal.waitFor('input:');
    terminal.type('21\n');
    await terminal.waitFor(/✖ DANGLING[^]*Console.*\n 42 /);
    expect(terminal.screen({ styled: true })).not.toMatch(/[[;]3[0-8][;m]/);
  });

  it.each(['Escape', 'C-c'])('is interrupted by %s', async (key) => {
    await open(FOREVER);
    terminal.type('c');
    await terminal.waitFor('running');
    terminal.press(key);
    await terminal.waitFor(/paused[^]*interrupted/);
    terminal.press('C-c');
    await expectRestored(0);
  });

  it('restores the terminal when it is killed during a run', async () => {
    await open(FOREVER);
    terminal.type('c');
    await terminal.waitFor('running');
    process.kill(Number(readFileSync(join(folder, 'pid'), 'utf8')), 'SIGTERM');
    await expectRestored(143);
  });

  it('reloads the source', async () => {
    await open(LIST);
    writeFileSync(join(folder, 'program.s'), 'main: lli a0, 1\n');
    terminal.type(':reload\n');
    await terminal.waitFor('program.s:1:7: error');
    writeFileSync(join(folder, 'program.s'), 'main: li a0, 77\nret\n');
    terminal.type(':reload\nc');
    await terminal.waitFor('exited with 77');
  });
});
