import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readRequest } from '../../src/cli/c/request.js';
import { lacks, zor, zorPath } from '../support/tools.js';
import { lacksCompiler, workshop } from './support.js';

const { folder, write } = workshop();
const here = (line, options = {}) => zor(line.split(' '), { cwd: folder, ...options });
const read = (name) => readFileSync(join(folder, name), 'latin1');
const tool = (command, args, env = {}) =>
  spawnSync(command, args, { cwd: folder, encoding: 'utf8', env: { ...process.env, ...env } });
const quiet = { status: 0, stderr: '' };

write('twice.h', 'int twice(int);\n');
write('twice.c', '#include <stdio.h>\n#include "twice.h"\nint twice(int n) { return 2 * n; }\n');
write('main.c', '#include "twice.h"\nint main(int n, char **v) { return twice(n) + !v; }\n');

describe("GCC's flags", () => {
  const request = (line) => readRequest(line.split(' ').map((word) => ({ words: [word], position: 0 })));

  it.each([
    '-m64',
    '-march=rv64gc',
    '-mabi=ilp32d',
    '-Tmine.ld',
    '-fpack-struct',
    '-pg',
    '--coverage',
    '-fopenmp',
  ])('refuses %s by name', (flag) => expect(() => request(flag)).toThrow(`${flag} is refused: `));

  it('drops those that would lose a check, and keeps the rest', () => {
    const { compile, link } = request(
      '-fPIC -flto -g0 -s -std=c99 -lm -lz -Wl,-s,-z,now,--relax,-Map=m -Wall',
    );
    expect(compile).toEqual(['-std=c99', '-Wall']);
    expect(link.flatMap(({ words }) => words)).toEqual(['-lz', '-Xlinker', '-Map=m']);
  });

  it.each([
    ['run main.c -flat', /unknown option '-flat'/],
    ['run main.c -c', /-c makes no program/],
    ['cc main.c -include', /-include needs a value/],
    ['cc -c main.c twice.c -o both.o', /-o cannot name them all/],
    ['cc -Wall', /no input files/],
  ])('%s is a mistake', (line, message) => {
    expect(here(line)).toMatchObject({ status: 125, stderr: expect.stringMatching(message) });
  });
});

