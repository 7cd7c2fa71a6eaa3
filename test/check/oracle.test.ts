import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { predict } from '../../src/check/oracle/oracle.js';
import { Judge } from '../../src/check/stress/judge.js';
import { PRESETS } from '../../src/objects/rules.js';
import { root } from '../support/tools.js';

const programOf = (source) => assemble(source.replaceAll(';', '\n'));
const settings = { heap: '4k', stack: '1k', keyBits: 3, gcEvery: 1, verifyHeap: true, maxSteps: 1000 };
const question = { rules: PRESETS.sheet, maxSteps: 1000 };
const judge = new Judge();

const LEAK = 'leak: addi sp, sp, -16; mv s1, sp; addi sp, sp, 16; ret';
const JUMPS = `out: li a7, 93; ecall
  setjmp: mv a0, s0; li a7, 0x5a03; ecall; ret
  deep: addi sp, sp, -16; mv s2, sp; jal longjmp
  longjmp: mv a0, s0; li a7, 0x5a04; ecall; ret`;

const verdictOf = (ending) =>
  typeof ending === 'number' ? { status: 'exited', exitCode: ending } : { status: 'faulted', fault: ending };

describe('the oracle', () => {
  test.each([
    ['alci s1, 8; li t0, 0x80000005; sw t0, 4(s1); lbu a0, 4(s1); ret', 5],
    ['alci s1, 8; sw s1, 0(s1); li t0, 9; sb t0, 1(s1); lw a0, 0(s1); srli a0, a0, 8; ret', 9],
    ['alci s1, 8; addi t0, s1, 7; sub a0, t0, s1; ret', 7],
    [
      'addi sp, sp, -32; addi t0, sp, 15; srli t0, t0, 4; slli t0, t0, 4; sub a0, t0, sp; li a7, 93; ecall',
      0,
    ],
    ['addi sp, sp, -8; li t0, 6; sw t0, 4(sp); call f; li a7, 93; ecall; f: lw a0, 4(sp); ret', 6],
    ['alci s1, 7; lw t0, 4(s1)', 'out-of-bounds'],
    ['alci s1, 8; xori t0, s1, 0; li t1, 4; lw t0, 0(t1)', 'not-a-pointer'],
    ['alci.d s1, 8; sw s1, 0(s1)', 'type-mismatch'],
    [`call leak; call leak; lw t0, 0(s1); ${LEAK}`, 'dangling-reference'],
    ['mv s1, sp; push 0, 16; lw t0, 0(s1)', 'dangling-reference'],
    ['addi sp, sp, -16; sw ra, 12(sp); lw t0, 12(sp)', 'frame-slot'],
    ['call f; f: call f', 'frame-state'],
    ['mv t0, ra; mv ra, t0; ret', 'bad-return'],
    ['mv t0, ra; alci s1, 4; sw t0, 0(s1); lw t0, 0(s1); lw t0, 0(t0)', 'code-access'],
    ['alcb t0', 'privilege-violation'],
  ])('knows how this ends, and the machine agrees: %s', (source, ending) => {
    const program = programOf(source);
    expect(predict(program, question).verdict).toEqual(verdictOf(ending));
    expect(judge.judge(program, { settings }).violation).toBeUndefined();
  });

  test.each([
    ['an address', 'alci s1, 8; srli t0, s1, 4; sw t0, 0(s1); lbu t0, 0(s1); beqz t0, .+4', 4],
    ['the order of two objects', 'alci s1, 8; alci s2, 8; bltu s1, s2, .+4', 2],
    ['the pop counter', 'csrr t0, 0xcc0; addi t0, t0, 1; bnez t0, .+4', 2],
  ])('follows data that comes from %s, and stops where control depends on it', (_, source, instructions) => {
    const { verdict, world } = predict(programOf(source), question);
    expect([verdict.status, world.instructions]).toEqual(['inconclusive', instructions]);
  });

  test('follows a swap of sp and mscratch', () => {
    const swap = 'csrrw sp, mscratch, sp';
    const program = programOf(
      `addi sp, sp, -16; li t0, 7; sw t0, 0(sp); ${swap}; push 0, 8; ${swap}; ${swap}; pop; ${swap}; lw a0, 0(sp); li a7, 93; ecall`,
    );
    expect(predict(program, { ...question, machineMode: true }).verdict).toEqual({
      status: 'exited',
      exitCode: 7,
    });
    const judgement = judge.judge(program, { settings: { ...settings, privilege: 'machine' } });
    expect(judgement).toMatchObject({ violation: undefined, faults: [] });
  });

  test.each([
    ['jal setjmp; bnez a0, out; li a1, 9; jal deep', 9],
    ['jal setjmp; bnez a0, out; jal deep', 1],
    ['mv s1, sp; jal setjmp; bnez a0, 1f; addi sp, sp, -32; jal deep; 1: sub a0, s1, sp; j out', 0],
    ['jal setjmp; bnez a0, 1f; jal deep; 1: lw t0, 0(s2)', 'dangling-reference'],
    ['jal setjmp; lw t0, 0(s0); lw t0, 0(t0)', 'dangling-reference'],
    [
      'jal 1f; jal deep; 1: push 0, 0; sp ra, 0(sp); jal setjmp; lp ra, 0(sp); pop; ret',
      'dangling-reference',
    ],
    ['jal deep', 'bad-return'],
    ['jal setjmp; lw t0, 0(s0); sw t0, 0(s0); jal deep', 'bad-return'],
    ['jal setjmp; addi s0, s0, 4; jal setjmp; addi s0, s0, -4; jal deep', 'bad-return'],
    ['j setjmp', 'frame-state'],
    ['alci.d s0, 8; jal setjmp', 'type-mismatch'],
  ])('follows setjmp and longjmp, and the machine agrees: %s', (source, ending) => {
    const program = programOf(`alci s0, 12; addi sp, sp, -16; ${source}; ${JUMPS}`);
    expect(predict(program, question).verdict).toEqual(verdictOf(ending));
    expect(judge.judge(program, { settings }).violation).toBeUndefined();
  });

  test('knows the counters, of which instret leaves out what trapped', () => {
    const program = programOf(`la t0, 1f; csrw mtvec, t0; ebreak
      1: csrw mtvec, zero; rdcycle t0; rdinstret a0; slli t0, t0, 4; add a0, a0, t0; li a7, 93; ecall`);
    expect(predict(program, { ...question, machineMode: true }).verdict).toEqual(verdictOf(0x55));
    const judgement = judge.judge(program, { settings: { ...settings, privilege: 'machine' } });
    expect(judgement.violation).toBeUndefined();
  });

  test('is compared with the machine up to an overflow', () => {
    const judgement = judge.judge(programOf('f: alci t0, 200; sw s1, 0(t0); mv s1, t0; j f'), { settings });
    expect(judgement).toMatchObject({ violation: undefined, faults: ['heap-overflow'], predicted: 76 });
  });

  test('takes nothing from the machine but types', () => {
    const folder = join(root, 'src/check/oracle');
    const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'));
    const targets = names.flatMap((name) =>
      [...readFileSync(join(folder, name), 'utf8').matchAll(/^import (?!type)[^;]*from '(.*)'/gm)].map(
        (match) => relative(join(root, 'src'), join(folder, dirname(name), match[1])),
      ),
    );
    expect(targets.filter((path) => !/^(isa|check.oracle)\b/.test(path))).toEqual([]);
    expect(targets.length).toBeGreaterThan(names.length);
  });
});
