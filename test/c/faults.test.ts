import { describe, expect, it } from 'vitest';
import { zor } from '../support/tools.js';
import { execute, lacksCompiler, workshop } from './support.js';

const { write, compile } = workshop();

/** One program with a bug for each first letter of its argument. */
const BUGS = String.raw`#include <assert.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
char three[3], after[3] = "xy";
const char table[5] = {1};
static jmp_buf unset;
struct holder { char *kept; } *holder;
__attribute__((noipa)) char at(const volatile char *bytes, int index) { return bytes[index]; }
int main(int argc, char **argv) {
    static short counts[3];
    char *block = malloc(5);
    switch (argv[1][0]) {
    case 'g': return at(three, 3);
    case 'c': return at(table, 5);
    case 's': return at((char *)counts, 6);
    case 'l': return at("hello", 6);
    case 't': return at("llo", -1);
    case 'z': return at(malloc(0), 0);
    case 'C': return at(calloc(3, 3), 9);
    case 'R': return at(realloc(block, 2), 2);
    case 'A': return at(aligned_alloc(64, 7), 7);
    case 'v': return at(argv[1], 2);
    case 'r': free(block); return !realloc(block, 9);
    case 'k': free(&argc); return 0;
    case 'j': longjmp(unset, 1);
    case 'a': assert(argc == 9); return 0;
    case 'p': printf("unfinished"); return at(NULL, 0);
    case 'f':
        holder = malloc(sizeof *holder);
        holder->kept = block + 2;
        free(block);
        for (int i = 0; i < 300; i++) free(malloc(10000));
        return at(holder->kept, 0);
    }
}
`;

describe.skipIf(lacksCompiler).each(['-O0', '-O2'])('at %s', (level) => {
  let elf;
  const run = (letter) =>
    execute((elf ??= compile(write('bugs.c', BUGS), level)), { heap: '64k', commandLine: ['bugs', letter] });

  it.each([
    ['g', 3],
    ['c', 5],
    ['s', 6],
    ['l', 6],
    ['t', 4],
    ['z', 0],
    ['C', 9],
    ['R', 2],
    ['A', 7],
    ['v', 2],
  ])('object %s has exactly %i bytes', (letter, size) => {
    expect(run(letter).outcome.fault).toMatchObject({
      name: 'out-of-bounds',
      reason: expect.stringContaining(` ${size}-byte object`),
      line: 10,
    });
  });

  it.each([
    ['r', 'invalid-free'],
    ['k', 'invalid-free'],
    ['j', 'bad-return'],
    ['f', 'use-after-free'],
  ])('bug %s is %s', (letter, name) => expect(run(letter).outcome.fault?.name).toBe(name));

  it('reports a failed assertion, and aborts', () => {
    const { outcome, machine } = run('a');
    expect(outcome.exitCode).toBe(134);
    expect(machine.errorOutput).toMatch(/argc == 9.*bugs\.c.*28/);
  });

  it('loses no output to a fault', () => {
    expect(run('p')).toMatchObject({
      output: 'unfinished',
      outcome: { fault: { name: 'null-dereference' } },
    });
  });
});

describe.skipIf(lacksCompiler)('a fault message', () => {
  it("shows the user's call of the library, and the static's declaration", () => {
    const source = write(
      'copy.c',
      '#include <string.h>\nchar name[4];\nint main(int n, char **v) {\n  strcpy(name, v[0]);\n}\n',
    );
    const { stderr } = zor(['run', source]);
    expect(stderr).toMatch(/--> \S*copy\.c:4 in main/);
    expect(stderr).toMatch(/inside +strcpy, at zor-runtime\/strings\.c:\d+/);
    expect(stderr).toMatch(/static object 'name' of 4 bytes\n +made +\S*copy\.c:2\n +char name\[4\];/);
  });

  it('names inlined functions and their callers', () => {
    const source = write(
      'inlined.c',
      'int cells[2];\nstatic int inner(int i) { return cells[i] = i; }\nstatic int outer(int i) { return inner(i + 1) * 3; }\nint main(int n, char **v) {\n  return outer(n) + 1;\n}\n',
    );
    const { stderr } = zor(['run', '-O2', source]);
    expect(stderr).toMatch(/--> \S*inlined\.c:2 in inner/);
    expect(stderr).toMatch(
      /call stack +inner +\S*inlined\.c:2\n +outer +\S*inlined\.c:3\n +main +\S*inlined\.c:5\n/,
    );
  });
});