describe.skipIf(lacksCompiler)('zor cc', () => {
  it('answers questions as GCC does', () => {
    expect(here('cc --version').stdout).toBe(tool('riscv64-unknown-elf-gcc', ['--version']).stdout);
    expect(here('cc -v').stderr).toContain('gcc version');
  });

  it('preprocesses, with -D and -U in their order', () => {
    const input = 'A B twice __ILP32__ __OPTIMIZE__';
    const { stdout } = here('cc -E -P -DA=1 -UA -U B -D B=2 -O -include twice.h -', { input });
    expect(stdout).toBe('int twice(int);\nA 2 twice 1 1\n');
  });

  it('names its outputs, and its rules for make, as GCC does', () => {
    mkdirSync(join(folder, 'out'));
    expect(here('cc -MM main.c twice.c').stdout).toBe('main.o: main.c twice.h\ntwice.o: twice.c twice.h\n');
    expect(here('cc -c -MMD -MP twice.c -o out/t.o')).toMatchObject(quiet);
    expect(read('out/t.d')).toBe('out/t.o: twice.c twice.h\ntwice.h:\n');
    expect(here('cc -S main.c')).toMatchObject(quiet);
    expect(here('cc main.s out/t.o')).toMatchObject(quiet);
    expect(here('run a.out').status).toBe(2);
  });

  it('does not write an object file or a rule over a header', () => {
    for (const flags of ['-o twice.h', '-MD -MF twice.h -o unmade.o'])
      expect(here(`cc -c twice.c ${flags}`).stderr).toContain('it is also an input');
    expect([read('twice.h'), existsSync(join(folder, 'unmade.o'))]).toEqual(['int twice(int);\n', false]);
  });

  it('links a shared library into the program, and reads a response file', () => {
    write('flags.rsp', `-shared "-Wl,-soname,lib twice" 'twice.c'\n-o libshared.so`);
    expect(here('cc -fPIC @flags.rsp')).toMatchObject(quiet);
    expect(here('run main.c -L. -lshared')).toMatchObject({ status: 2, stderr: '' });
  });

  it("lets a program replace a shared library's functions, but not its hidden ones", () => {
    const hidden = '__attribute__((visibility("hidden"))) int ones(void) { return 1; }';
    write('parts.c', `${hidden}\nint tens(void) { return 10; }\nint sum(void) { return ones() + tens(); }`);
    write(
      'own.c',
      'int sum(void), ones(void) ;\nint ones(void) { return 2; }\nint tens(void) { return 20; }\nint main(void) { return sum(); }',
    );
    expect(here('cc -shared parts.c -o libparts.so.1')).toMatchObject(quiet);
    expect(here('run own.c libparts.so.1')).toMatchObject({ status: 21, stderr: '' });
  });

  it('keeps bounds and lines under flags that would lose them', () => {
    write(
      'over.c',
      'static int a[2], b[2];\nint main(int n, char **v) {\n  b[n] = a[n] = n;\n  return a[n + 1] + b[n - 1];\n}\n',
    );
    expect(here('run over.c -O2 -fsection-anchors -fno-data-sections -fPIC -flto -g0 -s').stderr).toMatch(
      /out-of-bounds.* 8-byte object\n +--> over\.c:4/,
    );
  });

  it('makes int32_t an int', () => {
    write(
      'types.c',
      '#include <inttypes.h>\n#include <stdio.h>\nint main(void) { int n = 0; int32_t *p = &n; return printf("%" PRIu32 "%d", UINT32_MAX, *p); }',
    );
    expect(here('cc -fsyntax-only -Wall -Werror types.c')).toMatchObject(quiet);
  });

  it.each([
    ['', true],
    ['--flat ', true],
    ['--rules sheet ', false],
    ['--rule pointer-arithmetic=narrow --isa rv32im_zbb ', false],
  ])("with '%s', uses Zbb: %s", (flags, used) => {
    const input = 'char *least(char *a, char *b) { return a < b ? a : b; }';
    expect(here(`cc ${flags}-O2 -S -o - -x c -`, { input }).stdout.includes('minu')).toBe(used);
  });

  it("compiles for a scenario's rules", () => {
    const least = '__attribute__((noipa)) char *least(char *a, char *b) { return a < b ? a : b; }';
    write(
      'least.c',
      `${least}\nint main(void) { static char text[] = "ab"; return *least(text + 1, text); }`,
    );
    write(
      'least.yaml',
      'program: least.c\noptimisation: 2\nmatrix: { rules: [sheet, c] }\nexpect: { exit-code: 97 }',
    );
    expect(here('test least.yaml')).toMatchObject(quiet);
  });

  it('compiles code on which GCC 12 crashes with Zbs', () => {
    const input = 'int g(long long *);\nlong f(void) { long long p; g(&p); return p > 0x7fffffff ? -1 : p; }';
    expect(here('cc -O2 -c -o wide.o -x c -', { input })).toMatchObject(quiet);
  });

  it('shows the statement of a fault, and not the closing brace', () => {
    write(
      'brace.c',
      '__attribute__((noipa)) int get(int *p) {\n  return *p;\n}\nint main(void) {\n  return get(0) + 1;\n}\n',
    );
    expect(here('run -O2 brace.c').stderr).toContain('--> brace.c:2 in get');
  });
});

