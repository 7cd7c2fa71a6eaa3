import { freeze } from 'immer';
import type { CollectorWork, Edit } from '../core/schedule.js';
import type { Program } from '../load/program.js';
import { createMachine, type Machine, type MachineOptions } from '../run/machine.js';
import { refuse } from '../text/input-error.js';
import type { LoggedEvent } from './history/checkpoints.js';
import { Timeline, type Task } from './history/timeline.js';
import { Transcript } from './history/transcript.js';
import { ObjectDirectory } from './inspection/object-directory.js';
import { Reachability } from './inspection/reachability.js';
import { Motions } from './motion/motions.js';
import { Triggers } from './motion/triggers.js';
import { advanceState, registersOf, statusOf, type Change, type DebuggerState } from './state.js';
import { floatsInUse } from './views/floats.js';

/** One run of one program, with all that the debugger knows about it. A reload makes a new one. */
export class Session {
  readonly machine: Machine;
  readonly timeline: Timeline;
  readonly directory: ObjectDirectory;
  readonly triggers: Triggers;
  readonly motions: Motions;
  readonly transcript = new Transcript();
  state: DebuggerState;
  changes: readonly Change[] = [];
  /** How many instructions ran before the run's fault, once it has been met. */
  faultAt?: number;
  private traced?: { moment: string; reachability: Reachability };

  constructor(program: Program, options: MachineOptions, historyBytes: number) {
    const { timing } = options;
    this.machine = createMachine(program, {
      ...options,
      timing: timing && { attach: (machine) => timing.attach(machine, true) },
      provenance: true,
      onOutput: (bytes, stream) => {
        this.transcript.add(bytes);
        options.onOutput?.(bytes, stream);
      },
      onCollection: (event) => this.timeline.record(event),
    });
    this.timeline = new Timeline(this.machine, historyBytes);
    this.directory = new ObjectDirectory(this.machine, this.timeline);
    this.triggers = new Triggers(this.directory);
    this.motions = new Motions(this.timeline, this.triggers);
    this.state = freeze(this.read(), true);
  }

  /** Absent on the flat machine. */
  get reachability(): Reachability | undefined {
    const space = this.machine.objectHart?.space;
    const { moment } = this.directory;
    if (space && this.traced?.moment !== moment) {
      this.traced = { moment, reachability: new Reachability(this.directory, space) };
    }
    return this.traced?.reachability;
  }

  get isTraced(): boolean {
    return this.traced?.moment === this.directory.moment;
  }

  /** The end of what the program had written by now. */
  output(bytes: number): string {
    return this.transcript.before(this.machine.hart.console.state.written, bytes);
  }

  /** Brings the state up to date. Its changes are those since `since`. */
  publish(since: DebuggerState, status?: 'running' | 'waiting'): void {
    [this.state, this.changes] = advanceState(since, this.read(status));
    if (this.state.status === 'faulted') this.faultAt = this.state.instructions;
  }

  /** After the run's end, the collector works just before it. Returns the last event that is not its own. */
  *collect(work: CollectorWork): Task<LoggedEvent | undefined> {
    const { timeline, machine } = this;
    const status = machine.processor.ending?.status;
    if (status) yield* timeline.seek(status === 'faulted' ? timeline.now : Math.max(0, timeline.now - 1));
    const last = timeline.events.at(-1);
    timeline.intervene(work);
    return last;
  }

  /** The run takes a new course from here. After a fault, the instruction is to be tried again. */
  *edit(plan: () => Edit): Task<void> {
    const { timeline, machine } = this;
    const { hart } = machine;
    let edit = plan();
    if (hart.fileState.calls < hart.fileLog.calls)
      refuse('the run has used files since this point, and they cannot go back with it');
    if (machine.processor.ending) {
      // The faulting instruction may have had objects moved, which this undoes.
      yield* timeline.seek(timeline.now);
      edit = plan();
    }
    timeline.intervene(edit);
    hart.console.forgetFuture();
    this.transcript.cut(hart.console.state.written);
    this.faultAt = undefined;
  }

  private read(status?: 'running' | 'waiting'): DebuggerState {
    const { machine, timeline } = this;
    const { count, bytes, capBytes } = timeline.checkpoints;
    return {
      status: status ?? statusOf(machine.outcome),
      instructions: machine.instructions,
      furthest: Math.max(timeline.frontier, machine.instructions),
      place: machine.place(),
      registers: registersOf(machine),
      floats: floatsInUse(machine.hart),
      frameCount: this.directory.frameBases.length,
      stats: machine.stats(),
      history: { checkpoints: count, bytes, capBytes },
    };
  }
}
