import type { CollectorWork, Edit } from '../core/schedule.js';
import type { Program } from '../load/program.js';
import type { MachineOptions } from '../run/machine.js';
import type { Size } from '../run/settings/settings.js';
import { SettingError } from '../run/settings/value-types.js';
import { InputError, refuse } from '../text/input-error.js';
import { counted } from '../text/numbers.js';
import { afterPrologue } from './c/scope.js';
import { HISTORY } from './history/setting.js';
import type { Task } from './history/timeline.js';
import { isTrigger, type Arrival } from './motion/motions.js';
import { goToOrigin, type Subject } from './motion/origins.js';
import { runUntil } from './motion/search.js';
import { Session } from './session.js';
import { describeEvent, describePoisoning, describeSweepStep, narrate } from './views/narrate.js';
import { formerText, watchedSpans } from './views/status.js';
import { span, type Line } from './views/text.js';

export interface DebuggerOptions extends Omit<MachineOptions, 'onCollection'> {
  /** The most memory that checkpoints may take. The default is 256m. */
  readonly history?: Size;
  /** Gives the program anew, for `reload`. */
  readonly reload?: () => Program | Promise<Program>;
  /** Saves a picture, for `graph`. */
  readonly writeFile?: (path: string, text: string) => void;
  /** @internal Lets the host's events in during a long run. */
  readonly breathe?: () => Promise<void>;
  /** @internal Stops before the start-up code too. */
  readonly fromStart?: boolean;
}

/** What a command has to say, and whether it moved the machine. */
export interface Reply {
  readonly lines: readonly Line[];
  readonly moved?: boolean;
}

/** How long a run goes on before it lets a key press in. */
const BREATH_MILLISECONDS = 12;

/** Drawing takes time from the program, so the screen follows a run only this often, or less if it is slow. */
const PROGRESS_MILLISECONDS = 250;
const RUN_PER_DRAWING = 15;

/** How far a C program's start-up may run before the debugger gives up on opening at `main`. */
const LONGEST_START_UP = 1_000_000;

const nextTimer = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

/** Runs one motion at a time on a session, in slices, and tells listeners what came of it. */
export class Controller {
  session: Session;
  /** Whether a step in C is a line, as it is while the source is in view. */
  byLine = true;
  running = false;
  readonly host: Pick<DebuggerOptions, 'reload' | 'writeFile'> & { breathe: () => Promise<void> };
  private readonly machineOptions: MachineOptions;
  private readonly historyBytes: number;
  private interrupted = false;
  private suspended?: Task<Line[]>;
  private readonly listeners = new Set<() => void>();

