import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { readElf } from '../../src/load/elf/read-elf.js';
import { writeElf } from '../../src/load/elf/write-elf.js';
import { SourceMap } from '../../src/load/source-map.js';
import { scratchFolder, zorPath } from '../support/tools.js';

const folder = scratchFolder();
const repeated = (count: number, text: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => text(index)).join('');

it('assembles 200,000 lines full of labels and references in a heap of 80 MiB', () => {
  const routine = (n) => `f${n}:\nla t0, v\nlui t1, %hi(v)\nlw t1, %lo(v)(t1)\nj f${n}\n`;
  writeFileSync(join(folder, 'long.s'), `${repeated(40_000, routine)}.data\nv: .word 1\n`);
  const args = ['--max-old-space-size=80', zorPath, 'asm', 'long.s', '-o', 'long.elf'];
  expect(spawnSync(process.execPath, args, { cwd: folder }).status).toBe(0);
  const { sections, symbols } = readElf(readFileSync(join(folder, 'long.elf')), 'long.elf');
  expect([sections[0].size, symbols.length]).toEqual([40_000 * 20, 40_001]);
}, 120_000);

it('keeps lines that are far apart, or that go backwards', () => {
  const source = `.rept 2\nnop${'\n'.repeat(20_000)}.space 70000\n.endr\nret`;
  const map = new SourceMap(assemble(source));
  expect([0, 4, 70_004, 70_008, 140_008].map((offset) => map.placeOf(0x10000 + offset))).toMatchObject([
    { line: 2, text: 'nop' },
    { line: 20_002, text: '.space 70000' },
    { line: 2, text: 'nop' },
    { line: 20_002 },
    { line: 20_004, text: 'ret' },
  ]);
});

it.each(['', ' '])('writes a long source into an ELF file with no character cut in two', (shift) => {
  const text = `nop #${shift}${'😀'.repeat(20_000)}`;
  expect(readElf(writeElf(assemble(text)), 'a.elf').files[0].text).toBe(text);
});
