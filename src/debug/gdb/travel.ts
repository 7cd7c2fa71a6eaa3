// GDB's ways to move: to a breakpoint or a watched access, or by one step, in either direction.
import { Area, type Access } from '../../objects/access.js';
import type { Task } from '../history/timeline.js';
import { runUntil, searchBack, type Sighting } from '../motion/search.js';
import type { Trigger } from '../motion/triggers.js';
import type { Session } from '../session.js';

export interface Watchpoint {
  readonly kind: 'watch' | 'rwatch' | 'awatch';
  /** As GDB knows it. */
  readonly address: number;
  readonly start: number;
  readonly end: number;
}

/** With none of these, the run has come to one of its ends. A trigger is one that `monitor` has set. */
export type Halt = 'step' | 'breakpoint' | { readonly watchpoint: Watchpoint } | Trigger | undefined;

/**
 * One motion. On RISC-V, GDB expects a watchpoint to stop short of the access, and then steps over it: so the stop is
 * before the instruction going forward, and after it going back.
 */
export class Travel {
  private touched?: Watchpoint;
  private collections = 0;

  constructor(
    private readonly session: Session,
    private readonly breakpoints: readonly number[],
    private readonly watchpoints: readonly Watchpoint[],
  ) {}

  /** Must hear every access while there are watchpoints. */
  accessing({ address, width, writes, area }: Access): void {
    if (area === Area.Device) return;
    for (const watchpoint of this.watchpoints) {
      const { kind, start, end } = watchpoint;
      const overlaps = address >>> 0 < end && (address >>> 0) + width > start;
      if (overlaps && kind !== (writes ? 'rwatch' : 'watch')) this.touched ??= watchpoint;
    }
  }

  /** A step goes on while the pc is in `range`. */
  *forward(range?: { start: number; end: number }): Task<Halt> {
    const { timeline, machine } = this.session;
    const check = (): Halt => {
      const { pc, hart } = machine;
      // Where there is no code, the program is about to end without another instruction.
      const left = range && (pc < range.start || pc >= range.end) && hart.wordAt(pc | 0) !== undefined;
      return this.takeWatched() ?? this.stopHere() ?? (left ? 'step' : undefined);
    };
    this.prime();
    const halt = yield* runUntil(timeline, { landmarks: range ? 'everywhere' : this.landmarks, check });
    if (typeof halt === 'object' && 'watchpoint' in halt) yield* timeline.seek(timeline.now - 1);
    return halt;
  }

  *stepBack(): Task<Halt> {
    const { timeline } = this.session;
    const target = timeline.now - 1;
    yield* timeline.seek(Math.max(0, target));
    if (target < 0) return undefined;
    if (this.watchpoints.length === 0) return 'step';
    this.prime();
    const watched = yield* runUntil(
      timeline,
      { landmarks: 'everywhere', check: () => this.takeWatched() },
      target + 1,
    );
    if (!watched) yield* timeline.seek(target);
    return watched ?? 'step';
  }

  *back(): Task<Halt> {
    const { timeline } = this.session;
    const origin = timeline.now;
    if (this.landmarks.length === 0) return void (yield* timeline.seek(0));
    return yield* searchBack(timeline, (end) => this.lastHalt(end, origin));
  }

  private *lastHalt(end: number, origin: number): Task<Sighting<Halt> | undefined> {
    const { timeline } = this.session;
    let last: Sighting<Halt> | undefined;
    const check = (): undefined => {
      const [watched, stop] = [this.takeWatched(), this.stopHere()];
      const found = timeline.now < origin ? (stop ?? watched) : watched;
      if (found) last = { instruction: timeline.now, found };
    };
    this.prime();
    check();
    yield* runUntil(timeline, { landmarks: this.landmarks, check }, end);
    return last;
  }

  private get landmarks(): readonly number[] | 'everywhere' {
    const { triggers } = this.session;
    const stepwise = this.watchpoints.length > 0 || triggers.monitors.length > 0;
    return stepwise ? 'everywhere' : [...this.breakpoints, ...triggers.addresses];
  }

  private get heapCollections(): number {
    return this.session.machine.objectHart?.collector.state.heapCollections ?? 0;
  }

  private prime(): void {
    this.session.triggers.prime();
    [this.touched, this.collections] = [undefined, this.heapCollections];
  }

  private stopHere(): Halt {
    const { triggers, machine } = this.session;
    const own = triggers.changedMonitor() ?? triggers.breakpointHere();
    return this.breakpoints.includes(machine.pc) ? 'breakpoint' : own;
  }

  /** A collection counts as a write, so that GDB works out anew where its expression leads. */
  private takeWatched(): Halt {
    const collected = this.collections !== this.heapCollections;
    const watchpoint =
      this.touched ?? (collected ? this.watchpoints.find(({ kind }) => kind === 'watch') : undefined);
    [this.touched, this.collections] = [undefined, this.heapCollections];
    return watchpoint && { watchpoint };
  }
}
