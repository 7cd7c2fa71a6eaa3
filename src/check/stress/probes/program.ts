// A program that warms one probe on operands that suit it, and then changes one thing at a time.
// Only the probe runs often, so only the probe is translated, and one compilation meets dozens of cases.
import type { Rules } from '../../../objects/rules.js';
import { predict } from '../../oracle/oracle.js';
import { quickLink } from '../quick-link.js';
import type { Random } from '../random.js';
import { writeProbe } from './bodies.js';
import type { Probe } from './probe.js';
import { RoundWriter, type Round } from './rounds.js';

export interface ProbeStyle {
  /** It starts in machine mode, and then may drop to user mode. */
  readonly boots: boolean;
  readonly staysInMachineMode: boolean;
  readonly warmRounds: number;
  readonly mostRounds: number;
  readonly rules: Rules;
}

export const PROBE_STACK_BYTES = 4096;

/** s7 and s2 are frames of the callers, and s6 is one that has been popped, where the running one now stands. */
const FRAMES = [
  ...['push 2, 32', 'mv s2, sp', 'jal ra, outer', 'outer:'],
  ...['addi sp, sp, -48', 'sw t1, 12(sp)', 'sw ra, 44(sp)', 'mv s7, sp', 'jal ra, inner', 'inner:'],
  ...['addi sp, sp, -32', 'mv s6, sp', 'addi sp, sp, 32', 'addi sp, sp, -32', 'sw t1, 12(sp)', 'mv s5, sp'],
];

/** For machine mode. s10, s3 and s4 are sealed, and a pointer that comes out of the first two is read-only. */
const SEALED_OBJECTS = [
  ...['li t0, 1', 'li t2, 4', 'ciop tp, t0, t2', 'alcb t4'],
  ...['alci s1, 32', 'alci t2, 2, 16', 'alci.d s4, 16', 'alci s3, 3, 16', 'alci s10, 32'],
  ...['sw s1, 0(s1)', 'sw s7, 4(s1)', 'sw t1, 8(s1)', 'sw s9, 12(s1)', 'sp s1, 0(t2)', 'sp s7, 1(t2)'],
  ...['sp s1, 0(s3)', 'sp s9, 1(s3)', 'sw s1, 0(s10)', 'sw t2, 4(s10)', 'sw t1, 8(s10)', 'sw s7, 12(s10)'],
  ...['alci.d t2, 16', 'sw t2, 16(s10)', 'sw s2, 20(s10)', 'sw tp, 24(s10)', 'sw s8, 28(s10)'],
  ...['seal s10', 'seal s3', 'seal s4'],
];

// prettier-ignore
const ROUTINES = [
  'leaf:', 'ret',
  'framed:', 'addi sp, sp, -16', 'sw sp, 0(sp)', 'addi sp, sp, 16', 'ret',
  'swapper:', 'mv a1, a2', 'ret',
  'borrower:', 'lw t1, 4(sp)', 'sw t1, 0(sp)', 'ret',
  'handler:', 'csrrs t6, mepc, zero', 'addi t6, t6, 4', 'csrrw zero, mepc, t6', 'mret',
  '@library:', 'first', 'second', 'third', 'private', '.context record',
  'first:', 'rtlib',
  'second:', 'gcp t0', 'ret',
  'third:', 'push 0, 0', 'sp ra, 0(sp)', 'jal ra, first', 'lp ra, 0(sp)', 'pop', 'rtlib',
  '.section .rodata', 'table:', '.word 7', '.word 0x80000001', '.word record+20', '.word table',
  '.data', 'record:', '.word table', '.word 5', '.word 0x7fffffff', '.word record+4', '.zero 16',
  'spare:', '.zero 8',
];

function setUp({ boots, staysInMachineMode }: ProbeStyle): string[] {
  const lines = ['main:', 'la s8, spare', 'la s9, leaf', 'lui t1, 0x76540', ...FRAMES];
  if (boots) lines.push(...SEALED_OBJECTS);
  if (boots && !staysInMachineMode) lines.push('la t2, user', 'csrrw zero, mepc, t2', 'mret', 'user:');
  return lines;
}

const ending = ({ lines }: Probe): string[] => [
  ...['li a0, 0', 'li a7, 93', 'ecall'],
  ...['probe:', ...lines, 'jalr zero, 0(t5)', ...ROUTINES],
];

/** An instruction that has never worked is never translated, so the oracle tries each first. */
function works(random: Random, probe: Probe, round: Round, style: ProbeStyle): boolean {
  const writer = new RoundWriter(random, probe, style.staysInMachineMode);
  writer.write(round);
  const program = quickLink([...setUp(style), ...writer.lines, ...ending(probe)]);
  const { verdict } = predict(program, {
    machineMode: style.boots,
    rules: style.rules,
    maxSteps: 200,
    input: 'zor',
  });
  return verdict.status === 'exited' || (verdict.status === 'faulted' && verdict.fault === 'breakpoint');
}

const MOST_TRIES = 3;

function chooseProbe(random: Random, style: ProbeStyle): [Probe, RoundWriter, Round] {
  for (;;) {
    const probe = writeProbe(random, style.rules);
    const writer = new RoundWriter(random, probe, style.staysInMachineMode);
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const home = writer.home();
      // The oracle has something to say even of a probe that never works.
      if (random.chance(0.06) || works(random, probe, home, style)) return [probe, writer, home];
    }
  }
}

/** The last few rounds may take the oracle beyond what it knows. */
const LATE_ROUNDS = 5;

export function writeProbeProgram(random: Random, style: ProbeStyle): string[] {
  const [probe, writer, home] = chooseProbe(random, style);
  // The translator emits a path for each case that an instruction has met, so some probes meet several.
  const homes = [home];
  for (let count = random.pick([0, 0, 1, 2, 3]); count > 0; count--)
    homes.push(random.chance(0.6) ? writer.home() : writer.changed(home, false));
  for (let count = 0; count < style.warmRounds; count++) writer.write(homes[count % homes.length]);

  const variety = 14 * probe.operands.size + (probe.target ? 16 : 0) + (probe.context ? 14 : 0);
  const rounds = Math.min(style.mostRounds, LATE_ROUNDS + variety);
  const hammersAt = random.chance(0.06) ? random.below(rounds >> 1) : -1;
  const fills = probe.context && random.chance(0.25);
  for (let count = 0; count < rounds; count++) {
    const late = count >= rounds - LATE_ROUNDS;
    let round = writer.changed(random.pick(homes), late);
    if (random.chance(0.25)) round = writer.changed(round, late);
    if (fills && count === rounds - LATE_ROUNDS) writer.fillStack(PROBE_STACK_BYTES / 2);
    if (count === hammersAt) writer.hammer(round);
    else writer.write(round);
  }
  return [...setUp(style), ...writer.lines, ...ending(probe)];
}
