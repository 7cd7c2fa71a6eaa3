// Seeded random programs, drawn from every record, run here and under QEMU.
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/check/stress/random.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { instructionSet } from '../../src/isa/instruction-set.js';
import { withOperand } from '../../src/isa/operand.js';
import { gnuBuild } from '../isa/support.js';
import { build, load } from '../support/run.js';
import { lacks, scratchFolder } from '../support/tools.js';
import { GNU_ISA, ISA, RECORDS, TYPES } from './support.js';

const PROGRAMS = Number(process.env.ZOR_VECTOR_PROGRAMS ?? 2);
const MEMORY_BYTES = 4096;
const SET = instructionSet(ISA);
const EDGES = [
  0, 1, -1, 2, 3, 7, 8, 15, 16, 31, 0x7f, 0x80, 0x7fff, 0x8000, 0x7fffffff, -0x80000000, 0x80808080,
  0x80008000,
];
const [RESULT, SCALAR, STRIDE, BASE] = [10, 11, 12, 13];

/** A `vf8` is never legal, and the programs set vtype themselves. */
const TESTED = RECORDS.filter(({ mnemonic }) => !/^vset|vf8$/.test(mnemonic));

const cpuWith = (vlen) => `rv32,v=true,vext_spec=v1.0,elen=32,vlen=${vlen}`;
const number = (random) => (random.chance(0.5) ? random.pick(EDGES) | 0 : random.word());

function randomWord(random, record) {
  const registerFor = ({ role }) =>
    ({ rd: RESULT, rs2: STRIDE })[role] ?? (record.effect.accesses ? BASE : SCALAR);
  return record.format.operands.reduce((word, operand) => {
    const step = operand.max === 31 && operand.spelling ? random.pick([1, 2, 4, 8]) : 1;
    const value = random.between(operand.min, operand.max) & -step;
    return withOperand(word, operand, operand.kind === 'register' ? registerFor(operand) : value);
  }, record.match);
}

/** Whether zor takes the word under a vtype. If QEMU does not, it stops the program and the test fails. */
function legality(vlen) {
  const { vector } = load('nop', { isa: ISA, vlen }).hart;
  return (word, type) => {
    const [sew, lmul] = type.split(', ');
    vector.setType(
      (Math.log2(sew.slice(1) / 8) << 3) | ['m1', 'm2', 'm4', 'm8', '', '', 'mf4', 'mf2'].indexOf(lmul),
    );
    const decoded = decode(word, SET);
    try {
      vector.runnerFor(decoded.instruction.effect, word)({ ...decoded, rd: 0, rs1: 0 });
      return true;
    } catch (fault) {
      return fault.name !== 'illegal-instruction';
    }
  };
}

/** Keeps every element aligned and inside the memory, so that both machines run the program. */
function addressing(random, mnemonic, word, type) {
  const [, written] = /(\d+)(ff)?\.v$/.exec(mnemonic) ?? [0, 8];
  const lines = [`li a2, ${4 * random.between(-1, 1) * random.below(2) || 4 * random.below(2)}`];
  if (/ei\d/.test(mnemonic)) {
    const [sew, lmul] = type.slice(1).split(', m');
    const size = Math.ceil(((lmul[0] === 'f' ? 1 / lmul[1] : lmul) * written) / sew);
    const indexes = `v${(word >> 20) & 31}`;
    lines.push(
      `vsetvli t0, zero, e${written}, m${size}`,
      'li t0, 0xfc',
      `vand.vx ${indexes}, ${indexes}, t0`,
    );
  }
  const place = /^v.s(e|s)/.test(mnemonic) && mnemonic !== 'vse8.v' ? 1024 : 0;
  return [...lines, `addi a3, s0, ${place + 4 * random.below(64)}`];
}

function statement(random, record, isLegal, vlen) {
  let word, type;
  do [word, type] = [randomWord(random, record), random.pick(TYPES)];
  while (!isLegal(word, type));
  const { mnemonic, effect } = record;
  const refreshed = 8 * random.below(4);
  const vd = (word >> 7) & 24;
  return [
    `addi t0, s1, ${4 * random.below(256)}`,
    `vl8re32.v v${refreshed}, (t0)`,
    ...(effect.accesses ? addressing(random, mnemonic, word, type) : []),
    `li a1, ${/slide[ud]|gather/.test(mnemonic) && random.chance(0.8) ? random.below(vlen / 8) : number(random)}`,
    `csrwi vcsr, ${2 * random.below(4)}`,
    `li t0, ${random.pick([random.below(9), random.below(vlen / 4), 256, 256])}`,
    `vsetvli t1, t0, ${type}, ${random.pick(['ta', 'tu'])}, ${random.pick(['ma', 'mu'])}`,
    `${disassemble(decode(word, SET))} # tested`,
    `vs8r.v v${vd}, (s2)`,
    'call report',
  ];
}

