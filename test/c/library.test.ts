// The C library, against the host's.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createFileSystem, createMachine } from '../../src/index.js';
import { abortMessage } from '../../src/run/abort-message.js';
import { lacks, zor } from '../support/tools.js';
import { lacksCompiler, load, workshop } from './support.js';

const { compile, folder, write } = workshop();

/** The files that streams.c leaves to be flushed at its exit. */
const leftIn = (name, read) => (name === 'streams' ? ['unclosed', 'redirected'].map(read) : []);

function inEmptyFolder(name, run) {
  const cwd = mkdtempSync(join(folder, 'run-'));
  const { status, stdout } = run({ cwd, encoding: 'utf8' });
  return { status, stdout, left: leftIn(name, (file) => readFileSync(join(cwd, file), 'utf8')) };
}

function inMemory(name, elf, options = {}) {
  const files = createFileSystem();
  const machine = createMachine(load(elf), { ...options, files });
  const outcome = machine.run();
  return {
    status: outcome.status === 'exited' ? outcome.exitCode : machine.faultMessage(),
    stdout: machine.output,
    left: leftIn(name, (file) => new TextDecoder().decode(files.readFile(file))),
  };
}

describe.skipIf(lacksCompiler || lacks('gcc', 'qemu-riscv32'))('beside the host library', () => {
  it.each(['streams', 'descriptors', 'scanning', 'standard'])('%s.c does the same', (name) => {
    const [source, host] = [`test/c/programs/${name}.c`, join(folder, name)];
    expect(spawnSync('gcc', ['-w', '-fno-builtin', source, '-o', host, '-lm']).status).toBe(0);
    const onHost = (...args) => inEmptyFolder(name, (options) => spawnSync(host, args, options));
    const expected = onHost();
    expect(expected.stdout.split('\n').length).toBeGreaterThan(100);
    const elf = compile(source, '-w', '-O1');
    expect(inMemory(name, elf)).toEqual(expected);
    if (name !== 'streams' && name !== 'descriptors') return;

    const inFolder = (options) => zor(['run', elf, '--dir', '.', '--', 'no-links'], options);
    expect(inEmptyFolder(name, inFolder)).toEqual(onHost('no-links'));
    const flat = compile(source, '-w', '-O1', '--flat');
    expect(inMemory(name, flat, { flat: true })).toEqual(expected);
    expect(inEmptyFolder(name, (options) => spawnSync('qemu-riscv32', [flat], options))).toEqual(expected);
  });

  it('declares and links every function of ISO C', () => {
    const headers =
      'complex ctype fenv inttypes locale math setjmp signal stdatomic stdio stdlib string threads time uchar wchar wctype';
    const includes = headers.replace(/(\w+) ?/g, '#include <$1.h>\n');
    const list = join(folder, 'declared.txt');
    spawnSync('gcc', ['-std=c17', '-fsyntax-only', '-aux-info', list, write('headers.c', includes)]);
    const names = new Set(
      readFileSync(list, 'utf8').match(/(?<=^\/\*.*\*\/ [^(]*\b)([a-z]\w*|_Exit)(?= \()/gm),
    );
    expect(names.size).toBeGreaterThan(490);
    const uses = `void (*volatile all[])(void) = {${[...names].map((name) => `(void (*)(void))${name}`)}};`;
    const source = write('all.c', `${includes}${uses}\nint main(void) { return all[0] ? 7 : 0; }\n`);
    expect(inMemory('all', compile(source, '-std=c17')).status).toBe(7);
  });
});

describe.skipIf(lacksCompiler)('the library', () => {
  it("lets a program have names of its own, and does not call them for stdio's work", () => {
    const source = write(
      'own.c',
      `#include <stdio.h>
       #include <stdlib.h>
       #include <math.h>
       int DBL_EPSILON;
       int getline(char *line, int size) { return size; }
       int open, link, stat = 3;
       void read(void) { abort(); }
       void write(void) { abort(); }
       void close(void) { abort(); }
       int main(void) {
           FILE *file = tmpfile();
           fputs("kept", file);
           rewind(file);
           printf("%c %d %d", getc(file), getline(0, stat), fclose(fopen("f", "w")) + open + link);
       }`,
    );
    expect(inMemory('own', compile(source, '-std=c99'))).toMatchObject({ status: 0, stdout: 'k 3 0' });
  });

  it("writes to a stdout of the program's own, as picolibc lets it have", () => {
    const source = write(
      'device.c',
      `#include <stdio.h>
       static int count;
       static int put(char byte, FILE *file) { return count++; }
       static FILE device = FDEV_SETUP_STREAM(put, NULL, NULL, _FDEV_SETUP_WRITE);
       FILE *const stdout = &device;
       int main(void) { return puts("ab"), printf("%d", 12), fwrite("c", 1, 1, stdout), count; }`,
    );
    expect(inMemory('device', compile(source))).toMatchObject({ status: 6, stdout: '' });
  });

  it("complains under the program's name with err.h", () => {
    const source = write(
      'err.c',
      `#include <err.h>
       #include <stdio.h>
       #include <sysexits.h>
       int main(void) { warnx("%d", 1); if (!fopen("none", "r")) err(EX_NOINPUT, "%s", "none"); }`,
    );
    const machine = createMachine(load(compile(source)), { commandLine: ['bin/tool'] });
    expect(machine.run()).toEqual({ status: 'exited', exitCode: 66 });
    expect(machine.errorOutput).toBe('tool: 1\ntool: none: No such file or directory\n');
  });

  it('fails cleanly at threads, libraries and processes, and stops at a deadlock', () => {
    const source = write(
      'lacks.c',
      `#include <dlfcn.h>
       #include <errno.h>
       #include <pthread.h>
       #include <stdio.h>
       #include <unistd.h>
       int main(void) {
           pthread_t thread;
           pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
           printf("%d %d ", pthread_create(&thread, NULL, NULL, NULL) == EAGAIN, fork() < 0 && !popen("ls", "r"));
           int ends[2];
           printf("%d ", !pipe(ends) && read(ends[0], ends, 1) < 0 && errno == EDEADLK);
           if (!dlopen("libm.so", RTLD_NOW)) puts(dlerror());
           for (;;) pthread_mutex_lock(&mutex);
       }`,
    );
    const machine = createMachine(load(compile(source, '-w')));
    expect(machine.run()).toEqual({ status: 'exited', exitCode: 134 });
    expect(machine.output).toBe('1 1 1 this machine has no shared libraries\n');
    expect(machine.errorOutput).toMatch(/^pthread_mutex_lock would wait for ever/);
    expect(abortMessage(machine)).toMatch(/main +\S*lacks\.c:13/);
  });

  it.each([[[]], [['--flat']]])('shows the calls that led to a failed assert, with %j', (flags) => {
    const source = write(
      'assert.c',
      `#include <assert.h>
       #include <stdlib.h>
       int raise(int), SIGKILL = 9;
       static void check(int count) { assert(count == 2); }
       int main(int argc, char **argv) {
           check(argc);
           if (argv[1][0] == 'k') raise(SIGKILL);
           _Exit(134);
       }`,
    );
    const elf = compile(source, '-O2', ...flags);
    const { status, stderr } = zor(['run', elf, ...flags]);
    expect(status).toBe(134);
    expect(stderr).toMatch(
      /count == 2[^]*call stack +abort[^]*check +\S*assert\.c:4\n +main +\S*assert\.c:6\n/,
    );
    expect(zor(['run', elf, ...flags, '--', 'kill']).stderr).toMatch(
      /^killed by signal 9[^]*main +\S*assert\.c:7/,
    );
    expect(zor(['run', elf, ...flags, '--', 'no abort'])).toMatchObject({ status: 134, stderr: '' });
  });

  it("passes on a size that carries a pointer's tag", () => {
    const source = write(
      'size.c',
      `#include <stdint.h>
       #include <stdlib.h>
       #include <unistd.h>
       int main(void) {
           static char text[] = "abc";
           volatile uintptr_t rest = 2 - (uintptr_t)text, size = rest + (uintptr_t)text;
           return write(1, text, size) + !malloc(size);
       }`,
    );
    expect(inMemory('size', compile(source))).toMatchObject({ status: 2, stdout: 'ab' });
  });
});
