// Calls that get a fast path only after many rounds: those of a routine with no frame, and `setjmp` and `longjmp`.
import { service } from '../service-statements.js';
import type { Tour } from './tour.js';

/** More than it takes for the translator to stop leaving its code for one case. */
const MANY = 80;

/** The rounds count down. */
function onRound(t: Tour, round: number, lines: readonly string[]): string[] {
  const skip = t.label();
  return [`li t0, ${round}`, `bne s11, t0, ${skip}`, ...lines, `${skip}:`];
}

/** It takes the address of a stack parameter, and so gets a frame on demand. */
function callTaker(t: Tour): void {
  const { random } = t;
  const [taker, plain] = [t.label(), t.label()];
  const grows = ['addi sp, sp, -16', 'sw s6, 4(sp)', 'addi sp, sp, 16'];
  t.routines.push(
    `${taker}:`,
    '# stack parameters 8',
    `beq s11, s7, ${plain}`,
    'addi s6, sp, 4',
    'lw t0, 0(s6)',
  );
  t.routines.push(...onRound(t, 3, ['addi s6, s6, 4']), random.pick(['sw t0, 0(s6)', 'sb t0, 3(s6)']));
  t.routines.push(...(random.chance(0.4) ? grows : []), `${plain}:`, ...onRound(t, 1, ['addi sp, sp, -16']));
  t.routines.push('ret', 'addi sp, sp, 16', 'ret', '# stack parameters');
  t.emit(`li s7, ${random.pick([0, 2, MANY])}`);
  t.repeat(MANY, () => t.emit(`jal ra, ${taker}`));
  t.keep('s6');
  t.emit('lw t0, 0(s6)');
}

/** What may happen to the buffer at s2, or to the frame, before either call. */
// prettier-ignore
const MISHAPS = [
  ['lw t0, 0(s2)', 'sw t0, 0(s2)'], ['lw t0, 4(s2)', 'sw t0, 4(s2)'], ['sw zero, 0(s2)'], ['sw s1, 4(s2)'], ['sw sp, 0(s2)'], ['addi s2, s2, 4'],
  ['mv s2, s3'], ['mv s2, s3'], ['alci s2, 4'], ['alci.d s2, 8'], ['addi sp, sp, -16'], ['mv a0, s2', ...service(0x5a01)], ['li s2, 0'],
];

/** Each round has code of its own, so only the two stubs get hot. */
function jumpAround(t: Tour): void {
  const { random } = t;
  t.routines.push('save:', ...service(0x5a03), 'ret', 'jump:', ...service(0x5a04), 'ret');
  t.routines.push('thrower:', 'addi sp, sp, -16', 'sw ra, 12(sp)', 'mv s6, sp', 'jal ra, jump');
  t.routines.push('lw ra, 12(sp)', 'addi sp, sp, 16', 'ret');
  for (let round = 0; round < 28; round++) {
    const [catcher, caught] = [t.label(), t.label()];
    const mishap = (turn: number): readonly string[] =>
      round > 3 && round % 2 === turn ? random.pick(MISHAPS) : [];
    t.routines.push(
      `${catcher}:`,
      'addi sp, sp, -32',
      'sw ra, 28(sp)',
      'mv s0, sp',
      'alci s2, 8',
      ...mishap(0),
    );
    t.routines.push(
      'li s8, 0',
      'mv a0, s2',
      'jal ra, save',
      `bne s8, zero, ${caught}`,
      'li s8, 1',
      ...mishap(1),
    );
    t.routines.push(
      'mv a0, s2',
      `li a1, ${random.pick([0, 2])}`,
      `jal ra, ${random.pick(['thrower', 'thrower', 'jump'])}`,
    );
    t.routines.push(
      `${caught}:`,
      'ebreak',
      'mv s3, s2',
      'mv sp, s0',
      'lw ra, 28(sp)',
      'addi sp, sp, 32',
      'ret',
    );
    t.emit(`jal ra, ${catcher}`);
  }
}

export function tourJumps(t: Tour): void {
  const { random } = t;
  t.emit('mv s6, s1', ...(random.chance(0.6) ? ['addi sp, sp, -16', 'sw s11, 12(sp)'] : []));
  if (random.chance(0.7)) jumpAround(t);
  else callTaker(t);
}
