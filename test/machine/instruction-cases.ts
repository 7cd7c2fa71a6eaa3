// For each Zor and Zri record: programs that show its effect, and one for each fault that it can raise.
import type { MachineOptions } from '../../src/index.js';
import { MACHINE_MODE, withLibrary, type Registers } from '../support/run.js';

export interface InstructionCase {
  /** The instruction under test has the label `here`. */
  source: string;
  /** The registers at the end, or the name of the fault. */
  expected: Registers | string;
  options?: MachineOptions;
}

export const CASES: InstructionCase[] = [];
const add = (source: string, expected: Registers | string, options?: MachineOptions) =>
  CASES.push({ source, expected, options });

/** Eight objects fill it. */
const TINY_HEAP = { heap: 128, gc: 'off' } as const;
const FILL = '.rept 8; alci t6, 4; .endr';
const DANGLING = 'push 1, 4; mv s0, sp; pop';
const FREED = 'alci s0, 1, 4; mv a0, s0; li a7, 0x5a01; ecall';

/** For any instruction that follows the pointer in s0. */
function pointerFaults(instruction: string, options?: MachineOptions) {
  add(`here: ${instruction}`, 'null-dereference', options);
  add(`li s0, 0x10000; here: ${instruction}`, 'not-a-pointer', options);
  add(`${FREED}; here: ${instruction}`, 'use-after-free', options);
  if (!/seal|unsl/.test(instruction)) add(`${DANGLING}; here: ${instruction}`, 'dangling-reference', options);
}

// Zri. The offset is in t1.
for (const [mnemonic, width, value] of [
  ['lb.r', 1, -0x7c],
  ['lbu.r', 1, 0x84],
  ['lh.r', 2, -0x7c7c],
  ['lhu.r', 2, 0x8384],
  ['lw.r', 4, 0x81828384],
] as const) {
  const load = `${mnemonic} a0, t1(s0)`;
  for (const make of ['alci s0, 8', 'alci.d s0, 8', 'alci s0, 1, 8', 'addi sp, sp, -8; mv s0, sp'])
    add(`${make}; li t0, 0x81828384; sw t0, 4(s0); li t1, 4; here: ${load}`, { a0: value });
  if (width < 4) add(`alci s0, 8; sw s0, 0(s0); here: ${load}`, 'type-mismatch');
  byteFaults(load, width);
}
for (const [mnemonic, width, value] of [
  ['sb.r', 1, 0x84],
  ['sh.r', 2, 0x8384],
  ['sw.r', 4, 0x81828384],
] as const) {
  const store = `${mnemonic} t0, t1(s0)`;
  for (const make of ['alci s0, 8', 'alci.d s0, 8', 'alci s0, 1, 8', 'addi sp, sp, -8; mv s0, sp'])
    add(`${make}; li t0, 0x81828384; li t1, 4; here: ${store}; lw a0, 4(s0); lw a1, 0(s0)`, {
      a0: value,
      a1: 0,
    });
  add(`alci.d s0, 8; mv t0, s0; here: ${store}`, 'type-mismatch');
  add(`.section .rodata; k: .word 1; .text; la s0, k; here: ${store}`, 'write-protected');
  add(
    `${FILL}; mv s0, t6; li t0, 0x40004040; li t1, ${4 - width}; here: ${store}`,
    'heap-overflow',
    TINY_HEAP,
  );
  byteFaults(store, width);
}

function byteFaults(access: string, width: number) {
  pointerFaults(access);
  add(`alci s0, 8; li t1, 8; here: ${access}`, 'out-of-bounds');
  add(`alci s0, 8; li t1, -4; here: ${access}`, 'out-of-bounds');
  add(`la s0, here; here: ${access}`, 'code-access');
  add(`addi sp, sp, -8; sw ra, 0(sp); mv s0, sp; here: ${access}`, 'frame-slot');
  if (width > 1) add(`alci s0, 8; li t1, 1; here: ${access}`, 'misaligned-access');
}

// Slots.
add('alci s0, 2, 0; alci s1, 4; sp s1, 1(s0); here: lp a0, 1(s0); sub a0, a0, s1; lp a1, 0(s0)', {
  a0: 0,
  a1: 0,
});
add('alci s0, 3, 0; alci s1, 4; addi t0, s0, 1; here: sp s1, 1(t0); lp a0, 2(s0)', {
  a0: { kind: 'ordinary' },
});
add('alci s0, 2, 0; sp s0, 1(s0); li t1, 1; here: lp.r a0, t1(s0)', { a0: { kind: 'split' } });
add('alci s0, 2, 0; li t1, 1; here: sp.r s0, t1(s0); lp a0, 1(s0); lp a1, 0(s0)', {
  a0: { kind: 'split' },
  a1: 0,
});
for (const access of ['lp a0, 0(s0)', 'lp.r a0, t1(s0)', 'sp t0, 0(s0)', 'sp.r t0, t1(s0)']) {
  pointerFaults(access);
  add(`alci s0, 2, 16; addi s0, s0, 2; here: ${access}`, 'out-of-bounds');
  add(`alci s0, 2, 16; addi s0, s0, -1; here: ${access}`, 'out-of-bounds');
  add(`alci s0, 16; here: ${access}`, 'out-of-bounds');
  add(`la s0, here; here: ${access}`, 'code-access');
  add(`push 1, 0; li t0, 5; sv t0, 0; mv s0, sp; here: ${access}`, 'type-mismatch');
  if (access.startsWith('lp')) continue;
  add(`alci s0, 1, 0; here: ${access.replace('t0', 'ra')}`, 'frame-slot');
  add(
    `alci s0, 1, 0; seal s0; la t0, here; csrw mepc, t0; mret; here: ${access}`,
    'write-protected',
    MACHINE_MODE,
  );
  add(
    `alci s0, 1, 0; ${FILL.replace('8', '7')}; addi t0, s0, 1; here: ${access}`,
    'heap-overflow',
    TINY_HEAP,
  );
}
for (const access of ['lp a0, 0(frame)', 'sp zero, 0(frame)', 'sv a0, 0', 'rst a0, 0'])
  add(`push 1, 0; jal here; here: ${access}`, 'frame-state');
