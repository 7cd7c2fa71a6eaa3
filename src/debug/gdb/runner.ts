// Runs the program for GDB, and words each stop as a reply.
import { addObserver } from '../../objects/events.js';
import type { Controller } from '../controller.js';
import type { Task } from '../history/timeline.js';
import type { Arrival } from '../motion/motions.js';
import { plainText } from '../views/text.js';
import type { Addresses } from './addresses.js';
import { byteHex } from './packets.js';
import { Travel, type Halt, type Watchpoint } from './travel.js';

// prettier-ignore
enum Signal { Interrupt = 2, Trap = 5, Segmentation = 11, TimeLimit = 24 }

type Ending = Halt | 'input' | 'interrupt';

/** For the types 2, 3 and 4 of GDB's points. The first two are breakpoints. */
const WATCH_KINDS = ['watch', 'rwatch', 'awatch'] as const;

const signalled = (signal: Signal, reason = ''): string => `T${byteHex(signal)}${reason}thread:1;`;

export class Runner {
  /** Set when GDB asks for a stop. It holds until the next packet, as it may overtake the start of a run. */
  interrupted = false;
  lastStop = signalled(Signal.Trap);
  /** Breakpoints and watchpoints, each by the fields that set it. */
  private readonly points = new Map<string, { type: number; address: number; length: number }>();

  constructor(
    private readonly controller: Controller,
    private readonly addresses: () => Addresses,
    private readonly say: (text: string) => void,
  ) {}

  insert([type, address, length]: number[]): string {
    this.points.set([type, address, length].join(), { type, address, length });
    return 'OK';
  }

  remove(fields: number[]): string {
    this.points.delete(fields.join());
    return 'OK';
  }

  /** `action` is as in `vCont`. A step goes on while the pc is in `range`. */
  resume(action: string, range = [0, 0]): Promise<string> | string {
    // A process that is given the signal of its fault dies of it.
    if (/^[CS]/.test(action) && this.controller.session.machine.outcome.status === 'faulted')
      return `X${byteHex(Signal.Segmentation)}`;
    const [start, end] = range.map((address) => this.addresses().realCode(address));
    return this.move((travel) => travel.forward(/^c/i.test(action) ? undefined : { start, end }), 'forward');
  }

  async move(motion: (travel: Travel) => Task<Halt>, direction: 'forward' | 'back'): Promise<string> {
    const { controller } = this;
    const addresses = this.addresses();
    const points = [...this.points.values()];
    const watchpoints = points.flatMap(({ type, address, length }): Watchpoint[] => {
      const start = type < 2 ? undefined : addresses.real(address);
      return start === undefined
        ? []
        : [{ kind: WATCH_KINDS[type - 2], address, start, end: start + length }];
    });
    const breakpoints = points
      .filter(({ type }) => type < 2)
      .map(({ address }) => addresses.realCode(address));
    const travel = new Travel(controller.session, breakpoints, watchpoints);
    const observer = watchpoints.length > 0 ? { accessing: travel.accessing.bind(travel) } : {};
    const stopListening = addObserver(controller.session.machine.hart.events, observer);
    const result: { halt: Ending } = { halt: 'interrupt' };
    const { lines } = await controller
      .move(this.untilInput(motion(travel), result), 'either')
      .finally(stopListening);
    const { halt } = result;
    if (typeof halt === 'object' && 'number' in halt) this.say(`${plainText(lines)}\n`);
    return (this.lastStop = this.stopFor(halt, direction));
  }

  /** GDB must know of every move, so a motion that needs input ends, where the debugger's own would wait. */
  private *untilInput(task: Task<Halt>, result: { halt: Ending }): Task<Arrival> {
    for (let progress = task.next(); ; progress = task.next()) {
      if (progress.done || progress.value === 'input') {
        const halt = (result.halt = progress.done ? progress.value : 'input');
        return typeof halt === 'object' && 'number' in halt ? halt : 'there';
      }
      if (this.interrupted) return 'there';
      yield 'busy';
    }
  }

  private stopFor(halt: Ending, direction: 'forward' | 'back'): string {
    const { machine } = this.controller.session;
    const { outcome } = machine;
    const told = (text: string | undefined, signal: Signal): string => (
      this.say(`${text}\n`),
      signalled(signal)
    );
    if (outcome.status === 'exited') return `W${byteHex(outcome.exitCode)}`;
    if (outcome.status === 'faulted') return told(machine.faultMessage(), Signal.Segmentation);
    if (halt === 'interrupt') return signalled(Signal.Interrupt);
    if (halt === 'input')
      return told(
        "the program is waiting for input: give it a line with 'monitor input TEXT', or end it with 'monitor eof'",
        Signal.Interrupt,
      );
    if (halt === undefined) {
      if (direction === 'back') return signalled(Signal.Trap, 'replaylog:begin;');
      return told('the run has reached its step limit (--max-steps)', Signal.TimeLimit);
    }
    if (typeof halt === 'object' && 'watchpoint' in halt)
      return signalled(Signal.Trap, `${halt.watchpoint.kind}:${halt.watchpoint.address.toString(16)};`);
    return signalled(Signal.Trap, halt === 'breakpoint' ? 'swbreak:;' : '');
  }
}
