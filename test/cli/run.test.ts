import { readdirSync, symlinkSync, lstatSync, openSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks } from '../support/tools.js';
import { workspace } from './workspace.js';

const PROMPT = "main: li a0, '>'\n li a7, 11\n ecall\n";
const { folder, zor, start, read, write } = workspace({
  'three.s': 'main: li a0, 3\n ret\n',
  'null.s': 'main: nop\n lw a0, 0(zero)\n',
  'loop.s': `${PROMPT} call spin\nspin: j spin\n`,
  'flood.s': `${PROMPT} j main\n`,
  'ask.s': `${PROMPT} li a7, 5\n ecall\n ret\n`,
  'sum.s':
    'main: li a7, 5\n ecall\n add s0, s0, a0\n bnez a0, main\n mv a0, s0\n li a7, 1\n ecall\n li a0, 0\n ret\n',
  'streams.s':
    '.data\ntext: .ascii "oe"\n.text\nmain: la a1, text\n li a2, 1\n li a7, 64\n li a0, 1\n ecall\n addi a1, a1, 1\n li a0, 2\n ecall\n li a0, 0\n ret\n',
  'traps.s': 'main: la t0, trap\n csrw mtvec, t0\ntrap: lw a0, 0(zero)\n',
  'empty.s': '',
  'binary.s': Buffer.from([1, 0, 0, 0, 2, 200, 3]),
  'folder/keep': '',
});

describe('the end of a run', () => {
  it('names the cause of a loop of traps', () => {
    expect(zor('run traps.s --privilege machine --max-steps 10').stderr).toMatch(
      /after 7 traps, mcause is 24 \(null-dereference\)\s+and mepc is at traps.s:3/,
    );
  });

  it("has the program's own status, and a report", () => {
    expect(zor('run three.s --report r.json')).toMatchObject({ status: 3, stdout: '', stderr: '' });
    expect(JSON.parse(read('r.json'))).toMatchObject({
      version: 1,
      status: 'exited',
      exitCode: 3,
      instructions: 2,
    });
  });

  it('is 139 and a message on standard error after a fault', () => {
    const { status, stdout, stderr } = zor('run null.s --report r.json --stats');
    expect([status, stdout]).toEqual([139, '']);
    expect(stderr).toMatch(/^fault: null-dereference[^]*null\.s:2[^]*\ninstructions +1\n/);
    expect(JSON.parse(read('r.json')).fault).toMatchObject({
      name: 'null-dereference',
      file: 'null.s',
      line: 2,
    });
  });

  it('is 124 at the step limit, with the place and its callers', () => {
    const { status, stdout, stderr } = zor('run loop.s --max-steps 100000');
    expect([status, stdout]).toEqual([124, '>']);
    expect(stderr).toMatch(
      /100,000 instructions\n {2}--> loop.s:5 in spin\n.*j spin\n {2}called from loop.s:4 in main/,
    );
  });

  it.each([
    ['loop.s', /^interrupted after [^]*loop.s:5 in spin/],
    ['ask.s', /^interrupted while waiting for input[^]*ask.s:5 in main/],
  ])('is 130 after Ctrl-C in %s', async (file, message) => {
    const { child, printed, ended } = start(`run ${file} --report r.json`);
    await printed('>');
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 130, stderr: expect.stringMatching(message) });
    expect(JSON.parse(read('r.json'))).toMatchObject({ exitCode: 130, interrupted: true });
  });

  it('is quiet when the reader has gone', async () => {
    const { child, printed, ended } = start('run flood.s');
    await printed('>');
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 141, stderr: '' });
  });
});

describe('the console', () => {
  it('shows a prompt before it waits, and does not wait for the end of input', async () => {
    const { child, printed, ended } = start('run ask.s');
    await printed('>');
    child.stdin.write('17\n');
    expect(await ended).toMatchObject({ status: 17 });
  });

  it('reads input that comes in many pieces', () => {
    expect(zor('run sum.s', { input: '123\n'.repeat(50_000) }).stdout).toBe('6150000');
  });

  it('refuses input with no end', () => {
    const { status, stderr } = zor('run ask.s', {
      input: undefined,
      stdio: [openSync('/dev/zero', 'r'), 'pipe', 'pipe'],
    });
    expect([status, stderr]).toEqual([
      125,
      'error: the program has read more than the limit of 256 MiB of input\n',
    ]);
  });

  it('keeps the two output streams apart', () => {
    expect(zor('run streams.s')).toMatchObject({ stdout: 'o', stderr: 'e' });
  });

  it('uses colour when asked, unless NO_COLOR is set', () => {
    const stderr = (variables) => zor('run null.s', { env: { PATH: process.env.PATH, ...variables } }).stderr;
    expect(stderr({ FORCE_COLOR: '1' })).toContain('\x1b[');
    expect(stderr({ FORCE_COLOR: '1', NO_COLOR: '1' })).not.toContain('\x1b');
  });

  it('warns of each disabled check', () => {
    expect(zor('run three.s --disable keys --disable bounds').stderr).toMatch(
      /^WARNING: --disable bounds.*\nWARNING: --disable keys.*\n$/,
    );
  });
});