add('alci s0, 1, 0; push 0, 0; jal here; here: sp.r sp, t1(s0)', 'frame-state');
add('alci s0, 1, 0; push 0, 0; jal here; here: lp.r a0, sp(s0)', 'frame-state');
for (const access of ['lp ra, 0(frame)', 'sv ra, 0', 'rst ra, 0'])
  add(`pusht 1, 0; here: ${access}`, 'frame-slot');
add('push 2, 0; li t0, 0x7fffffff; alci t1, 4; here: sv t0, 0; sv t1, 1; rst a0, 0; rst a1, 1', {
  a0: 0x7fffffff,
  a1: { kind: 'ordinary' },
});
add('push 2, 0; li t0, -5; sv t0, 1; li a1, 1; here: rst a0, 1; rst a1, 0', { a0: -5, a1: 0 });
add('push 2, 8; here: sv t0, 2', 'out-of-bounds');
add('push 2, 8; here: rst t0, 2', 'out-of-bounds');
add(`push 1, 0; ${FILL}; li t0, 0x7fffffff; here: sv t0, 0`, 'heap-overflow', TINY_HEAP);

// Queries.
for (const [mnemonic, value] of Object.entries({ qsz: 27, qdtb: 27, qdth: 13, qdtw: 6, qdtd: 3, qpi: 5 })) {
  for (const make of ['alci s0, 5, 27; addi s0, s0, 9', 'push 5, 27; mv s0, sp'])
    add(`${make}; here: ${mnemonic} a0, s0`, { a0: value });
  add(`alci s0, 27; here: ${mnemonic} a0, s0`, { a0: mnemonic === 'qpi' ? 0 : value });
  pointerFaults(`${mnemonic} a0, s0`);
}

// Allocation. t0 is 3 and t1 is 10.
for (const [instruction, kind, slots] of [
  ['alc s0, t1', 'ordinary', 0],
  ['alci s0, 10', 'ordinary', 0],
  ['alc.d s0, t1', 'data-only', 0],
  ['alci.d s0, 10', 'data-only', 0],
  ['alc s0, t0, t1', 'split', 3],
  ['alci.p s0, t1, 3', 'split', 3],
  ['alci.d s0, t0, 10', 'split', 3],
  ['alci s0, 3, 10', 'split', 3],
] as const) {
  add(`li t0, 3; li t1, 10; here: ${instruction}; qpi a0, s0; qsz a1, s0; lw a2, 4(s0)`, {
    s0: { kind, index: 0 },
    a0: slots,
    a1: 10,
    a2: 0,
  });
  add(`${FILL}; here: ${instruction}`, 'heap-overflow', TINY_HEAP);
  for (const size of instruction.match(/t[01]/g) ?? []) {
    for (const bad of [`li ${size}, -1`, `li ${size}, 1 << 28`, `alci ${size}, 4`])
      add(`${bad}; here: ${instruction}`, 'bad-allocation');
  }
}

// Frames.
for (const push of ['push', 'pushg', 'pusht']) {
  add(`here: ${push} 2, 12; qpi a0, sp; qdtb a1, sp; lw a2, 8(sp); rst a3, 1`, {
    a0: 2,
    a1: 12,
    a2: 0,
    a3: 0,
  });
  add(`push 0, 0; here: ${push} 0, 0`, 'frame-state');
  add(`here: ${push} 31, 127`, 'stack-overflow', { stack: 256 });
}
for (const pop of ['pop', 'pop frame']) {
  add(
    `push 0, 4; mv s0, sp; here: ${pop}; csrr a0, 0xcc0`,
    { a0: 1, s0: { state: 'dangling' } },
    { gc: 'off' },
  );
  add(`push 0, 0; jal here; here: ${pop}`, 'frame-state');
  add(`1: push 0, 0; here: ${pop}; j 1b`, 'stack-overflow', { keyBits: 3, gc: 'off' });
}

