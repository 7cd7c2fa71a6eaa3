// `zor gdb` with the real GDB.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { workspace } from '../cli/workspace.js';
import { codeBlocks } from '../support/markdown.js';
import { lacks, root, zorPath } from '../support/tools.js';

const { folder, zor, start } = workspace({
  'sum.c': `#include <stdio.h>
#include <stdlib.h>
struct node { int value; struct node *next; } *head;
int total = 0x40000000, *where = &total;
__attribute__((noipa)) int leaf(int a, int b, int c, int d, int e, int f, int g, int h, int ninth) {
  return *where += ninth;
}
__attribute__((noipa)) int down(int depth, int *outer) {
  int own = 10 * depth;
  return (depth ? down(depth - 1, &own) : leaf(1, 2, 3, 4, 5, 6, 7, 8, 99)) + *outer;
}
int main(void) {
  int first = 5;
  printf("total is at %p\\n", (void *)&total);
  down(2, &first);
  free(head = malloc(sizeof *head));
  return head->value;
}
`,
  'moves.s': `.data
held:   .word 0
text:   .asciz "abc"
.text
main:   alci t0, 64
        alci s0, 4
        sw s0, held, t0
        jal inner
        ebreak
inner:  push 0, 4
        sp ra, 0(frame)
        li t1, 3
        fcvt.d.w fa0, t1
        vsetivli zero, 4, e32, m1, ta, ma
        vid.v v1
again:  alci t0, 2000
        addi t1, t1, -1
        bnez t1, again
        li t0, 7
        sw t0, 0(s0)
        lp ra, 0(frame)
        pop
        ret
`,
  'high.s':
    '.data\ncell: .word 42\n.text 0x40000000\nmain: addi sp, sp, -16\n sw ra, 12(sp)\n la a0, cell\n jal show\nshow: ebreak\n',
  'loop.s': 'main: li a0, 7\n li a7, 1\n ecall\nspin: j spin\n',
});

const server = (words) => `| '${process.execPath}' '${zorPath}' gdb ${words}`;
const flags = (target, commands) => [
  '-nx',
  '-batch',
  ...[`target remote ${target}`, ...commands].flatMap((command) => ['-ex', command]),
];

function gdb(target, commands, file = []) {
  const { stdout } = spawnSync(
    'sh',
    ['-c', 'exec gdb-multiarch "$@" 2>&1', 'sh', ...file, ...flags(target, commands)],
    {
      cwd: folder,
      encoding: 'utf8',
      timeout: 100_000,
    },
  );
  return stdout;
}

/** The pieces must come in this order. */
function expectInOrder(text, pieces) {
  let rest = text;
  for (const piece of pieces) {
    expect(rest).toMatch(piece);
    rest = rest.slice(rest.search(piece));
  }
}

