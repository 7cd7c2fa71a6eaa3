// Installs the package outside the checkout, as users do, and uses what arrives.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { npmInstall } from '../../scripts/npm-install.js';
import { lacks, root, scratchFolder } from '../support/tools.js';
import { publicDeclarations } from './declarations.js';

const scratch = scratchFolder('zor-release-');
const source = join(scratch, 'source');
const INSTALL_TIMEOUT = 600_000;
const SHIPPED = [
  'src',
  'scripts',
  'programs',
  'runtime',
  'docs',
  'README.md',
  'LICENSE',
  '.gitignore',
  'tsconfig.json',
  'package.json',
  'package-lock.json',
];

/** npm tells its scripts where their package is, which would mislead the npm that a test starts. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(ZOR_DIST|npm_(package|lifecycle|config_local_prefix))/.test(name),
  ),
);

function run(cwd, command, words, input = '') {
  const result = spawnSync(command, words, { cwd, env, input, encoding: 'utf8', timeout: INSTALL_TIMEOUT });
  return { status: result.status, output: result.stdout + result.stderr };
}

function succeed(cwd, command, words, input) {
  const { status, output } = run(cwd, command, words, input);
  expect(status, output).toBe(0);
  return output;
}

/** CI does not ask: there, an install that cannot reach the registry fails. */
function isOffline() {
  const probe = ['view', 'commander', 'name', '--fetch-retries=0', '--fetch-timeout=20000'];
  return !process.env.CI && run(scratch, 'npm', probe).status !== 0;
}

const ROUTES = {
  'npm pack'() {
    symlinkSync(join(root, 'node_modules'), join(source, 'node_modules'));
    succeed(source, 'npm', ['pack', '--pack-destination', scratch]);
    return join(
      scratch,
      readdirSync(scratch).find((name) => name.endsWith('.tgz')),
    );
  },
  'a git URL'() {
    const identity = [
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.invalid',
      '-c',
      'commit.gpgsign=false',
    ];
    succeed(source, 'git', ['init', '--quiet']);
    succeed(source, 'git', ['add', ...SHIPPED]);
    succeed(source, 'git', [...identity, 'commit', '--quiet', '--message', 'release']);
    return `git+${pathToFileURL(source)}`;
  },
};

describe.skipIf(lacks('git') || isOffline()).each(Object.keys(ROUTES))('installed from %s', (route) => {
  const project = join(scratch, `projet à ${route}`);
  const command = join(project, 'node_modules/.bin/zor');
  const zor = (words, input) => succeed(project, command, words, input);

  beforeAll(async () => {
    if (!existsSync(source))
      for (const part of SHIPPED) cpSync(join(root, part), join(source, part), { recursive: true });
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
    const options = { cwd: project, env, timeout: INSTALL_TIMEOUT };
    const { status, output } = await npmInstall(['install', ROUTES[route]()], options);
    expect(status, output).toBe(0);
    writeFileSync(join(project, 'answer.s'), 'main: li a0, 42\nli a7, 1\necall\nli a0, 0\nret\n');
  }, 3 * INSTALL_TIMEOUT);

  it('runs assembly', () => {
    expect(zor(['run', 'answer.s'])).toBe('42');
  });

  it('finds its samples', () => {
    expect(zor(['tour'])).toContain('fault: dangling-reference');
    expect(run(project, command, ['run', 'programs/bug-overrun.s'])).toMatchObject({ status: 139 });
  });

  it.skipIf(lacks('riscv64-unknown-elf-gcc'))('runs C', () => {
    writeFileSync(join(project, 'hello.c'), '#include <stdio.h>\nint main(void) { printf("%d", 6 * 7); }\n');
    expect(zor(['run', 'hello.c'])).toBe('42');
  });

  it('runs the debugger', () => {
    expect(zor(['debug', 'answer.s'], 'step\nprint a0\n')).toMatch(/a0.*42/);
  });

  it.skipIf(process.platform !== 'linux' || lacks('script'))('draws the debugger on a terminal', () => {
    const typing = `(sleep 4; printf q) | script -qec 'stty rows 24 cols 80; node_modules/.bin/zor debug answer.s' /dev/null`;
    expect(succeed(project, 'sh', ['-c', typing])).toContain('Registers');
  });

  it('runs stress workers', () => {
    expect(zor(['stress', '--programs', '300', '--workers', '2'])).toContain('No violation');
  });

  it('is imported, with types', () => {
    const program = (name) => `import { assemble, createMachine } from 'zor-sim';
      const outcome = createMachine(assemble('li a0, 7'), { ${name}: 8 }).run();
      if (outcome.status === 'exited') console.log(outcome.exitCode satisfies number, outcome.status);`;
    writeFileSync(join(project, 'right.ts'), program('keyBits'));
    writeFileSync(join(project, 'wrong.ts'), program('keyBytes'));
    const tsc = [
      join(root, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2023',
    ];
    const { output } = run(project, process.execPath, [...tsc, 'right.ts', 'wrong.ts']);
    expect(output.match(/^\S+(?=\(\d+,\d+\): error)/gm)).toEqual(['wrong.ts']);
    expect(succeed(project, process.execPath, ['right.js'])).toBe('0 exited\n');
  });

  // A line may be added to these records, with `npx vitest run test/release -u`. None may change or go.
  it('has the recorded library API', async () => {
    const declarations = publicDeclarations(join(project, 'node_modules/zor-sim/dist/types/index.d.ts'));
    await expect(declarations).toMatchFileSnapshot('library-api.txt');
  });

  it('has the recorded commands and flags', async () => {
    const commands = /^Commands:\n((?: .*\n)+)/m.exec(zor(['--help']))[1].match(/(?<=^ {2})\w+/gm);
    const flagsOf = (name) => zor(['help', name]).match(/(?<=^ {2})-\S+(?: [-<[]\S+)*/gm) ?? [];
    const lines = commands
      .filter((name) => name !== 'help')
      .flatMap((name) => flagsOf(name).map((flag) => `zor ${name} ${flag}\n`));
    await expect(lines.sort().join('')).toMatchFileSnapshot('command-line-api.txt');
  });
});
