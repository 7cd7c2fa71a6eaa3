// Guards that a plain campaign seldom puts to the test. The oracle and both engines must agree on each.
import { expect, test } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { Judge } from '../../src/check/stress/judge.js';
import { quickLink } from '../../src/check/stress/quick-link.js';
import { FREE } from '../../src/check/stress/service-statements.js';

const judge = new Judge();
const linked = (text) => quickLink(text.split(/\s*[;\n]\s*/).filter(Boolean));

function judged(program, settings = {}, more = {}) {
  const all = { heap: 4096, stack: 4096, maxSteps: 2000, ...settings };
  const judgement = judge.judge(program, { settings: all, isPrepared: true, hotThreshold: 2, ...more });
  expect(judgement.violation).toBeUndefined();
  return judgement;
}

/** An indirect jump leads to `subject`, so nothing is known there. The last round does `change` first. */
const warmThen = (prepare, change, subject) => `
  li s11, 20; again:; ${prepare}; addi s11, s11, -1; bne s11, zero, same; ${change}; same:
  la t6, subject; jalr zero, 0(t6); subject:; ${subject}; bne s11, zero, again; end:; li a7, 10; ecall`;

const MACHINE_MODE = { privilege: 'machine' };

test.each([
  [
    'a handler pushes a second frame',
    'frame-state',
    linked(
      'push 0, 0; la t0, handler; csrrw zero, mtvec, t0; ecall; handler:; csrrw zero, mtvec, zero; push 0, 0; push 0, 0',
    ),
    MACHINE_MODE,
  ],
  [
    'a vector is stored to a constant',
    'write-protected',
    assemble('la s1, k\n vsetivli zero, 4, e8, m1\n vse8.v v8, (s1)\n .section .rodata\n k: .word 1', {
      isa: '+zve32x',
    }),
    { isa: '+zve32x', vlen: 128 },
  ],
  [
    'a jump goes to half a word without C',
    'misaligned-access',
    linked('la t0, target; jalr t1, 2(t0); target:; nop; nop'),
    { flat: true, isa: '-c' },
  ],
  [
    "a read of nothing is given its caller's public area",
    'write-protected',
    linked(
      'addi sp, sp, -256; sw zero, 252(sp); jal ra, f; f:; addi sp, sp, -16; addi a1, sp, 16; li a2, 256; li a7, 63; ecall',
    ),
  ],
  [
    'warm code uses a variable again behind its block',
    'dangling-reference',
    linked(
      `addi sp, sp, -16; ${warmThen('mv s1, sp # starts 16 from again to end', 'mv s1, sp # starts 16 from again to behind', 'lw t0, 0(s1); behind:; lw t0, 0(s1)')}`,
    ),
    { rules: 'c' },
  ],
  [
    "warm code overruns a variable of the code's first instruction",
    'out-of-bounds',
    linked(`main:; mv s1, sp # variable -16 -12; bne s2, zero, use; addi sp, sp, -16; li s2, 20; jal zero, main
      use:; addi s2, s2, -1; sltiu t0, s2, 1; sh2add s1, t0, s1; lw t0, 0(s1); bne s2, zero, main`),
    { rules: 'c' },
  ],
  [
    'warm code reads through ra what it has just freed',
    'use-after-free',
    linked(
      warmThen('alci ra, 16; alci a0, 16', 'mv a0, ra', `lw t0, 0(ra); ${FREE.join('; ')}; lw t0, 0(ra)`),
    ),
  ],
])('%s: %s', (_, fault, program, settings?) => {
  expect(judged(program, settings).faults).toEqual([fault]);
});

test('a warm copy of a reloaded ra is a plain pointer, also beside a library', () => {
  const source = `jal ra, f; f:; addi sp, sp, -16; sw ra, 12(sp); ${warmThen('nop', 'nop', 'lw ra, 12(sp); addi s1, ra, 0')}
    @library:; first; private; first:; rtlib`;
  expect(judged(linked(source)).run.machine.register('s1').kind).toBe('code');
});

test('input that is a file has no place before its start', () => {
  const source = '# from zor cc; li a1, -1; li a2, -1; alci a3, 8; li a7, 62; ecall';
  const { run } = judged(linked(source), {}, { scenery: { inputKind: 'file' }, input: 'zor' });
  expect(run.machine.register('a0').value).toBe(-22);
});
