import { spawnSync } from 'node:child_process';
import { openSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacksCompiler, workshop } from '../c/support.js';
import { lacks, zor } from '../support/tools.js';

const { compile, folder, write } = workshop();

const SOURCE = `#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
int main(void) {
    static char text[100000];
    struct stat status;
    printf("%d ", (int)read(0, text, 70000));
    fstat(0, &status);
    printf("%d %ld ", S_ISREG(status.st_mode), (long)status.st_size);
    printf("%ld ", (long)lseek(0, -5, SEEK_END));
    printf("%d ", (int)read(0, text, 9));
    printf("%d ", (int)pread(0, text, 4, 2));
    printf("%.4s ", text);
    printf("%ld ", (long)lseek(0, -1, SEEK_SET));
    printf("%d ", fseek(stdin, 5, SEEK_SET));
    printf("%s", fgets(text, 99, stdin));
    printf("%ld ", ftell(stdin));
    rewind(stdin);
    printf("%c ", getchar());
    lseek(0, 1000000, SEEK_SET);
    printf("%d\\n", (int)read(0, text, 9));
}`;

describe.skipIf(lacksCompiler || lacks('gcc'))('standard input from a file', () => {
  it.each([[[]], [['--flat']]])('is a file, as on the host, with %j', (flags) => {
    const [source, host] = [write('input.c', SOURCE), join(folder, 'host')];
    const path = write('input.txt', 'one line\n'.repeat(20_000));
    const redirected = () => ({
      input: undefined,
      stdio: [openSync(path, 'r'), 'pipe', 'pipe'],
      encoding: 'utf8',
    });
    spawnSync('gcc', ['-w', source, '-o', host]);
    const { stdout } = spawnSync(host, redirected());
    expect(stdout).toMatch(/^70000 1 180000 /);
    expect(zor(['run', compile(source, '-w', ...flags), ...flags], redirected())).toMatchObject({
      status: 0,
      stdout,
    });
  });
});
