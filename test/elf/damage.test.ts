// Whatever the bytes, the answer is a program that loads or an InputError.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isElf, readElf } from '../../src/load/elf/read-elf.js';
import { writeElf } from '../../src/load/elf/write-elf.js';
import { SourceMap } from '../../src/load/source-map.js';
import { createMachine } from '../../src/run/machine.js';
import { InputError } from '../../src/text/input-error.js';
import { KEEP, SAMPLE_C, assembleSample, gnuBuilder, lacksToolchain } from './support.js';

const build = gnuBuilder();
const own = () => writeElf(assembleSample('programs/hello.s'));
const viewOf = (bytes) => new DataView(bytes.buffer);

function patched(offset, value) {
  const bytes = own();
  viewOf(bytes).setUint16(offset, value, true);
  return bytes;
}

function withZorText(from, to) {
  return new Uint8Array(Buffer.from(Buffer.from(own()).toString('latin1').replace(from, to), 'latin1'));
}

describe('refusals', () => {
  it('knows ELF by its first bytes', () => {
    expect([own(), new Uint8Array(0), new TextEncoder().encode('main: ret')].map(isElf)).toEqual([
      true,
      false,
      false,
    ]);
  });

  it.each([
    ['is cut in its header', () => own().subarray(0, 30), /truncated.*header/],
    ['is cut at its end', () => own().subarray(0, -1), /truncated.*section headers/],
    ['is for x86-64', () => patched(18, 62), /for x86-64, not RISC-V/],
    ['is a shared library', () => patched(16, 3), /position-independent/],
    [
      'is from a later release',
      () => withZorText('"version":1', '"version":3'),
      /version 3, and this release reads versions 1 and 2/,
    ],
    [
      'has a wrong field',
      () => withZorText('"kind":"code"', '"kind":"coda"'),
      /'sections\.kind' is not valid/,
    ],
    ['names no object', () => withZorText('"target":0', '"target":9'), /'references' is not valid/],
    ['has no JSON', () => withZorText('{"version"', '["version"'), /not a JSON object/],
  ])('a file that %s', (_, make, message) => {
    expect(() => readElf(make(), 'bad.elf')).toThrow(new RegExp(`^bad\\.elf: error: .*${message.source}`));
  });

  it.skipIf(lacksToolchain).each([
    [0x60000000, /'\.bss' has 1,610,612,736 bytes.*limit of 1 GiB/],
    [0x20000000, /'huge' has 536,870,9\d\d bytes, more than a header can hold/],
  ])('%i bytes of zeros', (size, message) => {
    const { bytes } = build(
      { 'huge.s': `.globl _start\n.bss\nhuge: .space ${size}\n.text\n_start: la a0, huge\n` },
      ...KEEP,
    );
    expect(() => createMachine(readElf(bytes, 'huge.elf'))).toThrow(message);
  });
});

// Making a memory costs more than all the rest.
let spare;

/** Returns whether it ran. */
function exercise(bytes, flat) {
  try {
    const program = readElf(bytes, 'damaged.elf');
    const map = new SourceMap(program);
    for (const { place } of program.staticObjects) if (place) map.place(place.file, place.line);
    for (const { address } of program.symbols) map.callsAt(address);
    const reuse = flat ? undefined : spare;
    spare = undefined;
    spare = createMachine(program, {
      flat,
      heap: '4k',
      stack: '4k',
      maxSteps: 200,
      engine: 'interpreter',
      reuse,
    });
    spare.run();
    return true;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return false;
  }
}

function fuzz(original, byte) {
  // Padding would take most of the changes.
  const places = [...original.keys()].filter((at) =>
    original.subarray(Math.max(0, at - 3), at + 4).some(Boolean),
  );
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat(places.length - 1)), byte), {
    minLength: 1,
    maxLength: 3,
  });
  const seen = new Set();
  const property = fc.property(changes, fc.boolean(), (all, flat) => {
    const bytes = original.slice();
    for (const [index, value] of all) bytes[places[index]] = value;
    seen.add(exercise(bytes, flat));
  });
  fc.assert(property, { seed: 3, numRuns: Number(process.env.ZOR_FUZZ_RUNS ?? 250) });
  expect(seen).toEqual(new Set([true, false]));
}

describe('random damage', () => {
  it("to zor's own file", () => fuzz(own(), fc.oneof(fc.integer({ min: 0x30, max: 0x39 }), fc.nat(255))));

  it.skipIf(lacksToolchain).each([4, 5])("to GCC's, with DWARF %i", (version) => {
    fuzz(
      build({ 'sample.c': SAMPLE_C }, '-O2', `-gdwarf-${version}`, '-mcmodel=medany', ...KEEP).bytes,
      fc.nat(255),
    );
  });

  it('by cutting the file anywhere', () => {
    const bytes = own();
    for (let length = 0; length < bytes.length; length += 7)
      expect(exercise(bytes.subarray(0, length), false)).toBe(false);
  });
});
