// A program that warms one probe on operands that suit it, and then changes one thing at a time.
// Only the probe runs often, so only the probe is translated, and one compilation meets dozens of cases.
import type { Rules } from '../../../objects/rules.js';
import { predict } from '../../oracle/oracle.js';
import { quickLink } from '../quick-link.js';
import type { Random } from '../random.js';
import { writeProbe, type Probe, type Target } from './bodies.js';
// prettier-ignore
import {
  FRAMES, NO_FRAME, SEALED_OBJECTS, anyContext, anyPointer, anyValue, fixed, forged, growable, type Context,
  type Maker, type Operand,
} from './operands.js';

export interface ProbeStyle {
  /** It starts in machine mode, and then may drop to user mode. */
  readonly boots: boolean;
  readonly staysInMachineMode: boolean;
  readonly warmRounds: number;
  readonly mostRounds: number;
  readonly rules: Rules;
}

/** A round can be written again with one part changed, because each part has a seed of its own. */
type Seeded = (frame: Context) => readonly string[];

interface Round {
  readonly context?: Context;
  /** What the caller does to its public area. */
  readonly caller: readonly string[];
  readonly operands: ReadonlyMap<string, (frame: Context) => Operand>;
  /** How far the first access lands from where it does at home. */
  readonly aim?: (target: Operand) => number;
  readonly content: Seeded;
  readonly ra: readonly string[];
}

export const PROBE_STACK_BYTES = 4096;

const DRIVER_FRAME: Context = { ...NO_FRAME, size: 32 };
const ORDER = ['a1', 's0', 'a2', 'a0', 'a3'];
const OTHER_RA = ['li ra, 0', 'mv ra, s7', 'mv ra, t1', 'addi ra, ra, 0', 'la ra, leaf', 'alci ra, 8'];

// prettier-ignore
const ROUTINES = [
  'leaf:', 'ret',
  'framed:', 'addi sp, sp, -16', 'sw sp, 0(sp)', 'addi sp, sp, 16', 'ret',
  'swapper:', 'mv a1, a2', 'ret',
  'borrower:', 'lw t1, 4(sp)', 'sw t1, 0(sp)', 'ret',
  '@library:', 'first', 'second', 'third', 'private', '.context record',
  'first:', 'rtlib',
  'second:', 'gcp t0', 'ret',
  'third:', 'push 0, 0', 'sp ra, 0(sp)', 'jal ra, first', 'lp ra, 0(sp)', 'pop', 'rtlib',
  '.section .rodata', 'table:', '.word 7', '.word 0x80000001', '.word record+20', '.word table',
  '.data', 'record:', '.word table', '.word 5', '.word 0x7fffffff', '.word record+4', '.zero 16',
  'spare:', '.zero 8',
];

class RoundWriter {
  readonly lines: string[] = [];
  private labels = 0;

  constructor(
    private readonly random: Random,
    private readonly probe: Probe,
  ) {}

  /** With operands that the probe asked for. */
  home(): Round {
    const { probe, random } = this;
    const operands = new Map([...probe.operands].map(([name, maker]) => [name, this.seeded(name, maker)]));
    const context = probe.context ?? (random.chance(0.15) ? anyContext(random) : undefined);
    const content = probe.target && random.chance(0.6) ? this.contentFrom(probe.target.content) : () => [];
    return { context, caller: [], operands, content, ra: [] };
  }

  /** The same round, but for one thing. */
  changed(round: Round, late: boolean): Round {
    const { probe, random } = this;
    const { target } = probe;
    const names = [...probe.operands.keys()];
    const changes: (() => Partial<Round>)[] = names.flatMap((name) => {
      const isBase = name === (target?.base ?? 'a1');
      const to = (maker: Maker) => () => ({
        operands: new Map(round.operands).set(name, this.seeded(name, maker)),
      });
      const own = to(probe.operands.get(name)!);
      if (name === 'a3') return [own];
      const other = to(isBase ? anyPointer : anyValue);
      return [own, other, other, other, late ? to(forged) : other];
    });
    const aim = (): Partial<Round> => ({ aim: this.aim() });
    if (names.includes(target?.base ?? 'a1')) changes.push(...new Array(target ? 5 : 2).fill(aim));
    if (target) changes.push(...new Array(3).fill(() => ({ content: this.contentFrom(anyValue) })));
    if (round.context) {
      const { kind } = round.context;
      const like = kind === 'growable' ? growable : kind === 'fixed' ? fixed : anyContext;
      for (const make of [anyContext, anyContext, like, like])
        changes.push(() => ({ context: make(random) }));
      changes.push(() => ({ caller: this.publicArea() }));
    }
    if (probe.returns)
      changes.push(
        () => ({ ra: [random.pick(OTHER_RA)] }),
        () => ({ ra: [] }),
      );
    return changes.length > 0 ? { ...round, ...random.pick(changes)() } : round;
  }

