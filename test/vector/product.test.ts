// Vectors in the rest of the product. docs/vector.md has the trace's text, the debugger and a fault's message.
import { describe, expect, test } from 'vitest';
import { explainInstruction } from '../../src/isa/explain.js';
import { assemble, createDebugger, createMachine, createTiming } from '../../src/index.js';
import { workspace } from '../cli/workspace.js';
import { lacks } from '../support/tools.js';
import { FORMS, ISA } from './support.js';

const COUNTING = `vsetivli zero, 4, e16, m1, ta, ma; li t0, 300
  again: vadd.vi v2, v2, 3; addi t0, t0, -1; bnez t0, again
  vmv.x.s a0, v2; ret`;

const { zor, write, read } = workspace({
  'count.s': COUNTING,
  'plain.s': 'li a0, 0; ret',
  'loaded.cjs': `process.on('exit', () => console.log(Object.keys(require.cache).some((path) => path.endsWith('vector.cjs'))));`,
});

test('every mnemonic is explained', () => {
  for (const { mnemonic } of FORMS) expect(explainInstruction(mnemonic), mnemonic).toContain('+zve32x');
});

test('zor run loads the instructions only for a machine that has them', () => {
  const env = { ...process.env, NODE_OPTIONS: '--require ./loaded.cjs' };
  expect(zor('run plain.s', { env }).stdout).toBe('false\n');
  expect(zor(`run --isa ${ISA} plain.s`, { env }).stdout).toBe('true\n');
});

test('a trace names the groups that an instruction reads and writes', () => {
  write(
    'wide.s',
    'vsetivli zero, 2, e8, m1; vid.v v1; vmseq.vi v0, v1, 1; vwadd.vx v2, v1, zero, v0.t; li a0, 0; ret',
  );
  zor(`run --isa ${ISA} --trace --trace-file trace.jsonl --trace-format jsonl wide.s`);
  const records = read('trace.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(records[3].vector).toEqual({
    vl: 2,
    vtype: 'e8, m1, tu, mu',
    reads: { v1: { bits: 8, elements: [0, 1] }, v0: { bits: 1, elements: [0, 1] } },
    writes: { v2: { bits: 16, elements: [0, 1] } },
  });
  expect(records[4]).not.toHaveProperty('vector');
});

test('the debugger watches an element, and travels in time', async () => {
  const session = createDebugger(assemble(COUNTING, { isa: ISA }), { isa: ISA, heap: '1m' });
  await expect(session.execute('break if v2[3] == 600')).rejects.toThrow('v2 has no width');
  await session.execute('break if v2.e16[3] == 600');
  await session.execute('continue');
  expect(session.state.instructions).toBe(600);
  await session.execute('goto end');
  await session.execute('goto 30');
  expect(await session.execute('print v2')).toBe('v2 = {30, 30, 30, 30, 0, 0, 0, 0}');
  await session.execute('watch v2.u8[0]');
  await session.execute('reverse');
  expect(await session.execute('print v2[0]')).toMatch(/^v2\[0\] = 27\b/);
});

test('YAML sets the width', () => {
  write('vlenb.s', 'csrr a0, vlenb; ret');
  write('wide.yaml', `version: 1\nisa: ${ISA}\nvlen: 256\n`);
  expect(zor('run --config wide.yaml vlenb.s').status).toBe(32);
  write(
    'widths.yaml',
    `version: 1
scenarios:
  - { name: count, program: count.s, machine: { isa: ${ISA} }, matrix: { vlen: [64, 1024] }, expect: { exit-code: 132 } }`,
  );
  expect(zor('test widths.yaml')).toMatchObject({ status: 0, stdout: expect.stringContaining('2 passed') });
});

test('the timing model refuses a machine with vectors', () => {
  const timing = createTiming('five-stage');
  expect(() => createMachine(assemble('nop'), { isa: ISA, timing })).toThrow('no vector unit');
});

test('a draft says which default extension it turns off, unless the string does', () => {
  expect(zor('run --isa +xbmi plain.s')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: Xbmi turns Zbb off: .*\n.*--isa \+xbmi,-zbb\n$/),
  });
  expect(zor('run --isa +xbmi,-zbb plain.s')).toMatchObject({ status: 0, stderr: '' });
});

describe.skipIf(lacks('riscv64-unknown-elf-gcc'))('inline assembly in C', () => {
  test('keeps the bounds of a local array', () => {
    write(
      'clear.c',
      `
      static inline __attribute__((always_inline)) void clear(int *words, int count) {
        __asm__ volatile("vsetvli zero, %1, e32, m4, ta, ma; vmv.v.i v8, 0; vse32.v v8, (%0)" :: "r"(words), "r"(count) : "memory");
      }
      int main(void) { int before = 1, words[5], after = 1; clear(words, 5); clear(words, 5); clear(words, 6); return before + after; }`,
    );
    expect(zor(`run --isa ${ISA} clear.c`).stderr).toMatch(
      /^fault: out-of-bounds: element 5: .* variable 'words'/,
    );
  });
});