/**
 * After each instruction it prints the eight registers around vd, a0 and the CSRs; at the end, all the state. It goes
 * round twice, since an instruction takes a shortcut only when it comes again.
 */
function programText(random, vlen) {
  const isLegal = legality(vlen);
  const words = (count) => Array.from({ length: count }, () => `.word ${number(random)}`).join('\n');
  const print = (base, bytes) => `li a0, 1; mv a1, ${base}; li a2, ${bytes}; li a7, 64; ecall`;
  return `
    .data; .align 4
    memory: ${words(MEMORY_BYTES / 4)}
    .align 4
    pool: ${words(512)}
    .align 4
    out: .zero ${vlen + 20}
    .text
    la s0, memory; la s1, pool; la s2, out; li a0, 0; li s3, 2
    round:
    ${TESTED.flatMap((record) => statement(random, record, isLegal, vlen)).join('\n')}
    addi s3, s3, -1; beqz s3, 1f; j round; 1:
    ${[0, 8, 16, 24].map((first) => `vs8r.v v${first}, (s2); call report`).join('\n')}
    ${print('s0', MEMORY_BYTES)}
    li a0, 0; li a7, 93; ecall
    report: sw a0, ${vlen}(s2)
    ${['vl', 'vtype', 'vcsr', 'vstart'].map((csr, at) => `csrr t0, ${csr}; sw t0, ${vlen + 4 + 4 * at}(s2)`).join('\n')}
    ${print('s2', vlen + 20)}
    ret`;
}

function ours(program, options) {
  const chunks = [];
  const machine = load(program, {
    ...options,
    isa: ISA,
    heap: '1m',
    onOutput: (bytes) => chunks.push(bytes.slice()),
  });
  expect(machine.run(), machine.faultMessage()).toMatchObject({ status: 'exited', exitCode: 0 });
  return Buffer.concat(chunks);
}

describe.skipIf(lacks('qemu-riscv32', 'riscv64-unknown-elf-as'))('random programs agree with QEMU', () => {
  const folder = scratchFolder();
  const cases = [128, 512].flatMap((vlen) => Array.from({ length: PROGRAMS }, (_, seed) => [vlen, seed]));

  test('and so does which forms are reserved', () => {
    const [random, isLegal] = [new Random(0, 0), legality(128)];
    const tries = Array.from({ length: 2000 * PROGRAMS }, () => [
      randomWord(random, random.pick(TESTED)),
      random.pick(TYPES),
    ]);
    // The handler of SIGILL skips the instruction, and clears s1.
    const text = `
      .data; action: .word handler, 4, 0, 0, 0; results: .zero ${tries.length}; .text
      li a0, 4; la a1, action; li a2, 0; li a3, 8; li a7, 134; ecall; la s0, results; mv a3, sp
      ${tries.map(([word, type], at) => `li s1, 1; vsetivli zero, 0, ${type}; .word ${word}; li t0, ${at}; add t0, t0, s0; sb s1, 0(t0)`).join('\n')}
      li a0, 1; mv a1, s0; li a2, ${tries.length}; li a7, 64; ecall; li a7, 93; ecall
      handler: lw t0, 160(a2); addi t0, t0, 4; sw t0, 160(a2); sw zero, 196(a2); ret`;
    const { stdout } = spawnSync('qemu-riscv32', ['-cpu', cpuWith(128), gnuBuild(folder, text, GNU_ISA)]);
    const differing = tries.filter(([word, type], at) => stdout[at] !== Number(isLegal(word, type)));
    expect(
      differing
        .map(([word, type]) => `${isLegal(word, type)} ${type}: ${disassemble(decode(word, SET))}`)
        .slice(0, 70),
    ).toEqual([]);
    expect(stdout.filter((byte) => byte === 0).length).toBeGreaterThan(tries.length / 4);
  });

  test.each(cases)('at %i bits, with seed %i', (vlen, seed) => {
    const text = programText(new Random(seed, vlen), vlen);
    const theirs = spawnSync('qemu-riscv32', ['-cpu', cpuWith(vlen), gnuBuild(folder, text, GNU_ISA)], {
      maxBuffer: 1 << 24,
    });
    const tested = text
      .split('\n')
      .flatMap((line, at, lines) =>
        line.endsWith('# tested') ? lines.slice(at - 4, at + 1).join('; ') : [],
      );
    const lineAt = (byte) => [...tested, ...tested][Math.floor(byte / (vlen + 20))] ?? 'the end';
    expect(theirs.status, `QEMU stops at ${lineAt(theirs.stdout.length)}`).toBe(0);
    const program = build(text, { isa: ISA });
    for (const flat of [true, false]) {
      const output = ours(program, { flat, vlen });
      const at = output.findIndex((byte, index) => byte !== theirs.stdout[index]);
      expect(at, `byte ${at % (vlen + 20)} after ${lineAt(at)}`).toBe(-1);
      expect(output.length).toBe(theirs.stdout.length);
    }
  });
});