  constructor(program: Program, options: DebuggerOptions) {
    const { history, reload, writeFile, breathe = nextTimer, fromStart, ...machineOptions } = options;
    this.host = { reload, writeFile, breathe };
    this.machineOptions = machineOptions;
    this.historyBytes = historyBytes(history);
    this.session = fromStart ? new Session(program, machineOptions, this.historyBytes) : this.open(program);
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  interrupt(): void {
    this.interrupted = true;
  }

  /** Going forward, the reply tells what the program did on the way. */
  async move(motion: Task<Arrival>, direction: 'forward' | 'back' | 'either'): Promise<Reply> {
    if (direction === 'forward' && this.session.timeline.ended) {
      return {
        lines: [[span('the run is over', 'warning'), span(': go back, or start again with: goto 0')]],
      };
    }
    return this.perform(this.report(motion, direction));
  }

  goToOrigin(subject: Subject, wanted: 'latest' | 'made'): Promise<Reply> {
    const { timeline, directory } = this.session;
    return this.perform(
      (function* () {
        return [[span(yield* goToOrigin(timeline, directory, subject, wanted), 'changed')]];
      })(),
    );
  }

  async collect(work: CollectorWork): Promise<Reply> {
    if (!this.session.machine.objectHart) refuse('the flat machine has no collectors');
    const moved = this.session.machine.processor.ending !== undefined;
    return { ...(await this.perform(this.collecting(work))), moved };
  }

  async edit(plan: () => Edit): Promise<void> {
    const { session } = this;
    await this.perform(
      (function* () {
        yield* session.edit(plan);
        return [];
      })(),
    );
  }

  /** Text, or the end of input. A motion that was waiting goes on. */
  async provideInput(text: string | undefined): Promise<Reply> {
    const { machine } = this.session;
    if (machine.hart.console.input.ended) refuse("the program's input has ended");
    if (text === undefined) machine.endInput();
    else machine.provideInput(text);
    return this.suspended ? this.perform(this.suspended) : { lines: [] };
  }

  /** If the new source has mistakes, the old run stays as it is. */
  async reload(): Promise<Reply> {
    const load = this.host.reload ?? refuse('this debugger was not told how to reload');
    const fresh = this.open(await load());
    const { breakpoints, monitors } = this.session.triggers;
    const lost: Line[] = [];
    for (const trigger of [...breakpoints, ...monitors].sort((a, b) => a.number - b.number)) {
      try {
        if (!('kind' in trigger)) fresh.triggers.addBreakpoint(trigger.location, trigger.condition);
        else if (trigger.pinned) refuse('it belongs to the old run');
        else if (trigger.kind === 'watch') fresh.triggers.addWatch(trigger.label);
        else fresh.triggers.addCondition(trigger.label);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        lost.push([
          span(
            `dropped ${this.session.triggers.describe(trigger)}: ${error.diagnostics[0].message}`,
            'warning',
          ),
        ]);
      }
    }
    [this.session, this.suspended] = [fresh, undefined];
    this.notify();
    return { lines: [[span('reloaded', 'good')], ...lost], moved: true };
  }

  private open(program: Program): Session {
    const session = new Session(program, this.machineOptions, this.historyBytes);
    const { machine, timeline } = session;
    const main = program.symbols.find(({ name, kind }) => name === 'main' && kind !== 'data');
    const start = main && afterPrologue(machine, machine.sourceMap.runAddress(main.address));
    if (start !== undefined && machine.sourceMap.isLibraryCode(machine.pc) && start !== machine.pc) {
      const quest = { landmarks: [start], check: () => machine.pc === start || undefined };
      for (const pause of runUntil(timeline, quest, LONGEST_START_UP)) if (pause === 'input') break;
      session.publish(session.state);
      session.changes = [];
    }
    return session;
  }

  private *collecting(work: CollectorWork): Task<Line[]> {
    const { session } = this;
    const { timeline, directory } = session;
    const before = session.state;
    const phase = session.machine.objectHart?.collector.sweep.state.phase;
    const last = yield* session.collect(work);
    session.publish(before);
    const events = timeline.events.slice(last ? timeline.events.lastIndexOf(last) + 1 : 0);
    const told = events.map(({ event }) => describeEvent(event));
    if (told.length === 0) told.push(describeSweepStep(directory, phase));
    return [[span([...told, ...describePoisoning(before, session.state)].join('; '))]];
  }

  private *report(motion: Task<Arrival>, direction: 'forward' | 'back' | 'either'): Task<Line[]> {
    const { session } = this;
    const { machine, triggers, timeline } = session;
    const before = session.state;
    const arrival = yield* motion;
    const { outcome } = machine;
    if (isTrigger(arrival)) {
      const name = triggers.describe(arrival);
      if (!('kind' in arrival) || arrival.kind === 'condition') return [[span(`reached ${name}`, 'changed')]];
      if (direction === 'back')
        return [
          [
            span(`${name}: the next instruction changes it from `, 'changed'),
            ...watchedSpans(session, arrival),
          ],
        ];
      const former = formerText(arrival);
      const old = former === undefined ? '' : ` from ${former}`;
      return [[span(`${name} changed${old} to `, 'changed'), ...watchedSpans(session, arrival)]];
    }
    if (outcome.status === 'exited') return [[span(`the program exited with ${outcome.exitCode}`, 'good')]];
    if (outcome.status === 'limit')
      return [[span(`stopped at the limit of ${counted(timeline.limit, 'step')}`, 'warning')]];
    if (direction === 'back' && arrival === undefined) return [[span('this is the start of the run')]];
    if (direction !== 'forward' || outcome.status === 'faulted') return [];
    timeline.settle();
    session.publish(before);
    const story = narrate(session.directory, before, session.state);
    return story ? [[span(story)]] : [];
  }

  /** Short work is done before this returns, with no wait for the host's events. */
  private async perform(task: Task<Line[]>): Promise<Reply> {
    const { session } = this;
    const before = session.state;
    const waiting = this.suspended;
    [this.running, this.interrupted, this.suspended] = [true, false, undefined];
    let breathed = performance.now();
    let nextProgress = breathed + PROGRESS_MILLISECONDS / 2;
    let refused = false;
    try {
      for (let progress = task.next(); ; progress = task.next()) {
        if (progress.done) return { lines: progress.value, moved: true };
        if (progress.value === 'input') {
          this.suspended = task;
          return { lines: [[span('the program is waiting for input', 'changed')]], moved: true };
        }
        if (performance.now() - breathed < BREATH_MILLISECONDS) continue;
        const paused = performance.now();
        if (paused >= nextProgress) {
          session.publish(before, 'running');
          this.notify();
        }
        await this.host.breathe();
        if (this.interrupted) return { lines: [[span('interrupted', 'warning')]], moved: true };
        breathed = performance.now();
        if (paused >= nextProgress) {
          nextProgress = breathed + Math.max(PROGRESS_MILLISECONDS, RUN_PER_DRAWING * (breathed - paused));
        }
      }
    } catch (error) {
      refused = session.state === before;
      if (refused) this.suspended = waiting;
      throw error;
    } finally {
      this.running = false;
      session.timeline.settle();
      if (!refused) session.publish(before, this.suspended && 'waiting');
      this.notify();
    }
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }
}

function historyBytes(history: Size | undefined): number {
  try {
    return HISTORY.parse(history ?? HISTORY.default) as number;
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    return refuse(`history ${error.message}`);
  }
}
