// Runs the examples of the README and the manual. Each page has a scratch folder with copies of the samples.
// A block whose first line is a comment with a file's name, such as `# count.s`, is saved there for later blocks.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { assemble } from '../src/asm/assemble.js';
import { parseScenarios } from '../src/check/scenario/parse.js';
import { parseConfig } from '../src/run/settings/config.js';
import { parseCore } from '../src/timing/core-file.js';
import { codeBlocks, commandsIn, outputMatches } from './support/markdown.js';
import { lacks, root, scratchFolder, zorPath } from './support/tools.js';

const scratch = scratchFolder('zor-docs-');
const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(root, page)),
);

const COPIED = ['programs', 'test', 'bench'].filter((part) => existsSync(join(root, part)));
const TIMEOUT = 120_000;

/** `zor` is the build under test, as a command and as a package. */
function install() {
  const quoted = (path) => `'${path.replaceAll("'", "'\\''")}'`;
  const commands = {
    zor: `exec ${quoted(process.execPath)} ${quoted(zorPath)} "$@"`,
    npx: 'exec "$@"',
    npm: `[ "$*" = start ] && npm_lifecycle_event=start exec zor tour\necho "only npm start can be run here"; exit 1`,
  };
  mkdirSync(join(scratch, 'bin'));
  for (const [name, body] of Object.entries(commands))
    writeFileSync(join(scratch, 'bin', name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  const home = join(scratch, 'node_modules/zor-sim');
  mkdirSync(home, { recursive: true });
  cpSync(join(root, 'package.json'), join(home, 'package.json'));
  symlinkSync(dirname(zorPath), join(home, 'dist'));
}

function toolsFor(text) {
  const named = text.match(/\b(riscv64-unknown-elf-\w+|qemu-riscv32|llvm-mc-14)\b/g) ?? [];
  return [
    ...named,
    ...(/\.c\b|zor cc|programs\/(c|gallery)\b|language: c/.test(text) ? ['riscv64-unknown-elf-gcc'] : []),
  ];
}

function shell(command, cwd) {
  const env = { ...process.env, PATH: join(scratch, 'bin') + delimiter + process.env.PATH, NO_COLOR: '1' };
  return spawnSync('sh', ['-c', `exec 2>&1\n${command}`], {
    cwd,
    env,
    encoding: 'utf8',
    input: '',
    timeout: TIMEOUT,
    maxBuffer: 1 << 26,
  });
}

const CHECKS = {
  console({ text }, folder) {
    expect(text, 'a console block starts with a command').toMatch(/^\$ /);
    let status = 0;
    for (const { command, shown } of commandsIn(text)) {
      const result = shell(`(exit ${status})\n${command}`, folder);
      if (!outputMatches(shown, result.stdout)) expect(result.stdout, `$ ${command}`).toBe(shown);
      expect(result.stdout, `$ ${command}`).not.toMatch(/^internal error|: not found$/m);
      status = result.status;
    }
  },

  asm({ text }, folder, name) {
    const readFile = (path) => (existsSync(path) ? readFileSync(path) : undefined);
    const isa = /--isa[ =](\S+)/.exec(text)?.[1];
    const source = { name: join(folder, name ?? 'example.s'), text };
    const includePaths = [join(folder, 'programs')];
    // An example may be data or macros alone.
    const code = { name: 'code.s', text: 'nop' };
    expect(assemble([source, code], { isa, readFile, includePaths }).sections).not.toHaveLength(0);
  },

  /** What follows `// =>` must be printed. */
  js({ text, line }, folder) {
    writeFileSync(join(folder, `line-${line}.mjs`), text);
    const { status, stdout } = shell(`node line-${line}.mjs`, folder);
    expect(status, stdout).toBe(0);
    for (const [, printed] of text.matchAll(/\/\/ => (.*)/g)) expect(stdout).toContain(printed);
  },

  /** A scenario must pass, unless it has a name: then a console block shows what becomes of it. */
  yaml({ text, line }, folder, name) {
    const keys = Object.keys(parse(text));
    if (keys.some((key) => ['jobs', 'strategy', 'steps'].includes(key))) return;
    if (keys.includes('extends')) {
      expect(parseCore(text, 'example.yaml').name).not.toBe('');
    } else if (!keys.some((key) => ['program', 'source', 'scenarios'].includes(key))) {
      expect(parseConfig(text, 'example.yaml')).not.toEqual({});
    } else if (name) {
      expect(parseScenarios(text, name)).not.toHaveLength(0);
    } else {
      writeFileSync(join(folder, `line-${line}.yaml`), text);
      const { status, stdout } = shell(`zor test line-${line}.yaml`, folder);
      expect(status, stdout).toBe(0);
    }
  },
};

install();

describe.each(pages)('%s', (page) => {
  const markdown = readFileSync(join(root, page), 'utf8');
  const folder = join(scratch, page.replace('/', '-'));
  const blocks = codeBlocks(markdown).map((block) => ({
    ...block,
    name: /^(?:#|\/\/|\/\*) ([\w-]+\.\w+)(?::| \*\/|\n)/.exec(block.text)?.[1],
  }));

  it('links only to files that exist', () => {
    const targets = Array.from(
      markdown.replace(/```[^]*?```|`[^`\n]*`/g, '').matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g),
      ([, target]) => target,
    );
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
  });

  for (const block of blocks.filter(({ language }) => Object.hasOwn(CHECKS, language))) {
    const missing = ['console', 'yaml'].includes(block.language) && lacks(...toolsFor(block.text));
    it.skipIf(missing)(
      `line ${block.line}: ${block.text.split('\n')[0].slice(0, 70)}`,
      { timeout: TIMEOUT },
      () => {
        for (const part of existsSync(folder) ? [] : COPIED)
          cpSync(join(root, part), join(folder, part), { recursive: true });
        for (const { name, text, line } of blocks)
          if (name && line <= block.line) writeFileSync(join(folder, name), text);
        CHECKS[block.language](block, folder, block.name);
      },
    );
  }
});

it('tells right output from wrong', () => {
  expect(outputMatches('a\n...\nin ... ms\n', 'a\nb\nc\nin 3 ms  \n')).toBe(true);
  expect(outputMatches('a\n...\nb\n', 'a\nb\n')).toBe(true);
  expect(outputMatches('', '')).toBe(true);
  expect(outputMatches('', 'a\n')).toBe(false);
  expect(outputMatches('a\n', 'a\nb\n')).toBe(false);
  expect(outputMatches('a.c\n...\n', 'abc\n')).toBe(false);
  expect(outputMatches('...\nb\na\n', 'a\nb\n')).toBe(false);
});
