import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createMachine } from '../../src/run/machine.js';
import { execute, lacksCompiler, load, workshop } from '../c/support.js';
import { zor } from '../support/tools.js';

const { compile, folder, write } = workshop();

const LEAKS = `#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
struct node { struct node *next; };
char *volatile inside;
volatile unsigned number;
__attribute__((noipa)) void lose(void *block) {}
int main(int argc, char **argv) {
    for (int i = 0; i < 3000; i++) lose(malloc(100));
    struct node *ring = malloc(8), *owner = malloc(4);
    ring->next = ring, lose(ring);
    owner->next = malloc(20), lose(owner), free(owner);
    inside = (char *)malloc(30) + 29;
    number = (uintptr_t)malloc(40) * 3 / 3 ^ argc << 30 ^ 1 << 30;
    jmp_buf back;
    for (int i = 0; i < 9; i++) setjmp(back);
    argv[0] = 0;
}
`;
const LOST = [
  [9, 3000, 300_000],
  [14, 1, 40],
  [12, 1, 20],
  [10, 1, 8],
].map(([line, blocks, bytes]) => ({ line, blocks, bytes }));

describe.skipIf(lacksCompiler)('leaks', () => {
  it.each(['-O0', '-O2'])('are exact at %s, whenever the collector runs', (level) => {
    const program = load(compile(write('leaks.c', LEAKS), level));
    for (const options of [
      {},
      { heap: '64k' },
      { gcEvery: 997, verifyHeap: true },
      { rule: { collector: 'sliding' }, heap: '64k' },
      { engine: 'translator', gcThreshold: '4k' },
    ]) {
      const machine = createMachine(program, { ...options, leaks: true });
      machine.run();
      expect(machine.leaks()).toMatchObject(LOST);
    }
  });

  it('are listed at exit, and in the report', () => {
    const report = join(folder, 'report.json');
    const { status, stderr } = zor(['run', write('leaks.c', LEAKS), '--leaks', '--report', report]);
    expect(stderr).toMatch(
      /^leaks: 300,068 bytes in 3,003 blocks.*\n {2}300,000 bytes in 3,000 blocks from \S*leaks.c:9 in main\n/,
    );
    expect(JSON.parse(readFileSync(report, 'utf8')).leaks).toMatchObject(LOST);
    expect(status).toBe(0);
  });

  it('leave out what a running function still reaches', () => {
    const source = write(
      'none.c',
      '#include <stdlib.h>\nint main(void) { char *kept = malloc(1); exit(*kept); }',
    );
    expect(zor(['run', source, '--leaks']).stderr).toBe('leaks: none\n');
  });

  it('can be expected in a scenario', () => {
    write('leaks.c', LEAKS);
    const test = (leaks) =>
      zor([
        'test',
        write(
          'leaks.zor.yaml',
          `version: 1\nscenarios:\n- name: a\n  program: leaks.c\n  expect: {leaks: ${leaks}}\n`,
        ),
      ]);
    expect(test('{blocks: 3003, bytes: {min: 300000}}').status).toBe(0);
    expect(test('0')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/leaked blocks: expected 0, got 3,003[^]*leaks.c:9/),
    });
  });
});

describe.skipIf(lacksCompiler)('under the c preset', () => {
  const run = (text, options) =>
    execute(compile(write('program.c', `#include <stdint.h>\n#include <stdlib.h>\n${text}`)), options);

  it('a block that is never freed keeps its address from others, while the heap has room', () => {
    const { outcome, machine } = run(
      `static int order(const void *a, const void *b) { return *(int *)a - *(int *)b; }
      int main(void) {
          static int seen[500];
          for (int i = 0; i < 500; i++) seen[i] = (uintptr_t)malloc(i) >> 3, free(malloc(600));
          qsort(seen, 500, 4, order);
          for (int i = 1; i < 500; i++) if (seen[i] == seen[i - 1]) return 1;
      }`,
      { gcThreshold: '16k', verifyHeap: true },
    );
    expect(outcome.exitCode).toBe(0);
    expect(machine.stats().heapCollections).toBeGreaterThan(5);
    expect(machine.stats().peakLiveBytes).toBeLessThan(2000);
  });

  it('a mark in the low byte of a pointer keeps it, and any other byte stored there does not', () => {
    const marked = (change) =>
      run(`int main(void) {
          union { int *pointer; char low; } word = {calloc(1, 64)};
          for (int i = 0; i < 100; i++) word.low ^= ${change};
          return *word.pointer;
      }`).outcome;
    expect(marked(2)).toEqual({ status: 'exited', exitCode: 0 });
    expect(marked(16).fault.name).toBe('not-a-pointer');
  });

  it.each([
    ['for (int i = 0; i < 4; i++) ((char *)&copy)[i] = ((char *)&block)[i];'],
    ['uintptr_t hidden = (uintptr_t)block >> 1;\ncopy = (int *)(hidden * 2);'],
  ])('a fault names the line where its pointer was destroyed: %s', (statement) => {
    const { machine } = run(
      `int main(void) {\nint *block = malloc(4), *copy;\n${statement}\nreturn *copy;\n}`,
    );
    expect(machine.faultMessage()).toMatch(/lost +it was a pointer until \S*program.c:5 in main/);
  });
});
