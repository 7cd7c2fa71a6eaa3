// The translator's own machinery. What instructions do is tested on every engine, in test/machine.
import { describe, expect, it } from 'vitest';
import { withLibrary } from '../support/run.js';
import { lifeOfObject } from '../../src/run/faults/history.js';
import { assemble } from '../../src/index.js';
import { Seen } from '../../src/core/profile.js';
import { MAX_CALL_DEPTH, MAX_MODULES } from '../../src/translate/tuning.js';
import { compared, expectAllTranslated, repeated } from './support.js';

const SUM_TO = `
main:   addi sp, sp, -16; sw ra, 12(sp); ${repeated(5, `li a0, ${5 * MAX_CALL_DEPTH}; call sum`)}
        lw ra, 12(sp); addi sp, sp, 16; ret
sum:    beqz a0, 1f
        addi sp, sp, -16; sw ra, 12(sp); sw a0, 0(sp)
        addi a0, a0, -1; call sum
        lw t0, 0(sp); add a0, a0, t0; lw ra, 12(sp); addi sp, sp, 16
1:      ret`;

describe.each([false, true])('flat: %s', (flat) => {
  it('recurses deeper than host calls nest', () => {
    const { machine, translatedShare } = compared(SUM_TO, { flat });
    const depth = 5 * MAX_CALL_DEPTH;
    expect(machine.register('a0').value).toBe((depth * (depth + 1)) / 2);
    expect(translatedShare).toBeGreaterThan(0.95);
  });

  it('stops after exactly the instructions asked for', () => {
    expect(compared(SUM_TO, { flat }, 7919).translatedShare).toBeGreaterThan(0.5);
  });

  it('takes a loop with two entries', () => {
    const { machine, translatedShare } = compared(
      repeated(
        2000,
        `li t0, 4; andi t1, s11, 1; beqz t1, 2f\n1: addi a0, a0, 1\n2: addi a1, a1, 1; addi t0, t0, -1; bnez t0, 1b`,
      ),
      { flat },
    );
    expect([machine.register('a0').value, machine.register('a1').value]).toEqual([7000, 8000]);
    expect(translatedShare).toBeGreaterThan(0.95);
  });

  it('follows jump tables', () => {
    const body = `andi t0, s11, 1; la t1, table; sh2add t1, t0, t1; lw t1, 0(t1); jr t1\neven: addi a0, a0, 2\nodd: addi a0, a0, 1`;
    const { machine, translatedShare } = compared(
      `.data\ntable: .word even, odd\n.text\n${repeated(2000, body)}`,
      { flat },
    );
    expect(machine.register('a0').value).toBe(4000);
    expect(translatedShare).toBeGreaterThan(0.95);
  });

  it('divides by zero, and the least number by minus one', () => {
    const body =
      'andi t1, s11, 3; addi t1, t1, -1; div a1, t0, t1; rem a2, t0, t1; divu a3, t0, t1; remu a4, t0, t1';
    const sums = 'add s1, s1, a1; add s2, s2, a2; add s3, s3, a3; add s4, s4, a4';
    expect(
      compared(`li t0, 0x80000000\n${repeated(1000, `${body}; ${sums}`)}`, { flat }).translatedShare,
    ).toBeGreaterThan(0.95);
  });
});

it('writes the tags that it still owes when a check fails', () => {
  const swap = 'mv t0, s0; mv s0, s1; mv s1, t0; li t0, 0; addi s2, s2, 1; lbu t1, 0(s2)';
  const { machine, outcome } = compared(`alci s0, 4; alci.d s1, 8; alci s2, 1001\n${repeated(5000, swap)}`);
  expect(outcome.fault.name).toBe('out-of-bounds');
  expect(['s0', 's1', 't0'].map((name) => machine.register(name).kind)).toEqual([
    'data-only',
    'ordinary',
    'data',
  ]);
});

it.each([
  ['a pop', 'addi sp, sp, 16', 'dangling-reference'],
  ['a shrink', 'addi sp, sp, 8', 'out-of-bounds'],
])('checks a frame pointer again after %s', (_, change, name) => {
  const routine = `f: addi sp, sp, -16; mv t0, sp; lw t1, 0(t0); ${change}; addi t2, s11, -1; bnez t2, 1f; lw t1, 0(t0)
    1: ${change.endsWith('8') ? change : 'nop'}; ret`;
  for (const hotThreshold of [0, 3])
    expect(compared(`${repeated(50, 'call f')}\n${routine}`, { hotThreshold }).outcome.fault.name).toBe(name);
});

it('checks a pointer again after its object is freed', () => {
  const block = 'li a0, 8; li a1, 16; li a7, 0x5a00; ecall; mv s0, a0; lw t0, 0(s0); li a7, 0x5a01; ecall';
  const { outcome } = compared(repeated(50, `${block}; addi t2, s11, -1; bnez t2, 1f; lw t0, 0(s0)\n1:`), {
    hotThreshold: 0,
  });
  expect(outcome.fault.name).toBe('use-after-free');
});

it('translates again when an instruction meets a new case', () => {
  const phase = 'li t0, 5; li t1, 19000; bgt s11, t1, 1f; addi t0, s0, 4\n1: sw t0, 0(s0); lw t2, 0(s0)';
  expect(compared(`alci s0, 8\n${repeated(20_000, phase)}`).translatedShare).toBeGreaterThan(0.95);
});