describe.skipIf(lacksCompiler)('a runnable program', () => {
  const CC = `${process.execPath} ${zorPath} cc`;
  write(
    'check.c',
    `#include <stdio.h>
    #include <stdlib.h>
    int twice(int);
    int main(int count, char **words) {
      FILE *file = fopen("result.txt", "w");
      fprintf(file, "%s|%s|%d", words[1], getenv("GREETING"), twice(count));
      return fclose(file);
    }`,
  );

  it.skipIf(lacks('make'))('gets its arguments, folder and environment under make', () => {
    const rules = [
      'test: check\n\t./check "-- *"',
      'check: check.o libtwice.a',
      'libtwice.a: twice.o\n\t$(AR) rcs $@ $^',
    ];
    write('Makefile', `CFLAGS = -std=c99 -Wall -Werror\nLDLIBS = -lm -ldl -lpthread\n${rules.join('\n')}\n`);
    expect(tool('make', [`CC=${CC}`], { ZOR_RUNNABLE: '1', GREETING: "it's me" })).toMatchObject(quiet);
    expect(read('result.txt')).toBe("-- *|it's me|4");
    expect(tool('./check', [], { ZOR_RUN_FLAGS: '--max-steps 9' }).status).toBe(124);
    expect(here('disasm check').stdout).toContain('twice:');
  });

  it('keeps its machine, and is refused if a later zor made it', () => {
    expect(here('cc --runnable --flat main.c twice.c -o flat')).toMatchObject(quiet);
    expect(tool('./flat', ['one']).status).toBe(4);
    write('later', Buffer.from(read('flat').replace('version 1', 'version 2'), 'latin1'));
    expect(here('run later').stderr).toMatch(/^later: error: .*a later zor/);
  });
});

describe.skipIf(lacksCompiler)('the cache', () => {
  const log = join(folder, 'compiled.log');
  const logging = write(
    'logging-gcc',
    `#!/bin/sh\necho "$*" >> '${log}'\nexec riscv64-unknown-elf-gcc "$@"\n`,
  );
  chmodSync(logging, 0o755);

  it('spares an unchanged source, keeps its warnings, and sees a new header that hides an old one', () => {
    const cache = join(folder, 'cache');
    const build = (home = cache) => {
      writeFileSync(log, '');
      const env = { ...process.env, XDG_CACHE_HOME: home, ZOR_CC: logging };
      const { stderr } = here('cc -r -Wall -Inear -Ifar value.c -o value.o', { env });
      expect(stderr).toContain('unused variable');
      return [/ -o /.test(read('compiled.log').replace(/.* -r .*/, '')), /from-\w+/.exec(read('value.o'))[0]];
    };
    for (const name of ['near', 'far']) mkdirSync(join(folder, name));
    write('far/value.h', '#define VALUE "from-far"\n');
    write('value.c', '#include "value.h"\nchar *value(void) { int idle; return VALUE; }\n');
    expect([build(), build()]).toEqual([
      [true, 'from-far'],
      [false, 'from-far'],
    ]);
    write('near/value.h', '#define VALUE "from-near"\n');
    expect(build()).toEqual([true, 'from-near']);

    for (const name of readdirSync(join(cache, 'zor')))
      write(`cache/zor/${name}`, read(`cache/zor/${name}`).slice(0, 99));
    expect(build()).toEqual([true, 'from-near']);
    expect(build(logging)).toEqual([true, 'from-near']);
  });
});

describe.skipIf(lacksCompiler || lacks('clang-14') || lacks('ld.lld-14'))('clang and lld', () => {
  const clang = (line) =>
    expect(tool('clang-14', `--target=riscv32 -march=rv32im -g -mno-relax ${line}`.split(' '))).toMatchObject(
      quiet,
    );

  it('runs an object file that finds its variables in the global offset table', () => {
    write('owner.c', '_Thread_local int local = 4;\nint global = 5;\n');
    write(
      'user.c',
      'extern _Thread_local int local;\nextern int global;\nint main(void) { return local + global; }\n',
    );
    clang('-fPIE -c user.c');
    expect(here('run user.o owner.c')).toMatchObject({ status: 9, stderr: '' });
  });

  it('runs a file in which lld has joined a jump table to the strings', () => {
    const cases = [0, 1, 2, 3, 4, 5].map((n) => `case ${n}: return k * ${n + 3};`).join(' ');
    write(
      'table.c',
      `volatile int k = 4; const char *volatile text;\nint _start(void) { text = "hi"; switch (k) { ${cases} } return 0; }`,
    );
    clang('-O2 -nostdlib -fuse-ld=lld -Wl,--emit-relocs table.c -o table.elf');
    expect(here('run table.elf')).toMatchObject({ status: 28, stderr: '' });
  });
});