describe('bad input', () => {
  truncateSync(join(folder, write('huge.s', '')), (256 << 20) + 1);
  symlinkSync('three.s', join(folder, 'alias.json'));
  write('including.s', '.include "three.s"\n');

  it.each([
    ['run thre.s', "thre.s: error: cannot read it: there is no such file\n  hint: did you mean 'three.s'?"],
    ['run folder', 'folder: error: cannot read it: it is a folder'],
    ['run binary.s', 'binary.s: error: this is a binary file'],
    ['run empty.s', 'empty.s: error: the file is empty'],
    ['run huge.s', 'huge.s: error: it is larger than the limit of 256 MiB'],
    ['run', "missing required argument 'FILE'"],
    ['run three.s --stat', 'Did you mean'],
    ['run three.s --key-bits 2', '--key-bits takes a whole number from 3 to 24'],
    ['run three.s --gc off --gc-every 5', 'gc is off'],
    ['run loop.s --report nowhere/r.json', "there is no folder 'nowhere'"],
    ['run loop.s --report folder', 'cannot write it: it is a folder'],
    ['run three.s --report alias.json', 'it is also an input'],
    ['run including.s --trace-file three.s', 'it is also an input'],
    ['run three.s --report out --trace-file ./out', 'another output goes there too'],
    ['run \x1b[2J.s', '\\x1b[2J.s: error'],
    ['rnu three.s', "did you mean 'run'?"],
    ['three.s', 'zor run three.s'],
  ])('%j is refused', (words, message) => {
    const { status, stdout, stderr } = zor(words);
    expect([status, stdout]).toEqual([125, '']);
    expect(stderr).toContain(message);
    expect(read('three.s')).toBe('main: li a0, 3\n ret\n');
  });
});

describe('files', () => {
  it('are written through a link, with nothing left beside them', () => {
    symlinkSync(write('folder/real.json', 'old'), join(folder, 'link.json'));
    zor('run three.s --report link.json');
    expect(lstatSync(join(folder, 'link.json')).isSymbolicLink()).toBe(true);
    expect(JSON.parse(read('folder/real.json')).exitCode).toBe(3);
    expect(readdirSync(join(folder, 'folder'))).toEqual(['keep', 'real.json']);
  });

  it('are left as they were by a run that is killed', async () => {
    const { child, printed, ended } = start(`run flood.s --trace-file ${write('killed/trace.txt', 'old')}`);
    await printed('>>>');
    child.kill('SIGTERM');
    await ended;
    expect([readdirSync(join(folder, 'killed')), read('killed/trace.txt')]).toEqual([['trace.txt'], 'old']);
  });

  it('under programs/ are found among the samples, and no others are', () => {
    expect(zor('run programs/list.s').stdout).toMatch(/^1 -> 4/);
    expect(zor('run list.s').status).toBe(125);
  });

  it('take -I and -D', () => {
    write('include/base.inc', '.equ BASE, 40\n');
    expect(
      zor(
        `run ${write('defined.s', '.include "base.inc"\nmain: li a0, BASE + MORE + ONE\n ret\n')} -Iinclude -DMORE=1 -D ONE`,
      ).status,
    ).toBe(42);
  });
});

describe.skipIf(lacks('riscv64-unknown-elf-gcc'))('C', () => {
  write(
    'echo.c',
    '#include <stdio.h>\nint main(int n, char **words) { while (*words) puts(*words++); return n + EXTRA; }\n',
  );

  it('gets the words after --, whatever they look like', () => {
    expect(zor(['run', 'echo.c', '-O2', '-DEXTRA=10', '--', '--heap', 'é b', '--'])).toMatchObject({
      stdout: 'echo.c\n--heap\né b\n--\n',
      status: 14,
    });
  });

  it('is compiled by zor cc', () => {
    expect(zor('cc echo.c -DEXTRA=0 -lm -o echo.elf').status).toBe(0);
    expect(zor('run echo.elf -- x')).toMatchObject({ stdout: 'echo.elf\nx\n', status: 2 });
  });

  it('says how to install a compiler that is missing', () => {
    expect(zor('run echo.c --cc ./no-such-compiler')).toMatchObject({
      status: 125,
      stderr: expect.stringContaining('apt install'),
    });
  });
});
