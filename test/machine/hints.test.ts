// Each hint is tested by doing what it says. The program must then print its right result.
import { describe, expect, test } from 'vitest';
import { assemble } from '../../src/index.js';
import { load, withLibrary } from '../support/run.js';

const PRINT = 'li a7, 1; ecall; li a7, 10; ecall';

function attempt(source, options = {}) {
  const name = /^@/m.test(source) ? 'habit.s3' : 'habit.s';
  const text = source.replaceAll('PRINT', PRINT).replaceAll('; ', '\n');
  const machine = load(assemble({ name, text }, { dialect: options.dialect }), {
    input: 'abc\n',
    ...options,
  });
  machine.run();
  return { machine, hint: machine.explainFault()?.hint ?? '' };
}

function expectResult(source, options) {
  const { machine } = attempt(source, options);
  expect([machine.outcome.status, machine.output], machine.faultMessage()).toEqual(['exited', '42']);
}

/** The settings that a hint names. */
const flagsIn = (hint) => ({
  ...(hint.includes('--flat') && { flat: true }),
  ...Object.fromEntries(
    [...hint.matchAll(/--(dialect|privilege) (\w+)/g)].map(([, name, value]) => [name, value]),
  ),
});

const quotedIn = (hint) => [...hint.matchAll(/'([^']+)'/g)].map(([, text]) => text);

