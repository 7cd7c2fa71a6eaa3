import { describe, expect, it } from 'vitest';
import { workspace } from '../cli/workspace.js';
import { lacks } from '../support/tools.js';

const { zor, read, write } = workspace({
  'good/code/three.s': 'main: li a0, 3\n ret\n',
  'good/one.yaml':
    'program: code\\three.s\nmatrix: {engine: [interpreter, translator]}\nexpect: {exit-code: 3}\n',
  'good/más abajo/two.YML': 'program: ../code/three.s\nexpect: {exit-code: 3}\n',
  'good/.hidden/other.yaml': 'not: a scenario\n',
  'failing.yaml':
    'name: "<a> & \\"b\\" \\e[2J"\nsource: "li a0, 27; li a7, 11; ecall"\nexpect: {output: "]]>"}\n',
  'broken.yaml': 'expect: {exit-code: 0}\nsource: |\n  nop\n  lx a0\n',
  'lost.yaml': 'expect: {exit-code: 0}\nprogram: good/code/thre.s\n',
  'none/notes.txt': '',
});

it('finds the scenarios in a folder, and their programs beside them', () => {
  expect(zor('test good')).toMatchObject({
    status: 0,
    stdout: `ok    good/más abajo/two.YML:1 two
ok    good/one.yaml:1 one [engine=interpreter]
ok    good/one.yaml:1 one [engine=translator]
3 passed, 0 failed
`,
  });
});

it('takes machine options and a filter', () => {
  expect(zor('test good -q --engine interpreter').stdout).toBe('2 passed, 0 failed\n');
  expect(zor('test good -q --filter two --max-steps 1')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('0 passed, 1 failed'),
  });
});

it('exits with 1 on a failure, and keeps hostile text as text', () => {
  const { status, stdout } = zor('test good failing.yaml --junit out.xml');
  expect(status).toBe(1);
  expect(stdout).toContain('+ "\\u001b"');
  expect(stdout + read('out.xml')).not.toContain('\x1b');
  expect(read('out.xml')).toContain('<testsuites name="zor test" tests="4" failures="1" errors="0"');
  expect(read('out.xml')).toMatch(
    /<testcase name="&lt;a&gt; &amp; &quot;b&quot; \\x1b\[2J".*>\n +<failure message="output differs[^]*\]\]&gt;/,
  );
});

it("reports a mistake in inline source at the scenario's line, and runs the rest", () => {
  const { status, stdout } = zor('test broken.yaml good');
  expect(status).toBe(125);
  expect(stdout).toMatch(
    /broken.yaml:4:3: error: unknown instruction[^]*3 passed, 0 failed, 1 could not be built/,
  );
});

it.each([
  ['test none', 'none: error: there are no scenarios in this folder'],
  ['test good lost.yaml', /^lost.yaml:2:10: [^]*did you mean 'good\/code\/three.s'/],
  ['test good/code/three.s', 'takes YAML scenarios'],
  ['test good --filter zzz', "no scenario has 'zzz'"],
  ['test good --junit good/one.yaml', 'also an input'],
])('refuses %s before running anything', (words, message) => {
  const { status, stdout, stderr } = zor(words);
  expect([status, stdout]).toEqual([125, '']);
  expect(stderr).toMatch(message);
});

it('runs an ELF file', () => {
  zor('asm good/code/three.s -o three.elf');
  expect(zor(`test ${write('elf.yaml', 'program: three.elf\nexpect: {exit-code: 3}\n')} -q`).stdout).toBe(
    '1 passed, 0 failed\n',
  );
});

describe.skipIf(lacks('riscv64-unknown-elf-gcc'))('C', () => {
  it('is compiled at each level of a matrix, from a file or inline', () => {
    write('level.c', 'int main(void) {\n#ifdef __OPTIMIZE__\nreturn 2;\n#endif\n}\n');
    const file = write(
      'c.yaml',
      `scenarios:
  - program: level.c
    matrix: {optimisation: [0, 2]}
    expect: {exit-code: 2}
  - language: c
    arguments: [007]
    source: |
      #include <stdio.h>
      int main(int count, char **words) {
        fputs(words[1], stdout), fflush(stdout);
        return words[1][4];
      }
    expect: {output: 007, fault: {name: out-of-bounds, line: 4, at: return}}
`,
    );
    expect(zor(`test ${file}`).stdout).toMatch(
      /^FAIL .*=0\]\n.*expected 2, got 0\nok .*=2\]\nok .*c 2\n2 passed, 1 failed\n$/,
    );
  });
});
