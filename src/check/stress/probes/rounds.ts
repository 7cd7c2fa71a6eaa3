// One round of a probe's program: a frame, operands, and a jump to the probe.
import { copyOfRa } from './operands.js';
import type { Random } from '../random.js';
import { EMPTY_STACK, NO_FRAME, anyContext, fixed, growable, type Context } from './contexts.js';
import {
  anyOf,
  anyPointer,
  anyValue,
  forged,
  huge,
  ownFrame,
  untouched,
  type Maker,
  type Operand,
} from './operands.js';
import type { Probe, Target } from './probe.js';

/** A round can be written again with one part changed, because each part has a seed of its own. */
type Seeded = (frame: Context) => readonly string[];

export interface Round {
  readonly context?: Context;
  /** What the caller does to its public area. */
  readonly caller: readonly string[];
  readonly operands: ReadonlyMap<string, (frame: Context) => Operand>;
  /** How far the first access lands from where it does at home. */
  readonly aim?: (target: Operand) => number;
  readonly content: Seeded;
  /** A trap handler is in place while the probe runs. */
  readonly handled?: boolean;
}

const DRIVER_FRAME: Context = { ...NO_FRAME, size: 32 };
const ORDER = ['a1', 's0', 'a2', 'a0', 'a3', 'gp', 'ra'];

export class RoundWriter {
  readonly lines: string[] = [];
  private labels = 0;

  constructor(
    private readonly random: Random,
    private readonly probe: Probe,
    private readonly inMachineMode: boolean,
  ) {}

  /** With operands that the probe asked for. */
  home(): Round {
    const { probe, random } = this;
    const operands = new Map([...probe.operands].map(([name, maker]) => [name, this.seeded(name, maker)]));
    const context = probe.context ?? (random.chance(0.15) ? anyContext(random) : undefined);
    const content = probe.target && random.chance(0.6) ? this.contentFrom(probe.target.content) : () => [];
    return { context, caller: [], operands, content };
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
      if (name === 'ra') return [own, to(untouched), to(copyOfRa), to(copyOfRa), to(anyValue)];
      const other = to(isBase ? anyPointer : anyValue);
      return [own, own, other, other, other, late ? to(isBase ? forged : anyOf(forged, huge)) : other];
    });
    const aim = (): Partial<Round> => ({ aim: this.aim() });
    if (names.includes(target?.base ?? 'a1')) changes.push(...new Array(target ? 5 : 2).fill(aim));
    if (target) changes.push(...new Array(3).fill(() => ({ content: this.contentFrom(anyValue) })));
    if (target && !target.slot) changes.push(...new Array(2).fill(() => this.onReturnSlot(round, target)));
    if (round.context) {
      const { kind } = round.context;
      const like = kind === 'growable' ? growable : kind === 'fixed' ? fixed : anyContext;
      for (const make of [anyContext, anyContext, like, like])
        changes.push(() => ({ context: make(random) }));
      changes.push(() => ({ caller: this.publicArea() }));
    }
    if (this.inMachineMode && (round.context || probe.lines.includes('ecall')))
      changes.push(() => ({ handled: true }));
    if (this.inMachineMode && round.context && late) changes.push(() => ({ context: EMPTY_STACK }));
    const change = changes.length > 0 ? random.pick(changes)() : {};
    // Another kind of object or frame has a path of its own, with its own check of the bounds.
    const isElsewhere =
      target &&
      (change.context ??
        change.operands?.get(target.base) !== (change.operands && round.operands.get(target.base)));
    return { ...round, ...(isElsewhere && random.chance(0.3) && aim()), ...change };
  }

  write({ context, caller, operands, aim, content, handled }: Round): void {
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
    lines.push(...content(frame));
    if (!handled) lines.push('jal t5, probe');
    else lines.push('la t2, handler', 'csrrw zero, mtvec, t2', 'jal t5, probe', 'csrrw zero, mtvec, zero');
    // The judge compares the state at each fault.
    lines.push('ebreak');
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

  private onReturnSlot({ context, operands }: Round, { base, offset }: Target): Partial<Round> {
    return {
      context: context?.kind === 'growable' ? context : growable(this.random, 32),
      operands: base === 'sp' ? operands : new Map(operands).set(base, this.seeded(base, ownFrame)),
      content: () => [`sw ra, ${offset & ~3}(sp)`],
    };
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
    // As far as the end of the code.
    if (!width && this.random.chance(0.3)) return () => 1500;
    // The last aligned place that starts inside. In an odd size it ends outside.
    if (!slot && this.random.chance(0.2)) return ({ size }) => ((size - 1) & -unit) - (offset ?? 0);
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
