// Files from GNU as, GCC and ld, built without any of this project's flags or scripts.
import { describe, expect, it } from 'vitest';
import { readElf } from '../../src/load/elf/read-elf.js';
import { zor } from '../support/tools.js';
import { KEEP, SAMPLE_C, gnuBuilder, lacksToolchain, runElf, tool } from './support.js';
import { readFileSync } from 'node:fs';

const build = gnuBuilder();
const assembly = (text, ...flags) => build({ 'test.s': `.globl _start\n${text}\n` }, ...flags);
const exited = (exitCode) => ({ status: 'exited', exitCode });
const sizes = (bytes) =>
  Object.fromEntries(readElf(bytes, 'test.elf').staticObjects.map(({ name, size }) => [name, size]));

describe.skipIf(lacksToolchain)('static objects', () => {
  const DATA = `
    .data
    sized: .byte 1, 2, 3
    .size sized, 3
    .balign 4
    list: .word 10, 20, 30
    list_end:
    link: .word list + 4, _start
    .section .rodata
    .Ltext: .string "abc"
    .text`;

  it('run from each label to its size or the next label', () => {
    const { bytes } = assembly(`${DATA}\n_start: la a0, .Ltext\n ret`, ...KEEP);
    expect(sizes(bytes)).toMatchObject({ sized: 3, list: 12, link: 8, '.Ltext': 4 });
  });

  it.each([
    ['la t0, list\n lw a0, 8(t0)', exited(30)],
    [
      'lui t0, %hi(list - 4000)\n addi t0, t0, %lo(list - 4000)\n addi t0, t0, 2000\n lw a0, 2000(t0)',
      exited(10),
    ],
    ['lw t0, link\n lw a0, 0(t0)', exited(20)],
    ['la t0, list_end\n lw a0, -4(t0)', exited(30)],
    ['.weak absent\n la a0, absent', exited(0)],
    ['la t0, list\n lw a0, 12(t0)', { fault: { name: 'out-of-bounds' } }],
    ['la t0, sized\n lb a0, 3(t0)', { fault: { name: 'out-of-bounds' } }],
    ['la t0, .Ltext\n sb a0, 0(t0)', { fault: { name: 'write-protected' } }],
    ['lw t0, link + 4\n lw a0, 0(t0)', { fault: { name: 'code-access' } }],
  ])('are reached by %j', (code, outcome) => {
    expect(runElf(assembly(`${DATA}\n_start: ${code}\n ret`, ...KEEP).bytes)).toMatchObject(outcome);
  });

  it('span the range between two symbols of the linker', () => {
    const text = `.section entries, "aw"\n first: .word 1\n second: .word 2\n .text
      _start: li t1, 7\n sw t1, second, t0\n la t0, __start_entries\n la t1, __stop_entries\n lw a0, 4(t0)\n sub t1, t1, t0\n add a0, a0, t1\n ret`;
    expect(runElf(assembly(text, ...KEEP).bytes)).toEqual(exited(15));
  });

  it.each(['-O0', '-O2', '-O2 -mcmodel=medany', '-Os -mcmodel=medany -march=rv32im', '-O0 -mcmodel=medany'])(
    'come from C built with %s',
    (flags) => {
      const { bytes } = build({ 'sample.c': SAMPLE_C }, ...flags.split(' '), ...KEEP);
      expect(runElf(bytes)).toEqual(exited(42));
      expect(runElf(bytes, { flat: true })).toEqual(exited(42));
    },
  );

  it("behind one anchor are one block, which takes in no other file's statics", () => {
    const { bytes } = build(
      {
        'a.c':
          'static int x[1500] = {1}, y[700] = {2}, z[4] = {3};\nint other(int);\nint get(int i) { return ++x[i] + ++y[i] + ++z[i]; }\nint _start(void) { return get(other(0)); }',
        'b.c': 'static int own[5] = {0, 1};\nint other(int i) { return own[i]++; }',
      },
      '-O2',
      '-fno-inline',
      ...KEEP,
    );
    expect(runElf(bytes)).toEqual(exited(9));
    expect(Object.values(sizes(bytes)).filter((size) => size > 0)).toEqual([8816, 20]);
  });
});

