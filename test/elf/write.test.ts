import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { readElf } from '../../src/load/elf/read-elf.js';
import { writeElf } from '../../src/load/elf/write-elf.js';
import { createMachine } from '../../src/run/machine.js';
import { lacks, root, scratchFolder } from '../support/tools.js';
import { KEEP, SAMPLE_C, assembleSample, gnuBuilder, lacksToolchain, runElf, tool } from './support.js';

const folder = scratchFolder();
const build = gnuBuilder();
const samples = readdirSync(join(root, 'programs')).filter((name) => /\.s3?$/.test(name));

/** A function's scope reads its variables from DWARF, which a written file does not keep. */
function plain({ lines, functions, ...program }) {
  return {
    ...program,
    locals: undefined,
    functions: functions?.map((range) => ({ ...range, scope: undefined })),
    lines: [lines.addresses, lines.files, lines.lines].map((column) => Array.from(column)),
  };
}

function save(name, program) {
  writeFileSync(join(folder, name), writeElf(program), { mode: 0o755 });
  return join(folder, name);
}

const CONSOLE = `
        .section .rodata
text:   .ascii "hi\\n"
        .data
status: .word 5
        .bss
zeros:  .space 100000
        .text
_start: li a0, 1
        la a1, text
        li a2, 3
        li a7, 64
        ecall
        lw a0, status
        lw t0, zeros + 99996
        andn a0, a0, t0
        sw a0, zeros, t1
        li a7, 93
        ecall
`;
const consoleProgram = () => assemble([{ name: 'console.s', text: CONSOLE }]);

describe('a written file', () => {
  it.each(samples)('reads back as the program of %s', (name) => {
    const program = assembleSample(`programs/${name}`);
    expect(plain(readElf(writeElf(program), name))).toEqual(plain(program));
  });

  it('keeps its rules', () => {
    expect(readElf(writeElf({ ...consoleProgram(), preset: 'c' }), 'c.elf').preset).toBe('c');
  });

  it('stores no zeros for .bss', () => expect(writeElf(consoleProgram()).length).toBeLessThan(20_000));

  it.skipIf(lacksToolchain)('is read by binutils without complaint', () => {
    const path = save('console.elf', consoleProgram());
    const { stdout, stderr } = spawnSync('riscv64-unknown-elf-readelf', ['-aW', path], { encoding: 'utf8' });
    expect(stderr).toBe('');
    expect(stdout).toMatch(/LOAD .* R.E/);
    expect(tool('nm', '-S', path)).toMatch(
      /T _start\n.* 00000004 d status\n.* 00000003 r text\n.* 000186a0 b zeros/,
    );
    expect(tool('objdump', '-d', path)).toMatch(/<_start>:[^]*andn\ta0,a0,t0/);
  });

  it.skipIf(lacks('qemu-riscv32'))('runs under qemu-riscv32', () => {
    const ran = spawnSync('qemu-riscv32', [save('console.elf', consoleProgram())], { encoding: 'utf8' });
    expect([ran.status, ran.stdout]).toEqual([5, 'hi\n']);
  });

  it.skipIf(lacksToolchain)("keeps all that was derived from GNU's file", () => {
    const linked = readElf(
      build({ 'sample.c': SAMPLE_C }, '-O2', '-g', '-mcmodel=medany', ...KEEP).bytes,
      'sample.elf',
    );
    const bytes = writeElf(linked);
    expect(plain(readElf(bytes, 'again.elf'))).toEqual(plain(linked));
    expect(runElf(bytes)).toEqual({ status: 'exited', exitCode: 42 });
  });
});

// Never write this fixture again: it stands for the files that users already have.
it('opens a file of version 1', () => {
  const machine = createMachine(
    readElf(readFileSync(join(root, 'test/elf/fixtures/version-1.elf')), 'version-1.elf'),
  );
  expect(machine.run().fault).toMatchObject({ name: 'out-of-bounds', file: 'version-1.s', line: 11 });
  expect(machine.output).toBe('kept');
});
