import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readElf } from '../../src/load/elf/read-elf.js';
import { SourceMap } from '../../src/load/source-map.js';
import { KEEP, SAMPLE_C, gnuBuilder, lacksToolchain, tool } from './support.js';

const build = gnuBuilder();
const DROPPED = 'int dropped(int x) {\n return x * x;\n}\n';

describe.skipIf(lacksToolchain).each([2, 3, 4, 5])('DWARF %i', (version) => {
  const compiled = () => {
    const flags = [
      '-O2',
      `-gdwarf-${version}`,
      '-ffunction-sections',
      '-fdata-sections',
      '-Wl,--gc-sections',
      ...KEEP,
    ];
    const { path, bytes } = build({ 'dropped.c': DROPPED, 'sample.c': SAMPLE_C }, ...flags);
    return { path, program: readElf(bytes, path, { readFile: (name) => readFileSync(name) }) };
  };

  it('gives every address the lines and inlined calls that addr2line does, but for closing braces', () => {
    const { path, program } = compiled();
    const map = new SourceMap(program);
    const addresses = program.symbols
      .filter(({ kind }) => kind === 'routine')
      .flatMap(({ address, size }) => Array.from({ length: size / 2 }, (_, index) => address + 2 * index));
    const ours = addresses.flatMap((address) =>
      map.callsAt(address).map(({ routine, source }) => `${routine}\n${source?.file}:${source?.line}\n`),
    );
    const theirs = tool('addr2line', '-fie', path, ...addresses.map((address) => address.toString(16)));
    const rows = ours.join('').split('\n');
    const expected = theirs.replace(/ \(discriminator \d+\)/g, '').split('\n');
    const textAt = (row) => SAMPLE_C.split('\n')[row.split(':')[1] - 1];
    expect(rows).toHaveLength(expected.length);
    const changed = expected.filter((row, index) => row !== rows[index]);
    expect(new Set(changed.map(textAt))).toEqual(new Set(['}']));
    expect(theirs).toContain('add\n');
  });

  it('says where a static is declared, with the text', () => {
    const { program } = compiled();
    const { place } = program.staticObjects.find(({ name }) => name === 'more');
    expect(new SourceMap(program).place(place.file, place.line)).toMatchObject({
      line: 3,
      text: 'static int more[3] = {5};',
      library: false,
    });
  });
});

describe.skipIf(lacksToolchain)('source files', () => {
  it('are not read until their text is needed', () => {
    const asked = [];
    const program = readElf(build({ 'sample.c': SAMPLE_C }, '-g', ...KEEP).bytes, 'sample.elf', {
      readFile: (name) => void asked.push(name),
    });
    expect(program.lines.addresses.length).toBeGreaterThan(0);
    expect(asked).toEqual([]);
    expect(program.files[0].text).toBeUndefined();
    expect(asked[0]).toMatch(/sample\.c$/);
  });
});
