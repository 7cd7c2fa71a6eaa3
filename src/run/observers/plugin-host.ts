// Runs users' plug-ins beside a machine and its replays.
import { Fault, type FaultDetails, type FaultName } from '../../objects/fault.js';
import type { Machine } from '../machine.js';
import type { Plugin, PluginReport } from './plugin-api.js';
import { pluginObserver, type Deliver, type Hook } from './plugin-events.js';
import { MisuseError, checkSynchronous, checkedPlugin, pluginFailure } from './plugin-mistakes.js';

/** Where an event stands among those of its instruction. An instruction's retirement comes after all. */
const LAST = Number.MAX_SAFE_INTEGER;

/** The collectors and the host tell of these. They may come between two instructions, and none can be refused. */
const APART: readonly Hook[] = ['collect', 'reclaim', 'fault'];

const FAULT_NAME = /^[a-z][a-z\d]*(-[a-z\d]+)*$/;

interface Refusal {
  readonly name: FaultName;
  readonly reason: string;
  readonly hint?: string;
  readonly refusedBy: string;
}

/**
 * A plug-in hears of each event once, as a device sees each access once. When an instruction starts again, or the
 * run is replayed, the refusals that were recorded take its place.
 */
export class PluginHost {
  private readonly plugins: readonly Plugin[];
  private readonly names: readonly string[];
  private readonly refusals = new Map<string, Refusal>();
  private readonly newest = { instruction: -1, ordinal: 0 };
  private refusal?: Omit<Refusal, 'refusedBy'>;
  private first?: Machine;

  constructor(plugins: readonly Plugin[]) {
    this.plugins = plugins.map((plugin, index) => checkedPlugin(plugin, `plugins[${index}]`));
    this.names = this.plugins.map(({ name }, index) => name ?? `plugins[${index}]`);
  }

  /** Then the machine must keep a record of when each was made. */
  get looksAtObjects(): boolean {
    return this.plugins.some(({ access, free, reclaim }) => access ?? free ?? reclaim);
  }

  start(machine: Machine): void {
    this.plugins.forEach((plugin, index) => this.guarded(index, 'start', () => plugin.start?.(machine)));
  }

  reports(): PluginReport[] {
    return this.plugins.flatMap((plugin, index) => {
      const report = this.guarded(index, 'report', () => {
        const value = plugin.report?.();
        // What JSON cannot hold is the plug-in's mistake, so it is found here.
        return value === undefined || value instanceof Promise ? value : JSON.parse(JSON.stringify(value));
      });
      return report === undefined ? [] : [{ name: this.names[index], report }];
    });
  }

  listenTo(machine: Machine): void {
    const { hart } = machine;
    const { newest } = this;
    const isReplica = (this.first ??= machine) !== machine;
    let ordinal = 0;
    const deliverer = (hook: Hook): Deliver | undefined => {
      const call = this.caller(hook);
      if (!call) return undefined;
      if (APART.includes(hook)) return isReplica ? undefined : this.onceApart(machine, call);
      const retires = hook === 'retire';
      return (event, details) => {
        const instruction = retires ? hart.instructions - 1 : hart.instructions;
        const place = retires ? LAST : ++ordinal;
        const isNew =
          instruction > newest.instruction || (instruction === newest.instruction && place > newest.ordinal);
        if (isNew && !isReplica) {
          newest.instruction = instruction;
          newest.ordinal = place;
          const refusal = call(event);
          if (!refusal) return;
          this.refusals.set(`${instruction} ${place}`, refusal);
        }
        if (details && this.refusals.size > 0) this.repeatRefusal(`${instruction} ${place}`, details);
      };
    };
    const observer = pluginObserver(machine, deliverer, (name, reason, hint) =>
      this.refuse(name, reason, hint),
    );
    machine.processor.observe({ ...observer, attempting: () => void (ordinal = 0) });
  }

  private repeatRefusal(moment: string, details: () => FaultDetails): void {
    const refusal = this.refusals.get(moment);
    if (!refusal) return;
    const { name, reason, hint, refusedBy } = refusal;
    throw new Fault(name, reason, { ...details(), hint, refusedBy });
  }

  /** Only the debugger's machine passes a moment twice, and it is restored in between. */
  private onceApart({ hart, processor }: Machine, call: (event: object) => unknown): Deliver {
    let [instruction, restores] = [-1, 0];
    return (event) => {
      if (
        hart.instructions < instruction ||
        (hart.instructions === instruction && processor.restores !== restores)
      )
        return;
      [instruction, restores] = [hart.instructions, processor.restores];
      call(event);
    };
  }

  /** What gives an event to each plug-in with the hook, up to the first that refuses. */
  private caller(hook: Hook): ((event: object) => Refusal | undefined) | undefined {
    const indexes = this.plugins.flatMap((plugin, index) => (plugin[hook] ? [index] : []));
    const methods = indexes.map((index) => this.plugins[index][hook]!.bind(this.plugins[index]));
    if (methods.length === 0) return undefined;
    return (event) => {
      for (let at = 0; at < methods.length; at++) {
        try {
          const result: unknown = methods[at](event as never);
          if (result !== undefined) checkSynchronous(result);
        } catch (thrown) {
          throw pluginFailure(this.names[indexes[at]], hook, thrown);
        }
        const { refusal } = this;
        if (!refusal) continue;
        this.refusal = undefined;
        return { ...refusal, refusedBy: this.names[indexes[at]] };
      }
      return undefined;
    };
  }

  private guarded(index: number, hook: string, work: () => unknown): unknown {
    try {
      return checkSynchronous(work());
    } catch (thrown) {
      throw pluginFailure(this.names[index], hook, thrown);
    }
  }

  private refuse(name: unknown, reason: unknown, hint: unknown): void {
    if (typeof name !== 'string' || !FAULT_NAME.test(name) || typeof reason !== 'string')
      throw new MisuseError("refuse takes a fault's name, such as 'frame-in-heap', and then a sentence");
    this.refusal ??= { name: name as FaultName, reason, hint: hint === undefined ? undefined : String(hint) };
  }
}
