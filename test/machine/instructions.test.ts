import { describe, expect, test } from 'vitest';
import { ZOR } from '../../src/isa/extensions/zor.js';
import { ZRI } from '../../src/isa/extensions/zri.js';
import { addressOf, expectFault, expectRegisters, load } from '../support/run.js';
import { CASES } from './instruction-cases.js';

const cases = CASES.map((each) => {
  const machine = load(each.source, { ...each.options, stack: 256 });
  return { ...each, record: machine.hart.decodeAt(addressOf(machine, 'here'))?.encoding };
});

describe.each([...ZOR.encodings(), ...ZRI.encodings()])('$mnemonic: $meaning', (record) => {
  const own = cases.filter((each) => each.record === record);

  test('has its effect', () => {
    expect(own.some(({ expected }) => typeof expected !== 'string')).toBe(true);
    for (const { source, expected, options } of own)
      if (typeof expected !== 'string') expectRegisters(source, expected, options);
  });

  test('raises every fault that its record lists', () => {
    expect(own.map(({ expected }) => expected)).toEqual(expect.arrayContaining([...(record.faults ?? [])]));
    for (const { source, expected, options } of own)
      if (typeof expected === 'string') expectFault(source, expected, options);
  });
});

test('every case is of a Zor or Zri instruction', () => {
  const records = new Set<unknown>([...ZOR.encodings(), ...ZRI.encodings()]);
  expect(cases.filter(({ record }) => !records.has(record)).map(({ source }) => source)).toEqual([]);
});

test.each([
  ['lw.r a0, t0(sp)', '.insn r 0x03, 7, 2, a0, sp, t0'],
  ['sw.r a0, t0(sp)', '.insn r 0x23, 7, 2, a0, sp, t0'],
  ['lp.r a0, t0(sp)', '.insn r 0x0b, 0, 1, a0, sp, t0'],
  ['sp.r a0, t0(sp)', '.insn r 0x0b, 0, 0, a0, sp, t0'],
  ['alc sp, t0, t1', '.insn r 0x0b, 4, 0, sp, t0, t1'],
  ['alc sp, t0', '.insn r 0x2b, 0, 0, sp, t0, zero'],
])('%s is illegal', (_, word) => {
  expectFault(`push 1, 4; here: ${word}`, 'illegal-instruction');
});
