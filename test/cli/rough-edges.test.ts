// Large input, and a host that is short of something.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { parseScenarios } from '../../src/check/scenario/parse.js';
import { assemble, createMachine, readElf, writeElf } from '../../src/index.js';
import { ElfFile } from '../../src/load/elf/elf-file.js';
import { SymbolTable } from '../../src/load/elf/symbol-table.js';
import { lacks, root, zorPath } from '../support/tools.js';
import { workspace } from './workspace.js';

const OVERRIDES = '\u202e\u2066\u200f\u061c';
const { folder, zor, write, read } = workspace({ 'ok.s': 'main: li a0, 0\n ret\n' });
const many = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

describe('YAML', () => {
  test('may use an anchor any number of times, as text here and as a number there', () => {
    const text = `source: nop\nexpect: {exit-code: 0}\nmachine: &small {max-steps: &n 010}\nscenarios:\n${many(300, (n) => `- {name: n${n}, machine: {<<: *small}, input: *n}`)}`;
    const scenarios = parseScenarios(text, 's.yaml');
    expect(scenarios).toHaveLength(300);
    expect(scenarios[299]).toMatchObject({ input: '010', settings: { maxSteps: 10 } });
  });
});

test('a pattern that runs away fails its scenario by name, and the next still runs', () => {
  const source = `.data; s: .asciz "${'a'.repeat(50)}!"; .text; la a0, s; li a7, 4; ecall`;
  const scenarios = ['^(a+)+$', '(?<=a)!$'].map((matches) => ({
    name: matches,
    expect: { output: { matches } },
  }));
  const { stdout, status } = zor(['test', write('slow.yaml', JSON.stringify({ source, scenarios }))]);
  expect(stdout).toMatch(/the pattern \/\^\(a\+\)\+\$\/m was stopped[^]*1 passed, 1 failed/);
  expect(status).toBe(1);
});

describe("the host's failure is not called a defect", () => {
  test('with no temporary folder', () => {
    write('c.yaml', 'language: c\nexpect: {exit-code: 0}\nsource: "int main(void) {}"\n');
    const { stderr, status } = zor('test c.yaml', { env: { ...process.env, TMPDIR: join(folder, 'none') } });
    expect(stderr).toMatch(/none: error: cannot make a temporary folder[^]*hint: set TMPDIR/);
    expect(status).toBe(125);
  });

  const limited = (words, env = {}) =>
    spawnSync('sh', ['-c', `ulimit -v 8000000; exec "$0" "$1" ${words}`, process.execPath, zorPath], {
      cwd: folder,
      encoding: 'utf8',
      env: { ...process.env, ...env },
    });

  test.runIf(process.platform === 'linux').each(['run ok.s', 'stress --programs 1'])(
    'with a limit on memory: %s',
    (words) => {
      const { stderr, status } = limited(words);
      expect([status, stderr]).toEqual([125, expect.stringContaining('refused the memory')]);
      if (words.startsWith('run'))
        expect(limited(words, { NODE_OPTIONS: /NODE_OPTIONS=([\w-]+)/.exec(stderr)?.[1] }).status).toBe(0);
    },
  );

  test('with an old Node', () => {
    const { engines } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    const { stderr, status } = zor('run ok.s', {
      env: {
        ...process.env,
        NODE_OPTIONS: '--import=data:text/javascript,process.getBuiltinModule=undefined',
      },
    });
    expect([status, stderr]).toEqual([
      125,
      expect.stringContaining(`needs Node ${engines.node.slice(2)} or later`),
    ]);
    const [old, recent] = ['node12.20', 'esnext'].map(
      (target) => transformSync(readFileSync(zorPath, 'utf8'), { target }).code,
    );
    expect(old).toBe(recent);
  });
});

describe('an ELF file with 66,000 sections', () => {
  const source = `main: lw a0, last; ret\n${many(66_000, (n) => `.section s${n}, "aw"; .word 1`)}\nlast: .word 42`;
  let elf;
  const file = () => (elf ??= writeElf(assemble(source)));

  test('runs, and its last symbol knows its section', () => {
    expect(createMachine(readElf(file(), 'many.elf')).run()).toEqual({ status: 'exited', exitCode: 42 });
    const { all } = new SymbolTable(new ElfFile(file(), 'many.elf'));
    expect(all.find(({ name }) => name === 'last')?.section?.name).toBe('s65999');
  });

  test.skipIf(lacks('riscv64-unknown-elf-readelf'))('is sound to binutils', () => {
    const { stdout, stderr } = spawnSync('riscv64-unknown-elf-readelf', ['-hs', write('many.elf', file())], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect(stderr).toBe('');
    expect(stdout).toMatch(/section headers: +0 \(66008\)[^]* 66001 last/);
  });
});

describe('marks that reorder text', () => {
  const name = write(
    `a${OVERRIDES}.s`,
    `.data\n"d${OVERRIDES}": .word 1\n.text\nmain: jal "r${OVERRIDES}"\n"r${OVERRIDES}": la t0, "d${OVERRIDES}"\nlw a0, 4(t0) # ${OVERRIDES}\n`,
  );
  write('s.yaml', JSON.stringify({ name: OVERRIDES, program: name }));

  test.each([
    [
      'run',
      name,
      '--report',
      'out',
      '--trace',
      '--profile',
      '--timing',
      'five-stage',
      '--heap-graph',
      'out.dot',
    ],
    ['run', name, '--trace-format', 'jsonl', '--trace-file', 'out', '--heap-graph', 'out.svg'],
    ['cost', name, '--format', 'json'],
    ['test', 's.yaml', '--junit', 'out'],
    ['disasm', name],
  ])('are spelled out by %s %s %s', (...words) => {
    const { stdout, stderr } = zor(words);
    const text = [stdout, stderr, ...words.filter((word) => word.startsWith('out')).map(read)].join('\n');
    expect(text).toContain('\\u202e');
    expect(text).not.toMatch(new RegExp(`[${OVERRIDES}]`));
    if (words.includes('--report')) expect(JSON.parse(read('out')).fault.file).toBe(name);
  });
});
