import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks, scratchFolder, zor } from '../support/tools.js';
import { DOUBLER, LIST } from './support.js';

const folder = scratchFolder();

function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

describe('zor debug without a terminal', () => {
  it('prints plain text, and output only once', () => {
    const { stdout, status } = zor(['debug', saved('doubler.s', DOUBLER)], {
      input: 'input 21\neof\nc\nR\nc\n',
    });
    expect(stdout.split('\n')).toEqual([
      '42',
      'the program exited with 0',
      'this is the start of the run',
      '[0] doubler.s:1 in main: addi sp, sp, -16',
      'the program exited with 0',
      '',
    ]);
    expect(status).toBe(0);
  });

  it('names the line of a bad command, goes on, and exits with 125', () => {
    const script = Buffer.from('\ufeff# a comment\r\nstpe\r\nprint 1 + 1\r\nquit\r\nprint 3', 'utf16le');
    const { stdout, stderr, status } = zor(['debug', saved('list.s', LIST)], { input: script });
    expect(stderr).toBe(
      "standard input:2: error: there is no command 'stpe'\n  hint: did you mean 'step'?\n",
    );
    expect([stdout, status]).toEqual(['1 + 1 = 2\n', 125]);
  });

  it("takes the program's input from a file, and draws to one file twice", () => {
    const graph = join(folder, 'twice.svg');
    const args = ['debug', saved('doubler.s', DOUBLER), '--input', saved('numbers', '4\n')];
    expect(zor(args, { input: `graph ${graph}\nc\ngraph ${graph}\n` })).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(readFileSync(graph, 'utf8')).toContain('4 heap objects');
  });
});

describe('zor run --heap-graph', () => {
  it('draws the moment of a fault', () => {
    const graph = join(folder, 'fault.dot');
    expect(zor(['run', 'programs/keys-dangling.s', '--heap-graph', graph]).status).toBe(139);
    expect(readFileSync(graph, 'utf8')).toMatch(/DANGLING[^]*fourth, key 4/);
  });

  it.each([
    [['--heap-graph', 'heap.png'], 'must end in .dot or .svg'],
    [['--heap-graph', 'heap.svg', '--flat'], 'no objects to draw'],
  ])('refuses %j before the run', (flags, message) => {
    const { stdout, stderr, status } = zor(['run', 'programs/hello.s', ...flags]);
    expect([stdout, status]).toEqual(['', 125]);
    expect(stderr).toContain(message);
  });
});

describe.skipIf(lacks('riscv64-unknown-elf-gcc'))('C', () => {
  const source = `#include <stdio.h>
#include <stdlib.h>
int total;
static int twice(int n) {
  return 2 * n;
}
int main(void) {
  int n, *p = malloc(8);
  scanf("%d", &n);
  total = twice(n);
  free(p);
  return *p;
}`;
  const answers = (script, ...flags) =>
    zor(['debug', saved('bug.c', source), ...flags], { input: script.join('\n') }).stdout;
  const lines = (text) => Array.from(text.matchAll(/^\[[\d,]+\] bug\.c:(\d+)/gm), ([, line]) => Number(line));

  it.each([[[]], [['--flat']]])('opens at main and steps by line, with %j', (flags) => {
    const text = answers(['where', 's', 'n', 'input 4', 's', 's', 'r', 'r', 'n', 'print total'], ...flags);
    expect(lines(text)).toEqual([8, 9, 10, 4, 5, 4, 10, 11]);
    expect(text).toContain('total = 8');
  });

  it("goes from a use after free to the user's calls", () => {
    const text = answers(['eof', 'c', 'origin', 'c', 'made']);
    expect(text).toMatch(/this call frees #\d+\n.*bug.c:11 in main: free\(p\);/);
    expect(text).toMatch(/this call makes #\d+\n.*bug.c:8 in main/);
  });
});