it('calls the interpreter for a case that has no fast path', () => {
  const { machine, translatedShare } = compared(
    `alci s0, 8; seal s0\n${repeated(20_000, 'sw s11, 0(s0); add a0, a0, t0')}`,
    { privilege: 'machine' },
  );
  const [block] = machine.hart.blocks();
  expect(block.slots.some((word, index) => index % 4 === 3 && word & Seen.Unruly)).toBe(true);
  expect(translatedShare).toBeGreaterThan(0.95);
});

it('sees a static object sealed by a callee', () => {
  const source = `.data\ncell: .word 0\n.text
    alci s1, 4; la t0, cell; sw s1, 0(t0)
    ${repeated(50, 'call maybe; la t0, cell; lw s2, 0(t0)')}
    li a7, 10; ecall
    maybe: addi t1, s11, -1; bnez t1, 1f; la t0, cell; seal t0\n1: ret`;
  expect(compared(source, { privilege: 'machine' }).machine.register('s2').readOnly).toBe(true);
});

it('sees its own code changed by a callee', () => {
  const source = `${repeated(60, 'call patch\nvictim: addi a0, a0, 1')}
    li a7, 93; ecall
    patch: li t1, 10; bne s11, t1, 1f; la t0, victim; lw t1, model; sw t1, 0(t0)\n1: ret
    model: addi a0, a0, 10`;
  expect(compared(source, { flat: true }).outcome.exitCode).toBe(150);
});

it('stays under its cap', () => {
  const routines = MAX_MODULES + 200;
  const source = `la s0, first\n${repeated(routines, 'jalr s0; addi s0, s0, 8')}\nli a7, 10; ecall\nfirst:\n.rept ${routines}\naddi a0, a0, 1; ret\n.endr`;
  const { machine } = compared(source, { hotThreshold: 0 });
  expect(machine.register('a0').value).toBe(routines);
  expect(machine.processor.accelerator.library.regions.size).toBeLessThan(MAX_MODULES);
});

it('reaches a push frame through a copy of sp', () => {
  const routine =
    'f: lw t0, 4(a0); addi t0, t0, 1; sw t0, 4(a0); sb t0, 8(a0); sp s1, 1(a0); lp s2, 1(a0); ret';
  const machine = expectAllTranslated(
    `alci s1, 4; pushg 2, 9\n${repeated(2000, 'mv a0, sp; call f')}\nlw s0, 4(sp); li a7, 10; ecall\n${routine}`,
  );
  expect([machine.register('s0').value, machine.register('s2').kind]).toEqual([2000, 'ordinary']);
});

it.each([
  ['past the data', 'lw t0, 8(a0)'],
  ['past the slots', 'lp t0, 2(a0)'],
])('stops a copy of sp %s of a push frame', (_, access) => {
  const source = `push 2, 9\n${repeated(50, `mv a0, sp; slti t1, s11, 2; addi t1, t1, -1; andi t1, t1, ${access.startsWith('lw') ? -4 : -1}; add a0, a0, t1; ${access}`)}`;
  expect(compared(source).outcome).toMatchObject({ fault: { name: 'out-of-bounds' } });
});

it('reads a public area through a copy of sp, and resizes by a register', () => {
  const routine = `f: addi sp, sp, -16; addi s1, sp, 16; lw t0, 0(s1); add s0, s0, t0
    andi t0, t0, 28; sub sp, sp, t0; lw t1, 0(sp); add s0, s0, t1; sw t0, 0(sp); addi sp, s1, -16; addi sp, sp, 16; ret`;
  const machine = expectAllTranslated(
    `addi sp, sp, -16\n${repeated(2000, 'sw s11, 0(sp); call f')}\nli a7, 10; ecall\n${routine}`,
  );
  expect(machine.register('s0').value).toBe(1000 * 2001);
});

it('calls a library through its gate', () => {
  const library =
    'pushg 0, 0; sp ra, 0(sp); sp x3, 0(sp); cpfc; gcp t0; check; addi a0, a0, 1; lp x3, 0(sp); lp ra, 0(sp); pop; rtlib';
  const source = withLibrary(`la s0, @lib\n${repeated(2000, 'jlib 0(s0)')}li a7, 10; ecall`, library);
  expect(expectAllTranslated(source).register('a0').value).toBe(2000);
});

it("records the user's call when it translates a library's malloc and free", () => {
  const library =
    '.globl get, put\nget: li a0, 8; li a1, 16; li a7, 0x5a00; ecall; ret\nput: li a7, 0x5a01; ecall; ret';
  const user = `main: ${repeated(2000, 'call get\ncall put')}\nli a7, 10; ecall`;
  const linked = assemble([
    { name: 'user.s', text: user },
    { name: 'library.s', text: library },
  ]);
  const program = {
    ...linked,
    files: linked.files.map((file) => ({ ...file, library: file.name === 'library.s' })),
  };
  const machine = expectAllTranslated(program, { provenance: true });
  const { made, freed } = lifeOfObject(machine, machine.register('a0').base);
  expect([made, freed].map(({ address }) => machine.place(address))).toMatchObject([
    { file: 'user.s', line: 2 },
    { file: 'user.s', line: 3 },
  ]);
});