describe.skipIf(lacksToolchain)('a file that the linker has relaxed', () => {
  const relaxed = (code) => {
    const data = '.section .sdata, "aw"\n .space 64\n count: .word 6\n pair: .word 1, 2\n last: .word 9';
    const { path, bytes } = assembly(`${data}\n .text\n _start: ${code}\n ret`, '-Wl,--emit-relocs');
    expect(tool('objdump', '-d', path)).toMatch(/\bgp\b/);
    return bytes;
  };

  it.each(['interpreter', 'translator'])('reaches its statics, in the %s', (engine) => {
    const loop = '1: lw a0, count\n addi a0, a0, 1\n sw a0, count, t0\n addi s0, s0, -1\n bnez s0, 1b';
    const sum =
      'la t0, pair\n lw t0, 4(t0)\n lui t1, %hi(last)\n lw t1, %lo(last)(t1)\n add a0, a0, t0\n add a0, a0, t1';
    expect(runElf(relaxed(`li s0, 200\n ${loop}\n ${sum}`), { engine })).toEqual(exited(217));
  });

  it.each(['la t0, pair\n lw a0, 8(t0)', 'lw a0, pair + 8', 'sw a0, pair - 4, t0'])(
    'keeps bounds: %j',
    (code) => {
      expect(runElf(relaxed(code))).toMatchObject({ fault: { name: 'out-of-bounds' } });
    },
  );
});

describe.skipIf(lacksToolchain)('a file with nothing to relocate', () => {
  it('runs if it was linked to keep its relocations', () => {
    const source = '_start: li a0, 7\n ret';
    expect(runElf(assembly(source, '-Wl,--emit-relocs').bytes)).toEqual(exited(7));
    expect(() => runElf(assembly(source).bytes)).toThrow(/no relocations/);
  });
});

describe.skipIf(lacksToolchain)('the global offset table', () => {
  const reading = (offset) =>
    assembly(
      `.option pic\n .data\n .globl value, next\n value: .word 6\n next: .word 7\n .text
       _start: la a1, next\n la a0, value\n la a0, value\n lw a0, ${offset}(a0)\n ret`,
      ...KEEP,
    ).bytes;

  it('gives pointers, with their bounds', () => {
    expect(runElf(reading(0))).toEqual(exited(6));
    expect(runElf(reading(4))).toMatchObject({ fault: { name: 'out-of-bounds' } });
  });
});

describe.skipIf(lacksToolchain)('an object file', () => {
  it('is listed, with the labels of each section', () => {
    const source = '_start: li a0, 1000\n .data\n .word 1\n .section .text.more, "ax"\n more: mul a0, a0, a1';
    const { path } = assembly(source, '-c');
    expect(zor(['disasm', path]).stdout).toMatch(/_start:\s+addi +a0, zero, 1000[^]*more:\s+mul +a0, a0, a1/);
  });
});

describe.skipIf(lacksToolchain)('a file that only the flat machine can run', () => {
  const GLOBAL = `.section .sdata, "aw"\n .space 64\n value: .word 6\n .text
    _start: .option push\n .option norelax\n la gp, __global_pointer$\n .option pop\n lw a0, value\n ret`;

  it.each([
    [[], /test\.elf: .*no relocations[^]*--emit-relocs.*--flat/],
    [['-s'], /no relocations/],
  ])('is refused when linked with %j', (flags, message) => {
    const { bytes } = assembly(GLOBAL, ...flags);
    expect(() => runElf(bytes)).toThrow(message);
    expect(runElf(bytes, { flat: true })).toEqual(exited(6));
  });

  it('may have segments and no sections', () => {
    const { bytes } = assembly(GLOBAL);
    bytes.fill(0, 48, 52);
    expect(runElf(bytes, { flat: true })).toEqual(exited(6));
  });

  it('finds its data where it is stored, too', () => {
    const { path } = assembly(
      '.data\n .word 8\n .text\n _start: li t0, 0x40000\n lw a0, 0(t0)\n ret',
      '-Wl,-Tdata=0x30000',
    );
    tool('objcopy', '--change-section-lma', '.data=0x40000', path);
    expect(runElf(readFileSync(path), { flat: true })).toEqual(exited(8));
  });
});

describe.skipIf(lacksToolchain)('a file that no machine can run', () => {
  it.each([
    [['-c'], /relocatable object file/],
    [['-march=rv64i', '-mabi=lp64'], /64-bit/],
    [['-mbig-endian'], /big-endian/],
  ])('is refused when built with %j', (flags, message) => {
    expect(() => readElf(assembly('_start: ret', ...flags).bytes, 'test.elf')).toThrow(message);
  });
});
