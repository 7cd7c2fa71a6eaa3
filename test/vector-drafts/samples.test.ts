// The manual's page has the samples' output, and docs.test.ts runs it. Here that output is worked out apart.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble, createMachine } from '../../src/index.js';
import { root } from '../support/tools.js';
import { gcmProduct, xor } from './model.js';
import { bytesAt } from './support.js';

function runSample(name, options) {
  const path = join(root, 'programs/vector-drafts', name);
  const readFile = (file) => readFileSync(file, 'utf8');
  const machine = createMachine(
    assemble([{ name: path, text: readFile(path) }], { isa: options.isa, readFile }),
    options,
  );
  expect(machine.run(), machine.faultMessage()).toMatchObject({ status: 'exited', exitCode: 0 });
  return machine;
}

describe.each([[{ vlen: 32 }], [{ vlen: 1024, flat: true }]])('with %j', (options) => {
  it('crc32.s gives the CRC that long division does', () => {
    const machine = runSample('crc32.s', { isa: '+zvbc32e', ...options });
    let crc = -1;
    for (const byte of bytesAt(machine, 'message', 4096)) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    }
    expect(machine.output.match(/0x\w+/g).map(Number)).toEqual([~crc >>> 0, ~crc >>> 0]);
  });

  it('ghash.s passes the test cases, and hashes its message right, in each form', () => {
    const machine = runSample('ghash.s', { isa: '+zvkgs', ...options });
    const [key, message] = [bytesAt(machine, 'key3', 16), bytesAt(machine, 'message', 4096)];
    let hash = Buffer.alloc(16);
    for (let at = 0; at < message.length; at += 16) hash = gcmProduct(xor(hash, message.subarray(at)), key);
    expect(machine.output.match(/(?<=pass; )\w+/g)).toEqual(Array(3).fill(hash.toString('hex')));
  });
});

function complexAt(machine, label, count) {
  const bytes = bytesAt(machine, label, 4 * count);
  return Array.from({ length: count }, (_, i) => [bytes.readInt16LE(4 * i), bytes.readInt16LE(4 * i + 2)]);
}

function dot(values, other) {
  return values.reduce(
    ([re, im], [a, b], k) => {
      const [c, d] = other(k);
      return [re + a * c - b * d, im + a * d + b * c];
    },
    [0, 0],
  );
}

function exactFir(machine) {
  const [input, taps] = [complexAt(machine, 'input', 271), complexAt(machine, 'taps', 16)];
  return (n) => dot(taps, (k) => input[n + 15 - k]).map((part) => part / 32768);
}

function exactFft(machine) {
  const input = complexAt(machine, 'input', 256);
  const turn = (steps) => [Math.cos((Math.PI * steps) / 128), -Math.sin((Math.PI * steps) / 128)];
  return (n) => dot(input, (k) => turn(n * k)).map((part) => part / 256);
}

it.each([
  ['fir.s', exactFir, 3, 0.5],
  ['fft.s', exactFft, 2, 3],
])('%s prints its true error, which is small', (name, exactIn, forms, bound) => {
  const machine = runSample(name, { isa: '+zvw' });
  const exact = exactIn(machine);
  const output = complexAt(machine, 'output', 256);
  const error = Math.max(
    ...output.flatMap((value, n) => exact(n).map((part, k) => Math.abs(part - value[k]))),
  );
  expect(Math.max(...output.flat())).toBeGreaterThan(500);
  expect(error).toBeLessThanOrEqual(bound);
  expect(machine.output.match(/\d\.\d\d/g).map(Number)).toEqual(
    Array(forms).fill(Math.ceil(100 * error) / 100),
  );
});
