import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { REPORTING_SETTINGS } from '../../src/run/settings/reporting.js';
import { SETTINGS, kebabCase } from '../../src/run/settings/settings.js';
import { root, zorPath } from '../support/tools.js';
import { workspace } from './workspace.js';

const { folder, zor, read, write } = workspace({
  'three.s': 'main: li a0, 3\n ret\n',
  'bad.s': 'main: lx a0\n',
});
const inRoot = (path) => readFileSync(join(root, path), 'utf8');

describe('asm and disasm', () => {
  it('write a file that runs as its source does', () => {
    expect(zor('asm programs/bug-escape.s -o out.elf').status).toBe(0);
    expect(zor('run out.elf')).toMatchObject({
      status: 139,
      stderr: zor('run programs/bug-escape.s').stderr,
    });
  });

  it('go round through hex and through a listing', () => {
    zor('asm three.s --format hex -o three.hex');
    expect(read('three.hex')).toBe('00300513\n00008067\n');
    for (const words of ['disasm three.hex', 'disasm --hex 0x00300513 8067', 'disasm three.s']) {
      expect(zor(`asm ${write('again.s', zor(words).stdout)} --format hex`).stdout).toBe(read('three.hex'));
    }
  });

  it('follow --isa', () => {
    expect(zor('disasm --hex 02b50533').stdout).toBe('mul a0, a0, a1\n');
    expect(zor('disasm --hex 02b50533 --isa rv32i').stdout).toBe('.word 0x02b50533\n');
    expect(zor(`asm ${write('mul.s', 'mul a0, a0, a1\n')} --isa rv32i --format hex`).status).toBe(125);
  });

  it('leave the old output alone after a mistake', () => {
    expect(zor(`asm bad.s -o ${write('old.elf', 'old')}`).status).toBe(125);
    expect(read('old.elf')).toBe('old');
    expect(zor('asm bad.s -o new.elf').status).toBe(125);
    expect(existsSync(join(folder, 'new.elf'))).toBe(false);
  });

  it.each([
    ['asm three.s', '-o FILE'],
    ['asm three.s -o three.s', 'also an input'],
    ['disasm --hex 123456789', "'123456789' is no word"],
    [`disasm ${write('bad.hex', '13\nxyz\n')}`, 'bad.hex:2: '],
  ])('refuse %s', (words, message) => {
    expect(zor(words)).toMatchObject({ status: 125, stderr: expect.stringContaining(message) });
  });
});

it('the tour collects, faults and exits with 0', () => {
  const { status, stdout, stderr } = zor('tour');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(
    /collection .* freed [^]*\[36\|•\] → null[^]*fault: dangling-reference[^]*popped +programs\/tour.s/,
  );
  expect(stdout).not.toContain('\x1b');
});

describe('the samples', () => {
  const names = readdirSync(join(root, 'programs')).filter((name) => /\.s3?$/.test(name));

  it('are each listed with a summary', () => {
    const { stdout } = zor('samples');
    for (const name of names) expect(stdout).toMatch(new RegExp(`^programs/${name} +\\w+.{10,}$`, 'm'));
  });

  it('each have a scenario, and pass on both engines', () => {
    const scenarios = inRoot('programs/samples.yaml') + inRoot('programs/bugs.yaml');
    for (const name of names) expect(scenarios).toContain(`program: ${name}\n`);
    const { status, stdout } = zor('test programs/samples.yaml programs/bugs.yaml');
    expect(status, stdout).toBe(0);
    expect(stdout.match(/engine=translator/g).length).toBeGreaterThan(names.length);
  });
});

it('--version is that of the package', () => {
  expect(zor('--version').stdout).toBe(`${JSON.parse(inRoot('package.json')).version}\n`);
});

it('every command and setting is in the help and in the manual', () => {
  const manual = inRoot('docs/command-line.md');
  const { status, stdout } = zor('--help');
  expect(status).toBe(0);
  for (const name of readdirSync(join(root, 'src/cli/commands')).map((file) => file.replace(/\.tsx?$/, ''))) {
    expect(stdout).toMatch(new RegExp(`^  ${name} `, 'm'));
    expect(manual).toContain(`\`zor ${name}`);
  }
  const help = zor('help run').stdout;
  for (const name of Object.keys({ ...SETTINGS, ...REPORTING_SETTINGS })) {
    expect(help).toContain(`--${kebabCase(name)} `);
    expect(manual).toContain(`\`--${kebabCase(name)}`);
  }
});

it('zor run works with a code cache that this V8 cannot use', () => {
  cpSync(dirname(zorPath), join(folder, 'copy/dist'), { recursive: true });
  cpSync(join(root, 'package.json'), join(folder, 'copy/package.json'));
  symlinkSync(join(root, 'node_modules'), join(folder, 'copy/node_modules'));
  expect(existsSync(join(folder, 'copy/dist/run-bundle.cache'))).toBe(true);
  write('copy/dist/run-bundle.cache', 'from another version of Node');
  expect(spawnSync(process.execPath, ['copy/dist/zor.js', 'run', 'three.s'], { cwd: folder }).status).toBe(3);
});