describe('a habit from conventional machines', () => {
  const stack = 'addi sp, sp, -4; li t0, 42; sw t0, 0(sp); lw a0, 0(sp); PRINT';
  const buffer = 'li t1, 42; sb t1, -1(t0); lb a0, -1(t0); PRINT';

  // The program, what the hint must say, the edit that it asks for, and the flags that it offers.
  // prettier-ignore
  test.each([
    ['li x1, 20; li x2, 22; add a0, x1, x2; PRINT', /another register/, [/x2/g, 'x5'], '--flat'],
    ['.data; n: .word 42; .text; la x2, n; mv t0, x2; lw a0, 0(t0); PRINT', /another register/, [/x2/g, 'x6'], '--flat'],
    [`la sp, top; ${stack}; .data; .space 64; top:`, /delete the line/, ['la sp, top; ', ''], '--flat'],
    [`li sp, 0x7ffff000; ${stack}`, /delete the line/, ['li sp, 0x7ffff000; ', ''], '--flat --dialect rars'],
    [`li sp, 0x90000000; ${stack}`, /delete the line/, ['li sp, 0x90000000; ', ''], undefined],
    [`li sp, 0x305; alci t0, 4; ${stack}`, /delete the line/, ['li sp, 0x305; ', ''], undefined],
    [`li sp, 0x8000; csrw mscratch, zero; ${stack}`, /boot code/, undefined, '--privilege machine'],
    ['.data; n: .word 42; .text; li t0, 0x10010000; lw a0, 0(t0); PRINT', /with la/, ['li t0, 0x10010000', 'la t0, n'], '--flat --dialect rars'],
    ['.data; n: .word 42; .text; li t0, 0x10000000; lw a0, 0(t0); PRINT', /with la/, ['li t0, 0x10000000', 'la t0, n'], '--flat --dialect ripes'],
    ['.data; n: .word 42; .text; li t0, 0x10000000; lw a1, 0(t0); li a0, 1; ecall; li a0, 10; ecall', /with la/, undefined, '--flat --dialect venus'],
    ['.data 0x10010000; n: .word 42; .text; li t0, 0x10010000; lw a0, 0(t0); PRINT', /with la/, undefined, '--flat'],
    ['li t0, 42; sw t0, 256(zero); lw a0, 256(zero); PRINT', /with la/, undefined, '--flat --dialect ripes'],
    ['.data; n: .word 42; .text; la t0, n; xori t0, t0, 0; lw a0, 0(t0); PRINT', /makes it data/, ['xori t0, t0, 0; ', ''], '--flat'],
    ['main: jal f; PRINT; f: li a0, 42; jalr ra', /this jump .* is a call.*write 'ret'/, ['jalr ra', 'ret'], '--flat'],
    ['main: jal f; jal f; PRINT; f: addi a0, a0, 21; jalr t0, ra, 0', /habit.s:8 writes t0.*write 'ret'/, ['jalr t0, ra, 0', 'ret'], '--flat'],
    ['main: jal f; PRINT; f: jal g; g: li a0, 42; PRINT', /only a jump, write 'j'/, ['jal g', 'j g'], '--flat'],
    [`.data; .space 12; end: .byte 0; .text; la t0, end; ${buffer}`, /write end\+12/, [/(.space 12); end:(.*)t0, end/, 'end: $1; $2t0, end+12'], '--flat'],
    ['.data; .space 8; b:; .text; la t0, b; li t1, 42; sb t1, 0(t0); lb a0, 0(t0); PRINT', /label 'b'.*before its .space/, ['.space 8; b:', 'b: .space 8'], undefined],
    ['.data; s: .word 1; .space 8; b:; .text; la a0, b; li a1, 8; li a7, 8; ecall; li a0, 42; PRINT', /label 'b'.*before its .space/, ['.space 8; b:', 'b: .space 8'], undefined],
    ['.data; a: .word 1; b: .word 42; .text; la t0, a; lw a0, 4(t0); PRINT', /add '.size a, 8'/, ['.text', '.size a, 8; .text'], undefined],
    ['.data; a: .word 8; .text; la t0, a; lw a0, 4(t0); addi a0, a0, 42; PRINT', /reserve more with .space/, ['.word 8', '.space 8'], '--flat'],
    ['.data; b: .space 4; .text; la a0, b; li a1, 8; li a7, 8; ecall; li a0, 42; PRINT', /make the buffer that large/, ['.space 4', '.space 8'], undefined],
    ['li t0, 42; sw t0, 0(sp); lw a0, 0(sp); PRINT', /frame first|lower it further/, [/^/, 'addi sp, sp, -4; '], '--flat'],
    ['addi sp, sp, -4; li t0, 42; sw t0, 4(sp); lw a0, 4(sp); PRINT', /lower it further/, ['-4', '-8'], '--flat'],
    ['main: jal f; PRINT; f: li t0, 42; sw t0, -4(sp); lw a0, -4(sp); ret', /lower sp first/, [/sw.*ret/, 'addi sp, sp, -4; sw t0, 0(sp); lw a0, 0(sp); addi sp, sp, 4; ret'], '--flat'],
    ['li t0, 42; addi sp, sp, -4; sw t0, 0(sp); addi sp, sp, -4; jal f; PRINT; f: lw a0, 4(sp); ret', /lower sp once/, [/-4; sw t0, 0\(sp\); addi sp, sp, -4/, '-8; sw t0, 4(sp)'], '--flat'],
    ['main: la t0, n; lw a0, 4(t0); PRINT; n: nop; .word 42', /put data in a data section/, ['n: nop', '.data; n: .word 0'], '--flat'],
  ])('%s', (source, says, edit, flags) => {
    const { hint } = attempt(source);
    expect(hint).toMatch(says);
    expect(/--.*/.exec(hint)?.[0]).toBe(flags);
    if (edit) expectResult(source.replace(...edit));
    if (flags) expectResult(source, flagsIn(hint));
  });

  test.each([
    ['mv s0, ra', 'mv ra, s0; ret'],
    ['mv s0, ra', 'jr s0'],
    ['sw ra, saved, t0', 'lw ra, saved; ret'],
    ['addi sp, sp, -4; mv s0, ra', 'mv ra, s0; addi sp, sp, 4; ret'],
    ['addi sp, sp, -4; mv s0, ra', 'addi sp, sp, 4; jr s0'],
  ])('ra kept by %s, and used by %s', (start, end) => {
    const program = (first, last) =>
      `.data; saved: .word 0; .text; main: jal f; jal f; PRINT; g: addi a0, a0, 21; ret; f: ${first}; jal g; ${last}`;
    const { hint } = attempt(program(start, end));
    const [lower, save, ...rest] = quotedIn(hint);
    expectResult(program(`${lower}; ${save}`, rest.slice(0, 3).join('; ')));
    expect(hint).toContain('--flat');
    expectResult(program(start, end), flagsIn(hint));
  });
});

test.each([
  ['a null pointer', 'li t0, 0; lw a0, -4(t0)'],
  ['a lost return address', 'main: jal f; PRINT; g: ret; f: jal g; ret'],
  ['an address that no machine has', 'li t0, 0xc0000000; lw a0, 0(t0)'],
  ["a tool's display", 'li t0, 0xffff0000; lw a0, 0(t0)'],
  ['a program that needs objects', 'li x2, 22; alci t0, 4'],
])('--flat is not offered for %s', (_, source) => {
  const { machine, hint } = attempt(source);
  expect(machine.outcome.status).toBe('faulted');
  expect(hint).not.toContain('--flat');
  expect(attempt(source, { flat: true, maxSteps: 1000 }).machine.outcome.status).not.toBe('exited');
});

