import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { compileC } from '../../src/cli/c/compiler.js';
import { readElf } from '../../src/load/elf/read-elf.js';
import { createMachine } from '../../src/run/machine.js';
import { lacks, root } from '../support/tools.js';
import { lacksCompiler } from './support.js';

// Compiling in this process saves starting Node eighty times, but the sources lie deeper than the bundle.
vi.mock('../../src/cli/installation.js', async () => {
  const { root } = await import('../support/tools.js');
  return { packagePath: (path) => `${root}${path}` };
});

const gallery = join(root, 'programs/gallery');
const bugs = readdirSync(gallery).filter((name) => /^[^.]+\.c$/.test(name));

async function outcomeOf(name) {
  const { elf } = await compileC([join(gallery, name)], { warn: () => {} });
  return createMachine(readElf(elf, name), { stack: '256k' }).run();
}

describe.skipIf(lacksCompiler)('the gallery', () => {
  it('has at least 30 bugs', () => expect(bugs.length).toBeGreaterThanOrEqual(30));

  it.each(bugs)('%s does what its heading says, and its twin runs', async (name) => {
    const text = readFileSync(join(gallery, name), 'utf8');
    const [, expected] = /reports: (\S+)/.exec(text);
    const line = text.split('\n').findIndex((each) => each.includes('// BUG')) + 1;
    const clean = { status: 'exited', exitCode: 0 };
    expect(await outcomeOf(name)).toMatchObject(
      expected === 'nothing' ? clean : { fault: { name: expected, ...(line && { line }) } },
    );
    expect(await outcomeOf(name.replace('.c', '.fixed.c'))).toEqual(clean);
  });

  it.skipIf(lacks('cc'))('prints a table', () => {
    const { status, stdout } = spawnSync(
      process.execPath,
      [join(root, 'scripts/gallery.js'), 'freed-twice'],
      { encoding: 'utf8' },
    );
    expect(stdout.replace(/ +/g, ' ')).toContain('| freed-twice | invalid-free | - | double-free | clean |');
    expect(status).toBe(0);
  });
});
