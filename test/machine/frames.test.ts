import { describe, expect, test } from 'vitest';
import { expectFault, expectHolds, expectRegisters, run, withLibrary } from '../support/run.js';

describe('kinds of frame', () => {
  test('all kinds mix on one stack', () => {
    const machine = run(`
      main: jal a
      a: addi sp, sp, -24; jal b
      b: push 1, 8; jal c
      c: pushg 2, 0; jal d
      d: pusht 3, 5; ebreak`);
    expect(
      machine.frames().map(({ kind, slots, size, owned, routine }) => [routine, kind, slots, size, owned]),
    ).toEqual([
      ['d', 'terminal', 3, 5, true],
      ['c', 'gate', 2, 0, false],
      ['b', 'push', 1, 8, false],
      ['a', 'growable', 0, 24, false],
      ['main', 'on-demand', 0, 0, false],
    ]);
  });

  test.each([
    ['addi sp, sp, -16; sw ra, 12(sp); sw a0, 0(sp)', 'lw t0, 0(sp); lw ra, 12(sp); addi sp, sp, 16'],
    [
      '.option rvc; addi sp, sp, -16; sw ra, 12(sp); sw a0, 0(sp)',
      'lw t0, 0(sp); lw ra, 12(sp); addi sp, sp, 16',
    ],
    ['addi sp, sp, -16; sw ra, 12(sp); sw a0, 0(sp)', 'lw t0, 0(sp); lw ra, 12(sp); pop'],
    ['push 1, 0; sp ra, 0(frame); sv a0, 0', 'rst t0, 0; lp ra, 0(frame); pop'],
    ['pushg 0, 4; sv ra, 0; sw a0, 0(sp)', 'lw t0, 0(sp); rst ra, 0; pop'],
  ])('recursion with %s', (prologue, epilogue) => {
    const source = `li a0, 30; jal sum; j end
      sum: beqz a0, 1f; ${prologue}; addi a0, a0, -1; jal sum; ${epilogue}; add a0, a0, t0; 1: ret; end:`;
    expect(expectRegisters(source, { a0: 465 }).stats().framesPopped).toBe(30);
  });

  test('ra uses the hidden slot of a push frame, whatever the offset or opcode', () => {
    expectRegisters(
      'push 1, 4; li t0, 9; sw t0, 0(sp); sb ra, 999(sp); li ra, 0; lp ra, -7(frame); lw a0, 0(sp); rst a1, 0',
      { ra: { kind: 'return-address' }, a0: 9, a1: 0 },
    );
  });

  test('x3 has a hidden slot in a gate frame only', () => {
    const save = (push: string) =>
      `${push} 1, 0; cpfc; sp gp, 0(frame); lp a0, 0(frame); li gp, 0; lp gp, 0(frame); check`;
    expectRegisters(save('pushg'), { a0: 0 });
    expectRegisters(save('push'), { a0: { kind: 'code' } });
  });

  test('a push frame has a fixed size', () => {
    expectFault('push 0, 16; here: addi sp, sp, -16', 'frame-state');
    expectFault('push 0, 16; here: addi sp, sp, 16', 'frame-state');
  });
});

