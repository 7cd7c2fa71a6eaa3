import { describe, expect, it } from 'vitest';
import { Random } from '../../src/check/stress/random.js';
import { formsOfEncoding } from '../../src/isa/encode.js';
import { spell } from '../../src/isa/format.js';
import { load } from '../support/run.js';
import { Model } from './model.js';
import { bytesAt, program, recordsOf } from './support.js';

const MEMORY = 2048;
const EDGES = [
  0, 1, -1, 0x7fff, 0x8000, 0x7f7f7f7f, 0x7fffffff, 0x80000000, 0x80008000, 0x7fff7fff, 0x80808080,
];

function interestingWord(random) {
  const small = () => (random.word() >> random.between(16, 31)) & 0xffff;
  return random.pick([
    random.word(),
    random.pick(EDGES) | 0,
    random.word() >> random.below(32),
    (small() << 16) | small(),
  ]);
}

function drawCase(record, random, vlen) {
  const { mnemonic } = record;
  const isBlocks = /^vg/.test(mnemonic);
  const sew = /^v(ds(?!c)|lsb|redm|fs|[ls]fc)/.test(mnemonic) ? random.pick([8, 16, 32]) : 32;
  const lmuls = [1 / 2, 1, 2, 4, 8].filter(
    (lmul) =>
      32 * lmul >= sew && (!isBlocks || lmul * vlen >= 128) && (!mnemonic.includes('fc') || 4 * lmul <= sew),
  );
  const lmul = mnemonic === 'vperm.vi' ? 1 : random.pick(lmuls);
  const most = (vlen * lmul) / sew;
  const vl = random.pick([most, random.below(most + 1)]) & (isBlocks ? -4 : -1);
  const mayOverlap = !/^vredm|^vg.*vs$/.test(mnemonic);
  const form = formsOfEncoding(record)[0];
  const hasImmediate = record.format.operands.some(({ name }) => name === 'imm');
  return {
    sew,
    lmul,
    vl,
    vcsr: random.below(/^v(cl|g)/.test(mnemonic) ? 4 : 1 << 17) * 2,
    vd: 8,
    vs2: mayOverlap ? random.pick([8, 16, 16]) : 16,
    vs1: mayOverlap ? random.pick([8, 16, 24, 24]) : 24,
    masked: form.arguments.at(-1).name === 'vm' && random.chance(0.4),
    x: hasImmediate
      ? random.below(mnemonic === 'vperm.vi' ? 9 : random.pick([6, 32]))
      : random.pick([random.below(6), random.word()]),
    form,
  };
}

const TYPES = { 0.5: 'mf2', 1: 'm1', 2: 'm2', 4: 'm4', 8: 'm8' };

function sourceOf({ form, sew, lmul, vl, vcsr, vd, vs1, vs2, masked, x }) {
  const operands = {
    vd: `v${vd}`,
    vs3: `v${vd}`,
    vs1: `v${vs1}`,
    vs2: `v${vs2}`,
    vm: masked ? 'v0.t' : '',
    imm: `${x}`,
  };
  const rs1 = form.mnemonic.includes('fc') ? 's1' : 'a0';
  return `li t0, ${vl}; vsetvli zero, t0, e${sew}, ${TYPES[lmul]}, tu, mu; li t0, ${vcsr}; csrw vcsr, t0; li a0, ${x}
    ${spell(form.mnemonic, form.arguments, ({ name }) => operands[name] ?? rs1)}`;
}

/** Runs each record once, in a random order, so that the accumulators carry one's sums to the next. */
function compareRound(records, seed, options) {
  const { vlen } = options;
  const random = new Random(17, seed);
  const pool = Array.from({ length: 2 * vlen }, () => interestingWord(random));
  const poolBytes = Buffer.from(Int32Array.from(pool).buffer);
  const memory = Buffer.from(poolBytes.subarray(0, MEMORY));
  const cases = records
    .map((record) => ({
      ...drawCase(record, random, vlen),
      start: 4 * random.below(vlen),
      order: random.word(),
    }))
    .sort((a, b) => a.order - b.order);
  const eachGroup = (mnemonic, base) =>
    [0, 8, 16, 24].map((n) => `${mnemonic} v${n}, (${base}); add ${base}, ${base}, s2`).join(';');
  const steps = cases.map(
    (each) => `la t1, pool + ${each.start}; ${eachGroup('vl8re32.v', 't1')}; ${sourceOf(each)}
      ${eachGroup('vs8r.v', 's0')}; csrr t0, vcsr; sw t0, 0(s0); addi s0, s0, 4`,
  );
  const size = 4 * vlen + 4;
  const arrays = { pool, memory: pool.slice(0, MEMORY / 4), results: size * cases.length };
  const machine = load(program(`la s0, results; la s1, memory; li s2, ${vlen}; ${steps.join(';')}`, arrays), {
    ...options,
    heap: '1m',
  });
  machine.run();
  const results = bytesAt(machine, 'results', arrays.results);
  const model = new Model(vlen);
  cases.forEach((each, index) => {
    const file = Buffer.from(poolBytes.subarray(each.start, each.start + 4 * vlen));
    model.run(each.form.mnemonic, { ...each, file, memory });
    const actual = results.subarray(index * size, (index + 1) * size);
    const firstWrongByte = file.findIndex((byte, at) => byte !== actual[at]);
    expect([firstWrongByte, actual.readInt32LE(4 * vlen)], sourceOf(each)).toEqual([-1, model.vcsr]);
  });
  expect(bytesAt(machine, 'memory', memory.length).toString('hex')).toBe(memory.toString('hex'));
}

const ROUNDS = Number(process.env.ZOR_ROUNDS ?? 6);

describe.each([[true], [false]])('against plain arithmetic, with flat = %s', (flat) => {
  const rounds = Array.from({ length: ROUNDS }, (_, round) => 2 * round + Number(flat));

  it('Zvw gives the same registers, memory and vxsat', () => {
    const records = recordsOf('zvw').filter(({ mnemonic }) => !/nl|pb/.test(mnemonic));
    expect(records).toHaveLength(61);
    for (const seed of rounds) compareRound(records, seed, { isa: '+zvw', vlen: 1024, flat });
  });

  it.each([[32], [64], [128], [1024]])('so do Zvbc32e, Zvkg and Zvkgs, with %i-bit registers', (vlen) => {
    const records = recordsOf('zvbc32e', 'zvkg', 'zvkgs');
    expect(records).toHaveLength(8);
    for (const seed of rounds.slice(0, ROUNDS / 2))
      compareRound(records, seed, { isa: '+zvbc32e,+zvkgs', vlen, flat });
  });
});