describe.skipIf(lacks('gdb-multiarch'))('GDB', () => {
  describe.skipIf(lacks('riscv64-unknown-elf-gcc'))('on C', () => {
    beforeAll(() => expect(zor('cc sum.c -o sum.elf').stderr).toBe(''), 100_000);
    const commands = [
      'break leaf',
      'continue',
      'bt',
      'print down(7, 0)',
      'print where == &total',
      'up 2',
      'print *outer',
      'watch total',
      'continue',
      'delete 2',
    ];
    const sights = [
      /#0 +leaf \(.*ninth=(ninth@entry=)?99\)/,
      /#1 .* down \(depth=.*sum.c:10/,
      /#3 .* down \(depth=(depth@entry=)?2, /,
      /#4 .* main \(\) at sum.c:15/,
      /cannot call a function/,
      /\$1 = 1\n/,
      /\$2 = 20\n/,
      /Old value = 1073741824\nNew value = 1073741923/,
    ];

    test.each(['sum.elf', 'sum.c -O2'])(
      "%s: sees calls, variables and the program's own addresses, and a fault",
      (program) => {
        const text = gdb(server(program), [
          ...commands,
          'print &total',
          'continue',
          'reverse-continue',
          'finish',
          'continue',
          'continue',
        ]);
        const [, address] = /total is at (\w+)/.exec(text) ?? [];
        expectInOrder(text, [
          ...sights,
          new RegExp(`\\(int \\*\\) ${address} <total>`),
          /fault: use-after-free[^]*freed +sum.c:16[^]*received signal SIGSEGV/,
          /Breakpoint 1, leaf/,
          /Value returned is \$4 = 1073741923/,
          /terminated with signal SIGSEGV/,
        ]);
      },
    );

    test("sees the same through the linker's file", () => {
      expectInOrder(gdb(server('sum.elf'), commands, ['sum.elf']), [
        /GDB reads the linker's file/,
        ...sights,
      ]);
    });

    test("takes the manual's launch configuration, by the commands that an editor sends", () => {
      const [{ text }] = codeBlocks(readFileSync(join(root, 'docs/gdb.md'), 'utf8')).filter(
        ({ language }) => language === 'json',
      );
      const [{ miDebuggerPath, miDebuggerServerAddress }] = JSON.parse(text).configurations;
      const target = miDebuggerServerAddress.replace(/^\| zor gdb .*/, server('sum.elf'));
      const input = [
        '-file-exec-and-symbols sum.elf',
        `-target-select remote ${target}`,
        '-break-insert sum.c:15',
        '-exec-continue',
        '-stack-list-variables --all-values',
        '-gdb-exit',
        '',
      ].join('\n');
      const { stdout } = spawnSync(miDebuggerPath, ['-nx', '--interpreter=mi'], {
        cwd: folder,
        encoding: 'utf8',
        input,
      });
      expect(stdout).toContain('variables=[{name="first",value="5"}]');
    });
  });

  test('on assembly has lines, calls, data and every register, and follows an object that moves', () => {
    const text = gdb(server('moves.s --isa +zve32x --gc-threshold 4k'), [
      ...[
        'break again',
        'continue',
        'bt',
        'print text',
        'print $fa0.double',
        'print $v1.w',
        'set $fa0.double = 0.5',
        'print/x held',
      ],
      ...[
        'delete',
        'watch *(int *)held',
        'continue',
        'print/x held',
        'delete',
        'finish',
        'reverse-step',
        'monitor print fa0',
        'monitor frames',
      ],
    ]);
    expectInOrder(text, [
      /#0 +inner \(\) at moves.s:16\n#1 .* main \(\) at moves.s:8\n/,
      /"abc"\n\$2 = 3\n\$3 = \{0, 1, 2, 3\}/,
      /Old value = 0\nNew value = 7\ninner \(\) at moves.s:21/,
      /main \(\) at moves.s:9/,
      /inner \(\) at moves.s:23/,
      /0\.5/,
    ]);
    expect(/\$4 = (\w+)/.exec(text)?.[1]).not.toBe(/\$5 = (\w+)/.exec(text)?.[1]);
  });

  test.each([[[]], [['high.elf']]])('finds code that the machine has moved, given %j', (file) => {
    expect(zor('asm high.s -o high.elf').status).toBe(0);
    const text = gdb(
      server('high.elf'),
      ['break *show', 'continue', 'bt', 'print *(int *)$a0', 'print (int)cell'],
      file,
    );
    expectInOrder(text, [/#0 .*show \(\)/, /#1 .*main \(\)/, /\$1 = 42\n\$2 = 42\n/]);
  });

  test('connects to a port on loopback, and interrupts with Ctrl-C', async () => {
    const { child, ended } = start('gdb loop.s --flat --port 0');
    const [, address] =
      /target remote (127\.0\.0\.1:\d+)/.exec(String((await once(child.stderr, 'data'))[0])) ?? [];
    expect(zor(`gdb loop.s --port ${address.split(':')[1]}`).stderr).toContain('it is in use');
    const client = spawn('gdb-multiarch', flags(address, ['continue', 'print $a0', 'kill']), { cwd: folder });
    let text = '';
    client.stdout.on('data', (data) => (text += data));
    client.stderr.on('data', (data) => String(data).endsWith('7') && client.kill('SIGINT'));
    await once(client, 'close');
    expect(text).toMatch(/received signal SIGINT[^]*spin: j spin\n\$1 = 7/);
    expect((await ended).status).toBe(0);
  });
});