describe('moving sp', () => {
  test('a frame grows and shrinks, and pointers into it stay valid', () => {
    const source = `addi sp, sp, -16; addi s0, sp, 16; li t0, 5; sw t0, -4(s0); li t0, 4000; sub sp, sp, t0
      qsz a0, sp; mv s1, sp; sw t0, 0(s1); lw a1, -4(s0); addi sp, s0, -16; qsz a2, sp`;
    expect(expectRegisters(source, { a0: 4016, a1: 5, a2: 16 }).stats().framesPopped).toBe(0);
    expectFault(`${source}; here: lw a0, 0(s1)`, 'out-of-bounds');
  });

  test.each([
    'li t0, 4096; here: mv sp, t0',
    'alci t0, 64; here: mv sp, t0',
    'here: xori sp, sp, 0',
    'here: jal sp, here',
  ])('%s is refused', (attempt) => void expectFault(`addi sp, sp, -16; ${attempt}`, 'frame-state'));

  test("a callee cannot take its caller's frame as sp", () => {
    expectFault('addi sp, sp, -16; mv s0, sp; jal f; f: addi sp, sp, -16; here: mv sp, s0', 'frame-state');
  });

  test('--push-sign positive turns addi sp round', () => {
    const source = 'here: addi sp, sp, 16; li t0, 3; sw t0, 12(sp); lw a0, 12(sp); addi sp, sp, -16';
    expect(expectRegisters(source, { a0: 3 }, { pushSign: 'positive' }).stats().framesPopped).toBe(1);
    expectFault(source, 'frame-state');
    expectFault('here: addi sp, sp, -16', 'frame-state', { pushSign: 'positive' });
  });
});

describe('the public area', () => {
  const caller =
    'main: addi sp, sp, -32; sw ra, 28(sp); li t0, 11; sw t0, 4(sp); addi t1, sp, 16; sw t0, 0(t1)';
  const calling = (callee: string, between = '') =>
    `${caller}; ${between}; jal f; lw a1, 4(sp); j end; f: ${callee}; end:`;

  test('it ends at the highest word stored through sp, the return slot apart', () => {
    expect(run(caller).frames()[0].publicBytes).toBe(8);
    expect(run(`${caller}; sb t0, 9(sp)`).frames()[0].publicBytes).toBe(12);
  });

  test.each([
    ['sp without a frame', 'lw a0, 4(sp); sw zero, 4(sp); ret'],
    ['sp', 'addi sp, sp, -16; lw a0, 20(sp); sw zero, 20(sp); addi sp, sp, 16; ret'],
    ['fp', 'addi sp, sp, -16; addi s0, sp, 16; lw a0, 4(s0); sw zero, 4(s0); addi sp, sp, 16; ret'],
    ['the sp of a push frame', 'push 2, 8; lw a0, 12(sp); sw zero, 12(sp); pop; ret'],
  ])('the callee reads and writes it through %s', (_, callee) => {
    expectRegisters(calling(callee), { a0: 11, a1: 0 });
  });

  test('any other pointer only reads, in a deeper routine too', () => {
    const passing = (access: string) =>
      calling(`addi sp, sp, -16; addi s0, sp, 16; mv a2, s0; jal g; g: ${access}`);
    expectRegisters(passing('lw a0, 4(a2); li a7, 10; ecall'), { a0: 11 });
    expectFault(passing('here: sw zero, 4(s0)'), 'write-protected');
    expectFault(calling('addi sp, sp, -16; mv a2, sp; here: sb zero, 16(a2)'), 'write-protected');
  });

  test('beyond it nothing is reached', () => {
    expectFault(calling('here: lw a0, 8(sp)'), 'frame-state');
    expectFault(calling('addi sp, sp, -16; here: lbu a0, 24(sp)'), 'out-of-bounds');
  });

  test('it is empty after a resize, and in a push frame', () => {
    expectFault(calling('here: lw a0, 0(sp)', 'addi sp, sp, -16'), 'frame-state');
    expectFault('push 0, 8; sw zero, 0(sp); jal here; here: lw a0, 0(sp)', 'frame-state');
  });

  test('a return slot inside it stays private', () => {
    expectFault('addi sp, sp, -16; sw ra, 0(sp); sw zero, 4(sp); jal here; here: lw ra, 0(sp)', 'frame-slot');
  });
});

