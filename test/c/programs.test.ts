// Correct programs must not fault, however they are compiled and collected.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks, zor } from '../support/tools.js';
import { execute, lacksCompiler, workshop } from './support.js';

const { compile, folder } = workshop();
const CRAMPED = { heap: '64k', keyBits: 8, gcEvery: 4999, verifyHeap: true };
const RUN = { input: 'first line\n42\n', commandLine: ['program', 'one', 'twö words'] };

const EXPECTED = {
  language: { exitCode: 0, output: 'ok\n' },
  strings: { exitCode: 0, output: 'ok\n' },
  posix: { exitCode: 0, output: 'first line\n42\n' },
  library: {
    exitCode: 3,
    output: 'one|twö words|42|first line\nregistered last\nregistered first\ndestructor\n',
  },
};

function expectRight(name, elf, options) {
  const { outcome, output } = execute(elf, { ...RUN, ...options });
  expect({ ...outcome, output }).toEqual({ status: 'exited', ...EXPECTED[name] });
}

describe.skipIf(lacksCompiler).each(Object.keys(EXPECTED))('%s.c', (name) => {
  const source = `test/c/programs/${name}.c`;

  it.each(['-O0', '-O2', '-Os'])('runs at %s', (level) => {
    const elf = compile(source, level);
    expectRight(name, elf, {});
    if (level === '-Os') expectRight(name, elf, CRAMPED);
  });

  it.skipIf(lacks('qemu-riscv32'))('runs flat, here and under qemu-riscv32', () => {
    const elf = compile(source, '--flat', '-O2');
    expectRight(name, elf, { flat: true });
    const { status, stdout } = spawnSync('qemu-riscv32', [elf, ...RUN.commandLine.slice(1)], {
      input: RUN.input,
      env: { PATH: process.env.PATH },
      encoding: 'utf8',
    });
    expect({ exitCode: status, output: stdout }).toEqual(EXPECTED[name]);
  });
});

describe.skipIf(lacksCompiler || lacks('gcc'))('printf', () => {
  it.each([[[]], [['--flat']]])("prints what the host's does, with %j", (flags) => {
    const [source, host] = ['test/c/programs/formats.c', join(folder, 'formats')];
    expect(spawnSync('gcc', ['-w', source, '-o', host]).status).toBe(0);
    const { stdout } = spawnSync(host, { encoding: 'utf8' });
    expect(zor(['run', source, ...flags])).toMatchObject({ status: 0, stdout });
  });
});

describe.skipIf(lacksCompiler)('instruction sets', () => {
  it.each(['rv32i', 'rv32imac_zba_zbb_zbs_zbkb'])('builds for %s', (isa) => {
    expectRight('language', compile('test/c/programs/language.c', '-O2', '--isa', isa), { isa });
  });
});

describe.skipIf(lacksCompiler)('the samples', () => {
  it.each([
    [['word-count.c'], '   2 be\n   1 not\n   1 or\n   2 to\n'],
    [['leaks.c', '--heap', '64k'], '10000 blocks\n'],
    [
      ['calculator.c', '--', '2*(3+4)', '1/(2-2)', '1/8'],
      '2*(3+4) = 14\n1/(2-2): division by zero\n1/8 = 0.125\n',
    ],
  ])('%j', ([name, ...rest], output) => {
    const { status, stdout } = zor(['run', `programs/c/${name}`, ...rest], {
      input: 'to be or\nnot to be\n',
    });
    expect([status, stdout]).toEqual([0, output]);
  });
});
