// FLOAT_CASES and FLOAT_SEED make a longer search of it.
import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { createMachine } from '../../src/index.js';
import { gnuBuild } from '../isa/support.js';
import { build } from '../support/run.js';
import { lacks, scratchFolder } from '../support/tools.js';
import { RESULT_BYTES, floatLines, floatProgram, floatTriples } from './operands.js';

const RANDOM_COUNT = Number(process.env.FLOAT_CASES ?? 600);
const SEED = Number(process.env.FLOAT_SEED ?? 1);
// The machines share their arithmetic, so only a search takes the time for both.
const MACHINES = [
  { flat: true, engine: 'interpreter' },
  { flat: true },
  ...(process.env.FLOAT_CASES ? [{ flat: false }] : []),
] as const;

describe.skipIf(lacks('riscv64-unknown-elf-as', 'riscv64-unknown-elf-ld', 'qemu-riscv32'))(
  'beside qemu-riscv32',
  () => {
    const folder = scratchFolder();

    it.each([
      ['single', false],
      ['double', true],
    ])('%s precision has the same bits and flags', { timeout: 600_000 }, (_, double) => {
      const [lines, triples] = [floatLines(double), floatTriples(double, RANDOM_COUNT, SEED)];
      const source = floatProgram(lines, triples);
      const expected = execFileSync('qemu-riscv32', [gnuBuild(folder, source)], { maxBuffer: 2 ** 30 });
      expect(expected).toHaveLength(lines.length * triples.length * RESULT_BYTES);
      const program = build(source);
      for (const settings of MACHINES) {
        const chunks: Uint8Array[] = [];
        const onOutput = (bytes: Uint8Array) => void chunks.push(bytes.slice());
        expect(createMachine(program, { ...settings, hotThreshold: 2, onOutput }).run().status).toBe(
          'exited',
        );
        const found = Buffer.concat(chunks);
        const first = found.equals(expected) ? -1 : expected.findIndex((byte, at) => byte !== found[at]);
        const index = Math.floor(first / RESULT_BYTES);
        const operands = triples.at(index % triples.length).map((bits) => bits.toString(16));
        const resultIn = (bytes: Buffer) =>
          Buffer.from(bytes.subarray(index * RESULT_BYTES).subarray(0, RESULT_BYTES))
            .reverse()
            .toString('hex');
        const what = `${lines[Math.floor(index / triples.length)]} of ${operands} with ${JSON.stringify(settings)}`;
        expect(resultIn(found), what).toBe(resultIn(expected));
        expect(found).toHaveLength(expected.length);
      }
    });
  },
);
