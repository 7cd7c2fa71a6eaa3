// What the generator's statements share. Programs keep to conventions, so that most of their accesses work:
//
// - A record is 32 tagged bytes, in an ordinary object or a frame. `Field` says what its words hold.
// - A split object has at least two slots, for an ordinary and a split object, and 8 data bytes.
// - t0, t1, a0 and a1 hold data, and t2 anything. s1 and s2 point at ordinary objects, s3 and s4 at split
//   ones, s5 at 16 raw bytes, s7 at a record that is alive, s8 at a static record, and s10 at a sealed one.
// - s6 is a frame pointer that may dangle, and s9 any pointer.
// - a2 to a6 count the loops of the five routines, and s11 the recursions and longjmps that are left.
// - t4 and t5 are bumpers. t6 is the trap handler's, or else points at the jump buffer.
import type { Rules } from '../../objects/rules.js';
import type { Random } from './random.js';

export enum Field {
  Left = 0,
  Right = 4,
  Split = 8,
  FramePointer = 12,
  Anything = 16,
  /** Three words. */
  Data = 20,
}

export const RECORD_BYTES = 32;

/** What holds for a whole program. */
export interface Style {
  readonly flat: boolean;
  readonly vectors: boolean;
  readonly rules: Rules;
  /** It starts in machine mode, and may leave it at once. */
  readonly boots: boolean;
  readonly staysInMachineMode: boolean;
  /** A handler skips each instruction that faults. */
  readonly traps: boolean;
  /** The judge does so, in a program that has no handler. */
  readonly skipsFaults: boolean;
  /** Some of its copies of sp point at a local variable. */
  readonly narrows: boolean;
  /** Whose stack `csrrw sp, mscratch, sp` brings in. If nobody's, statements may keep anything there. */
  readonly mscratch: 'anything' | 'entry-stack' | 'handler-stack';
  /** It uses `setjmp` and `longjmp`. Services need the host, so it has no handler. */
  readonly jumps: boolean;
  /** How likely a statement is to be an atomic, a read of sealed data or a CSR access. */
  readonly specials: number;
  /** It begins with a loop of those, so that the translator meets them hot. */
  readonly loopsOnSpecials: boolean;
  /** It begins with a recursion that may use up its keys. */
  readonly divesFirst: boolean;
  /** How likely a statement is to be wrong on purpose. */
  readonly mischief: number;
  /** How likely the entry routine is to end with the use of a stale pointer. */
  readonly haunting: number;
  /** It begins with one, before anything else can fault. */
  readonly hauntsFirst: boolean;
  /** It begins by looking for what other routines have left behind. */
  readonly snoopsFirst: boolean;
  /** It begins by passing frame pointers through memory, while a sweep goes on. */
  readonly relaysFirst: boolean;
  readonly longestLoop: number;
}

export interface Routine {
  readonly number: number;
  readonly frame: 'growable' | 'push' | 'pushg' | 'pusht' | 'on-demand' | 'none';
  /** Of a growable frame. */
  readonly bytes: number;
  /** What a compiler's debugging information would say of it. */
  readonly parameterBytes: number;
  readonly inLibrary: boolean;
}

const DATA_REGISTERS = ['t0', 't1', 'a0', 'a1'];

export class Writer {
  readonly lines: string[] = [];
  routine: Routine;
  inLoop = false;
  private labels = 0;

  constructor(
    readonly random: Random,
    readonly style: Style,
    readonly routines: readonly Routine[],
  ) {
    this.routine = routines[0];
  }

  emit(...lines: string[]): void {
    for (const line of lines) this.lines.push(line);
  }

  label(): string {
    return `L${++this.labels}`;
  }

  /** Writes `body` behind a branch that skips it. */
  unless(condition: string, body: () => void): void {
    const skip = this.label();
    this.emit(`${condition}, ${skip}`);
    body();
    this.emit(`${skip}:`);
  }

  get hasRecordFrame(): boolean {
    return this.routine.frame !== 'none' && this.routine.frame !== 'on-demand';
  }

  get canCall(): boolean {
    return this.routine.frame !== 'none' && this.routine.frame !== 'pusht';
  }

  /** Points a register at the record in the routine's frame, or else at `other`. */
  pointAtRecord(register: string, other: string): void {
    if (!this.hasRecordFrame) return this.emit(`mv ${register}, ${other}`);
    const { random, routine, style } = this;
    const placed = `variable ${-routine.bytes} ${random.pick([32, 32, 28]) - routine.bytes}`;
    const notes = [
      'starts 32',
      'starts 32',
      'starts 28',
      placed,
      `${placed} ${random.pick([0, 0, 4]) - routine.bytes}`,
    ];
    const note = random.pick(routine.frame === 'growable' ? notes : notes.slice(0, 3));
    this.emit(`mv ${register}, sp${style.narrows && random.chance(0.7) ? ` # ${note}` : ''}`);
  }

  data(): string {
    return this.random.pick(DATA_REGISTERS);
  }

  object(): string {
    return this.random.pick(['s1', 's2']);
  }

  split(): string {
    return this.random.pick(['s3', 's4']);
  }

  /** A register that points at a record. */
  record(): string {
    const register = this.random.pick(['s1', 's2', 's7', 's8', 'sp', 'sp']);
    return register === 'sp' && !this.hasRecordFrame ? 's7' : register;
  }

  /** An aligned place among a record's data words. */
  dataOffset(width = 4): number {
    return Field.Data + width * this.random.below((RECORD_BYTES - Field.Data) / width);
  }
}

export type Statement = (writer: Writer) => void;