// Code objects.
for (const call of ['jlib 0(s0)', 'jlib ra, s0, 0']) {
  add(withLibrary(`la s0, @lib; here: ${call}; addi a0, a0, 1`), { a0: 8 });
  add(withLibrary(`la s0, @lib; jal here; here: ${call}`), 'frame-state');
  add(withLibrary(`la s0, @lib; addi s0, s0, 4; here: ${call}`), 'bad-jump-target');
  add(withLibrary(`la s0, @app; here: ${call}`), 'bad-jump-target');
  add(withLibrary(`alci s0, 16; here: ${call}`), 'bad-jump-target');
  add(withLibrary(`la s0, @lib; here: ${call}`).replace('@lib:', '@lib>'), 'privilege-violation');
}
add(withLibrary('la s0, @lib; jlib 0(s0); li a1, 1', 'li a0, 3; here: rtlib'), { a0: 3, a1: 1, ra: 0 });
add(withLibrary('la s0, @lib; jlib 0(s0)', 'push 0, 0; here: rtlib'), 'frame-state');
add(withLibrary('la s0, @lib; jlib 0(s0)', 'li ra, 0; here: rtlib'), 'bad-return');
add('jal here; here: rtlib', 'frame-state');
add('li a0, 1; here: gcp a0', { a0: 0 });
add('.context state; .data; state: .word 41; .text; here: gcp s0; lw a0, 0(s0)', { a0: 41 });
add('nop; here: cpfc', { gp: { kind: 'code', index: 0 } });
add('cpfc; here: check; li a0, 1', { a0: 1 });
add('here: check', 'code-check');
add('cpfc; addi gp, gp, 4; here: check', 'code-check');
add('cpfc; xori gp, gp, 0; here: check', 'code-check');
add(withLibrary('cpfc; la s0, @lib; jlib 0(s0)', 'here: check'), 'code-check');

// Machine mode.
const READ_ONLY = 'alci t0, 1, 0; alci t1, 2, 12; sp t1, 0(t0); seal t0; lp s0, 0(t0)';
const privileged = (source: string, expected: Registers | string, options?: MachineOptions) =>
  add(source, expected, { ...MACHINE_MODE, ...options });
for (const instruction of [
  'alcb a0',
  'ciop a0, t0, t1',
  'ccp a0, s0',
  'rpr a0, s0',
  'qpir a0, s0',
  'qdtr a0, s0',
  'qptr a0, s0',
  'seal s0',
  'unsl s0',
])
  add(`alci s0, 4; here: ${instruction}`, 'privilege-violation');
privileged('push 0, 4; mv s1, sp; here: alcb s0; lp frame, 0(s0); push 0, 4; sub a0, sp, s1', {
  a0: 6 * 1024,
});
privileged(`${FILL}; here: alcb s0`, 'heap-overflow', TINY_HEAP);
privileged('alcb s0; here: alcb s1', 'stack-overflow', { stack: '256m' });
privileged('li t0, 9; li t1, 2 * 3; here: ciop s0, t0, t1; qsz a0, s0', {
  s0: { kind: 'io', base: 9 * 16 },
  a0: 3,
});
privileged('li t0, 9; li t1, 2 * 3 + 1; here: ciop s0, t0, t1; qsz a0, s0', { a0: 3 * 4096 });
for (const bad of ['alci t0, 4', 'alci t1, 4', 'li t0, -1', 'li t1, -2'])
  privileged(`${bad}; here: ciop s0, t0, t1`, 'bad-allocation');
privileged('nop; la t0, here; xori t0, t0, 0; here: ccp s0, t0', { s0: { kind: 'code', index: 0 } });
privileged('alci t0, 16; addi t0, t0, 12; here: ccp s0, t0', { s0: { kind: 'ordinary', index: 0 } });
privileged('li t0, 4; here: ccp s0, t0', 'bad-jump-target');
privileged(`${DANGLING}; here: ccp a0, s0`, 'dangling-reference');
privileged(`${READ_ONLY}; here: rpr s1, s0; sw zero, 0(s1)`, {
  s0: { readOnly: true },
  s1: { readOnly: false },
});
privileged('li t0, -1; here: rpr a0, t0', { a0: -1 });
privileged('alci s0, 5, 3; here: qpir a0, s0', { a0: 5 << 2 });
privileged(`${READ_ONLY}; here: qdtr a0, s0; qdtr a1, t1`, { a0: (1 << 30) | 12, a1: 12 });
privileged('alci s0, 8; addi t0, s0, 4; here: qptr a0, t0; andi a1, a0, 15', {
  a0: { kind: 'data' },
  a1: 0b0011,
});
privileged('alci s0, 1, 0; sp s0, 0(s0); here: seal s0; lp a0, 0(s0)', { a0: { readOnly: true } });
privileged('alci s0, 1, 0; sp s0, 0(s0); seal s0; here: unsl s0; lp a0, 0(s0)', { a0: { readOnly: false } });
for (const instruction of ['qpir a0, s0', 'qdtr a0, s0', 'seal s0', 'unsl s0'])
  pointerFaults(instruction, MACHINE_MODE);
for (const instruction of ['seal s0', 'unsl s0'])
  privileged(`push 0, 4; mv s0, sp; here: ${instruction}`, 'type-mismatch');
