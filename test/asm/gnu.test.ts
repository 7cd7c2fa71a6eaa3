import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { lacks, root, scratchFolder } from '../support/tools.js';
import { bytesOf, listProgram } from './support.js';

const folder = scratchFolder();
const sources = join(root, 'test/asm/sources');
const tool = (name, ...args) =>
  execFileSync(`riscv64-unknown-elf-${name}`, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });

/** Has ld put the source's sections in the order of their first use, at our addresses. */
function linkerScript(source, program) {
  const uses = source.matchAll(/^\s*(?:\.section\s+([\w.]+)|(\.text|\.data|\.bss)\b|\.comm\b)/gm);
  const names = [...new Set([...uses].map((use) => use[1] ?? use[2] ?? '.bss'))];
  const outputs = program.sections.map(({ name, address }) => {
    const inputs = names.filter((each) => new RegExp(`^\\.s?${name.slice(1)}`).test(each));
    return `${name} ${address} : { ${inputs.map((each) => `*(${each})`).join(' ')} }`;
  });
  return `SECTIONS { ${outputs.join('\n')} /DISCARD/ : { *(.eh_frame) } }`;
}

function expectSameAsGnu(source, march, isa?) {
  const program = assemble({ name: 'test.s', text: source }, { isa });
  // ld would merge equal constants, which changes the layout but not the meaning.
  writeFileSync(join(folder, 'test.s'), source.replace(/"aMS?",@progbits,\d+/g, '"a"'));
  writeFileSync(join(folder, 'test.ld'), linkerScript(source, program));
  tool('as', `-march=${march}`, '-mabi=ilp32', '-mno-relax', 'test.s', '-o', 'test.o');
  tool('ld', '-melf32lriscv', '--no-relax', '-T', 'test.ld', 'test.o', '-o', 'test.elf');
  for (const { name, size } of program.sections.filter((section) => section.name !== '.bss')) {
    tool('objcopy', '-Obinary', '-j', name, 'test.elf', 'test.bin');
    const theirs = [...readFileSync(join(folder, 'test.bin'))];
    const ours = bytesOf(program, name);
    const first = ours.findIndex((byte, i) => byte !== theirs[i]);
    expect(first < 0 ? 'none' : `${name} + 0x${first.toString(16)}`, 'first difference').toBe('none');
    // GNU as pads a section of code to its alignment.
    expect(theirs.length - size).toBeLessThan(name === '.text' ? 16 : 1);
  }
  return program;
}

describe.skipIf(lacks('riscv64-unknown-elf-gcc', 'riscv64-unknown-elf-as'))('beside GNU as and ld', () => {
  const byHand = readFileSync(join(sources, 'by-hand.s'), 'utf8');

  it.each(['rv32ima_zicsr_zifencei', 'rv32imac_zicsr_zifencei', 'rv32imac_zicsr_zifencei_zbb'])(
    'gives the same bytes for a source written by hand, on %s',
    (march) => {
      expectSameAsGnu(`.attribute arch, "${march}"\n${byHand}`, march, `${march},+c`);
    },
  );

  it('gives the same bytes for the rarer directives', () => {
    expectSameAsGnu(readFileSync(join(sources, 'rarer.s'), 'utf8'), 'rv32ima');
  });

  it.each([
    ['rv32im', '-O0'],
    ['rv32im', '-O2'],
    ['rv32im', '-O2 -g'],
    ['rv32im', '-O0 -g3 -fasynchronous-unwind-tables'],
    ['rv32im', '-O1 -mcmodel=medany -mexplicit-relocs'],
    ['rv32im', '-O2 -mcmodel=medany -ffunction-sections -fdata-sections'],
    ['rv32imac', '-O0'],
    ['rv32imac_zba_zbb_zbs', '-Os -g'],
  ])('gives the same bytes for what GCC emits on %s at %s', (march, flags) => {
    const options = [`-march=${march}`, '-mabi=ilp32', '-ffreestanding', ...flags.split(' ')];
    const source = tool('gcc', ...options, '-S', '-o', '-', join(sources, 'assorted.c'));
    // At -Os, GCC calls its library for a 64-bit shift.
    const program = expectSameAsGnu(`${source}\n.text\n__ashldi3: ret\n`, march);
    const again = assemble(listProgram(program, instructionSet()));
    for (const { name } of program.sections) expect(bytesOf(again, name)).toEqual(bytesOf(program, name));
  });
});