describe.skipIf(lacksCompiler)('clock', () => {
  it('counts instructions, so every run agrees', () => {
    const elf = compile(
      write(
        'clock.c',
        '#include <stdio.h>\n#include <time.h>\nint main(void) { for (volatile int i = 0; i < 90000; i++); printf("%lu", clock()); }',
      ),
    );
    const { machine, output } = execute(elf);
    expect(execute(elf, { gcEvery: 5000 }).output).toBe(output);
    expect(Number(output) / machine.instructions).toBeCloseTo(1, 1);
  });
});

describe.skipIf(lacksCompiler)('the idioms that the manual lists', () => {
  const IDIOMS = String.raw`#include <stdint.h>
#include <stdlib.h>
#include <string.h>
int a = 5, b = 6;
struct __attribute__((packed)) packed { char tag; int *pointer; };
void clear(int *cell) { *cell = 0; }
int ninth(int a, int b, int c, int d, int e, int f, int g, int h, int i) { clear(&i + a); return i; }
int main(int argc, char **argv) {
    int *p = &a, *q = &b, *block = calloc(2, 4);
    volatile uintptr_t bits = (uintptr_t)p;
    volatile intptr_t distance = q - p;
    volatile struct packed *packed = malloc(sizeof *packed);
    int nested(void) { return argc; }
    int (*volatile call)(void) = nested;
    switch (argv[1][0]) {
    case 't': bits |= 3; return *(int *)(bits & ~3);
    case 'x': bits ^= 8; return *(int *)(bits ^ 8);
    case 'X': bits ^= (uintptr_t)q; return *(int *)(bits ^ (uintptr_t)q);
    case 's': bits >>= 2; return *(int *)(bits << 2);
    case 'h': bits |= 1u << 31; return *(int *)(bits & ~(1u << 31));
    case 'b': return *(volatile unsigned char *)&p == (bits & 255);
    case 'c': for (int i = 0; i < 4; i++) ((volatile char *)block)[i] = ((char *)&p)[i]; return **(int *volatile *)block;
    case 'm': distance = (char *)realloc(block, 99) - (char *)block; return *((char *)block + distance);
    case 'p': packed->pointer = p; return *packed->pointer;
    case 'u': bits = (uintptr_t)block + 1; return *(int *)bits;
    case 'r': return p[distance];
    case 'w': return ninth(0, 2, 3, 4, 5, 6, 7, 8, 9);
    case 'W': return ninth(1, 2, 3, 4, 5, 6, 7, 8, 9);
    case 'n': return call();
    }
}
`;
  const built = {};

  it.each([
    ['t', 5],
    ['x', 5],
    ['X', 'not-a-pointer'],
    ['s', 'not-a-pointer'],
    ['h', 'not-a-pointer'],
    ['b', 1],
    ['c', 'not-a-pointer'],
    ['m', 'use-after-free'],
    ['p', 'not-a-pointer'],
    ['u', 'misaligned-access'],
    ['r', 'out-of-bounds'],
    ['w', 0],
    ['W', 'write-protected'],
    ['n', 'bad-jump-target'],
  ])('%s gives %s', (letter, result) => {
    // The optimiser copies the ninth parameter, or drops the store.
    for (const level of /w/i.test(letter) ? ['-O0'] : ['-O0', '-O2']) {
      built[level] ??= compile(level, write('idioms.c', IDIOMS));
      const { outcome } = execute(built[level], { commandLine: ['idioms', letter] });
      expect(outcome.fault?.name ?? outcome.exitCode, level).toBe(result);
    }
  });
});