const recursion =
  'main: li a0, 42; li t0, 40; jal f; PRINT; f: push 0, 127; sp ra, 0(frame); addi t0, t0, -1; beqz t0, 1f; jal f; 1: lp ra, 0(frame); pop; ret';
const repeated = (body) => `li t1, 40; 1: ${body}; addi t1, t1, -1; bnez t1, 1b; li a0, 42; PRINT`;

// prettier-ignore
test.each([
  [recursion, {}, /raise --stack/, { stack: '64k' }],
  [repeated('alci t0, 1000; sw s0, 0(t0); mv s0, t0'), { heap: '16k' }, /raise --heap/, { heap: '64k' }],
  [repeated('alci t0, 1000'), { heap: '16k', gc: 'off' }, /--gc/, { gc: 'auto' }],
  [repeated('addi sp, sp, -4; addi sp, sp, 4'), { keyBits: 3, gc: 'off' }, /--gc/, { gc: 'auto' }],
  [recursion.replace('f: push', 'f: push 0, 0; pop; push'), { keyBits: 3, stack: '64k' }, /raise --key-bits/, { keyBits: 8 }],
  [repeated('li a0, 100000; li a7, 9; ecall'), { flat: true }, /raise --heap/, { heap: '8m' }],
  ['csrw mscratch, zero; li a0, 42; PRINT', {}, /--privilege machine/, { privilege: 'machine' }],
  ['li a1, 42; li a0, 1; ecall; li a0, 10; ecall', {}, /--dialect venus/, { dialect: 'venus' }],
])('a limit: %s', (source, options, says, changed) => {
  expect(attempt(source, options).hint).toMatch(says);
  expectResult(source, { ...options, ...changed });
});

const calls = (routine) => `main: jal f; li a0, 42; PRINT; f: ${routine}`;
const dropped = 'la t0, 1f; csrw mepc, t0; mret; 1:';

// prettier-ignore
test.each([
  [calls('push 0, 0; push 0, 4; pop; ret'), /pop it before pushing/, ['push 0, 4', 'pop; push 0, 4']],
  [calls('push 0, 4; ret'), /pop the frame/, ['ret', 'pop; ret']],
  [calls('push 0, 16; addi sp, sp, 16; ret'), /remove it with pop/, ['addi sp, sp, 16', 'pop']],
  [calls('addi sp, sp, -8; addi sp, sp, 16; ret'), /as much as this routine lowered it/, ['16', '8']],
  [calls('push 0, 3; sw zero, 0(sp); pop; ret'), /counts bytes: raise it/, ['0, 3', '0, 4']],
  [calls('pusht 0, 0; sp ra, 0(frame); pop; ret'), /needs push, not pusht/, ['pusht', 'push']],
  [calls('alci t0, 2; sw zero, 4(t0); ret'), /counts bytes, not words/, ['t0, 2', 't0, 8']],
  [calls('rtlib'), /use ret/, ['rtlib', 'ret']],
  [calls('nop'), /is a ret missing/, ['nop', 'ret']],
  [calls('alci t0, 4; sp t0, 0(t0); ret'), /lw and sw move pointers/, ['sp t0', 'sw t0']],
  [calls('alci.d t0, 4; sw t0, 0(t0); ret'), /words of an ordinary object/, ['alci.d', 'alci']],
  [calls('alci t0, 1, 4; li t1, 1; sp t1, 0(t0); ret'), /with sw/, ['sp t1', 'sw t1']],
  [calls('check; ret'), /cpfc puts it there/, ['check', 'cpfc; check']],
  [calls('addi sp, sp, -8; mv t0, sp; sw ra, 4(t0); addi sp, sp, 8; ret'), /'sw ra, n\(sp\)'/, ['4(t0)', '4(sp)']],
  [withLibrary('la s0, @app;jlib 0(s0);li a0, 42;PRINT;own: ret'), /with jal/, ['jlib 0(s0)', 'jal own']],
  [`@core>\nboot\nprivate\nboot: ${dropped} csrw mscratch, zero; li a0, 42; PRINT`, /do this before that/, [`${dropped} csrw mscratch, zero`, `csrw mscratch, zero; ${dropped} nop`]],
])('a slip: %s', (source, says, edit) => {
  expect(attempt(source).hint).toMatch(says);
  expectResult(source.replace(...edit));
});
