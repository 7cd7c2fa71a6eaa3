// The ways to move: by instruction, by source line, out of a routine, and on to a trigger in either direction.
import type { Decoded } from '../../isa/instruction.js';
import { Register } from '../../objects/registers.js';
import type { Machine } from '../../run/machine.js';
import { isCompiled } from './locations.js';
import { runBackUntil, runUntil, searchBack, type Quest, type Sighting } from './search.js';
import type { Task, Timeline } from '../history/timeline.js';
import type { Trigger, Triggers } from './triggers.js';

/** A motion ends at a trigger, or where it meant to, or with neither at one of the run's ends. */
export type Arrival = Trigger | 'there' | undefined;

export const isTrigger = (arrival: Arrival): arrival is Trigger => typeof arrival === 'object';

function transferOf(decoded: Decoded | undefined): 'call' | 'return' | undefined {
  const effect = decoded?.instruction.effect;
  if (!decoded || effect?.kind !== 'special') return undefined;
  const { operation } = effect;
  if (operation === 'jlib') return 'call';
  if (operation === 'rtlib') return 'return';
  if (operation !== 'jal' && operation !== 'jalr') return undefined;
  if (decoded.rd === Register.Ra) return 'call';
  return operation === 'jalr' && decoded.rd === Register.Zero && decoded.rs1 === Register.Ra
    ? 'return'
    : undefined;
}

export class Motions {
  private readonly machine: Machine;
  private readonly userLines = new Map<number, string | undefined>();

  constructor(
    private readonly timeline: Timeline,
    private readonly triggers: Triggers,
  ) {
    this.machine = timeline.machine;
  }

  /** In the user's C, and in the library that it calls, a step goes to the user's next line. */
  get inCompiledCode(): boolean {
    const { sourceMap, pc } = this.machine;
    const place = sourceMap.placeOf(pc);
    if (place && !place.library) return isCompiled(place.file);
    return sourceMap.program.files.some(({ name, library }) => !library && isCompiled(name));
  }

  stepInstruction(): Task<Arrival> {
    return this.forward('everywhere', () => true);
  }

  /** To another line of the user's, into their routines and through the library's. */
  stepLine(): Task<Arrival> {
    const line = this.userLine();
    return this.forward('everywhere', () => (this.userLine() ?? line) !== line);
  }

  /** One instruction, or a whole call. */
  *overInstruction(): Task<Arrival> {
    const { hart, objectHart, pc } = this.machine;
    const decoded = hart.decodeAt(pc | 0);
    const arrival = yield* this.stepInstruction();
    if (arrival !== 'there' || !decoded || transferOf(decoded) !== 'call') return arrival;
    // A recursion comes to the same address from deeper calls first.
    const depth = (): number => objectHart?.stacks.top ?? hart.registers.value(Register.Sp);
    const [back, caller] = [pc + decoded.length, depth()];
    return yield* this.forward([back], () => this.machine.pc === back && depth() === caller);
  }

  *overLine(): Task<Arrival> {
    const [line, start, compiled] = [this.userLine(), this.machine.pc, this.inCompiledCode];
    for (;;) {
      const arrival = yield* this.overInstruction();
      if (arrival !== 'there' || (line === undefined && !compiled)) return arrival;
      const now = this.userLine();
      if (compiled ? (now ?? line) !== line : now !== line || this.machine.pc === start) return arrival;
      yield 'busy';
    }
  }

  finish(): Task<Arrival> {
    const { machine } = this;
    const hart = machine.objectHart;
    if (!hart) return this.finishByCounting();
    const [, call] = hart.callStack();
    if (call === undefined) return this.continue();
    const [top, below] = hart.stacks.walk(hart.stacks.state.running);
    const caller = hart.stacks.ownsTop ? below : top;
    const decoded = hart.decodeAt(call);
    // A trap handler has no caller to return to, only the instruction that it interrupted.
    if (!decoded || transferOf(decoded) !== 'call')
      return this.forward('everywhere', () => !hart.machineMode);
    const back = call + decoded.length;
    return this.forward([back], () => machine.pc === back && hart.stacks.top === caller);
  }

