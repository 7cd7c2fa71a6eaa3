// The WebAssembly fast paths leave what the handlers leave, and refuse what they refuse.
import { expect, test } from 'vitest';
import { firstDifference } from '../../src/check/stress/difference.js';
import { Random } from '../../src/check/stress/random.js';
import { Run } from '../../src/check/stress/run.js';
import { vectorPlan } from '../../src/core/vector/plan.js';
import { decodeAs } from '../../src/isa/decode.js';
import { encode } from '../../src/isa/encode.js';
import { build, load } from '../support/run.js';
import { FORMS, ISA, TYPES, lineFor } from './support.js';

const SEEDS = Number(process.env.ZOR_VECTOR_PROGRAMS ?? 1);
const { hart } = load('nop', { isa: ISA });
const FAST = FORMS.filter((form) => {
  const decoded = decodeAs(encode(form, { rd: 5 }) | (8 << 7), form.encoding);
  return !form.mnemonic.startsWith('vset') && vectorPlan(hart, decoded) !== undefined;
});
const ACCESSES = FAST.filter(({ encoding }) => encoding.effect.accesses);
const RUNS = ACCESSES.filter(({ mnemonic, implied }) => /^v.e/.test(mnemonic) && implied);
const BYTES = 70;

/** Each points at `BYTES` bytes, but the frame, which has a return slot and more. */
const BASES = ['la a1, table', 'la a1, fixed', 'mv a1, s3', 'mv a1, s4', 'mv a1, s5', 'mv a1, sp'];

function statement(random, form, vlen) {
  const register = () => random.below(32) & -random.pick([1, 2, 4, 8, 8, 8]);
  const choose = ({ kind, role, spelling, min, max }) =>
    spelling
      ? register()
      : kind === 'register'
        ? role === 'rs1'
          ? 11
          : role === 'rd'
            ? 10
            : 12
        : random.between(min, max);
  const line = lineFor(form, choose);
  const indexes = `v${/\), v(\d+)/.exec(line)?.[1] & 24}`;
  const offset = random.pick([-4, -1, 0, 0, 1, 2, 4, 12, 32, BYTES - 6, BYTES - 2, BYTES - 1, BYTES, 76]);
  const length = random.pick([0, 1, 2, 3, 4, 5, 17, 18, 31, random.below(BYTES + 2)]);
  const type = random.chance(0.03) ? 'e64' : random.pick(TYPES);
  return `
    addi t0, s1, ${4 * random.below(64)}; vl8re32.v v${8 * random.below(4)}, (t0)
    ${form.encoding.effect.accesses ? `${random.pick(BASES)}; addi a1, a1, ${offset}` : `lw a1, ${4 * random.below(64)}(s1)`}
    li a2, ${random.pick([0, 1, 2, 4, 4, 8, -1, -4])}
    ${/ei\d/.test(line) ? `vsetvli t0, zero, e${/ei(\d+)/.exec(line)[1]}, m8; li t0, ${random.pick([12, 15, 60])}; vand.vx ${indexes}, ${indexes}, t0` : ''}
    li t0, ${length}; ${random.pick([`vsetvli a0, t0`, `vsetivli a0, ${length & 31}`, 'vsetvli a0, zero'])}, ${type}
    ${random.chance(0.05) ? 'csrwi vstart, 1' : ''}
    ${line}
    csrwi vstart, 0; vs8r.v v${/v(\d+)/.exec(line.replace(/^\S+/, ''))[1] & 24}, (s2); addi s2, s2, ${vlen}
    lw t0, 0(s3); lw t1, ${BYTES - 6}(s3); add s6, s6, t0; add s6, s6, t1; add s6, s6, a0`;
}

function programText(random, forms, { vlen, flat }) {
  const words = (count) =>
    Array.from({ length: count }, () => random.word() >> random.pick([0, 0, 8, 28])).join(', ');
  return `
    .data
    pool: .word ${words(64 + vlen / 4)}
    results: .zero ${2 * forms.length * vlen}
    table: .word ${words(17)}; .half 7
    .section .rodata
    keeps_stores_off_the_code: .zero 512
    fixed: .word ${words(17)}; .half 7
    .text
    addi sp, sp, -80; sw ra, 76(sp); la s1, pool; la s2, results; li s7, 2
    ${flat ? 'la s3, table; li s5, 0' : `alci s3, ${BYTES}; alci.d s4, ${BYTES}; alci s5, 2, ${BYTES}`}
    round: ${flat ? 'la s4, fixed' : 'sw s3, 40(s3)'}
    ${forms.map((form) => statement(random, form, vlen)).join('\n')}
    addi s7, s7, -1; beqz s7, 1f; j round; 1: li a7, 10; ecall`;
}

const MACHINES = [
  { vlen: 32, rules: 'c' },
  { vlen: 128, rules: 'sheet' },
  { vlen: 256, flat: true },
].flatMap((machine) => Array.from({ length: SEEDS }, (_, seed) => ({ ...machine, seed })));

function expectAgreement(random, forms, settings, engine) {
  const program = build(programText(random, forms, settings), { isa: ISA });
  const [handlers, fast] = [true, false].map((byHandlers) => {
    const options = {
      ...settings,
      isa: ISA,
      heap: '1m',
      stack: '4k',
      engine: byHandlers ? 'interpreter' : engine,
    };
    const run = new Run(program, options, { skipsFaults: true });
    run.advance(100_000, { byHandlers });
    return { traps: run.traps, ...run.machine.snapshot() };
  });
  expect(handlers.ending).toMatchObject({ status: 'exited' });
  expect(firstDifference(handlers, fast)).toBeUndefined();
}

test.each(MACHINES)('%j', ({ seed, ...settings }) => {
  const random = new Random(seed, settings.vlen);
  const some = (count, forms) => Array.from({ length: count }, () => random.pick(forms));
  expect(FAST.length).toBeGreaterThan(60);
  expectAgreement(
    random,
    [...FAST, ...FAST, ...some(150, ACCESSES), ...some(200, RUNS)],
    settings,
    'interpreter',
  );
  // Each fault costs a translation.
  expectAgreement(random, [...some(8, FAST), ...some(8, ACCESSES)], settings, 'translator');
});
