import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks, root, scratchFolder, zor } from '../support/tools.js';

const folder = scratchFolder();

function expectOnBothMachines(source, status, stdout) {
  const file = join(folder, 'program.s');
  writeFileSync(file, source);
  for (const flags of [[], ['--flat']]) {
    expect(zor(['run', ...flags, file])).toMatchObject({ status, stdout, stderr: '' });
  }
}

it.each([
  ['test/asm/sources/running.c', "this is C, not assembly\n  hint: 'zor cc' compiles it"],
  ['test/elf/fixtures/version-1.elf', "this is an ELF file, not assembly\n  hint: 'zor disasm' lists it"],
])('zor asm says which command takes %s', (path, message) => {
  const file = join(root, path);
  const stderr = `${file}: error: ${message}\n`;
  expect(zor(['asm', file, '--format', 'hex'])).toMatchObject({ status: 125, stdout: '', stderr });
});

describe('an assembled program', () => {
  it('makes pointers of quoted names, weak references and .reloc', () => {
    const source = `
      .eqv TEXT "hi"
      .weakref missing, nowhere
      .data
      "the text": .string TEXT
      "its address": .word 0
      .reloc "its address", R_RISCV_32, "the text"
      .text
      main: .reloc ., R_RISCV_HI20, "its address"
      lui t0, 0
      lw a0, %lo("its address")(t0)
      li a7, 4
      ecall
      la a0, missing
      seqz a0, a0
      ret`;
    expectOnBothMachines(source, 1, 'hi');
  });

  it('runs as a classroom writes it', () => {
    const source = `
      .eqv PRINT_STRING 4
      .macro say(%text)
      .data
      words: .string %text
      .text
      la a0 words
      li a7 PRINT_STRING
      ecall
      .end_macro
      .data
      odd: .byte 1
      values: .word 5 9, -2
      past:
      more: .word 100
      .text
      weights: .word 3
      main: say("sum ")
      la t0 values
      la t1 past
      lw a0 weights
      next: lw t2 (t0)
      add a0 a0 t2
      addi t0 t0 4
      bne t0 t1 next
      li a7 1
      ecall
      li a7 10
      ecall`;
    expectOnBothMachines(source, 0, 'sum 15');
  });

  it("keeps its state in a context object, as in the manual's example", () => {
    const manual = readFileSync(join(root, 'docs/assembly.md'), 'utf8');
    const library = /```asm\n(@counter:[^`]*)```/.exec(manual)[1];
    const file = join(folder, 'counter.s');
    writeFileSync(
      file,
      `main: la s0, @counter; jlib @counter.next(s0); call next; li a7, 93; ecall\n${library}`,
    );
    expect(zor(['run', file])).toMatchObject({ status: 2, stderr: '' });
  });

  it
    .skipIf(lacks('riscv64-unknown-elf-gcc'))
    .each(['-O0', '-O2 -g', '-Os -march=rv32imac', '-O2 -mcmodel=medany', '-O2 -fpie'])(
    'runs as GCC writes it at %s',
    (flags) => {
      const options = [
        '-march=rv32im',
        '-mabi=ilp32',
        '-ffreestanding',
        ...flags.split(' '),
        '-S',
        '-o',
        '-',
      ];
      const source = execFileSync('riscv64-unknown-elf-gcc', [
        ...options,
        join(root, 'test/asm/sources/running.c'),
      ]);
      expectOnBothMachines(source, 48, 'xyyzzzxyyzzzx');
    },
  );
});