  write({ context, caller, operands, aim, content, ra }: Round): void {
    const { lines, probe } = this;
    const frame = context ?? DRIVER_FRAME;
    const [routine, end] = [this.label(), this.label()];
    if (context)
      lines.push(...caller, `jal ra, ${routine}`, `jal zero, ${end}`, `${routine}:`, ...context.enter);
    for (const name of ORDER) {
      const operand = operands.get(name)?.(frame);
      if (operand) lines.push(...operand.lines);
      if (operand && aim && name === (probe.target?.base ?? 'a1'))
        lines.push(`addi ${name}, ${name}, ${aim(operand)}`);
    }
    // The judge compares the state at each fault.
    lines.push(...content(frame), ...ra, 'jal t5, probe', 'ebreak');
    // If the probe has put the frames out of step, these fault, and the next round goes on from a new frame.
    if (context) lines.push(...context.leave, 'ret', 'addi sp, sp, -16', `${end}:`);
    if (caller.length > 0) lines.push('sw t1, 12(sp)');
  }

  /** So often that the translator stops leaving its code for this case. */
  hammer(round: Round): void {
    const again = this.label();
    this.lines.push('li a6, 72', `${again}:`);
    this.write(round);
    this.lines.push('addi a6, a6, -1', `blt zero, a6, ${again}`);
  }

  /** Leaves little room on the stack. */
  fillStack(bytes: number): void {
    for (let size = bytes; size >= 16; size /= 2) this.lines.push(`addi sp, sp, ${-size}`);
    this.lines.push(`addi sp, sp, ${16 * this.random.between(1, 8)}`);
  }

  private label(): string {
    return `L${++this.labels}`;
  }

  private seeded(register: string, maker: Maker): (frame: Context) => Operand {
    const start = this.random.fork();
    return (frame) => maker(register, start(), frame);
  }

  private contentFrom(maker: Maker): Seeded {
    const { base, offset, slot } = this.probe.target!;
    const value = this.seeded('t3', maker);
    // A store through sp itself would widen the public area.
    const through = base === 'sp' ? 't2' : base;
    const store = slot ? `sp t3, ${offset}(${through})` : `sw t3, ${offset & ~3}(${through})`;
    const direct = base === 'sp' && slot ? [`sv t3, ${offset}`] : undefined;
    return (frame) => [
      ...value(frame).lines,
      ...(direct ?? [...(base === 'sp' ? ['mv t2, sp'] : []), store]),
    ];
  }

  /** At or just past an end of the object, or of the public area behind a frame. */
  private aim(): (target: Operand) => number {
    const { offset, width, slot }: Partial<Target> = this.probe.target ?? {};
    const unit = width ?? 4;
    const edge = this.random.pick(['start', 'end', 'end', 'end', 'public'] as const);
    const step = this.random.pick([-unit, -unit, 0, 0, 0, -1, 1, 2, unit, 4, -4]);
    return ({ size, slots }) =>
      (edge === 'start' ? 0 : slot ? slots : edge === 'end' ? size : size + 16) + step - (offset ?? 0);
  }

  private publicArea(): string[] {
    const store = this.random.pick([
      [],
      ['sb t1, 0(sp)'],
      ['sw t1, 4(sp)'],
      ['sw t1, 8(sp)'],
      ['sw ra, 4(sp)'],
    ]);
    return ['addi sp, sp, -4', 'addi sp, sp, 4', ...store];
  }
}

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
  const writer = new RoundWriter(random, probe);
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
    const probe = writeProbe(random);
    const writer = new RoundWriter(random, probe);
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
