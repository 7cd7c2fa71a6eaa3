import { expect } from 'vitest';
import { VECTORS } from '../../src/isa/vector/extensions.js';
import { addressOf } from '../support/run.js';

export const recordsOf = (...names) =>
  VECTORS.filter(({ name }) => names.includes(name)).flatMap((extension) => extension.encodings());

export const EXIT = 'li a7, 10\n ecall';

/** A program of these statements, which a semicolon may separate, and these arrays of words or sizes in bytes. */
export function program(statements, arrays = {}) {
  const data = Object.entries(arrays).map(
    ([label, value]) =>
      `${label}: ${typeof value === 'number' ? `.space ${value}` : `.word ${value.join(', ')}`}`,
  );
  return `.data\n.balign 4\n${data.join('\n')}\n.text\nmain:\n${statements.replaceAll(';', '\n')}\n${EXIT}\n`;
}

export function bytesAt(machine, label, length) {
  expect(machine.outcome.status, machine.faultMessage()).toBe('exited');
  if (!machine.rules) return Buffer.from(machine.readMemory(addressOf(machine, label), length));
  const { data } = machine.contents(machine.objects().find(({ name }) => name === label));
  return Buffer.from(Int32Array.from(data, ({ value }) => value.value).buffer, 0, length);
}

export function wordsAt(machine, label, count) {
  const bytes = bytesAt(machine, label, 4 * count);
  return Array.from({ length: count }, (_, index) => bytes.readInt32LE(4 * index));
}