describe('the entry routine', () => {
  test.each([
    ['returns a0', 'li a0, 300; ret', 44, 2],
    ['runs off the end with 0', 'li a0, 3', 0, 1],
    ['calls without a frame', 'j 1f; f: ret; 1: jal f; li a0, 1', 0, 4],
    ['closes its frame on demand by returning', 'mv t0, sp; li a0, 2; ret', 2, 3],
  ])('%s', (_, source, exitCode, instructions) => {
    expect(run(source)).toMatchObject({ outcome: { status: 'exited', exitCode }, instructions });
  });

  test('a push replaces the frame on demand, and pop cannot remove that', () => {
    expect(run('j 1f; f: ret; 1: jal f; push 0, 4').frames()).toMatchObject([{ kind: 'push' }]);
    expectFault('mv t0, sp; here: pop', 'frame-state');
  });

  test('no other routine may run off the end', () => {
    expect(run('jal f; f: nop').outcome).toMatchObject({ fault: { name: 'bad-jump-target' } });
  });
});

describe('jumps and code objects', () => {
  test('a jump that links another register is no call', () => {
    const source =
      'jal f; j end; save: addi sp, sp, -16; sw ra, 12(sp); jr t0; f: jal t0, save; lw ra, 12(sp); addi sp, sp, 16; ret; end:';
    expectRegisters(source, { t0: { kind: 'code' }, ra: 0 });
  });

  test('function pointers, jump tables and tail calls work', () => {
    const source = `.section .rodata; table: .word one, two
      .text; la t0, table; lw t0, 4(t0); jalr t0; j end
      one: addi a0, a0, 1; ret; two: li a0, 20; tail one; end:`;
    expectRegisters(source, { a0: 21 });
  });

  test('a jump stays inside its code object', () => {
    expectFault('la t0, here; addi t0, t0, 2000; here: jr t0', 'bad-jump-target');
    expectFault('here: jr t0', 'bad-jump-target');
    expectFault(withLibrary('la s0, @lib; here: jr s0'), 'bad-jump-target');
    expectFault(withLibrary('la s0, @lib; here: jalr ra, 2(s0)'), 'bad-jump-target');
    expectFault(
      withLibrary('la s0, @lib; la s1, @app; sub t0, s0, s1; add s1, s1, t0; here: jalr s1'),
      'bad-jump-target',
    );
  });

  test('jalr enters a public routine, and both returns leave it', () => {
    for (const back of ['ret', 'rtlib'])
      expectRegisters(withLibrary('la s0, @lib; jalr ra, @lib.seven(s0); li a1, 1', `li a0, 7; ${back}`), {
        a0: 7,
        a1: 1,
      });
  });

  test('the library-entry bit is saved with ra', () => {
    const routine =
      'push 0, 0; sp ra, 0(frame); jal inner; lp ra, 0(frame); pop; rtlib; inner: li a0, 4; ret';
    expectRegisters(withLibrary('la s0, @lib; jlib 0(s0)', routine), { a0: 4 });
  });

  test('a gate frame keeps x3 across a library call', () => {
    const main = (restore: string) =>
      `pushg 0, 0; cpfc; sp gp, 0(frame); la s0, @lib; jlib 0(s0); ${restore}; here: check`;
    expectRegisters(withLibrary(main('lp gp, 0(frame)'), 'cpfc; check; rtlib'), { gp: { kind: 'code' } });
    expectFault(withLibrary(main('nop'), 'cpfc; rtlib'), 'code-check');
  });
});

describe('--disable', () => {
  test.each([
    ['bounds', 'alci s0, 12; alci s1, 4; li t0, 7; sw t0, 0(s1); here: lw a0, 16(s0)', 'out-of-bounds'],
    [
      'keys',
      'push 0, 4; mv s0, sp; pop; push 0, 4; li t0, 7; sw t0, 0(sp); here: lw a0, 0(s0)',
      'dangling-reference',
    ],
    ['colours', 'push 0, 4; li t0, 7; sw t0, 0(sp); jal here; here: lw a0, 0(sp)', 'frame-state'],
  ] as const)('%s lets its bug through', (check, source, fault) => {
    expectFault(source, fault);
    expectHolds(run(source, { disable: [check] }), { a0: 7 });
  });
});