  continue(): Task<Arrival> {
    return this.forward([], () => false);
  }

  until(addresses: readonly number[]): Task<Arrival> {
    return this.forward(addresses, () => addresses.includes(this.machine.pc));
  }

  *goTo(instruction: number): Task<Arrival> {
    yield* this.timeline.seek(instruction);
    return this.timeline.now === instruction ? 'there' : undefined;
  }

  *backInstruction(): Task<Arrival> {
    if (this.timeline.now === 0 && !this.machine.processor.ending) return undefined;
    return yield* this.goTo(Math.max(0, this.timeline.now - 1));
  }

  /** To where the user's last line began, so that it undoes `stepLine`. */
  *backLine(): Task<Arrival> {
    const { timeline } = this;
    const inUserCode = (): string | undefined => this.userLine();
    const line = yield* runBackUntil(timeline, { landmarks: 'everywhere', check: inUserCode });
    if (line === undefined) return undefined;
    const onOtherLine = (): true | undefined => (inUserCode() ?? line) !== line || undefined;
    yield* runBackUntil(timeline, { landmarks: 'everywhere', check: onOtherLine });
    const onLine = (): 'there' | undefined => (inUserCode() === line ? 'there' : undefined);
    return onLine() ?? (yield* runUntil(timeline, { landmarks: 'everywhere', check: onLine }));
  }

  /** A watch stops before the instruction that changed its value, so that the culprit is in view. */
  *continueBack(): Task<Arrival> {
    const { timeline, triggers } = this;
    if (triggers.monitors.length === 0) {
      if (triggers.breakpoints.length === 0) return void (yield* timeline.seek(0));
      return yield* runBackUntil(timeline, {
        landmarks: triggers.addresses,
        check: () => triggers.breakpointHere(),
      });
    }
    const origin = timeline.now;
    return yield* searchBack(timeline, function* (end) {
      let last: Sighting<Trigger> | undefined;
      const check = (): undefined => {
        const monitor = triggers.changedMonitor();
        if (monitor?.kind === 'watch') last = { instruction: timeline.now - 1, found: { ...monitor } };
        const found = monitor?.kind === 'condition' ? monitor : triggers.breakpointHere();
        if (found && timeline.now < origin) last = { instruction: timeline.now, found };
      };
      triggers.prime();
      check();
      yield* runUntil(timeline, { landmarks: 'everywhere', check }, end);
      return last;
    });
  }

  /** The flat machine has no frames that say where a routine returns to. */
  private finishByCounting(): Task<Arrival> {
    const { hart } = this.machine;
    const transfers = new Map<number, ReturnType<typeof transferOf>>();
    let [depth, pc] = [0, hart.pc];
    return this.forward('everywhere', () => {
      if (!transfers.has(pc)) transfers.set(pc, transferOf(hart.decodeAt(pc)));
      const transfer = transfers.get(pc);
      pc = hart.pc;
      if (transfer) depth += transfer === 'call' ? 1 : -1;
      return depth < 0;
    });
  }

  private forward(landmarks: Quest<Arrival>['landmarks'], arrived: () => boolean): Task<Arrival> {
    const { triggers } = this;
    const { hart } = this.machine;
    const stepwise = landmarks === 'everywhere' || triggers.monitors.length > 0;
    triggers.prime();
    return runUntil<Arrival>(this.timeline, {
      landmarks: stepwise ? 'everywhere' : [...triggers.addresses, ...landmarks],
      check() {
        // Where there is no code, the program is about to end without another instruction.
        const there = arrived() && hart.wordAt(hart.pc) !== undefined ? 'there' : undefined;
        return triggers.changedMonitor() ?? triggers.breakpointHere() ?? there;
      },
    });
  }

  private userLine(): string | undefined {
    const { pc, sourceMap } = this.machine;
    if (!this.userLines.has(pc)) {
      const place = sourceMap.placeOf(pc);
      this.userLines.set(pc, place && !place.library ? `${place.file}:${place.line}` : undefined);
    }
    return this.userLines.get(pc);
  }
}
