// That the benchmark runs and checks its outputs. Its times are not judged here.
import { spawnSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks, root, scratchFolder, zor } from '../support/tools.js';

const scratch = scratchFolder();

function printing(letter, name) {
  const [source, elf] = [join(scratch, `${name}.s`), join(scratch, name)];
  writeFileSync(
    source,
    `.data\ntext: .ascii "${letter}"\n.text\nli a0, 1; la a1, text; li a2, 1; li a7, 64; ecall; li a0, 0; li a7, 93; ecall`,
  );
  expect(zor(['asm', source, '-o', elf]).status).toBe(0);
  chmodSync(elf, 0o755);
  return elf;
}

const bench = (file) =>
  spawnSync(process.execPath, ['bench/run.js', '--rounds', '1', '--no-own', file], {
    cwd: root,
    encoding: 'utf8',
  });

describe.skipIf(lacks('qemu-riscv32'))('npm run bench', () => {
  it('prints ratios for a file that it is given', () => {
    const { status, stdout } = bench(printing('a', 'same.elf'));
    expect(status).toBe(0);
    expect(stdout).toMatch(/^same +0 M( +[\d.]+){4}/m);
  });

  it("refuses an output that differs from QEMU's", () => {
    printing('b', 'other.flat.elf');
    const { status, stderr } = bench(printing('a', 'other.elf'));
    expect([status, stderr]).toEqual([1, "bench: other: the output of objects differs from QEMU's\n"]);
  });
});
