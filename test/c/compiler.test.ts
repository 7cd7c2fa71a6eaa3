import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { zor } from '../support/tools.js';
import { lacksCompiler, workshop } from './support.js';

const { folder, write } = workshop();
const here = (args, env = {}) => zor(args, { cwd: folder, env: { ...process.env, ...env } });
write('seven.c', 'int main(void) { return 7; }\n');

describe('without a compiler', () => {
  it.each([
    [['--cc', 'no-such-compiler'], {}],
    [[], { ZOR_CC: 'no-such-compiler' }],
  ])('gives the install command', (flags, env) => {
    const { status, stderr } = here(['run', 'seven.c', ...flags], env);
    expect(stderr).toMatch(
      /'no-such-compiler'.*\n.*apt install gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf/,
    );
    expect(status).toBe(125);
  });
});

describe.skipIf(lacksCompiler)('the compiler', () => {
  it('has its errors passed through, and nothing is written', () => {
    write('wrong.c', 'int main(void) {\n  return missing;\n}\n#error \x1b[2J\n');
    const { status, stderr } = here(['cc', 'wrong.c', '-o', 'wrong.elf']);
    expect(stderr).toMatch(/wrong\.c:2:10: error: 'missing' undeclared/);
    expect(stderr).not.toContain('\x1b');
    expect([status, existsSync(join(folder, 'wrong.elf'))]).toEqual([125, false]);
  });

  it("passes on warnings, and the linker's errors", () => {
    write('unlinked.c', 'int main(void) { return nowhere(); }\n');
    const { status, stderr } = here(['run', 'unlinked.c']);
    expect(stderr).toMatch(
      /warning: implicit declaration[^]*undefined reference to `nowhere'[^]*does not link/,
    );
    expect(status).toBe(125);
  });

  it('joins C, assembly and object files, with -I, -D and -l', () => {
    mkdirSync(join(folder, '@héaders dir'));
    write('@héaders dir/base.h', '#define BASE 100\n');
    write('twice.s', '.globl twice\ntwice: slli a0, a0, 1\n ret\n');
    write('one.c', 'int one(void) { return 1; }\n');
    spawnSync('riscv64-unknown-elf-gcc', ['-march=rv32im', '-mabi=ilp32', '-c', 'one.c'], { cwd: folder });
    write(
      'parts.c',
      '#include <base.h>\n#include <math.h>\nint twice(int), one(void);\nint main(void) { return twice(BASE + MORE) + cbrt(7 + one()); }\n',
    );
    const { status, stderr } = here([
      'run',
      'parts.c',
      'twice.s',
      'one.o',
      '-I',
      '@héaders dir',
      '-DMORE=(2 + 3)',
      '-lm',
    ]);
    expect([stderr, status]).toEqual(['', 212]);
  });

  it.each([
    ['cc', '-o', 'my $#é.h'],
    ['run', '--report', 'my $#é.h'],
    ['cc', '-o', 'constants.inc'],
  ])('%s %s does not replace the included file %s', (command, flag, name) => {
    const path = write(name, '/* precious */\n');
    write('includer.c', name.endsWith('.h') ? `#include "${name}"\n` : '');
    write('includer.s', name.endsWith('.inc') ? `.include "${name}"\n` : '');
    expect(here([command, 'seven.c', 'includer.c', 'includer.s', flag, name])).toMatchObject({
      status: 125,
      stderr: expect.stringContaining('it is also an input'),
    });
    expect(readFileSync(path, 'utf8')).toBe('/* precious */\n');
  });

  it("does not replace a scenario's header with JUnit XML", () => {
    const path = write('late.h', '/* precious */\n');
    write('late.c', '#include "late.h"\nint main(void) { return 0; }\n');
    write('late.yaml', 'program: late.c\nexpect:\n  exit-code: 0\n');
    expect(here(['test', 'late.yaml', '--junit', 'late.h'])).toMatchObject({
      status: 125,
      stdout: expect.stringContaining('ok'),
      stderr: expect.stringContaining('it is also an input'),
    });
    expect(readFileSync(path, 'utf8')).toBe('/* precious */\n');
  });

  it.each(['fgets(line, 4, stdin)', 'gets(line)'])('%s reads a last line that has no newline', (call) => {
    write(
      'lines.c',
      `#include <stdio.h>\nint main(void) { char line[9]; while (${call}) printf("[%s]", line); }\n`,
    );
    const { stdout } = zor(['run', 'lines.c'], { cwd: folder, input: 'a\nlast' });
    expect(stdout).toBe(call.startsWith('f') ? '[a\n][las][t]' : '[a][last]');
  });

  it.each(['@list.c', './-E.c', '$(exit 1); ü.c'])('takes %s as a file', (name) => {
    write('list.c', '--version');
    write(name, 'int main(void) { return 9; }\n');
    expect(here(['run', name])).toMatchObject({ status: 9, stderr: '' });
  });

  it.each([
    ['-D', '', 'takes NAME'],
    ['-l', '@list', "takes a library's name"],
  ])("refuses %s '%s'", (flag, value, message) => {
    expect(here(['run', 'seven.c', flag, value])).toMatchObject({
      status: 125,
      stderr: expect.stringContaining(message),
    });
  });

  it("lets a program replace the runtime's functions", () => {
    write(
      'own.c',
      '#include <stdio.h>\nint write(void) { return 1; }\nunsigned strlen(const char *s) { return 4; }\nint main(int n, char **v) { putchar(48 + strlen(v[0])); }\n',
    );
    expect(here(['run', 'own.c'])).toMatchObject({ status: 0, stdout: '4' });
  });

  const accented =
    '#include <stdio.h>\r\n#include "near.h"\r\nint main(void) {\r\n  puts("café");\r\n  return *NOWHERE;\r\n}\r\n';
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${accented}`)],
    ['UTF-16', Buffer.from(`\ufeff${accented}`, 'utf16le')],
    ['Windows-1252', Buffer.from(accented, 'latin1')],
  ])('reads %s', (_, bytes) => {
    write('near.h', '#define NOWHERE (volatile int *)0\n');
    write('sävéd.c', bytes);
    const { stdout, stderr } = here(['run', 'sävéd.c']);
    expect(stdout).toBe('café\n');
    expect(stderr).toMatch(/--> sävéd\.c:5 in main\n.*\n +5 \| +return \*NOWHERE;\n/);
  });

  it('never runs a flat build on the object machine', () => {
    here(['cc', '--flat', 'seven.c', '-o', 'flat.elf']);
    expect(here(['run', 'flat.elf'])).toMatchObject({
      status: 125,
      stderr: expect.stringMatching(/^flat\.elf: .*no relocations[^]*--flat/),
    });
  });
});
