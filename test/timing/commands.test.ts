import { describe, expect, test } from 'vitest';
import { workspace } from '../cli/workspace.js';
import { lacks } from '../support/tools.js';

// Ten turns, each of which follows a pointer and opens a box.
const CHASE = `.data
big: .word 0x40000000
link: .word big
.text
main: li s1, 10
  la s0, link
again: lw t0, 0(s0)
  lw t1, 0(t0)
  add t2, t2, t1
  addi s1, s1, -1
  bnez s1, again
`;

const { zor, read, write } = workspace({
  'chase.s': CHASE,
  'objects.s': 'alci s0, 8\nsb s0, 1(s0)\n',
  'echo.s': 'li a7, 5\necall\n1: addi a0, a0, -1\nbgtz a0, 1b\n',
  'bug.s': '.data\nword: .word 1\n.text\nla t0, word\nlw t1, 4(t0)\n',
  'cores/slow.yaml': 'name: "<slow> & \\e[31m"\nlatency: { divide: 9 }\n',
  'cores/config.yaml': 'timing: slow.yaml\n',
  'list.c': `#include <stdlib.h>
int main(void) { for (int i = 0; i < 50; i++) { int *volatile p = malloc(20); *p = i; free(p); } }`,
});

const sum = (causes) => Object.values<number>(causes).reduce((total, cycles) => total + cycles, 0);
const paid = (causes) => Object.fromEntries(Object.entries(causes).filter(([, cycles]) => cycles !== 0));
const costOf = (words, options = {}) => JSON.parse(zor(`cost ${words} --format json`, options).stdout);

describe('zor run --timing', () => {
  test('reports cycles that its stalls account for', () => {
    expect(zor('run chase.s --timing five-stage --report run.json').stderr).toBe('');
    const { cycles, instructions, stats, timing } = JSON.parse(read('run.json'));
    expect([cycles, stats.cycles, instructions + sum(timing.stalls)]).toEqual([115, 115, 115]);
  });

  test("finds a configuration's core beside it, and prints its name as text", () => {
    expect(zor('run chase.s --config cores/config.yaml').stderr).toMatch(
      /^cycles +115 .* on <slow> & \\x1b\[31m/,
    );
  });

  test.each([
    ['--timing vi', "did you mean 'vio'?"],
    ['--pipeline 1..5', 'needs a core'],
    ['--timing vio --pipeline 5..1', 'takes a range'],
  ])('refuses %s', (flags, message) => {
    expect(zor(`run chase.s ${flags}`)).toMatchObject({
      status: 125,
      stderr: expect.stringContaining(message),
    });
  });
});

describe('zor cost', () => {
  test('finds the cause, the routine and the line', () => {
    const { flat, objects, causes, routines, lines } = costOf('chase.s --timing five-stage');
    expect([flat.cycles, objects.cycles]).toEqual([53 + 4 + 20 + 18, 115]);
    expect(paid(causes)).toEqual({ 'attribute-fetch': 10, 'box-opening': 10 });
    expect(routines).toMatchObject([{ name: 'main', extra: 20 }]);
    expect(lines).toMatchObject([
      { name: 'chase.s:8', extra: 10, cause: 'attribute-fetch' },
      { name: 'chase.s:9', extra: 10, cause: 'box-opening' },
    ]);
  });

  test('gives a program with Zor instructions its causes alone', () => {
    const { flat, causes, memory } = costOf('objects.s --timing five-stage');
    expect([flat, paid(causes)]).toEqual([undefined, { 'partial-stores': 1, zeroing: 1 }]);
    expect(memory).toEqual({ contents: 8, headers: 4, padding: 4, boxes: 0, frames: 0 });
  });

  test('leaves an allocator that returns at once', () => {
    const { flat, objects } = costOf(
      `${write('free.s', 'free: ret\nmain: jal free\nnop\nnop')} --timing five-stage`,
    );
    expect([flat.spent.malloc, objects.spent.malloc]).toEqual([3, 3]);
  });

  test('gives both machines the same input', () => {
    const { flat, objects } = costOf('echo.s', { input: '7\n' });
    expect([flat.instructions, objects.instructions]).toEqual([16, 16]);
  });

  test('does not take a run that faults for a cheap one', () => {
    const { status, stdout, stderr } = zor('cost bug.s --format json');
    expect([status, JSON.parse(stdout).overhead]).toEqual([139, undefined]);
    expect(stderr).toMatch(/fault: out-of-bounds[^]*warning: the object machine stopped/);
  });

  test('varies cores and their parameters, in every format', () => {
    const vary = '--vary attribute-cache.size=64,perfect --vary timing=vio,cores/slow.yaml';
    const { stdout } = zor(`cost ${write('=a&b.s', CHASE)} ${vary} -o c.csv -o c.svg --report c.json`);
    const { runs } = JSON.parse(read('c.json'));
    expect(runs.map(({ settings, causes }) => [settings.timing, causes['attribute-cache']])).toEqual([
      ['vio', 20],
      ['vio', 0],
      ['cores/slow.yaml', 20],
      ['cores/slow.yaml', 0],
    ]);
    for (const { flat, objects, causes } of runs) expect(sum(causes)).toBe(objects.cycles - flat.cycles);
    expect(stdout).toMatch(/^cores\/slow.yaml +perfect +95 +115 +\+21\.1%/m);
    expect(read('c.csv').split('\n')[4]).toMatch(/^cores\/slow.yaml,perfect,exited,95,115,0.210526,/);
    expect(read('c.svg')).toMatch(/>=a&#38;b\.s<[^]*<title>box opening \+10\.5%/);
  });

  test.each([
    ['--vary box=fresh', "did you mean 'boxes'?"],
    ['--vary boxes=fresh,resue', "did you mean 'reuse'?"],
    ['--vary data-cache.size=32', 'with data-cache.size=32, data-cache has 32 bytes'],
    ['-o chase.s --format csv', 'it is also an input'],
  ])('refuses %s', (flags, message) => {
    expect(zor(`cost chase.s ${flags}`)).toMatchObject({
      status: 125,
      stderr: expect.stringContaining(message),
    });
  });

  test.skipIf(lacks('riscv64-unknown-elf-gcc'))("keeps malloc's cycles apart from the program's", () => {
    const { flat, objects, causes } = costOf('list.c -O2 --timing five-stage');
    expect(sum(causes)).toBe(objects.cycles - flat.cycles);
    expect(objects.cycles).toBe(objects.stats.cycles);
    expect(causes.malloc).toBeLessThan(-50 * 10);
    // Only the start-up code differs.
    expect(Math.abs(causes.instructions)).toBeLessThan(50);
  });

  test.skipIf(lacks('riscv64-unknown-elf-gcc'))(
    "tells the runtime's Zor instructions from a program's",
    () => {
      const doubles = write('doubles.c', 'volatile double x = 2;\nint main(void) { return x * 3 - 6; }');
      expect(costOf(doubles).flat.exitCode).toBe(0);
      const allocates = 'int main(void) { __asm__ volatile(".word 0x10032ab" : : : "t0"); }';
      expect(costOf(write('allocates.c', allocates)).flat).toBeUndefined();
    },
  );
});
