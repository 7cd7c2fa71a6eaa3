// --dir and --env.
import { spawnSync } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { lacksCompiler, workshop } from '../c/support.js';
import { workspace } from '../cli/workspace.js';

const { compile } = workshop();
const { folder, read, zor } = workspace({
  secret: 'secret',
  'given/a': 'A',
  'given/kept/b': 'B',
  'given-not/c': 'C',
  'other/d': 'D',
});
const LINKS = {
  'given/up': '..',
  'given/relative': '../secret',
  'given/absolute': join(folder, 'secret'),
  'given/dangling': '../planted',
  'given/inside': join(folder, 'given/a'),
  'given/across': '../other/d',
  alias: 'given',
};

describe.skipIf(lacksCompiler)('a program', () => {
  let tool;
  beforeAll(() => {
    tool = compile('test/files/tool.c');
    for (const [name, target] of Object.entries(LINKS)) symlinkSync(target, join(folder, name));
    spawnSync('mkfifo', [join(folder, 'given/pipe')]);
  });

  /** Each step is an argument of tool.c, and the word that it must print. */
  function expectSteps(flags, steps) {
    const { stdout, stderr } = zor([
      'run',
      tool,
      ...flags.split(' ').filter(Boolean),
      '--',
      ...steps.map(([step]) => step),
    ]);
    expect(
      stdout
        .split(' ')
        .slice(0, -1)
        .map((word, index) => [steps[index][0], word]),
    ).toEqual(steps);
    return stderr;
  }

  it('reaches nothing outside its folder', () => {
    const before = readdirSync(folder);
    const outside = [
      '../secret',
      join(folder, 'secret'),
      'up/secret',
      'relative',
      'absolute',
      'kept/../../secret',
    ];
    expectSteps('--dir given', [
      ['r:a', 'A'],
      ['r:../given/up/given/inside', 'A'],
      ...[...outside, '../given-not/c', 'across', '/etc/passwd'].map((path) => [`r:${path}`, 'ENOENT']),
      ...[...outside, 'dangling'].map((path) => [`w:${path}`, 'EACCES']),
      ['p:absolute', 'ENOENT'],
      ['d:up/secret', 'ENOENT'],
      ['k:../made', 'EACCES'],
      ['m:a>../moved', 'EXDEV'],
      ['m:../given>/tmp/moved', 'EBUSY'],
      ['h:absolute>linked', 'EPERM'],
      ['s:/etc>linked', 'EPERM'],
      [`s:${folder}/secret>/tmp/link`, 'ok'],
      ['r:/tmp/link', 'ENOENT'],
      ['r:pipe', 'EACCES'],
      ['c:..', 'ok'],
      ['r:secret', 'ENOENT'],
    ]);
    expect([readdirSync(folder), read('secret')]).toEqual([before, 'secret']);
  });

  it('starts in the first of its folders, and changes nothing in a read-only one', () => {
    expectSteps('--dir alias --dir given/kept:ro --dir other', [
      ['w:new', 'ok'],
      ['r:across', 'D'],
      [`r:${folder}/alias/kept/b`, 'B'],
      ...[
        'w:kept/b',
        'w:kept/c',
        't:kept/b',
        'f:kept/b',
        'p:kept/b',
        'd:kept/b',
        'k:kept/c',
        'm:kept/b>kept/c',
      ].map((step) => [step, 'EROFS']),
      ['h:kept/b>b', 'EXDEV'],
      ['m:kept>free', 'EBUSY'],
    ]);
    expect([read('given/new'), read('given/kept/b'), readdirSync(join(folder, 'given/kept'))]).toEqual([
      'new',
      'B',
      ['b'],
    ]);
  });

  it("neither removes nor moves a link's target when the link's name ends in a slash", () => {
    expectSteps('', [
      ['k:/tmp/target', 'ok'],
      ['k:/tmp/other', 'ok'],
      ['s:target>/tmp/link', 'ok'],
      ...['d:/tmp/link/', 'm:/tmp/link/>/tmp/moved', 'm:/tmp/other>/tmp/link/'].map((step) => [
        step,
        'ENOTDIR',
      ]),
      ['m:/tmp/target/>/tmp/moved/', 'ok'],
    ]);
  });

  it('is told once that --dir would give a file', () => {
    const hint = (path, flags) =>
      `hint: the program looked for '${path}', which is outside its files; ${flags} would give it\n`;
    const misses = (...paths) => paths.map((path) => [`r:${path}`, 'ENOENT']);
    expect(expectSteps('', misses('none', '/dev/tty', 'given/a', 'secret'))).toBe(hint('given/a', '--dir .'));
    expect(expectSteps('--dir given', misses('../other/d'))).toBe(hint('../other/d', '--dir other'));
    expect(
      expectSteps('', [
        ['w:secret', 'ok'],
        ['r:secret', 'new'],
      ]),
    ).toBe('');
    expect(read('secret')).toBe('secret');
  });

  it('has only the environment that it is given', () => {
    expectSteps('', [['e:PATH', 'none']]);
    const steps = [
      ['e:A', 'b=é'],
      ['e:EMPTY', ''],
      ['e:PATH', 'unset'],
    ];
    expectSteps('--env A=first --env A=b=é --env EMPTY=', steps);
    tool = compile('test/files/tool.c', '--flat');
    expectSteps('--flat --env A=b=é --env EMPTY=', steps);
  });
});

it.each([
  ['--dir none', 'none: error: --dir cannot give it: '],
  ['--dir secret:ro', 'secret: error: --dir cannot give it: it is not a folder'],
  ['--env NAME', "error: --env takes NAME=VALUE, not 'NAME'"],
])('refuses %s', (flags, message) => {
  expect(zor(`run absent.s ${flags}`)).toMatchObject({
    status: 125,
    stderr: expect.stringContaining(message),
  });
});
